"""Numbers typed into a box, read by the rules for a file's cells."""

import math
from collections.abc import Sequence

from estimators import InputError
from uncounted.kinds.number_text import spell_number
from uncounted.reading.limits import FileError
from uncounted.reading.table import cells


def tidy(text: str, *, is_count: bool, decimal_mark: str | None = None) -> str:
    """What was typed, written plainly so that the user sees how it was taken: 2,5 becomes 2.5.

    Text that is no number, or could be two, is left as it is. `value` then says why.
    """
    try:
        number = _read("cell", text.strip(), is_count=is_count, decimal_mark=decimal_mark)
    except InputError:
        return text.strip()
    return "" if number is None else spell_number(number)


def tidy_together(columns: Sequence[Sequence[str]], are_counts: Sequence[bool]) -> list[list[str]]:
    """As `tidy`, for pasted columns, where one cell may show the decimal mark of all."""
    mark = cells.decimal_mark(cell for column in columns for cell in column)
    return [
        [tidy(cell, is_count=is_count, decimal_mark=mark) for cell in column]
        for column, is_count in zip(columns, are_counts, strict=True)
    ]


def value(field: str, text: str, *, is_count: bool) -> float | None:
    """The number in a box that has been tidied, or filled from a link. None if it is blank."""
    try:
        number = float(text)
    except ValueError:
        return _read(field, text.strip(), is_count=is_count, decimal_mark=None)
    if not math.isfinite(number):
        raise InputError(field, text, "it must be a finite number")
    return number


def _read(field: str, text: str, *, is_count: bool, decimal_mark: str | None) -> float | None:
    # The boxes themselves write a point, so in a measurement a lone point marks decimals.
    if decimal_mark is None and not is_count and "," not in text:
        decimal_mark = "."
    try:
        return cells.number(text, decimal_mark, whole=is_count, plain_neighbours=is_count)
    except InputError as error:
        raise error.renamed(field) from None
    except FileError:
        thousands = text.replace(",", "")
        decimals = spell_number(cells.rough_number(text, ",") or 0)
        rule = f"that could be {thousands} or {decimals}. Type the one that you mean"
        raise InputError(field, text, rule) from None
