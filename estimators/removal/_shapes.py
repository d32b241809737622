"""The three kinds of region, each as a range of n at every catchability.

A shape's `margin` is positive at the odds where it has any points, `edges` gives the least and
greatest number left there, and `holds` is its defining inequality. `centre` is the odds of
the greatest margin, if that is known.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators._core.results import normal_quantile
from estimators._numerics.special import Floats, binomial_log_chance, digamma_rise
from estimators.removal._fit import Fit
from estimators.removal._series import Series

# A last step of this size leaves the height of a peak right to rounding.
_CLOSE = 1e-6


@dataclass(frozen=True)
class Likelihood:
    """Where the log-likelihood is within chi-square(2) / 2 of its greatest."""

    series: Series
    level: float

    @cached_property
    def _best(self) -> Fit:
        return Fit.of(self.series)

    @cached_property
    def _cut(self) -> float:
        return self._best.log_likelihood + math.log1p(-self.level)

    @property
    def centre(self) -> float | None:
        return self._best.odds if self._best.exists else None

    def holds(self, odds: float, left: float) -> bool:
        return bool(self.series.log_likelihood(odds, left) >= self._cut)

    def margin(self, odds: Floats) -> Floats:
        return self.series.log_likelihood(odds, self.series.curve_b(odds, _CLOSE)) - self._cut

    def edges(self, odds: Floats) -> tuple[Floats, Floats]:
        series, total = self.series, self.series.total
        pressure, best = series.pressure(odds), series.curve_b(odds, _CLOSE)
        room = np.maximum(series.log_likelihood(odds, best) - self._cut, 0)
        if total == 0:
            return best, room / pressure

        # At fixed odds only the chance of catching T in all depends on n, and it is concave.
        capped = np.minimum(pressure, 500)
        caught, missed = -np.expm1(-capped), np.exp(-capped)

        def height(left: Floats) -> Floats:
            return binomial_log_chance(total, left, caught, missed) - left * (pressure - capped)

        floor = height(best) - room
        side = np.array([[-1.0], [1.0]])
        left = np.maximum(best + side * np.sqrt(2 * room / series.bend(best)), 0)
        for _ in range(40):
            gap, slope = height(left) - floor, digamma_rise(left + 1, total) - pressure
            moving = (abs(gap) > 1e-9) & (slope * side < 0) & ((left > 0) | (gap < 0))
            if not moving.any():
                break
            left = np.maximum(left - np.where(moving, gap / np.where(moving, slope, 1), 0), 0)
        return left[0], left[1]


@dataclass(frozen=True)
class Bands:
    """Where every pass's catch is within z standard deviations of its expectation."""

    series: Series
    level: float
    centre = None

    @cached_property
    def z(self) -> float:
        return normal_quantile(self.level)

    def holds(self, odds: float, left: float) -> bool:
        return bool(abs(self.series.z_scores(odds, left)).max() <= self.z)

    def each(self, odds: Floats) -> tuple[Floats, Floats]:
        """Each pass's band. z_i = ±z is a quadratic in the root of the expected catch."""
        series = self.series
        hit, miss = series.chances(odds)
        lean = self.z * np.sqrt(miss) / 2
        upper = np.sqrt(lean**2 + series.catches) + lean
        to_come = series.catches + series.later
        return (series.catches / upper) ** 2 / hit - to_come, upper**2 / hit - to_come

    def edges(self, odds: Floats) -> tuple[Floats, Floats]:
        lows, highs = self.each(odds)
        return np.maximum(lows.max(axis=-1), 0), highs.min(axis=-1)

    def margin(self, odds: Floats) -> Floats:
        low, high = self.edges(odds)
        # Bands widen as 1 / p, and so would their overlap without this factor.
        return np.asarray((high - low) * odds / (1 + odds))


class Curve(Bands):
    """The stretch of curve A that lies inside all the bands."""

    def holds(self, odds: float, left: float) -> bool:
        total = self.series.total
        on_curve = math.isclose(left + total, self.series.curve_a(odds) + total, rel_tol=1e-6)
        return on_curve and super().holds(odds, left)

    def edges(self, odds: Floats) -> tuple[Floats, Floats]:
        left = np.maximum(self.series.curve_a(odds), 0)
        return left, left

    def margin(self, odds: Floats) -> Floats:
        low, high = super().edges(odds)
        left = self.series.curve_a(odds)
        return np.asarray(np.minimum(high - left, left - low) * odds / (1 + odds))


Shape = Likelihood | Bands
SHAPES: dict[str, type[Shape]] = {"likelihood": Likelihood, "bands": Bands, "curve": Curve}
