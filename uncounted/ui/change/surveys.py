"""The list of surveys: how a link spells it, and the rows of fields that edit it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self
from urllib.parse import quote, unquote

import streamlit as st

from uncounted.kinds.number_text import LONGEST_LIST
from uncounted.ui.change.forms import FORMS, Form
from uncounted.ui.widgets.fields import Choice, Field, Number, touch

MOST = 30
YEAR = Number("year", "Year", placeholder="optional")
KIND = Choice("kind", "Method", default="recapture", options={k: f.label for k, f in FORMS.items()})
# Every field that a row may come to need, since its method can be changed.
_ALL = {each.key: each for form in FORMS.values() for each in (YEAR, KIND, *form.fields)}


@dataclass(frozen=True)
class Survey:
    """The spelled values that differ from the defaults, by key."""

    spelled: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        fields = (YEAR, KIND, *FORMS[values[KIND.key]].fields)
        given = [(each, values.get(each.key, each.initial)) for each in fields]
        return cls(
            tuple((f.key, f.spell(v)) for f, v in given if f is KIND or v not in (None, f.initial))
        )

    @property
    def values(self) -> dict[str, Any]:
        """Raises ValueError if a link garbled any."""
        found = {key: each.initial for key, each in _ALL.items()}
        for key, text in self.spelled:
            if key not in _ALL:
                raise ValueError(f"a survey has no {key[:20]!r}")
            try:
                found[key] = _ALL[key].read(text)
            except ValueError as rule:
                raise ValueError(f"for {key}, {rule}") from None
        return found

    @property
    def form(self) -> Form:
        return FORMS[dict(self.spelled).get(KIND.key, KIND.default)]


@dataclass
class _Rows:
    """The number in each row's widget keys, and the surveys that the widgets last held."""

    numbers: list[int]
    held: tuple[Survey, ...]


class Surveys(Field):
    """Such as year:2024;kind:recapture;t:20;n:30;k:7, with a bar between one and the next."""

    @property
    def blank(self) -> tuple[Survey, ...]:
        return ()

    def read(self, text: str) -> tuple[Survey, ...]:
        if len(text) > LONGEST_LIST or text.count("|") >= MOST:
            raise ValueError(f"it can hold {MOST} surveys, in {LONGEST_LIST:,} characters")
        pairs = [
            [part.partition(":") for part in each.split(";") if part] for each in text.split("|")
        ]
        found = [Survey(tuple((key, unquote(text)) for key, _, text in each)) for each in pairs]
        return tuple(Survey.of(each.values) for each in found)

    def spell(self, value: Sequence[Survey]) -> str:
        return "|".join(
            ";".join(f"{k}:{quote(v, safe=',:')}" for k, v in each.spelled) for each in value
        )

    def take_edits(self) -> None:
        """Call it before the link is opened."""
        state, rows = st.session_state, st.session_state.get("_surveys")
        if rows and state.get(self.key) == rows.held and f"kind_{rows.numbers[0]}" in state:
            typed = tuple(Survey.of(_typed(number)) for number in rows.numbers)
            # Rows that were only padded out are no edit.
            if typed != _padded(rows.held):
                rows.held = state[self.key] = typed

    def rows(self) -> list[dict[str, Any]]:
        """What each row holds, as typed."""
        state, rows = st.session_state, st.session_state.get("_surveys")
        if rows is None or rows.held != state[self.key] or f"kind_{rows.numbers[0]}" not in state:
            held = state[self.key]
            rows = state["_surveys"] = _Rows(
                [_new_row(each.values) for each in _padded(held)], held
            )
        return [_typed(number) for number in rows.numbers]

    def draw(self) -> None:
        numbers = st.session_state["_surveys"].numbers
        for place, number in enumerate(numbers, 1):
            with st.container(border=True, gap="xsmall", key=f"survey_{place}"):
                _draw_row(place, number, removable=len(numbers) > 2)
        st.button(
            "Add a survey",
            icon=":material/add:",
            type="tertiary",
            disabled=len(numbers) >= MOST,
            on_click=_add,
        )


def _padded(surveys: tuple[Survey, ...]) -> tuple[Survey, ...]:
    kind = surveys[0].values[KIND.key] if surveys else KIND.default
    return surveys + (Survey.of({KIND.key: kind}),) * (2 - len(surveys))


def _typed(number: int) -> dict[str, Any]:
    state = st.session_state
    fields = (YEAR, KIND, *FORMS[state[f"kind_{number}"]].fields)
    return {each.key: state.get(f"{each.key}_{number}", each.initial) for each in fields}


def _new_row(values: Mapping[str, Any]) -> int:
    state = st.session_state
    number: int = state.get("_rows_made", 0) + 1
    state["_rows_made"] = number
    state.update({f"{key}_{number}": values.get(key, each.initial) for key, each in _ALL.items()})
    return number


def _add() -> None:
    touch()
    numbers = st.session_state["_surveys"].numbers
    last = _typed(numbers[-1])
    settings = {
        each.key: last[each.key] for each in FORMS[last[KIND.key]].takes if isinstance(each, Choice)
    }
    year = None if last[YEAR.key] is None else last[YEAR.key] + 1
    numbers.append(_new_row(settings | {KIND.key: last[KIND.key], YEAR.key: year}))


def _remove(number: int) -> None:
    touch()
    if number in (numbers := st.session_state["_surveys"].numbers) and len(numbers) > 2:
        numbers.remove(number)


def _draw_row(place: int, number: int, *, removable: bool) -> None:
    def draw(field: Field) -> None:
        replace(field, key=f"{field.key}_{number}", help=None).draw()

    form = FORMS[st.session_state[f"kind_{number}"]]
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        with st.container(width=95):
            draw(YEAR)
        draw(KIND)
        with st.popover("More", type="tertiary"):
            for each in form.takes:
                draw(each)
            st.button(
                f"Remove survey {place}",
                icon=":material/delete:",
                key=f"remove_{number}",
                disabled=not removable,
                on_click=_remove,
                args=(number,),
            )
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        for each in form.needs:
            draw(each)
