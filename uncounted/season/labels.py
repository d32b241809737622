"""What the labels of a file's surveys stand for, and grouping results by them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from estimators import InputError
from uncounted.reading import fish_sizes
from uncounted.reading.readings import Reading
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column
from uncounted.season.estimates import Result

# The labels that the reader makes up for surveys that a file does not name.
ROW = "row"
_MADE_UP = ("site", ROW)
# A label under an unknown heading may be a species if its values come up this often, on average.
_REPEATS_OF_A_SPECIES = 3


@dataclass(frozen=True)
class Labels:
    """The names of the labels.

    Attributes
    ----------
    animal_groups
        Those that part one kind of animal from another, or might: a species, a size class.
    species
        Those of them whose values make no sense added up, as size or age classes do.
    implied
        Those that no column holds: the year, where the file has only dates.
    times
        Those that give a year or a date.
    places
        Those whose headings name a place.
    varying
        Those that are not the same for every survey.
    within_survey
        Those that number the several estimates of one survey, such as its occasions.
    """

    names: tuple[str, ...]
    animal_groups: tuple[str, ...]
    species: tuple[str, ...]
    times: tuple[str, ...]
    places: tuple[str, ...]
    varying: tuple[str, ...]
    within_survey: tuple[str, ...]
    implied: tuple[str, ...] = ()

    @property
    def all_names(self) -> tuple[str, ...]:
        return (*self.names, *self.implied)

    @classmethod
    def of(cls, reading: Reading, results: Sequence[Result]) -> Self:
        every_name = dict.fromkeys(name for result in results for name in result.group)
        values = {name: {result.group.get(name, "") for result in results} for name in every_name}
        distinct = {name: len(set(map(cells.key, values[name]))) for name in every_name}
        columns = {name: _column_of(reading, name) for name in every_name}
        within_survey = tuple({result.row_label for result in results if result.row_label})
        times = tuple(
            name
            for name in every_name
            if distinct[name] > 1 and _is_time(columns[name], values[name])
        )

        def is_animal_group(name: str) -> bool:
            column = columns[name]
            if name == fish_sizes.class_label(reading):
                return True
            if column is None:
                return name not in (*_MADE_UP, *within_survey)
            if reading.roles[column.index] == "species" or column.topic in ("species", "class"):
                return True
            # A few names that come round again and again, under a heading that says nothing.
            unexplained = column.topic in ("", "id") and not column.numeric and name not in times
            recurs = 1 < distinct[name] <= len(results) / _REPEATS_OF_A_SPECIES
            another_names_the_site = any(other not in (name, *times) for other in every_name)
            return unexplained and recurs and another_names_the_site

        def is_class(name: str) -> bool:
            column = columns[name]
            return name == fish_sizes.class_label(reading) or bool(
                column and column.topic == "class"
            )

        names = tuple(name for name in every_name if name != ROW)
        animal_groups = tuple(filter(is_animal_group, every_name))
        return cls(
            names=names,
            animal_groups=animal_groups,
            species=tuple(name for name in animal_groups if not is_class(name)),
            times=times,
            places=tuple(name for name, each in columns.items() if each and each.topic == "place"),
            varying=tuple(name for name in names if distinct[name] > 1),
            within_survey=within_survey,
        )

    def matching(self, field: str, typed: Iterable[str]) -> tuple[str, ...]:
        """The labels that the user means, whatever their case, in the file's order."""
        by_spelling = {name.casefold(): name for name in self.all_names}
        by_spelling |= {name: name for name in self.all_names}
        meant = set()
        for text in typed:
            name = by_spelling.get(text) or by_spelling.get(text.casefold())
            if name is None:
                known = ", ".join(f"“{name}”" for name in self.all_names) or "none"
                raise InputError(
                    field, text, f"it must be a label of the surveys. They are: {known}"
                )
            meant.add(name)
        return tuple(name for name in self.all_names if name in meant)


def _column_of(reading: Reading, label: str) -> Column | None:
    """The column that a label came from. Where headings repeat, a label has its column's number."""
    for column in reading.table.columns:
        is_used = reading.roles[column.index] != "ignore"
        if is_used and label in (column.name, f"{column.name} ({column.index + 1})"):
            return column
    return None


def _is_time(column: Column | None, values: set[str]) -> bool:
    if column is None:
        return False
    mostly_dates = sum(map(cells.is_date, values)) > len(values) / 2
    holds_years = column.years and column.topic != "place"
    return mostly_dates or column.topic in ("period", "date") or holds_years


def grouped_by(results: Iterable[Result], labels: Sequence[str]) -> list[list[Result]]:
    """The results that share these labels, however those were typed."""
    groups = defaultdict(list)
    for result in results:
        groups[tuple(cells.key(result.label(name)) for name in labels)].append(result)
    return list(groups.values())
