"""The inputs that take numbers, and show how each was understood."""

from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from estimators import InputError
from uncounted.kinds.kind import Kind
from uncounted.kinds.links import Parameter
from uncounted.kinds.number_text import read_list, spell_number
from uncounted.reading import pasted_columns, typed_numbers
from uncounted.ui.widgets import pastes
from uncounted.ui.widgets.fields import Field, number_in_link, touch

# A number, None for a blank, or text that is no number, for whoever checks it to quote.
TypedCount = float | str | None

# typing.js knows a box of numbers by this, and gives it a phone's number pad. Streamlit lets a box
# say nothing else about itself, and of the standard's values only this one means a plain number.
HOLDS_NUMBERS = "transaction-amount"

# A box of one line cannot hold the ends of a paste's lines, so typing.js puts this in their place.
_LINE_END = "↵"


@dataclass(frozen=True, kw_only=True)
class Number(Field):
    """Any finite number. What is allowed is for `estimators` to say, with a reason.

    It is a box of text, because a browser's own number box drops what it does not know without a
    word: 2,5 becomes 25, and l08 becomes 8.

    Attributes
    ----------
    short
        Stands in for the label on the widget, where a heading says the rest.
    is_count
        Whether it counts animals, so that 1,200 has thousands and not decimals.
    """

    short: str | None = None
    placeholder: str | None = None
    is_count: bool = True
    blank = ""

    def held(self, value: float | None) -> str:
        return "" if value is None else spell_number(value)

    def meaning(self, held: str) -> float | None:
        return typed_numbers.value(self.argument or self.key, held, is_count=self.is_count)

    def read(self, text: str) -> str:
        return self.held(number_in_link(text))

    def is_left_out(self, held: str) -> bool:
        return not held

    @property
    def current(self) -> float | None:
        """What its box holds now. None if that is no number."""
        try:
            return self.meaning(st.session_state.get(self.key) or "")
        except InputError:
            return None

    def draw(self) -> None:
        st.text_input(
            self.short or self.label,
            placeholder=self.placeholder,
            autocomplete=HOLDS_NUMBERS,
            **self._widget_arguments(on_change=self._tidy),
        )

    def _tidy(self) -> None:
        touch()
        _rewrite(self.key, typed_numbers.tidy(st.session_state[self.key], is_count=self.is_count))


def ask_count(
    label: str, key: str, start: float | None = None, placeholder: str | None = None
) -> TypedCount:
    """A box like a `Number`'s, for a count that no link holds."""
    typed = st.text_input(
        label,
        "" if start is None else spell_number(start),
        key=key,
        placeholder=placeholder,
        autocomplete=HOLDS_NUMBERS,
    )
    try:
        return typed_numbers.value(key, typed_numbers.tidy(typed, is_count=True), is_count=True)
    except InputError:
        return typed


@dataclass(frozen=True, kw_only=True)
class NumberList(Field):
    """Numbers typed or pasted on one line. Text that cannot be read is kept as it is.

    With `table`, which is a kind and its parameters that are lists, a paste may fill several.
    """

    placeholder: str | None = None
    is_count: bool = True
    table: tuple[Kind, tuple[Parameter, ...]] | None = None
    blank = ""

    def meaning(self, held: str) -> str:
        # A paste is still here only if it could not be read, and reading it again says why.
        if _has_cells(held):
            self._read_cells(held)
        return held

    def read(self, text: str) -> str:
        return self._joined(text, " ")

    def spell(self, value: str) -> str:
        # Cells that could not be read may be anything, such as names, so they stay out of the link.
        return "" if _has_cells(value) else self._joined(value, ",")

    def draw(self) -> None:
        # typing.js knows a list by this container.
        with st.container(key=f"list_{self.key}"):
            st.text_input(
                self.label,
                placeholder=self.placeholder,
                autocomplete=HOLDS_NUMBERS,
                **self._widget_arguments(on_change=self._tidy),
            )

    def _tidy(self) -> None:
        """Show the numbers as they were understood."""
        touch()
        typed = st.session_state[self.key]
        if not _has_cells(typed):
            _rewrite(self.key, self._joined(typed, " "))
            return
        with suppress(InputError):
            paste = self._read_cells(typed)
            if self.table:
                pastes.send(paste, self.table[0])
            else:
                _rewrite(self.key, self.read(paste.inputs[self.key]))

    def _read_cells(self, text: str) -> pasted_columns.Paste:
        text = text.replace(_LINE_END, "\n")
        if self.table is None:
            column = Parameter(self.key, self.label, "numbers", is_count=self.is_count)
            return pasted_columns.read_one_list(text, column)
        kind, columns = self.table
        first = [column.key for column in columns].index(self.key)
        return pasted_columns.read(text, kind, columns, first)

    def _joined(self, text: str, separator: str) -> str:
        """The numbers with `separator` between them, or the text itself if it cannot be read."""
        try:
            numbers = read_list(self.key, text)
        except InputError:
            return text
        return separator.join(map(spell_number, numbers))


def _has_cells(text: str) -> bool:
    """Whether it came from a spreadsheet."""
    return _LINE_END in text or "\t" in text


def _rewrite(key: str, text: str) -> None:
    """Only if it differs, since the user may already be typing in the box again."""
    if st.session_state[key] != text:
        st.session_state[key] = text
