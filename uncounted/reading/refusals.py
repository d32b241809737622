"""When no reading fits: what the file seems to be, and what it lacks."""

from collections.abc import Sequence

from uncounted.reading.layout import Layout
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import FileError
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.hints import LIKELY
from uncounted.reading.table.roles import ROLES
from uncounted.reading.table.table import Table
from uncounted.reading.trial import Trial

_ADVICE = "Say which column is which, if it is there under another name."
# Enough columns to show what a file seems to be.
_MOST_NAMED = 4


def explain(table: Table, chosen_layout: str | None, tried: Sequence[Trial]) -> FileError:
    """The error for a table that none of the readings `tried` fits."""
    if not table.rows:
        return FileError("The file has headings, but no rows of counts under them.")
    if chosen_layout:
        layout = LAYOUTS[chosen_layout]
        lacking = [
            role
            for role in layout.required_roles
            if not table.candidates_for(role, weakest_hint=LIKELY)
        ]
        need = f"a column for “{ROLES[lacking[0]]}”" if lacking else layout.requirement
        return FileError(f"The layout “{layout.name}” needs {need}. {_ADVICE}", "column")

    layout = max(LAYOUTS.values(), key=lambda layout: _likeness(table, layout))
    typical = _typical_columns(table, layout)
    names = listed(typical, _MOST_NAMED)
    if layout.row == "fish":
        seems = f"This seems to be a list of single animals, with {names}."
    elif typical:
        seems = f"With {names}, this is most like the layout “{layout.name}”."
    else:
        seems = f"The columns {listed(table.columns)} do not look like a survey."
    need = "animals that were tagged and caught again, removed pass after pass, or weighed"
    if typical:
        need = layout.requirement
    sentences = (seems, f"An estimate needs {need}.", _why_not_the_nearest(tried, layout), _ADVICE)
    return FileError(" ".join(filter(None, sentences)), "column")


def _typical_columns(table: Table, layout: Layout) -> list[Column]:
    """The filled columns that make the table look like this layout."""
    return [
        column
        for column in table.columns
        if column.tally
        and any(column.topic == sign or column.suggests(sign) for sign in layout.typical_columns)
    ]


def _likeness(table: Table, layout: Layout) -> float:
    """How much the table looks like a layout.

    It is the number of the layout's typical roles and topics that the table has, plus their share.
    """
    columns = _typical_columns(table, layout)
    measured = any(column.topic == "measure" for column in columns)
    if not columns or (layout.row == "fish" and not measured):
        return 0
    present = {
        sign
        for sign in layout.typical_columns
        for column in columns
        if sign in (column.topic, *column.hints)
    }
    score = len(present) + len(present) / len(layout.typical_columns)
    # Tags say more about the method than a catch or a date does.
    return score + 1 if present & {"recaptured", "tagged"} else score


def _why_not_the_nearest(tried: Sequence[Trial], likeliest: Layout) -> str:
    """Why the reading that came nearest is not the one. Empty if it was only a guess."""
    if not tried:
        return ""
    nearest = next((trial for trial in tried if trial.reading.layout is likeliest), tried[0])
    worst = max(nearest.doubts, key=lambda doubt: doubt.weight if doubt.reason else 0, default=None)
    if worst and worst.reason and not worst.guess:
        return f"It cannot be read as “{nearest.reading.layout.name}”, because {worst.reason}."
    return ""
