"""One survey as read from a table, and the size of its site."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from estimators import InputError, Note
from uncounted.kinds.kind import Counts
from uncounted.reading.limits import Row, RowError
from uncounted.reading.readings import Reading
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column

# For each way of writing a unit: ours, and how many of ours it is.
_SIZE_UNITS = {
    "area": {
        "m2": ("m2", 1),
        "sqm": ("m2", 1),
        "ft2": ("m2", 0.09290304),
        "ha": ("ha", 1),
        "hectare": ("ha", 1),
        "acre": ("ha", 0.40468564224),
        "km2": ("ha", 100),
    },
    "length": {
        "m": ("m", 1),
        "metre": ("m", 1),
        "meter": ("m", 1),
        "ft": ("m", 0.3048),
        "km": ("km", 1),
        "mi": ("km", 1.609344),
        "mile": ("km", 1.609344),
    },
}

Place = tuple[Row, Column]


@dataclass(eq=False)
class Survey:
    """One survey's `counts`, or else its `problem`.

    `places` are the cells that they came from. From a list of fish, `fish` has the row of each on
    its first capture, with how many it stands for. Of known animals, `occasions` has the user's
    name for each, unless they only count from 1.
    """

    reading: Reading
    group: dict[str, str]
    rows: list[Row]
    counts: Counts | None = None
    places: dict[str, Sequence[Place]] = field(default_factory=dict)
    size: tuple[float, str] | None = None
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


def size_reader(reading: Reading) -> Callable[[Survey], None]:
    """A function that sets a survey's size. A size that is wrong costs only the density."""
    role = "area" if reading.columns("area") else "length"
    if (column := reading.column(role)) is None or not reading.layout.kind.has_density:
        return lambda _: None
    written_unit = column.heading.unit.removesuffix("s")
    if not written_unit:
        reading.remarks.append(
            f"Column {column} names no unit, so it was taken as "
            f"{'m²' if role == 'area' else 'metres'}."
        )
    elif written_unit not in _SIZE_UNITS[role]:
        reading.remarks.append(
            f"There are no densities, because the unit of column {column} is not one of "
            f"{', '.join(_SIZE_UNITS[role])}."
        )
        return lambda _: None
    unit, factor = _SIZE_UNITS[role][written_unit or next(iter(_SIZE_UNITS[role]))]

    def read(survey: Survey) -> None:
        distinct = column.first_rows(survey.rows)
        filled = [(row, column) for cell, row in distinct.items() if not cells.is_blank(cell)]
        try:
            sizes = {size or 0 for size in survey.read_cells("size", filled)}
            if len(sizes) > 1:
                where = reading.table.locate(survey.rows[0], column)
                raise RowError(f"{where} differs between the rows of one survey.")
            survey.size = (sizes.pop() * factor, unit) if sizes else None
        except RowError as error:
            survey.notes.append(Note("no-density", f"{error} So there is no density."))

    return read
