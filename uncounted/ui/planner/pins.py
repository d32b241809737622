"""Plans kept side by side."""

from dataclasses import replace

import streamlit as st

from estimators.planning import Review
from uncounted.ui.planner.inputs import LINK, MOST_PINS, PINS, Pins
from uncounted.ui.planner.tagging import Answer, facts
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import touch


def reviews(answer: Answer) -> dict[str, Review]:
    """The pinned plans that the current guess allows, judged against the current goal."""
    return {
        letter: replace(answer.review, tagged=tagged, caught=caught)
        for letter, (tagged, caught) in _by_letter().items()
        if 0 < tagged <= answer.review.low and 0 < caught <= answer.review.low
    }


def button(answer: Answer) -> None:
    pins = st.session_state[PINS.key]
    plan = (answer.review.tagged, answer.review.caught)
    full = len(pins) >= MOST_PINS
    if plan in pins:
        label = "Pinned"
    elif full:
        label = f"{MOST_PINS} plans are pinned"
    else:
        label = "Pin this plan to compare"
    st.button(
        label,
        icon=":material/push_pin:",
        disabled=full or plan in pins,
        on_click=_set_pins,
        args=((*pins, plan),),
    )


def table(answer: Answer, pinned: dict[str, Review]) -> None:
    columns = {"This plan": facts(answer.review)} | {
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
    # Reading the pins shows what is wrong with them, if the link spelled them badly.
    with LINK.showing_errors():
        LINK.values(PINS)
    with st.container(horizontal=True):
        for name, plan in _by_letter().items():
            others = tuple(other for other in st.session_state[PINS.key] if other != plan)
            st.button(
                f"Unpin {name}",
                type="tertiary",
                icon=":material/close:",
                on_click=_set_pins,
                args=(others,),
            )
    for name, (tagged, caught) in _by_letter().items():
        if name not in pinned:
            st.caption(
                f"Plan {name} (tag {tagged:,}, catch {caught:,}) is left out: each number must "
                "be from 1 to the low end of your guess."
            )


def _by_letter() -> dict[str, tuple[int, int]]:
    return dict(zip("ABCD", st.session_state[PINS.key], strict=False))


def _set_pins(pins: Pins) -> None:
    touch()
    st.session_state[PINS.key] = pins
