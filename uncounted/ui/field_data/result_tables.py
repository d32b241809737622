"""Tables of results, a page at a time, with their notes under them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

import streamlit as st

from estimators import Note
from estimators.formatting import count
from uncounted.export import text_cells
from uncounted.season.estimates import Result
from uncounted.season.falls import SIGN_OF_A_FALL
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.markdown import literal

_Row = TypeVar("_Row")
# The card or a caption says these once for all.
_SAID_ELSEWHERE = ("pooled", "surveyed-only", SIGN_OF_A_FALL)
_LONGEST_NAME = 80


def current_page(rows: Sequence[_Row], name: str, rows_a_page: int = 20) -> Sequence[_Row]:
    """The rows on the page that the user has turned to. Draws the control that turns it."""
    if len(rows) <= rows_a_page:
        return rows
    pages = math.ceil(len(rows) / rows_a_page)
    page = st.pagination(pages, key=f"_{name}_{len(rows)}", on_change=touch)
    return rows[(page - 1) * rows_a_page : page * rows_a_page]


def short_name(name: str) -> str:
    """A survey's name as Markdown, cut short if it would swamp a table."""
    return literal(name[:_LONGEST_NAME])


def draw(all_results: Sequence[Result], level: float, heading: str) -> None:
    """`heading` is what one row is: Survey or Total."""
    table = st.container(key=f"results_{heading.lower()}")
    shown = current_page(all_results, heading.lower())
    has_notes = any(map(_own_notes, shown))
    rows = []
    for result, cells in zip(shown, text_cells.figures(shown, level), strict=True):
        name = short_name(result.name)
        row = {heading: f"[{name}]({result.link})" if result.link else name}
        # Beside a count, "none" would read as no animals.
        row |= {column: "no estimate" if text == "none" else text for column, text in cells.items()}
        if has_notes:
            row["Notes"] = text_cells.note_names(_own_notes(result))
        rows.append(row)
    with table:
        results.table(rows, alt=f"Each {heading.lower()}'s estimate and interval")
    label = "What the notes mean for the totals" if heading == "Total" else "What the notes mean"
    notes_expander(label, [(each.name, note.text) for each in shown for note in _own_notes(each)])


def _own_notes(result: Result) -> list[Note]:
    return [note for note in result.notes if note.code not in _SAID_ELSEWHERE]


def notes_expander(label: str, notes: Sequence[tuple[str, str]]) -> None:
    """Each note is the name of a row, and the text. A text that several share is shown once."""
    if notes:
        results.expander(label, _list_notes, notes)


def _list_notes(notes: Sequence[tuple[str, str]]) -> None:
    names_by_text = defaultdict(list)
    for name, text in notes:
        names_by_text[text].append(f"**{short_name(name)}**")
    lines = (f"- {', '.join(names)}: {literal(text)}" for text, names in names_by_text.items())
    st.markdown("\n".join(lines))


def caption_if_sampled(drawn: int, of: int) -> None:
    if of > drawn:
        st.caption(
            f"These are {drawn} of the {count(of)}, evenly spaced from the largest to the smallest."
        )
