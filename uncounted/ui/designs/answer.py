"""The verdict, the overlaid charts, and each design's figures."""

import streamlit as st

from estimators import Note
from estimators.formatting import chance, count, number, percent
from estimators.recapture import DESIGNS, Comparison, SamplingDistribution
from uncounted.charts import sampling
from uncounted.ui.designs.inputs import LINK, NUMBERS, OVERLAY
from uncounted.ui.recapture.inputs import DESIGN
from uncounted.ui.widgets import results

_METHODS = {
    "mle": "MLE",
    "mle-approx": "Approx.",
    "petersen": "Petersen",
    "chapman": "Chapman",
    "bailey": "Bailey",
    "unbiased": "Unbiased",
}
# By design and method: the name, and the LaTeX of Nester's formulas for the mean and the SD.
_FORMULAS = {
    ("release-until", "unbiased"): ("Unbiased, tn/k", "t + x", r"\sqrt{x(x+t)/k}"),
    ("collect-until", "unbiased"): (
        "Method 4a, n(t + 1)/k − 1",
        "t + x",
        r"S = \sqrt{\frac{x(x+t+1)(t-k+1)}{k(t+2)}}",
    ),
    ("collect-until", "mle-approx"): (
        "Approx., tn/k − ½",
        r"t + \frac{xt}{t+1} - \frac12",
        r"\frac{t}{t+1} S",
    ),
}
_UNFAIR = Note(
    "unequal-catch",
    "So few tags are expected that no whole k gives designs 3 and 4 the same catch as 1 and 2. "
    "Compare the numbers handled as well as the errors.",
)


def card(comparison: Comparison) -> None:
    design, method = comparison.most_efficient
    rmse = comparison.results[design, method].rmse
    results.card(
        f"Best here: :primary[**{DESIGN.options[design].lower()}**] (design {NUMBERS[design]}). "
        f"It is typically off by {number(rmse or 0, 2)}, of {count(comparison.population)}.",
        f"That compares each design's least biased formula (here {_method_name(design, method)}) "
        "by its root mean square error, in which the rare wild estimates count heavily. Only "
        "designs 3 and 4 have a formula that is right on average for every population.",
    )
    st.caption(f"{LINK.story} Every figure is a sum over all possible surveys, not a simulation.")
    st.caption(
        " ".join(
            f"**Design {number}**: {DESIGN.options[name].lower()}."
            for name, number in NUMBERS.items()
        )
    )
    results.notes([] if comparison.is_fair else [_UNFAIR])


def charts(comparison: Comparison) -> None:
    (overlay,) = LINK.required(OVERLAY)
    lines, legend = _overlaid(comparison, overlay)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Where do the estimates fall?", anchor=False)
        results.chart(
            sampling.distributions(lines, comparison.population),
            key="distributions",
            title="Where the estimates fall, over all possible surveys",
        )
        st.caption(
            f"{legend} A fixed catch can give only a few estimates, so each one's chance is spread "
            "over the gap around it."
        )
    with right:
        st.subheader("How often are they close?", anchor=False)
        results.chart(
            sampling.closeness(lines, comparison.population),
            key="closeness",
            title="How often the estimates are close to the truth",
        )
        st.caption(
            "Higher is better (more *efficient*), though no line need be highest throughout. A "
            "survey with no estimate is never close."
        )


def _overlaid(comparison: Comparison, overlay: str) -> tuple[dict[str, SamplingDistribution], str]:
    """The distributions to draw, by label, and a sentence that says what they are.

    `overlay` is a design (all its methods), a method (in all designs), or "best".
    """
    if overlay in NUMBERS:
        by_method = _by_method(comparison, overlay)
        lines = {_METHODS[method]: distribution for method, distribution in by_method.items()}
        return lines, "Each line is a method."
    methods = comparison.least_biased if overlay == "best" else dict.fromkeys(NUMBERS, overlay)
    lines = {
        f"Design {NUMBERS[design]}": comparison.distribution(design, method)
        for design, method in methods.items()
    }
    distinct_names = dict.fromkeys(
        _method_name(design, method) for design, method in methods.items()
    )
    return lines, f"Methods: {', '.join(distinct_names)}."


