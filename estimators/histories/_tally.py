"""Checked histories or frequencies, reduced to what the models need."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import InputError, item
from estimators._numerics.special import Bools, Floats
from estimators.repeated._histories import Histories
from estimators.repeated._occasions import MOST_OCCASIONS, Occasions

# Occasions get terms of their own once leaving them out would cost this many standard errors.
_MATTERS = 0.25


@dataclass(frozen=True, eq=False)
class Tally:
    """Animals lost on capture are set aside, and added to every total at the end.

    Attributes
    ----------
    frequencies
        How many were caught once, twice and so on, to the last that is not 0.
    rows, animals, totals
        From histories only: each history, how many share it, and each occasion's counts.
    """

    frequencies: Floats
    occasions: int | None
    rows: Bools | None = None
    animals: Floats | None = None
    totals: Occasions | None = None
    lost: int = 0
    never_seen: int = 0

    @classmethod
    def of_histories(cls, rows: object, counts: object) -> Self:
        given = Histories.checked(rows, counts, field="rows")
        times, alike = given.seen.sum(axis=1), given.alike
        animals = np.maximum(alike, 0) * (times > 0)
        lost, never = -alike[(alike < 0) & (times > 0)].sum(), abs(alike[times == 0]).sum()
        frequencies, occasions = (
            _trimmed(np.bincount(times, animals)[1:].astype(float)),
            given.seen.shape[1],
        )
        return cls(
            frequencies, occasions, given.seen, animals, given.occasions, int(lost), int(never)
        )

    @classmethod
    def of_frequencies(cls, frequencies: object, occasions: object) -> Self:
        listed = checks.items("frequencies", frequencies, most=MOST_OCCASIONS)
        counts = [checks.whole(item("frequencies", at), each) for at, each in enumerate(listed)]
        found = _trimmed(np.array(counts, dtype=float))
        if occasions is None:
            return cls(found, None)
        if (t := checks.positive_whole("occasions", occasions, most=MOST_OCCASIONS)) < len(found):
            rule = f"some were caught {len(found)} times, so there were at least that many"
            raise InputError("occasions", t, rule)
        return cls(found, t)

    @property
    def seen(self) -> int:
        return int(self.frequencies.sum())

    @cached_property
    def recaptures(self) -> int:
        return int(self.frequencies @ np.arange(len(self.frequencies)))

    @cached_property
    def caught(self) -> Floats | None:
        """On each occasion; shared out evenly if only their number is known."""
        if self.rows is not None and self.animals is not None:
            return np.array([self.animals @ column for column in self.rows.T])
        if self.occasions is None:
            return None
        return np.full(self.occasions, (self.seen + self.recaptures) / self.occasions)

    @property
    def new(self) -> Floats:
        """First captures on each occasion, from histories."""
        assert self.rows is not None
        return np.bincount(self.rows.argmax(axis=1), self.animals, self.rows.shape[1]).astype(float)

    @property
    def shifts(self) -> Floats | None:
        """Each occasion's term in the log odds, given a recapture."""
        if self.caught is None or self.totals is None:
            return None if self.occasions is None else np.zeros(self.occasions)
        # Uneven catches make fewer recaptures likely than even ones would.
        shares, t = self.caught / self.caught.sum(), len(self.caught)
        bias = math.log((1 - 1 / t) / (1 - shares @ shares))
        if bias * math.sqrt(self.recaptures) < _MATTERS:
            return np.zeros(t)
        caught = self.caught[self.caught > 0]
        odds = np.log(caught / (max(self.totals.best - self.lost, self.seen) - caught + 0.5))
        return np.asarray(odds - odds.mean())


def _trimmed(frequencies: Floats) -> Floats:
    return np.trim_zeros(frequencies, "b") if frequencies.any() else np.zeros(1)
