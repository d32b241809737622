"""A figure that stands above or below the table, as in "Beans marked: 20"."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from uncounted.reading.table import cells
from uncounted.reading.table.headings import Heading, heading, is_unit
from uncounted.reading.table.table import Table

_FIGURE = re.compile(r"(?<![\w/.:-])(\d[\d,.]*)(?<![,.])(?![\d/:%-]|st|nd|rd|th)\s*([a-zA-Z]*)")


# Only so many of the last rows left out, and so much of each cell, are searched.
_FOOTER_ROWS = 10
_LONGEST_TITLE = 300


@dataclass(frozen=True)
class Figure:
    """A number, the words that go with it, and the row where it stands."""

    value: float
    unit: str
    label: Heading
    row: int


def figure(table: Table, wanted: Callable[[Heading], bool]) -> Figure | None:
    """The one figure whose words are `wanted`. None if there is none, or more than one."""
    by_value = {}
    for row in (*table.titles, *table.left_out[-_FOOTER_ROWS:]):
        texts = [
            cells.without_dates(cells.text(cell)[:_LONGEST_TITLE])
            for cell in row.cells
            if cell != ""
        ]
        for words, figure_text in _statements(texts):
            figures = _FIGURE.findall(figure_text)
            label = heading(_FIGURE.sub(r"\2", words).strip(" :="))
            if len(figures) == 1 and wanted(label):
                written, unit = figures[0]
                if value := cells.rough_number(written, table.decimal_mark):
                    unit = unit.lower() if is_unit(unit) else label.unit
                    by_value[value] = Figure(value, unit, label, row.number)
    return next(iter(by_value.values())) if len(by_value) == 1 else None


def _statements(texts: list[str]) -> list[tuple[str, str]]:
    """Words with their figure: in one cell, or in two that stand side by side."""
    statements = []
    for text, following in zip(texts, [*texts[1:], ""], strict=True):
        labels_the_next = cells.is_number(following) and not cells.is_number(text)
        if any(map(str.isdigit, text)) and not labels_the_next:
            for clause in re.split(r"[;.,]\s+|\s[-–—]\s", text):
                statements.append((clause, re.split("[:=]", clause)[-1]))
        elif following[:1].isdigit():
            statements.append((text, following))
    return statements
