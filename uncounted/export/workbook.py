"""A season as a workbook: its results, and the data and settings that give them again."""

import io
import math
from collections.abc import Iterable, Sequence

import xlsxwriter

from uncounted.export import records, reports
from uncounted.reading import kept_data, kept_workbook
from uncounted.reading.kept_workbook import KeptSettings
from uncounted.reading.verdict import Verdict
from uncounted.season.analysis import Season

# In characters.
_COLUMN_WIDTH = 14
_SETTINGS_WIDTH = 28
_BLANKS = "A blank estimate is none. A blank high is no upper limit."
_NEXT_SEASON = (
    "Keep this workbook. Next season, give it to Uncounted with the new file, or type the new rows "
    f"at the foot of the sheet “{kept_workbook.DATA}”. These results do not update themselves."
)


def to_xlsx(
    season: Season, about: Sequence[str], verdict: Verdict, settings: KeptSettings
) -> bytes:
    """`about` says how the file was read. `verdict` and `settings` are those behind the season."""
    results = (
        records.rows(season.results, with_falling=True),
        records.rows(season.totals, with_falling=True),
        records.rows(season.wholes, season.whole_changes, with_falling=True),
        records.rows((), season.changes),
    )
    lines = [*about, *season.about, *reports.cautions(season), _BLANKS, _NEXT_SEASON]
    data = kept_data.pack(verdict)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in zip(kept_workbook.RESULTS, results, strict=True):
            if rows:
                _add_table(book, name, [list(rows[0]), *(list(row.values()) for row in rows)])
        _add_cells(book, kept_workbook.ABOUT, ([line] for line in [*lines, reports.made_with()]))
        _add_table(book, kept_workbook.DATA, data.rows)
        kept = kept_workbook.settings_rows(data.reading, settings)
        _add_cells(book, kept_workbook.SETTINGS, kept).set_column(0, 2, _SETTINGS_WIDTH)
        if data.set_aside:
            _add_cells(book, kept_workbook.SET_ASIDE, data.set_aside)
    return file.getvalue()


def _add_table(book: xlsxwriter.Workbook, name: str, rows: Sequence[Sequence[object]]) -> None:
    """A sheet whose first row is its headings."""
    sheet = _add_cells(book, name, rows)
    sheet.set_row(0, None, book.add_format({"bold": True}))
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(rows[0]), _COLUMN_WIDTH)


def _add_cells(
    book: xlsxwriter.Workbook, name: str, rows: Iterable[Sequence[object]]
) -> xlsxwriter.worksheet.Worksheet:
    """Text is written as text, so that none becomes a formula or a link."""
    sheet = book.add_worksheet(name)
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if isinstance(value, str) and value:
                # XlsxWriter takes text between these tags for XML of its own.
                is_like_xml = value.startswith("<r>") and value.endswith("</r>")
                sheet.write_string(row, column, f"{value} " if is_like_xml else value)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, column, value)
    return sheet