def _by_method(comparison: Comparison, wanted_design: str) -> dict[str, SamplingDistribution]:
    return {
        method: distribution
        for (design, method), distribution in comparison.results.items()
        if design == wanted_design
    }


def tables(comparison: Comparison) -> None:
    grid = st.grid(2, min_column_width=420, gap="large")
    for design in DESIGNS:
        with grid.container():
            st.subheader(f"{NUMBERS[design]}. {DESIGN.options[design]}", anchor=False)
            st.markdown(_effort(comparison, design))
            _methods_table(comparison, design)
            _nesters_formulas(comparison, design)
    st.caption(
        "**Bias** is the mean less the truth. **SD** is the scatter around the mean. **RMSE** "
        "(root mean square error) is the typical distance from the truth, and counts both. These "
        "leave out surveys with **no estimate**. The last two rows are how often each "
        f"{percent(comparison.level)} interval really holds the truth; the textbook one is the "
        "estimate ± z standard errors. MLE is maximum likelihood, and Approx. its approximation."
    )


def _effort(comparison: Comparison, design: str) -> str:
    """When the design stops, and how many animals it handles, in words."""
    size = comparison.size(design)
    catch = comparison.results[design, "mle"].expected_catch
    if DESIGNS[design].stops_at_recaptures:
        stop = f"Stop at k = {count(size)} tags, after {number(catch)} catches on average"
    else:
        stop = f"Catch n = {count(size)}"
    return f"{stop}. With tagging, **{number(comparison.tagged + catch, 4)}** are handled."


def _methods_table(comparison: Comparison, design: str) -> None:
    columns = {}
    for method, distribution in _by_method(comparison, design).items():
        is_4a = design == "collect-until" and method == "unbiased"
        columns["4a" if is_4a else _METHODS[method]] = _cells(distribution)
    figures = next(iter(columns.values()))
    rows = [
        {"Figure": figure} | {heading: cells[figure] for heading, cells in columns.items()}
        for figure in figures
    ]
    results.table(rows, alt=f"How each method behaves under design {NUMBERS[design]}")


def _nesters_formulas(comparison: Comparison, wanted_design: str) -> None:
    for (design, method), (name, mean_formula, sd_formula) in _FORMULAS.items():
        if design == wanted_design:
            mean, sd = comparison.nester[design, method]
            st.markdown(
                f"**{name}**, by Nester's formulas:  \n"
                f"mean ${mean_formula}$ = {_figure(mean)}  \n"
                f"SD ${sd_formula}$ = {_figure(sd)}"
            )


def _cells(distribution: SamplingDistribution) -> dict[str, str]:
    return {
        "Mean": _figure(distribution.mean),
        "Bias": _figure(distribution.bias, "+"),
        "SD": _figure(distribution.sd),
        "RMSE": _figure(distribution.rmse),
        "No estimate": chance(distribution.undefined).replace("under ", "<"),
        "Exact covers": f"{distribution.coverage:.1%}",
        "Textbook covers": f"{distribution.textbook_coverage:.1%}",
    }


def _figure(value: float | None, plus: str = "") -> str:
    """A value for a table, to two decimals at most, with `plus` in front if it is positive."""
    rounded = round(value or 0, 2)
    return (plus if rounded > 0 else "") + number(rounded, 4).replace("-", "−")


def _method_name(design: str, method: str) -> str:
    """The method as a sentence names it."""
    if method == "mle":
        return "maximum likelihood"
    if method == "unbiased":
        return "Nester's 4a" if design == "collect-until" else "tn/k"
    return f"{_METHODS[method]}'s"
