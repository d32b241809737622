"""Counting the overlaps of pasted lists. Their entries stay in the visitor's session."""

from collections.abc import Sequence

import streamlit as st

from estimators import Note
from uncounted.reading import list_entries
from uncounted.ui.lists.fields import (
    HAVE,
    OVERLAPS,
    how_many_lists,
    names,
    no_cases,
)
from uncounted.ui.widgets.fields import touch

# In characters: enough for 100,000 ids.
LONGEST = 3_000_000


def pasted_texts() -> list[str]:
    return [st.session_state.get(f"_ids_{index}") or "" for index in range(how_many_lists())]


def count_overlaps() -> None:
    touch()
    state = st.session_state
    texts = pasted_texts()
    if any(len(text) > LONGEST for text in texts) or not any(map(str.strip, texts)):
        return
    lines = list(map(list_entries.lines_of, texts))
    lists = list_entries.without_headings(lines, names())
    state["_first_lines"] = [each[:1] for each in lines]
    if state.get("_overruled") == state["_first_lines"]:
        lists = _overruled(lists, lines)
    overlaps, notes = list_entries.overlaps(lists.entries)
    state["_matching"] = [*lists.notes, *notes]
    cells = tuple(overlaps.items()) or no_cases(len(texts))
    state["_pasted_counts"] = state[OVERLAPS.key] = cells


def _overruled(guess: list_entries.Lists, lines: Sequence[list[str]]) -> list_entries.Lists:
    """The lists with every line counted, or if none was left out, less their first lines."""
    if guess.left_out:
        return list_entries.Lists(list(lines), [])
    first_lines = [line for each in lines for line in each[:1]]
    return list_entries.Lists([each[1:] for each in lines], first_lines)


def offer_other_first_lines(remarks: Sequence[Note]) -> None:
    """Draw a button that overturns what was decided about headings, if anything was."""
    state = st.session_state

    def overrule() -> None:
        was_overruled = state.get("_overruled") == state["_first_lines"]
        state["_overruled"] = None if was_overruled else state["_first_lines"]
        count_overlaps()

    if state[HAVE.key] != "ids":
        return
    codes = {note.code for note in remarks}
    if "headings-left-out" in codes:
        st.button("Count those lines too", icon=":material/undo:", on_click=overrule)
    elif "same-first-line" in codes or state.get("_overruled", ()) == state.get("_first_lines"):
        st.button("Leave out the headings", icon=":material/title:", on_click=overrule)
