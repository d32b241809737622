"""Numbers as people type and paste them."""

import math
import re

from estimators import InputError
from estimators.checks import Description, item

# Room for 1,000 long numbers, and short enough for a web address.
LONGEST_LIST = 25_000

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_COMMA_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)
_SPACE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+", re.ASCII)


def spell_number(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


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
