"""What an open population's study comes down to: who was last caught when, and next caught when."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import Description, InputError, item
from estimators._numerics.special import Floats
from estimators.formatting import count
from estimators.repeated._histories import Histories
from estimators.repeated._occasions import MOST_OCCASIONS

FEWEST = 3
_NOTHING = ("0", "0.0", "nan", "None", "<NA>")


@dataclass(frozen=True, eq=False)
class Returns:
    """`table` has a row for each release, and a column for the occasion of the next capture."""

    caught: Floats
    released: Floats
    table: Floats

    @classmethod
    def of_histories(cls, rows: object, counts: object) -> Self:
        given = Histories.checked(rows, counts, field="rows")
        many = _enough("rows", given.seen.shape[1])
        table, last = np.zeros((many, many)), np.full(len(given.seen), -1)
        for occasion, column in enumerate(given.seen.T):
            again = np.flatnonzero(column & (last >= 0))
            table[:, occasion] = np.bincount(last[again], abs(given.counts[again]), many)
            last[column] = occasion
        return cls(given.occasions.caught, given.occasions.released, table)

    @classmethod
    def of_table(cls, caught: object, table: object, released: object) -> Self:
        n = np.array(_wholes("caught", caught))
        back = n if released is None else _released(released, n)
        found = cls(n, back, _square(table, _enough("caught", len(n))))
        for at in np.flatnonzero(found.recaptured > n)[:1]:
            rule = f"the table has {count(found.recaptured[at])} caught again on that occasion"
            raise InputError(item("caught", at), n[at], rule)
        for at in np.flatnonzero(found.later > back)[:1]:
            rule = f"only {count(back[at])} were released then"
            raise InputError(
                item("table", at), Description(f"{count(found.later[at])} in all"), rule
            )
        return found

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


def _enough(field: str, occasions: int) -> int:
    if occasions < FEWEST:
        rule = f"allowing for arrivals and deaths takes at least {FEWEST} occasions"
        raise InputError(
            field, Description(f"{occasions} occasion{'s' * (occasions > 1)} long"), rule
        )
    return occasions


def _wholes(field: str, values: object) -> list[float]:
    listed = checks.items(field, values, most=MOST_OCCASIONS)
    return [float(checks.whole(item(field, at), each)) for at, each in enumerate(listed)]


def _released(released: object, caught: Floats) -> Floats:
    back = _wholes("released", released)
    if len(back) not in (len(caught), len(caught) - 1):
        rule = f"each of the {len(caught)} occasions needs one, but for the last"
        raise InputError("released", Description(f"{len(back)} long"), rule)
    found = np.append(back, caught[-1])[: len(caught)]
    for at in np.flatnonzero(found > caught)[:1]:
        raise InputError(item("released", at), found[at], f"only {count(caught[at])} were caught")
    return found


def _square(table: object, many: int) -> Floats:
    """From rows that begin at the next occasion, or from rows that each cover every occasion."""
    rows = checks.items("table", checks.rows(table), most=MOST_OCCASIONS)
    if len(rows) not in (many - 1, many):
        rule = f"it needs one for each of the {many} occasions, but for the last"
        raise InputError("table", Description(f"{len(rows)} rows long"), rule)
    square = np.zeros((many, many))
    for at, row in enumerate(rows):
        name, after = item("table", at), many - at - 1
        empty = isinstance(row, list | tuple) and not row
        cells = [] if empty else checks.items(name, row, most=MOST_OCCASIONS)
        if len(cells) > after and all(str(c) in _NOTHING for c in cells[: len(cells) - after]):
            cells = cells[len(cells) - after :] if len(cells) in (many - 1, many) else cells
        if len(cells) != after:
            rule = f"it must give those next caught on each of the {after} later occasions"
            raise InputError(name, Description(f"{len(cells)} long"), rule)
        square[at, at + 1 :] = [checks.whole(f"{name}'s count", each) for each in cells]
    return square
