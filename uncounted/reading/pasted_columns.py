"""Cells pasted into a page's table or list of numbers.

With headings, they are read as a file would be. Without, they fill the columns in order.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from estimators import InputError
from estimators.checks import Description
from estimators.formatting import count
from uncounted.kinds.kind import Kind, Settings
from uncounted.kinds.links import Parameter
from uncounted.kinds.number_text import LONGEST_LIST, read_list, spell_column
from uncounted.reading import explanation, typed_numbers
from uncounted.reading.formats import sheets
from uncounted.reading.limits import FileError
from uncounted.reading.table import cells, hints
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.headings import heading
from uncounted.reading.verdict import Choices, Verdict, decide

Rows = list[list[str]]

# A heading has a word, or no digit at all, or is a book's letter such as n1. So "l08" is a slip.
_HEADING = re.compile(r"(?i)\D+|.*[^\W\d_]{3}.*|[cfkmnprtux][1-9]")
_NUMBER_WITH_SPACES = re.compile(r"[1-9]\d{0,2}( \d{3})+([.,]\d+)?")
_SPREADSHEETS = "The Spreadsheets page lets you say which column is which"


@dataclass(frozen=True)
class Paste:
    """What was pasted, as a link would give it.

    Attributes
    ----------
    inputs
        By their keys in the link.
    understood
        A sentence that tells the user how it was read.
    is_whole_survey
        Whether it stands for all of a survey, and not only for some of its columns.
    """

    inputs: Mapping[str, str]
    understood: str
    is_whole_survey: bool = False


def read(text: str, kind: Kind, columns: Sequence[Parameter], first: int = 0) -> Paste:
    """Read cells pasted into the column numbered `first` from 0, among a page's `columns`."""
    if len(text) > LONGEST_LIST:
        raise _refusal(f"{len(text):,} characters long", "that is for the Spreadsheets page")
    rows = split(text)
    if not rows:
        raise _refusal("blank", "it needs some numbers")
    if _are_headings(rows[0]) and len(rows) > 1 and len(rows[0]) == 1:
        paste = _in_order(rows[1:], columns[first:])
        return Paste(paste.inputs, f"{paste.understood} Left out the heading “{rows[0][0]}”.")
    if len(rows[0]) > 1 and _are_headings(rows[0]):
        return _by_headings(rows, kind, columns)
    if len(rows[0]) > 1 and _has_headings_down_the_side(rows, columns):
        return _by_headings(_transposed(rows), kind, columns)
    return _in_order(rows, columns[first:])


def read_one_list(text: str, column: Parameter) -> Paste:
    """Read one row or one column of numbers, with any heading, for a box that stands alone."""
    rows = split(text)
    if len(rows) > 1 and _are_headings(rows[0]):
        rows = rows[1:]
    if not rows:
        raise _refusal("blank", "it needs some numbers")
    paste = _in_order(rows, [column])
    # This raises for a blank, or for a cell that is no number.
    read_list(column.key, unquote(paste.inputs[column.key]))
    return paste


def split(text: str) -> Rows:
    """The cells of each row that has any, all rows made equally long."""
    lines = [line for line in text.splitlines() if line.strip()]
    if "\t" in text:
        rows = [line.split("\t") for line in lines]
    elif all(";" in line for line in lines):
        rows = [line.split(";") for line in lines]
    else:
        rows = _split_loosely(lines)
    rows = [[cell.strip() for cell in row] for row in rows]
    width = max((index + 1 for row in rows for index, cell in enumerate(row) if cell), default=0)
    return [(row + [""] * width)[:width] for row in rows if any(row)]


def _split_loosely(lines: Sequence[str]) -> Rows:
    """Commas and spaces may part the cells, or belong to the numbers."""
    lines = [line.strip().rstrip(",") for line in lines]
    body = lines[1:] if lines and _are_headings(lines[:1]) else lines
    has_commas = all("," in line for line in lines)
    # Under headings such as "Catch,Effort", 90,5 is two cells. Alone, it is one number.
    if has_commas and (len(body) < len(lines) or not all(map(cells.is_number, body))):
        return [line.split(",") for line in lines]
    widths = {len(line.split()) for line in body}
    if len(widths) != 1 or widths == {1}:
        return [[line] for line in lines]
    if len(body) > 1 and all(map(_NUMBER_WITH_SPACES.fullmatch, body)):
        rule = "that could be one number or several. Leave out the spaces, or use tabs"
        raise _refusal(f"lines such as “{body[0]}”", rule)
    return [line.split() for line in lines]


def _are_headings(row: Sequence[str]) -> bool:
    filled = [cell for cell in row if not cells.is_blank(cell)]
    return any(map(_HEADING.fullmatch, filled)) and not any(map(cells.is_number, filled))


