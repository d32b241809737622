"""The sections under the charts on the tag-and-recapture page, apart from the working."""

import streamlit as st

from estimators import InputError, recapture
from estimators.formatting import count, percent, span
from uncounted.ui.recapture.inputs import DESIGN, Entry
from uncounted.ui.widgets import results

ASSUMPTIONS = [
    ("Tags stay on and are seen", "Tags fall off or are missed", "**Too high**"),
    ("Tagging does no harm", "Tagged animals die or leave more often", "**Too high**"),
    ("Being caught changes nothing", "Tagged animals learn to avoid the trap", "**Too high**"),
    ("Being caught changes nothing", "Tagged animals come back for the bait", "**Too low**"),
    ("All are equally easy to catch", "The same bold ones are caught both times", "**Too low**"),
    ("The tagged mix with the rest", "You sample again where you let them go", "**Too low**"),
    (
        "No animal arrives",
        "Some are born or move in",
        "**Too high** for the start; right for the second visit",
    ),
    (
        "No animal leaves",
        "Tagged and untagged die or leave alike",
        "Right for the start; **too high** for the second visit",
    ),
]


def methods(entry: Entry) -> None:
    entry.method_table()
    st.markdown("**The same counts under each design**")
    results.table(_designs(entry), alt="The best fit and the interval under each design")
    st.markdown(
        "The rule for stopping does not move the best fit or the posterior, because it does not "
        "change the "
        "likelihood's shape. It does move the confidence interval, which depends on what else "
        "might have happened."
    )


def _designs(entry: Entry) -> list[dict[str, str]]:
    rows = []
    for design, label in DESIGN.options.items():
        try:
            estimate = recapture.estimate(*entry.fit.counts, design=design, level=entry.level)
            best = "none" if estimate.value is None else count(estimate.value)
            interval = span(estimate.low, estimate.high)
        except InputError:
            best = "none"
            interval = "these counts cannot happen"
        rows.append(
            {"Design": label, "Best fit": best, f"{percent(entry.level)} interval": interval}
        )
    return rows
