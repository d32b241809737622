"""What a cell means as a number, a label or a date."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from dateutil import parser

from estimators import InputError
from uncounted.kinds.number_text import spell_number
from uncounted.reading.limits import Broken, Cell, FileError

_BLANKS = frozenset(
    ("", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "--", "–", "—", ".")
)
_GAPS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_UNSURE = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}(\{group}\d{{3}})+|\d+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d{{1,2}})?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/]*[!?]|#{3,}|Err:\d{3}")
_DATE = re.compile(
    r"(?i)\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?!\d)|^\d{1,2}/\d{1,2}$|^(19|20)\d\d[01]\d[0-3]\d$"
    r"|\d(st|nd|rd|th)?[-. ]*{0}|(?<![a-z]){0}[-. ]+\d".replace(
        "{0}",
        "(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
        "|oct(ober)?|nov(ember)?|dec(ember)?)(?![a-z])",
    )
)
_TICKS = dict.fromkeys(
    ["1", "x", "y", "yes", "true", "t", "✓", "✔", "√", "+", "*", "ja", "oui", "si", "sí"], True
) | dict.fromkeys(["0", "n", "no", "false", "f", "nej", "nein", "non"], False)
_SOME_DAY = datetime.datetime(2000, 1, 1)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _BLANKS and type(cell) is not Broken


def is_broken(cell: Cell) -> bool:
    """Whether a spreadsheet's error stands in the cell, in any language."""
    return isinstance(cell, Broken) or (isinstance(cell, str) and bool(_ERROR.fullmatch(cell)))


def remedy(cell: Cell) -> str:
    """What to do about a broken cell."""
    if text(cell).startswith("=") and "#" not in text(cell):
        return "that formula has no saved value. Open the workbook, and save it again"
    return "that is a spreadsheet's error. Mend its formula, or type the value"


def tick(cell: Cell) -> bool | None:
    """Whether a cell says yes or no. None if it says neither, or is blank."""
    return _TICKS.get(key(cell))


def text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else spell_number(cell)


def key(cell: Cell) -> str:
    """The same for two ways of typing one name. Web addresses keep their case."""
    if isinstance(cell, str) and cell.isascii() and cell.isalnum():
        return cell.lower()
    name = " ".join(unicodedata.normalize("NFKC", text(cell)).split())
    return name if "://" in name else name.casefold().rstrip(".").removesuffix(".0")


def _bare(cell: str) -> str:
    return (
        cell
        if cell.isdecimal() and cell.isascii()
        else _GAPS.sub("", unicodedata.normalize("NFKC", cell).removeprefix("'").replace("−", "-"))
    )


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or any(
        pattern.fullmatch(_bare(cell)) for pattern in _WRITTEN.values()
    )


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that these cells use, if some show it beyond doubt and none contradicts them."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdecimal():
            fits = [mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(_bare(cell))]
            marks.update(fits if len(fits) == 1 else ())
    return marks.pop() if len(marks) == 1 else None


def number(cell: Cell, mark: str | None, *, whole: bool, plain_neighbours: bool) -> float | None:
    """A cell's number, or None if it is blank.

    With the file's decimal `mark` unknown, 1,234 could be read two ways. It has thousands in a
    column that must be `whole`. So has 1,230 among `plain_neighbours` that show no decimals,
    since a spreadsheet pads with zeros in all of a column or in none of it.
    """
    if not isinstance(cell, str):
        return cell
    if is_blank(cell):
        return None
    bare = _bare(cell)
    if mark is None and (unsure := _UNSURE.fullmatch(bare)):
        if not ((whole and not bare.endswith("000")) or (plain_neighbours and bare.endswith("0"))):
            raise FileError(
                f"{cell} could be {bare.replace(unsure[1], '')}, or a number with three decimals. "
                "Say whether the file's decimal mark is a point or a comma.",
                "decimal",
            )
        return float(bare.replace(unsure[1], ""))
    for each in ",." if mark == "," else ".,":
        if len(bare) < 100 and _WRITTEN[each].fullmatch(bare):
            return float(bare.replace("," if each == "." else ".", "").replace(",", "."))
    raise InputError("cell", cell, remedy(cell) if is_broken(cell) else "it must be a number")


def rough_number(cell: Cell, mark: str | None) -> float | None:
    """A cell's number as evidence, where a doubtful one may be guessed. None if it has none."""
    if not isinstance(cell, str):
        return cell
    if cell.isdecimal() and cell.isascii():
        return float(cell[:100])
    try:
        return number(cell, mark or ".", whole=False, plain_neighbours=False)
    except InputError:
        return None


def without_dates(words: str) -> str:
    return re.sub(r"(?<!\d)\d?¤(\d?,? ?(19|20)\d\d|\d)?", "", _DATE.sub("¤", words))


def is_date(cell: Cell) -> bool:
    return len(text(cell)) <= 40 and bool(_DATE.search(text(cell)))


@lru_cache(maxsize=4096)
def dates(cell: str) -> tuple[datetime.datetime | None, datetime.datetime | None]:
    """The date read day first, and read month first. None where that cannot be how it is meant."""
    if len(cell) > 60 or not re.search(r"\d", cell):
        return None, None
    try:
        year_first = bool(re.match(r"\d{4}", cell))
        by_day, by_month = (
            parser.parse(cell, default=_SOME_DAY, dayfirst=first and not year_first, ignoretz=True)
            for first in (True, False)
        )
    except (ValueError, OverflowError):
        return None, None
    if parts := re.match(r"(\d{1,2})[-/.](\d{1,2})(?!\d)", cell):
        return by_day if int(parts[2]) <= 12 else None, by_month if int(parts[1]) <= 12 else None
    return by_day, by_month
