"""What calamine reads as blank: errors, formulas with no saved value, and merged cells in ods."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from xml.etree import ElementTree

Place = tuple[int, int]

_MOST_REPEATS = 1000


@dataclass(frozen=True)
class FalseBlanks:
    """By row and column, counted from 0."""

    broken: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)


def reader(data: bytes) -> Callable[[str], FalseBlanks]:
    """What finds them in a sheet, given its name."""
    if not data.startswith(b"PK"):
        return partial(_xls, data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" in archive.namelist():
        return partial(_xlsx, archive)
    found = dict(_ods(archive.read("content.xml"))) if "content.xml" in archive.namelist() else {}
    return lambda name: found.get(name, FalseBlanks())


def _xls(data: bytes, name: str) -> FalseBlanks:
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
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _xlsx(archive: zipfile.ZipFile, name: str) -> FalseBlanks:
    book = archive.read("xl/workbook.xml")
    sheets = map(_attributes, ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet"))
    link = next(each["id"] for each in sheets if each["name"] == name)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    if not re.search(rb"""t=["']e["']|[<:]f[ >/]""", xml):
        return FalseBlanks()

    broken, zeros, worked_out = {}, {}, False
    for place, cell in _xlsx_cells(xml):
        value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        if cell.get("t") == "e":
            broken[place] = value or "#ERROR!"
        elif formula is None:
            continue
        elif value is None or (not value and cell.get("t") != "str"):
            broken[place] = f"={formula}"
        elif value == "0":
            zeros[place] = f"={formula}"
        else:
            worked_out = True
    # Some programs save 0 for every formula, and ask whoever opens the file to work them out.
    if b"fullCalcOnLoad" in book and not worked_out:
        broken |= zeros
    return FalseBlanks(broken)


def _xlsx_cells(xml: bytes) -> Iterator[tuple[Place, ElementTree.Element]]:
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                letters = reversed(cell.get("r", "").rstrip("0123456789"))
                named = sum((ord(each) - 64) * 26**power for power, each in enumerate(letters))
                column = named or column + 1
                yield (row - 1, column - 1), cell
            element.clear()


def _ods(xml: bytes) -> Iterator[tuple[str, FalseBlanks]]:
    if not re.search(rb":formula=|number-rows-spanned", xml):
        return
    found, row = FalseBlanks(), 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}table-row"):
            repeats = int(_attributes(element).get("number-rows-repeated", 1))
            _ods_row(element, range(row, row + min(repeats, _MOST_REPEATS)), found)
            row += repeats
            element.clear()
        elif element.tag.endswith("}table"):
            yield _attributes(element).get("name", ""), found
            found, row = FalseBlanks(), 0


def _ods_row(element: ElementTree.Element, rows: range, found: FalseBlanks) -> None:
    column = 0
    for cell in element:
        about, shown = _attributes(cell), "".join(cell.itertext()).strip()
        if (span := int(about.get("number-rows-spanned", 1))) > 1:
            found.merged.append(((rows[0], column), (rows[0] + span - 1, column)))
        if "formula" in about and shown.startswith(("#", "Err:")):
            found.broken.update({(row, column): shown for row in rows})
        elif "formula" in about and "value-type" not in about and not len(cell):
            formula = "=" + about["formula"].partition("=")[2]
            found.broken.update({(row, column): formula for row in rows})
        column += int(about.get("number-columns-repeated", 1))
