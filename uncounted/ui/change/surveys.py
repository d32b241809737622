"""The list of surveys: how a link spells it, and the rows of fields that edit it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self
from urllib.parse import quote, unquote

import streamlit as st

from uncounted.kinds import FORMS
from uncounted.kinds.kind import Form, Kind
from uncounted.kinds.links import Parameter
from uncounted.kinds.number_text import LONGEST_LIST
from uncounted.ui.widgets.fields import Choice, Field, touch
from uncounted.ui.widgets.number_fields import Number
from uncounted.ui.widgets.parameter_fields import for_parameter

# What one row's fields hold, by their keys.
Row = Mapping[str, Any]

MOST_SURVEYS = 30
FEWEST_SURVEYS = 2
YEAR = Number("year", "Year", placeholder="optional", is_count=False)
FORM = Choice(
    "kind",
    "Method",
    default="recapture",
    options={key: kind.title + form.qualifier for key, (kind, form) in FORMS.items()},
)
_FIELDS = {each: for_parameter(each) for _, form in FORMS.values() for each in form.parameters}
# Every field that a row may come to need, since its method can be changed.
_FIELDS_BY_KEY = {field.key: field for field in (YEAR, FORM, *_FIELDS.values())}


def kind_and_form(row: Row) -> tuple[Kind, Form]:
    return FORMS[row[FORM.key]]


def fields_for(parameters: Sequence[Parameter]) -> list[Field]:
    return [_FIELDS[parameter] for parameter in parameters]


def _fields_of(form_key: str) -> list[Field]:
    """All that a row with this form has."""
    _, form = FORMS[form_key]
    return [YEAR, FORM, *fields_for(form.parameters)]


@dataclass(frozen=True)
class SpelledSurvey:
    """One survey as the link has it: each key, with the text of a value that is not its default."""

    inputs: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, row: Row) -> Self:
        inputs = []
        for field in _fields_of(row[FORM.key]):
            value = row.get(field.key, field.initial)
            if field is FORM or not (field.is_left_out(value) or value == field.initial):
                inputs.append((field.key, field.spell(value)))
        return cls(tuple(inputs))

    def row(self) -> Row:
        """Raises ValueError if a link garbled any value."""
        row = {key: field.initial for key, field in _FIELDS_BY_KEY.items()}
        for key, text in self.inputs:
            if key not in _FIELDS_BY_KEY:
                raise ValueError(f"a survey has no {key[:20]!r}")
            try:
                row[key] = _FIELDS_BY_KEY[key].read(text)
            except ValueError as rule:
                raise ValueError(f"for {key}, {rule}") from None
        return row


@dataclass
class _RowsShown:
    """The id in each row's widget keys, and the surveys that the widgets last held."""

    ids: list[int]
    surveys: tuple[SpelledSurvey, ...]


