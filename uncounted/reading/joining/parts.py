"""One file or sheet, with nothing left that depends on how it was saved."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from estimators import InputError
from uncounted.reading.layouts import weights
from uncounted.reading.limits import Cell, FileError, Row
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, roles, title_figures, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.headings import Heading, heading
from uncounted.reading.table.table import Table
from uncounted.reading.trial import Trial

# The roles of the columns that tell one survey from another.
LABELS = ("label", "species", "visit", "stratum")
# Cells of these roles are names, so 1.10 is not 1.1. Those of codes are not even whole numbers.
_NAMES = (*LABELS, "occasion", "time", "mark")
_CODES = ("animal", "seen", "list")
_NUMBERS_TAGGED = {"tagged", "at-large", "new-tags", "released", "tagged-so-far"}
# A spreadsheet shows a longer whole number in another way.
_MOST_DIGITS = 9


@dataclass(eq=False)
class PartColumn:
    """A column of a part. `is_given` if the user set its role."""

    heading: Heading
    role: str
    cells: list[Cell]
    topic: str = ""
    is_given: bool = False

    @property
    def holds_counts(self) -> bool:
        return self.role not in roles.DESCRIBING

    def __str__(self) -> str:
        return f"“{self.heading.name}”"


@dataclass(eq=False)
class Part:
    """The columns of one file or sheet.

    Attributes
    ----------
    title
        What a message calls it.
    names
        Those of its sheet and of its file, without the ending. The most telling is first.
    rows
        As they are in `table`, one for each cell of a column.
    trial, is_sure
        Its likeliest reading by itself, and whether that would be used with no question.
    year_column
        The column that says which year or season a row is of.
    is_kept
        Whether it is the data of a workbook that we wrote, whose reading was settled then.
    """

    title: str
    names: Sequence[str]
    table: Table
    trial: Trial | None
    is_sure: bool
    rows: Sequence[Row] = ()
    columns: list[PartColumn] = field(default_factory=list)
    year_column: PartColumn | None = None
    is_kept: bool = False

    def surveys(self) -> list[Survey]:
        """Those that it has by itself. None if it cannot be read so."""
        with suppress(FileError):
            return self.trial.surveys() if self.trial else []
        return []

    @property
    def set_aside(self) -> list[Row]:
        """Its titles, totals and remarks."""
        used = {row.number for row in self.rows}
        rest = [row for row in (*self.table.titles, *self.table.left_out) if row.number not in used]
        return [*self.table.sheet.set_aside, *rest]


def of(title: str, names: Sequence[str], table: Table, trial: Trial | None, is_sure: bool) -> Part:
    """The part with this table, and this reading of it."""
    reading = trial.reading if trial else None
    part = Part(title, names, table, trial, is_sure, table.rows)
    if reading and reading.layout.row == "ids":
        # Columns of ids take back the rows that only looked like remarks.
        part.rows = sorted([*table.rows, *table.left_out], key=lambda row: row.number)
    mark = _decimal_mark(table, reading)
    for column in table.columns:
        written = [row.cells[column.index] for row in part.rows]
        if not column.heading.name and written.count("") == len(written):
            continue
        role = reading.roles[column.index] if reading else _role_unread(column)
        if role in ("label", "visit") and "" in written:
            written = _carried_down(part, column)
        plain = {cell: _plain(cell, column, role, mark) for cell in column.tally}
        own = [plain.get(cell, cell) for cell in written]
        made = PartColumn(column.heading, role, own, column.topic, bool(column.given))
        part.columns.append(made)
        if not part.year_column and _holds_years(column, role):
            part.year_column = made
    if reading:
        _spoil_overfull_rows(part, reading)
        part.columns += _title_columns(part, reading)
    return part


def _role_unread(column: Column) -> str:
    """Where no layout fits, words name the surveys and numbers may be their counts."""
    if role := column.likeliest_role:
        return role
    return "count" if column.numeric and column.index else "label"


def _holds_years(column: Column, role: str) -> bool:
    if role not in ("label", "visit", "ignore") or not column.tally or column.given == "ignore":
        return False
    is_named = column.heading.words in (("year",), ("yr",))
    return is_named or (column.years and column.topic in ("", "period") and not column.hints)


def _decimal_mark(table: Table, reading: Reading | None) -> str | None:
    if reading:
        return reading.decimal_mark
    numbers = (cell for column in table.columns if column.numeric for cell in column.tally)
    return cells.decimal_mark(numbers) or ("." if table.sheet.separator == "," else None)


def _plain(cell: Cell, column: Column, role: str, mark: str | None) -> Cell:
    """As a number, if it surely is one. Any other cell stays as it was written."""
    if not isinstance(cell, str) or role in _CODES:
        return cell
    if cell.isascii() and cell.isdecimal():
        is_padded = cell.startswith("0") and cell != "0"
        return cell if is_padded or len(cell) > _MOST_DIGITS else float(cell)
    if role in _NAMES or not column.numeric:
        return cell
    try:
        number = cells.number(
            cell, mark, whole=role in roles.COUNTS, plain_neighbours=column.has_plain_number
        )
    except (InputError, FileError):
        return cell
    return cell if number is None else number


def _carried_down(part: Part, column: Column) -> list[Cell]:
    """A column of labels, with each blank as it was read. No other part's row is then above it."""
    read = {
        row.number: survey.group.get(column.name, "")
        for survey in part.surveys()
        for row in survey.rows
    }
    return [
        read.get(row.number, "") if row.cells[column.index] == "" else row.cells[column.index]
        for row in part.rows
    ]


def _spoil_overfull_rows(part: Part, reading: Reading) -> None:
    """Keep a row an error if a comma in a number has pushed its cells along."""
    counts = [column for column in part.columns if column.holds_counts]
    counts = [column for column in counts if column.role not in (*_NAMES, *_CODES)]
    if part.table.sheet.separator != "," or not counts:
        return
    for index, row in enumerate(part.rows):
        if reading.is_overfull(row):
            for column in counts:
                column.cells[index] = f"{','.join(map(cells.text, row.cells))} (too many commas)"


def _title_columns(part: Part, reading: Reading) -> Iterator[PartColumn]:
    """A figure in the title, such as "Fish marked: 30", holds only for the rows of its own part."""
    used = set(reading.roles)
    if "weight" in used and "bulk" not in used and "count" in used:
        figure = weights.bulk_in_title(part.table)
        if figure and all(row.cells[reading.columns("count")[0].index] != "" for row in part.rows):
            name = figure.label.name
            if figure.unit and figure.unit != figure.label.unit:
                name += f" ({figure.unit})"
            yield PartColumn(heading(name), "bulk", [figure.value] * len(part.rows))
    elif used & {"recaptured", "mark"} and not used & _NUMBERS_TAGGED:
        figure = title_figures.figure(part.table, lambda label: label.has(vocabulary.MARK))
        if figure and reading.layout.uses("at-large"):
            yield PartColumn(heading("Tags at large"), "at-large", [figure.value] * len(part.rows))
        elif figure and reading.layout.uses("tagged"):
            yield PartColumn(heading("Tagged"), "tagged", [figure.value] * len(part.rows))


def listed(parts: Sequence[Part]) -> str:
    """Their titles, for a message."""
    *others, last = (part.title for part in parts)
    return f"{', '.join(others)} and {last}" if others else last
