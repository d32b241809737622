"""A box for the number of cases on each set of lists."""

from collections.abc import Sequence
from itertools import product

import streamlit as st

from estimators import InputError
from uncounted.kinds.number_text import spell_number
from uncounted.reading import typed_numbers
from uncounted.ui.lists.fields import (
    OVERLAPS,
    names,
)
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.number_fields import HOLDS_NUMBERS


def _patterns(how_many: int) -> list[str]:
    """Every set of lists that a case could be on, such as 110, with the single lists first."""
    patterns = ("".join(digits) for digits in product("10", repeat=how_many) if "1" in digits)
    return sorted(patterns, key=lambda pattern: pattern.count("1"))


def draw(list_names: Sequence[str]) -> None:
    state = st.session_state
    patterns = _patterns(len(list_names))
    cells = dict(state[OVERLAPS.key])

    def edit(pattern: str) -> None:
        touch()
        typed = typed_numbers.tidy(state[f"overlap_{pattern}"], is_count=True)
        state["_mistyped"] = {each: text for each, text in _mistyped().items() if each != pattern}
        try:
            cases = typed_numbers.value(pattern, typed, is_count=True) or 0.0
        except InputError:
            state["_mistyped"][pattern] = typed
            cases = 0.0
        edited = dict(state[OVERLAPS.key]) | {pattern: cases}
        state["_mistyped_in"] = state[OVERLAPS.key] = tuple(
            (each, edited[each]) for each in patterns if edited.get(each) or each == pattern
        )

    with st.grid(
        4 if len(list_names) > 3 else 3,
        min_column_width=100,
        gap="xsmall",
        vertical_alignment="bottom",
        key="overlaps",
    ):
        for pattern in patterns:
            number = spell_number(cells[pattern]) if pattern in cells else ""
            state[f"overlap_{pattern}"] = _mistyped().get(pattern, number)
            st.text_input(
                literal(_overlap_label(pattern)),
                placeholder="0",
                autocomplete=HOLDS_NUMBERS,
                key=f"overlap_{pattern}",
                on_change=edit,
                args=(pattern,),
            )


def _overlap_label(pattern: str) -> str:
    on = [name for name, digit in zip(names(), pattern, strict=True) if digit == "1"]
    return "On all" if "0" not in pattern else f"Only {' + '.join(on)}"


def _mistyped() -> dict[str, str]:
    """By pattern, the boxes whose text is no number. It stays until other counts come."""
    state = st.session_state
    return dict(state["_mistyped"]) if state.get("_mistyped_in") == state[OVERLAPS.key] else {}


def check() -> None:
    """Raise `InputError` if a box holds text that is no number."""
    for pattern, text in _mistyped().items():
        typed_numbers.value(f"“{_overlap_label(pattern)}”", text, is_count=True)
