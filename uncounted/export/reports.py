"""A season written out: as JSON, CSV or a table for the terminal."""

import datetime
import json
import re
from collections.abc import Sequence

import uncounted
from uncounted.export import csv_rows, fall_lines, records, text_cells
from uncounted.season.analysis import Season
from uncounted.season.changes import SiteChange
from uncounted.season.estimates import Result

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
# In characters. A longer cell pushes its own line along, and not the whole table.
_WIDEST_TERMINAL_COLUMN = 60


def to_json(season: Season) -> str:
    objects = records.json_objects(*_all_rows(season))
    return json.dumps(objects, indent=2, allow_nan=False)


def to_csv(season: Season, *, byte_order_mark: bool = True) -> bytes:
    rows = records.rows(*_all_rows(season))
    return csv_rows.to_csv(rows, byte_order_mark=byte_order_mark)


def _all_rows(season: Season) -> tuple[list[Result], list[SiteChange]]:
    results = [*season.results, *season.totals, *season.wholes]
    return results, [*season.changes, *season.whole_changes]


def to_text(season: Season) -> str:
    """Tables for a terminal: the surveys, and any totals and changes."""
    tables = [
        _terminal_rows("Survey", season.results, season.settings.level),
        _terminal_rows("Total", season.totals, season.settings.level),
        _terminal_rows("Whole", season.wholes, season.settings.level),
        _terminal_changes("Site", season.changes),
        _terminal_changes("Whole", season.whole_changes),
    ]
    return "\n\n".join(_aligned(rows) for rows in tables if rows)


def _terminal_rows(heading: str, results: Sequence[Result], level: float) -> list[text_cells.Cells]:
    return [
        {heading: result.name} | cells | {"Notes": text_cells.note_names(result.notes)}
        for result, cells in zip(results, text_cells.figures(results, level), strict=True)
    ]


def _terminal_changes(heading: str, sites: Sequence[SiteChange]) -> list[text_cells.Cells]:
    rows = zip(sites, text_cells.changes(sites), strict=True)
    return [{heading: site.name} | cells for site, cells in rows]


def _aligned(rows: Sequence[text_cells.Cells]) -> str:
    table = [list(rows[0]), *(list(row.values()) for row in rows)]
    lines = [[for_terminal(cell) for cell in line] for line in table]
    longest = [max(map(len, column)) for column in zip(*lines, strict=True)]
    widths = [min(length, _WIDEST_TERMINAL_COLUMN) for length in longest]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def cautions(season: Season) -> list[str]:
    """What holds for the season as a whole: each said once."""
    lines = [fall_lines.of_surveys(season), fall_lines.of_totals(season)]
    return [*filter(None, lines), *(note.text for note in season.notes)]


def for_terminal(text: str) -> str:
    """Without the characters that a terminal would obey."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def made_with() -> str:
    return f"Made with Uncounted {uncounted.__version__} on {datetime.date.today()}."
