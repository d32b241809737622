"""Columns that are numbered in turn, as "Pass 1", "Pass 2" are."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from uncounted.reading.limits import FileError
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column, listed


def runs_of(
    columns: Iterable[Column],
    key: Callable[[Column], Hashable] = lambda column: column.heading.stem,
) -> list[list[Column]]:
    """The runs of two or more columns that share their `key`."""
    runs = defaultdict(list)
    for column in columns:
        if column.heading.number is not None:
            runs[key(column)].append(column)
    return [run for run in runs.values() if len(run) > 1]


def by_number(columns: Sequence[Column]) -> list[Column]:
    """In the order of their numbers, if each has one of its own, and otherwise as they stand."""
    numbers = {column.heading.number for column in columns}
    # The number in a date is only its day: 31 May comes before 1 June.
    dated = any(cells.is_date(column.name) for column in columns)
    if dated or None in numbers or len(numbers) < len(columns):
        return list(columns)
    return sorted(columns, key=lambda column: column.heading.number or 0)


def by_number_without_gaps(columns: Sequence[Column]) -> list[Column]:
    """As `by_number`, but a number that is skipped or repeated is an error."""
    numbers = sorted(
        column.heading.number for column in columns if column.heading.number is not None
    )
    all_numbered = bool(columns) and len(numbers) == len(columns)
    if all_numbered and numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        raise FileError(
            f"The columns {listed(columns)} skip or repeat a number. Rename them, or say which to "
            "ignore.",
            "column",
        )
    return by_number(columns)
