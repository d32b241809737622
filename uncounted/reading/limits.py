"""What a file is made of, how large it may be, and the errors for what cannot be read."""

from collections.abc import Sequence
from typing import NamedTuple

# These bound the memory and the time that one visitor's file can take.
MOST_BYTES = 10 * 2**20
MOST_UNPACKED = 150 * 2**20
MOST_ROWS = 200_000
MOST_COLUMNS = 1100
MOST_CELLS = 5_000_000
MOST_SURVEYS = 10_000
# For titles, headings and totals, which are not counted against the user.
SPARE_ROWS = 100
ACCEPTED = "Save the counts as CSV, xlsx, xls or ods."

# Text as it was typed, or a number that a workbook stored as one.
Cell = str | float


class Broken(str):
    """A workbook's error, such as #N/A, or a formula with no saved value. It is never a blank."""


class Row(NamedTuple):
    """One row of a sheet. `number` counts from 1, as in a spreadsheet."""

    number: int
    cells: Sequence[Cell]

    @property
    def width(self) -> int:
        """How many of its cells are filled."""
        return len(self.cells) - self.cells.count("")


class FileError(Exception):
    """Why a file as a whole cannot be read. `option` names the choice that would settle it."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option


class RowError(Exception):
    """What is wrong with one survey. The others are still estimated."""


class CellError(RowError):
    """A cell that holds no number. That is a slip, and no evidence against a reading."""


class NoPassesError(RowError):
    """A visit that caught nothing, and does not say in how many passes. The others show that."""


def check_size(rows: int, columns: int) -> None:
    """Refuse a grid with too many rows, columns or cells."""
    for size, limit, noun in (
        (rows - SPARE_ROWS, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if size > limit:
            raise FileError(
                f"The file has more than {limit:,} {noun}, which is the limit. Split it up, or "
                "delete stray cells far from the data."
            )
