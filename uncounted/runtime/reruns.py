"""What a page does when it has to wait for its turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from uncounted.runtime import turns

BUSY = "The server is busy. You are in the queue, and your latest input will be answered."
# A page takes seconds to load anyway, but a change of input should feel instant. So while a class
# arrives, those who are in go first.
_SECONDS_AN_OPENING_YIELDS = 2.0


@contextmanager
def in_turn(*, opening: bool = False) -> Iterator[None]:
    """Wait for the page's turn. If the visitor changes something meanwhile, that runs instead."""
    say_so = partial(st.toast, BUSY, icon=":material/hourglass_top:")
    yielding = _SECONDS_AN_OPENING_YIELDS if opening else 0
    with turns.taking_a_turn(say_so, yielding=yielding) as is_new_turn:
        if is_new_turn and _is_replaced():
            turns.keep_place()
            # Streamlit merges this with the request that is waiting.
            st.rerun(scope="fragment")
        yield


def _is_replaced() -> bool:
    """Whether a newer run of this fragment is waiting.

    Streamlit drops replaced runs of a whole page, but not of a fragment, and does not tell.
    A run that pressed a button is never dropped. Should these private names go, none is.
    """
    context = get_script_run_ctx()
    if context is None or not context.fragment_ids_this_run:
        return False
    request = getattr(getattr(context.script_requests, "_state", None), "name", "")
    if request != "RERUN":
        return False
    return not any(
        state.trigger_value or state.json_trigger_value not in ("", "null", "[]")
        for state in context.session_state.get_widget_states()
    )
