"""Capture histories as people paste them: bare, or as any table that a file could hold."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from estimators import InputError, Note
from estimators.checks import Description
from uncounted.kinds import history_text
from uncounted.kinds.histories import Captures, Frequencies
from uncounted.kinds.kind import Counts, Form
from uncounted.kinds.links import Inputs
from uncounted.reading import explanation
from uncounted.reading.formats import sheets
from uncounted.reading.limits import FileError
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, chronology
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.verdict import Choices, Option, Verdict, decide

_LONGEST = 500_000
# Of a number, so many digits are enough to tell an occasion's from a tag.
_MOST_DIGITS = 18
_LAYOUTS = ("histories", "log", "frequencies")
# Columns about these say what an animal is like, and not which population it is of.
_ABOUT_THE_ANIMAL = ("class", "measure", "remark")
_TRAITS = frozenset(("colour", "color", "morph", "breeding", "repro", "status", "maturity"))
_SEXES_AND_AGES = frozenset(
    ("m", "f", "u", "?", "male", "female", "adult", "juvenile", "subadult", "unknown")
)
_ONLY_HISTORIES = re.compile(r"([01]+(:-?\d{1,9})?(?![\d:])|[\s,;])*+", re.ASCII)

# What a link holds in place of data that do not fit it, and of text that may have tags in it.
TOO_LONG = "too-long"
NOT_READ = "not-read"


class Sightings(NamedTuple):
    """One survey, with notes on how it was read. `occasions` are as `Survey` has them."""

    counts: Captures | Frequencies
    notes: tuple[Note, ...] = ()
    occasions: tuple[str, ...] = ()


@lru_cache(maxsize=8)
def read(text: str) -> Sightings:
    """The one survey in the text. Raises `InputError` if there is not exactly one."""
    if text == TOO_LONG:
        raise _refusal("missing", "that is because it was too long for a link. Paste it again")
    if text == NOT_READ:
        rule = "that is because it could not be read, and a link holds only counts. Paste it again"
        raise _refusal("missing", rule)
    if len(text) > _LONGEST:
        raise _refusal(f"{len(text):,} characters long", "that is for the Spreadsheets page")
    headed = _with_headings(text)
    # The colon in a time of day is not that before a count.
    is_timed_log = headed != text and ":" in text
    if history_text.is_bare(text) and not is_timed_log:
        return Sightings(Captures(*history_text.read(text)))
    return _table(headed)


@lru_cache(maxsize=8)
def for_link(text: str) -> str:
    """The counts alone, as text that `read` takes. No tag or other cell is ever in it."""
    try:
        counts = read(text).counts
    except InputError:
        return text if text == TOO_LONG or _ONLY_HISTORIES.fullmatch(text) else NOT_READ
    if isinstance(counts, Captures):
        return counts.spelled()
    rows = (f"{times},{animals:.0f}" for times, animals in enumerate(counts.frequencies, 1))
    return "\n".join(["Times caught,Animals", *rows])


def from_link(text: str) -> str:
    """A link's text as its box shows it. Histories get spaces between them, so that they wrap."""
    with suppress(InputError):
        counts = read(text).counts
        if isinstance(counts, Captures) and counts.spelled() == text:
            return text.replace(",", " ")
    return text


def read_form(form: Form, inputs: Inputs) -> Counts:
    """As `form.read`, except that a whole table may have been pasted where the form allows one."""
    for parameter in form.required:
        if parameter.holds == "table":
            return read(parameter.text(inputs)).counts
    return form.read(inputs)


def _table(text: str) -> Sightings:
    """Read it as a file would be read. It must be one survey of known animals."""
    try:
        verdict, undivided = _as_one_population(sheets.read(text.encode(errors="replace")))
    except FileError as error:
        raise _refusal("not readable", _as_rule(str(error))) from None
    surveys = verdict.surveys()
    if verdict.trial is None and verdict.options and not verdict.refusal:
        rule = (
            "the Spreadsheets page can ask you what it means. Or keep one column for the occasion "
            "and one for the tag, under those headings"
        )
        raise _refusal("unclear", rule)
    if verdict.trial is None or verdict.trial.reading.layout.key not in _LAYOUTS:
        rule = (
            "it must be a history on each line, such as 0110, or a log under two headings, such "
            "as Night and Tag"
        )
        raise _refusal("some other kind of text", rule)
    if len(surveys) > 1:
        dividing = [f"“{name}”" for name in surveys[0].group if _differs(name, surveys)]
        rule = (
            f"this page takes one. They differ by {', '.join(dividing)}: paste the rows of one, "
            "or use Spreadsheets. If they are one study, give each occasion a name of its own in "
            "one column, such as its date, and leave out the rest"
        )
        raise _refusal(f"{len(surveys):,} surveys", rule)
    (survey,) = surveys
    if not isinstance(survey.counts, Captures | Frequencies):
        raise _refusal("not readable", _as_rule(survey.problem))
    said = [explanation.roles(verdict.trial.reading), *explanation.remarks(verdict)]
    if undivided:
        said.append(f"All are taken as one population, whatever their {listed(undivided)}.")
    notes = (Note("how-read", " ".join(said)), *survey.notes)
    return Sightings(survey.counts, notes, survey.occasions)


