"""The length or the area of a site, and of the whole river or wood."""

import re
from collections.abc import Callable

from estimators import InputError, Note, checks
from uncounted.reading import typed_numbers
from uncounted.reading.limits import RowError
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Extent, Survey
from uncounted.reading.table import cells

# For each way of writing a unit: ours, and how many of ours it is.
_SIZE_UNITS = {
    "area": {
        "m2": ("m2", 1),
        "sqm": ("m2", 1),
        "ft2": ("m2", 0.09290304),
        "ha": ("ha", 1),
        "hectare": ("ha", 1),
        "acre": ("ha", 0.40468564224),
        "km2": ("ha", 100),
    },
    "length": {
        "m": ("m", 1),
        "metre": ("m", 1),
        "meter": ("m", 1),
        "ft": ("m", 0.3048),
        "km": ("km", 1),
        "mi": ("km", 1.609344),
        "mile": ("km", 1.609344),
    },
}
# The metres, or the square metres, in each of our units.
_METRIC = {"m2": 1, "ha": 10_000, "m": 1, "km": 1000}
_AMOUNT_AND_UNIT = re.compile(r"([^a-z]*(?:e[-+]?\d+)?)(.*)")


def extent(measure: str, amount: float, written_unit: str) -> Extent:
    """`written_unit` is one of `_SIZE_UNITS`."""
    unit, factor = _SIZE_UNITS[measure][written_unit]
    return Extent(measure, amount, written_unit.replace("2", "²"), factor * _METRIC[unit])


def typed(field: str, text: str, like: Extent) -> Extent:
    """Read such as "60 km". A bare number is in the unit of `like`."""
    match = _AMOUNT_AND_UNIT.fullmatch(" ".join(text.casefold().split()))
    assert match
    number = typed_numbers.tidy(match[1].strip(), is_count=False)
    unit = re.sub(r"[ .^]", "", match[2]).replace("²", "2").removesuffix("s")
    unit = re.sub("^kilomet(re|er)$", "km", unit)
    measures = [measure for measure, units in _SIZE_UNITS.items() if unit in units]
    if not number or (unit and not measures):
        rule = "it must be a length or an area, such as 60 km, 900 m, 12 ha or 5000 m2"
        raise InputError(field, text.strip(), rule)
    amount = checks.positive(field, typed_numbers.value(field, number, is_count=False))
    return extent(measures[0], amount, unit) if unit else like._replace(amount=amount)


def size_reader(reading: Reading) -> Callable[[Survey], None]:
    """A function that sets a survey's size. A size that is wrong costs only the density."""
    role = "area" if reading.columns("area") else "length"
    if (column := reading.column(role)) is None or not reading.layout.kind.has_density:
        return lambda _: None
    written_unit = column.heading.unit.removesuffix("s")
    if not written_unit:
        reading.remarks.append(
            f"Column {column} names no unit, so it was taken as "
            f"{'m²' if role == 'area' else 'metres'}."
        )
    elif written_unit not in _SIZE_UNITS[role]:
        reading.remarks.append(
            f"There are no densities, because the unit of column {column} is not one of "
            f"{', '.join(_SIZE_UNITS[role])}."
        )
        return lambda _: None
    written_unit = written_unit or next(iter(_SIZE_UNITS[role]))
    unit, factor = _SIZE_UNITS[role][written_unit]

    def read(survey: Survey) -> None:
        distinct = column.first_rows(survey.rows)
        filled = [(row, column) for cell, row in distinct.items() if not cells.is_blank(cell)]
        try:
            sizes = {size or 0 for size in survey.read_cells("size", filled)}
            if len(sizes) > 1:
                where = reading.table.locate(survey.rows[0], column)
                raise RowError(f"{where} differs between the rows of one survey.")
            if sizes:
                amount = sizes.pop()
                survey.size = amount * factor, unit
                survey.extents[role] = extent(role, amount, written_unit)
        except RowError as error:
            survey.notes.append(Note("no-density", f"{error} So there is no density."))

    return read
