"""The answer, and the charts that show why."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from estimators.formatting import count, number, percent, span
from estimators.weight import Marginal, WeightPosterior
from uncounted.charts.outlook import narrowing
from uncounted.charts.posterior import posterior_bars
from uncounted.charts.priors import Curve, prior_and_posterior
from uncounted.kinds.weight import KIND
from uncounted.ui.weight import details, prior_inputs
from uncounted.ui.weight.inputs import FAMILY, LINK, OVERLAY, Entry
from uncounted.ui.widgets import posterior_panel, results, share
from uncounted.ui.widgets.markdown import plain

# The precision that "What would help?" aims at.
_GOAL = 0.02
# A mode that is further than this share from the median is no fair single number.
_FURTHEST_MODE = 0.1


def card(entry: Entry, posterior: WeightPosterior) -> None:
    chance = ""
    with st.container(), LINK.showing_errors():
        chance = posterior_panel.at_least_in_words(LINK, posterior)
    typical = replace(posterior.estimate(entry.level), value=_typical(posterior))
    headline, unrounded = results.for_headline(typical)
    results.card(
        f"About :primary[**{count(headline.value or 0)}**] {results.noun(entry.counting)}. "
        f"{percent(entry.level)} interval: {span(headline.low, headline.high)}.",
        f"{chance} The total includes the {count(entry.counted)} that you "
        f"counted. Plain division gives {count(posterior.ratio_estimate)}. {unrounded}".strip(),
        using=_settings_in_use(entry),
    )
    # The estimate's notes also say if the mode lies outside the interval.
    results.answer_notes(typical.notes if typical.value == posterior.mode else posterior.notes)
    _describe(entry, chance)


def _settings_in_use(entry: Entry) -> list[str]:
    phrases = entry.settings_in_use(entry.unit)
    if entry.family != FAMILY.default:
        phrases.append(_family_in_words(entry))
    names = [_plain_name(unknown) for unknown in prior_inputs.ALL if unknown.in_words(LINK)]
    if len(names) == 1:
        phrases.append(f"your prior on {names[0]}")
    elif names:
        phrases.append(f"your priors on {', '.join(names[:-1])} and {names[-1]}")
    return phrases


def _plain_name(unknown: prior_inputs.PriorInput) -> str:
    """Its name in a sentence, without the brackets that its heading may have."""
    return unknown.name.partition(" (")[0].lower()


def _family_in_words(entry: Entry) -> str:
    return f"a {FAMILY.options[entry.family]} for single weights"


def _describe(entry: Entry, chance: str) -> None:
    """`chance` is the card's Markdown on the chance of at least some number, if it has any."""
    family = _family_in_words(entry)
    priors = ". ".join(
        f"{unknown.name}: {unknown.in_words(LINK) or unknown.default_in_words}"
        for unknown in prior_inputs.ALL
    )
    share.describe(
        share.Description(
            data=entry.data_in_words(entry.unit),
            method=f"Bayesian count by weight, with {family} and these priors. {priors}",
            level=entry.level,
            assumptions=details.assumptions(entry),
            source=KIND.source,
            further_results=plain(chance),
        )
    )


def _typical(posterior: WeightPosterior) -> int:
    """The mode, unless a long tail leaves it far from the middle."""
    mode = posterior.mode or 0
    median = posterior.median or 0
    return mode if abs(mode - median) <= _FURTHEST_MODE * median else median


def charts(entry: Entry, posterior: WeightPosterior) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How probable is each total?", anchor=False)
        marks = {"Plain division": posterior.ratio_estimate}
        if (wanted := posterior_panel.AT_LEAST.current) is not None:
            marks[count(wanted)] = wanted
        results.chart(
            posterior_bars(posterior, entry.level, marks=marks),
            key="posterior",
            title="The probability of each total",
        )
        how = (
            "the whole weight by the subsamples' mean weight"
            if entry.includes_subsamples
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
    outlook = posterior.outlook(entry.level)
    counted = entry.counted
    needed = outlook.counted_for(_GOAL)
    results.chart(
        narrowing(outlook, _GOAL, needed),
        key="outlook",
        title="How the interval narrows as more are counted",
    )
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
        posteriors = {"After": posterior}
        (overlaid,) = LINK.values(OVERLAY)
        if overlaid:
            posteriors = {family.title(): entry.posterior_for(family) for family in FAMILY.options}
        of_count, of_mean, of_cv = st.columns(3, gap="medium")
        with of_count:
            curves = {name: Curve.of_count(each) for name, each in posteriors.items()}
            results.chart(
                prior_and_posterior("Count", posterior.prior, curves),
                key="count_curves",
                title="Count, before and after weighing",
            )
            _caption(prior_inputs.COUNT, span(*posterior.interval(entry.level)))
        with of_mean:
            means = {name: each.mean_weight for name, each in posteriors.items()}
            _marginal_chart(prior_inputs.MEAN, f"Mean weight ({entry.unit})", means)
            interval = span(*posterior.mean_weight.interval(entry.level), number)
            _caption(prior_inputs.MEAN, f"{interval} {entry.unit}")
        with of_cv:
            spreads = {name: each.cv for name, each in posteriors.items()}
            _marginal_chart(prior_inputs.CV, prior_inputs.CV.name, spreads)
            _caption(prior_inputs.CV, f"{span(*posterior.cv.interval(entry.level), number)}%")


def _marginal_chart(
    unknown: prior_inputs.PriorInput, title: str, marginals: Mapping[str, Marginal]
) -> None:
    """One unknown's prior, and its posterior under each label. They all have the same prior."""
    prior = next(iter(marginals.values())).prior
    curves = {label: Curve(each.values, each.density) for label, each in marginals.items()}
    results.chart(
        prior_and_posterior(title, prior, curves),
        key=f"{unknown.key}_curves",
        title=f"{title}, before and after weighing",
    )


def _caption(unknown: prior_inputs.PriorInput, interval: str) -> None:
    before = unknown.in_words(LINK) or f"{unknown.default_in_words} (the default)"
    st.caption(f"**Before** (prior): {before}. **After** (posterior): {interval}.")
