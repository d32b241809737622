"""When no reading fits: what the file seems to be, and what it lacks."""

from collections.abc import Sequence

from uncounted.reading.layout import Layout
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import FileError
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.roles import ROLES
from uncounted.reading.table.table import Table
from uncounted.reading.trial import Trial

_SAY = "Say which column is which, if it is there under another name."


def explain(table: Table, chosen: str | None, tried: Sequence[Trial]) -> FileError:
    if not table.rows:
        return FileError("The file has headings, but no rows of counts under them.")
    if chosen:
        layout = LAYOUTS[chosen]
        lacking = [
            role for role in layout.required_roles if not table.candidates_for(role, max_doubt=0.5)
        ]
        what = f"a column for “{ROLES[lacking[0]]}”" if lacking else layout.requirement
        return FileError(f"The layout “{layout.name}” needs {what}. {_SAY}", "column")

    layout = max(LAYOUTS.values(), key=lambda each: _likeness(table, each))
    signs = _signs(table, layout)
    if layout.row == "fish":
        seems = f"This seems to be a list of single animals, with {listed(signs, 4)}."
    elif signs:
        seems = f"With {listed(signs, 4)}, this is most like the layout “{layout.name}”."
    else:
        seems = f"The columns {listed(table.columns)} do not look like a survey."
    needs = (
        f"An estimate needs {layout.requirement}."
        if signs
        else "An estimate needs animals that were tagged and caught again, removed pass after "
        "pass, or weighed."
    )
    return FileError(
        " ".join(filter(None, (seems, needs, _nearest(tried, layout), _SAY))), "column"
    )


def _signs(table: Table, layout: Layout) -> list[Column]:
    return [
        column
        for column in table.columns
        if column.tally
        and any(
            column.topic == sign or column.hints.get(sign, 1) <= 0.5
            for sign in layout.typical_columns
        )
    ]


def _likeness(table: Table, layout: Layout) -> float:
    signs = _signs(table, layout)
    if not signs or (layout.row == "fish" and not any(each.topic == "measure" for each in signs)):
        return 0
    met = {
        sign
        for sign in layout.typical_columns
        for each in signs
        if sign in (each.topic, *each.hints)
    }
    return (
        len(met)
        + len(met) / len(layout.typical_columns)
        + any(each in met for each in ("recaptured", "tagged"))
    )


def _nearest(tried: Sequence[Trial], likeliest: Layout) -> str:
    """Why the reading that came nearest is not the one."""
    for trial in sorted(tried, key=lambda each: each.reading.layout is not likeliest)[:1]:
        worst = max(trial.doubts, key=lambda each: each.weight * bool(each.reason), default=None)
        if worst and worst.reason and not worst.guess:
            return f"It cannot be read as “{trial.reading.layout.name}”, because {worst.reason}."
    return ""
