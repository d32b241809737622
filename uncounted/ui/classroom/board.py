"""The projected board, and the teacher's controls under it."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import streamlit as st

from estimators import Estimate, Estimates, recapture
from estimators.formatting import count
from estimators.pond import Tagging
from uncounted.charts import repeats
from uncounted.teaching.classroom.store import ClassState, Entry
from uncounted.ui.classroom import invitation, lobby, visitor
from uncounted.ui.classroom.visitor import Visitor
from uncounted.ui.pond.repeats import averages, tally, why_they_differ
from uncounted.ui.widgets import python_and_csv, results
from uncounted.ui.widgets.number_fields import TypedCount, ask_count

_LEVEL = 0.95
# How often the board looks for changes.
_POLL_SECONDS = 0.5
# In pixels. The stack of intervals grows by a row for each entry, up to a limit.
_CHART_HEIGHT = 380
_STACK_MARGINS = 80
_STACK_ROW = 24
_TALLEST_NAMED_STACK = 1040
_TALLEST_UNNAMED_STACK = 520


def show(teacher: Visitor, state: ClassState) -> None:
    entries = visitor.store().entries(state.code, teacher.key, state.round)
    names = [
        f"Group {number}" if state.names_hidden else entry.name
        for number, entry in enumerate(entries, 1)
    ]
    # The buttons are drawn first, because their toggle sets the layout of the heading above them.
    heading = st.container()
    buttons = st.container(horizontal=True, vertical_alignment="center")
    charts = st.container()
    with buttons:
        _main_controls(teacher, state)
        large_qr = not state.closed and (not entries or st.toggle("Large QR code", key="large_qr"))
    with heading:
        if large_qr:
            invitation.show(state.code, size="large")
        else:
            _summary_and_invitation(state, entries)
    with charts:
        if entries:
            _charts(state, entries, names)
        else:
            st.markdown(f"Round {state.round}. Entries will appear here as they arrive.")
    results.expander(
        "More controls", _more_controls, teacher, state, dict(zip(entries, names, strict=True))
    )
    visitor.watch(
        lambda: visitor.store().state(state.code).changes, state.changes, seconds=_POLL_SECONDS
    )


def _summary_and_invitation(state: ClassState, entries: list[Entry]) -> None:
    summary, joining = st.columns([3, 2], gap="medium")
    with summary:
        _summary(state, entries)
    with joining:
        if state.closed:
            st.info("This class is closed to new entries.", icon=":material/lock:")
        else:
            invitation.show(state.code, size="small" if state.revealed else "medium")


def _estimates(state: ClassState, entries: list[Entry]) -> Estimates:
    return Estimates.of(_solved(state.design, entry.counts) for entry in entries)


# The board is redrawn for each entry that arrives, and only that one needs solving.
@lru_cache(maxsize=4096)
def _solved(design: str, counts: tuple[int, int, int]) -> Estimate:
    return recapture.estimate(*counts, design=design, level=_LEVEL)


def _summary(state: ClassState, entries: list[Entry]) -> None:
    sentence = (
        f"Round {state.round}: {count(len(entries))} {'entry' if len(entries) == 1 else 'entries'}."
    )
    if state.truth is not None:
        sentence += (
            f" There were :primary[**{count(state.truth)}**] {results.noun(state.counting)}."
        )
    detail = ""
    if entries:
        estimates = _estimates(state, entries)
        counts = np.array([entry.counts for entry in entries], dtype=float)
        detail = averages(estimates, Tagging.pooled(counts), state.truth)
        without_estimate = len(estimates) - len(estimates.found)
        if without_estimate:
            detail += f" **{count(without_estimate)}** had no recapture."
        if state.revealed:
            detail += f"  \n{tally(estimates, state.truth, _LEVEL)}"
    results.card(sentence, detail)


def _charts(state: ClassState, entries: list[Entry], names: list[str]) -> None:
    estimates = _estimates(state, entries)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        stack = repeats.stack(
            estimates,
            state.truth,
            end=repeats.reach(estimates, state.truth),
            names=names,
            height=_stack_height(len(entries)),
        )
        results.chart(
            stack.enlarged(), key="stack", title="The interval from each sample in the class"
        )
    with right:
        histogram = repeats.histogram(estimates, state.truth, height=_CHART_HEIGHT)
        results.chart(
            histogram.enlarged(), key="histogram", title="The estimates from the whole class"
        )
        st.caption(why_they_differ(recapture.DESIGNS[state.design]))


def _stack_height(rows: int) -> int:
    tallest = _TALLEST_NAMED_STACK if rows <= repeats.MOST_NAMED else _TALLEST_UNNAMED_STACK
    return min(max(_CHART_HEIGHT, _STACK_MARGINS + _STACK_ROW * rows), tallest)


def _action_button(label: str, action: Callable[[], None], *, primary: bool = False) -> None:
    """Draw a button that runs `action` and redraws the page, or shows why it was refused."""
    if st.button(label, type="primary" if primary else "secondary"):
        with visitor.showing_refusals(**lobby.LABELS):
            action()
            st.rerun()


def _main_controls(teacher: Visitor, state: ClassState) -> None:
    store = visitor.store()
    code = state.code
    key = teacher.key
    if state.has_truth and not state.revealed:
        _action_button("Reveal", lambda: store.reveal(code, key), primary=True)
    elif not state.pond:
        with st.popover("Correct the count" if state.revealed else "Reveal"):
            truth = ask_count(lobby.LABELS["truth"], "late_truth")
            _action_button(
                "Show it to the class", lambda: store.reveal(code, key, truth), primary=True
            )
    with st.popover("Another round", key=f"round_{state.round}"):
        sizes: tuple[TypedCount, TypedCount] = (None, None)
        if state.plan:
            st.markdown("The pond is restocked with a new hidden number.")
            sizes = lobby.sample_sizes(
                state.design,
                state.plan.tagged,
                state.plan.caught or state.plan.recaptured or 0,
                key="next",
            )
        st.caption("This round leaves the board, but stays in the CSV.")
        _action_button("Begin the round", lambda: store.next_round(code, key, *sizes), primary=True)
    _action_button(
        "Show names" if state.names_hidden else "Hide names",
        lambda: store.set_names_hidden(code, key, not state.names_hidden),
    )
    _action_button(
        "Reopen the class" if state.closed else "Close the class",
        lambda: store.set_closed(code, key, not state.closed),
    )


def _more_controls(teacher: Visitor, state: ClassState, named: dict[Entry, str]) -> None:
    store = visitor.store()
    code = state.code
    key = teacher.key
    options = {
        entry.id: f"{name} (t, n, k = {', '.join(map(str, entry.counts))})"
        for entry, name in named.items()
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            "An entry",
            list(options),
            index=None,
            format_func=options.__getitem__,
            key="entry",
            placeholder="Choose one to remove",
        )
        if chosen is not None:
            _action_button("Remove it", lambda: store.remove(code, key, chosen))
    with st.container(horizontal=True):
        python_and_csv.csv_button(
            lambda: _csv_rows(state, store.entries(code, key), store.truths(code, key)),
            f"class-{code}",
        )
        invitation.save_button(teacher)
        with st.popover("Delete the class", icon=":material/delete:"):
            st.markdown("Every round and entry goes, for good.")
            _action_button("Yes, delete it", lambda: _delete(teacher))


def _delete(teacher: Visitor) -> None:
    visitor.store().delete(teacher.code, teacher.key)
    st.query_params.clear()
    st.session_state["_deleted"] = True


def _csv_rows(
    state: ClassState, entries: list[Entry], truths: dict[int, int | None]
) -> list[dict[str, object]]:
    columns = ("round", "nickname", "tagged", "caught", "recaptured", "estimate", "low", "high")
    if not entries:
        return [dict.fromkeys((*columns, "truth"))]
    estimates = _estimates(state, entries)
    rows = []
    for entry, value, low, high in zip(
        entries, estimates.value, estimates.low, estimates.high, strict=True
    ):
        estimate = None if np.isnan(value) else value
        row = (entry.round, entry.name, *entry.counts, estimate, low, high)
        rows.append(dict(zip(columns, row, strict=True)) | {"truth": truths.get(entry.round)})
    return rows
