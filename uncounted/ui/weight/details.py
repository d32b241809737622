"""The folded sections of the count-by-weight page."""

import streamlit as st

from estimators.formatting import count, number
from estimators.weight import WeightPosterior
from uncounted.export.csv_rows import posterior_row
from uncounted.kinds.number_text import spell_number
from uncounted.ui.weight.inputs import Entry
from uncounted.ui.widgets import results
from uncounted.ui.widgets.results import equation, latex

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
    sampled = sum(weight or 0 for _, weight in entry.weighing.subsamples)
    counted, each = latex(count(entry.counted)), latex(number(sampled / entry.counted, 5))
    st.markdown(f"**Plain division.** One animal weighs about this many {entry.unit}:")
    equation(r"\mu", rf"{latex(number(sampled, 6))} \div {counted}", each)
    st.markdown("So the total is about")
    added = "" if entry.whole else f"{counted} + "
    equation(
        "N",
        rf"{added}{latex(number(entry.weighing.bulk or 0, 6))} \div {each}",
        latex(count(posterior.ratio_estimate)),
    )
    bulk = (
        "The whole less the subsamples is the weight of all but the counted, and carries the "
        "scale's error from each of those readings."
        if entry.whole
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


def assumed(entry: Entry) -> list[tuple[str, str, str]]:
    return [*_ASSUMPTIONS, _OF_THE_WHOLE if entry.whole else _OF_THE_REST]


def take_away(entry: Entry, posterior: WeightPosterior) -> None:
    bulk, subsamples = entry.weighing.bulk or 0, entry.weighing.subsamples
    pairs = [
        (spell_number(animals or 0), spell_number(grams or 0)) for animals, grams in subsamples
    ]
    lines = [
        spell_number(bulk),
        f"[{', '.join(f'({animals}, {weight})' for animals, weight in pairs)}]",
        *(["includes_subsamples=True"] if entry.whole else []),
        f"scale_sd={spell_number(entry.scale_sd)}",
        f'family="{entry.family}"',
        *(f"{name}={results.prior_call(prior)}" for name, prior in entry.priors.items() if prior),
    ]
    results.python_call(
        "weight",
        [
            "posterior = weight.posterior(",
            *(f"    {line}," for line in lines),
            ")",
            f"print(posterior.mode, posterior.interval({entry.level}))",
        ],
    )
    inputs = {
        "counting": entry.counting,
        "bulk": bulk,
        "weighed": "all" if entry.whole else "rest",
        "counts": " ".join(animals for animals, _ in pairs),
        "weights": " ".join(weight for _, weight in pairs),
        "unit": entry.unit,
        "scale_sd": entry.scale_sd,
        "family": entry.family,
    }
    others = {
        "ratio_estimate": posterior.ratio_estimate,
        "mean_weight": posterior.mean_weight.mean,
        "mean_weight_prior": str(posterior.mean_weight.prior),
        "cv": posterior.cv.mean,
        "cv_prior": str(posterior.cv.prior),
    }
    results.csv_download(
        lambda: [inputs | posterior_row(posterior, entry.level) | others], "weight.csv"
    )
