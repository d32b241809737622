"""The answer, and the charts that show why."""

import streamlit as st

from estimators import Posterior
from estimators._format import count
from estimators.repeated._progress import Progress
from uncounted.charts import occasions
from uncounted.charts.likelihood import likelihood_curve
from uncounted.ui import belief, results
from uncounted.ui.repeated.inputs import LINK, METHOD, Entry, draw_put_back


def card(entry: Entry) -> None:
    counts = entry.occasions
    recaptures = count(counts.recaptures)
    detail = (
        f"Of {count(counts.caught.sum())} caught in all, {recaptures} had a tag."
        if counts.put_back
        else f"You saw {count(counts.seen)} different ones, and made {recaptures} recaptures."
    )
    if entry.method != "mle":
        detail += f" Method: {METHOD.options[entry.method]}."
    results.answer_card(entry.chosen, counting=entry.counting, detail=detail)
    if counts.losses:
        draw_put_back(counts)


def charts(entry: Entry) -> Posterior | None:
    if not entry.occasions.pairings:
        return None
    progress = entry.progress
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Which totals fit what you saw?", anchor=False)
        results.chart(
            likelihood_curve(
                progress.best, progress.relative_likelihood, measure="Relative likelihood"
            ),
            key="likelihood",
        )
        st.caption(
            "This *likelihood* curve shows how well each total explains all the occasions "
            "together. Totals outside the shaded part would rarely give your number of "
            "recaptures."
        )
    with right:
        posterior = belief.panel(LINK, entry.posterior, entry.level)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How did each occasion help?", anchor=False)
        results.chart(occasions.narrowing(progress), key="narrowing")
        st.caption(
            "The answer that you would have had by then. A triangle marks an interval that runs "
            "off the chart."
        )
    with right:
        _closure(progress)
    return posterior


def _closure(progress: Progress) -> None:
    doubted = any(note.code in ("not-closed", "poor-fit") for note in progress.best.notes)
    if progress.occasions.put_back:
        question = "Do the samples agree?"
        verdict = "Not well" if doubted else "There is no clear sign of trouble"
        reading = (
            "If all are well mixed and none come or go, the dots lie mostly within the grey bars. "
            "Dots that sink as time goes on suggest newcomers or lost tags."
        )
    else:
        question = "Did animals come or go?"
        verdict = "It seems so" if doubted else "There is no clear sign of it"
        reading = (
            "If none come or go (a *closed* population), the dots follow the line, mostly within "
            "the grey bars. Dots that bend away below it suggest newcomers or lost tags."
        )
    st.subheader(question, anchor=False)
    results.chart(occasions.share_tagged(progress), key="share_tagged")
    st.caption(f"**{verdict}.** {reading}")
