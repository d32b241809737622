"""The projected board, and the teacher's controls under it."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import streamlit as st

from estimators import Estimate, Estimates, recapture
from estimators.formatting import count
from estimators.pond import Tagging
from uncounted.charts import repeats
from uncounted.teaching.classroom.store import Entry, Room
from uncounted.ui.classroom import invitation, lobby, visitor
from uncounted.ui.classroom.visitor import Visitor
from uncounted.ui.pond.repeats import averages, tally, why_they_differ
from uncounted.ui.widgets import python_and_csv, results

_LEVEL = 0.95


def show(teacher: Visitor, room: Room) -> None:
    entries = visitor.store().entries(room.code, teacher.key, room.round)
    names = [
        f"Group {number}" if room.names_hidden else entry.name
        for number, entry in enumerate(entries, 1)
    ]
    head, buttons, charts = (
        st.container(),
        st.container(horizontal=True, vertical_alignment="center"),
        st.container(),
    )
    with buttons:
        _main_controls(teacher, room)
        large = not room.closed and (not entries or st.toggle("Large QR code", key="large_qr"))
    with head:
        if large:
            invitation.show(room.code, size="large")
        else:
            summary, joining = st.columns([3, 2], gap="medium")
            with summary:
                _summary(room, entries)
            with joining:
                if room.closed:
                    st.info("This class is closed to new entries.", icon=":material/lock:")
                else:
                    invitation.show(room.code, size="small" if room.revealed else "medium")
    with charts:
        if entries:
            _charts(room, entries, names)
        else:
            st.markdown(f"Round {room.round}. Entries will appear here as they arrive.")
    results.expander(
        "More controls", _more_controls, teacher, room, dict(zip(entries, names, strict=True))
    )
    visitor.watch(lambda: visitor.store().room(room.code).changes, room.changes, seconds=0.5)


def _estimates(room: Room, entries: list[Entry]) -> Estimates:
    return Estimates.of(_solved(room.design, entry.counts) for entry in entries)


# The board is redrawn for each entry that arrives, and only that one needs solving.
@lru_cache(maxsize=4096)
def _solved(design: str, counts: tuple[int, int, int]) -> Estimate:
    return recapture.estimate(*counts, design=design, level=_LEVEL)


def _summary(room: Room, entries: list[Entry]) -> None:
    sentence = (
        f"Round {room.round}: {count(len(entries))} {'entry' if len(entries) == 1 else 'entries'}."
    )
    if room.truth is not None:
        sentence += f" There were :primary[**{count(room.truth)}**] {results.noun(room.counting)}."
    detail = ""
    if entries:
        found, counts = (
            _estimates(room, entries),
            np.array([entry.counts for entry in entries], dtype=float),
        )
        barren = len(found) - len(found.found)
        detail = averages(
            found, Tagging.pooled(counts), room.truth
        ) + f" **{count(barren)}** had no recapture." * bool(barren)
        detail += f"  \n{tally(found, room.truth, _LEVEL)}" * room.revealed
    results.card(sentence, detail)


def _charts(room: Room, entries: list[Entry], names: list[str]) -> None:
    found, height = (
        _estimates(room, entries),
        min(max(380, 80 + 24 * len(entries)), 1040 if len(entries) <= repeats.MOST_NAMED else 520),
    )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        results.chart(
            repeats.stack(
                found, room.truth, end=repeats.reach(found, room.truth), names=names, height=height
            ).enlarged(),
            key="stack",
        )
    with right:
        results.chart(repeats.histogram(found, room.truth, height=380).enlarged(), key="histogram")
        st.caption(why_they_differ(recapture.DESIGNS[room.design]))


def _act(label: str, action: Callable[[], None], *, primary: bool = False) -> None:
    if st.button(label, type="primary" if primary else "secondary"):
        with visitor.showing_refusals(**lobby.LABELS):
            action()
            st.rerun()


def _main_controls(teacher: Visitor, room: Room) -> None:
    store, code, key = visitor.store(), room.code, teacher.key
    if room.has_truth and not room.revealed:
        _act("Reveal", lambda: store.reveal(code, key), primary=True)
    elif not room.pond:
        with st.popover("Correct the count" if room.revealed else "Reveal"):
            truth = st.number_input(
                lobby.LABELS["truth"], value=None, step=1.0, format="%g", key="late_truth"
            )
            _act("Show it to the class", lambda: store.reveal(code, key, truth), primary=True)
    with st.popover("Another round", key=f"round_{room.round}"):
        sizes: tuple[float | None, float | None] = (None, None)
        if room.plan:
            st.markdown("The pond is restocked with a new hidden number.")
            sizes = lobby.sample_sizes(
                room.design,
                room.plan.tagged,
                room.plan.caught or room.plan.recaptured or 0,
                key="next",
            )
        st.caption("This round leaves the board, but stays in the CSV.")
        _act("Begin the round", lambda: store.next_round(code, key, *sizes), primary=True)
    _act(
        "Show names" if room.names_hidden else "Hide names",
        lambda: store.set_names_hidden(code, key, not room.names_hidden),
    )
    _act(
        "Reopen the class" if room.closed else "Close the class",
        lambda: store.set_closed(code, key, not room.closed),
    )


def _more_controls(teacher: Visitor, room: Room, named: dict[Entry, str]) -> None:
    store, code, key = visitor.store(), room.code, teacher.key
    options = {
        entry.id: f"{name} (t, n, k = {', '.join(map(str, entry.counts))})"
        for entry, name in named.items()
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            "An entry",
            list(options),
            None,
            options.__getitem__,
            key="entry",
            placeholder="Choose one to remove",
        )
        if chosen is not None:
            _act("Remove it", lambda: store.remove(code, key, chosen))
    with st.container(horizontal=True):
        python_and_csv.csv_button(
            lambda: _rows(room, store.entries(code, key), store.truths(code, key)),
            f"class-{code}",
        )
        invitation.save_button(teacher)
        with st.popover("Delete the class", icon=":material/delete:"):
            st.markdown("Every round and entry goes, for good.")
            _act("Yes, delete it", lambda: _delete(teacher))


def _delete(teacher: Visitor) -> None:
    visitor.store().delete(teacher.code, teacher.key)
    st.query_params.clear()
    st.session_state["_deleted"] = True


def _rows(
    room: Room, entries: list[Entry], truths: dict[int, int | None]
) -> list[dict[str, object]]:
    columns = ("round", "nickname", "tagged", "caught", "recaptured", "estimate", "low", "high")
    if not entries:
        return [dict.fromkeys((*columns, "truth"))]
    found, rows = _estimates(room, entries), []
    for entry, value, low, high in zip(entries, found.value, found.low, found.high, strict=True):
        row = entry.round, entry.name, *entry.counts, None if np.isnan(value) else value, low, high
        rows.append(dict(zip(columns, row, strict=True)) | {"truth": truths.get(entry.round)})
    return rows
