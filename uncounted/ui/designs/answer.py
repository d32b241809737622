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


def card(comparison: Comparison) -> None:
    best = comparison.most_efficient
    design = best[0]
    found = comparison.results[best]
    results.card(
        f"Best here: :primary[**{DESIGN.options[design].lower()}**] (design {NUMBERS[design]}). "
        f"It is typically off by {number(found.rmse or 0, 2)}, of {count(comparison.population)}.",
        f"That compares each design's least biased formula (here {_name(best)}) by its root mean "
        "square error, in which the rare wild estimates count heavily. Only designs 3 and 4 have "
        "a formula that is right on average for every population.",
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
    if overlay in NUMBERS:
        found = {
            _METHODS[method]: each
            for (design, method), each in comparison.results.items()
            if design == overlay
        }
        shown = "Each line is a method."
    else:
        methods = comparison.least_biased if overlay == "best" else dict.fromkeys(NUMBERS, overlay)
        found = {
            f"Design {NUMBERS[design]}": comparison.distribution(design, method)
            for design, method in methods.items()
        }
        shown = "Methods: " + ", ".join(dict.fromkeys(map(_name, methods.items()))) + "."
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Where do the estimates fall?", anchor=False)
        results.chart(sampling.distributions(found, comparison.population), key="distributions")
        st.caption(
            f"{shown} A fixed catch can give only a few estimates, so each one's chance is spread "
            "over the gap around it."
        )
    with right:
        st.subheader("How often are they close?", anchor=False)
        results.chart(sampling.closeness(found, comparison.population), key="closeness")
        st.caption(
            "Higher is better (more *efficient*), though no line need be highest throughout. A "
            "survey with no estimate is never close."
        )


def tables(comparison: Comparison) -> None:
    grid = st.grid(2, min_column_width=420, gap="large")
    for design in DESIGNS:
        size, catch = comparison.size(design), comparison.results[design, "mle"].expected_catch
        with grid.container():
            st.subheader(f"{NUMBERS[design]}. {DESIGN.options[design]}", anchor=False)
            stop = (
                f"Stop at k = {count(size)} tags, after {number(catch)} catches on average"
                if DESIGNS[design].stops_at_recaptures
                else f"Catch n = {count(size)}"
            )
            st.markdown(
                f"{stop}. With tagging, **{number(comparison.tagged + catch, 4)}** are handled."
            )
            columns = {
                _METHODS[pair[1]].replace(
                    "Unbiased", "4a" if design == "collect-until" else "Unbiased"
                ): _cells(each)
                for pair, each in comparison.results.items()
                if pair[0] == design
            }
            names = next(iter(columns.values()))
            results.table(
                [
                    {"Figure": name} | {method: cells[name] for method, cells in columns.items()}
                    for name in names
                ],
                alt=f"How each method behaves under design {NUMBERS[design]}",
            )
            for pair, (name, mean, sd) in _FORMULAS.items():
                if pair[0] == design:
                    figures = [_figure(figure) for figure in comparison.nester[pair]]
                    st.markdown(
                        f"**{name}**, by Nester's formulas:  \nmean ${mean}$ = {figures[0]}  \nSD "
                        f"${sd}$ = {figures[1]}"
                    )
    st.caption(
        "**Bias** is the mean less the truth. **SD** is the scatter around the mean. **RMSE** "
        "(root mean square error) is the typical distance from the truth, and counts both. These "
        "leave out surveys with **no estimate**. The last two rows are how often each "
        f"{percent(comparison.level)} interval really holds the truth; the textbook one is the "
        "estimate ± z standard errors. MLE is maximum likelihood, and Approx. its approximation."
    )


def _cells(found: SamplingDistribution) -> dict[str, str]:
    return {
        "Mean": _figure(found.mean),
        "Bias": _figure(found.bias, "+"),
        "SD": _figure(found.sd),
        "RMSE": _figure(found.rmse),
        "No estimate": chance(found.undefined).replace("under ", "<"),
        "Exact covers": f"{found.coverage:.1%}",
        "Textbook covers": f"{found.textbook_coverage:.1%}",
    }


def _figure(value: float | None, plus: str = "") -> str:
    rounded = round(value or 0, 2)
    return (plus if rounded > 0 else "") + number(rounded, 4).replace("-", "−")


def _name(pair: tuple[str, str]) -> str:
    names = {
        "mle": "maximum likelihood",
        "unbiased": "Nester's 4a" if pair[0] == "collect-until" else "tn/k",
    }
    return names.get(pair[1], f"{_METHODS[pair[1]]}'s")


_UNFAIR = Note(
    "unequal-catch",
    "So few tags are expected that no whole k gives designs 3 and 4 the same catch as 1 and 2. "
    "Compare the numbers handled as well as the errors.",
)
