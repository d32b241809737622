"""Which columns could be the occasion, and where a cell's pass or date falls in time."""

import datetime
from collections.abc import Iterator, Sequence

from uncounted.reading.limits import Cell
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column
from uncounted.reading.table.headings import ordinal
from uncounted.reading.table.hints import LIKELY
from uncounted.reading.table.table import Table

# A column counts up if more than this share of its steps add 1 or start again.
_STEPS_IN_TURN = 0.7
# With more rows than this, a number that never repeats is an animal's id.
_MOST_SINGLE_CAPTURES = 4


def candidates(table: Table, *, row_per_animal: bool = False) -> list[Column]:
    """The columns that could be the occasion, best first: passes, then numbers, then dates."""

    def rank(column: Column) -> tuple[bool, bool, bool, bool, int]:
        return (
            column.constant,
            not column.implies_removal,
            column.holds_dates,
            not column.numbers_occasions,
            -column.changes,
        )

    columns = [
        column
        for column in table.candidates_for("occasion", weakest_hint=LIKELY)
        if _could_be_occasion(column, row_per_animal)
    ]
    return sorted(columns, key=rank)


def _could_be_occasion(column: Column, row_per_animal: bool) -> bool:
    """Whether the cells bear out a heading that suggests the occasion."""
    if column.given:
        return True
    if column.binary and column.heading.number is not None:
        return False
    could_be_effort = "effort" in column.hints and not column.holds_dates
    if (column.heading.symbol or could_be_effort) and not (
        counts_up(column) or (row_per_animal and "1" in column.keys)
    ):
        return False
    # A number for each animal is its id, whatever the heading says.
    is_id = (
        row_per_animal
        and column.unique
        and len(column.cells) > _MOST_SINGLE_CAPTURES
        and not column.holds_dates
    )
    return bool(column.tally) and not is_id


def counts_up(column: Column) -> bool:
    """Whether a column mostly counts up from 0 or 1, perhaps starting again."""
    numbers = column.numbers
    steps = (numbers[1:] - numbers[:-1] == 1) | (numbers[1:] == numbers[0])
    return (
        len(numbers) > 1
        and numbers[0] in (0, 1)
        and not column.constant
        and steps.mean() > _STEPS_IN_TURN
    )


def unheaded(table: Table) -> list[Column]:
    """Columns that count 1, 2, 3 and start again, under a heading that says nothing."""
    return [
        column
        for column in table.columns
        if column.unknown and column.whole_numbers and counts_up(column)
    ]


def number(cell: Cell) -> int | None:
    """The number of the pass or occasion that a cell names. None for a date or a name."""
    return None if cells.is_date(cell) else ordinal(cells.key(cell))


def key(cell: Cell) -> str:
    """The same for "2", "Pass 2" and "second"."""
    its_number = number(cell)
    return cells.key(cell) if its_number is None else str(its_number)


def as_dates(written: Sequence[Cell]) -> Iterator[list[datetime.datetime]]:
    """The dates day first and month first, as far as all of them can be read so."""
    for dates in zip(*(cells.dates(cells.text(cell)) for cell in written), strict=True):
        if all(dates):
            yield [date for date in dates if date]


def date_orders(written: Sequence[Cell]) -> set[tuple[int, ...]]:
    """The indices that sort these dates: one order, or two if day and month could swap."""
    return {tuple(sorted(range(len(dates)), key=dates.__getitem__)) for dates in as_dates(written)}


def days_spanned(written: Sequence[Cell]) -> int:
    """The fewest days that these dates can span. 0 if they are not dates."""
    if not all(map(cells.is_date, written)):
        return 0
    return min(((max(dates) - min(dates)).days for dates in as_dates(written)), default=0)
