"""A figure that stands above or below the table, as in "Beans marked: 20"."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from uncounted.reading.table import cells
from uncounted.reading.table.headings import Heading, heading, is_unit
from uncounted.reading.table.table import Table

_FIGURE = re.compile(r"(?<![\w/.:-])(\d[\d,.]*)(?<![,.])(?![\d/:%-]|st|nd|rd|th)\s*([a-zA-Z]*)")


@dataclass(frozen=True)
class Figure:
    value: float
    unit: str
    label: Heading
    row: int


def figure(table: Table, wanted: Callable[[Heading], bool]) -> Figure | None:
    """The one figure whose words are `wanted`. None if there is none, or more than one."""
    found = {}
    for row in (*table.titles, *table.left_out[-10:]):
        texts = [cells.without_dates(cells.text(cell)[:300]) for cell in row.cells if cell != ""]
        for label, rest in _statements(texts):
            figures, words = _FIGURE.findall(rest), heading(_FIGURE.sub(r"\2", label).strip(" :="))
            if len(figures) == 1 and wanted(words):
                written, unit = figures[0]
                if value := cells.rough_number(written, table.decimal_mark):
                    unit = unit.lower() if is_unit(unit) else words.unit
                    found[value] = Figure(value, unit, words, row.number)
    return next(iter(found.values())) if len(found) == 1 else None


def _statements(texts: list[str]) -> list[tuple[str, str]]:
    """Words with their figure: in one cell, or in two that stand side by side."""
    found = []
    for text, after in zip(texts, [*texts[1:], ""], strict=True):
        if not any(map(str.isdigit, text)) or (
            cells.is_number(after) and not cells.is_number(text)
        ):
            found.append((text, after) if after[:1].isdigit() else ("", ""))
        else:
            for part in re.split(r"[;.,]\s+|\s[-–—]\s", text):
                found.append((part, re.split("[:=]", part)[-1]))
    return found
