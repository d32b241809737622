"""Results as rows, for pandas and for Jupyter."""

import html
import math
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from typing import ClassVar

from estimators import formatting
from estimators._core.checks import InputError

# Significant digits in Jupyter's table.
_DIGITS = 4


class Recorded:
    """A result that can be a row of a table, and that shows as a table in Jupyter.

    The row has the dataclass's printed, public fields, then the attributes named in `_also`, and
    then the codes of any notes. Arrays and other objects are left out.
    """

    _also: ClassVar[tuple[str, ...]] = ()

    def _record(self) -> dict[str, object]:
        row = {name: getattr(self, name) for name in (*_field_names(self), *self._also)}
        if hasattr(self, "notes"):
            row["notes"] = ", ".join(note.code for note in self.notes)
        return {
            name: value
            for name, value in row.items()
            if isinstance(value, str | int | float | tuple | None)
        }

    def _repr_html_(self) -> str:
        rows = [(name, _words(value)) for name, value in self._record().items() if name != "notes"]
        rows += [(note.code, note.text) for note in getattr(self, "notes", ())]
        cell = '<td style="text-align: left">'
        lines = (f"<tr><th>{name}</th>{cell}{html.escape(text)}</td></tr>" for name, text in rows)
        return f"<table>{''.join(lines)}</table>"


def _field_names(result: object) -> list[str]:
    if not is_dataclass(result):
        return []
    return [
        each.name
        for each in fields(result)
        if each.repr and each.name != "notes" and not each.name.startswith("_")
    ]


def _words(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_words, value))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "no limit" if math.isinf(value) else formatting.number(value, _DIGITS)
    return "none" if value is None else str(value)


def records(results: Iterable[Recorded | InputError]) -> list[dict[str, object]]:
    """Give a row for each result, so that ``pandas.DataFrame(records(results))`` is their table.

    An `InputError` from `estimate_many` gives a row with only ``error``.

    Examples
    --------
    >>> from estimators import recapture
    >>> [row["high"] for row in records(recapture.estimate_many([(20, 30, 7), (20, 30, 0)]))]
    [184, inf]
    """
    return [
        {"error": str(each)} if isinstance(each, InputError) else each._record() for each in results
    ]
