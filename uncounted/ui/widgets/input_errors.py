"""Telling the user which input is missing or impossible, under the label that they see."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from estimators import InputError
from uncounted.ui.widgets.fields import Field
from uncounted.ui.widgets.markdown import literal


class UnreadableError(Exception):
    """Inputs that the link garbled or left out. Holds a message for each."""


class BlankError(Exception):
    """Inputs that have not been filled in yet. Holds their labels."""

    def __init__(self, *labels: str, where: str = "") -> None:
        super().__init__(*labels)
        self.where = where


@contextmanager
def showing(fields: Sequence[Field], item: str) -> Iterator[None]:
    """End the block with a message if an input is at fault. `item` names one item of a list."""
    try:
        yield
    except BlankError as blank:
        wanted = " and ".join(f"“{literal(label)}”" for label in blank.args)
        st.info(f"Fill in {wanted}{blank.where}.", icon=":material/edit:")
    except UnreadableError as unreadable:
        st.error("\n\n".join(map(literal, unreadable.args)), icon=":material/link_off:")
    except InputError as error:
        label = label_of(error, fields, item)
        message = str(error.renamed(label[:1].upper() + label[1:]))
        st.error(literal(message), icon=":material/error:")


def label_of(error: InputError, fields: Sequence[Field], item: str = "item") -> str:
    """The field at fault, under its label."""
    labels = {field.argument or field.key: f"“{field.label}”" for field in fields}
    name, *rest = re.split(r"(?=, (?:item|occasion) )", error.field)
    return labels.get(name, name) + "".join(rest).replace("item", item)
