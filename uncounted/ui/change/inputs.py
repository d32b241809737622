"""The inputs of the page that compares surveys, and the way to it from a survey's own page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from estimators import Estimate, InputError
from estimators.checks import Description
from uncounted.kinds.number_text import spell_number
from uncounted.runtime.memo import shared
from uncounted.ui.change.forms import FORMS, Form
from uncounted.ui.change.surveys import KIND, YEAR, Survey, Surveys
from uncounted.ui.widgets import frame
from uncounted.ui.widgets.fields import COUNTING, LEVEL
from uncounted.ui.widgets.link import BlankError, Example, Link, named

SURVEYS = Surveys("surveys", "Surveys")


def _example(name: str, story: str, what: str, kind: str, years: Mapping[int, str]) -> Example:
    text = "|".join(f"year:{year};kind:{kind};{counts}" for year, counts in years.items())
    return Example(name, story, {"surveys": SURVEYS.read(text), "what": what})


LINK = Link(
    "change",
    data=(SURVEYS,),
    settings=(COUNTING, LEVEL),
    examples=(
        _example(
            "A spill",
            "A made-up stream, electrofished the summers before and after a slurry spill.",
            "trout",
            "removal",
            {2024: "catches:90,60,40", 2025: "catches:60,24,10"},
        ),
        _example(
            "Tigers",
            "Two made-up surveys, with too few recaptures to show much.",
            "tigers",
            "recapture",
            {2022: "t:20;n:30;k:7", 2025: "t:20;n:30;k:9"},
        ),
        _example(
            "Six years",
            "A made-up pond, with no survey in 2022.",
            "newts",
            "recapture",
            {
                year: f"t:200;n:200;k:{k}"
                for year, k in zip(
                    (2019, 2020, 2021, 2023, 2024, 2025), (40, 47, 52, 66, 71, 85), strict=True
                )
            },
        ),
    ),
)


@dataclass(frozen=True)
class Dated:
    """One survey. `place` is its year, or else its number."""

    name: str
    place: float
    form: Form
    values: Mapping[str, Any]
    estimate: Estimate


def open_link() -> list[dict[str, Any]]:
    SURVEYS.take_edits()
    LINK.open()
    LINK.draw_toolbar(COUNTING, LEVEL)
    return SURVEYS.rows()


def read(rows: Sequence[Mapping[str, Any]]) -> list[Dated]:
    """In order of time. Rows past the second that are still empty are passed over."""
    (level,), _ = LINK.required(LEVEL), LINK.values(SURVEYS)
    begun = [
        (at, row)
        for at, row in enumerate(rows, 1)
        if at < 3 or len(_blanks(row)) < len(_form(row).needs)
    ]
    dated = len(begun) > 2 or all(row[YEAR.key] is not None for _, row in begun)
    found = [_read(at, row, level, dated=dated) for at, row in begun]
    for (at, _), each in zip(begun, found, strict=True):
        if [other.place for other in found].count(each.place) > 1:
            rule = "another survey has it too. Give each its own, such as 2024.3 and 2024.8"
            raise InputError(f"Survey {at}'s year", Description(each.name), rule)
    return sorted(found, key=lambda each: each.place)


def _form(row: Mapping[str, Any]) -> Form:
    return FORMS[row[KIND.key]]


def _blanks(row: Mapping[str, Any]) -> list[str]:
    return [
        each.label
        for each in _form(row).needs
        if not str(row[each.key] if row[each.key] is not None else "").strip()
    ]


def _read(number: int, row: Mapping[str, Any], level: float, *, dated: bool) -> Dated:
    form, year = _form(row), row[YEAR.key]
    if blanks := [YEAR.label] * (dated and year is None) + _blanks(row):
        raise BlankError(*blanks, where=f" for survey {number}")
    if dated and abs(year) > 1e6:
        raise InputError(f"Survey {number}'s year", year, "it must be a year")
    try:
        estimate = shared(form.call(row).estimate, level)
    except InputError as error:
        field = f"In survey {number}, {named(error, form.fields)}"
        raise InputError(field, error.value, error.rule) from None
    return Dated(
        spell_number(year) if dated else f"Survey {number}",
        year if dated else number,
        form,
        row,
        estimate,
    )


def offer(link: Link) -> None:
    """On a survey's own page: the way here, with its numbers."""
    given = link.spelled
    key = next(
        (k for k, f in FORMS.items() if f.kind.key == link.page and f.needs[0].key in given), None
    )
    if key is None:
        return
    # A table may leave its first recapture blank.
    texts = {each.key: given[each.key] for each in FORMS[key].fields if each.key in given}
    texts = {name: "0" * text.startswith(",") + text for name, text in texts.items()}
    query = {SURVEYS.key: SURVEYS.spell([Survey(((KIND.key, key), *texts.items()))])}
    query |= {each.key: given[each.key] for each in LINK.settings if each.key in given}
    page = frame.CHANGE
    st.page_link(
        page.script, label="Compare with another survey", icon=page.icon, query_params=query
    )
