"""An editable table that takes a paste. Each column is a list in the link.

It is our own, because Streamlit's does not say what was pasted, and gives a phone no number pad.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import streamlit as st

from estimators import InputError, checks
from uncounted.kinds.kind import Kind
from uncounted.kinds.links import Parameter
from uncounted.kinds.number_text import spell_column
from uncounted.reading import pasted_columns, typed_numbers
from uncounted.reading.pasted_columns import Paste
from uncounted.ui.widgets import pastes
from uncounted.ui.widgets.fields import Field, check_length, touch

Cells = tuple[str, ...]

_SCRIPT = Path(__file__).with_name("grid.js").read_text(encoding="utf-8")


@dataclass(frozen=True, kw_only=True)
class Column(Field):
    """A cell that is no number is kept as it was typed. `is_count` is as for `Number`."""

    is_count: bool = True
    role: str = ""

    @property
    def blank(self) -> Cells:
        return ()

    def meaning(self, held: Cells) -> Cells:
        for row, cell in enumerate(held):
            typed_numbers.value(checks.item(self.key, row), cell, is_count=self.is_count)
        return held

    def read(self, text: str) -> Cells:
        check_length(text)
        return _trimmed([unquote(cell).strip() for cell in text.split(",")])

    def spell(self, value: Cells) -> str:
        return spell_column(value)


@dataclass
class _InBrowser:
    """What the visitor's table was last sent. A new `version` voids what is being typed in it.

    `edits` is the number of the last edit that has been taken in.
    """

    columns: list[Cells] | None
    version: int = 0
    edits: int = 0


@dataclass(frozen=True)
class Grid:
    """`row_name` is what one row is, and `kind` is the kind of survey that a paste must be."""

    key: str
    row_name: str
    kind: Kind
    columns: Sequence[Column]

    def draw(self) -> None:
        in_browser = self._in_browser
        if in_browser.columns != self._held:
            in_browser.columns = self._held
            in_browser.version += 1
        data = {
            "version": in_browser.version,
            "edits": in_browser.edits,
            "rowName": self.row_name,
            "headings": [{"label": each.label, "help": each.help} for each in self.columns],
            "rows": list(zip_longest(*self._held, fillvalue="")),
        }
        with st.container(key=self.key):
            table = st.components.v2.component("grid", js=_SCRIPT, isolate_styles=False)
            table(key=self._widget_key, data=data, on_edit_change=self._take_edit)

    def check(self) -> None:
        """Raise `InputError` if a paste was just refused, so that no answer seems to be for it."""
        if refusal := st.session_state.pop("_refused_paste", None):
            raise refusal

    @property
    def _widget_key(self) -> str:
        return f"_table_{self.key}"

    @property
    def _held(self) -> list[Cells]:
        return [st.session_state[column.key] for column in self.columns]

    @property
    def _in_browser(self) -> _InBrowser:
        in_browser: _InBrowser = st.session_state.setdefault(f"_grid_{self.key}", _InBrowser(None))
        return in_browser

    def _take_edit(self) -> None:
        touch()
        edit: dict[str, Any] = st.session_state[self._widget_key].get("edit") or {}
        in_browser = self._in_browser
        if edit.get("version") != in_browser.version or in_browser.columns != self._held:
            # A cell was still being typed in when an example, or a link, replaced the table.
            return
        in_browser.edits = edit.get("number", 0)
        typed = [
            _trimmed([str(row[index]) for row in edit["rows"]])
            for index in range(len(self.columns))
        ]
        for column, before, cells in zip(self.columns, self._held, typed, strict=True):
            st.session_state[column.key] = _tidied(column, cells, before)
        in_browser.columns = self._held
        if paste := edit.get("paste"):
            in_browser.columns = None
            self._take_paste(str(paste["text"]), int(paste["row"]), int(paste["column"]))

    def _take_paste(self, text: str, row: int, first_column: int) -> None:
        """At the top, a paste replaces its columns whole. Lower down, it keeps the rows above."""
        parameters = [
            Parameter(
                each.key,
                each.label,
                "numbers",
                default=None if each.default is None else "",
                is_count=each.is_count,
                role=each.role,
            )
            for each in self.columns
        ]
        try:
            paste = pasted_columns.read(text, self.kind, parameters, first_column)
        except InputError as error:
            st.session_state["_refused_paste"] = error
            return
        if row == 0 or paste.is_whole_survey:
            pastes.send(paste, self.kind)
            return
        inputs = {}
        for column, held in zip(self.columns, self._held, strict=True):
            pasted = column.read(paste.inputs.get(column.key, ""))
            above = (*held, *[""] * row)[:row]
            inputs[column.key] = column.spell((*above, *pasted, *held[row + len(pasted) :]))
        pastes.send(Paste(inputs, paste.understood), self.kind)


def _tidied(column: Column, cells: Cells, before: Cells) -> Cells:
    """With the cells that were just typed written as they are understood."""
    tidied = [
        cell if cell == old else typed_numbers.tidy(cell, is_count=column.is_count)
        for cell, old in zip_longest(cells, before[: len(cells)])
    ]
    return _trimmed(tidied)


def _trimmed(cells: list[str]) -> Cells:
    """Without the blanks at the end."""
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)
