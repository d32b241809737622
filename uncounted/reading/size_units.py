"""The units of a length or an area."""

from uncounted.reading.survey import Extent
from uncounted.reading.table import vocabulary
from uncounted.reading.table.columns import Column

# For each way of writing a unit: ours, and how many of ours it is.
UNITS = {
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


def extent(measure: str, amount: float, written_unit: str) -> Extent:
    """`written_unit` is one of `UNITS`."""
    unit, factor = UNITS[measure][written_unit]
    return Extent(measure, amount, written_unit.replace("2", "²"), factor * _METRIC[unit])


def unit_of(column: Column, measure: str) -> str:
    """The unit in its heading, or m or m² if there is none. Empty if it is not one of `UNITS`."""
    unit = column.heading.unit.removesuffix("s") or next(iter(UNITS[measure]))
    return unit if unit in UNITS[measure] else ""


def measure_of(column: Column) -> str:
    """Whether its heading is of a ``length`` or an ``area``. Empty if it is of neither."""
    heading = column.heading
    if heading.has("area", "areal", "surface"):
        return "area"
    if heading.has("length", "len"):
        return "length"
    if heading.has(vocabulary.SETTING - {"habitat"}):
        return ""
    unit = heading.unit.removesuffix("s")
    return next((measure for measure, units in UNITS.items() if unit in units), "")
