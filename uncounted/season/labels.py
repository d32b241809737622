"""What the labels of a file's surveys stand for, and gathering results by them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from estimators import InputError
from uncounted.reading import fish_sizes
from uncounted.reading.readings import Reading
from uncounted.reading.table import cells
from uncounted.reading.table.columns import Column
from uncounted.season.estimates import OCCASION, Result


@dataclass(frozen=True)
class Labels:
    """The names of the labels.

    Attributes
    ----------
    kinds
        Those that part one kind of animal from another, or might: a species, a size class.
    times
        Those that give a year or a date.
    places
        Those whose headings name a place.
    varying
        Those that are not the same for every survey.
    """

    names: tuple[str, ...]
    kinds: tuple[str, ...]
    times: tuple[str, ...]
    places: tuple[str, ...]
    varying: tuple[str, ...]

    @classmethod
    def of(cls, reading: Reading, results: Sequence[Result]) -> Self:
        names = tuple(dict.fromkeys(name for each in results for name in each.group))
        values = {name: [each.group.get(name, "") for each in results] for name in names}
        distinct = {name: len(set(map(cells.key, set(each)))) for name, each in values.items()}
        columns = {name: _column(reading, name) for name in names}
        times = tuple(n for n in names if distinct[n] > 1 and _is_time(columns[n], set(values[n])))

        def is_kind(name: str) -> bool:
            if (column := columns[name]) is None:
                return name not in ("site", "row", OCCASION)
            if reading.roles[column.index] == "species" or column.topic in ("species", "class"):
                return True
            # A few names that come round again and again, under a heading that says nothing.
            unexplained = column.topic in ("", "id") and not column.numeric and name not in times
            others = [each for each in names if each != name and each not in times]
            return unexplained and 1 < distinct[name] <= len(results) / 3 and bool(others)

        kinds = [name for name in names if is_kind(name) or name == fish_sizes.class_label(reading)]
        places = tuple(name for name, each in columns.items() if each and each.topic == "place")
        named = tuple(name for name in names if name != "row")
        return cls(named, tuple(kinds), times, places, tuple(n for n in named if distinct[n] > 1))

    def named(self, field: str, given: Iterable[str]) -> tuple[str, ...]:
        """The labels that the user means, whatever their case."""
        known = {name.casefold(): name for name in self.names} | {name: name for name in self.names}
        found = []
        for each in given:
            if (name := known.get(each) or known.get(each.casefold())) is None:
                listed = ", ".join(f"“{name}”" for name in self.names) or "none"
                raise InputError(
                    field, each, f"it must be a label of the surveys. They are: {listed}"
                )
            found.append(name)
        return tuple(name for name in self.names if name in found)


def _column(reading: Reading, name: str) -> Column | None:
    used = (each for each in reading.table.columns if reading.roles[each.index] != "ignore")
    return next((c for c in used if name in (c.name, f"{c.name} ({c.index + 1})")), None)


def _is_time(column: Column | None, values: set[str]) -> bool:
    if column is None:
        return False
    dated = sum(map(cells.is_date, values)) > len(values) / 2
    return dated or column.topic in ("period", "date") or (column.years and column.topic != "place")


def gathered(results: Iterable[Result], by: Sequence[str]) -> list[list[Result]]:
    """The results that share these labels, however those were typed."""
    found = defaultdict(list)
    for each in results:
        found[tuple(cells.key(each.group.get(name, "")) for name in by)].append(each)
    return list(found.values())


def in_words(names: Sequence[str]) -> str:
    return " and ".join(name if name.isupper() else name.lower() for name in names)
