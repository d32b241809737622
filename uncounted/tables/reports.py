"""A season's results, written out for people and for programs."""

import datetime
import io
import json
import math
import re
from collections.abc import Iterable, Sequence

import xlsxwriter

import uncounted
from estimators.formatting import number, percent, span
from uncounted.kinds.kind import Kind, Settings
from uncounted.tables import export, printable
from uncounted.tables.season import Result

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def method(kind: Kind, settings: Settings) -> str:
    spelled = " (maximum likelihood)" if settings.method == "mle" else ""
    return (
        f"Method: {settings.method}{spelled}{kind.details(settings)}. The "
        f"{percent(settings.level)} intervals are {kind.intervals}."
    )


def in_words(results: Sequence[Result], level: float) -> list[dict[str, str]]:
    """The figures of each result, in the columns that any of them needs."""
    rows = [_words(result, f"{percent(level)} interval") for result in results]
    columns = dict.fromkeys(
        ["Estimate", f"{percent(level)} interval", *(column for row in rows for column in row)]
    )
    return [{column: row.get(column, "") for column in columns} for row in rows]


def _words(result: Result, interval: str) -> dict[str, str]:
    if (estimate := result.estimate) is None:
        return {"Estimate": "error"}
    row = {"Estimate": "none" if estimate.value is None else estimate.write(estimate.value)}
    row[interval] = (
        span(estimate.low, estimate.high, estimate.write) if estimate.certain else "nothing caught"
    )
    row |= result.kind.words(estimate, result.address)
    if (found := result.density) and estimate.certain:
        limits = (
            f"at least {number(found.low)}"
            if math.isinf(found.high)
            else span(found.low, found.high, number)
        )
        row[f"Per {found.per}"] = (
            limits if found.value is None else f"{number(found.value)} ({limits})"
        )
    return row


def codes(result: Result) -> list[str]:
    return (
        [note.code.replace("-", " ") for note in result.estimate.notes] if result.estimate else []
    )


def records(results: Sequence[Result]) -> list[dict[str, object]]:
    """A row for each survey, with numbers as numbers. A label never displaces a figure."""
    rows = [_record(result) for result in results]
    columns = [
        *dict.fromkeys(
            column for row in rows for column in row if column not in ("notes", "inputs")
        ),
        "notes",
        "inputs",
    ]
    return [
        {
            f"{name} (label)" if name in columns else name: label
            for name, label in result.group.items()
        }
        | {column: row.get(column) for column in columns}
        for result, row in zip(results, rows, strict=True)
    ]


def _record(result: Result) -> dict[str, object]:
    row: dict[str, object] = {"kind": result.address.kind}
    if (estimate := result.estimate) is None:
        return row | {"notes": f"Error. {result.problem}"}
    row |= export.estimate_row(estimate)
    row |= {
        name: getattr(estimate, name) for name in result.kind.columns if hasattr(estimate, name)
    }
    if result.density:
        row |= export.density_row(result.density)
    return row | {"inputs": _inputs(result)}


def _inputs(result: Result) -> str:
    return "; ".join(
        f"{name} {value.replace(',', ', ')}"
        for name, value in result.address.inputs.items()
        if name not in ("method", "level", "design")
    )


def to_json(results: Sequence[Result]) -> str:
    rows = [
        {
            "group": result.group,
            "kind": result.address.kind,
            "method": estimate.method,
            "value": estimate.value,
            "low": estimate.low,
            "high": None if math.isinf(estimate.high) else estimate.high,
            "notes": [{"code": note.code, "text": note.text} for note in estimate.notes],
        }
        for result in results
        if (estimate := result.estimate)
    ]
    return json.dumps(rows, indent=2, allow_nan=False)


def to_text(results: Sequence[Result], level: float) -> str:
    rows = [
        {"Survey": result.name} | words | {"Notes": ", ".join(codes(result))}
        for result, words in zip(results, in_words(results, level), strict=True)
    ]
    lines = [list(rows[0]), *([for_terminal(cell) for cell in row.values()] for row in rows)]
    widths = [min(max(map(len, column)), 60) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def for_terminal(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def to_xlsx(results: Sequence[Result], about: Sequence[str]) -> bytes:
    rows, file = records(results), io.BytesIO()
    with xlsxwriter.Workbook(
        file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        sheet, bold = book.add_worksheet("Results"), book.add_format({"bold": True})
        lines: list[Iterable[object]] = [rows[0], *(row.values() for row in rows)]
        for line_number, row in enumerate(lines):
            for column, value in enumerate(row):
                if isinstance(value, str):
                    sheet.write_string(line_number, column, value, None if line_number else bold)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(line_number, column, value)
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(rows[0]), 14)
        notes = book.add_worksheet("About")
        for line_number, line in enumerate(
            [*about, "A blank estimate is none. A blank high is no upper limit.", _made()]
        ):
            notes.write_string(line_number, 0, line)
    return file.getvalue()


def to_html(results: Sequence[Result], about: Sequence[str], level: float) -> bytes:
    rows = [
        {
            "name": result.name,
            "cells": words,
            "inputs": _inputs(result),
            "notes": [note.text for note in result.estimate.notes]
            if result.estimate
            else [result.problem],
        }
        for result, words in zip(results, in_words(results, level), strict=True)
    ]
    return printable.render(
        "report", title="Population estimates", about=about, rows=rows, made=_made()
    )


def _made() -> str:
    return f"Made with Uncounted {uncounted.__version__} on {datetime.date.today()}."
