"""The answer, and the charts that show why."""

from dataclasses import replace

import streamlit as st

from estimators.formatting import count, number, percent, span
from estimators.weight import WeightPosterior
from uncounted.charts.outlook import narrowing
from uncounted.charts.posterior import posterior_bars
from uncounted.charts.priors import Curve, prior_and_posterior
from uncounted.kinds.weight import KIND
from uncounted.ui.weight import details, prior_inputs
from uncounted.ui.weight.inputs import FAMILY, LINK, OVERLAY, Entry
from uncounted.ui.widgets import posterior_panel, results, share

_GOAL = 0.02


def card(entry: Entry, posterior: WeightPosterior) -> None:
    chance = ""
    with st.container(), LINK.showing_errors():
        chance = posterior_panel.at_least_in_words(LINK, posterior)
    typical = replace(posterior.estimate(entry.level), value=_typical(posterior))
    found, unrounded = results.for_headline(typical)
    results.card(
        f"About :primary[**{count(found.value or 0)}**] {results.noun(entry.counting)}. "
        f"{percent(entry.level)} interval: {span(found.low, found.high)}.",
        f"{chance} The total includes the {count(entry.counted)} that you "
        f"counted. Plain division gives {count(posterior.ratio_estimate)}. {unrounded}".strip(),
    )
    results.notes(posterior.notes)
    weighing, known = entry.counts, [each for each in prior_inputs.ALL if each.in_words(LINK)]
    priors = "; ".join(f"{each.name.lower()}: {each.in_words(LINK)}" for each in known)
    share.describe(
        f"The {'whole batch' if entry.whole else 'uncounted bulk'} weighed "
        f"{number(weighing.bulk or 0, 6)} {entry.unit}, and {count(entry.counted)} were counted in "
        f"{len(weighing.subsamples)} weighed subsamples.",
        f"Bayesian count by weight, with {f'these priors: {priors}' if known else 'broad priors'}",
        details.assumed(entry),
        KIND.source,
    )


def _typical(posterior: WeightPosterior) -> int:
    """The mode, unless a long tail leaves it far from the middle."""
    mode, median = posterior.mode or 0, posterior.median or 0
    return mode if abs(mode - median) <= 0.1 * median else median


def charts(entry: Entry, posterior: WeightPosterior) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How probable is each total?", anchor=False)
        marks = {"Plain division": posterior.ratio_estimate}
        if (wanted := st.session_state[posterior_panel.AT_LEAST.key]) is not None:
            marks[count(wanted)] = wanted
        results.chart(posterior_bars(posterior, entry.level, marks=marks), key="posterior")
        how = (
            "the whole weight by the subsamples' mean weight"
            if entry.whole
            else "the bulk's weight by the subsamples' mean weight, and adds those counted"
        )
        st.caption(
            f"Plain division (the *ratio estimate*) divides {how}. It cannot say how far off it "
            "may be."
        )
    with right:
        _what_would_help(entry, posterior)


def _what_would_help(entry: Entry, posterior: WeightPosterior) -> None:
    st.subheader("What would help?", anchor=False)
    outlook, counted = posterior.outlook(entry.level), entry.counted
    needed = outlook.counted_for(_GOAL)
    results.chart(narrowing(outlook, _GOAL, needed), key="outlook")
    text = (
        f"With {count(counted)} counted, the interval is **±{number(100 * outlook.today, 2)}%**. "
    )
    if 2 * counted < outlook.total:
        text += (
            "Twice as many would give about "
            f"±{number(100 * float(outlook.margin(2 * counted)), 2)}%. "
        )
    if needed <= counted:
        text += f"That is within ±{percent(_GOAL)} already."
    elif needed >= outlook.total:
        text += f"Only counting them all would reach ±{percent(_GOAL)}."
    else:
        text += (
            f"To reach ±{percent(_GOAL)}, count about **{count(needed)}** in all, in subsamples "
            "like these."
        )
    st.caption(text)


def before_and_after(entry: Entry, posterior: WeightPosterior) -> None:
    st.subheader("What did the weighing teach you?", anchor=False)
    pictures = st.container()
    OVERLAY.draw()
    with pictures, LINK.showing_errors():
        found = {"After": posterior}
        if LINK.values(OVERLAY)[0]:
            found = {
                name.title(): posterior if name == entry.family else entry.posterior_for(name)
                for name in FAMILY.options
            }
        of_count, of_mean, of_cv = st.columns(3, gap="medium")
        with of_count:
            curves = {name: Curve.of_count(each) for name, each in found.items()}
            results.chart(prior_and_posterior("Count", posterior.prior, curves), key="count_curves")
            _caption(prior_inputs.COUNT, span(*posterior.interval(entry.level)))
        for column, believed, name, unit in (
            (of_mean, prior_inputs.MEAN, "mean_weight", f" {entry.unit}"),
            (of_cv, prior_inputs.CV, "cv", "%"),
        ):
            marginal = getattr(posterior, name)
            low, high = marginal.interval(entry.level)
            curves = {
                label: Curve(getattr(each, name).values, getattr(each, name).density)
                for label, each in found.items()
            }
            title = (
                f"Mean weight ({entry.unit})" if believed is prior_inputs.MEAN else believed.name
            )
            with column:
                results.chart(
                    prior_and_posterior(title, marginal.prior, curves), key=f"{believed.key}_curves"
                )
                _caption(believed, span(low, high, number) + unit)


def _caption(believed: prior_inputs.Belief, interval: str) -> None:
    before = believed.in_words(LINK) or f"{believed.otherwise} (the default)"
    st.caption(f"**Before** (prior): {before}. **After** (posterior): {interval}.")
