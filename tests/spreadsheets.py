"""The field files, and the ways in which people save them again."""

import csv
import io
import re
from pathlib import Path

import openpyxl
import pandas as pd
import xlwt

FILES = Path(__file__).parent / "uncounted" / "reading" / "field-files"


def cells(name):
    if name.endswith("xlsx"):
        return [
            ["" if cell is None else str(cell) for cell in row]
            for row in openpyxl.load_workbook(FILES / name)["Catches"].values
        ]
    european = "european" in name
    text = (FILES / name).read_text(encoding="cp1252" if european else "utf-8")
    return list(
        csv.reader(
            io.StringIO(text), delimiter=";" if european else "\t" if name.endswith("tsv") else ","
        )
    )


def text(rows, delimiter=",", **dialect):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, **dialect).writerows(rows)
    return file.getvalue()


def each(change, rows):
    return [[change(cell) for cell in row] for row in rows]


def typed(cell):
    return float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell or None


def workbook(rows, engine):
    file = io.BytesIO()
    frame = pd.DataFrame([dict(enumerate(row)) for row in each(typed, rows)], dtype=object)
    # openpyxl would store a name that starts with = as a formula.
    options = {"options": {"strings_to_formulas": False}} if engine == "xlsxwriter" else {}
    frame.to_excel(file, engine=engine, header=False, index=False, engine_kwargs=options)
    return file.getvalue()


def old_workbook(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Counts")
    for index, row in enumerate(each(typed, rows)):
        for column, cell in enumerate(row):
            sheet.write(index, column, cell)
    book.save(file)
    return file.getvalue()


def continental(cell):
    return (
        cell.translate(str.maketrans(".,", ",."))
        if re.fullmatch(r"\d+\.\d+|\d+,\d{3}", cell)
        else cell
    )


SAVINGS = {
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: text(rows, "\t").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "Windows semicolons": lambda rows: text(rows, ";").encode("cp1252"),
    "decimal commas": lambda rows: text(each(continental, rows), ";").encode(),
    "sep line": lambda rows: ("sep=;\r\n" + text(rows, ";")).encode(),
    "all quoted, old Mac lines": lambda rows: text(
        rows, quoting=csv.QUOTE_ALL, lineterminator="\r"
    ).encode(),
    "padded": lambda rows: text(each(lambda cell: f" {cell} ", rows)).encode(),
    "title and empty rows": lambda rows: text(
        [
            ["Autumn survey, 2026"],
            ["Crew:", "north"],
            [],
            *(each for row in rows for each in (row, [""] * 3)),
        ]
    ).encode(),
    "total and footnote": lambda rows: text(
        [*rows, ["TOTAL", "999", "999"], [], ["Checked twice"]]
    ).encode(),
    "empty columns": lambda rows: text([["", *row, ""] for row in rows]).encode(),
    "xlsx": lambda rows: workbook(rows, "xlsxwriter"),
    "ods": lambda rows: workbook(each(lambda cell: cell.lstrip("="), rows), "odf"),
    "xls": old_workbook,
}
