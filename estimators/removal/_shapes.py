"""The three kinds of region, each as a range of n at every catchability.

A shape's `margin` is positive at the odds where it has any points, `edges` gives the least and
greatest number uncaught there, and `holds` is its defining inequality. `centre` is the odds of
the greatest margin, if that is known.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators._core.results import normal_quantile
from estimators._numerics.convergence import not_converged
from estimators._numerics.special import Floats, binomial_log_chance, digamma_rise
from estimators.removal._maximum import Maximum
from estimators.removal._series import Series

# A last step of this size leaves the height of a peak right to rounding.
_PEAK_TOLERANCE = 1e-6
# An edge is found once the log-likelihood there is within this of the cut.
_EDGE_TOLERANCE = 1e-9
# With vast catches rounding can keep it from that, and this is close enough.
_ROUGH_EDGE_TOLERANCE = 1e-3
_MOST_EDGE_STEPS = 40
# A greater hazard is split off, so that the chance of escape stays above zero.
_MOST_HAZARD = 500


@dataclass(frozen=True)
class Likelihood:
    """Where the log-likelihood is within chi-square(2) / 2 of its greatest."""

    series: Series
    level: float

    @cached_property
    def _best(self) -> Maximum:
        return Maximum.of(self.series)

    @cached_property
    def _cut(self) -> float:
        return self._best.log_likelihood + math.log1p(-self.level)

    @property
    def centre(self) -> float | None:
        return self._best.odds if self._best.exists else None

    def holds(self, odds: float, uncaught: float) -> bool:
        return bool(self.series.log_likelihood(odds, uncaught) >= self._cut)

    def margin(self, odds: Floats) -> Floats:
        return (
            self.series.log_likelihood(odds, self.series.curve_b(odds, _PEAK_TOLERANCE)) - self._cut
        )

    def edges(self, odds: Floats) -> tuple[Floats, Floats]:
        """Where the log-likelihood falls to the cut on each side of curve B, by Newton's steps."""
        series = self.series
        total = series.total
        hazard = series.hazard(odds)
        best = series.curve_b(odds, _PEAK_TOLERANCE)
        allowed_fall = np.maximum(series.log_likelihood(odds, best) - self._cut, 0)
        if total == 0:
            return best, allowed_fall / hazard

        # At fixed odds only the chance of catching T in all depends on n, and it is concave.
        capped = np.minimum(hazard, _MOST_HAZARD)
        caught = -np.expm1(-capped)
        missed = np.exp(-capped)

        def height(uncaught: Floats) -> Floats:
            return binomial_log_chance(total, uncaught, caught, missed) - uncaught * (
                hazard - capped
            )

        floor = height(best) - allowed_fall
        side = np.array([[-1.0], [1.0]])
        uncaught = np.maximum(best + side * np.sqrt(2 * allowed_fall / series.curvature(best)), 0)
        for _ in range(_MOST_EDGE_STEPS):
            gap = height(uncaught) - floor
            slope = digamma_rise(uncaught + 1, total) - hazard
            # An edge that has reached zero while still inside the region stays there.
            moving = (
                (abs(gap) > _EDGE_TOLERANCE) & (slope * side < 0) & ((uncaught > 0) | (gap < 0))
            )
            if not moving.any():
                break
            uncaught = np.maximum(
                uncaught - np.where(moving, gap / np.where(moving, slope, 1), 0), 0
            )
        if (moving & (abs(gap) > _ROUGH_EDGE_TOLERANCE)).any():
            raise not_converged("the edge of its region")
        return uncaught[0], uncaught[1]


@dataclass(frozen=True)
class Bands:
    """Where every pass's catch is within z standard deviations of its expectation."""

    series: Series
    level: float
    centre = None

    @cached_property
    def z(self) -> float:
        return normal_quantile(self.level)

    def holds(self, odds: float, uncaught: float) -> bool:
        return bool(abs(self.series.z_scores(odds, uncaught)).max() <= self.z)

    def pass_bands(self, odds: Floats) -> tuple[Floats, Floats]:
        """Each pass's band. z_i = ±z is a quadratic in the root of the expected catch."""
        series = self.series
        hit, miss = series.chances(odds)
        half_width = self.z * np.sqrt(miss) / 2
        upper_root = np.sqrt(half_width**2 + series.catches) + half_width
        to_come = series.catches + series.later
        return (series.catches / upper_root) ** 2 / hit - to_come, upper_root**2 / hit - to_come

    def edges(self, odds: Floats) -> tuple[Floats, Floats]:
        lows, highs = self.pass_bands(odds)
        return np.maximum(lows.max(axis=-1), 0), highs.min(axis=-1)

    def margin(self, odds: Floats) -> Floats:
        low, high = self.edges(odds)
        # Bands widen as 1 / p, and so would their overlap without this factor.
        return np.asarray((high - low) * odds / (1 + odds))


class Curve(Bands):
    """The stretch of curve A that lies inside all the bands."""

    def holds(self, odds: float, uncaught: float) -> bool:
        total = self.series.total
        on_curve = math.isclose(uncaught + total, self.series.curve_a(odds) + total, rel_tol=1e-6)
        return on_curve and super().holds(odds, uncaught)

    def edges(self, odds: Floats) -> tuple[Floats, Floats]:
        uncaught = np.maximum(self.series.curve_a(odds), 0)
        return uncaught, uncaught

    def margin(self, odds: Floats) -> Floats:
        low, high = super().edges(odds)
        uncaught = self.series.curve_a(odds)
        return np.asarray(np.minimum(high - uncaught, uncaught - low) * odds / (1 + odds))


Shape = Likelihood | Bands
SHAPES: dict[str, type[Shape]] = {"likelihood": Likelihood, "bands": Bands, "curve": Curve}
