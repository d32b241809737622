"""The size of the whole river or wood, or of each of its strata, where a column gives it."""

from collections import defaultdict
from collections.abc import Sequence

from uncounted.reading import no_catch, size_units
from uncounted.reading.limits import Cell, FileError, Row, RowError
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Extent
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column
from uncounted.reading.visits import Fieldwork, Visit

_ROLES = {"whole-length": "length", "whole-area": "area"}
# The roles of the cells that a row may have without any fishing.
_NOT_FISHING = ("label", "visit", "stratum", "ignore", *_ROLES)
_NOT_FISHED = ("not fished", "not sampled", "not surveyed", "unfished", "no site", "no sites")


def _column(reading: Reading) -> Column | None:
    """The column of the whole. Of two, the one in a measure that the sites have too."""
    columns = [column for role in _ROLES if (column := reading.column(role))]
    if not reading.layout.kind.has_density:
        return None
    usable = [each for each in columns if reading.columns(_ROLES[reading.roles[each.index]])]
    return next(iter(usable or columns), None)


def stratum_column(reading: Reading) -> Column | None:
    """The column that names the strata. One that is a label stays a label."""
    return reading.column("stratum") or reading.proposal.stratum_label


def rows_without_fishing(reading: Reading) -> list[Row]:
    """The rows that only give the size of the whole, or of a stratum."""
    column = _column(reading)
    if column is None:
        return []
    stratum = stratum_column(reading)
    of_fishing = [
        each.index
        for each in reading.table.columns
        if reading.roles[each.index] not in _NOT_FISHING
    ]
    sites = [
        each.index
        for each in reading.columns("label")
        if each is not stratum and each.topic in ("place", "id", "")
        if each.distinct > 1 or stratum is None
    ]
    says_no_catch = no_catch.row_test(reading)
    return [
        row
        for row in reading.table.rows
        if row.cells[column.index] != ""
        and all(cells.is_blank(row.cells[index]) for index in of_fishing)
        and not says_no_catch(row)
        and (not sites or any(_names_no_site(row.cells[index]) for index in sites))
    ]


def _names_no_site(cell: Cell) -> bool:
    return cells.is_blank(cell) or cells.key(cell) in _NOT_FISHED


def give(fieldwork: Fieldwork) -> None:
    """Set each survey's stratum, and the size of that or of the whole."""
    reading = fieldwork.reading
    column = _column(reading)
    stratum = stratum_column(reading)
    if column is None and stratum is None:
        return
    names = _stratum_names(fieldwork, stratum)
    for visit, name in names.items():
        for survey in visit.surveys:
            survey.stratum = name
    if column is None:
        return
    if stratum:
        reading.remarks.append(f"Column {column} is taken as the size of each {stratum}.")
    rows_of: dict[str, list[Row]] = defaultdict(list)
    rows_in_year: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for visit, name in names.items():
        rows = _filled(column, visit.rows)
        rows_of[cells.key(name)] += rows
        rows_in_year[cells.key(name), fieldwork.year(visit)] += rows
    for row in rows_without_fishing(reading):
        rows_of[cells.key(row.cells[stratum.index]) if stratum else ""].append(row)
    sizes = {key: _sizes(reading, column, rows) for key, rows in rows_of.items()}
    # A river may be measured anew each year.
    sizes_in_year = {key: _sizes(reading, column, rows) for key, rows in rows_in_year.items()}
    for visit, name in names.items():
        found = sizes[cells.key(name)]
        if len(found) > 1:
            found = sizes_in_year[cells.key(name), fieldwork.year(visit)] or found
        whole = _only_size(reading, column, found)
        for survey in visit.surveys:
            survey.whole = whole


