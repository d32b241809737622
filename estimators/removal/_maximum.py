"""The maximum of the likelihood, and how well the model fits there."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from estimators._numerics.special import Counts, Floats, digamma_rest, digamma_rise
from estimators.removal._series import Series

# A number left that stands for infinity: the likelihood has reached its limit long before.
UNBOUNDED = 1e30
# The search for a peak strides outwards by this factor.
_STRIDE = 8
# The points at which to look for a second peak.
_DIP_POINTS = 80
# The curvature is measured over this share of the number uncaught.
_CURVATURE_STEP = 1e-4


@dataclass(frozen=True)
class Maximum:
    """Where curves A and B cross. `uncaught` is `UNBOUNDED` if the likelihood rises for ever."""

    series: Series
    odds: float
    uncaught: float

    @classmethod
    def of(cls, series: Series) -> Self:
        """Find the maximum, or take it from what is already solved for `series`."""
        if series.solved.uncaught is None:
            series.solved.uncaught = _best_uncaught(series)
        uncaught = series.solved.uncaught
        return cls(series, float(series.best_odds(uncaught)), uncaught)

    @cached_property
    def exists(self) -> bool:
        """Whether this is an estimate. One pass, or no catch, cannot part p from n."""
        return self.uncaught < UNBOUNDED and len(self.series) > 1 and self.series.total > 0

    @cached_property
    def log_likelihood(self) -> float:
        return float(self.series.log_likelihood(self.odds, self.uncaught))

    @cached_property
    def z_scores(self) -> Floats:
        return self.series.z_scores(self.odds, self.uncaught)

    @cached_property
    def expected(self) -> Floats:
        """The catch expected of each pass, given what the passes before it took."""
        present = self.series.escaped(self.uncaught) + self.series.catches
        return present * self.series.chances(self.odds)[0]

    @cached_property
    def chi_square(self) -> float:
        return float(self.z_scores @ self.z_scores)

    @cached_property
    def degrees_of_freedom(self) -> int:
        """The fit test's degrees of freedom. Two passes leave one only if n was not fitted."""
        passes = len(self.series)
        return 1 if passes == 2 and self.uncaught == UNBOUNDED else max(passes - 2, 0)

    @cached_property
    def p_value(self) -> float | None:
        """The fit test's p-value, or None if there is nothing to test."""
        if not (self.degrees_of_freedom and self.series.total):
            return None
        return float(special.chdtrc(self.degrees_of_freedom, self.chi_square))


def _best_uncaught(series: Series) -> float:
    """The maximum likelihood estimate of how many were never caught."""
    if not series.total:
        return 0.0
    uncaught = peak(lambda uncaught: profile_slope(series, uncaught), series)
    if uncaught == 0 and not series.equal_efforts:
        return _past_a_dip(series)
    return uncaught


def farthest_peak(passes: int, total: Counts) -> Counts:
    """A number uncaught past any peak. The flattest series that has one has it near T^2."""
    return 1e3 * passes * total**2


def profile(series: Series, uncaught: ArrayLike) -> Floats:
    """The log-likelihood of `uncaught`, with the catchability at its best."""
    return series.log_likelihood(series.best_odds(uncaught), uncaught)


def profile_slope(series: Series, uncaught: float) -> float:
    """The slope of `profile`: curve B's equation, taken along curve A."""
    odds = series.best_odds(uncaught)
    total = series.total
    if uncaught < total + 1:
        return float(digamma_rise(uncaught + 1, total) - series.hazard(odds))
    # Far out those two terms agree to most of their digits. Taking away curve A's equation, which
    # is zero here, leaves only the small ones.
    n = uncaught + total
    hit, miss = series.chances(odds)
    escaped = series.escaped(uncaught)
    excess = (series.catches * miss - escaped * hit) / escaped
    removed = series.earlier + series.catches
    passes = np.log1p(excess) - excess + excess * (removed - n * hit) / (n * miss)
    return float(passes.sum()) + rest_slope(n) - rest_slope(uncaught)


def rest_slope(x: float) -> float:
    """digamma(x + 1) - log(x), the slope of `factorial_rest`."""
    return float(digamma_rest(x)) + 1 / x


def peak(slope: Callable[[float], float], series: Series) -> float:
    """Where `slope` falls through zero: 0 if it starts below, and `UNBOUNDED` if it never does."""
    if slope(0) <= 0:
        return 0.0
    farthest = farthest_peak(len(series), series.total)
    low = 0.0
    high = series.total
    while slope(high) >= 0:
        if high >= farthest:
            return UNBOUNDED
        low, high = high, _STRIDE * high
    return float(optimize.brentq(slope, low, high, xtol=1e-12, rtol=1e-13))


def _past_a_dip(series: Series) -> float:
    """The best `uncaught` when there is a peak at 0, which may hide a higher one further out.

    Unequal efforts can make such a peak, where the hardest pass could have caught all.
    """
    candidates = np.append(
        0, np.geomspace(0.25, farthest_peak(len(series), series.total), _DIP_POINTS)
    )
    best = int(profile(series, candidates).argmax())
    if best == 0:
        return 0.0
    if best == len(candidates) - 1:
        return UNBOUNDED
    start = float(candidates[best - 1])
    return min(start + peak(lambda more: profile_slope(series, start + more), series), UNBOUNDED)


def curvature_se(slope: Callable[[float], float], uncaught: float) -> float | None:
    """The standard error from the curvature of the log-likelihood. A peak at the edge has none."""
    step = _CURVATURE_STEP * (uncaught + 1)
    if uncaught <= step:
        return None
    curvature = (slope(uncaught - step) - slope(uncaught + step)) / (2 * step)
    return 1 / math.sqrt(curvature) if curvature > 0 else None
