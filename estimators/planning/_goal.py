"""A goal for the precision of a survey, and the catch from which it stays met.

With t tagged, n caught and k recaptured, Chapman's estimate is (t + 1)(n + 1)/(k + 1) - 1. It lies
within a share w of the true total N when k is in the accepted range, fewest <= k <= most:

    fewest = ceil((t + 1)(n + 1) / (N(1 + w) + 1)) - 1
    most = floor((t + 1)(n + 1) / (N(1 - w) + 1)) - 1

The chance of meeting the goal is the hypergeometric probability of that range. Its ends are whole
numbers, so the chance jumps whenever one steps, and is a sawtooth in n and in N. Between two jumps
it has a single peak. So its local minima, the troughs, lie beside the jumps, and only they need to
be checked.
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
_LEAST_SHARE = 0.01
_HIGHEST_LEVEL = 0.999
# A goal tighter than this has many troughs to look at, so searches try fewer points.
_TIGHT_WITHIN = 0.05
# So many totals at the top of a range, and as many again spread below, have their own catch found.
_TOTALS_TRIED = 48
# A tight goal is slow from this total up, and then tries a quarter as many.
_LARGE_TOTAL = 2000
# `worst_chance` checks _TROUGHS_SCALE / within + _TROUGHS_EXTRA troughs below the range's top.
# Further down, the gain in precision is more than any trough takes away.
_TROUGHS_SCALE = 8
_TROUGHS_EXTRA = 20
# The Normal bracket for a catch is worked out at this level at least.
_LEAST_BRACKET_LEVEL = 0.7
# In recaptures. Rounding moves an end of the accepted range by up to a half; the rest is to spare.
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
        return cls(low, high, share, checked_level(level))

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
        totals = self._totals_at_troughs(t, n)
        approximate, error = _chance.approximate_chance(totals, t, n, self.within)
        contenders = totals[approximate - error <= (approximate + error).min()]
        return float(_chance.chance(contenders, t, n, self.within).min())

    def _totals_at_troughs(self, t: int, n: int) -> Floats:
        """The totals at which the chance may be least: `low`, `high`, and those beside jumps."""
        low = max(self.low, t, n)
        numerator = (t + 1) * (n + 1)
        # (2, 1): 1 - w and 1 + w.
        ends = np.maximum(1 + self.within * np.array([[-1], [1]]), _TINY)
        troughs = np.arange(_TROUGHS_SCALE / self.within + _TROUGHS_EXTRA)
        # (2, troughs): the values of k + 1 that each end steps through as N falls from `high`, and
        # the N at which it does, from (t + 1)(n + 1) / (N(1 ± w) + 1) = k + 1.
        k_plus_one = np.floor(numerator / (self.high * ends + 1)) + 1 + troughs
        steps = np.floor((numerator / k_plus_one - 1) / ends)
        totals = np.unique(np.clip([steps - 1, steps, steps + 1], low, self.high))
        return np.append(totals, [low, self.high])

    def catch_for_range(self, t: int) -> int:
        """The least catch from which the goal stays met with t tagged, for all of `low` to `high`.

        A larger total usually needs a larger catch, but the sawtooth lets one a little below `high`
        need more. So several near the top are solved, and the result is checked over the range.
        """
        totals = self._totals_near_top()
        n = int(self.catch_for_each_total(totals, np.minimum(t, totals)).max())
        if self.low < self.high:
            while self.worst_chance(min(t, self.high), n) < self.level - _chance.ROUNDING:
                n += 1
        return n

    def _totals_near_top(self) -> Floats:
        """The largest few totals, and as many again spread over a share `within` below them."""
        tried = _TOTALS_TRIED
        if self.high >= _LARGE_TOTAL and self.is_tight:
            tried //= 4
        largest = np.maximum(self.high - np.arange(tried), self.low)
        lowest = max(self.low, (1 - self.within) * self.high)
        spread_below = np.geomspace(self.high, lowest, tried).round()
        return np.unique(np.append(largest, spread_below))

    def catch_for_each_total(self, total: Counts, t: Counts) -> Floats:
        """For each pair of a known total and t, the least catch from which the goal stays met.

        That is the first catch to meet it after the last trough that fails.
        """
        total, t = np.array(np.broadcast_arrays(total, t), dtype=float)
        too_few, ample = self.catch_bracket(total, t)
        last_failing, next_passing = self._last_failure(total, t, too_few, ample)
        # If no catch failed, the bracket began too high.
        retry = (last_failing == 0) & (too_few > 1)
        if retry.any():
            last_failing[retry], next_passing[retry] = self._last_failure(
                total[retry], t[retry], np.ones_like(too_few[retry]), ample[retry]
            )
        return first_true(
            lambda n: _chance.meets(total, t, n, self.within, self.level),
            last_failing + 1,
            next_passing - 1,
        )

    def catch_bracket(self, total: Floats, t: Floats) -> tuple[Floats, Floats]:
        """For each total and t, a catch that is too small and one that is ample.

        Both come from a Normal approximation to k. The first is the catch that would do if the
        accepted range were a margin wider at each end, and the second if that much narrower.
        """
        level = max(self.level, _LEAST_BRACKET_LEVEL)
        # Skew moves a quantile of the recaptures by under z^2 / 6.
        margin = _ROUNDING_MARGIN + normal_quantile(level) ** 2 / 6
        # (2, 1), for the two searches that run side by side: n below is (2, plans).
        lenient_and_strict = np.array([[-1], [1]]) * margin
        least, greatest = _chance.goal_ends(total, self.within)

        def is_enough(n: Floats) -> Bools:
            mean, variance = _chance.moments(total, t, n)
            sd = np.sqrt(np.maximum(variance, _TINY))
            numerator = (t + 1) * (n + 1)
            # (2 ends, 2 searches, plans): from the mean down to `fewest`, and up to `most`.
            to_range_ends = np.array(
                [mean + 1 - numerator / greatest, numerator / least - 1 - mean]
            )
            tails = special.ndtr(-(to_range_ends - lenient_and_strict) / sd)
            return np.asarray(tails.sum(axis=0) <= 1 - level)

        too_few, ample = first_true(is_enough, np.ones((2, len(t))), total - 1)
        return np.minimum(too_few, ample), ample

    def _last_failure(
        self, total: Floats, t: Floats, first: Floats, last: Floats
    ) -> tuple[Floats, Floats]:
        """For each total and t, two catches: the last trough that fails the goal, and the next.

        Only catches from `first` to `last` are tried. If none fails they are 0 and 1, between which
        the caller's search gives a catch of 1.
        """
        troughs = self._catches_at_troughs(total, t, first, last)
        rows, columns = np.nonzero((troughs >= first[:, None]) & (troughs <= last[:, None]))
        n = troughs[rows, columns]
        fails = ~_chance.meets(total[rows], t[rows], n, self.within, self.level)
        last_failing = np.zeros_like(t)
        np.maximum.at(last_failing, rows[fails], n[fails])
        next_passing = np.where(troughs > last_failing[:, None], troughs, np.inf).min(axis=1)
        return last_failing, np.where(last_failing, np.minimum(next_passing, total), 1)

    def _catches_at_troughs(self, total: Floats, t: Floats, first: Floats, last: Floats) -> Floats:
        """(plans, any) catches that include `first`, `last` and every trough between."""
        least, greatest = _chance.goal_ends(total, self.within)
        # The catch that it takes to raise `most`, and `fewest`, by one recapture.
        per_most_step = (least / (t + 1))[:, None]
        per_fewest_step = (greatest / (t + 1))[:, None]
        first, last = first[:, None], last[:, None]
        # Two more than fit between, since they start at or before `first` and must pass `last`.
        steps = np.arange(math.ceil(((last - first) / per_most_step).max()) + 2)
        # `fewest` rises, and the chance drops, once n + 1 passes a multiple of its step.
        after = np.floor((np.floor(first / per_fewest_step) + steps) * per_fewest_step)
        # `most` rises at n = ceil(multiple) - 1, so the trough is one catch before that.
        before = np.ceil((np.floor(first / per_most_step) + steps) * per_most_step) - 2
        troughs = np.hstack([first, after, before, last])
        widest = (last - first).max()
        if widest < troughs.shape[1]:
            # It is less work to try every catch.
            return np.asarray(first + np.arange(widest + 1))
        return troughs


def checked_level(level: object) -> float:
    confidence = checks.level(level)
    if confidence > _HIGHEST_LEVEL:
        raise InputError("level", level, "a plan can be made for 0.999 at most")
    return confidence


def checked_share(field: str, value: object) -> float:
    share = checks.non_negative(field, value)
    if not _LEAST_SHARE <= share < 1:
        raise InputError(field, value, "it must be from 0.01 to below 1")
    return share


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
