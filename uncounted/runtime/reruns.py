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
_OPENING_YIELDS = 2.0


@contextmanager
def in_turn(*, opening: bool = False) -> Iterator[None]:
    """If the visitor changed something while waiting, that gets the turn instead."""
    say_so = partial(st.toast, BUSY, icon=":material/hourglass_top:")
    with turns.taking_a_turn(say_so, yielding=_OPENING_YIELDS * opening) as fresh:
        if fresh and _is_replaced():
            turns.keep_place()
            # Streamlit merges this with the request that is waiting.
            st.rerun(scope="fragment")
        yield


def _is_replaced() -> bool:
    """Streamlit drops replaced runs of a whole page, but not of a fragment, and does not tell.

    A run that pressed a button is never dropped. Should these private names go, none is.
    """
    context = get_script_run_ctx()
    if context is None or not context.fragment_ids_this_run:
        return False
    request = getattr(getattr(context.script_requests, "_state", None), "name", "")
    return request == "RERUN" and not any(
        state.trigger_value or state.json_trigger_value not in ("", "null", "[]")
        for state in context.session_state.get_widget_states()
    )
