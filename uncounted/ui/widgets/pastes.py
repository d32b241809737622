"""Taking a paste from the box that got it to all the inputs that it fills."""

from dataclasses import replace

import streamlit as st

from uncounted.kinds.kind import Kind
from uncounted.reading.pasted_columns import Paste

_SLOT = "_paste"


def send(paste: Paste, kind: Kind) -> None:
    """Call it from a widget's callback. The page's `Link` then takes it in."""
    if paste.is_whole_survey:
        lists = (each for form in kind.forms for each in form.parameters if each.holds == "numbers")
        paste = replace(paste, inputs={each.key: "" for each in lists} | dict(paste.inputs))
    st.session_state[_SLOT] = paste


def receive() -> Paste | None:
    paste: Paste | None = st.session_state.pop(_SLOT, None)
    return paste
