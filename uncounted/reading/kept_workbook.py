"""The workbook that we write and read back: its sheets of data and settings. docs/files.md has it.

People keep these files for years. So a change to the format takes a new `VERSION`, and every
earlier version must still be read.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from estimators import InputError, checks
from uncounted.kinds import KINDS
from uncounted.kinds.kind import DEFAULT_LEVEL
from uncounted.kinds.number_text import read_list
from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import Cell, FileError
from uncounted.reading.table import cells
from uncounted.reading.table.roles import ROLES

VERSION = 1
DATA = "Data"
SETTINGS = "Settings"
SET_ASIDE = "Set aside"
ABOUT = "About"
RESULTS = ("Results", "Totals", "Whole", "Changes")
# Stands for everything, among the labels to add up by.
EVERYTHING = "*"

_SIGNATURE = "Uncounted workbook, format"
_MADE_WITH = "Made with Uncounted"
_COLUMN = "Column"
_COLUMNS = "Number of columns"
_SET_BY_USER = "set by you"
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SWITCHES = {
    "untagged": ("tagged", "lost", "returned"),
    "weighed": ("rest", "all"),
    "tare": ("subsamples", "bulk", "both"),
}
_DESIGNS = ("release", "collect", "release-until", "collect-until")
_REMEDY = (
    f"Mend it, or go back to an earlier copy. The counts alone can be read from a copy of the "
    f"sheet “{DATA}”, saved as a file of its own."
)


@dataclass(frozen=True)
class KeptSettings:
    """What was asked of the season. `within` parts the pools, and `total` may have `EVERYTHING`."""

    method: str
    level: float = DEFAULT_LEVEL
    design: str = "collect"
    scale_sd: float = 0
    sizes: str = ""
    falling: bool = False
    pool: bool = False
    within: tuple[str, ...] = ()
    total: tuple[str, ...] = ()
    change: str = ""
    whole: str = ""
    name: str = ""


class KeptColumn(NamedTuple):
    heading: str
    role: str
    is_given: bool


@dataclass(frozen=True)
class KeptReading:
    """How the sheet of data is read.

    `when` is the heading of the column of years. If that is not among the `columns`, it is only
    there for next season's rows, and is no label until it has a second value.
    """

    layout: str
    columns: Sequence[KeptColumn]
    decimal: str | None = None
    switches: Mapping[str, str] = field(default_factory=dict)
    when: str = ""


class Kept(NamedTuple):
    data: Sheet
    reading: KeptReading
    settings: KeptSettings


def _text(values: Sequence[Cell]) -> str:
    if len(values) > 1:
        raise ValueError("it can have only one value")
    return cells.text(values[0]) if values else ""


def _texts(values: Sequence[Cell]) -> tuple[str, ...]:
    return tuple(map(cells.text, values))


def _one_of(options: Collection[str], *, or_blank: bool = False) -> Callable[[Sequence[Cell]], str]:
    def read(values: Sequence[Cell]) -> str:
        text = _text(values).casefold()
        if text not in options and (text or not or_blank):
            raise ValueError(f"it must be one of {', '.join(options)}")
        return text

    return read


def _yes_or_no(values: Sequence[Cell]) -> bool:
    return _one_of(("yes", "no"))(values) == "yes"


def _number(values: Sequence[Cell]) -> float:
    try:
        number = float(_text(values).replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError("it must be a number, and not negative")
    return number


def _sizes(values: Sequence[Cell]) -> str:
    read_list("sizes", _text(values))
    return _text(values)


_METHODS = tuple(dict.fromkeys(method for kind in KINDS for method in kind.methods))
# Each setting's name on the sheet, its field, and what reads the cells beside the name.
_SETTINGS: dict[str, tuple[str, Callable[[Sequence[Cell]], Any]]] = {
    "Name": ("name", _text),
    "Method": ("method", _one_of(_METHODS)),
    "Level": ("level", lambda values: checks.level(_number(values))),
    "Design": ("design", _one_of(_DESIGNS)),
    "Scale error": ("scale_sd", _number),
    "Size classes": ("sizes", _sizes),
    "Falling": ("falling", _yes_or_no),
    "Pool": ("pool", _yes_or_no),
    "Pool within": ("within", _texts),
    "Totals": ("total", _texts),
    "Change": ("change", _text),
    "Whole": ("whole", _text),
}


def settings_rows(reading: KeptReading, settings: KeptSettings) -> list[list[Cell]]:
    """The cells of the sheet of settings."""
    rows: list[list[Cell]] = [[_SIGNATURE, VERSION]]
    for name, (key, _) in _SETTINGS.items():
        value = getattr(settings, key)
        if isinstance(value, bool):
            value = "yes" if value else "no"
        rows.append([name, *value] if isinstance(value, tuple) else [name, value])
    marks = {mark: name for name, mark in _DECIMAL_MARKS.items()}
    rows += [
        ["Layout", reading.layout],
        ["Decimal mark", marks.get(reading.decimal or "", "")],
    ]
    rows += ([name.capitalize(), reading.switches.get(name, "")] for name in _SWITCHES)
    rows += [["Year column", reading.when], [_COLUMNS, len(reading.columns)]]
    return rows + [
        [_COLUMN, column.role, column.heading, _SET_BY_USER if column.is_given else ""]
        for column in reading.columns
    ]


def _is_signed(sheet: Sheet) -> bool:
    return any(row[:1] == [_SIGNATURE] for row in sheet.rows[: len(_SETTINGS)])


def _was_made_by_us(book: Sequence[Sheet]) -> bool:
    lines = (row[0] for sheet in book if sheet.name == ABOUT for row in sheet.rows if row)
    return any(cells.text(line).startswith(_MADE_WITH) for line in lines)


def users_sheets(book: Sequence[Sheet]) -> list[Sheet]:
    """The sheets that we did not write."""
    is_kept = any(map(_is_signed, book))
    if not (is_kept or _was_made_by_us(book)):
        return list(book)
    ours = (*RESULTS, ABOUT, *((DATA, SET_ASIDE) if is_kept else ()))
    return [sheet for sheet in book if sheet.name not in ours and not _is_signed(sheet)]


def read(book: Sequence[Sheet]) -> Kept | None:
    """None if it is no workbook of ours. Raises FileError if it is, and cannot be read back."""
    by_name = {sheet.name: sheet for sheet in book}
    signed = next(filter(_is_signed, book), None)
    if signed is None:
        if _was_made_by_us(book) and by_name.keys() & {DATA, SETTINGS}:
            raise FileError(
                f"The workbook's sheet “{SETTINGS}” is missing, or lacks its first row. {_REMEDY}"
            )
        if not users_sheets(book):
            raise FileError(
                "This workbook holds results from an earlier release of Uncounted, and not the "
                "counts behind them. Give the original file. The workbook that you download "
                "from that holds both."
            )
        return None
    reading, settings = _SettingsSheet(signed).read()
    if DATA not in by_name:
        raise FileError(
            f"The workbook's sheet “{DATA}”, which holds its counts, is missing or empty. If it "
            "was renamed, give it that name again."
        )
    return Kept(by_name[DATA], reading, settings)


class _SettingsSheet:
    """Every row must be known and every setting there, since a guess could change an answer."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._unread = {
            number: row for number, row in enumerate(sheet.rows, 1) if row.count("") < len(row)
        }

    def read(self) -> tuple[KeptReading, KeptSettings]:
        self._check_version()
        settings = {key: self._take(name, read) for name, (key, read) in _SETTINGS.items()}
        switches = {
            name: self._take(name.capitalize(), _one_of(values, or_blank=True))
            for name, values in _SWITCHES.items()
        }
        reading = KeptReading(
            self._take("Layout", _one_of(LAYOUTS)),
            self._columns(),
            _DECIMAL_MARKS.get(self._take("Decimal mark", _one_of(_DECIMAL_MARKS, or_blank=True))),
            {name: value for name, value in switches.items() if value},
            self._take("Year column", _text),
        )
        for number, row in self._unread.items():
            raise self._damaged(
                f"row {number} has “{cells.text(row[0])[:40]}”, which is no setting"
            )
        return reading, KeptSettings(**settings)

    def _check_version(self) -> None:
        version = self._take(_SIGNATURE, _number)
        if version > VERSION and version.is_integer():
            raise FileError(
                f"This workbook is in format {version:.0f}, from a later release of Uncounted. "
                f"This release reads format {VERSION}. Upgrade Uncounted to open it."
            )
        if version != VERSION:
            raise self._damaged(f"it gives its format as {version:g}, and there is no such format")

    def _rows_named(self, name: str) -> dict[int, list[Cell]]:
        numbers = [n for n, row in self._unread.items() if cells.key(row[0]) == cells.key(name)]
        return {number: self._unread.pop(number) for number in numbers}

    def _take(self, name: str, read: Callable[[Sequence[Cell]], Any]) -> Any:
        rows = self._rows_named(name)
        if len(rows) != 1:
            raise self._damaged(f"it has {'more than one' if rows else 'no'} row for “{name}”")
        ((number, row),) = rows.items()
        return self._value(number, name, [cell for cell in row[1:] if cell != ""], read)

    def _value(
        self, number: int, name: str, values: Sequence[Cell], read: Callable[[Sequence[Cell]], Any]
    ) -> Any:
        try:
            if any(map(cells.is_broken, values)):
                raise ValueError("that is a spreadsheet's error")
            return read(values)
        except (InputError, ValueError) as error:
            rule = error.rule if isinstance(error, InputError) else error
            shown = f"“{', '.join(_texts(values))[:40]}”" if values else "nothing"
            raise self._damaged(f"row {number} gives {shown} for “{name}”, but {rule}") from None

    def _columns(self) -> list[KeptColumn]:
        columns = []
        for number, row in self._rows_named(_COLUMN).items():
            _, role, heading, given, *_ = *row, "", "", ""
            role = self._value(number, _COLUMN, [role], _one_of(ROLES))
            given = self._value(number, _COLUMN, [given], _one_of([_SET_BY_USER], or_blank=True))
            columns.append(KeptColumn(cells.text(heading), role, bool(given)))
        if (wanted := self._take(_COLUMNS, _number)) != len(columns):
            raise self._damaged(f"it has {len(columns)} rows for columns, and not {wanted:g}")
        return columns

    def _damaged(self, why: str) -> FileError:
        return FileError(f"The workbook's sheet “{self._sheet.name}” is damaged: {why}. {_REMEDY}")


def places(columns: Sequence[KeptColumn], headings: Sequence[str]) -> list[int | None]:
    """Where each column is among these headings. Those with the same heading go in turn."""
    seen = Counter[str]()
    place_of = {}
    for index, heading in enumerate(map(cells.key, headings)):
        place_of[heading, seen[heading]] = index
        seen[heading] += 1
    seen.clear()
    found = []
    for column in columns:
        heading = cells.key(column.heading)
        found.append(place_of.get((heading, seen[heading])))
        seen[heading] += 1
    return found
