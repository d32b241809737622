"""Many surveys of one design at once, in arrays.

`Survey` keeps its own search for the limits. Arrays measure 9 times faster on 300 surveys, but 6
times slower on one, and floats are right to the animal only for counts up to `_SMALL`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core.estimates import Estimates
from estimators._numerics.search import first_true
from estimators._numerics.special import Counts, Floats
from estimators.recapture._methods import Method
from estimators.recapture._survey import Design, Survey, threshold

_FARTHEST = 1e15
_SMALL = 20_000


@dataclass(frozen=True)
class Surveys(Survey):
    """Each count is an array. Surveys with no recapture are read as having had a fixed catch."""

    tagged: Counts
    caught: Counts
    recaptured: Counts

    @classmethod
    def of(cls, tagged: Counts, caught: Counts, recaptured: Counts, design: Design) -> Self:
        t, n, k = np.array(np.broadcast_arrays(tagged, caught, recaptured), dtype=float)
        return cls(t, n, k, design)

    @property
    def best(self) -> Floats:
        t, n, k = self.counts
        lower = np.floor(t * n / k)
        if self.design.goes_back:
            gain = (n - k) * np.log1p(1 / (lower - t)) - n * np.log1p(1 / lower)
            lower += (gain > 0) & (lower * k < t * n)
        return np.asarray(lower)

    def values(self, method: Method) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            value = method.value(self)
        exists = method.applies_to(self.design) & (
            (self.recaptured > 0) | (not method.needs_recapture)
        )
        return np.where(exists, value, np.nan)

    def estimates(self, method: Method, level: float) -> Estimates:
        """What `recapture.estimate` gives for each, with each distinct survey solved once."""
        distinct, rows = np.unique(np.array(self.counts), axis=1, return_inverse=True)
        limits = np.empty((2, distinct.shape[1]))
        fixed = self.design.with_fixed_catch
        for chosen, design in ((distinct[2] > 0, self.design), (distinct[2] == 0, fixed)):
            t, n, k = distinct[:, chosen]
            limits[:, chosen] = Surveys(t, n, k, design)._limits(level)
        return Estimates(self.values(method), limits[0, rows], limits[1, rows])

    def _limits(self, level: float) -> tuple[Floats, Floats]:
        low, high = self._tail_limits(level)
        # Where no total fits, the nearest ones stand in.
        smallest = self.design._draws.smallest(*self.counts)
        return np.maximum(np.minimum(low, high), smallest), np.maximum(low, high)

    def _tail_limits(self, level: float) -> tuple[Floats, Floats]:
        tail, smallest = threshold(level), self.design._draws.smallest(*self.counts)
        low = first_true(lambda total: self.as_few_tags(total) > tail, smallest, _FARTHEST)
        if not self.recaptured.any():
            return low, np.full_like(low, np.inf)
        high = first_true(lambda total: self.as_many_tags(total) <= tail, smallest, _FARTHEST) - 1
        return low, high


def limits(surveys: Sequence[Survey], level: float) -> dict[Survey, tuple[int, int]]:
    """`Survey.exact_interval` for those of one design that are quick, and exact, in arrays."""
    small = list({each for each in surveys if each.recaptured and max(each.counts) <= _SMALL})
    if not small or level > 0.9999:
        return {}
    t, n, k = np.array([each.counts for each in small], dtype=float).T
    low, high = Surveys(t, n, k, small[0].design)._tail_limits(level)
    return {
        each: (int(first), int(last)) for each, first, last in zip(small, low, high, strict=True)
    }
