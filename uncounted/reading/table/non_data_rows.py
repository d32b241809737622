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
_TOGETHER = vocabulary.TOTAL | {"both", "combined", "pooled", "whole"}
_FOOTER = vocabulary.DERIVED - {"x", "lower", "upper", "min", "max", "log"} | {"population"}


def find(
    headings: Sequence[Heading], heading_cells: Sequence[Cell], rows: Sequence[Row]
) -> set[int]:
    """Their numbers."""
    first = next((index for index, each in enumerate(headings) if each.name), 0)
    naming = [index for index, each in enumerate(headings) if _could_name(each, index - first)]
    dropped = {row.number for row in rows if row.cells == heading_cells}
    for index in {first, *naming}:
        if totals := set(filter(is_total, {row.cells[index] for row in rows})):
            dropped.update(row.number for row in rows if row.cells[index] in totals)
    last = zip(headings, rows[-1].cells, strict=True) if rows else ()
    if any(is_total(cell) and not hints.topic(each) for each, cell in last):
        dropped.add(rows[-1].number)
    dropped -= _weighed_wholes(headings, rows, dropped)
    if heading_cells and rows and all(map(_is_unit, rows[0].cells)):
        dropped.add(rows[0].number)
    if len(headings) > 1:
        dropped |= _footer([row for row in rows if row.number not in dropped], first)
    kept = [row for row in rows if row.number not in dropped]
    if len(kept) > 2 and _adds_up(kept, naming):
        dropped.add(kept[-1].number)
    return dropped


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 200 and bool(_TOTAL.fullmatch(cell))


def _could_name(each: Heading, position: int) -> bool:
    """A flow of "average", or a length that is "total", does not make its row a total."""
    topic, suggested = hints.topic(each), hints.hints(each)
    return (
        topic in ("place", "period", "species", "class", "date", "id")
        or bool({"occasion", "animal"} & set(suggested))
        or (0 <= position < 3 and bool(each.name) and not (topic or suggested or each.number))
    )


def _weighed_wholes(headings: Sequence[Heading], rows: Sequence[Row], totals: set[int]) -> set[int]:
    """Totals with no count that outweigh the rows beside them: a whole batch on the scale."""
    counts, weights = (
        [index for index, each in enumerate(headings) if hints.hints(each).get(role, 1) < 1]
        for role in ("count", "weight")
    )
    found, so_far = set(), 0.0
    for row in rows if totals and counts and weights else ():
        weight = cells.rough_number(row.cells[weights[0]], None) or 0
        if row.number not in totals:
            so_far += weight
            continue
        if weight > 1.01 * so_far and all(cells.is_blank(row.cells[index]) for index in counts):
            found.add(row.number)
        so_far = 0
    return found


def _is_unit(cell: Cell) -> bool:
    return cells.is_blank(cell) or is_unit(cells.text(cell))


def _footer(rows: Sequence[Row], first: int) -> set[int]:
    """Remarks under the table, and answers worked out there."""
    found, widest = set(), max((row.width for row in rows[:20]), default=0)
    for row in reversed(rows):
        texts = [cells.text(cell) for cell in row.cells if cell != ""]
        if cells.is_number(texts[0]) or cells.is_broken(texts[0]):
            break
        alone = all(cell == "" for cell in row.cells[first + 1 :])
        worked = heading(texts[0]).has(_FOOTER) or texts[0].endswith((":", "="))
        if not (alone or (worked and (len(texts) < widest or len(texts) <= 2))):
            break
        found.add(row.number)
    return found


def _adds_up(rows: Sequence[Row], naming: Sequence[int]) -> bool:
    """Whether the last row is a total, under no name or one such as "All pools"."""
    *above, last = rows
    counts = [index for index, cell in enumerate(last.cells) if cells.text(cell).isdecimal()]
    names = [heading(cells.text(last.cells[index])) for index in naming if last.cells[index] != ""]
    if not naming or len(counts) < 2 or not all(each.has(_TOGETHER) for each in names):
        return False
    return all(
        float(last.cells[index])
        == sum(float(row.cells[index]) for row in above if cells.text(row.cells[index]).isdecimal())
        for index in counts
    )
