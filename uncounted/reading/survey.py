"""One survey as read from a table, and the size of its site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from estimators import InputError, Note
from uncounted.kinds.kind import Counts
from uncounted.reading.limits import Row
from uncounted.reading.readings import Reading
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column

Place = tuple[Row, Column]


class Extent(NamedTuple):
    """A length or an area, as it was written.

    Attributes
    ----------
    measure
        ``length`` or ``area``.
    amount, unit
        Such as 60 and "km".
    factor
        The metres, or the square metres, in one of that unit.
    """

    measure: str
    amount: float
    unit: str
    factor: float

    @property
    def metric(self) -> float:
        """In metres, or in square metres."""
        return self.amount * self.factor


@dataclass(eq=False)
class Survey:
    """One survey's `counts`, or else its `problem`.

    `visit_rows` are those of all the species at its visit, where a survey takes several rows.
    `places` are the cells that they came from. From a list of fish, `fish` has the row of each on
    its first capture, with how many it stands for. Of known animals, `occasions` has the user's
    name for each, unless they only count from 1.

    `size` gives its density. `extents` has the site's length and its area, by those names, as far
    as the file gives them. `whole` is that of the river or wood, or of the site's `stratum`.
    """

    reading: Reading
    group: dict[str, str]
    rows: list[Row]
    visit_rows: Sequence[Row] = ()
    counts: Counts | None = None
    places: dict[str, Sequence[Place]] = field(default_factory=dict)
    size: tuple[float, str] | None = None
    extents: dict[str, Extent] = field(default_factory=dict)
    whole: Extent | None = None
    stratum: str = ""
    notes: list[Note] = field(default_factory=list)
    problem: str = ""
    fish: list[tuple[Row, int]] = field(default_factory=list)
    occasions: tuple[str, ...] = ()

    def read_cells(self, name: str, places: Sequence[Place]) -> list[float | None]:
        """The numbers in these cells, which `estimators` will know by `name`."""
        self.places[name] = places
        return [self.reading.number(*place) for place in places]

    def read_column(self, name: str, role: str) -> list[float | None]:
        """The numbers in the column of that role. Empty if there is none, or they are all blank."""
        column = self.reading.column(role)
        numbers = self.read_cells(name, [(row, column) for row in self.rows]) if column else []
        return numbers if any(number is not None for number in numbers) else []

    def worded(self, error: InputError) -> str:
        """The message of an error from `estimators`, reworded to name the cell at fault."""
        # The field is such as "tagged", "catches, pass 2" or "subsamples, subsample 2's weight".
        name, _, item = error.field.partition(", ")
        ordinal, _, part = item.partition(" ")[2].partition("'s ")
        places = self.places.get(part or name, ())
        index = int(ordinal or 1) - 1
        if index >= len(places):
            return str(error.renamed(f"From row {self.rows[0].number}: {error.field}"))
        row, column = places[index]
        rule = error.rule
        if cells.rough_number(row.cells[column.index], self.reading.decimal_mark) != error.value:
            # The faulty value was worked out from the cell, and is not the cell's own.
            message = str(error.renamed("what comes of it"))
            rule = message.removesuffix(".").replace(", but", ", and", 1)
        return str(self.reading.cell_error(row, column, rule))


def group_name(group: Mapping[str, str]) -> str:
    """What a survey with these labels is called."""
    return " · ".join(label for label in group.values() if label) or "All rows"