class SurveyList(Field):
    """Such as year:2024;kind:recapture;t:20;n:30;k:7, with a bar between one and the next."""

    @property
    def blank(self) -> tuple[SpelledSurvey, ...]:
        return ()

    def read(self, text: str) -> tuple[SpelledSurvey, ...]:
        if len(text) > LONGEST_LIST or text.count("|") >= MOST_SURVEYS:
            raise ValueError(f"it can hold {MOST_SURVEYS} surveys, in {LONGEST_LIST:,} characters")
        return tuple(map(_read_survey, text.split("|")))

    def spell(self, value: Sequence[SpelledSurvey]) -> str:
        return "|".join(
            ";".join(f"{key}:{quote(text, safe=',:')}" for key, text in survey.inputs)
            for survey in value
        )

    def take_edits(self) -> None:
        """Copy what was typed in the rows into this field. Call it before the link is opened."""
        if shown := self._rows_shown():
            typed = tuple(SpelledSurvey.of(_typed(row_id)) for row_id in shown.ids)
            # Rows that were only padded out are no edit.
            if typed != _padded(shown.surveys):
                shown.surveys = st.session_state[self.key] = typed

    def rows(self) -> list[Row]:
        """What each row holds, as typed. Rows are made afresh if a link or an example came."""
        shown = self._rows_shown()
        if shown is None:
            surveys = st.session_state[self.key]
            ids = [_new_row(survey.row()) for survey in _padded(surveys)]
            shown = st.session_state["_surveys"] = _RowsShown(ids, surveys)
        return [_typed(row_id) for row_id in shown.ids]

    def draw(self) -> None:
        ids = st.session_state["_surveys"].ids
        for number, row_id in enumerate(ids, 1):
            with st.container(border=True, gap="xsmall", key=f"survey_{number}"):
                _draw_row(number, row_id, removable=len(ids) > FEWEST_SURVEYS)
        st.button(
            "Add a survey",
            icon=":material/add:",
            type="tertiary",
            disabled=len(ids) >= MOST_SURVEYS,
            on_click=_add_row,
        )

    def _rows_shown(self) -> _RowsShown | None:
        """None if there are none, or they were made for other surveys."""
        state = st.session_state
        shown: _RowsShown | None = state.get("_surveys")
        if shown and shown.surveys == state.get(self.key) and f"kind_{shown.ids[0]}" in state:
            return shown
        return None


def _read_survey(text: str) -> SpelledSurvey:
    parts = (part.partition(":") for part in text.split(";") if part)
    as_given = SpelledSurvey(tuple((key, unquote(value)) for key, _, value in parts))
    return SpelledSurvey.of(as_given.row())


def _padded(surveys: tuple[SpelledSurvey, ...]) -> tuple[SpelledSurvey, ...]:
    """With empty ones of the same form added, so that there are enough to compare."""
    form_key = surveys[0].row()[FORM.key] if surveys else FORM.default
    empty = SpelledSurvey.of({FORM.key: form_key})
    return surveys + (empty,) * (FEWEST_SURVEYS - len(surveys))


def _typed(row_id: int) -> Row:
    state = st.session_state
    fields = _fields_of(state[f"kind_{row_id}"])
    return {field.key: state.get(f"{field.key}_{row_id}", field.initial) for field in fields}


def _new_row(row: Row) -> int:
    """Fill in the widgets of a new row, and give its id."""
    state = st.session_state
    row_id: int = state.get("_rows_made", 0) + 1
    state["_rows_made"] = row_id
    for key, field in _FIELDS_BY_KEY.items():
        state[f"{key}_{row_id}"] = row.get(key, field.initial)
    return row_id


def _add_row() -> None:
    """The next year, by the same method and with the same choices as the last row."""
    touch()
    ids = st.session_state["_surveys"].ids
    last = _typed(ids[-1])
    _, form = kind_and_form(last)
    row = {each.key: last[each.key] for each in form.optional if each.holds == "choice"}
    row[FORM.key] = last[FORM.key]
    year = replace(YEAR, key=f"{YEAR.key}_{ids[-1]}").current
    row[YEAR.key] = YEAR.held(None if year is None else year + 1)
    ids.append(_new_row(row))


def _remove_row(row_id: int) -> None:
    touch()
    ids = st.session_state["_surveys"].ids
    if row_id in ids and len(ids) > FEWEST_SURVEYS:
        ids.remove(row_id)


def _draw_row(number: int, row_id: int, *, removable: bool) -> None:
    def draw(field: Field) -> None:
        replace(field, key=f"{field.key}_{row_id}", help=None).draw()

    _, form = FORMS[st.session_state[f"kind_{row_id}"]]
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        with st.container(width=95):
            draw(YEAR)
        draw(FORM)
        with st.popover("More", type="tertiary"):
            for field in fields_for(form.optional):
                draw(field)
            st.button(
                f"Remove survey {number}",
                icon=":material/delete:",
                key=f"remove_{row_id}",
                disabled=not removable,
                on_click=_remove_row,
                args=(row_id,),
            )
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        for field in fields_for(form.required):
            draw(field)
