"""Many series at once. With equal efforts, the integrated likelihood has a closed form.

With m passes, T caught and U never caught, the passes made E = m x U + (the sum of what was caught
after each) misses in all, and I = (U + T)! / U! x Beta(T, E + 2).

The single estimate keeps its own code. These arrays measure 8 times faster on 300 series, but are
right to the animal only up to `_MOST_RELIABLE`, where it goes on to 10^9.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from estimators._core.estimates import Estimates
from estimators._numerics.search import first_true
from estimators._numerics.special import Bools, Floats, digamma_rise, log_rise
from estimators.removal._interval import FARTHEST_NODE, HOPELESS_FIT, WIDE_RULE, kept_share
from estimators.removal._maximum import UNBOUNDED, farthest_peak
from estimators.removal._series import Series, solve_for_odds

# The searches end here, within the whole numbers that `first_true` can take.
_FARTHEST = 1e14
# Up to these sizes the arrays agree with the single estimate to the animal.
_MOST_RELIABLE = 50_000
_MOST_PASSES = 30
# The MLE is bracketed by bisection in log(1 + uncaught), and then polished by secants. That takes
# a fixed number of steps, since the bracket shrinks whatever the data.
_BISECTIONS = 12
_SECANT_STEPS = 5


def estimates(catches: Floats, level: float) -> Estimates:
    """What `removal.estimate` gives by default for each row, each distinct one solved once."""
    distinct, rows = np.unique(catches, axis=0, return_inverse=True)
    total = distinct.sum(axis=1)
    results = Estimates(
        np.full(len(total), np.nan), total.astype(float), np.full(len(total), np.inf)
    )
    if distinct.shape[1] > 1:
        has_catch = total > 0
        series = Rows(distinct[has_catch].astype(float))
        low, high = series.interval(level)
        results.value[has_catch] = series.estimate
        results.low[has_catch] = series.total + low
        results.high[has_catch] = series.total + high
    return results[rows]


def solve(all_series: Sequence[Series], level: float) -> None:
    """Record the peak and the interval in each series for which arrays are right to the animal."""
    groups = defaultdict(list)
    for series in all_series:
        if _suits_arrays(series):
            groups[len(series), series.equal_efforts].append(series)
    for (_, equal_efforts), group in groups.items():
        catches = np.array([series.catches for series in group])
        if equal_efforts:
            rows = Rows(catches)
        else:
            rows = UnevenRows(catches, np.array([series.efforts for series in group]))
        lows, highs = rows.interval(level)
        # Far out the integral is so flat that rounding could move a limit.
        reliable = (lows <= _MOST_RELIABLE) & ((highs <= _MOST_RELIABLE) | np.isinf(highs))
        if not equal_efforts:
            # A peak at zero may hide a higher one, which only the single estimate looks for.
            reliable &= (rows.uncaught > 0) & (rows.uncaught <= _MOST_RELIABLE)
        for index in np.flatnonzero(reliable).tolist():
            series = group[index]
            total = int(series.total)
            high = total + int(highs[index]) if highs[index] < math.inf else math.inf
            series.solved.uncaught = min(float(rows.uncaught[index]), UNBOUNDED)
            series.solved.limits[level] = total + int(lows[index]), high


def _suits_arrays(series: Series) -> bool:
    return (
        1 < len(series) <= _MOST_PASSES
        and not series.weighed
        and 0 < series.total <= _MOST_RELIABLE
        and (series.equal_efforts or series.falls)
    )


@dataclass(frozen=True, eq=False)
class Rows:
    """Series of equal efforts, as (series, passes) catches. Each has two passes and a catch."""

    catches: Floats

    @classmethod
    def distinct(cls, catches: Floats) -> tuple[Self, np.typing.NDArray[np.intp]]:
        """One series for all that share an estimate, and the index of the one for each row."""
        # The two sums that settle an estimate, packed into one number for a quick sort.
        sums = catches.sum(axis=1) + 1j * (catches @ np.arange(catches.shape[1]))
        _, first, rows = np.unique(sums, return_index=True, return_inverse=True)
        return cls(catches[first]), rows

    @property
    def passes(self) -> int:
        return int(self.catches.shape[1])

    @cached_property
    def total(self) -> Floats:
        return np.asarray(self.catches.sum(axis=1))

    @cached_property
    def uncaught(self) -> Floats:
        """The maximum likelihood estimate of how many were never caught; inf if there is none."""
        low = np.zeros_like(self.total)
        high = np.log1p(farthest_peak(self.passes, self.total))
        previous, previous_slope = low, self._slope(low)
        latest, slope = high, self._slope(np.expm1(high))
        peaks_at_zero = previous_slope <= 0
        never_peaks = slope >= 0
        for step in range(_BISECTIONS + _SECANT_STEPS):
            if step < _BISECTIONS:
                trial = (low + high) / 2
            else:
                # So close, the slope is nearly straight.
                fall = np.where(previous_slope == slope, np.inf, previous_slope - slope)
                trial = np.clip(latest + slope * ((latest - previous) / fall), low, high)
            previous, previous_slope = latest, slope
            latest, slope = trial, self._slope(np.expm1(trial))
            low = np.where(slope > 0, latest, low)
            high = np.where(slope > 0, high, latest)
        return np.select([peaks_at_zero, never_peaks], [0, np.inf], np.expm1(latest))

    @property
    def estimate(self) -> Floats:
        """The default estimate with equal efforts: the MLE, or NaN if the catches do not fall."""
        # As `Series.falls`: the average animal was caught before the middle pass.
        falls = 2 * self._later < (self.passes - 1) * self.total
        return np.where(falls & np.isfinite(self.uncaught), self.total + self.uncaught, np.nan)

    def bounded(self, level: float) -> Bools:
        """Whether the dependable interval has an upper limit."""
        return np.isfinite(self.uncaught) & (
            self._asymptote < self._top + math.log(kept_share(level))
        )

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """The dependable interval for the number never caught."""
        best = self._peak
        bounded = self.bounded(level)
        cut = self._top + math.log(kept_share(level))
        low = first_true(
            lambda uncaught: self._integrated(uncaught) > cut, np.zeros_like(best), best
        )
        rejected = first_true(
            lambda uncaught: self._integrated(uncaught) < cut, best, np.where(bounded, _FARTHEST, 0)
        )
        high = np.where(bounded, np.maximum(rejected - 1, np.ceil(self.uncaught)), np.inf)

        level_catch = self.total[:, None] / self.passes
        chi_square = ((self.catches - level_catch) ** 2 / level_catch).sum(axis=1)
        p_value = special.chdtrc(max(self.passes - 2, 1), chi_square)
        hopeless = np.isinf(self.uncaught) & (p_value < HOPELESS_FIT)
        return np.where(hopeless, 0, np.minimum(low, np.floor(self.uncaught))), high

    @cached_property
    def _peak(self) -> Floats:
        """The whole number uncaught at which the integrated likelihood is highest."""
        return first_true(
            self._falls_after,
            np.zeros_like(self.total),
            np.minimum(farthest_peak(self.passes, self.total), _FARTHEST),
        )

    @cached_property
    def _top(self) -> Floats:
        """The greatest height of `_integrated`, at its peak or far out."""
        return np.asarray(np.maximum(self._integrated(self._peak), self._asymptote))

    @property
    def _asymptote(self) -> Floats:
        """The limit of `_integrated` as the number uncaught grows: -T log m."""
        return -self.total * math.log(self.passes)

    @cached_property
    def _later(self) -> Floats:
        """The sum over the passes of what was caught after each."""
        return np.asarray(self.catches @ np.arange(self.passes))

    def _misses(self, uncaught: Floats) -> Floats:
        """E: how many times an animal escaped a pass."""
        return self.passes * uncaught + self._later

    def _slope(self, uncaught: Floats) -> Floats:
        """The slope of the profile log-likelihood."""
        hazard = self.passes * np.log1p(self.total / np.maximum(self._misses(uncaught), 1e-100))
        return np.asarray(digamma_rise(uncaught + 1, self.total) - hazard)

    def _integrated(self, uncaught: Floats) -> Floats:
        """The log of the integrated likelihood I, up to a constant."""
        return log_rise(uncaught, self.total) - log_rise(self._misses(uncaught) + 1, self.total)

    def _falls_after(self, uncaught: Floats) -> Bools:
        """Whether the integrated likelihood is lower with one more uncaught."""
        misses = self._misses(uncaught)[:, None] + 2 + np.arange(self.passes)
        return np.asarray(
            np.log1p(self.total[:, None] / misses).sum(axis=1)
            > np.log1p(self.total / (uncaught + 1))
        )


@dataclass(frozen=True, eq=False)
class UnevenRows(Rows):
    """Series whose catches fall, with efforts of which each row's largest is 1."""

    efforts: Floats

    @property
    def _asymptote(self) -> Floats:
        return np.asarray(
            special.gammaln(self.total) - self.total * np.log(self.efforts.sum(axis=1))
        )

    def _escaped(self, uncaught: Floats) -> Floats:
        return np.asarray((uncaught + self.total)[:, None] - self.catches.cumsum(axis=1))

    def _odds(self, uncaught: Floats, misses: int) -> Floats:
        """`Series.best_odds`, for every row."""
        return solve_for_odds(self.total, self.efforts, self._escaped(uncaught), misses)

    def _slope(self, uncaught: Floats) -> Floats:
        odds = self._odds(uncaught, 0)[:, None]
        hazard = np.log1p(self.efforts * odds / (1 + (1 - self.efforts) * odds)).sum(axis=1)
        return np.asarray(digamma_rise(uncaught + 1, self.total) - hazard)

    def _integrated(self, uncaught: Floats) -> Floats:
        """The log integrated likelihood, by `_interval`'s trapezoid rule over the log odds.

        `odds` and `logs` are (series, nodes), and `hazards` is (series, nodes, passes).
        """
        nodes, weights = WIDE_RULE
        # The weight (1 - p) / p counts as two misses.
        peak = self._odds(uncaught, 2)
        escaped = self._escaped(uncaught)
        slack = (1 - self.efforts) * peak[:, None]
        information = (escaped * self.efforts / (1 + slack) ** 2).sum(axis=1) + 2
        sd = (information * peak / (1 + peak)) ** -0.5
        odds = peak[:, None] * np.exp(np.clip(sd[:, None] * nodes, -FARTHEST_NODE, FARTHEST_NODE))
        efforts = self.efforts[:, None]
        column = odds[..., None]
        hazards = np.log1p(efforts * column / (1 + (1 - efforts) * column))
        hazard = (hazards @ escaped[..., None])[..., 0]
        logs = -self.total[:, None] * np.log1p(1 / odds) - 2 * np.log1p(odds) - hazard
        top = logs.max(axis=1)
        return np.asarray(
            log_rise(uncaught, self.total)
            + top
            + np.log(sd * (np.exp(logs - top[:, None]) @ weights))
        )

    def _falls_after(self, uncaught: Floats) -> Bools:
        return (uncaught > 100 * _MOST_RELIABLE) | (
            self._integrated(uncaught + 1) < self._integrated(uncaught)
        )
