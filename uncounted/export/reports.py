"""A season written out: as JSON, CSV, a table for the terminal, a workbook or a report."""

import datetime
import io
import json
import math
import re
from collections.abc import Iterable, Sequence

import xlsxwriter

import uncounted
from uncounted.export import csv_rows, printable, records, text_cells
from uncounted.season.analysis import Season
from uncounted.season.changes import Series
from uncounted.season.estimates import Result

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def to_json(season: Season) -> str:
    found = records.objects([*season.results, *season.totals], season.changes)
    return json.dumps(found, indent=2, allow_nan=False)


def to_csv(season: Season, *, mark: bool = True) -> bytes:
    return csv_rows.to_csv(
        records.rows([*season.results, *season.totals], season.changes), mark=mark
    )


def to_text(season: Season) -> str:
    tables = [
        [
            {heading: result.name} | words | {"Notes": text_cells.codes(result.notes)}
            for result, words in zip(
                results, text_cells.figures(results, season.settings.level), strict=True
            )
        ]
        for heading, results in (("Survey", season.results), ("Total", season.totals))
    ]
    pairs = zip(season.changes, text_cells.changes(season.changes), strict=True)
    tables.append([{"Site": series.name} | words for series, words in pairs])
    return "\n\n".join(_aligned(rows) for rows in tables if rows)


def _aligned(rows: Sequence[text_cells.Cells]) -> str:
    lines = [
        [for_terminal(cell) for cell in line] for line in (rows[0], *(r.values() for r in rows))
    ]
    widths = [min(max(map(len, column)), 60) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def for_terminal(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def to_xlsx(season: Season, about: Sequence[str]) -> bytes:
    file = io.BytesIO()
    sheets = {
        "Results": records.rows(season.results),
        "Totals": records.rows(season.totals),
        "Changes": records.rows((), season.changes),
    }
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        for name, rows in sheets.items():
            if rows:
                _add_sheet(book, name, rows)
        notes = book.add_worksheet("About")
        blanks = "A blank estimate is none. A blank high is no upper limit."
        for line_number, line in enumerate([*about, *season.about, blanks, _made()]):
            notes.write_string(line_number, 0, line)
    return file.getvalue()


def _add_sheet(book: xlsxwriter.Workbook, name: str, rows: Sequence[records.Record]) -> None:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True})
    lines: list[Iterable[object]] = [rows[0], *(row.values() for row in rows)]
    for line_number, row in enumerate(lines):
        for column, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(line_number, column, value, None if line_number else bold)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(line_number, column, value)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(rows[0]), 14)


def to_html(season: Season, about: Sequence[str]) -> bytes:
    level = season.settings.level
    changes = [
        {
            "name": each.name,
            "cells": words,
            "notes": text_cells.change_notes(each),
            "marks": _marks(each),
        }
        for each, words in zip(season.changes, text_cells.changes(season.changes), strict=True)
    ]
    return printable.render(
        "report",
        title="Population estimates",
        about=[*about, *season.about],
        rows=_report_rows(season.results, level),
        totals=_report_rows(season.totals, level),
        changes=changes,
        made=_made(),
    )


def _report_rows(results: Sequence[Result], level: float) -> list[dict[str, object]]:
    return [
        {
            "name": each.name,
            "cells": words,
            "inputs": text_cells.inputs(each),
            "notes": text_cells.notes(each),
        }
        for each, words in zip(results, text_cells.figures(results, level), strict=True)
    ]


def _marks(series: Series) -> list[tuple[float, float, float | None, float]]:
    """For a small chart, from 0 to 1: each survey's place, and its limits and value."""
    found = [each.estimate for each in series.results if each.estimate]
    if series.problem:
        return []
    top = max(each.high if each.high < math.inf else 1.5 * each.low for each in found) or 1
    first, years = series.places[0], series.places[-1] - series.places[0]
    return [
        (
            (at - first) / years,
            e.low / top,
            e.value and min(e.value / top, 1),
            min(e.high / top, 1.1),
        )
        for at, e in zip(series.places, found, strict=True)
    ]


def _made() -> str:
    return f"Made with Uncounted {uncounted.__version__} on {datetime.date.today()}."
