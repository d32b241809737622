import io

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from tests.uncounted.reading.driver import judge, read
from uncounted.reading import explanation

ROWS = [["Site", "Pass 1", "Pass 2", "Pass 3"], ["A", 90, 60, 40], ["B", 20, 9]]


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsx(last):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["D3"] = last
    return saved(book)


def unworked():
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(ROWS):
            sheet.write_row(at, 0, row)
        sheet.write_formula("D3", "=2+2")
    return file.getvalue()


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Counts")
    for at, row in enumerate(ROWS):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    sheet.row(2).set_cell_error(3, "#REF!")
    return saved(book)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Counts")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            shown, attributes = cell if isinstance(cell, tuple) else (cell, {})
            row.addElement(element := table.TableCell(valuetype="string", **attributes))
            element.addElement(text.P(text=str(shown)))
    book.spreadsheet.addElement(sheet)
    return saved(book)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: xlsx("#N/A"), "is “#N/A”, but that is a spreadsheet's error"),
        (lambda: xlsx("=2+2"), "is “=2+2”, but that formula has no saved value"),
        (unworked, "is “=2+2”, but that formula has no saved value"),
        (xls, "is “#REF!”, but that is a spreadsheet's error"),
        (
            lambda: ods(
                [*ROWS[:2], [*ROWS[2], ("#N/A", {"formula": "of:=NA()", "stringvalue": ""})]]
            ),
            "is “#N/A”, but that is a spreadsheet's error",
        ),
    ],
)
def test_a_broken_last_pass_is_an_error_and_not_a_pass_that_was_not_made(make, message):
    good, bad = read(make())
    assert good == (("A",), {"catches": [90, 60, 40]})
    assert f"Row 3, column “Pass 3” {message}" in bad[1]


def test_merged_cells_are_filled_downwards_in_ods():
    site = ("A", {"numberrowsspanned": 2})
    data = ods([["Site", "Species", "P1", "P2"], [site, "trout", 9, 4], ["", "eel", 6, 1]])
    assert [labels for labels, _ in read(data)] == [("A", "trout"), ("A", "eel")]


@pytest.mark.parametrize("corner", ["XFD1048576", "AMJ9000"])
def test_an_oversized_sheet_is_skipped_with_a_remark(corner):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        stray, sheet = book.add_worksheet("Stray"), book.add_worksheet("Counts")
        stray.write("A1", "x")
        stray.write(corner, 1)
        for at, row in enumerate(ROWS):
            sheet.write_row(at, 0, row)
    verdict = judge(file.getvalue())
    assert len(verdict.surveys()) == 2
    assert "Sheet “Stray” was skipped" in explanation.remarks(verdict)[0]
