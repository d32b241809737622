"""The usual input for each parameter of a kind of survey."""

import streamlit as st

from uncounted.kinds.links import Parameter
from uncounted.kinds.number_text import LONGEST_LIST
from uncounted.reading import pasted_tables
from uncounted.ui.widgets.fields import Choice, Field, Text
from uncounted.ui.widgets.number_fields import Number, NumberList


class PastedTable(Field):
    """Kept as typed. The link holds only the counts, without such as the animals' names."""

    blank = ""

    def read(self, text: str) -> str:
        if len(text) > LONGEST_LIST:
            raise ValueError(f"it cannot be longer than {LONGEST_LIST:,} characters")
        is_in_link_form = pasted_tables.for_link(text) == text
        return text.replace(",", " ") if is_in_link_form else text

    def spell(self, value: str) -> str:
        spelled = pasted_tables.for_link(value) or value
        return spelled if len(spelled) <= LONGEST_LIST else pasted_tables.TOO_LONG

    def draw(self) -> None:
        st.text_area(
            self.label, height=110, placeholder="0110\n1000\n0101", **self._widget_arguments()
        )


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
