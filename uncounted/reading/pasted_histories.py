"""Capture histories as people paste them: bare, or as any table that a file could hold."""

import re
from functools import lru_cache

import numpy as np

from estimators import InputError, Note
from estimators.checks import Description, item, whole
from uncounted.kinds.histories import Captures, Frequencies
from uncounted.reading import explanation
from uncounted.reading.formats import sheets
from uncounted.reading.limits import MOST_OCCASIONS, FileError
from uncounted.reading.table import cells
from uncounted.reading.verdict import Choices, Verdict, decide

_FIELD, _LONGEST = "histories", 500_000
_BARE = re.compile(r"[\d\s,;:'\"()\[\]-]*", re.ASCII)
_COUNTED = re.compile(r"([01]{2,})(?::(-?\d{1,9}))?")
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
    tokens = _tokens(text) if _BARE.fullmatch(text) else None
    if tokens is None:
        return _table(text)
    rows = []
    for index, token in enumerate(tokens):
        if not (
            match := _COUNTED.fullmatch(token) or re.fullmatch(r"([01])(?::(\d{1,9}))?", token)
        ):
            rule = "it must be a 0 or a 1 for each occasion, as in 0110, or 0110:4 for four alike"
            raise InputError(item(_FIELD, index), token, rule)
        rows.append((match[1], int(match[2] or 1)))
        whole(item(_FIELD, index), abs(rows[-1][1]))
        if len(match[1]) != len(rows[0][0]):
            rule = (
                f"it must cover {len(rows[0][0])} occasions, like the first. A spreadsheet may "
                "have dropped the zeros in front"
            )
            raise InputError(item(_FIELD, index), token, rule)
    if not rows or len(rows[0][0]) > MOST_OCCASIONS:
        raise _refusal("no history that can be used", f"each needs 1 to {MOST_OCCASIONS} digits")
    seen = np.frombuffer("".join(row for row, _ in rows).encode(), np.uint8) == ord("1")
    return Captures(seen.reshape(len(rows), -1), np.array([n for _, n in rows], dtype=float)), ()


def _tokens(text: str) -> list[str] | None:
    """Each history, with a colon before its count. None if these numbers are some other table."""
    lines = [re.findall(r"-?\d[\d:-]*", line) for line in re.sub(r" *: *", ":", text).splitlines()]
    lines = [line for line in lines if line]
    flat = [token for line in lines for token in line]
    if ":" in text or all(len(line) == 1 for line in lines):
        return flat
    if len(lines) > 1 and set(flat) <= {"0", "1"}:
        return ["".join(line) for line in lines]
    if len(lines) > 1 and all(len(line) == 2 and _COUNTED.fullmatch(line[0]) for line in lines):
        return [":".join(line) for line in lines]
    return flat if len(lines) == 1 or not "".join(flat).strip("01") else None


def _table(text: str) -> Sightings:
    try:
        verdict = _decide(_headed(text))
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


def _headed(text: str) -> str:
    """Give headings to a bare log, if only one of its two columns can be the occasion."""
    rows = [re.split(r"\s*[\t,;]\s*| +", line.strip()) for line in text.strip().splitlines()]
    if any(len(row) != 2 for row in rows):
        return text
    timed = [all(map(_is_occasion, column)) for column in zip(*rows, strict=True)]
    if timed[0] == timed[1] or not "".join(row[timed[1]] for row in rows).strip("01"):
        return text
    return "Occasion\tTag\n" + "\n".join("\t".join(row[:: 1 if timed[0] else -1]) for row in rows)


def _is_occasion(cell: str) -> bool:
    return cell.isdecimal() or cells.is_date(cell)


def _as_rule(message: str) -> str:
    return f"it can be once this is mended: {message.removesuffix('.')}"


def _refusal(what: str, rule: str) -> InputError:
    return InputError(_FIELD, Description(what), rule)
