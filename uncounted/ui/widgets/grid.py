"""An editable table that takes a paste. Each column is a list in the link."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import quote, unquote

import pandas as pd
import streamlit as st

from estimators import InputError
from uncounted.kinds.number_text import LONGEST_LIST, read_number, spell_number
from uncounted.ui.widgets.fields import Field, touch

Cells = tuple[str, ...]

# In pixels.
_HEADING_HEIGHT = 38
_ROW_HEIGHT = 28
# The table grows with its rows between these two, and then scrolls.
_FEWEST_ROWS_SHOWN = 3
_MOST_ROWS_SHOWN = 6


@dataclass(frozen=True)
class Column(Field):
    """Cells are kept as typed. A number column would turn a decimal comma into thousands."""

    @property
    def blank(self) -> Cells:
        return ()

    def read(self, text: str) -> Cells:
        if len(text) > LONGEST_LIST:
            raise ValueError(f"it cannot be longer than {LONGEST_LIST:,} characters")
        return _trimmed([unquote(cell).strip() for cell in text.split(",")])

    def spell(self, value: Cells) -> str:
        return ",".join(map(_spelled, value))


@dataclass
class _Editor:
    """The editor reports edits against the rows it began with, so those are kept as they were."""

    key: str
    rows: list[Cells]
    columns: list[Cells] | None
    names: list[str]
    added: int = 0

    @cached_property
    def frame(self) -> pd.DataFrame:
        numbers = pd.RangeIndex(1, len(self.rows) + 1, name="Row")
        return pd.DataFrame(self.rows, index=numbers, columns=self.names, dtype="str")


@dataclass(frozen=True)
class Grid:
    key: str
    alt: str
    columns: Sequence[Column]

    def draw(self) -> None:
        state = st.session_state
        slot = f"_grid_{self.key}"
        columns = [state[column.key] for column in self.columns]
        editor: _Editor | None = state.get(slot)
        if editor is None or editor.columns != columns or editor.key not in state:
            state["_editors"] = state.get("_editors", 0) + 1
            rows = list(itertools.zip_longest(*columns, fillvalue="")) or [("",) * len(columns)]
            names = [column.key for column in self.columns]
            editor = state[slot] = _Editor(f"_editor_{state['_editors']}", rows, columns, names)
        settings = {
            column.key: st.column_config.TextColumn(
                column.label, help=column.help, width=92, alignment="right"
            )
            for column in self.columns
        }
        rows_shown = min(max(len(editor.rows), _FEWEST_ROWS_SHOWN), _MOST_ROWS_SHOWN)
        with st.container(key=self.key):
            st.data_editor(
                editor.frame,
                key=editor.key,
                column_config=settings | {"_index": st.column_config.Column(width=44)},
                num_rows="dynamic",
                hide_index=False,
                disabled=["_index"],
                placeholder="",
                row_height=_ROW_HEIGHT,
                height=_HEADING_HEIGHT + _ROW_HEIGHT * (rows_shown + 1),
                on_change=self._take_edits,
                args=(editor,),
                alt=self.alt,
            )

    def draw_clear(self) -> None:
        def clear() -> None:
            touch()
            st.session_state.update({column.key: () for column in self.columns})

        st.button(
            "Clear the table",
            key=f"clear_{self.key}",
            type="tertiary",
            icon=":material/backspace:",
            on_click=clear,
        )

    def _take_edits(self, editor: _Editor) -> None:
        touch()
        if editor.columns != [st.session_state[column.key] for column in self.columns]:
            # A cell was still open when an example, or Clear, replaced the table.
            return
        edits = st.session_state[editor.key]
        keys = editor.names
        records = [
            dict(zip(keys, row, strict=True)) | edits["edited_rows"].get(index, {})
            for index, row in enumerate(editor.rows)
            if index not in edits["deleted_rows"]
        ] + edits["added_rows"]
        rows = [tuple((record.get(key) or "").strip() for key in keys) for record in records]
        kept = [row for row in rows if any(row)]
        if len(kept) > 1 and all(cell[:1].isalpha() for cell in kept[0] if cell):
            # The headings came along with the paste.
            del kept[0]
        columns = [_trimmed([row[index] for row in kept]) for index in range(len(keys))]
        st.session_state.update(dict(zip(keys, columns, strict=True)))

        # Starting afresh renumbers the rows, but takes the cursor from someone who is typing.
        pasted = len(edits["added_rows"]) > editor.added + 1
        renumber = pasted or edits["deleted_rows"] or kept != rows[: len(kept)]
        editor.columns = None if renumber else columns
        editor.added = len(edits["added_rows"])


def _trimmed(cells: list[str]) -> Cells:
    """Without the blanks at the end."""
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def _spelled(cell: str) -> str:
    """A cell as a link has it: a plain number, or else the text, quoted."""
    try:
        return spell_number(read_number("cell", cell))
    except InputError:
        return quote(cell, safe="")
