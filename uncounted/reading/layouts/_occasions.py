"""Putting a survey's passes or occasions in order, and telling one visit from the next."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence

from estimators import Note
from uncounted.kinds.history_text import MOST_OCCASIONS
from uncounted.reading import no_catch, occasion_names
from uncounted.reading.limits import Cell, Row, RowError
from uncounted.reading.readings import Reading
from uncounted.reading.table import cells, chronology, time_order, vocabulary
from uncounted.reading.table.columns import Column

# A pass, or a run of marking, that goes on after more days than these is another visit's.
_LONGEST_PASS_DAYS = 2
_LONGEST_RUN_DAYS = 30


def check_cell(reading: Reading, row: Row, column: Column) -> None:
    """Refuse a cell that names no occasion."""
    cell = row.cells[column.index]
    if cells.is_broken(cell):
        raise reading.cell_error(row, column, cells.remedy(cell))
    if cells.is_blank(cell):
        raise reading.cell_error(row, column, "every row needs its pass or occasion")


def without_bare_no_catch(reading: Reading, rows: list[Row], column: Column) -> list[Row]:
    """The rows less those that say "no fish" and name no pass."""
    says_no_catch = no_catch.row_test(reading)
    if not (says_no_catch and column.numbers_occasions):
        return rows
    return [
        row for row in rows if time_order.number(row.cells[column.index]) or not says_no_catch(row)
    ]


def within_numbered_passes(
    reading: Reading, rows: list[Row], column: Column
) -> tuple[list[Row], list[Note]]:
    """The rows less those whose pass is a name, such as "spot check", and a note if any were."""
    other_names = {
        cell
        for cell in {row.cells[column.index] for row in rows}
        if column.numbers_occasions
        and column.implies_removal
        and time_order.number(cell) is None
        and _is_a_name(cell)
        if vocabulary.LATER.isdisjoint(cells.key(cell).split())
    }
    left_out = [row for row in rows if row.cells[column.index] in other_names]
    if not left_out:
        return rows, []
    names = ", ".join(sorted(f"“{cells.text(cell)[:30]}”" for cell in other_names)[:4])
    text = (
        f"{len(left_out):,} {'row was' if len(left_out) == 1 else 'rows were'} left out, from row "
        f"{left_out[0].number}, because {names} in column {column} is not a numbered pass."
    )
    reading.remarks.append(text)
    kept = [row for row in rows if row.cells[column.index] not in other_names]
    return kept, [Note("rows-left-out", text)]


def _is_a_name(cell: Cell) -> bool:
    """Whether a cell is a word or words, with no digits."""
    text = cells.text(cell)
    plain = text[:1].isalpha() and len(text) > 1 and not any(map(str.isdigit, text))
    return plain and not cells.is_blank(cell)


def in_order(reading: Reading, rows: list[Row], column: Column | None) -> list[Row]:
    """The rows sorted by number, date or month. Other names stay in the file's order."""
    if column is None:
        return rows
    written = [row.cells[column.index] for row in rows]
    numbers = [number for number in map(time_order.number, written) if number is not None]
    if len(numbers) == len(rows):
        numbered = sorted(zip(numbers, rows, strict=True), key=lambda pair: pair[0])
        _check_numbering(reading, numbered, column)
        return [row for _, row in numbered]
    for index, (row, cell) in enumerate(zip(rows, written, strict=True)):
        # The first and last may have names of their own, such as "Marking" and "Final".
        named = _is_a_name(cell) and index in (0, len(rows) - 1)
        lacks_number = column.numbers_occasions and time_order.number(cell) is None and not named
        if cells.is_broken(cell) or lacks_number:
            check_cell(reading, row, column)
            raise reading.cell_error(row, column, "the other occasions are numbered")
    names = list(map(cells.text, written))
    comes_round = all(
        chronology.is_calendar_name(name) or (cells.is_date(name) and not cells.has_year(name))
        for name in names
    )
    if comes_round and len(time_order.date_orders(written)) < 2:
        return _by_calendar(reading, rows, names)
    return _by_date(reading, rows, column)


def _by_calendar(reading: Reading, rows: list[Row], names: Sequence[str]) -> list[Row]:
    """The rows in order of names such as "Nov" or "3 Jan", which may run on into another year."""
    as_written = tuple(range(len(rows)))
    # Rows of occasions were put in their order on purpose, unless a spreadsheet sorted them.
    on_purpose = (
        reading.layout.row == "occasion"
        and not any(map(cells.is_date, names))
        and chronology.alphabetical(names) != as_written
    )
    if on_purpose or len(rows) > MOST_OCCASIONS:
        return rows
    successions = chronology.Successions(itertools.pairwise(as_written))
    order, is_sure = chronology.of(names, successions, in_blocks=True)
    if order != as_written:
        how = "were put in this order" if is_sure else "were guessed to be in this order"
        in_time = occasion_names.listed([names[index] for index in order])
        reading.remarks.append(f"The occasions {how}: {in_time}.")
    return [rows[index] for index in order]


