"""Capture histories as people paste them: bare, or as any table that a file could hold."""

import re
from functools import lru_cache

from estimators import InputError, Note
from estimators.checks import Description
from uncounted.kinds import history_text
from uncounted.kinds.histories import Captures, Frequencies
from uncounted.kinds.kind import Counts, Form
from uncounted.kinds.links import Inputs
from uncounted.reading import explanation
from uncounted.reading.formats import sheets
from uncounted.reading.limits import FileError
from uncounted.reading.table import cells
from uncounted.reading.verdict import Choices, Verdict, decide

_LONGEST = 500_000
_LAYOUTS = ("histories", "log", "frequencies")

# What a link holds in place of data that do not fit it.
TOO_LONG = "too-long"

Sightings = tuple[Captures | Frequencies, tuple[Note, ...]]


@lru_cache(maxsize=8)
def read(text: str) -> Sightings:
    """One survey, with notes on anything that looks damaged."""
    if text == TOO_LONG:
        raise _refusal("missing", "that is because it was too long for a link. Paste it again")
    if len(text) > _LONGEST:
        raise _refusal(f"{len(text):,} characters long", "that is for the Spreadsheets page")
    if history_text.is_bare(text):
        return Captures(*history_text.read(text)), ()
    return _table(text)


def for_link(text: str) -> str | None:
    """The histories alone, written as they go in a link.

    None if the text cannot be read, or gives only frequencies.
    """
    try:
        counts, _ = read(text)
    except InputError:
        return None
    return counts.spelled() if isinstance(counts, Captures) else None


def read_form(form: Form, inputs: Inputs) -> Counts:
    """As `form.read`, except that a whole table may have been pasted where the form allows one."""
    for parameter in form.required:
        if parameter.holds == "table":
            counts, _ = read(parameter.text(inputs))
            return counts
    return form.read(inputs)


def _table(text: str) -> Sightings:
    """Read it as a file would be read. It must be one survey of known animals."""
    try:
        verdict = _decide(_with_headings(text))
    except FileError as error:
        raise _refusal("not readable", _as_rule(str(error))) from None
    surveys = verdict.surveys()
    if verdict.trial is None and verdict.options and not verdict.refusal:
        raise _refusal("unclear", "the Spreadsheets page can ask you what it means")
    if verdict.trial is None or verdict.trial.reading.layout.key not in _LAYOUTS:
        rule = (
            "it must be a history on each line, such as 0110, or a log under two headings, such "
            "as Night and Tag"
        )
        raise _refusal("some other kind of text", rule)
    if len(surveys) > 1:
        rule = "this page takes one. Leave out the columns that divide it, or use Spreadsheets"
        raise _refusal(f"{len(surveys):,} surveys", rule)
    if not isinstance(counts := surveys[0].counts, Captures | Frequencies):
        raise _refusal("not readable", _as_rule(surveys[0].problem))
    said = Note(
        "how-read",
        " ".join([explanation.roles(verdict.trial.reading), *explanation.remarks(verdict)]),
    )
    return counts, (said, *surveys[0].notes)


def _decide(text: str) -> Verdict:
    return decide(sheets.read(text.encode(errors="replace")), Choices())


def _with_headings(text: str) -> str:
    """Give headings to a bare log, if only one of its two columns can be the occasion."""
    rows = [re.split(r"\s*[\t,;]\s*| +", line.strip()) for line in text.strip().splitlines()]
    if any(len(row) != 2 for row in rows):
        return text
    occasions, tags = zip(*rows, strict=True)
    if not all(map(_is_occasion, occasions)):
        occasions, tags = tags, occasions
    is_clear = all(map(_is_occasion, occasions)) and not all(map(_is_occasion, tags))
    may_be_histories = set("".join(occasions)) <= {"0", "1"}
    if not is_clear or may_be_histories:
        return text
    return "Occasion\tTag\n" + "\n".join(map("\t".join, zip(occasions, tags, strict=True)))


def _is_occasion(cell: str) -> bool:
    """Whether a cell is a whole number or a date."""
    return cell.isdecimal() or cells.is_date(cell)


def _as_rule(message: str) -> str:
    """A reader's message, as the rule that ends an error's sentence."""
    return f"it can be once this is mended: {message.removesuffix('.')}"


def _refusal(what: str, rule: str) -> InputError:
    """An error that the page shows as "The data is <what>, but <rule>"."""
    return InputError(history_text.FIELD, Description(what), rule)
