"""The maximum of the likelihood, and how well the model fits there."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from estimators._numerics.special import Floats, digamma_rest, digamma_rise
from estimators.removal._series import Series

# A number left that stands for infinity: the likelihood has reached its limit long before.
ENDLESS = 1e30


@dataclass(frozen=True)
class Fit:
    """Where curves A and B cross; `left` is `ENDLESS` when the likelihood never stops rising."""

    series: Series
    odds: float
    left: float

    @classmethod
    def of(cls, series: Series) -> Self:
        if (left := series.known.left) is None:
            left = peak(lambda left: profile_slope(series, left), series) if series.total else 0.0
            if left == 0 < series.total and not series.equal_efforts:
                left = _past_a_dip(series)
            series.known.left = left
        return cls(series, float(series.best_odds(left)), left)

    @cached_property
    def exists(self) -> bool:
        """Whether this is an estimate. One pass, or no catch, cannot part p from n."""
        return self.left < ENDLESS and len(self.series) > 1 and self.series.total > 0

    @cached_property
    def log_likelihood(self) -> float:
        return float(self.series.log_likelihood(self.odds, self.left))

    @cached_property
    def z_scores(self) -> Floats:
        return self.series.z_scores(self.odds, self.left)

    @cached_property
    def expected(self) -> Floats:
        """The catch expected of each pass, given what the passes before it took."""
        present = self.series.escaped(self.left) + self.series.catches
        return present * self.series.chances(self.odds)[0]

    @cached_property
    def chi_square(self) -> float:
        return float(self.z_scores @ self.z_scores)

    @cached_property
    def freedom(self) -> int:
        """The fit test's degrees of freedom. Two passes leave one only if n was not fitted."""
        passes = len(self.series)
        return 1 if passes == 2 and self.left == ENDLESS else max(passes - 2, 0)

    @cached_property
    def p_value(self) -> float | None:
        if not (self.freedom and self.series.total):
            return None
        return float(special.chdtrc(self.freedom, self.chi_square))


def profile(series: Series, left: ArrayLike) -> Floats:
    """The log-likelihood of `left`, with the catchability at its best."""
    return series.log_likelihood(series.best_odds(left), left)


def profile_slope(series: Series, left: float) -> float:
    """The slope of `profile`: curve B's equation, taken along curve A."""
    odds, total = series.best_odds(left), series.total
    if left < total + 1:
        return float(digamma_rise(left + 1, total) - series.pressure(odds))
    # Far out those two terms agree to most of their digits. Taking away curve A's equation, which
    # is zero here, leaves only the small ones.
    n = left + total
    hit, miss = series.chances(odds)
    escaped = series.escaped(left)
    excess = (series.catches * miss - escaped * hit) / escaped
    removed = series.earlier + series.catches
    passes = np.log1p(excess) - excess + excess * (removed - n * hit) / (n * miss)
    return float(passes.sum()) + rest_slope(n) - rest_slope(left)


def rest_slope(x: float) -> float:
    """digamma(x + 1) - log(x), the slope of `factorial_rest`."""
    return float(digamma_rest(x)) + 1 / x


def peak(slope: Callable[[float], float], series: Series) -> float:
    """The `left` at which `slope` falls through zero: 0 if it starts below, else `ENDLESS`."""
    if slope(0) <= 0:
        return 0.0
    # The flattest series that still has a maximum has it near T^2.
    farthest = 1e3 * len(series) * series.total**2
    low, high = 0.0, series.total
    while slope(high) >= 0:
        if high >= farthest:
            return ENDLESS
        low, high = high, 8 * high
    return float(optimize.brentq(slope, low, high, xtol=1e-12, rtol=1e-13))


def _past_a_dip(series: Series) -> float:
    """The best `left`, where the hardest pass could have caught all, and so makes a peak at 0."""
    lefts = np.append(0, np.geomspace(0.25, 1e3 * len(series) * series.total**2, 80))
    best = int(profile(series, lefts).argmax())
    if best in (0, len(lefts) - 1):
        return ENDLESS if best else 0.0
    start = float(lefts[best - 1])
    return min(start + peak(lambda more: profile_slope(series, start + more), series), ENDLESS)


def curvature_se(slope: Callable[[float], float], left: float) -> float | None:
    """The standard error from the bend of the log-likelihood. A peak at the edge has none."""
    step = 1e-4 * (left + 1)
    if left <= step:
        return None
    bend = (slope(left - step) - slope(left + step)) / (2 * step)
    return 1 / math.sqrt(bend) if bend > 0 else None
