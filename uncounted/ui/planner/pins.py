"""Plans kept side by side. Each is judged afresh, against the guess and the goal on the page."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import streamlit as st

from estimators import InputError
from uncounted.ui.planner.inputs import LINK, PINS
from uncounted.ui.planner.pin_list import LETTERS, Pin, Pins, RemovalPin, RiverPin, TaggingPin
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import touch

_Pin = TypeVar("_Pin", TaggingPin, RemovalPin, RiverPin)
_Judged = TypeVar("_Judged")

_SURVEYS = {TaggingPin: "tagging", RemovalPin: "removal at one site", RiverPin: "a whole river"}


def judged(kind: type[_Pin], judge: Callable[[_Pin], _Judged]) -> dict[str, _Judged]:
    """By letter, what `judge` makes of each pin of this kind, unless it raises `InputError`."""
    found = {}
    for letter, pin in _pins():
        if isinstance(pin, kind):
            try:
                found[letter] = judge(pin)
            except InputError:
                continue
    return found


def button(plan: Pin) -> None:
    pins = dict(_pins())
    free = [letter for letter in LETTERS if letter not in pins]
    own_letter = next((letter for letter, pin in pins.items() if pin == plan), None)
    label = "Pin this plan to compare"
    if own_letter:
        label = f"Pinned as {own_letter}"
    elif not free:
        label = f"{len(LETTERS)} plans are pinned"
    st.button(
        label,
        icon=":material/push_pin:",
        disabled=bool(own_letter or not free),
        on_click=_set_pins,
        args=(pins | dict.fromkeys(free[:1], plan),),
    )


def table(
    plan: Pin, facts: Mapping[str, str], pinned: Mapping[str, Mapping[str, str]], rule: str
) -> None:
    """The `facts` of the plan beside those of the `pinned`. `rule` is why one may be left out."""
    columns = {"This plan": facts, **pinned}
    rows = [
        {"Figure": fact} | {name: cells[fact] for name, cells in columns.items()} for fact in facts
    ]
    results.table(
        rows,
        alt="What to expect of this plan and of each pinned one",
        width="stretch" if pinned else "content",
    )
    _left_out_and_unpin(plan, pinned, rule)


def table_if_any(
    plan: Pin, facts: Mapping[str, str], pinned: Mapping[str, Mapping[str, str]], rule: str
) -> None:
    """As `table`, for a page that has given the plan's own facts already."""
    if pinned:
        table(plan, facts, pinned, rule)
    else:
        _left_out_and_unpin(plan, pinned, rule)


def _left_out_and_unpin(plan: Pin, pinned: Mapping[str, object], rule: str) -> None:
    # Reading the pins shows what is wrong with them, if the link spelled them badly.
    with LINK.showing_errors():
        LINK.values(PINS)
    with st.container(horizontal=True):
        for letter, _ in _pins():
            st.button(
                f"Unpin {letter}",
                type="tertiary",
                icon=":material/close:",
                on_click=_set_pins,
                args=({other: pin for other, pin in _pins() if other != letter},),
            )
    for letter, pin in _pins():
        if letter not in pinned:
            is_alike = isinstance(pin, type(plan))
            reason = rule if is_alike else f"it is a plan for {_SURVEYS[type(pin)]}"
            st.caption(f"Plan {letter} ({pin}) is left out: {reason}.")


def _pins() -> Pins:
    pins: Pins = st.session_state[PINS.key]
    return pins


def _set_pins(by_letter: Mapping[str, Pin]) -> None:
    touch()
    st.session_state[PINS.key] = tuple((letter, by_letter[letter]) for letter in sorted(by_letter))
