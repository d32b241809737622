"""A goal, and the catch from which it stays met.

The chance of meeting a goal with t tagged is a sawtooth in the catch n, and in the total N. Between
two steps of the accepted run of recaptures it has one peak, so its lowest points, the teeth, are
all that need to be looked at.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.results import normal_quantile
from estimators._numerics.search import first_true
from estimators._numerics.special import Bools, Counts, Floats
from estimators.formatting import count
from estimators.planning import _chance
from estimators.recapture._sampling import MOST_ANIMALS

_LEAST_WITHIN = 0.01
_HIGHEST_LEVEL = 0.999
# A goal tighter than this has many teeth to look at, so searches try fewer points.
_TIGHT_WITHIN = 0.05
# So many totals at the top of a range, and as many again spread below, have their own catch found.
_TOTALS_TRIED = 48
# A tight goal is slow from this total up, and then tries a quarter as many.
_LARGE_TOTAL = 2000
# `worst_chance` looks at _TEETH_SCALE / within + _TEETH_EXTRA teeth below the top of the range.
# Further down, the gain in precision is more than any tooth takes away.
_TEETH_SCALE = 8
_TEETH_EXTRA = 20
# The Normal bracket for a catch is worked out at this level at least.
_LEAST_BRACKET_LEVEL = 0.7
# In recaptures. Rounding moves an end of the accepted run by up to a half; the rest is to spare.
_ROUNDING_MARGIN = 0.8
# Stands in for zero in a divisor.
_TINY = 1e-9


@dataclass(frozen=True)
class Goal:
    """Land `within` a share of the truth with chance `level`, for any total `low` to `high`."""

    low: int
    high: int
    within: float
    level: float

    @classmethod
    def checked(cls, population: object, within: object, level: object = 0.95) -> Self:
        """The goal for a user's arguments, or an `InputError`."""
        low, high = _checked_range(population)
        share = checks.non_negative("within", within)
        if not _LEAST_WITHIN <= share < 1:
            raise InputError(
                "within", within, "it must be from 0.01 to below 1, such as 0.25 for ±25%"
            )
        confidence = checks.level(level)
        if confidence > _HIGHEST_LEVEL:
            raise InputError("level", level, "a plan can be made for 0.999 at most")
        return cls(low, high, share, confidence)

    @property
    def is_tight(self) -> bool:
        return self.within < _TIGHT_WITHIN

    def checked_sample(self, field: str, animals: object) -> int:
        """A number to tag or to catch, refused if the smallest total could not supply it."""
        size = checks.positive_whole(field, animals)
        if size > self.low:
            there = "are only" if self.low == self.high else "may be as few as"
            raise InputError(field, size, f"there {there} {count(self.low)} animals")
        return size

    def worst_chance(self, t: int, n: int) -> float:
        """The least chance of meeting the goal, over all the totals that could supply t and n."""
        totals = self._totals_at_teeth(t, n)
        approximate, error = _chance.approximate_chance(totals, t, n, self.within)
        contenders = totals[approximate - error <= (approximate + error).min()]
        return float(_chance.chance(contenders, t, n, self.within).min())

    def _totals_at_teeth(self, t: int, n: int) -> Floats:
        """The range's ends, and the totals near its top at which the accepted run steps."""
        low = max(self.low, t, n)
        product = (t + 1) * (n + 1)
        # A row for each end of the goal, as a multiple of the total.
        ends = np.maximum(1 + self.within * np.array([[-1], [1]]), _TINY)
        teeth = np.arange(_TEETH_SCALE / self.within + _TEETH_EXTRA)
        k_plus_one = np.floor(product / (self.high * ends + 1)) + 1 + teeth
        steps = np.floor((product / k_plus_one - 1) / ends)
        totals = np.unique(np.clip([steps - 1, steps, steps + 1], low, self.high))
        return np.append(totals, [low, self.high])

    def catch_needed(self, t: int) -> int:
        """The catch from which the goal stays met for the whole range.

        The largest total needs the most, but for the rounding of n, which can favour it.
        """
        totals = self._totals_near_top()
        n = int(self.catches_needed(totals, np.minimum(t, totals)).max())
        if self.low < self.high:
            while self.worst_chance(min(t, self.high), n) < self.level - _chance.ROUNDING:
                n += 1
        return n

    def _totals_near_top(self) -> Floats:
        tried = _TOTALS_TRIED
        if self.high >= _LARGE_TOTAL and self.is_tight:
            tried //= 4
        largest = np.maximum(self.high - np.arange(tried), self.low)
        lowest = max(self.low, (1 - self.within) * self.high)
        spread_below = np.geomspace(self.high, lowest, tried).round()
        return np.unique(np.append(largest, spread_below))

    def catches_needed(self, total: Counts, t: Counts) -> Floats:
        """For each total and t, the catch just past the last that fails."""
        total, t = np.array(np.broadcast_arrays(total, t), dtype=float)
        too_few, ample = self.catch_bracket(total, t)
        failed, passed = self._last_failure(total, t, too_few, ample)
        # If nothing failed, the bracket began too high.
        retry = (failed == 0) & (too_few > 1)
        if retry.any():
            failed[retry], passed[retry] = self._last_failure(
                total[retry], t[retry], np.ones_like(too_few[retry]), ample[retry]
            )
        return first_true(
            lambda n: _chance.meets(total, t, n, self.within, self.level), failed + 1, passed - 1
        )

    def catch_bracket(self, total: Floats, t: Floats) -> tuple[Floats, Floats]:
        """A catch that is too small and one that is ample, by a Normal curve with wide margins."""
        level = max(self.level, _LEAST_BRACKET_LEVEL)
        # Skew moves a quantile of the recaptures by under z^2 / 6.
        margin = _ROUNDING_MARGIN + normal_quantile(level) ** 2 / 6
        lenient_and_strict = np.array([[-1], [1]]) * margin
        least, greatest = _chance.goal_ends(total, self.within)

        def is_enough(n: Floats) -> Bools:
            mean, variance = _chance.moments(total, t, n)
            sd = np.sqrt(np.maximum(variance, _TINY))
            product = (t + 1) * (n + 1)
            to_run_ends = np.array([mean + 1 - product / greatest, product / least - 1 - mean])
            tails = special.ndtr(-(to_run_ends - lenient_and_strict) / sd)
            return np.asarray(tails.sum(axis=0) <= 1 - level)

        too_few, ample = first_true(is_enough, np.ones((2, len(t))), total - 1)
        return np.minimum(too_few, ample), ample

    def _last_failure(
        self, total: Floats, t: Floats, first: Floats, last: Floats
    ) -> tuple[Floats, Floats]:
        """The last tooth from `first` to `last` that fails, or 0, and the tooth after it."""
        teeth = self._catches_at_teeth(total, t, first, last)
        rows, columns = np.nonzero((teeth >= first[:, None]) & (teeth <= last[:, None]))
        n = teeth[rows, columns]
        fails = ~_chance.meets(total[rows], t[rows], n, self.within, self.level)
        failed = np.zeros_like(t)
        np.maximum.at(failed, rows[fails], n[fails])
        passed = np.where(teeth > failed[:, None], teeth, np.inf).min(axis=1)
        return failed, np.where(failed, np.minimum(passed, total), 1)

    def _catches_at_teeth(self, total: Floats, t: Floats, first: Floats, last: Floats) -> Floats:
        """For each total and t, a row with the teeth from `first` to `last`, and some outside."""
        least, greatest = _chance.goal_ends(total, self.within)
        # The catch that it takes to move each end of the accepted run by one recapture.
        high_end_step = (least / (t + 1))[:, None]
        low_end_step = (greatest / (t + 1))[:, None]
        first, last = first[:, None], last[:, None]
        steps = np.arange(math.ceil(((last - first) / high_end_step).max()) + 2)
        # The first catch after the run's low end steps up, and the last before its high end does.
        after = np.floor((np.floor(first / low_end_step) + steps) * low_end_step)
        before = np.ceil((np.floor(first / high_end_step) + steps) * high_end_step) - 2
        teeth = np.hstack([first, after, before, last])
        widest = (last - first).max()
        if widest < teeth.shape[1]:
            # It is less work to try every catch.
            return np.asarray(first + np.arange(widest + 1))
        return teeth


def _checked_range(population: object) -> tuple[int, int]:
    """The low and high ends of a guess, which is one number or a pair."""
    if not np.ndim(np.asarray(population, dtype=object)):
        total = checks.positive_whole("population", population, most=MOST_ANIMALS)
        return total, total
    ends = checks.items("population", population, most=2)
    low = checks.positive_whole("population's low end", ends[0], most=MOST_ANIMALS)
    high = checks.positive_whole("population's high end", ends[-1], most=MOST_ANIMALS)
    if high < low:
        raise InputError(
            "population's high end", high, f"it cannot be below the low end ({count(low)})"
        )
    return low, high
