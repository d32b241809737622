"""The sections under the charts on the count-by-weight page."""

import streamlit as st

from estimators.formatting import count, number
from estimators.weight import WeightPosterior
from uncounted.export.csv_rows import posterior_row
from uncounted.ui.weight.inputs import Entry
from uncounted.ui.widgets.python_and_csv import Download
from uncounted.ui.widgets.results import equation, latex
from uncounted.ui.widgets.survey_entry import posterior_script

_ASSUMPTIONS = [
    ("Subsamples are a fair draw", "The net takes the small, slow ones", "**Too high**"),
    ("Subsamples are a fair draw", "The net takes the large ones", "**Too low**"),
    ("Only animals are weighed", "More water comes with the bulk", "**Too high**"),
    ("Only animals are weighed", "More water comes with the subsamples", "**Too low**"),
]
_OF_THE_REST = (
    "The bulk excludes the subsamples",
    "They were tipped back before weighing",
    "**Too high**",
)
_OF_THE_WHOLE = (
    "The weight includes the subsamples",
    "They were taken out before weighing",
    "**Too low**",
)


def working(entry: Entry, posterior: WeightPosterior) -> None:
    sampled = sum(weight or 0 for _, weight in entry.counts.subsamples)
    counted = latex(count(entry.counted))
    mean_weight = latex(number(sampled / entry.counted, 5))
    st.markdown(f"**Plain division.** One animal weighs about this many {entry.unit}:")
    equation(r"\mu", rf"{latex(number(sampled, 6))} \div {counted}", mean_weight)
    st.markdown("So the total is about")
    added = "" if entry.includes_subsamples else f"{counted} + "
    equation(
        "N",
        rf"{added}{latex(number(entry.counts.bulk or 0, 6))} \div {mean_weight}",
        latex(count(posterior.ratio_estimate)),
    )
    bulk = (
        "The whole less the subsamples is the weight of all but the counted, and carries the "
        "scale's error from each of those readings."
        if entry.includes_subsamples
        else "The bulk is one more such reading, of all but the counted."
    )
    st.markdown(
        "**The full model.** Single weights have mean μ and standard deviation σ = μ × cv ÷ 100. "
        "So n animals weigh nμ, give or take σ√n, and the scale adds its own error. "
        f"{bulk} Each choice of N, μ and cv is weighted "
        "by its prior and by how well it explains every reading. Adding up over μ and cv leaves "
        "the probability of each N. The interval is a *credible* interval: given the priors, it "
        "holds the total with the stated chance."
    )


def assumptions(entry: Entry) -> list[tuple[str, str, str]]:
    return [*_ASSUMPTIONS, _OF_THE_WHOLE if entry.includes_subsamples else _OF_THE_REST]


def download(entry: Entry, posterior: WeightPosterior) -> Download:
    row = {
        "counting": entry.counting,
        **entry.counts.input_columns(entry.settings),
        "unit": entry.unit,
        "scale_sd": entry.settings.scale_sd,
        "family": entry.family,
        **posterior_row(posterior, entry.level),
        "ratio_estimate": posterior.ratio_estimate,
        "mean_weight": posterior.mean_weight.mean,
        "mean_weight_prior": str(posterior.mean_weight.prior),
        "cv": posterior.cv.mean,
        "cv_prior": str(posterior.cv.prior),
    }
    calls = [entry.call_for(entry.family)]
    return Download(entry.kind.route, posterior_script(entry.level), calls, lambda: [row])
