"""The length or the area of a site, and of the whole river or wood."""

import re
from collections.abc import Callable, Sequence

from estimators import InputError, Note, checks
from uncounted.reading import typed_numbers, wholes
from uncounted.reading.limits import FileError, Row, RowError
from uncounted.reading.readings import Reading
from uncounted.reading.size_units import UNITS, extent
from uncounted.reading.survey import Extent, Survey
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column
from uncounted.reading.visits import Fieldwork

_AMOUNT_AND_UNIT = re.compile(r"([^a-z]*(?:e[-+]?\d+)?)(.*)")


def typed(field: str, text: str, like: Extent) -> Extent:
    """Read such as "60 km". A bare number is in the unit of `like`."""
    match = _AMOUNT_AND_UNIT.fullmatch(" ".join(text.casefold().split()))
    assert match
    number = typed_numbers.tidy(match[1].strip(), is_count=False)
    unit = re.sub(r"[ .^]", "", match[2]).replace("²", "2").removesuffix("s")
    unit = re.sub("^kilomet(re|er)$", "km", unit)
    measures = [measure for measure, units in UNITS.items() if unit in units]
    if not number or (unit and not measures):
        rule = "it must be a length or an area, such as 60 km, 900 m, 12 ha or 5000 m2"
        raise InputError(field, text.strip(), rule)
    amount = checks.positive(field, typed_numbers.value(field, number, is_count=False))
    return extent(measures[0], amount, unit) if unit else like._replace(amount=amount)


def strata_without_sites(reading: Reading) -> dict[str, Extent]:
    """By name, the size of each stratum that the file lists and that was not fished."""
    return wholes.of_strata_without_sites(reading)


def size_reader(reading: Reading) -> Callable[[Survey], None]:
    """A function that sets a survey's size. A size that is wrong costs only the density."""
    readers = [_extent_reader(reading, measure) for measure in _measures(reading)]

    def read(survey: Survey) -> None:
        for read_extent in readers:
            read_extent(survey, survey.rows)

    return read


def _measures(reading: Reading) -> list[str]:
    """Those that the file gives for its sites. The first gives the density."""
    if not reading.layout.kind.has_density:
        return []
    return [measure for measure in ("area", "length") if reading.column(measure)]


def _extent_reader(reading: Reading, measure: str) -> Callable[[Survey, Sequence[Row]], None]:
    """A function that gives a survey the length, or the area, that some rows have."""
    column = reading.required_column(measure)
    gives_density = measure == _measures(reading)[0]
    written_unit = column.heading.unit.removesuffix("s")
    if not written_unit:
        reading.remarks.append(
            f"Column {column} names no unit, so it was taken as "
            f"{'m²' if measure == 'area' else 'metres'}."
        )
    elif written_unit not in UNITS[measure]:
        outcome = "There are no densities" if gives_density else f"The sites have no {measure}"
        reading.remarks.append(
            f"{outcome}, because the unit of column {column} is not one of "
            f"{', '.join(UNITS[measure])}."
        )
        return lambda *_: None
    written_unit = written_unit or next(iter(UNITS[measure]))
    unit, factor = UNITS[measure][written_unit]

    def read(survey: Survey, rows: Sequence[Row]) -> None:
        filled = [(row, column) for row in _rows_with_a_size(column, rows)]
        try:
            if gives_density:
                survey.places["size"] = filled
            amounts = {reading.number(*place) or 0 for place in filled}
            if len(amounts) > 1:
                where = reading.table.locate(rows[0], column)
                raise RowError(f"{where} differs between the rows of one survey.")
        except (RowError, FileError) as error:
            if not gives_density:
                reading.remarks.append(f"{error} So that site has no {measure}.")
            elif isinstance(error, FileError):
                raise
            else:
                survey.notes.append(Note("no-density", f"{error} So there is no density."))
            return
        for amount in amounts:
            survey.extents[measure] = extent(measure, amount, written_unit)
            if gives_density:
                survey.size = amount * factor, unit

    return read


def _rows_with_a_size(column: Column, rows: Sequence[Row]) -> list[Row]:
    """A row for each way that a size is written among these."""
    return [row for cell, row in column.first_rows(rows).items() if not cells.is_blank(cell)]


def share(fieldwork: Fieldwork) -> None:
    """Give a survey with no size of its own that of its visit, or else the only one of its site."""
    reading = fieldwork.reading
    for measure in _measures(reading):
        column = reading.required_column(measure)
        if all(measure in survey.extents for visit in fieldwork.visits for survey in visit.surveys):
            continue
        read = _extent_reader(reading, measure)
        for site in fieldwork.sites:
            written = [_rows_with_a_size(column, visit.rows) for visit in site]
            of_site = _if_all_alike(reading, column, [row for rows in written for row in rows])
            for visit, rows in zip(site, written, strict=True):
                if of_site and not rows:
                    reading.remarks.append(
                        f"A visit with nothing in {column} has the {measure} that its site has "
                        "on its other visits."
                    )
                shared = _if_all_alike(reading, column, rows) if rows else of_site
                for survey in visit.surveys:
                    # A size that could not be read has its note already.
                    is_faulty = any(note.code == "no-density" for note in survey.notes)
                    if (
                        shared
                        and measure not in survey.extents
                        and not (is_faulty and _rows_with_a_size(column, survey.rows))
                    ):
                        read(survey, shared)


def _if_all_alike(reading: Reading, column: Column, rows: Sequence[Row]) -> Sequence[Row]:
    """The first of the rows, or none if they give different sizes."""
    sizes = {cells.rough_number(row.cells[column.index], reading.decimal_mark) for row in rows}
    return rows[:1] if len(sizes) == 1 else ()
