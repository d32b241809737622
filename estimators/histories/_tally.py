"""Checked histories or frequencies, reduced to what the models need."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import InputError, item
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Bools, Floats
from estimators.repeated._histories import Histories
from estimators.repeated._occasions import MOST_OCCASIONS, Occasions

# Occasions get terms of their own once leaving them out would cost this many standard errors.
_BIAS_THAT_MATTERS = 0.25
# So many occasions after a first capture show how much animals differ. More would only cost time.
_OCCASIONS_FOLLOWED = 10


@dataclass(frozen=True, eq=False)
class Tally(ComparedByValue):
    """The counts that the models need. Animals lost on capture are set aside, and added at the end.

    Attributes
    ----------
    frequencies
        How many were caught once, twice and so on, to the last that is not 0.
    caught
        On each occasion; shared out evenly if only the number of occasions is known.
    first_captures, totals
        From histories only: the new animals of each occasion, and its counts with the lost.
    returns
        From histories only. A row for each occasion: how many of its new animals came back 0, 1,
        2… times in the next ten occasions, or in as many as were left.
    rows, animals
        Each history, and how many share it. Only the checks of the assumptions need them.
    """

    frequencies: Floats
    occasions: int | None
    caught: Floats | None = None
    first_captures: Floats | None = None
    totals: Occasions | None = None
    returns: Floats | None = None
    rows: Bools | None = None
    animals: Floats | None = None
    lost: int = 0
    never_seen: int = 0

    @classmethod
    def of_histories(cls, rows: object, counts: object) -> Self:
        histories = Histories.checked(rows, counts, field="rows")
        seen = histories.seen
        row_counts = histories.counts
        occasions = seen.shape[1]
        captures = seen.sum(axis=1)
        animals = np.where(captures > 0, np.maximum(row_counts, 0), 0)
        lost = int(-row_counts[(row_counts < 0) & (captures > 0)].sum())
        totals = histories.occasions
        if lost:
            caught = np.array([animals @ column for column in seen.T])
            first_captures = np.bincount(seen.argmax(axis=1), animals, occasions).astype(float)
        else:
            caught = totals.caught
            first_captures = totals.caught - totals.recaptured
        return cls(
            frequencies=_trimmed(np.bincount(captures, animals)[1:].astype(float)),
            occasions=occasions,
            caught=caught,
            first_captures=first_captures,
            totals=totals,
            returns=_returns(seen, animals),
            # A boolean array is still the caller's own, who may go on to change it.
            rows=seen.copy(order="K"),
            animals=animals,
            lost=lost,
            never_seen=int(abs(row_counts[captures == 0]).sum()),
        )

    @classmethod
    def of_frequencies(cls, frequencies: object, occasions: object) -> Self:
        listed = checks.items("frequencies", frequencies, most=MOST_OCCASIONS)
        counts = [checks.whole(item("frequencies", index), n) for index, n in enumerate(listed)]
        trimmed = _trimmed(np.array(counts, dtype=float))
        if occasions is None:
            return cls(trimmed, None)
        occasions = checks.positive_whole("occasions", occasions, most=MOST_OCCASIONS)
        if occasions < len(trimmed):
            rule = f"some were caught {len(trimmed)} times, so there were at least that many"
            raise InputError("occasions", occasions, rule)
        captures = int(trimmed @ np.arange(1, len(trimmed) + 1))
        return cls(trimmed, occasions, caught=np.full(occasions, captures / occasions))

    def without_rows(self) -> Self:
        """The same tally, at a size that does not grow with the number of animals."""
        return replace(self, rows=None, animals=None)

    @property
    def seen(self) -> int:
        """How many different animals were seen, apart from those lost."""
        return int(self.frequencies.sum())

    @cached_property
    def recaptures(self) -> int:
        return int(self.frequencies @ np.arange(len(self.frequencies)))

    @property
    def shifts(self) -> Floats | None:
        """Each occasion's term in the log odds, given a recapture."""
        if self.caught is None or self.totals is None:
            return None if self.occasions is None else np.zeros(self.occasions)
        # Uneven catches make fewer recaptures likely than even ones would.
        occasions = len(self.caught)
        shares = self.caught / self.caught.sum()
        log_bias = math.log((1 - 1 / occasions) / (1 - shares @ shares))
        if log_bias * math.sqrt(self.recaptures) < _BIAS_THAT_MATTERS:
            return np.zeros(occasions)
        caught = self.caught[self.caught > 0]
        population = max(self.totals.best - self.lost, self.seen)
        log_odds = np.log(caught / (population - caught + 0.5))
        return np.asarray(log_odds - log_odds.mean())


def _returns(seen: Bools, animals: Floats) -> Floats:
    """The animals by their first occasion, and by how often they came back soon after it."""
    occasions = seen.shape[1]
    first = seen.argmax(axis=1)
    came_back = np.zeros(len(seen), int)
    for gap in range(1, min(_OCCASIONS_FOLLOWED + 1, occasions)):
        rows = np.flatnonzero(first + gap < occasions)
        came_back[rows] += seen[rows, first[rows] + gap]
    columns = _OCCASIONS_FOLLOWED + 1
    cells = np.bincount(first * columns + came_back, animals, occasions * columns)
    return cells.astype(float).reshape(occasions, columns)


def _trimmed(frequencies: Floats) -> Floats:
    """The frequencies without the zeros at their end, but never empty."""
    return np.trim_zeros(frequencies, "b") if frequencies.any() else np.zeros(1)
