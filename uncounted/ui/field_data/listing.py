"""Tables of results, a page at a time, with their notes folded under them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

import streamlit as st

from estimators.formatting import count
from uncounted.export import text_cells
from uncounted.season.estimates import Result
from uncounted.ui.widgets import results as shared
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.text import literal

_Row = TypeVar("_Row")
# The card or a caption says these once for all.
_SAID = ("pooled", "surveyed-only")


def a_page(rows: Sequence[_Row], name: str, each: int = 20) -> Sequence[_Row]:
    """Draws the control that turns the page."""
    if len(rows) <= each:
        return rows
    page = st.pagination(-(-len(rows) // each), key=f"_{name}_{len(rows)}", on_change=touch)
    return rows[(page - 1) * each :][:each]


def results(found: Sequence[Result], level: float, heading: str) -> None:
    place = st.container(key=f"results_{heading.lower()}")
    shown = a_page(found, heading.lower())
    notes = [[note for note in each.notes if note.code not in _SAID] for each in shown]
    rows = [
        {heading: f"[{name}]({result.link})" if result.link else name}
        # Beside a count, "none" would read as no animals.
        | {name: "no estimate" if text == "none" else text for name, text in words.items()}
        | ({"Notes": text_cells.note_names(own)} if any(notes) else {})
        for result, words, own in zip(shown, text_cells.figures(shown, level), notes, strict=True)
        for name in [literal(result.name[:80])]
    ]
    with place:
        shared.table(rows, alt=f"Each {heading.lower()}'s estimate and interval")
    noted = [(each.name, note.text) for each, own in zip(shown, notes, strict=True) for note in own]
    explain("What the notes mean" + " for the totals" * (heading == "Total"), noted)


def explain(label: str, noted: Sequence[tuple[str, str]]) -> None:
    if noted:
        shared.expander(label, _list, noted)


def _list(noted: Sequence[tuple[str, str]]) -> None:
    names = defaultdict(list)
    for name, text in noted:
        names[text].append(f"**{literal(name[:80])}**")
    st.markdown("\n".join(f"- {', '.join(each)}: {literal(text)}" for text, each in names.items()))


def say_sampled(drawn: int, of: int) -> None:
    if of > drawn:
        st.caption(
            f"These are {drawn} of the {count(of)}, evenly spaced from the largest to the smallest."
        )
