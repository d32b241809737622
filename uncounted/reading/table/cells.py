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
DITTOS = frozenset(('"', "''", "〃", "”", "ditto", "do."))
_THOUSANDS_GAPS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_AMBIGUOUS_MARK = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_NUMBER_BY_DECIMAL_MARK = {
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
_DEFAULT_DATE = datetime.datetime(2000, 1, 1)


# Longer text is not tried as a number or a date, which bounds the time that one cell takes.
_LONGEST_NUMBER = 100
_LONGEST_DATE = 40
_LONGEST_PARSED_DATE = 60


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or says so as "NA" and "-" do."""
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


def _normalised(cell: str) -> str:
    """A number's text in plain characters, with no gaps between its thousands."""
    if cell.isdecimal() and cell.isascii():
        return cell
    plain = unicodedata.normalize("NFKC", cell).removeprefix("'").replace("−", "-")
    return _THOUSANDS_GAPS.sub("", plain)


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or any(
        pattern.fullmatch(_normalised(cell)) for pattern in _NUMBER_BY_DECIMAL_MARK.values()
    )


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that these cells use, if some show it beyond doubt and none contradicts them."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdecimal():
            fits = [
                mark
                for mark, pattern in _NUMBER_BY_DECIMAL_MARK.items()
                if pattern.fullmatch(_normalised(cell))
            ]
            if len(fits) == 1:
                marks.update(fits)
    return marks.pop() if len(marks) == 1 else None


# A list of fish has the same few weights on row after row.
@lru_cache(maxsize=4096, typed=True)
def number(cell: Cell, mark: str | None, *, whole: bool, plain_neighbours: bool) -> float | None:
    """A cell's number, or None if it is blank.

    With the file's decimal `mark` unknown, 1,234 could be read two ways, which is an error unless
    the column shows that the comma parts thousands. It does if its numbers must be `whole`. It
    also does for 1,230 if the column has `plain_neighbours` with no decimals, since a spreadsheet
    pads with zeros in all of a column or in none of it.
    """
    if not isinstance(cell, str):
        return cell
    if is_blank(cell):
        return None
    written = _normalised(cell)
    if mark is None and (ambiguous := _AMBIGUOUS_MARK.fullmatch(written)):
        whole_with_thousands = whole and not written.endswith("000")
        unpadded = plain_neighbours and written.endswith("0")
        if not (whole_with_thousands or unpadded):
            raise FileError(
                f"{cell} could be {written.replace(ambiguous[1], '')}, or a number with three "
                "decimals. Say whether the file's decimal mark is a point or a comma.",
                "decimal",
            )
        return float(written.replace(ambiguous[1], ""))
    marks_to_try = ",." if mark == "," else ".,"
    for decimal in marks_to_try:
        if len(written) < _LONGEST_NUMBER and _NUMBER_BY_DECIMAL_MARK[decimal].fullmatch(written):
            thousands = "," if decimal == "." else "."
            return float(written.replace(thousands, "").replace(",", "."))
    raise InputError("cell", cell, remedy(cell) if is_broken(cell) else "it must be a number")


def rough_number(cell: Cell, mark: str | None) -> float | None:
    """A cell's number as evidence, where a doubtful one may be guessed. None if it has none."""
    if not isinstance(cell, str):
        return cell
    if cell.isdecimal() and cell.isascii():
        return float(cell[:_LONGEST_NUMBER])
    try:
        return number(cell, mark or ".", whole=False, plain_neighbours=False)
    except InputError:
        return None


def without_dates(words: str) -> str:
    """The text less its dates, whose digits would otherwise pass for figures."""
    # The pattern for a date can leave a digit of the day, or the year, on either side.
    marked = _DATE.sub("¤", words)
    return re.sub(r"(?<!\d)\d?¤(\d?,? ?(19|20)\d\d|\d)?", "", marked)


def is_date(cell: Cell) -> bool:
    return len(text(cell)) <= _LONGEST_DATE and bool(_DATE.search(text(cell)))


def has_year(date: str) -> bool:
    """Whether a date says its year, as "3 May 26" does and "3 May" does not."""
    read = [each for each in dates(date) if each]
    return "2000" in date or any(each.year != _DEFAULT_DATE.year for each in read)


@lru_cache(maxsize=4096)
def dates(cell: str) -> tuple[datetime.datetime | None, datetime.datetime | None]:
    """The date read day first, and read month first. None where that cannot be how it is meant."""
    if len(cell) > _LONGEST_PARSED_DATE or not re.search(r"\d", cell):
        return None, None
    try:
        year_first = bool(re.match(r"\d{4}", cell))
        by_day, by_month = (
            parser.parse(
                cell, default=_DEFAULT_DATE, dayfirst=first and not year_first, ignoretz=True
            )
            for first in (True, False)
        )
    except (ValueError, OverflowError):
        return None, None
    if parts := re.match(r"(\d{1,2})[-/.](\d{1,2})(?!\d)", cell):
        day_first = by_day if int(parts[2]) <= 12 else None
        month_first = by_month if int(parts[1]) <= 12 else None
        return day_first, month_first
    return by_day, by_month