def _by_date(reading: Reading, rows: list[Row], column: Column) -> list[Row]:
    """The rows in order of date, or as they stand if they are not dates.

    Where day and month could swap, rows that are already in order either way are trusted.
    """
    orders = time_order.date_orders([row.cells[column.index] for row in rows])
    as_written = tuple(range(len(rows)))
    if not orders or as_written in orders:
        return rows
    if as_written[::-1] in orders:
        return rows[::-1]
    if len(orders) > 1:
        raise RowError(
            f"{reading.table.locate(rows[0], column)}: the dates are out of order, and could be "
            "day first or month first. Sort the rows, or write dates as 2026-06-30."
        )
    return [rows[index] for index in orders.pop()]


def _check_numbering(reading: Reading, numbered: list[tuple[int, Row]], column: Column) -> None:
    """Refuse a number that is there twice, or a pass that is skipped."""
    no_gaps = column.heading.has("pass", "run") or column.names_passes
    lowest, _ = numbered[0]
    previous = min(lowest - 1, 0)
    for number, row in numbered:
        if number == previous and column.topic != "date":
            rule = "that is there twice in one survey. Add a column that tells the surveys apart"
            raise reading.cell_error(row, column, rule)
        if no_gaps and number > previous + 1 and reading.layout.row == "occasion":
            rule = f"there is no row for {previous + 1}. If that pass caught nothing, give it a 0"
            raise reading.cell_error(row, column, rule)
        previous = number


def visits(
    reading: Reading, column: Column, written: Sequence[Cell], places: Sequence[tuple[str, ...]]
) -> list[Cell] | None:
    """For each row, the date or name of its visit. None if no place was visited twice.

    A place was visited again when its passes start again.
    """
    occasion = next(iter(reading.columns("occasion")), None)
    if occasion is None:
        return list(written) if column.given else None
    passes_made: dict[tuple[str, ...], dict[Cell, set[str]]] = defaultdict(lambda: defaultdict(set))
    for place, day, pass_cell in dict.fromkeys(zip(places, written, occasion.cells, strict=True)):
        if not occasion.numbers_occasions or time_order.number(pass_cell) is not None:
            passes_made[place][day].add(time_order.key(pass_cell))
    first_days = {place: _first_days(reading, days) for place, days in passes_made.items()}
    for place, day in _days_with_no_catch(reading, occasion, written, places):
        first_days.setdefault(place, {}).setdefault(day, day)
    if all(len(set(days.values())) == 1 for days in first_days.values()):
        return None
    return [
        first_days.get(place, {}).get(day, day) for place, day in zip(places, written, strict=True)
    ]


def _days_with_no_catch(
    reading: Reading, occasion: Column, written: Sequence[Cell], places: Sequence[tuple[str, ...]]
) -> list[tuple[tuple[str, ...], Cell]]:
    """The places and days of rows that record a visit with no pass and no animal."""
    says_no_catch = no_catch.row_test(reading)
    unnumbered = {cell for cell in set(occasion.cells) if time_order.number(cell) is None}
    if not (unnumbered and occasion.numbers_occasions and occasion.implies_removal):
        return []
    of_animals = [
        column.index
        for role in ("species", "count", "caught", "fish-length", "fish-weight")
        for column in reading.columns(role)
    ]
    return [
        (place, day)
        for place, day, row in zip(places, written, reading.table.rows, strict=True)
        if row.cells[occasion.index] in unnumbered and day != ""
        if says_no_catch(row) or all(row.cells[index] in ("", "0", 0) for index in of_animals)
    ]


def _first_days(reading: Reading, passes_on: Mapping[Cell, set[str]]) -> dict[Cell, Cell]:
    """For each day at one place, the day on which its visit began."""
    days = list(passes_on)
    dated = len(days) > 1 and all(map(cells.is_date, days))
    orders = time_order.date_orders(days) if dated else set()
    if len(orders) == 1:
        days = [days[index] for index in orders.pop()]
    first_days = {days[0]: days[0]}
    made = set(passes_on[days[0]])
    for before, day in itertools.pairwise(days):
        repeated = passes_on[day] & made
        if repeated and not (dated and _continues_the_pass(reading, repeated, made, [before, day])):
            first_days[day] = day
            made = set()
        else:
            first_days[day] = first_days[before]
        made |= passes_on[day]
    return first_days


def _continues_the_pass(
    reading: Reading, repeated: set[str], made: set[str], days: Sequence[Cell]
) -> bool:
    """Whether the passes `repeated` on a second day only carry on the latest of those `made`."""
    if reading.layout.row == "occasion" or len(repeated) > 1:
        return False
    numbered = [int(key) for key in made if key.isdecimal()]
    tags = reading.columns("mark") or reading.columns("animal")
    latest = not numbered or repeated == {str(max(numbered))}
    return latest and time_order.days_spanned(days) <= (
        _LONGEST_RUN_DAYS if tags else _LONGEST_PASS_DAYS
    )
