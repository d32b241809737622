"""The inputs of the page that compares surveys, and the way to it from a survey's own page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from estimators import Estimate, InputError
from estimators.checks import Description
from uncounted.kinds import FORMS
from uncounted.kinds.kind import Counts, Kind, Settings
from uncounted.kinds.number_text import spell_number
from uncounted.reading import pasted_tables
from uncounted.runtime.memo import shared
from uncounted.ui.change.surveys import (
    FEWEST_SURVEYS,
    FORM,
    YEAR,
    Row,
    SpelledSurvey,
    SurveyList,
    fields_for,
    kind_and_form,
)
from uncounted.ui.widgets import frame
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import COUNTING, LEVEL
from uncounted.ui.widgets.input_errors import BlankError, label_of
from uncounted.ui.widgets.link import Link

SURVEYS = SurveyList("surveys", "Surveys")

# Anything larger is a slip of the hand, and no year.
_LARGEST_YEAR = 1e6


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
class DatedSurvey:
    """One survey with its estimate. `position` is its year, or else its number."""

    name: str
    position: float
    kind: Kind
    counts: Counts
    settings: Settings
    estimate: Estimate
    tags_left_out: bool = False


def open_link() -> list[Row]:
    SURVEYS.take_edits()
    LINK.open()
    LINK.draw_toolbar(COUNTING, LEVEL)
    return SURVEYS.rows()


def read(rows: Sequence[Row]) -> list[DatedSurvey]:
    """The surveys in order of time. Rows past the second that are still empty are passed over."""
    (level,) = LINK.required(LEVEL)
    LINK.values(SURVEYS)
    begun = {
        number: row
        for number, row in enumerate(rows, 1)
        if number <= FEWEST_SURVEYS or not _is_empty(row)
    }
    # One year is enough to show that the rows may not be in order of time.
    by_year = len(begun) > FEWEST_SURVEYS or any(row[YEAR.key] for row in begun.values())
    surveys = {number: _read(number, row, level, by_year=by_year) for number, row in begun.items()}
    positions = [survey.position for survey in surveys.values()]
    for number, survey in surveys.items():
        if positions.count(survey.position) > 1:
            rule = "another survey has it too. Give each its own, such as 2024.3 and 2024.8"
            raise InputError(f"Survey {number}'s year", Description(survey.name), rule)
    return _like_for_like(sorted(surveys.values(), key=lambda survey: survey.position))


def _like_for_like(surveys: list[DatedSurvey]) -> list[DatedSurvey]:
    """Leave out a calibration that others of the kind lack, since it would look like a change."""
    plain_kinds = {each.kind for each in surveys if each.counts.uncalibrated() is each.counts}
    alike = []
    for survey in surveys:
        counts = survey.counts.uncalibrated()
        if counts is survey.counts or survey.kind not in plain_kinds:
            alike.append(survey)
        else:
            estimate = shared(counts.estimate, survey.settings)
            alike.append(replace(survey, counts=counts, estimate=estimate, tags_left_out=True))
    return alike


def _blank_labels(row: Row) -> list[str]:
    """The labels of the required fields that are not filled in."""
    _, form = kind_and_form(row)
    return [parameter.label for parameter in form.required if not row[parameter.key].strip()]


def _is_empty(row: Row) -> bool:
    _, form = kind_and_form(row)
    return len(_blank_labels(row)) == len(form.required)


def _read(number: int, row: Row, level: float, *, by_year: bool) -> DatedSurvey:
    kind, form = kind_and_form(row)
    blanks = _blank_labels(row)
    if by_year and not row[YEAR.key]:
        blanks.insert(0, YEAR.label)
    if blanks:
        raise BlankError(*blanks, where=f" for survey {number}")

    fields = [YEAR, *fields_for(form.parameters)]
    try:
        year, *_ = [field.meaning(row[field.key]) for field in fields]
        if by_year and abs(year) > _LARGEST_YEAR:
            raise InputError(YEAR.key, year, "it must be a year")
        inputs = dict(SpelledSurvey.of(row).inputs)
        # The link has only a table's counts, so it cannot say what is wrong with the table.
        tables = {each.key: row[each.key] for each in form.required if each.holds == "table"}
        counts = pasted_tables.read_form(form, inputs | tables)
        settings = kind.settings_from(inputs, counts.required_method or kind.default_method, level)
        estimate = shared(counts.estimate, settings)
    except InputError as error:
        raise error.renamed(f"In survey {number}, {label_of(error, fields)}") from None
    if by_year:
        return DatedSurvey(spell_number(year), year, kind, counts, settings, estimate)
    return DatedSurvey(f"Survey {number}", number, kind, counts, settings, estimate)


def offer(link: Link) -> None:
    """On a survey's own page: the way here, with its numbers."""
    given = link.spelled
    for kind, form in FORMS.values():
        if kind.route == link.page and form.required[0].key in given:
            inputs = [(FORM.key, form.key)]
            inputs += [
                (each.key, _as_list(given[each.key]))
                for each in form.parameters
                if each.key in given
            ]
            query = {SURVEYS.key: SURVEYS.spell([SpelledSurvey(tuple(inputs))])}
            query |= {each.key: given[each.key] for each in LINK.settings if each.key in given}
            page = frame.CHANGE
            label = "Compare with another survey"
            st.page_link(page.script, label=label, icon=page.icon, query_params=query)
            return


def _as_list(text: str) -> str:
    """A table may leave its first recapture blank, but a typed list cannot."""
    return f"0{text}" if text.startswith(",") else text