def of_strata_without_sites(reading: Reading) -> dict[str, Extent]:
    """By name, the size of each stratum that has a row for that, and none for any fishing."""
    column = _column(reading)
    stratum = stratum_column(reading)
    unfished = rows_without_fishing(reading)
    if not (column and stratum and unfished):
        return {}
    numbers = {row.number for row in unfished}
    rows = zip(reading.table.rows, stratum.keys, strict=True)
    fished = {key for row, key in rows if row.number not in numbers}
    # A stratum may also be named once, on the row of its size, above the rows of its sites.
    keys = [*stratum.keys[1:], "end"]
    fished |= {key for key, below in zip(stratum.keys, keys, strict=True) if not below}
    return {
        cells.text(row.cells[stratum.index]): size
        for row in unfished
        if cells.key(row.cells[stratum.index]) not in fished | {""}
        for size in _sizes(reading, column, [row])
    }


def _filled(column: Column, rows: Sequence[Row]) -> list[Row]:
    return [row for cell, row in column.first_rows(rows).items() if not cells.is_blank(cell)]


def _stratum_names(fieldwork: Fieldwork, stratum: Column | None) -> dict[Visit, str]:
    """Each visit's stratum, in one spelling. A blank is its site's, or else the one above it."""
    if stratum is None:
        return dict.fromkeys(fieldwork.visits, "")
    spelling = {cells.key(cell): cells.text(cell) for cell in reversed(stratum.tally)}
    above = {}
    key = ""
    for row, written in zip(fieldwork.reading.table.rows, stratum.keys, strict=True):
        above[row.number] = key = key if not written or written in cells.DITTOS else written
    # Where names are written on row after row, a blank is an omission.
    is_written_once = stratum.changes + 1 == stratum.filled or not cells.DITTOS.isdisjoint(
        stratum.tally
    )
    names = {}
    for site in fieldwork.sites:
        own = [sorted({above[row.number] for row in _filled(stratum, each.rows)}) for each in site]
        of_site = {key for keys in own for key in keys}
        for visit, keys in zip(site, own, strict=True):
            if not keys and len(of_site) == 1:
                keys = list(of_site)
            elif not keys and is_written_once:
                keys = [above[visit.rows[0].number]]
            if len(keys) != 1:
                fieldwork.reading.remarks.append(
                    f"{fieldwork.reading.table.locate(visit.rows[0], stratum)} gives that visit "
                    f"{'several strata' if keys else 'no stratum'}, so it belongs to none."
                )
            names[visit] = spelling.get(keys[0], "") if len(keys) == 1 else ""
    return names


def _sizes(reading: Reading, column: Column, rows: Sequence[Row]) -> dict[Extent, Row]:
    """The first row with each size. One that cannot be read gets a remark."""
    measure = _ROLES[reading.roles[column.index]]
    unit = _unit(reading, column, measure)
    sizes: dict[Extent, Row] = {}
    for row in sorted(_filled(column, rows)) if unit else ():
        try:
            amount = reading.number(row, column) or 0
            if amount <= 0:
                raise reading.cell_error(row, column, "it must be more than 0")
            sizes.setdefault(size_units.extent(measure, amount, unit), row)
        except (RowError, FileError) as error:
            reading.remarks.append(f"{error} So it is not used as the {measure} of the whole.")
    return sizes


def _unit(reading: Reading, column: Column, measure: str) -> str:
    """The column's unit, or else that of the sites. Empty if it is none that is known."""
    own = reading.column(measure)
    unit = size_units.unit_of(column if column.heading.unit else own or column, measure)
    if not unit:
        reading.remarks.append(
            f"Column {column} was not used, because its unit is not one of "
            f"{', '.join(size_units.UNITS[measure])}."
        )
    elif not column.heading.unit:
        reading.remarks.append(
            f"Column {column} names no unit, so it was taken as {unit.replace('2', '²')}."
        )
    return unit


def _only_size(reading: Reading, column: Column, sizes: dict[Extent, Row]) -> Extent | None:
    if len(sizes) > 1:
        first, second, *_ = sizes.values()
        rule = f"row {first.number} has another size for the same whole"
        reading.remarks.append(
            f"{reading.cell_error(second, column, rule)} So neither is used. If they are of "
            "different strata, name those in a column headed “Stratum”."
        )
    return next(iter(sizes)) if len(sizes) == 1 else None
