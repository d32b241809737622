"""What calamine reads as blank: errors, formulas with no saved value, and merged cells in ods."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from xml.etree import ElementTree

Place = tuple[int, int]

# An ods row can claim to repeat a million times. Errors are recorded for only so many.
_MOST_REPEATS = 1000


@dataclass(frozen=True)
class FalseBlanks:
    """The text of each broken cell, and the ends of each merged range, counted from 0."""

    broken: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)


def reader(data: bytes) -> Callable[[str], FalseBlanks]:
    """A function that finds the false blanks of a sheet, given its name."""
    if not data.startswith(b"PK"):
        return partial(_xls, data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" in archive.namelist():
        return partial(_xlsx, archive)
    by_sheet = (
        dict(_ods(archive.read("content.xml"))) if "content.xml" in archive.namelist() else {}
    )
    return lambda name: by_sheet.get(name, FalseBlanks())


def _xls(data: bytes, name: str) -> FalseBlanks:
    """The cells of an xls sheet that hold errors."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheet = book.sheet_by_name(name)
    return FalseBlanks(
        {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
    )


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    """An element's attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _xlsx(archive: zipfile.ZipFile, name: str) -> FalseBlanks:
    """The cells of an xlsx sheet that hold errors, or formulas with no saved value."""
    book = archive.read("xl/workbook.xml")
    sheets = map(_attributes, ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet"))
    link_id = next(entry["id"] for entry in sheets if entry["name"] == name)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link_id)
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    # Most sheets have no error and no formula, and need not be parsed.
    if not re.search(rb"""t=["']e["']|[<:]f[ >/]""", xml):
        return FalseBlanks()

    broken = {}
    zero_formulas = {}
    worked_out = False
    for place, cell in _xlsx_cells(xml):
        value = cell.findtext("{*}v")
        formula = cell.findtext("{*}f")
        if cell.get("t") == "e":
            broken[place] = value or "#ERROR!"
        elif formula is None:
            continue
        elif value is None or (not value and cell.get("t") != "str"):
            broken[place] = f"={formula}"
        elif value == "0":
            zero_formulas[place] = f"={formula}"
        else:
            worked_out = True
    # Some programs save 0 for every formula, and ask whoever opens the file to work them out.
    if b"fullCalcOnLoad" in book and not worked_out:
        broken |= zero_formulas
    return FalseBlanks(broken)


def _xlsx_cells(xml: bytes) -> Iterator[tuple[Place, ElementTree.Element]]:
    """Each cell with its place. A row or a cell with no address follows the one before it."""
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            row = int(element.get("r", row + 1))
            column = 0
            for cell in element.iterfind("{*}c"):
                column = _column_number(cell.get("r", "")) or column + 1
                yield (row - 1, column - 1), cell
            element.clear()


def _column_number(address: str) -> int:
    """1 for "A7" and 27 for "AA7". 0 if the address is empty."""
    number = 0
    for letter in address.rstrip("0123456789"):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _ods(xml: bytes) -> Iterator[tuple[str, FalseBlanks]]:
    """Each sheet's name, with its false blanks."""
    if not re.search(rb":formula=|number-rows-spanned", xml):
        return
    blanks = FalseBlanks()
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}table-row"):
            repeats = int(_attributes(element).get("number-rows-repeated", 1))
            _add_ods_row(element, range(row, row + min(repeats, _MOST_REPEATS)), blanks)
            row += repeats
            element.clear()
        elif element.tag.endswith("}table"):
            yield _attributes(element).get("name", ""), blanks
            blanks = FalseBlanks()
            row = 0


def _add_ods_row(element: ElementTree.Element, rows: range, blanks: FalseBlanks) -> None:
    """Add to `blanks` the merged and broken cells of an element that stands for `rows`."""
    column = 0
    for cell in element:
        attributes = _attributes(cell)
        shown = "".join(cell.itertext()).strip()
        if (span := int(attributes.get("number-rows-spanned", 1))) > 1:
            blanks.merged.append(((rows[0], column), (rows[0] + span - 1, column)))
        if "formula" in attributes and shown.startswith(("#", "Err:")):
            blanks.broken.update({(row, column): shown for row in rows})
        elif "formula" in attributes and "value-type" not in attributes and not len(cell):
            formula = "=" + attributes["formula"].partition("=")[2]
            blanks.broken.update({(row, column): formula for row in rows})
        column += int(attributes.get("number-columns-repeated", 1))
