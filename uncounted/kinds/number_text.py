"""Numbers as people type them, as links spell them, and as tables show them."""

import math
import re
from collections.abc import Callable, Iterable
from urllib.parse import quote, unquote

from estimators import Density, Estimate, InputError, Interval
from estimators.checks import Description, item
from estimators.formatting import number, span

# Room for 1,000 long numbers, and short enough for a web address.
LONGEST_LIST = 25_000

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_COMMA_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)
_SPACE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+", re.ASCII)


def spell_number(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


def spell_lists(**lists: Iterable[float | None] | None) -> dict[str, str]:
    """Each list as a link spells it. One that is None is left out."""
    return {
        name: ",".join("" if value is None else spell_number(value) for value in values)
        for name, values in lists.items()
        if values is not None
    }


def spell_cell(values: Iterable[float | None]) -> str:
    """A list as one cell of a CSV file."""
    return " ".join(spell_number(value or 0) for value in values)


def with_limits(
    figure: Estimate | Density | Interval, write: Callable[[float], str] = number
) -> str:
    """A figure with its limits in brackets, such as "85 (55 to 184)"."""
    if math.isinf(figure.high):
        limits = f"at least {write(figure.low)}"
    else:
        limits = span(figure.low, figure.high, write)
    return limits if figure.value is None else f"{write(figure.value)} ({limits})"


def read_number(field: str, text: str) -> float:
    """Read one number, with or without thousands separators or a decimal comma."""
    plain = " ".join(text.replace("−", "-").split())
    if not plain:
        raise InputError(
            field, Description("blank"), "a number is needed there. A blank is not a zero"
        )
    if _SPACE_THOUSANDS.fullmatch(plain):
        plain = plain.replace(" ", "").replace(",", ".")
    elif _COMMA_THOUSANDS.fullmatch(plain):
        plain = plain.replace(",", "")
    elif _DECIMAL_COMMA.fullmatch(plain):
        plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain) or math.isinf(float(plain)):
        raise InputError(field, text.strip(), "it must be one number")
    return float(plain)


def read_list(field: str, text: str) -> list[float]:
    """Read a column or a row from a spreadsheet, or numbers parted by spaces or commas.

    The strongest separator present parts the items, and weaker ones belong to the numbers: so
    "1,200 800" is two numbers and "1,200,800" is three.
    """
    if len(text) > LONGEST_LIST:
        length = Description(f"{len(text):,} characters long")
        raise InputError(field, length, f"the most allowed is {LONGEST_LIST:,}")
    text = text.strip().strip("[]()").strip().rstrip(",;")
    if not text:
        return []
    if strong := re.search(r",?\r?\n|\t|;", text):
        cells = re.split(r",? *\r?\n" if strong[0].endswith("\n") else strong[0], text)
    elif " " in text:
        cells = re.split(r" *, +| +,? *", text)
    else:
        cells = text.split(",")
    for index, cell in enumerate(cells):
        if re.fullmatch(r"0\d\d", cell.strip()):
            rule = "that looks like the end of a larger number. Leave out thousands separators"
            raise InputError(item(field, index), cell.strip(), rule)
    return [read_number(item(field, index), cell) for index, cell in enumerate(cells)]


def spell_column(cells: Iterable[str]) -> str:
    """A table's column as a link has it. A cell that is no plain number is quoted."""
    return ",".join(cell if _PLAIN.fullmatch(cell) else quote(cell, safe="") for cell in cells)


def read_column(field: str, text: str) -> list[float | None]:
    """Read a table's column from a link, which keeps its blanks, and quotes what is no number."""
    cells = text.split(",")
    if not text or (all(cells) and "%" not in text):
        return [*read_list(field, text)]
    return [
        read_number(item(field, row), unquote(cell)) if cell else None
        for row, cell in enumerate(cells)
    ]


def padded(column: list[float | None], rows: int) -> list[float | None]:
    """With blanks added, to make it `rows` long."""
    return column + [None] * (rows - len(column))
