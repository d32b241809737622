"""A file's bytes as grids of cells, whatever its format, encoding and separator."""

import codecs
import csv
import io
import re
from dataclasses import dataclass

import charset_normalizer

from uncounted.reading.formats import mark_inp, workbooks
from uncounted.reading.limits import ACCEPTED, MOST_BYTES, Cell, FileError, check_size

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gbk": "Chinese",
    "cp949": "Korean",
    "mac_roman": "old Mac",
}
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_NUMBER = re.compile(r"[-+]?\d[\d .,]*")


@dataclass(frozen=True, eq=False)
class Sheet:
    """`source` says in words what was read. Only text has a `separator`.

    In a `grouped` sheet, the format itself says that each history comes with counts.
    """

    name: str
    rows: list[list[Cell]]
    source: str
    separator: str = ""
    hidden: bool = False
    grouped: bool = False
    remarks: tuple[str, ...] = ()


def read(data: bytes, *, encoding: str | None = None) -> list[Sheet]:
    """The sheets that have anything on them, hidden ones last."""
    if len(data) > MOST_BYTES:
        raise FileError(
            f"The file is larger than {MOST_BYTES // 2**20} MB, which is the limit. Split it up."
        )
    if data.startswith(b"%PDF"):
        raise FileError(f"This is a PDF, which has no cells to read. {ACCEPTED}")
    found = (
        _workbook(data)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
        else [_text(*_decoded(data, encoding))]
    )
    if filled := [
        sheet for sheet in found if any(cell != "" for row in sheet.rows for cell in row)
    ]:
        return filled
    raise FileError("The file is empty.")


def _workbook(data: bytes) -> list[Sheet]:
    found, skipped = workbooks.read(data)
    return [
        Sheet(
            each.name,
            each.rows,
            f"sheet “{each.name}” of a workbook",
            hidden=each.hidden,
            remarks=tuple(skipped),
        )
        for each in sorted(found, key=lambda each: each.hidden)
    ]


def _text(text: str, encoding: str) -> Sheet:
    if rows := mark_inp.rows(text):
        check_size(len(rows), max(map(len, rows)))
        return Sheet("", rows, "an input file of Program MARK", grouped=True)
    return _delimited(text, encoding)


def _decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    chosen = encoding or _encoding(data)
    try:
        text = (
            data.decode(chosen, "strict" if encoding else "replace")
            .lstrip("\ufeff")
            .rstrip("\x1a\x00")
        )
    except (UnicodeError, LookupError):
        raise FileError(
            f"The file is not text in the encoding {chosen}. {ACCEPTED}", "encoding"
        ) from None
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise FileError(f"This is not a spreadsheet or a text file. {ACCEPTED}")
    if text.lstrip().startswith(("<", "{")) and text.rstrip().endswith((">", "}")):
        raise FileError(f"This is a web page, XML or JSON, not a table of cells. {ACCEPTED}")
    return (
        text,
        f"{CODE_PAGES[chosen]} ({chosen})"
        if chosen in CODE_PAGES
        else chosen.upper().removesuffix("-SIG"),
    )


def _encoding(data: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        return marked
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeError:
        words = b" ".join(
            re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:500_000])[:2000]
        )
        return _code_page(words)
    return "utf-8"


def _code_page(words: bytes) -> str:
    if len(re.findall(rb"[\xc2-\xef][\x80-\xbf]", words)) > 2 * words.decode(
        errors="replace"
    ).count("\ufffd"):
        return "utf-8"
    # A few accented names cannot tell Latin code pages apart, so the commonest is taken, unless it
    # puts symbols inside words or makes whole words of accented letters.
    if not re.search(
        r"[¡£¥¯¹¼¾¿¦Ÿ][a-zà-ÿ]|[a-z]³[a-z]|[^\x00-\x7f]{4}|\ufffd",
        words.decode("cp1252", "replace"),
    ):
        return "cp1252"
    matches = charset_normalizer.from_bytes(words, cp_isolation=list(CODE_PAGES), threshold=1)
    chaos = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    return min(list(CODE_PAGES)[1:-1], key=lambda name: chaos.get(name, 9))


def _delimited(text: str, encoding: str) -> Sheet:
    if declared := re.match(r'"?sep=([\t;,|])"?(?=[\r\n])', text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda each: _tidiness(text[:20_000], each))
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            if len(rows) % 1000 == 0:
                check_size(len(rows), 1)
    except csv.Error:
        raise FileError(
            f"Row {len(rows) + 1:,} has a cell too long to read. Is a quotation mark left open?"
        ) from None
    for number, cells in enumerate(rows if text.count('"') % 2 else (), 1):
        if any(isinstance(cell, str) and "\n" in cell and separator in cell for cell in cells):
            raise FileError(f"Row {number:,} opens a quotation mark that is never closed.")
    check_size(len(rows), max(map(len, rows), default=0))
    return Sheet("", rows, f"{encoding} text with {_SEPARATORS[separator]}", separator)


def _tidiness(sample: str, separator: str) -> tuple[bool, int]:
    """How well a separator parts the lines. Titles and decimal commas mislead `csv.Sniffer`."""
    rows = [
        row
        for row in csv.reader(
            io.StringIO(sample, newline=None), delimiter=separator, skipinitialspace=True
        )
        if row
    ]
    parted = [row for row in rows if len(row) > 1]
    numbers = sum(bool(_NUMBER.fullmatch(cell.strip())) for row in parted for cell in row)
    if separator == " ":
        return len(parted) > 0 and not re.search(r"[\t;|,]", sample), 0
    return len(parted) > 0, len(parted) + numbers
