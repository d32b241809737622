"""Many surveys of one design at once, in arrays.

`TwoSamples` keeps its own search for the limits. Arrays measure 9 times faster on 300 surveys, but
6 times slower on one, and floats are right to the animal only for small counts.

t is the number tagged, n the number caught and k the number recaptured.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core.estimates import Estimates
from estimators._numerics.search import first_true
from estimators._numerics.special import Counts, Floats
from estimators.recapture._methods import Method
from estimators.recapture._two_samples import Design, TwoSamples, threshold

# Searches stop at this total, below which a float holds every whole number.
_FARTHEST = 1e15
# Up to these, limits found in arrays are trusted to the animal.
_LARGEST_COUNT = 20_000
_HIGHEST_LEVEL = 0.9999


@dataclass(frozen=True)
class ManyTwoSamples(TwoSamples):
    """Each count is an array. Surveys with no recapture are read as having had a fixed catch."""

    tagged: Counts
    caught: Counts
    recaptured: Counts

    @classmethod
    def of(cls, tagged: Counts, caught: Counts, recaptured: Counts, design: Design) -> Self:
        t, n, k = np.array(np.broadcast_arrays(tagged, caught, recaptured), dtype=float)
        return cls(t, n, k, design)

    @property
    def mle(self) -> Floats:
        t, n, k = self.counts
        lower = np.floor(t * n / k)
        if not self.design.goes_back:
            return np.asarray(lower)
        # The log-likelihood of the whole number above tn/k, less that of the one below.
        gain = (n - k) * np.log1p(1 / (lower - t)) - n * np.log1p(1 / lower)
        return np.asarray(np.where((gain > 0) & (lower * k < t * n), lower + 1, lower))

    def values(self, method: Method) -> Floats:
        """Each survey's point estimate, or NaN where the method gives none."""
        with np.errstate(divide="ignore", invalid="ignore"):
            value = method.value(self)
        is_defined = (self.recaptured > 0) | (not method.needs_recapture)
        return np.where(method.applies_to(self.design) & is_defined, value, np.nan)

    def estimates(self, method: Method, level: float) -> Estimates:
        """What `recapture.estimate` gives for each, with each distinct survey solved once."""
        distinct, rows = np.unique(np.array(self.counts), axis=1, return_inverse=True)
        limits = np.empty((2, distinct.shape[1]))
        has_recapture = distinct[2] > 0
        for chosen, design in (
            (has_recapture, self.design),
            (~has_recapture, self.design.with_fixed_catch),
        ):
            t, n, k = distinct[:, chosen]
            limits[:, chosen] = ManyTwoSamples(t, n, k, design)._limits(level)
        return Estimates(self.values(method), limits[0, rows], limits[1, rows])

    def _limits(self, level: float) -> tuple[Floats, Floats]:
        """The limits as reported: where no total fits, the nearest ones stand in."""
        low, high = self._tail_limits(level)
        smallest = self.design._draws.smallest(*self.counts)
        return np.maximum(np.minimum(low, high), smallest), np.maximum(low, high)

    def _tail_limits(self, level: float) -> tuple[Floats, Floats]:
        """`exact_interval` for surveys that all have a recapture, or that all have none."""
        tail = threshold(level)
        smallest = self.design._draws.smallest(*self.counts)
        low = first_true(lambda total: self.as_few_tags(total) > tail, smallest, _FARTHEST)
        if not self.recaptured.any():
            return low, np.full_like(low, np.inf)
        high = first_true(lambda total: self.as_many_tags(total) <= tail, smallest, _FARTHEST) - 1
        return low, high


def exact_intervals(
    surveys: Sequence[TwoSamples], level: float
) -> dict[TwoSamples, tuple[int, int]]:
    """`exact_interval` for those surveys of one design that are quick, and exact, in arrays."""
    small = list(
        {survey for survey in surveys if survey.recaptured and max(survey.counts) <= _LARGEST_COUNT}
    )
    if not small or level > _HIGHEST_LEVEL:
        return {}
    t, n, k = np.array([survey.counts for survey in small], dtype=float).T
    lows, highs = ManyTwoSamples(t, n, k, small[0].design)._tail_limits(level)
    return {
        survey: (int(low), int(high)) for survey, low, high in zip(small, lows, highs, strict=True)
    }
