"""The answer, and the charts that show why."""

import streamlit as st

from estimators.formatting import count, span
from estimators.histories import Fit
from uncounted.charts import animals
from uncounted.charts.posterior import posterior_bars
from uncounted.kinds.histories import KIND, Captures
from uncounted.kinds.number_text import spell_number
from uncounted.runtime import memo
from uncounted.ui.histories.details import assumptions, may_respond
from uncounted.ui.histories.inputs import LINK, Entry, offer_open
from uncounted.ui.widgets import posterior_panel, results


def card(entry: Entry) -> None:
    entry.card(if_alike(entry.fit, entry.level))
    results.answer_notes(entry.remarks)
    entry.describe(assumptions(entry), more_data=_totals_in_words(entry))
    years_apart = any(note.code == "years-apart" for note in entry.remarks)
    if entry.fit.checks.leaving or entry.fit.checks.trap_happy or years_apart:
        offer_open()


def _totals_in_words(entry: Entry) -> str:
    """A sentence on how many were seen, and how often if the inputs do not say so themselves."""
    seen = f"That is {count(entry.fit.certain)} different animals"
    if not isinstance(entry.counts, Captures):
        return f"{seen}."
    times = ", ".join(map(spell_number, entry.fit.frequencies))
    return f"{seen} on {entry.fit.occasions} occasions: {times} of them once, twice and so on."


def if_alike(fit: Fit, level: float) -> str:
    """A sentence on the estimate that takes all animals as equally easy to catch."""
    alike = fit.if_alike(level)
    if alike.value is None:
        return ""
    return (
        f"Taking all as equally easy to catch would have given **{count(alike.value)}** "
        f"({span(alike.low, alike.high)})."
    )


def charts(entry: Entry) -> None:
    if entry.best.value is None:
        return
    responds = may_respond(entry)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How many were never seen?", anchor=False)
        results.chart(
            animals.times_caught(entry.fit),
            key="times",
            title="How many were seen each number of times, and never",
        )
        st.caption(
            "Many seen just once, beside a few seen often, means many more never seen. Animals "
            "that could never be caught leave no trace, so **no model counts them**."
        )
    with right:
        st.subheader("What does each model say?", anchor=False)
        estimates = {KIND.labels[name]: entry.estimate(name) for name in entry.methods}
        results.chart(
            animals.models(estimates, entry.truth),
            key="models",
            title="Each model's estimate and interval",
        )
        st.caption(
            "Each line holds only if its model does. The interval to quote holds whether animals "
            f"are alike or differ{', and allows for a response to the trap' if responds else ''}."
        )
    if not isinstance(entry.counts, Captures):
        _posterior(entry)
        return
    left, right = st.columns(2, gap="medium")
    with left:
        _posterior(entry)
    with right:
        st.subheader("Who was seen when?", anchor=False)
        results.chart(
            animals.who_when(entry.counts.grouped(), entry.occasion_names),
            key="who_when",
            title="The occasions on which each animal was seen",
        )
        caption = "A row for each animal, in the order that they first turned up."
        if entry.fit.certain > animals.MOST_ANIMALS:
            caption += f" {animals.MOST_ANIMALS} are drawn."
        st.caption(caption)


def _posterior(entry: Entry) -> None:
    st.subheader("How probable is each total?", anchor=False)
    posterior = memo.under(("posterior", entry.counts), entry.fit.posterior)
    marks = {"Truth": float(entry.truth)} if entry.truth else {}
    drawing = posterior_bars(posterior, entry.level, marks=marks, with_prior=False)
    results.chart(drawing, key="posterior", title="The probability of each total")
    caption = (
        f"If animals differ, half the probability lies below {count(posterior.median or 0)}. The "
        "long tail is the chance that many are very hard to catch."
    )
    if may_respond(entry):
        caption += (
            " **This chart and its chances leave out a response to the trap**, so rely on the "
            "interval in the answer."
        )
    st.caption(caption)
    posterior_panel.chance_of_at_least(LINK, posterior)
