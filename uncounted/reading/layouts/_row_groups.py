"""Gathering a table's rows into surveys."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from uncounted.reading.layouts import _occasions
from uncounted.reading.layouts._reader import SurveysToRead
from uncounted.reading.limits import Cell, Row
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column

Labels = dict[str, str]

_DITTOS = frozenset(('"', "''", "〃", "”", "ditto", "do."))
_NOTHING = re.compile("no ?fish|no fish caught|no catch|nil|nothing|nothing caught|nfc|empty")


@dataclass
class Site:
    """One visit to one place. Each species there is a survey.

    Attributes
    ----------
    species
        Each species' labels and rows, by its key. The key of rows that name none is all blanks.
    """

    rows: list[Row] = field(default_factory=list)
    species: dict[tuple[str, ...], tuple[Labels, list[Row]]] = field(default_factory=dict)


def _naming(reading: Reading, *roles: str) -> list[Column]:
    return [each for each in reading.table.columns if reading.roles[each.index] in roles]


def _keys(columns: Sequence[Column]) -> list[str]:
    names = [column.name for column in columns]
    return [
        f"{name} ({column.index + 1})" if names.count(name) > 1 else name
        for name, column in zip(names, columns, strict=True)
    ]


def each_row(reading: Reading, read: Callable[[Survey], None], **more: str) -> SurveysToRead:
    """For layouts with a row a survey."""
    columns = _naming(reading, "label", "species", "visit", "occasion")
    keys = _keys(columns)
    for row in reading.table.rows:
        names = [cells.text(row.cells[column.index]) for column in columns]
        labels = dict(zip(keys, names, strict=True)) or {"row": str(row.number)}
        yield Survey(reading, labels | more, [row]), read


def each_group(reading: Reading, read: Callable[[Survey], None], **more: str) -> SurveysToRead:
    """For layouts with several rows a survey."""
    for site in sites(reading):
        for labels, rows in site.species.values():
            yield Survey(reading, labels | more, rows), read


def free_label(reading: Reading, usual: str = "species") -> str:
    """The label under which to give a name that a heading holds."""
    taken = {column.name for column in _naming(reading, "label", "species")}
    return usual if usual not in taken else "column"


def sites(reading: Reading) -> list[Site]:
    """The rows that share their labels, whatever the case in which those were typed."""
    columns, rows = _naming(reading, "label", "species"), reading.table.rows
    filled = dict(zip(columns, _carried(reading, columns), strict=True))
    places = _combined([_keyed(filled[each]) for each in reading.columns("label")], len(rows))
    for column in reading.columns("visit"):
        if visits := _occasions.visits(reading, column, _carried(reading, [column])[0], places):
            filled[column] = visits
            places = [(*place, cells.key(each)) for place, each in zip(places, visits, strict=True)]
    kinds = _combined(
        [_keyed(filled[each], species_name_key) for each in reading.columns("species")], len(rows)
    )

    columns = sorted(filled, key=lambda column: column.index)
    keys, found = _keys(columns), dict[tuple[str, ...], Site]()
    for at, (row, place, kind) in enumerate(zip(rows, places, kinds, strict=True)):
        site = found.get(place) or found.setdefault(place, Site())
        if kind not in site.species:
            names = [cells.text(filled[column][at]) for column in columns]
            site.species[kind] = dict(zip(keys, names, strict=True)), []
        site.rows.append(row)
        site.species[kind][1].append(row)
    return list(found.values())


def species_name_key(cell: Cell) -> str:
    return "" if cells.is_blank(cell) or _NOTHING.fullmatch(cells.key(cell)) else cells.key(cell)


def _keyed(column: Sequence[Cell], key: Callable[[Cell], str] = cells.key) -> Iterator[str]:
    return map({cell: key(cell) for cell in set(column)}.__getitem__, column)


def _combined(columns: Sequence[Iterator[str]], rows: int) -> list[tuple[str, ...]]:
    return list(zip(*columns, strict=True)) if columns else [()] * rows


def _carried(reading: Reading, columns: Sequence[Column]) -> list[Sequence[Cell]]:
    """Each column's cells, with a label that was written once carried down to the rows under it."""
    if not any("" in each.cells or not _DITTOS.isdisjoint(each.tally) for each in columns):
        return [each.cells for each in columns]
    # An animal of unknown sex is not of the sex above it.
    one_by_one = reading.layout.row in ("animal", "capture", "fish")
    leads = [not one_by_one or reading.roles[each.index] != "species" for each in columns]
    once = [_written_once(each) for each in columns]
    above: list[Cell] = [""] * len(columns)
    filled, carried = [], False
    for written in zip(*(each.cells for each in columns), strict=True):
        names, leading, same = list(written), True, True
        for at, name in enumerate(written):
            blank = name == ""
            if name in _DITTOS or (blank and ((leading and leads[at]) or (same and once[at]))):
                names[at] = above[at]
                carried |= above[at] != ""
            leading, same = leading and blank, same and names[at] == above[at]
        filled.append(above := names)
    if carried:
        reading.remarks.append("Blank labels were taken from the row above.")
    return list(zip(*filled, strict=True))


def _written_once(column: Column) -> bool:
    return all(above != below for above, below in pairwise(column.keys) if above)
