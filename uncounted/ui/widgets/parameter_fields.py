"""The usual input for each parameter of a kind of survey."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from estimators import InputError
from uncounted.kinds.links import Parameter
from uncounted.kinds.number_text import LONGEST_LIST
from uncounted.reading import pasted_tables
from uncounted.ui.widgets.fields import Choice, Field, Text, check_length
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.number_fields import Number, NumberList


@dataclass(frozen=True, kw_only=True)
class PastedTable(Field):
    """Kept as typed. The link holds only the counts, and nothing of text that cannot be read.

    If it `explains`, a caption under the box says how a table was read.
    """

    explains: bool = True
    blank = ""

    def read(self, text: str) -> str:
        check_length(text)
        return pasted_tables.from_link(text)

    def spell(self, value: str) -> str:
        spelled = pasted_tables.for_link(value)
        return spelled if len(spelled) <= LONGEST_LIST else pasted_tables.TOO_LONG

    def draw(self, **overrides: Any) -> None:
        with st.container(gap="xsmall"):
            typed = st.text_area(
                self.label,
                height=110,
                placeholder="0110\n1000\n0101",
                **self._widget_arguments(**overrides),
            )
            # The page gives the error, if there is one.
            with suppress(InputError):
                if self.explains and (notes := pasted_tables.read(typed or "").notes):
                    st.caption(literal(" ".join(note.text for note in notes)))


_FIELD_TYPES: dict[str, type[Field]] = {
    "number": Number,
    "numbers": NumberList,
    "choice": Choice,
    "text": Text,
    "table": PastedTable,
}


def for_parameter(parameter: Parameter) -> Field:
    """The usual input for what the parameter holds."""
    return _FIELD_TYPES[parameter.holds].of(parameter)
