"""Plans kept side by side."""

from dataclasses import replace

import streamlit as st

from estimators.planning import Review
from uncounted.ui.planner.inputs import LINK, MOST_PINS, PINS, Pins
from uncounted.ui.planner.tagging import Answer, facts
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import touch


def reviews(found: Answer) -> dict[str, Review]:
    """The pinned plans that today's guess allows, judged against today's goal."""
    return {
        name: replace(found.review, tagged=plan[0], caught=plan[1])
        for name, plan in _named().items()
        if 0 < min(plan) <= max(plan) <= found.review.low
    }


def button(found: Answer) -> None:
    pins, plan = st.session_state[PINS.key], (found.review.tagged, found.review.caught)
    full = len(pins) >= MOST_PINS
    offer = f"{MOST_PINS} plans are pinned" if full else "Pin this plan to compare"
    label = "Pinned" if plan in pins else offer
    st.button(
        label,
        icon=":material/push_pin:",
        disabled=full or plan in pins,
        on_click=_keep,
        args=((*pins, plan),),
    )


def table(found: Answer, pinned: dict[str, Review]) -> None:
    columns = {"This plan": facts(found.review)} | {
        name: facts(review) for name, review in pinned.items()
    }
    rows = [
        {"Figure": fact} | {name: cells[fact] for name, cells in columns.items()}
        for fact in columns["This plan"]
    ]
    results.table(
        rows,
        alt="What to expect of this plan and of each pinned one",
        width="stretch" if pinned else "content",
    )
    with LINK.showing_errors():
        LINK.values(PINS)
    with st.container(horizontal=True):
        for name, plan in _named().items():
            others = tuple(other for other in st.session_state[PINS.key] if other != plan)
            st.button(
                f"Unpin {name}",
                type="tertiary",
                icon=":material/close:",
                on_click=_keep,
                args=(others,),
            )
    for name, plan in _named().items():
        if name not in pinned:
            st.caption(
                f"Plan {name} (tag {plan[0]:,}, catch {plan[1]:,}) is left out: each number must "
                "be from 1 to the low end of your guess."
            )


def _named() -> dict[str, tuple[int, int]]:
    return dict(zip("ABCD", st.session_state[PINS.key], strict=False))


def _keep(pins: Pins) -> None:
    touch()
    st.session_state[PINS.key] = pins
