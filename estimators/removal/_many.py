"""Many series at once. With equal efforts, the integrated likelihood has a closed form.

With m passes, T caught and `left` never caught, the passes made E = m x left + (the sum of what
was caught after each) misses in all, and I = (left + T)! / left! x Beta(T, E + 2).

The single estimate keeps its own code. These arrays measure 8 times faster on 300 series, but are
right to the animal only up to `_NEAR`, where it goes on to 10^9.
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
from estimators.removal._fit import ENDLESS
from estimators.removal._interval import FAR, HOPELESS_FIT, kept_share
from estimators.removal._series import SURE, Series

_FARTHEST, _NEAR, _MOST_PASSES = 1e14, 50_000, 30


def estimates(catches: Floats, level: float) -> Estimates:
    """What `removal.estimate` gives by default for each row, each distinct one solved once."""
    distinct, rows = np.unique(catches, axis=0, return_inverse=True)
    total = distinct.sum(axis=1)
    found = Estimates(np.full(len(total), np.nan), total.astype(float), np.full(len(total), np.inf))
    if distinct.shape[1] > 1:
        some = total > 0
        series = Rows(distinct[some].astype(float))
        low, high = series.interval(level)
        found.value[some] = np.where(np.isinf(series.left), np.nan, series.total + series.left)
        found.low[some], found.high[some] = series.total + low, series.total + high
    return found[rows]


def solve(many: Sequence[Series], level: float) -> None:
    """Note the peak and the interval of each series for which arrays are right to the animal."""
    kinds = defaultdict(list)
    for series in many:
        if (
            1 < len(series) <= _MOST_PASSES
            and not series.weighed
            and 0 < series.total <= _NEAR
            and (series.equal_efforts or series.falls)
        ):
            kinds[len(series), series.equal_efforts].append(series)
    for (_, equal), alike in kinds.items():
        catches = np.array([series.catches for series in alike])
        rows = (
            Rows(catches)
            if equal
            else UnevenRows(catches, np.array([series.efforts for series in alike]))
        )
        for series, left, low, high in zip(alike, rows.left, *rows.interval(level), strict=True):
            # Far out the integral is so flat that rounding could move a limit.
            if max(low, high if high < math.inf else 0, 0 if equal else left) <= _NEAR and (
                left or equal
            ):
                total = int(series.total)
                limits = total + int(low), total + int(high) if high < math.inf else math.inf
                series.known.left, series.known.limits[level] = min(float(left), ENDLESS), limits


@dataclass(frozen=True, eq=False)
class Rows:
    """Series of two passes or more, each with a catch."""

    catches: Floats

    @classmethod
    def alike(cls, catches: Floats) -> tuple[Self, np.typing.NDArray[np.intp]]:
        """One series for all that share an estimate, and which stands for each. Fits may differ."""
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
    def left(self) -> Floats:
        """The maximum likelihood estimate of how many were never caught; inf if there is none."""
        low, high = np.zeros_like(self.total), np.log1p(1e3 * self.passes * self.total**2)
        before, now = low, high
        was, slope = self._slope(low), self._slope(np.expm1(high))
        at_edge, endless = was <= 0, slope >= 0
        for turn in range(17):
            middle = (low + high) / 2
            if turn >= 12:
                # So close, the slope is nearly straight.
                stride = (now - before) / np.where(was == slope, np.inf, was - slope)
                middle = np.clip(now + slope * stride, low, high)
            before, was, now, slope = now, slope, middle, self._slope(np.expm1(middle))
            low, high = np.where(slope > 0, now, low), np.where(slope > 0, high, now)
        return np.where(at_edge, 0, np.where(endless, np.inf, np.expm1(now)))

    def bounded(self, level: float) -> Bools:
        """Whether the dependable interval has an upper limit."""
        return np.isfinite(self.left) & (self._limit < self._top + math.log(kept_share(level)))

    def interval(self, level: float) -> tuple[Floats, Floats]:
        """The dependable interval for the number never caught."""
        best, endless, bounded = self._best, np.isinf(self.left), self.bounded(level)
        cut = self._top + math.log(kept_share(level))
        low = first_true(lambda left: self._integrated(left) > cut, 0 * best, best)
        rejected = first_true(
            lambda left: self._integrated(left) < cut, best, np.where(bounded, _FARTHEST, 0)
        )
        high = np.where(bounded, np.maximum(rejected - 1, np.ceil(self.left)), np.inf)

        level_catch = self.total[:, None] / self.passes
        misfit = ((self.catches - level_catch) ** 2 / level_catch).sum(axis=1)
        hopeless = endless & (special.chdtrc(max(self.passes - 2, 1), misfit) < HOPELESS_FIT)
        return np.where(hopeless, 0, np.minimum(low, np.floor(self.left))), high

    @cached_property
    def _best(self) -> Floats:
        return first_true(
            self._falls_after,
            0 * self.total,
            np.minimum(1e3 * self.passes * self.total**2, _FARTHEST),
        )

    @cached_property
    def _top(self) -> Floats:
        return np.asarray(np.maximum(self._integrated(self._best), self._limit))

    @property
    def _limit(self) -> Floats:
        """Where `_integrated` levels off."""
        return -self.total * math.log(self.passes)

    @cached_property
    def _later(self) -> Floats:
        return np.asarray(self.catches @ np.arange(self.passes))

    def _misses(self, left: Floats) -> Floats:
        return self.passes * left + self._later

    def _slope(self, left: Floats) -> Floats:
        pressure = self.passes * np.log1p(self.total / np.maximum(self._misses(left), 1e-100))
        return np.asarray(digamma_rise(left + 1, self.total) - pressure)

    def _integrated(self, left: Floats) -> Floats:
        return log_rise(left, self.total) - log_rise(self._misses(left) + 1, self.total)

    def _falls_after(self, left: Floats) -> Bools:
        misses = self._misses(left)[:, None] + 2 + np.arange(self.passes)
        return np.asarray(
            np.log1p(self.total[:, None] / misses).sum(axis=1) > np.log1p(self.total / (left + 1))
        )


@dataclass(frozen=True, eq=False)
class UnevenRows(Rows):
    """Series whose catches fall, with efforts of which each row's largest is 1."""

    efforts: Floats

    @property
    def _limit(self) -> Floats:
        return np.asarray(
            special.gammaln(self.total) - self.total * np.log(self.efforts.sum(axis=1))
        )

    def _escaped(self, left: Floats) -> Floats:
        return np.asarray((left + self.total)[:, None] - self.catches.cumsum(axis=1))

    def _odds(self, left: Floats, misses: int) -> Floats:
        """`Series.best_odds`, for every row."""
        odds, pull = np.zeros_like(left), self._escaped(left) * self.efforts
        for _ in range(200):
            damping = 1 / (1 + (1 - self.efforts) * odds[:, None])
            shortfall = self.total - odds * ((pull * damping).sum(axis=1) + misses)
            step = shortfall / np.maximum((pull * damping**2).sum(axis=1) + misses, 1e-100)
            odds = np.minimum(odds + step, SURE)
            if ((step <= 1e-9 * odds) | (odds == SURE)).all():
                break
        return odds

    def _slope(self, left: Floats) -> Floats:
        odds = self._odds(left, 0)[:, None]
        pressure = np.log1p(self.efforts * odds / (1 + (1 - self.efforts) * odds)).sum(axis=1)
        return np.asarray(digamma_rise(left + 1, self.total) - pressure)

    def _integrated(self, left: Floats) -> Floats:
        """By the stretched trapezoid rule of `_interval`, over the log odds."""
        peak, escaped, (nodes, weights) = self._odds(left, 2), self._escaped(left), FAR
        information = (escaped * self.efforts / (1 + (1 - self.efforts) * peak[:, None]) ** 2).sum(
            axis=1
        ) + 2
        sd = (information * peak / (1 + peak)) ** -0.5
        odds = peak[:, None] * np.exp(np.clip(sd[:, None] * nodes, -200, 200))
        x, each = self.efforts[:, None], odds[..., None]
        pressure = (np.log1p(x * each / (1 + (1 - x) * each)) @ escaped[..., None])[..., 0]
        logs = -self.total[:, None] * np.log1p(1 / odds) - 2 * np.log1p(odds) - pressure
        top = logs.max(axis=1)
        return np.asarray(
            log_rise(left, self.total) + top + np.log(sd * (np.exp(logs - top[:, None]) @ weights))
        )

    def _falls_after(self, left: Floats) -> Bools:
        return (left > 100 * _NEAR) | (self._integrated(left + 1) < self._integrated(left))