def _differs(label: str, surveys: Sequence[Survey]) -> bool:
    return len({survey.group.get(label) for survey in surveys}) > 1


def _as_one_population(book: Sequence[sheets.Sheet]) -> tuple[Verdict, list[Column]]:
    """The verdict with nothing divided by sex, age or the like, and the columns that could have."""
    verdict = decide(book, Choices())
    if len(verdict.surveys()) == 1:
        return verdict, [column for column in verdict.table.columns if _is_class(column)]
    traits = list(filter(_describes_the_animal, verdict.table.columns))
    choices = Choices(roles={column.index: "ignore" for column in traits})
    if traits:
        verdict = decide(book, choices)
    undivided = list(filter(_is_class, traits))
    if option := _undivided_option(verdict):
        labels = {
            column.index
            for other in verdict.options
            for column in other.trial.reading.columns("label")
            if column.distinct > 1
        }
        undivided += [verdict.table.columns[index] for index in sorted(labels)]
        verdict = decide(book, option.choices)
    return verdict, undivided


def _is_class(column: Column) -> bool:
    """Whether its heading or its cells part the animals by sex, age or the like."""
    by_heading = column.topic == "class" or column.heading.has(_TRAITS)
    by_cells = column.topic != "place" and set(column.keys) - {""} <= _SEXES_AND_AGES
    return column.distinct > 1 and not column.hints and (by_heading or by_cells)


def _describes_the_animal(column: Column) -> bool:
    is_time = column.holds_dates or column.heading.has("time")
    return _is_class(column) or (column.topic in _ABOUT_THE_ANIMAL and not is_time)


def _undivided_option(verdict: Verdict) -> Option | None:
    """The option of one survey, if all that is asked is whether a log's places divide it.

    The reader asks that only where the same animals turn up in more than one of them.
    """
    if verdict.trial or verdict.refusal or len(verdict.options) < 2:
        return None
    readings = [option.trial.reading for option in verdict.options]
    uses = {
        (reading.layout.key, *reading.columns("occasion"), *reading.columns("animal"))
        for reading in readings
    }
    single = [option for option in verdict.options if len(option.trial.surveys()) == 1]
    is_one_log = len(uses) == 1 and readings[0].layout.key == "log"
    return single[0] if is_one_log and len(single) == 1 else None


def _with_headings(text: str) -> str:
    """Give headings to a bare log, if only one of its two columns can be the occasion."""
    separator = r"\s*[\t,;]\s*" if re.search(r"[\t,;]", text) else " +"
    rows = [re.split(separator, line.strip()) for line in text.strip().splitlines()]
    if not rows or any(len(row) != 2 for row in rows):
        return text
    left, right = zip(*rows, strict=True)
    for is_occasion in (_names_a_time, str.isdecimal):
        on_left, on_right = (all(map(is_occasion, set(column))) for column in (left, right))
        if on_left != on_right:
            occasions, tags = (left, right) if on_left else (right, left)
            may_be_histories = set("".join(occasions)) <= {"0", "1"}
            may_be_tags = is_occasion is str.isdecimal and _outnumbers(occasions, tags)
            lines = map("\t".join, zip(occasions, tags, strict=True))
            return text if may_be_histories or may_be_tags else "\n".join(["Occasion\tTag", *lines])
    return text


def _outnumbers(numbers: Sequence[str], names: Sequence[str]) -> bool:
    """Whether numbers are too many, and start too high, to be the occasions of these names."""
    distinct = {int(number[:_MOST_DIGITS]) for number in numbers}
    return len(distinct) > len(set(names)) and min(distinct) > 1


def _names_a_time(cell: str) -> bool:
    return cells.is_date(cell) or chronology.is_calendar_name(cell)


def _as_rule(message: str) -> str:
    """A reader's message, as the rule that ends an error's sentence."""
    return f"it can be once this is mended: {message.removesuffix('.')}"


def _refusal(what: str, rule: str) -> InputError:
    """An error that the page shows as "The data is <what>, but <rule>"."""
    return InputError(history_text.FIELD, Description(what), rule)
