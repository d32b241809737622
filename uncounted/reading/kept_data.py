"""A table on its way into a kept workbook's sheet of data, and on its way back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from uncounted.reading import kept_workbook
from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.joining import origins, parts
from uncounted.reading.kept_workbook import DATA, SET_ASIDE, SETTINGS, Kept, KeptColumn, KeptReading
from uncounted.reading.limits import Broken, Cell, FileError, Row
from uncounted.reading.table import cells, table
from uncounted.reading.table.table import Table
from uncounted.reading.verdict import Precedent, Verdict

# The headings are looked for in so many rows, since a title may have been typed above them.
_HEADING_ROWS = 30


class Packed(NamedTuple):
    """The cells of the sheet of data, how to read them, and the rows that were not data."""

    rows: list[list[Cell]]
    reading: KeptReading
    set_aside: list[list[Cell]]


class Unpacked(NamedTuple):
    """`season` is the one year or name that all the rows have, if that is no label of theirs."""

    table: Table
    precedent: Precedent
    season: str
    when: str


def pack(verdict: Verdict) -> Packed:
    """What a workbook must hold to give this verdict's surveys again."""
    assert verdict.trial
    reading = verdict.trial.reading
    origin = verdict.origin
    part = parts.of("", origin.names, verdict.table, verdict.trial, is_sure=True)
    headings: list[Cell] = [column.heading.name for column in part.columns]
    columns = [column.cells for column in part.columns]
    when = origin.when
    if part.year_column and not when and not any(map(cells.is_blank, part.year_column.cells)):
        when = part.year_column.heading.name
    if not when and (season := _lone_season(part)) and reading.layout.row != "ids":
        when = origins.YEAR if origins.YEAR not in headings else f"{origins.YEAR} of file"
        headings.append(when)
        columns.append(origins.as_cells([season] * len(part.rows)))
    kept = KeptReading(
        reading.layout.key,
        [KeptColumn(each.heading.name, each.role, each.is_given) for each in part.columns],
        reading.decimal_mark if verdict.table.decimal or reading.decimal_mark == "," else None,
        {switch.name: switch.value for switch in reading.proposal.switches},
        when,
    )
    rows = [list(map(_still_broken, row)) for row in zip(*columns, strict=True)]
    set_aside = [list(row.cells) for row in part.set_aside]
    return Packed([headings, *rows], kept, set_aside)


def _lone_season(part: parts.Part) -> str:
    """Its year or its name, if next season's rows will need a column to tell them from these."""
    if part.year_column or origins.has_dated_surveys(part):
        return ""
    years = set(origins.years_of(part)) or {part.names[0]}
    return years.pop() if len(years) == 1 else ""


def _still_broken(cell: Cell) -> Cell:
    """As text, #N/A would be a blank."""
    return f"{cell}!" if isinstance(cell, Broken) and cells.is_blank(str(cell)) else cell


def unpack(kept: Kept, book: Sequence[Sheet]) -> Unpacked:
    """The table of a workbook's data, whatever rows or columns were added to it since."""
    reading = kept.reading
    earlier = [row for sheet in book if sheet.name == SET_ASIDE for row in sheet.rows]
    sheet = replace(kept.data, set_aside=tuple(Row(0, row) for row in earlier))
    found = table.under_row(sheet, _heading_row(kept))
    season = ""
    when = _column_named(found, reading.when)
    is_spare = all(column.heading != reading.when for column in reading.columns)
    if when is not None:
        years = _years(found, when)
        if is_spare and len(years) == 1:
            found = _without_column(found, when)
            (season,) = years
            when = None

    names = [heading.name for heading in found.headings]
    placed = zip(kept_workbook.places(reading.columns, names), reading.columns, strict=True)
    columns = {index: column for index, column in placed if index is not None}
    roles = {index: column.role for index, column in columns.items()}
    given = {index: column.role for index, column in columns.items() if column.is_given}
    if when is not None and found.columns[when].distinct > 1 and roles.get(when) != "label":
        roles[when] = given[when] = "label"
    precedent = Precedent(reading.layout, roles, given, reading.switches, reading.decimal)
    return Unpacked(found, precedent, season, "" if when is None else names[when])


def _heading_row(kept: Kept) -> int:
    """The row that has the heading of every column in use, from 1. 0 if none has a heading."""
    needed = [each for each in kept.reading.columns if each.heading and each.role != "ignore"]
    if not needed:
        has_any = kept.reading.when or any(each.heading for each in kept.reading.columns)
        return 1 if has_any else 0
    lacking = {}
    for number, row in enumerate(kept.data.rows[:_HEADING_ROWS], 1):
        found = kept_workbook.places(needed, list(map(cells.text, row)))
        lacking[number] = [each for each, at in zip(needed, found, strict=True) if at is None]
    nearest = min(lacking, key=lambda number: len(lacking[number]))
    if lacking[nearest]:
        raise FileError(
            f"The workbook's sheet “{DATA}” has no column “{lacking[nearest][0].heading}”, which "
            f"its sheet “{SETTINGS}” names. Put that heading back, or change it on both sheets."
        )
    return nearest


def _column_named(found: Table, name: str) -> int | None:
    keys = [cells.key(heading.name) for heading in found.headings]
    return keys.index(cells.key(name)) if name and cells.key(name) in keys else None


def _years(found: Table, index: int) -> set[str]:
    """A blank is refused, since its row would pass for one of the year above it."""
    column = found.columns[index]
    for row, key in zip(found.rows, column.keys, strict=True):
        if not key:
            raise FileError(
                f"Row {row.number} of the sheet “{DATA}” has nothing under {column}. Fill that in "
                "on every row, so that the seasons are kept apart."
            )
    return set(dict(zip(column.keys, map(cells.text, column.cells), strict=True)).values())


def _without_column(found: Table, index: int) -> Table:
    rows = [Row(row.number, [*row.cells[:index], *row.cells[index + 1 :]]) for row in found.rows]
    return replace(found, headings=found.headings[:index] + found.headings[index + 1 :], rows=rows)
