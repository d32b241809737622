"""The answer, and the charts that show why."""

import streamlit as st

from estimators import Posterior
from estimators.formatting import count
from uncounted.charts import occasions
from uncounted.kinds import histories, jolly_seber
from uncounted.kinds.number_text import spell_lists
from uncounted.runtime import memo
from uncounted.ui.repeated import details
from uncounted.ui.repeated.inputs import LINK, Entry, draw_put_back
from uncounted.ui.widgets import posterior_panel, results


def card(entry: Entry) -> None:
    counts = entry.fit
    recaptures = count(counts.recaptured.sum())
    detail = (
        f"Of {count(counts.caught.sum())} caught in all, {recaptures} had a tag."
        if entry.put_back
        else f"You saw {count(counts.certain)} different ones, and made {recaptures} recaptures."
    )
    entry.card(
        f"{detail} Totals cannot show if some are easier to catch, which makes this too low: "
        f"[tell them apart]({histories.KIND.route}) if you can."
    )
    entry.describe(details.assumptions(entry))
    if counts.losses:
        draw_put_back(counts)
    if not entry.put_back and any(note.code == "not-closed" for note in entry.best.notes):
        _offer_open_population(entry)


def _offer_open_population(entry: Entry) -> None:
    kind = jolly_seber.KIND
    columns = spell_lists(caught=entry.fit.caught, released=entry.counts.released)
    query = {name: text.rstrip(",") for name, text in columns.items()}
    label = "Let them come and go, if you know when each was last caught"
    st.page_link(
        kind.page.script, label=label, icon=kind.icon, query_params={**query, **kind.opens_with}
    )


def charts(entry: Entry) -> Posterior | None:
    if not entry.fit.caught @ entry.fit.at_large:
        return None
    left, right = st.columns(2, gap="medium")
    with left:
        results.likelihood(entry.best, entry.fit.relative_likelihood)
        st.caption(
            "This *likelihood* curve shows how well each total explains all the occasions "
            "together. Totals outside the shaded part would rarely give your number of "
            "recaptures."
        )
    with right:
        posterior = posterior_panel.panel(LINK, entry.posterior, entry.level)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How did each occasion help?", anchor=False)
        key = "narrowing", entry.counts, entry.level
        drawing = memo.under(key, lambda: occasions.narrowing(entry.fit, entry.best))
        results.chart(
            drawing, key="narrowing", title="The estimate and its interval after each occasion"
        )
        st.caption(
            "The answer that you would have had by then. A triangle marks an interval that runs "
            "off the chart."
        )
    with right:
        _closure(entry)
    return posterior


def _closure(entry: Entry) -> None:
    codes = {note.code for note in entry.best.notes}
    doubted = codes & {"not-closed", "poor-fit", "odd-occasion"}
    if entry.put_back:
        question = "Do the samples agree?"
        verdict = "Not well" if doubted else "There is no clear sign of trouble"
        reading = (
            "If all are well mixed and none come or go, the dots lie mostly within the grey bars. "
            "Dots that sink as time goes on suggest newcomers or lost tags."
        )
    else:
        question = "Did animals come or go?"
        verdict = "Perhaps" if "not-closed" in codes else "There is no clear sign of it"
        reading = (
            "If none come or go (a *closed* population), the dots follow the line, mostly within "
            "the grey bars. Dots that bend away below it suggest newcomers or lost tags."
        )
    st.subheader(question, anchor=False)
    results.chart(
        occasions.share_tagged(entry.fit, in_order=entry.put_back),
        key="share_tagged",
        title="The share of each catch that had a tag",
    )
    st.caption(f"**{verdict}.** {reading}")
