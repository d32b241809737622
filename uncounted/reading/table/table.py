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

_HEADING_ROWS, _BELOW, _MOST_TRIED = 30, 20, 3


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
        down = list(zip(*(row.cells for row in self.rows), strict=True))
        return [
            Column(
                index, each, down[index] if down else (), self.given.get(index), self.decimal_mark
            )
            for index, each in enumerate(self.headings)
        ]

    def candidates_for(self, role: str, *, max_doubt: float = 2) -> list[Column]:
        """The columns that could have a role. If the user gave it to some, only those."""
        found = [each for each in self.columns if each.hints.get(role, max_doubt + 1) <= max_doubt]
        return [each for each in found if each.given == role] or found

    def with_topic(self, *topics: str) -> list[Column]:
        return [each for each in self.columns if each.topic in topics and each.tally]

    def locate(self, row: Row, column: Column) -> str:
        if self.transposed:
            return f"Column {row.number}, row {column}"
        return f"Row {row.number}, column {column}"


def candidates(sheet: Sheet) -> Iterator[Table]:
    """The tables that a sheet could hold, the likeliest first. There is always one."""
    rows = _filled(sheet.rows)
    found = _heading_rows(rows)
    for at in found[:_MOST_TRIED]:
        yield _headed(sheet, rows, at)
    if not found:
        yield _table(sheet, 0, [""] * len(rows[0].cells), rows)
    if len(rows) <= _HEADING_ROWS:
        # Headings down the side, and a survey in each column.
        body = [row.cells for row in rows if sum(cell != "" for cell in row.cells) > 1]
        transposed = _filled([list(column) for column in zip(*body, strict=True)])
        if len(transposed) > 1 and sum(map(_names_a_count, transposed[0].cells)) >= 2:
            names = [cells.text(cell) for cell in transposed[0].cells]
            yield _table(sheet, transposed[0].number, names, transposed[1:], transposed=True)


def _filled(grid: Sequence[list[Cell]]) -> list[Row]:
    width = max(map(len, grid), default=0)
    return [
        Row(number, row if len(row) == width else row + [""] * (width - len(row)))
        for number, row in enumerate(grid, 1)
        if row.count("") < len(row)
    ]


def _heading_rows(rows: Sequence[Row]) -> list[int]:
    """Which of the first rows could be headings. Wide ones with known words come first."""
    scores: dict[int, int] = {}
    for at, row in enumerate(rows[:_HEADING_ROWS]):
        below = rows[at + 1 : at + 1 + _BELOW]
        widest = max((rows[each].width for each in scores), default=0)
        set_apart = at > 0 and row.number > rows[at - 1].number + 1 and widest < row.width
        under_title = widest <= row.width / 2 or set_apart
        if _could_head(row, below, first=under_title) and not _echoes(rows, at):
            names = _names(rows, at)
            scores[at] = len(set(names) - {""}) + 2 * _known(names)
    best = max(scores.values(), default=0)
    # A title is no fallback for headings that lead nowhere.
    return sorted((at for at in scores if 3 * scores[at] > best), key=lambda at: -scores[at])


def _echoes(rows: Sequence[Row], at: int) -> bool:
    """Whether a row says much the same as one beside it, as rows of data do."""
    names = [(index, cell) for index, cell in enumerate(rows[at].cells) if cell != ""]
    return any(
        2 * sum(other.cells[index] == cell for index, cell in names) >= max(len(names), 3)
        for other in (*rows[max(at - 1, 0) : at], *rows[at + 1 : at + 2])
    )


def _known(names: Sequence[Cell]) -> int:
    found = [
        heading(cells.text(name)) for name in dict.fromkeys(names[:100]) if not _is_value(name)
    ]
    return sum(
        bool(hints.hints(each) or hints.topic(each) or 0 < (each.number or 0) < 30)
        for each in found
    )


def _names_a_count(cell: Cell) -> bool:
    suggested = hints.hints(heading(cells.text(cell)))
    return not _is_value(cell) and bool(suggested.keys() & {"tagged", "caught", "recaptured"})


def _is_value(cell: Cell) -> bool:
    return cell != "" and (cells.is_number(cell) or cells.is_date(cell))


def _could_head(row: Row, below: Sequence[Row], *, first: bool) -> bool:
    """A row of data has numbers where the rows below have them, or repeats their words."""
    values = [cell for cell in row.cells if _is_value(cell)]
    names = {index: cell for index, cell in enumerate(row.cells) if cell != ""}
    if len(values) == len(names) or (values and not _count_on(values, len(names))):
        return first and len(values) > 1 and row.cells[0] == "" and _count_on(values, 0)
    if first:
        return True
    if values:
        return _known(list(names.values())) > 0
    over_values = any(
        2 * sum(_is_value(each.cells[index]) for each in below) > len(below)
        for index, cell in islice(names.items(), 50)
        if not cells.is_blank(cell) and not cells.is_broken(cell)
    )
    return over_values or _known(list(names.values())) >= 2


def _count_on(values: Sequence[Cell], among: int) -> bool:
    """Whether numbers among headings name columns, as 1, 2, 3 or a run of years or dates do."""
    texts = [cells.text(value) for value in values]
    if all(map(cells.is_date, texts)):
        return len(set(texts)) == len(texts) > 1
    if not all(text.isdecimal() and len(text) < 5 for text in texts) or len(texts) < 2:
        return 4 * len(values) <= among and _rare(texts)
    numbers = list(map(int, texts))
    if numbers[0] > 1900:
        return all(0 < after - before <= 5 for before, after in pairwise(numbers))
    return numbers[:2] == [1, 2] and all(b in (1, a + 1) for a, b in pairwise(numbers))


def _rare(texts: Sequence[str]) -> bool:
    """Whether a stray number, such as a year, could stand among headings."""
    return all(re.fullmatch(r"(19|20)\d\d", text) for text in texts)


def _names(rows: Sequence[Row], at: int) -> list[str]:
    """The headings of a row, completed from the one above where they repeat or are missing."""
    names = [" ".join(cells.text(cell).split()) for cell in rows[at].cells]
    if not at or rows[at - 1].number != rows[at].number - 1:
        return names
    tops = [cells.text(cell) for cell in rows[at - 1].cells]
    repeats = len(set(names) - {""}) < sum(map(bool, names))
    if not repeats and not (sum(map(bool, tops)) > 1 and tops[0] and not names[0]):
        return names
    above = tops.copy()
    for index in range(1, len(above)):
        above[index] = above[index] or above[index - 1]
    return [
        f"{top} {name}".strip() if name and names.count(name) > 1 else name or own
        for top, name, own in zip(above, names, tops, strict=True)
    ]


def _headed(sheet: Sheet, rows: Sequence[Row], at: int) -> Table:
    return _table(sheet, rows[at].number, _names(rows, at), rows[at + 1 :], above=rows[: at + 1])


def _table(
    sheet: Sheet,
    number: int,
    names: Sequence[str],
    rows: Sequence[Row],
    *,
    above: Sequence[Row] = (),
    transposed: bool = False,
) -> Table:
    headings = list(map(heading, names))
    dropped = non_data_rows.find(headings, above[-1].cells if above else (), rows)
    if len(rows) - len(dropped) > MOST_ROWS:
        raise FileError(
            f"The file has more than {MOST_ROWS:,} rows, which is the limit. Split it up."
        )
    return Table(
        sheet,
        number,
        headings,
        [row for row in rows if row.number not in dropped],
        titles=above[:-1],
        left_out=[row for row in rows if row.number in dropped],
        transposed=transposed,
    )
