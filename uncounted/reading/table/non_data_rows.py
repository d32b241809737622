"""The rows of a table that are not data: totals, units, repeated headings and remarks."""

import re
from collections.abc import Sequence

from uncounted.reading.limits import Cell, Row
from uncounted.reading.table import cells, hints, vocabulary
from uncounted.reading.table.headings import Heading, heading, is_unit

_TOTAL = re.compile(
    r"(?i)((grand|sub|overall|site|class)[ -]?)?(totals?|totalt|totaal|sums?|summa|summe|gesamt"
    r"|means?|averages?|avg|σ)( (of )?all.*| \(.*\))?:?|.* totals?:?"
)
_ALL_TOGETHER_WORDS = vocabulary.TOTAL | {"both", "combined", "pooled", "whole"}
_FOOTER_WORDS = vocabulary.DERIVED - {"x", "lower", "upper", "min", "max", "log"} | {"population"}


# A cell as long as this is a remark, and is not searched for a word for a total.
_LONGEST_TOTAL = 200
# A column whose heading says nothing can name rows only if it is among the first few.
_LEADING_COLUMNS = 3
# A total of weights may be this many times their sum, by rounding.
_ROUNDING = 1.01
# The width of the data is judged on so many rows.
_ROWS_FOR_WIDTH = 20


def find(
    headings: Sequence[Heading], heading_cells: Sequence[Cell], rows: Sequence[Row]
) -> set[int]:
    """The numbers of the rows that are not data."""
    first = next((index for index, heading in enumerate(headings) if heading.name), 0)
    naming = [
        index for index, heading in enumerate(headings) if _could_name_rows(heading, index - first)
    ]
    dropped = {row.number for row in rows if row.cells == heading_cells}
    dropped |= _named_totals(headings, rows, {first, *naming})
    dropped -= _weighed_wholes(headings, rows, dropped)
    if heading_cells and rows and all(map(_is_unit, rows[0].cells)):
        dropped.add(rows[0].number)
    if len(headings) > 1:
        dropped |= _footer_rows([row for row in rows if row.number not in dropped], first)
    kept = [row for row in rows if row.number not in dropped]
    if len(kept) > 2 and _ends_in_a_total(kept, naming):
        dropped.add(kept[-1].number)
    return dropped


def _named_totals(headings: Sequence[Heading], rows: Sequence[Row], naming: set[int]) -> set[int]:
    """The rows that say "Total" in a naming column. The last row may say it among its counts."""
    totals: set[int] = set()
    for index in naming:
        if names := set(filter(is_total, {row.cells[index] for row in rows})):
            totals.update(row.number for row in rows if row.cells[index] in names)
    if rows:
        last_cells = zip(headings, rows[-1].cells, strict=True)
        if any(is_total(cell) and not hints.topic(above) for above, cell in last_cells):
            totals.add(rows[-1].number)
    return totals


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < _LONGEST_TOTAL and bool(_TOTAL.fullmatch(cell))


def _could_name_rows(column_heading: Heading, position: int) -> bool:
    """Whether a word for a total in this column would make its row a total.

    A flow of "average", or a length that is "total", does not.
    """
    topic = hints.topic(column_heading)
    suggested = hints.hints(column_heading)
    return (
        topic in ("place", "period", "species", "class", "date", "id")
        or bool({"occasion", "animal"} & set(suggested))
        or (
            0 <= position < _LEADING_COLUMNS
            and bool(column_heading.name)
            and not (topic or suggested or column_heading.number)
        )
    )


def _weighed_wholes(headings: Sequence[Heading], rows: Sequence[Row], totals: set[int]) -> set[int]:
    """The numbers of the "Total" rows that are data after all: the weight of a whole batch.

    Such a row has no count, and outweighs the sum of the rows above it.
    """
    counts = _columns_for("count", headings)
    weights = _columns_for("weight", headings)
    if not (totals and counts and weights):
        return set()
    wholes = set()
    weight_above = 0.0
    for row in rows:
        weight = cells.rough_number(row.cells[weights[0]], None) or 0
        if row.number not in totals:
            weight_above += weight
            continue
        uncounted = all(cells.is_blank(row.cells[index]) for index in counts)
        if uncounted and weight > _ROUNDING * weight_above:
            wholes.add(row.number)
        weight_above = 0
    return wholes


def _columns_for(role: str, headings: Sequence[Heading]) -> list[int]:
    """The indices of the columns whose headings likely name this role."""
    doubts = [hints.hints(heading).get(role, hints.POSSIBLE) for heading in headings]
    return [index for index, doubt in enumerate(doubts) if doubt < hints.POSSIBLE]


def _is_unit(cell: Cell) -> bool:
    return cells.is_blank(cell) or is_unit(cells.text(cell))


def _footer_rows(rows: Sequence[Row], first: int) -> set[int]:
    """Remarks under the table, and answers worked out there."""
    footer = set()
    widest = max((row.width for row in rows[:_ROWS_FOR_WIDTH]), default=0)
    for row in reversed(rows):
        texts = [cells.text(cell) for cell in row.cells if cell != ""]
        if cells.is_number(texts[0]) or cells.is_broken(texts[0]):
            break
        stands_alone = all(cell == "" for cell in row.cells[first + 1 :])
        is_working = heading(texts[0]).has(_FOOTER_WORDS) or texts[0].endswith((":", "="))
        if not (stands_alone or (is_working and (len(texts) < widest or len(texts) <= 2))):
            break
        footer.add(row.number)
    return footer


def _ends_in_a_total(rows: Sequence[Row], naming: Sequence[int]) -> bool:
    """Whether the last row is a total, under no name or one such as "All pools"."""
    *above, last = rows
    counts = [index for index, cell in enumerate(last.cells) if cells.text(cell).isdecimal()]
    names = [heading(cells.text(last.cells[index])) for index in naming if last.cells[index] != ""]
    if (
        not naming
        or len(counts) < 2
        or not all(heading.has(_ALL_TOGETHER_WORDS) for heading in names)
    ):
        return False
    return all(
        float(last.cells[index])
        == sum(float(row.cells[index]) for row in above if cells.text(row.cells[index]).isdecimal())
        for index in counts
    )
