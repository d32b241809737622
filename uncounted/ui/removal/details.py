"""The sections under the charts on the removal page."""

import streamlit as st

from estimators.formatting import count, number, percent, span
from uncounted.charts.passes import z_against_p
from uncounted.ui.removal import answer
from uncounted.ui.removal.inputs import LAYERS, Entry
from uncounted.ui.widgets import results
from uncounted.ui.widgets.results import equation, latex

_ASSUMPTIONS = [
    ("Catchability stays the same", "The easy ones go first, or the rest grow wary", "**Too low**"),
    ("All are equally easy to catch", "Some hide, or are too small for the gear", "**Too low**"),
    ("No animal arrives", "Some move in between passes", "**Too high**"),
    ("No animal leaves", "Some flee or die between passes", "**Too low**"),
    ("Effort is as entered", "The crew tires, or the water clouds", "**Too low**"),
    ("Effort is as entered", "The crew gets better with practice", "**Too high**"),
]
_ASSUMPTIONS_WITH_TAGS = [
    (
        "Tagged animals stay and keep their tags",
        "Some leave, die or are overlooked",
        "**Too high**",
    ),
    ("Tagged animals are as easy to catch as the rest", "They are still wary", "**Too high**"),
    ("Tagged animals are as easy to catch as the rest", "They are the easy ones", "**Too low**"),
    ("No animal arrives", "Some move in after the tagging", "**Too high**"),
]
_MOST_ROWS = 12
_MOST_PASSES_DRAWN = 8


def assumptions(entry: Entry) -> list[tuple[str, str, str]]:
    """Those of the headline."""
    return _ASSUMPTIONS_WITH_TAGS if entry.counts.has_tags else _ASSUMPTIONS


def checks(entry: Entry) -> None:
    joint = "joint" in st.session_state[LAYERS.key]
    curve = entry.region("curve", joint=joint)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Akamine's chart", anchor=False)
        results.chart(
            z_against_p(entry.fit, entry.likelihood_region, curve),
            key="z_scores",
            title="Akamine's chart: how far each catch is from the expected",
        )
        caption = (
            "Each numbered line is a pass: how many standard deviations its catch is from the "
            "expected "
            "one, along curve A. Where the chart is shaded, all are between the dashed limits."
        )
        if len(entry.fit.passes) > _MOST_PASSES_DRAWN:
            caption += f" Only the {_MOST_PASSES_DRAWN} that stray furthest are drawn."
        st.caption(caption)
    with right:
        answer.regression(entry)

    regions = {
        "Likelihood": entry.likelihood_region,
        "Akamine's bands": entry.region("bands"),
        "Joint bands": entry.region("bands", joint=True),
        "Curve A inside the bands": curve,
    }
    rows = [
        {
            f"{percent(entry.level)} region": name,
            "Catchability": span(*region.p_range, number) if region.p_range else "empty",
            "Total": span(*region.n_range) if region.n_range else "empty",
        }
        for name, region in regions.items()
    ]
    results.table(rows, alt="The reach of each kind of region")
    results.notes(note for note in curve.notes if note.code != "region-unbounded")


def working(entry: Entry) -> None:
    fit = entry.fit
    st.markdown(
        "**The model.** A pass with effort $x$ catches each animal that is still there with "
        "chance $xp$. With $R$ caught before it, it expects to catch $(n - R)xp$. In all you "
        f"caught $T$ = {count(fit.total)}."
    )
    if entry.best.value is not None and entry.best.catchability is not None:
        n = entry.best.value
        p = entry.best.catchability
        st.markdown(
            f"**The best fit** is n = {number(n, 6)} and p = {number(p, 5)}. The first pass then "
            "expects"
        )
        effort = fit.efforts[0]
        equation(
            "r_1",
            r"n \times x_1 \times p",
            r" \times ".join(latex(number(value, 5)) for value in (n, effort, p)),
            latex(number(fit.expected[0], 4)),
        )
    columns = zip(
        fit.passes, fit.caught_before, fit.catches, fit.expected, fit.z_scores, strict=True
    )
    rows = [
        {
            "Pass": str(index),
            "Caught before (R)": count(before),
            "Caught (r)": count(catch),
            "Expected": number(round(expected, 6), 4),
            "z": f"{z:z.2f}",
        }
        for index, before, catch, expected, z in list(columns)[:_MOST_ROWS]
    ]
    results.table(rows, alt="Each pass beside what the best fit expects")
    st.markdown(
        (f"These are the first {_MOST_ROWS} passes. " if len(fit.passes) > _MOST_ROWS else "")
        + "z is the gap in standard deviations. The squares of all the z add up to chi-square."
    )
    st.markdown(
        "**The interval.** Multiply the passes' binomial chances to get the likelihood L(p, n), "
        "and average it over every catchability, with the largest effort counted as 1:"
    )
    equation("I(n)", r"\int_0^1 L(p, n) \, \frac{1 - p}{p} \, dp")
    st.markdown(
        f"Keep each whole n whose I(n) is at least {number(100 * fit.kept_share(entry.level))}% of "
        "the greatest. "
        "If the catches do not fall and the model plainly fails, nothing above T is ruled out."
    )
