"""The answer, and the charts that show why."""

import math
from collections.abc import Sequence

import streamlit as st

from estimators import Density, Posterior, density
from estimators.formatting import chance, number, percent, span
from uncounted.charts import passes
from uncounted.charts.plane import MOST_BANDS, bent_region
from uncounted.charts.template import round_up
from uncounted.kinds.input_words import exactly
from uncounted.ui.removal import falling
from uncounted.ui.removal.inputs import LAYERS, LINK, SIZE, UNIT, VIEW, Entry, as_read
from uncounted.ui.widgets import posterior_panel, results
from uncounted.ui.widgets.markdown import plain

# Of the charts, in pixels. Bands and curves need more.
_HEIGHT = 320
_HEIGHT_WITH_LAYERS = 440
# The default prior reaches at least this many times the catch, and this many times the interval.
_CAP_TIMES_CATCH = 10
_CAP_TIMES_INTERVAL = 2
_LESLIE_TITLE = "Leslie's plot: the catch rate against the catch so far"
_DELURY_TITLE = "DeLury's plot: the log catch rate against the effort so far"
_WITHOUT_TAGS = (
    "The charts below show the classical answer, which leaves the tags aside and takes every pass "
    "to catch the same share."
)
_CURVES = (
    "**Curve A** is the best catchability for each total, and **curve B** the best total for each "
    "catchability. They nearly coincide, which is why the region is so long and thin."
)


def card(entry: Entry, assumptions: Sequence[Sequence[str]]) -> Density | None:
    """Draw the answer, and describe it to Share. Gives the density, if the site has a size."""
    estimate = entry.chosen
    per_area = None
    other_answer = falling.other_answer(entry)
    # The card has room for one of these two.
    details = [] if other_answer else ["That is how many there were before the first pass."]
    density_in_words = ""
    with st.container(), LINK.showing_errors():
        size, unit = LINK.values(SIZE, UNIT)
        if size is not None:
            per_area = density(estimate, size, unit)
            density_in_words = _density_in_words(per_area, size, unit)
            details.append(density_in_words)
    details.append(_share_caught(entry))
    entry.card(
        " ".join(filter(None, details)),
        things="units of weight" if entry.fit.weighed else "",
        last_word=falling.with_link(entry, other_answer),
    )
    further_results = " ".join(filter(None, [density_in_words, other_answer]))
    entry.describe(assumptions, further_results=plain(further_results))
    return per_area


def _share_caught(entry: Entry) -> str:
    """A sentence on the catchability, where that is a share of those left."""
    has_tags = entry.counts.has_tags
    catchability = (entry.falling if has_tags else entry.estimate(entry.method)).catchability
    if catchability is None or entry.counts.efforts is not None or catchability > 1:
        return ""
    share = chance(round(catchability, 12))
    if has_tags:
        return f"The first pass caught about {share} of them."
    return f"Each pass caught about {share} of what was left."


def caption(entry: Entry) -> str:
    """The example's story; or how the user's catches were read, and what another pass would buy."""
    if LINK.shows_example:
        return LINK.story
    read = LINK.story or as_read(entry.counts.catches)
    if entry.fit.weighed or entry.counts.has_tags or not entry.has_curves:
        # Any advice comes straight after this, under its own heading.
        return read
    return f"{read.removesuffix('.')}. {falling.another_pass(entry)}"


def _density_in_words(per_area: Density, size: float, unit: str) -> str:
    """A sentence of Markdown on the density, and the site's size that it rests on."""
    limits = span(per_area.low, per_area.high, number)
    figures = limits if per_area.value is None else f"**{number(per_area.value)}** ({limits})"
    return f"Density per {per_area.per}: {figures}, from {exactly(size)} {UNIT.options[unit]}."


def charts(entry: Entry) -> Posterior | None:
    """Draw the charts. Gives the posterior, if one was drawn."""
    if entry.fit.weighed:
        if entry.has_curves:
            regression(entry)
        return None
    if not entry.has_curves:
        falling.stop_or_go_on(entry)
        return None
    if entry.counts.has_tags:
        falling.section(entry)
        st.caption(_WITHOUT_TAGS)
    left, right = st.columns([5, 3], gap="medium")
    with left:
        _region(entry)
    with right:
        _catches(entry)
    if not entry.counts.has_tags:
        falling.section(entry)
    left, right = st.columns(2, gap="medium")
    with left:
        _likelihood(entry)
    with right:
        return posterior_panel.panel(LINK, entry.posterior, entry.level, cap=_default_cap(entry))


