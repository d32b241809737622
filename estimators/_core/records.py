"""Results as rows, for pandas and for Jupyter."""

import html
import math
from collections.abc import Iterable
from dataclasses import Field, fields
from typing import Any, ClassVar

from estimators import formatting
from estimators._core.checks import InputError


class Recorded:
    """A result whose plain fields, and the properties in `_also`, make its row."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]
    _also: ClassVar[tuple[str, ...]] = ()

    def _record(self) -> dict[str, object]:
        names = [each.name for each in fields(self) if each.name != "notes" and each.name[0] != "_"]
        row = {name: getattr(self, name) for name in (*names, *self._also)}
        if hasattr(self, "notes"):
            row["notes"] = ", ".join(note.code for note in self.notes)
        return {k: v for k, v in row.items() if isinstance(v, str | int | float | tuple | None)}

    def _repr_html_(self) -> str:
        rows = [(name, _words(value)) for name, value in self._record().items() if name != "notes"]
        rows += [(note.code, note.text) for note in getattr(self, "notes", ())]
        cell = '<td style="text-align: left">'
        lines = (f"<tr><th>{name}</th>{cell}{html.escape(text)}</td></tr>" for name, text in rows)
        return f"<table>{''.join(lines)}</table>"


def _words(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_words, value))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "no limit" if math.isinf(value) else formatting.number(value, 4)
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
