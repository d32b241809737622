"""One measurement, written in one unit by one file and in another by the next."""

from uncounted.reading.joining.parts import PartColumn

# For each quantity, how many of its metric unit each unit is.
_QUANTITIES: tuple[dict[str, float], ...] = (
    {"mm": 0.001, "cm": 0.01, "in": 0.0254, "inche": 0.0254, "ft": 0.3048, "km": 1000}
    | dict.fromkeys(("m", "metre", "meter"), 1)
    | dict.fromkeys(("mi", "mile"), 1609.344),
    {"m2": 1, "sqm": 1, "ft2": 0.09290304, "acre": 4046.8564224, "km2": 1e6}
    | dict.fromkeys(("ha", "hectare"), 1e4),
    {"mg": 0.001, "g": 1, "gram": 1, "kg": 1000, "t": 1e6, "oz": 28.349523125, "lb": 453.59237},
    dict.fromkeys(("s", "sec", "second"), 1)
    | dict.fromkeys(("min", "minute"), 60)
    | dict.fromkeys(("h", "hr", "hour"), 3600),
)
# What a heading with no unit is taken to mean, as it is in a file by itself.
_UNSAID = {"area": "m2", "length": "m"}
# Enough for any measurement, and few enough to drop the noise of a division.
_DIGITS = 12


def of(column: PartColumn) -> str:
    """Its unit, in the singular. Empty if it has none."""
    written = column.heading.unit
    if not written and column.role == "effort":
        # Such a heading may be only a unit: "Minutes".
        singulars = (word.removesuffix("s") for word in column.heading.words)
        written = next((word for word in singulars if word in _QUANTITIES[-1]), "")
    return written.removesuffix("s") or written or _UNSAID.get(column.role, "")


def factor(unit: str, wanted: str) -> float | None:
    """How many of the `wanted` unit one `unit` is. None if they do not measure the same thing."""
    for sizes in _QUANTITIES:
        if unit in sizes and wanted in sizes:
            return sizes[unit] / sizes[wanted]
    return None


def convert(column: PartColumn, by: float) -> None:
    column.cells = [
        cell if isinstance(cell, str) else float(f"{cell * by:.{_DIGITS}g}")
        for cell in column.cells
    ]