def _has_headings_down_the_side(rows: Rows, columns: Sequence[Parameter]) -> bool:
    roles = {column.role for column in columns}
    side = [row[0] for row in rows]
    return _are_headings(side) and any(roles & set(hints.hints(heading(cell))) for cell in side)


def _transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]


def _in_order(rows: Rows, columns: Sequence[Parameter]) -> Paste:
    """Cells with no headings."""
    pasted = _transposed(rows)
    required = max(sum(column.default is None for column in columns), 1)
    remark = ""
    if len(pasted) > 1 and _names_the_rows(pasted[0]):
        pasted = pasted[1:]
        remark = " Left out the first column, which names the rows."
    elif len(pasted) > len(columns) >= len(rows):
        # Too wide to be columns, so each row is one of ours.
        pasted = rows
    elif _numbers_the_rows(pasted[0]) and len(pasted) > required:
        pasted = pasted[1:]
        remark = " Left out the first column, which numbers the rows."
    if len(pasted) > len(columns):
        rule = f"there is room for {len(columns)} here. Paste only those, or add headings"
        raise _refusal(f"{len(pasted)} columns wide", rule)
    paste = _of_columns(dict(zip(columns, pasted, strict=False)))
    return Paste(paste.inputs, paste.understood + remark)


def _names_the_rows(column: Sequence[str]) -> bool:
    return all(cells.is_date(cell) or _HEADING.fullmatch(cell) for cell in column)


def _numbers_the_rows(column: Sequence[str]) -> bool:
    return len(column) > 1 and list(column) == [str(row + 1) for row in range(len(column))]


def _of_columns(pasted: Mapping[Parameter, Sequence[str]]) -> Paste:
    are_counts = [parameter.is_count for parameter in pasted]
    columns = typed_numbers.tidy_together(list(pasted.values()), are_counts)
    inputs = {each.key: spell_column(column) for each, column in zip(pasted, columns, strict=True)}
    labels = ", ".join(f"“{parameter.label}”" for parameter in pasted)
    rows = len(columns[0])
    return Paste(inputs, f"Pasted {count(rows)} {'row' if rows == 1 else 'rows'} as {labels}.")


def _by_headings(rows: Rows, kind: Kind, columns: Sequence[Parameter]) -> Paste:
    text = "\n".join("\t".join(row) for row in rows)
    try:
        verdict = decide(sheets.read(text.encode(errors="replace")), Choices())
        surveys = verdict.surveys()
    except FileError as error:
        raise _refusal("a table", f"it cannot be read. {error}") from None
    if verdict.trial is None or verdict.trial.reading.layout.kind.route != kind.route:
        return _by_roles(verdict, columns)
    if len(surveys) > 1:
        rule = "this page takes one. Paste one of them, or use the Spreadsheets page"
        raise _refusal(f"{len(surveys):,} surveys", rule)
    (survey,) = surveys
    if survey.counts is None:
        raise _refusal("a table", f"it cannot be read. {survey.problem}")
    address = survey.counts.address(Settings(kind.default_method))
    if address.route != kind.route:
        raise _refusal("another kind of survey", "the Spreadsheets page can work it up")
    sentences = [explanation.roles(verdict.trial.reading), *explanation.remarks(verdict)]
    sentences += [note.text for note in survey.notes]
    return Paste(
        address.inputs, f"Pasted with headings. {' '.join(sentences)}", is_whole_survey=True
    )


def _by_roles(verdict: Verdict, columns: Sequence[Parameter]) -> Paste:
    """For a table that is no whole survey, such as subsamples without their bulk.

    Every column of numbers must say which of ours it is, unless it only numbers the rows.
    """
    by_role = {parameter.role: parameter for parameter in columns}
    pasted: dict[Parameter, list[str]] = {}
    unclear: list[Column] = []
    for column in verdict.table.columns:
        if not column.numeric or column.holds_dates or column.likeliest_role == "occasion":
            continue
        roles = [role for role in by_role if column.suggests(role)]
        if len(roles) == 1 and by_role[roles[0]] not in pasted:
            pasted[by_role[roles[0]]] = [cells.text(cell) for cell in column.cells]
        elif not column.serial:
            unclear.append(column)
    if unclear or not pasted:
        what = listed(unclear or verdict.table.columns)
        raise _refusal(
            f"a table with {what}", f"nothing says how to use that here. {_SPREADSHEETS}"
        )
    paste = _of_columns(pasted)
    return Paste(paste.inputs, " ".join([paste.understood, *explanation.remarks(verdict)]))


def _refusal(what: str, rule: str) -> InputError:
    return InputError("what was pasted", Description(what), rule.removesuffix("."))
