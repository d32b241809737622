"""Putting a survey's passes or occasions in order, and telling one visit from the next."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence

from estimators import Note
from uncounted.reading.limits import Cell, Row, RowError
from uncounted.reading.readings import Reading
from uncounted.reading.table import cells, time_order, vocabulary
from uncounted.reading.table.columns import Column

# A pass or a run of marking that goes on after more days than these is another visit's.
_SAME_PASS, _SAME_RUN = 2, 30


def check_cell(reading: Reading, row: Row, column: Column) -> None:
    """Refuse a cell that names no occasion."""
    cell = row.cells[column.index]
    if cells.is_broken(cell):
        raise reading.cell_error(row, column, cells.remedy(cell))
    if cells.is_blank(cell):
        raise reading.cell_error(row, column, "every row needs its pass or occasion")


def without_strays(
    reading: Reading, rows: list[Row], column: Column
) -> tuple[list[Row], list[Note]]:
    """Leave out what was caught outside the numbered passes, as in a spot check."""
    strays = {
        cell
        for cell in {row.cells[column.index] for row in rows}
        if column.numbers_occasions
        and column.implies_removal
        and time_order.number(cell) is None
        and _is_words(cell)
        if vocabulary.LATER.isdisjoint(cells.key(cell).split())
    }
    left = [row for row in rows if row.cells[column.index] in strays]
    if not left:
        return rows, []
    names = ", ".join(sorted(f"“{cells.text(cell)[:30]}”" for cell in strays)[:4])
    text = (
        f"{len(left):,} {'row was' if len(left) == 1 else 'rows were'} left out, from row "
        f"{left[0].number}, because {names} in column {column} is not a numbered pass."
    )
    reading.remarks.append(text)
    kept = [row for row in rows if row.cells[column.index] not in strays]
    return kept, [Note("rows-left-out", text)]


def _is_words(cell: Cell) -> bool:
    text = cells.text(cell)
    plain = text[:1].isalpha() and len(text) > 1 and not any(map(str.isdigit, text))
    return plain and not cells.is_blank(cell)


def in_order(reading: Reading, rows: list[Row], column: Column | None) -> list[Row]:
    """Sorted by number or by date. Names that are neither stay in the order of the file."""
    if column is None:
        return rows
    written = [row.cells[column.index] for row in rows]
    numbers = [each for each in map(time_order.number, written) if each is not None]
    if len(numbers) == len(rows):
        return _by_number(
            reading, sorted(zip(numbers, rows, strict=True), key=lambda p: p[0]), column
        )
    for at, row in enumerate(rows):
        cell = written[at]
        # The first and last may have names of their own, such as "Marking" and "Final".
        named = _is_words(cell) and at in (0, len(rows) - 1)
        if cells.is_broken(cell) or (
            column.numbers_occasions and time_order.number(cell) is None and not named
        ):
            check_cell(reading, row, column)
            raise reading.cell_error(row, column, "the other occasions are numbered")
    orders, unchanged = time_order.date_orders(written), tuple(range(len(rows)))
    if not orders or unchanged in orders:
        return rows
    if unchanged[::-1] in orders:
        return rows[::-1]
    if len(orders) > 1:
        raise RowError(
            f"{reading.table.locate(rows[0], column)}: the dates are out of order, and could be "
            "day first or month first. Sort the rows, or write dates as 2026-06-30."
        )
    return [rows[index] for index in orders.pop()]


def _by_number(reading: Reading, pairs: list[tuple[int, Row]], column: Column) -> list[Row]:
    no_gaps = column.heading.has("pass", "run") or column.names_passes
    first = min(pairs[0][0] - 1, 0), pairs[0][1]
    for (before, _), (now, row) in itertools.pairwise([first, *pairs]):
        if now == before and column.topic != "date":
            rule = "that is there twice in one survey. Add a column that tells the surveys apart"
            raise reading.cell_error(row, column, rule)
        if no_gaps and now > before + 1 and reading.layout.row == "occasion":
            rule = f"there is no row for {before + 1}. If that pass caught nothing, give it a 0"
            raise reading.cell_error(row, column, rule)
    return [row for _, row in pairs]


def visits(
    reading: Reading, column: Column, written: Sequence[Cell], places: Sequence[tuple[str, ...]]
) -> list[Cell] | None:
    """For each row, the date or name of its visit. None if no place was visited twice.

    A place was visited again when its passes start again.
    """
    occasion = next(iter(reading.columns("occasion")), None)
    if occasion is None:
        return list(written) if column.given else None
    passes: dict[tuple[str, ...], dict[Cell, set[str]]] = defaultdict(lambda: defaultdict(set))
    for place, cell, made in dict.fromkeys(zip(places, written, occasion.cells, strict=True)):
        if not occasion.numbers_occasions or time_order.number(made) is not None:
            passes[place][cell].add(time_order.key(made))
    firsts = {place: _first_days(reading, days) for place, days in passes.items()}
    if all(len(set(days.values())) == 1 for days in firsts.values()):
        return None
    return [
        firsts.get(place, {}).get(cell, cell) for place, cell in zip(places, written, strict=True)
    ]


def _first_days(reading: Reading, days: Mapping[Cell, set[str]]) -> dict[Cell, Cell]:
    """For each day at one place, the day on which its visit began."""
    listed = list(days)
    dated = len(listed) > 1 and all(map(cells.is_date, listed))
    orders = time_order.date_orders(listed) if dated else set()
    if len(orders) == 1:
        listed = [listed[index] for index in orders.pop()]
    firsts, made = {listed[0]: listed[0]}, set(days[listed[0]])
    for before, day in itertools.pairwise(listed):
        again = days[day] & made
        if again and not (dated and _goes_on(reading, again, made, [before, day])):
            firsts[day], made = day, set()
        firsts.setdefault(day, firsts[before])
        made |= days[day]
    return firsts


def _goes_on(reading: Reading, again: set[str], made: set[str], days: Sequence[Cell]) -> bool:
    """Whether a list of animals only carries the latest pass on into another day."""
    if reading.layout.row == "occasion" or len(again) > 1:
        return False
    numbered = [int(each) for each in made if each.isdecimal()]
    tags = reading.columns("mark") or reading.columns("animal")
    latest = not numbered or again == {str(max(numbered))}
    return latest and time_order.days_spanned(days) <= (_SAME_RUN if tags else _SAME_PASS)
