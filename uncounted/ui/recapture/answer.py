"""The answer, and the likelihood curve that shows why."""

import streamlit as st

from estimators.formatting import count
from uncounted.ui.recapture.details import ASSUMPTIONS
from uncounted.ui.recapture.inputs import DESIGN_STORIES, LINK, Entry
from uncounted.ui.widgets import results


def card(entry: Entry) -> None:
    estimate = entry.chosen
    tagged = entry.fit.tagged
    if estimate.value is not None and estimate.value >= tagged:
        untagged = f"about {count(estimate.value - tagged)}"
    else:
        untagged = f"at least {count(estimate.low - tagged)}"
    entry.card(
        f"That is the total (N): the {count(tagged)} tagged, and **{untagged}** untagged (x)."
    )
    st.caption(f"{LINK.story} {DESIGN_STORIES[entry.fit.design.name]}")
    entry.describe(ASSUMPTIONS)


def likelihood(entry: Entry) -> None:
    results.likelihood(entry.best, entry.likelihood, measure="Chance of your result")
    _, caught, recaptured = map(count, entry.fit.counts)
    if entry.fit.design.stops_at_recaptures:
        seen = f"needing exactly {caught} catches to reach {recaptured} with a tag"
    else:
        seen = f"finding exactly {recaptured} with a tag among {caught}"
    if entry.best.value is None:
        reading = "It never turns down again, so no total is the best fit and none is too large."
    else:
        reading = (
            "Its peak is the best fit (the maximum likelihood estimate). Totals outside the "
            "shaded part would rarely give such a result."
        )
    st.caption(
        f"For each possible total, this likelihood curve gives the chance of {seen}. {reading}"
    )
