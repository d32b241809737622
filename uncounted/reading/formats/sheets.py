"""A file's bytes as grids of cells, whatever its format, encoding and separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

import charset_normalizer

from uncounted.reading.formats import mark_inp, workbooks
from uncounted.reading.limits import ACCEPTED, MOST_BYTES, Cell, FileError, Row, check_size

_BYTE_ORDER_MARKS = {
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


# How a zip archive (xlsx, ods) and an OLE file (xls) begin.
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

# A format is told from only so much of a file, which bounds the time taken.
_BYTES_FOR_UTF_16 = 2000
_BYTES_FOR_CODE_PAGE = 500_000
_WORDS_FOR_CODE_PAGE = 2000
_CHARACTERS_FOR_SEPARATOR = 20_000
# The size is checked this often, so that a file of countless rows is stopped early.
_ROWS_BETWEEN_CHECKS = 1000


@dataclass(frozen=True, eq=False)
class Sheet:
    """A grid of cells. `source` says in words what was read. Only text has a `separator`.

    In a `grouped` sheet, the format itself says that each history comes with counts. One that
    `is_joined` was made from several. `set_aside` are titles and totals that are no longer among
    its rows, and are kept only to be written out again.
    """

    name: str
    rows: list[list[Cell]]
    source: str
    separator: str = ""
    hidden: bool = False
    grouped: bool = False
    remarks: tuple[str, ...] = ()
    is_joined: bool = False
    set_aside: tuple[Row, ...] = ()


def read(data: bytes, *, encoding: str | None = None) -> list[Sheet]:
    """The sheets that have anything on them, hidden ones last."""
    if len(data) > MOST_BYTES:
        raise FileError(
            f"The file is larger than {MOST_BYTES // 2**20} MB, which is the limit. Split it up."
        )
    if data.startswith(b"%PDF"):
        raise FileError(f"This is a PDF, which has no cells to read. {ACCEPTED}")
    if data.startswith(_WORKBOOK_STARTS):
        sheets = _workbook(data)
    else:
        sheets = [_text(*_decoded(data, encoding))]
    filled = [sheet for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)]
    if not filled:
        raise FileError("The file is empty.")
    return filled


def is_unicode(data: bytes) -> bool:
    """Whether a text file's encoding is beyond doubt."""
    return _guess_encoding(data).startswith("utf")


def _workbook(data: bytes) -> list[Sheet]:
    worksheets, skipped = workbooks.read(data)
    return [
        Sheet(
            worksheet.name,
            worksheet.rows,
            f"sheet “{worksheet.name}” of a workbook",
            hidden=worksheet.hidden,
            remarks=tuple(skipped),
        )
        for worksheet in sorted(worksheets, key=lambda worksheet: worksheet.hidden)
    ]


def _text(text: str, encoding: str) -> Sheet:
    if rows := mark_inp.rows(text):
        check_size(len(rows), max(map(len, rows)))
        return Sheet("", rows, "an input file of Program MARK", grouped=True)
    return _delimited(text, encoding)


def _decoded(data: bytes, given_encoding: str | None) -> tuple[str, str]:
    """The file's text, and its encoding's name for the user."""
    encoding = given_encoding or _guess_encoding(data)
    try:
        text = data.decode(encoding, "strict" if given_encoding else "replace")
    except (UnicodeError, LookupError):
        raise FileError(
            f"The file is not text in the encoding {encoding}. {ACCEPTED}", "encoding"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise FileError(f"This is not a spreadsheet or a text file. {ACCEPTED}")
    if text.lstrip().startswith(("<", "{")) and text.rstrip().endswith((">", "}")):
        raise FileError(f"This is a web page, XML or JSON, not a table of cells. {ACCEPTED}")
    if encoding in CODE_PAGES:
        return text, f"{CODE_PAGES[encoding]} ({encoding})"
    return text, encoding.upper().removesuffix("-SIG")


def _guess_encoding(data: bytes) -> str:
    """The encoding that a byte order mark names, or else the likeliest for these bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16, every other byte of Latin text is a zero.
    start = data[:_BYTES_FOR_UTF_16]
    even_zeros = start[::2].count(0)
    odd_zeros = start[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    # At least a quarter of the characters have a zero byte, nearly always on the same side.
    if more > len(start) / 8 and fewer < more / 4:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    try:
        data.decode()
    except UnicodeError:
        accented = re.findall(
            rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:_BYTES_FOR_CODE_PAGE]
        )
        return _guess_code_page(b" ".join(accented[:_WORDS_FOR_CODE_PAGE]))
    return "utf-8"


def _guess_code_page(words: bytes) -> str:
    """The likeliest encoding of words that are not ASCII, from a file that is not sound UTF-8."""
    utf_8_characters = len(re.findall(rb"[\xc2-\xef][\x80-\xbf]", words))
    faults = words.decode(errors="replace").count("\ufffd")
    if utf_8_characters > 2 * faults:
        return "utf-8"
    # A few accented names cannot tell Latin code pages apart, so the commonest is taken, unless it
    # puts symbols inside words or makes whole words of accented letters.
    garbled = r"[¡£¥¯¹¼¾¿¦Ÿ][a-zà-ÿ]|[a-z]³[a-z]|[^\x00-\x7f]{4}|\ufffd"
    if not re.search(garbled, words.decode("cp1252", "replace")):
        return "cp1252"
    matches = charset_normalizer.from_bytes(words, cp_isolation=list(CODE_PAGES), threshold=1)
    chaos = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    others = [name for name in CODE_PAGES if name not in ("cp1252", "mac_roman")]
    return min(others, key=lambda name: chaos.get(name, float("inf")))


def _delimited(text: str, encoding: str) -> Sheet:
    """The sheet in a text such as CSV, whose separator is declared or else guessed."""
    if declared := re.match(r'"?sep=([\t;,|])"?(?=[\r\n])', text):
        separator = declared[1]
        text = text[declared.end() :]
    else:
        sample = text[:_CHARACTERS_FOR_SEPARATOR]
        separator = max(_SEPARATORS, key=lambda candidate: _separator_score(sample, candidate))
    rows: list[list[Cell]] = []
    try:
        for row in _split_lines(text, separator):
            rows.append([cell.strip() for cell in row])
            if len(rows) % _ROWS_BETWEEN_CHECKS == 0:
                check_size(len(rows), 1)
    except csv.Error:
        raise FileError(
            f"Row {len(rows) + 1:,} has a cell too long to read. Is a quotation mark left open?"
        ) from None
    if text.count('"') % 2:
        _refuse_open_quotation(rows, separator)
    check_size(len(rows), max(map(len, rows), default=0))
    return Sheet("", rows, f"{encoding} text with {_SEPARATORS[separator]}", separator)


def _split_lines(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def _refuse_open_quotation(rows: list[list[Cell]], separator: str) -> None:
    """Refuse a cell that has swallowed the rows after it."""
    for number, cells in enumerate(rows, 1):
        if any(isinstance(cell, str) and "\n" in cell and separator in cell for cell in cells):
            raise FileError(f"Row {number:,} opens a quotation mark that is never closed.")


def _separator_score(sample: str, separator: str) -> tuple[bool, int]:
    """How well a separator parts the lines. Titles and decimal commas mislead `csv.Sniffer`."""
    parted = [row for row in _split_lines(sample, separator) if len(row) > 1]
    if separator == " ":
        return bool(parted) and not re.search(r"[\t;|,]", sample), 0
    numbers = sum(bool(_NUMBER.fullmatch(cell.strip())) for row in parted for cell in row)
    return bool(parted), len(parted) + numbers