def _default_cap(entry: Entry) -> float:
    """The upper end of the default prior. With none, a removal has no posterior."""
    reach = entry.best.high if math.isfinite(entry.best.high) else entry.best.low
    return round_up(max(_CAP_TIMES_CATCH * entry.fit.total, _CAP_TIMES_INTERVAL * reach))


def _region(entry: Entry) -> None:
    st.subheader("Few and easy to catch, or many and hard?", anchor=False)
    picture = st.container()
    controls = st.container(horizontal=True)
    remarks = st.container()
    with controls:
        VIEW.draw_buttons()
        LAYERS.draw()
    with picture, LINK.showing_errors():
        view, layers = LINK.values(VIEW, LAYERS)
        joint = "joint" in layers
        if joint and "bands" not in layers:
            layers = [*layers, "overlap"]
        overlap = entry.region("bands", joint=joint) if {"bands", "overlap"} & set(layers) else None
        region = entry.likelihood_region
        drawing = bent_region(
            entry.fit,
            entry.best,
            region,
            overlap=overlap,
            layers=layers,
            straightened=view == "opened",
            height=_HEIGHT_WITH_LAYERS if layers else _HEIGHT,
        )
        results.chart(
            drawing, key="region", title="The totals and catchabilities that fit the catches"
        )
        assert region.n_range
        with remarks:
            st.caption(
                "Every point in the blue shape could explain your catches: it is the "
                f"{percent(entry.level)} "
                f"likelihood region. Its totals ({span(*region.n_range)}) differ from the "
                "interval at the top, "
                "because it must hold the true catchability too. For the total alone, quote the "
                "interval."
            )
            if "curves" in layers:
                crossing = "" if entry.best.value is None else " They cross at the best fit."
                st.caption(_CURVES + crossing)
            if overlap is not None:
                st.caption(_explain_bands(entry, joint=joint))
                results.notes(note for note in overlap.notes if note.code != "region-unbounded")


def _explain_bands(entry: Entry, *, joint: bool) -> str:
    level = percent(entry.level)
    bands = len(entry.fit.passes)
    text = (
        "A pass's **band** is where its own catch would be no surprise; the innermost edges set "
        "the overlap. "
    )
    if bands > MOST_BANDS:
        text += "With this many passes, only those bands are drawn. "
    if joint:
        return (
            f"{text}These are **joint** bands, widened so that all {bands} together hold the truth "
            f"in about {level} of surveys."
        )
    return (
        f"{text}As in Akamine's paper, each holds the truth in {level} of surveys, so all {bands} "
        "together do in only "
        f"about {chance(entry.level**bands)}. **Joint bands** puts that right."
    )


def _catches(entry: Entry) -> None:
    st.subheader("Did the catches fall as expected?", anchor=False)
    results.chart(
        passes.observed_and_expected(entry.fit, height=_HEIGHT),
        key="catches_chart",
        title="Each pass's catch, observed and expected",
    )
    best = entry.best
    if not entry.fit.falls:
        st.caption("**No.** For the effort spent, they did not fall at all.")
    elif best.chi_square is None or best.fit_p_value is None:
        st.caption("Two passes leave nothing over to check the fit with. A third would.")
    else:
        verdict = "No" if any(note.code == "poor-fit" for note in best.notes) else "Close enough"
        st.caption(
            f"**{verdict}.** "
            "Luck alone gives gaps this large, or larger, in "
            f"{chance(max(best.fit_p_value, 1e-9))} of surveys (chi-square "
            f"{number(round(best.chi_square, 3))}). Under 5% is a warning."
        )


def _likelihood(entry: Entry) -> None:
    results.likelihood(entry.best, entry.fit.relative_likelihood)
    st.caption(
        "This *likelihood* curve shows how well each total explains the catches, given the "
        "catchability that suits it best. The shaded interval allows for all the other "
        "catchabilities too."
    )


def regression(entry: Entry) -> None:
    """The chosen method's line if it has one, or else Leslie's."""
    line = entry.fit.line(logged=entry.method == "delury" and bool(entry.fit.catches.all()))
    st.subheader("DeLury's plot" if line.logged else "Leslie's plot", anchor=False)
    results.chart(
        passes.regression_plot(entry.fit, line),
        key="regression",
        title=_DELURY_TITLE if line.logged else _LESLIE_TITLE,
    )
    if not entry.fit.falls:
        reading = "The catches do not fall, so no total can be read from this line."
    elif line.logged:
        reading = "The line's slope gives the catchability, and its start then gives the total."
    else:
        reading = (
            "The catch rate falls as the catch mounts up. Where the line meets the axis, nothing "
            "would be left: that is Leslie's total."
        )
    st.caption(
        reading + ("" if line.correlation is None else f" Correlation: {line.correlation:.4f}.")
    )
