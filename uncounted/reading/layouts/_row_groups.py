"""Gathering a table's rows into surveys."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from uncounted.reading import no_catch, wholes
from uncounted.reading.layouts import _occasions
from uncounted.reading.layouts._reader import SurveysToRead
from uncounted.reading.limits import Cell, Row
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column

Labels = dict[str, str]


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


def _columns_with(reading: Reading, *roles: str) -> list[Column]:
    """A stratum that the user named is a label too."""
    return [
        column
        for column in reading.table.columns
        if reading.roles[column.index] in roles or ("label" in roles and column.given == "stratum")
    ]


def _label_names(columns: Sequence[Column]) -> list[str]:
    """Each column's name, with its position if another has the same."""
    names = [column.name for column in columns]
    return [
        f"{name} ({column.index + 1})" if names.count(name) > 1 else name
        for name, column in zip(names, columns, strict=True)
    ]


def _without_fishing(reading: Reading) -> set[int]:
    """The numbers of the rows that only give a size. If all do, each is a survey's error."""
    numbers = {row.number for row in wholes.rows_without_fishing(reading)}
    return numbers if len(numbers) < len(reading.table.rows) else set()


def each_row(
    reading: Reading, read: Callable[[Survey], None], **extra_labels: str
) -> SurveysToRead:
    """A survey for each row, with `extra_labels` beside its own."""
    columns = _columns_with(reading, "label", "species", "visit", "occasion")
    keys = _label_names(columns)
    unfished = _without_fishing(reading)
    for row in reading.table.rows:
        if row.number in unfished:
            continue
        names = [cells.text(row.cells[column.index]) for column in columns]
        labels = dict(zip(keys, names, strict=True)) or {"row": str(row.number)}
        yield Survey(reading, labels | extra_labels, [row]), read


def each_group(
    reading: Reading, read: Callable[[Survey], None], **extra_labels: str
) -> SurveysToRead:
    """A survey for each species at each site, with `extra_labels` beside its own."""
    for site in sites(reading):
        for labels, rows in site.species.values():
            yield Survey(reading, labels | extra_labels, rows, site.rows), read


def free_label(reading: Reading, usual: str = "species") -> str:
    """The label under which to give a name that a heading holds: `usual`, unless taken."""
    taken = {column.name for column in _columns_with(reading, "label", "species")}
    return usual if usual not in taken else "column"


def sites(reading: Reading) -> list[Site]:
    """The rows that share their labels, whatever the case in which those were typed."""
    rows = reading.table.rows
    columns = _columns_with(reading, "label", "species")
    filled = dict(zip(columns, _carried_down(reading, columns), strict=True))
    places = _by_row(
        [_keyed(filled[column]) for column in _columns_with(reading, "label")], len(rows)
    )
    for column in reading.columns("visit"):
        (days,) = _carried_down(reading, [column])
        if visits := _occasions.visits(reading, column, days, places):
            filled[column] = visits
            places = [
                (*place, cells.key(visit)) for place, visit in zip(places, visits, strict=True)
            ]
    species_keys = _by_row(
        [
            _keyed(filled[column], partial(no_catch.species_key, column))
            for column in reading.columns("species")
        ],
        len(rows),
    )

    columns = sorted(filled, key=lambda column: column.index)
    label_names = _label_names(columns)
    unfished = _without_fishing(reading)
    by_place: dict[tuple[str, ...], Site] = defaultdict(Site)
    for index, (row, place, species) in enumerate(zip(rows, places, species_keys, strict=True)):
        if row.number in unfished:
            continue
        site = by_place[place]
        if species not in site.species:
            labels = [cells.text(filled[column][index]) for column in columns]
            site.species[species] = dict(zip(label_names, labels, strict=True)), []
        site.rows.append(row)
        site.species[species][1].append(row)
    return list(by_place.values())


def _keyed(column: Sequence[Cell], key: Callable[[Cell], str] = cells.key) -> Iterator[str]:
    """Each cell's key, worked out once for each distinct cell."""
    return map({cell: key(cell) for cell in set(column)}.__getitem__, column)


def _by_row(columns: Sequence[Iterator[str]], rows: int) -> list[tuple[str, ...]]:
    return list(zip(*columns, strict=True)) if columns else [()] * rows


def _carried_down(reading: Reading, columns: Sequence[Column]) -> list[Sequence[Cell]]:
    """Each column's cells, with a label that was written once carried down to the rows under it.

    A blank is filled if the labels to its left are blank too, or if they are as in the row above
    and its column never repeats a label.
    """
    if not any(
        "" in column.cells or not cells.DITTOS.isdisjoint(column.tally) for column in columns
    ):
        return [column.cells for column in columns]
    # An animal of unknown sex is not of the sex above it.
    row_per_animal = reading.layout.row in ("animal", "capture", "fish")
    may_carry = [
        not row_per_animal or reading.roles[column.index] != "species" for column in columns
    ]
    written_once = [_written_once(column) for column in columns]
    above: list[Cell] = [""] * len(columns)
    filled_rows = []
    any_carried = False
    for written in zip(*(column.cells for column in columns), strict=True):
        names = list(written)
        blank_so_far = same_so_far = True
        for index, name in enumerate(written):
            blank = name == ""
            implied = (blank_so_far and may_carry[index]) or (same_so_far and written_once[index])
            if name in cells.DITTOS or (blank and implied):
                names[index] = above[index]
                any_carried |= above[index] != ""
            blank_so_far &= blank
            same_so_far &= names[index] == above[index]
        filled_rows.append(names)
        above = names
    if any_carried:
        reading.remarks.append("Blank labels were taken from the row above.")
    return list(zip(*filled_rows, strict=True))


def _written_once(column: Column) -> bool:
    """Whether no label in the column is written again on the next row."""
    return all(above != below for above, below in pairwise(column.keys) if above)
