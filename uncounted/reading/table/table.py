"""A sheet's table: where its headings are, and which rows are data."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.limits import MOST_ROWS, Cell, FileError, Row
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.table import cells, hints, non_data_rows
from uncounted.reading.table.columns import Column
from uncounted.reading.table.headings import Heading, heading
from uncounted.reading.table.hints import REMOTE

# Headings are looked for in this many rows. Only a sheet as short may have them down the side.
_HEADING_ROWS = 30
# A row is compared with so many rows below it.
_ROWS_BELOW = 20
# These bound the time taken: rows tried as headings, and cells judged in a very wide row.
_MOST_TRIED = 3
_MOST_NAMES_JUDGED = 100
_MOST_COLUMNS_COMPARED = 50
# A heading's number from here on is not that of a pass or an occasion.
_HIGHEST_OCCASION = 30
# Headings that are numbers above this are years, which may be up to so many years apart.
_EARLIEST_YEAR = 1900
_LONGEST_YEAR_GAP = 5


@dataclass(frozen=True, eq=False)
class Table:
    """The data under one row of headings.

    Attributes
    ----------
    heading_row
        Counted from 1, or 0 if there are no headings.
    titles, left_out
        The rows above the headings, and those among the data that are totals or remarks.
    transposed
        Whether the sheet's rows are this table's columns.
    given, decimal
        The roles that the user set, by column from 0, and the decimal mark.
    """

    sheet: Sheet
    heading_row: int
    headings: list[Heading]
    rows: list[Row]
    titles: Sequence[Row] = ()
    left_out: Sequence[Row] = ()
    transposed: bool = False
    given: Mapping[int, str] = field(default_factory=dict)
    decimal: str | None = None

    @property
    def decimal_mark(self) -> str:
        """The likelier decimal mark, which is enough for weighing evidence."""
        return self.decimal or ("," if self.sheet.separator == ";" else ".")

    @cached_property
    def columns(self) -> list[Column]:
        by_column = list(zip(*(row.cells for row in self.rows), strict=True))
        return [
            Column(
                index,
                its_heading,
                by_column[index] if by_column else (),
                self.given.get(index),
                self.decimal_mark,
            )
            for index, its_heading in enumerate(self.headings)
        ]

    def candidates_for(self, role: str, *, weakest_hint: float = REMOTE) -> list[Column]:
        """The columns that could have a role. If the user gave it to some, only those.

        `weakest_hint` is how loosely a heading may suggest the role, on the scale in `hints`.
        """
        candidates = [column for column in self.columns if column.suggests(role, weakest_hint)]
        return [column for column in candidates if column.given == role] or candidates

    def given_as(self, role: str) -> list[Column]:
        """The columns to which the user gave a role."""
        return [column for column in self.columns if column.given == role]

    def with_topic(self, *topics: str) -> list[Column]:
        """The columns that are about any of these topics, and are not empty."""
        return [column for column in self.columns if column.topic in topics and column.tally]

    def locate(self, row: Row, column: Column) -> str:
        """Where a cell is in the file, in words."""
        if self.transposed:
            return f"Column {row.number}, row {column}"
        return f"Row {row.number}, column {column}"


def candidates(sheet: Sheet) -> Iterator[Table]:
    """The tables that a sheet could hold, the likeliest first. There is always one."""
    rows = _filled_rows(sheet.rows)
    heading_rows = _heading_rows(rows)
    for index in heading_rows[:_MOST_TRIED]:
        yield _table_under(sheet, rows, index)
    if not heading_rows:
        yield _table(sheet, 0, [""] * len(rows[0].cells), rows)
    if len(rows) <= _HEADING_ROWS:
        # Headings down the side, and a survey in each column.
        body = [row.cells for row in rows if sum(cell != "" for cell in row.cells) > 1]
        transposed = _filled_rows([list(column) for column in zip(*body, strict=True)])
        if len(transposed) > 1 and sum(map(_names_a_count, transposed[0].cells)) >= 2:
            names = [cells.text(cell) for cell in transposed[0].cells]
            yield _table(sheet, transposed[0].number, names, transposed[1:], transposed=True)


def under_row(sheet: Sheet, number: int) -> Table:
    """The table whose headings are known to be in this row, from 1. With 0 it has none."""
    rows = _filled_rows(sheet.rows)
    above = [row for row in rows if row.number <= number]
    names = list(map(cells.text, above[-1].cells)) if above else [""] * len(rows[0].cells)
    return _table(sheet, number, names, rows[len(above) :], above=above)


def _filled_rows(grid: Sequence[list[Cell]]) -> list[Row]:
    """The rows that have anything on them, numbered and padded to one width."""
    width = max(map(len, grid), default=0)
    return [
        Row(number, row if len(row) == width else row + [""] * (width - len(row)))
        for number, row in enumerate(grid, 1)
        if row.count("") < len(row)
    ]


def _heading_rows(rows: Sequence[Row]) -> list[int]:
    """The indices of the rows that could be headings. Wide ones with known words come first."""
    scores: dict[int, int] = {}
    for index, row in enumerate(rows[:_HEADING_ROWS]):
        below = rows[index + 1 : index + 1 + _ROWS_BELOW]
        widest = max((rows[earlier].width for earlier in scores), default=0)
        set_apart = index > 0 and row.number > rows[index - 1].number + 1 and widest < row.width
        under_title = widest <= row.width / 2 or set_apart
        if _could_head(row, below, first=under_title) and not _resembles_a_neighbour(rows, index):
            names = _heading_names(rows, index)
            # A known name counts three times as much as any other.
            scores[index] = len(set(names) - {""}) + 2 * _count_known(names)
    best = max(scores.values(), default=0)
    # A title is no fallback for headings that lead nowhere, so a third of the best score is needed.
    contenders = [index for index, score in scores.items() if 3 * score > best]
    return sorted(contenders, key=lambda index: -scores[index])


def _resembles_a_neighbour(rows: Sequence[Row], row_index: int) -> bool:
    """Whether a row shares half its cells, and two at least, with one beside it, as data do."""
    filled = [(index, cell) for index, cell in enumerate(rows[row_index].cells) if cell != ""]
    neighbours = [rows[index] for index in (row_index - 1, row_index + 1) if 0 <= index < len(rows)]
    return any(
        sum(neighbour.cells[index] == cell for index, cell in filled) >= max(len(filled) / 2, 2)
        for neighbour in neighbours
    )


def _count_known(names: Sequence[Cell]) -> int:
    """How many of these names suggest a role or a topic, or are numbered as occasions are."""
    distinct = dict.fromkeys(names[:_MOST_NAMES_JUDGED])
    headings = [heading(cells.text(name)) for name in distinct if not _is_value(name)]
    return sum(
        bool(
            hints.hints(heading)
            or hints.topic(heading)
            or 0 < (heading.number or 0) < _HIGHEST_OCCASION
        )
        for heading in headings
    )


def _names_a_count(cell: Cell) -> bool:
    """Whether a cell is a heading for the number tagged, caught or recaptured."""
    suggested = hints.hints(heading(cells.text(cell)))
    return not _is_value(cell) and bool(suggested.keys() & {"tagged", "caught", "recaptured"})


def _is_value(cell: Cell) -> bool:
    """Whether a cell is a number or a date."""
    return cell != "" and (cells.is_number(cell) or cells.is_date(cell))


def _could_head(row: Row, below: Sequence[Row], *, first: bool) -> bool:
    """Whether a row could be headings. It is `first` if only titles stand above it.

    A row of data has numbers where the rows below have them, or repeats their words.
    """
    values = [cell for cell in row.cells if _is_value(cell)]
    names = {index: cell for index, cell in enumerate(row.cells) if cell != ""}
    if len(values) == len(names) or (values and not _could_be_headings(values, len(names))):
        return first and len(values) > 1 and row.cells[0] == "" and _could_be_headings(values, 0)
    if first:
        return True
    if values:
        return _count_known(list(names.values())) > 0
    over_values = any(
        2 * sum(_is_value(lower.cells[index]) for lower in below) > len(below)
        for index, cell in islice(names.items(), _MOST_COLUMNS_COMPARED)
        if not cells.is_blank(cell) and not cells.is_broken(cell)
    )
    return over_values or _count_known(list(names.values())) >= 2


def _could_be_headings(values: Sequence[Cell], row_width: int) -> bool:
    """Whether numbers among headings name columns, as 1, 2, 3 or a run of years or dates do."""
    texts = [cells.text(value) for value in values]
    if all(map(cells.is_date, texts)):
        return len(set(texts)) == len(texts) > 1
    if len(texts) < 2 or not all(text.isdecimal() and len(text) <= 4 for text in texts):
        # A stray year can stand among headings that are mostly words.
        years = all(re.fullmatch(r"(19|20)\d\d", text) for text in texts)
        return years and 4 * len(values) <= row_width
    numbers = list(map(int, texts))
    steps = list(pairwise(numbers))
    if numbers[0] > _EARLIEST_YEAR:
        return all(0 < after - before <= _LONGEST_YEAR_GAP for before, after in steps)
    return numbers[:2] == [1, 2] and all(after in (1, before + 1) for before, after in steps)


def _heading_names(rows: Sequence[Row], row_index: int) -> list[str]:
    """The headings of a row, completed from the one above where they repeat or are missing."""
    names = [" ".join(cells.text(cell).split()) for cell in rows[row_index].cells]
    if not row_index or rows[row_index - 1].number != rows[row_index].number - 1:
        return names
    upper_cells = [cells.text(cell) for cell in rows[row_index - 1].cells]
    repeats = len(set(names) - {""}) < sum(map(bool, names))
    if not repeats and not (sum(map(bool, upper_cells)) > 1 and upper_cells[0] and not names[0]):
        return names
    spread_right = upper_cells.copy()
    for index in range(1, len(spread_right)):
        spread_right[index] = spread_right[index] or spread_right[index - 1]
    return [
        f"{top} {name}".strip() if name and names.count(name) > 1 else name or own
        for top, name, own in zip(spread_right, names, upper_cells, strict=True)
    ]


def _table_under(sheet: Sheet, rows: Sequence[Row], index: int) -> Table:
    """The table whose headings are the row at this index."""
    return _table(
        sheet,
        rows[index].number,
        _heading_names(rows, index),
        rows[index + 1 :],
        above=rows[: index + 1],
    )


def _table(
    sheet: Sheet,
    heading_row: int,
    names: Sequence[str],
    rows: Sequence[Row],
    *,
    above: Sequence[Row] = (),
    transposed: bool = False,
) -> Table:
    """The table of these rows, less those that are not data. `above` ends with the headings."""
    headings = list(map(heading, names))
    dropped = non_data_rows.find(headings, above[-1].cells if above else (), rows)
    if len(rows) - len(dropped) > MOST_ROWS:
        raise FileError(
            f"The file has more than {MOST_ROWS:,} rows, which is the limit. Split it up."
        )
    return Table(
        sheet,
        heading_row,
        headings,
        [row for row in rows if row.number not in dropped],
        titles=above[:-1],
        left_out=[row for row in rows if row.number in dropped],
        transposed=transposed,
    )
