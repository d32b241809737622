"""What an open population's study comes down to: who was last caught when, and next caught when."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import Description, InputError, item
from estimators._numerics.special import Bools, Floats
from estimators.formatting import count
from estimators.repeated._histories import Histories
from estimators.repeated._occasions import MOST_OCCASIONS

# A size needs an occasion before it and one after it.
_FEWEST_OCCASIONS = 3
# How the cells that a square table does not use may be written.
_BLANKS = ("0", "0.0", "nan", "None", "<NA>")


@dataclass(frozen=True, eq=False)
class Returns:
    """`table` has a row for each release, and a column for the occasion of the next capture."""

    caught: Floats
    released: Floats
    table: Floats

    @classmethod
    def of_histories(cls, rows: object, counts: object) -> Self:
        histories = Histories.checked(rows, counts, field="rows")
        occasions = _enough_occasions("rows", histories.seen.shape[1])
        table = np.zeros((occasions, occasions))
        last_caught = np.full(len(histories.seen), -1)
        for occasion, column in enumerate(histories.seen.T):
            again = np.flatnonzero(column & (last_caught >= 0))
            table[:, occasion] = np.bincount(
                last_caught[again], abs(histories.counts[again]), occasions
            )
            last_caught[column] = occasion
        return cls(histories.occasions.caught, histories.occasions.released, table)

    @classmethod
    def of_table(cls, caught: object, table: object, released: object) -> Self:
        catches = np.array(_checked_counts("caught", caught))
        releases = catches if released is None else _checked_releases(released, catches)
        returns = cls(catches, releases, _square(table, _enough_occasions("caught", len(catches))))
        if (index := _first(returns.recaptured > catches)) is not None:
            rule = f"the table has {count(returns.recaptured[index])} caught again on that occasion"
            raise InputError(item("caught", index), catches[index], rule)
        if (index := _first(returns.later > releases)) is not None:
            rule = f"only {count(releases[index])} were released then"
            in_all = Description(f"{count(returns.later[index])} in all")
            raise InputError(item("table", index), in_all, rule)
        return returns

    @property
    def recaptured(self) -> Floats:
        """m: the tagged among each catch."""
        return np.asarray(self.table.sum(axis=0))

    @property
    def later(self) -> Floats:
        """r: how many of each release were caught again."""
        return np.asarray(self.table.sum(axis=1))

    @property
    def missed(self) -> Floats:
        """z: those caught before and after each occasion, but not on it."""
        return np.asarray(np.cumsum(self.later - self.recaptured) - self.later)


def _first(faults: Bools) -> int | None:
    """The index of the first that is True, if any is."""
    return int(faults.argmax()) if faults.any() else None


def _enough_occasions(field: str, occasions: int) -> int:
    """Return the number of occasions, if there are enough."""
    if occasions < _FEWEST_OCCASIONS:
        rule = f"allowing for arrivals and deaths takes at least {_FEWEST_OCCASIONS} occasions"
        noun = "occasions" if occasions > 1 else "occasion"
        raise InputError(field, Description(f"{occasions} {noun} long"), rule)
    return occasions


def _checked_counts(field: str, values: object) -> list[float]:
    listed = checks.items(field, values, most=MOST_OCCASIONS)
    return [float(checks.whole(item(field, index), value)) for index, value in enumerate(listed)]


def _checked_releases(released: object, caught: Floats) -> Floats:
    """How many were released on each occasion. The last may be left out, as it cannot matter."""
    listed = _checked_counts("released", released)
    if len(listed) not in (len(caught), len(caught) - 1):
        rule = f"each of the {len(caught)} occasions needs one, but for the last"
        raise InputError("released", Description(f"{len(listed)} long"), rule)
    releases = np.append(listed, caught[-1])[: len(caught)]
    if (index := _first(releases > caught)) is not None:
        rule = f"only {count(caught[index])} were caught"
        raise InputError(item("released", index), releases[index], rule)
    return releases


def _square(table: object, occasions: int) -> Floats:
    """The table of returns, with a row and a column for every occasion."""
    rows = checks.items("table", checks.rows(table), most=MOST_OCCASIONS)
    if len(rows) not in (occasions - 1, occasions):
        rule = f"it needs one for each of the {occasions} occasions, but for the last"
        raise InputError("table", Description(f"{len(rows)} rows long"), rule)
    square = np.zeros((occasions, occasions))
    for index, row in enumerate(rows):
        square[index, index + 1 :] = _later_counts(row, index, occasions)
    return square


def _later_counts(row: object, index: int, occasions: int) -> list[int]:
    """One row's counts for the later occasions. It may begin at the next, or cover them all."""
    name = item("table", index)
    later = occasions - index - 1
    is_empty = isinstance(row, list | tuple) and not row
    cells = [] if is_empty else checks.items(name, row, most=MOST_OCCASIONS)
    unused = len(cells) - later
    is_square = unused > 0 and len(cells) in (occasions - 1, occasions)
    if is_square and all(str(cell) in _BLANKS for cell in cells[:unused]):
        cells = cells[unused:]
    if len(cells) != later:
        rule = f"it must give those next caught on each of the {later} later occasions"
        raise InputError(name, Description(f"{len(cells)} long"), rule)
    return [checks.whole(f"{name}'s count", cell) for cell in cells]
