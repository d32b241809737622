"""A goal, and the catch from which it stays met.

The chance of meeting a goal is a sawtooth in the catch n, and in the total N. Between two steps of
the accepted run of recaptures it has one peak, so only the teeth need to be looked at.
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
from estimators._numerics.special import Counts, Floats
from estimators.formatting import count
from estimators.planning import _chance
from estimators.recapture._sampling import MOST_ANIMALS

FINEST = 0.01
# So many totals at the top of a range, and as many again spread below, have their own catch found.
_TOTALS_TRIED = 48


@dataclass(frozen=True)
class Goal:
    """Land `within` a share of the truth with chance `level`, for any total `low` to `high`."""

    low: int
    high: int
    within: float
    level: float

    @classmethod
    def checked(cls, population: object, within: object, level: object = 0.95) -> Self:
        if np.ndim(np.asarray(population, dtype=object)):
            ends = checks.items("population", population, most=2)
            low, high = (
                checks.positive_whole(f"population's {name} end", end, most=MOST_ANIMALS)
                for name, end in (("low", ends[0]), ("high", ends[-1]))
            )
        else:
            low = high = checks.positive_whole("population", population, most=MOST_ANIMALS)
        if high < low:
            raise InputError(
                "population's high end", high, f"it cannot be below the low end ({count(low)})"
            )
        if not FINEST <= (share := checks.non_negative("within", within)) < 1:
            raise InputError(
                "within", within, "it must be from 0.01 to below 1, such as 0.25 for ±25%"
            )
        if (surety := checks.level(level)) > 0.999:
            raise InputError("level", level, "a plan can be made for 0.999 at most")
        return cls(low, high, share, surety)

    def handleable(self, field: str, animals: object) -> int:
        many = checks.positive_whole(field, animals)
        if many > self.low:
            there = "are only" if self.low == self.high else "may be as few as"
            raise InputError(field, many, f"there {there} {count(self.low)} animals")
        return many

    def worst_chance(self, t: int, n: int) -> float:
        """The least chance of meeting the goal, over all the totals that could supply t and n."""
        low, product = max(self.low, t, n), (t + 1) * (n + 1)
        slopes = np.maximum(1 + self.within * np.array([[-1], [1]]), 1e-9)
        # Further below the top, the gain in precision is more than any tooth takes away.
        runs = np.floor(product / (self.high * slopes + 1)) + 1 + np.arange(8 / self.within + 20)
        steps = np.floor((product / runs - 1) / slopes)
        totals = np.unique(np.clip([steps - 1, steps, steps + 1], low, self.high))
        totals = np.append(totals, [low, self.high])
        rough, error = _chance.rough_chance(totals, t, n, self.within)
        totals = totals[rough - error <= (rough + error).min()]
        return float(_chance.chance(totals, t, n, self.within).min())

    def catch_needed(self, t: int) -> int:
        """The catch from which the goal stays met for the whole range.

        The largest total needs the most, but for the rounding of n, which can favour it.
        """
        nearby = max(self.low, (1 - self.within) * self.high)
        tried = _TOTALS_TRIED if self.high < 2000 or self.within >= 0.05 else _TOTALS_TRIED // 4
        below = np.geomspace(self.high, nearby, tried).round()
        totals = np.unique(np.append(np.maximum(self.high - np.arange(tried), self.low), below))
        n = int(self.needs(totals, np.minimum(t, totals)).max())
        while self.low < self.high and self.worst_chance(min(t, self.high), n) < self.level - 1e-13:
            n += 1
        return n

    def needs(self, total: Counts, t: Counts) -> Floats:
        """For each total and t, the catch just past the last that fails."""
        total, t = np.array(np.broadcast_arrays(total, t), dtype=float)
        start, safe = self.bounds(total, t)
        failed, passed = self._last_failure(total, t, start, safe)
        if (again := (failed == 0) & (start > 1)).any():
            failed[again], passed[again] = self._last_failure(
                total[again], t[again], 0 * start[again] + 1, safe[again]
            )
        return first_true(
            lambda n: _chance.meets(total, t, n, self.within, self.level), failed + 1, passed - 1
        )

    def bounds(self, total: Floats, t: Floats) -> tuple[Floats, Floats]:
        """A catch that is too small and one that is ample, by a Normal curve with wide margins."""
        level = max(self.level, 0.7)
        # Rounding moves an end of the run by up to half a recapture, and skew by under z^2 / 6.
        margins = np.array([[-1], [1]]) * (0.8 + normal_quantile(level) ** 2 / 6)
        near, far = _chance.goal_posts(total, self.within)

        def ample(n: Floats) -> np.typing.NDArray[np.bool_]:
            mean, variance = _chance.moments(total, t, n)
            product, sd = (t + 1) * (n + 1), np.sqrt(np.maximum(variance, 1e-9))
            gaps = np.array([mean + 1 - product / far, product / near - 1 - mean]) - margins
            return np.asarray(special.ndtr(-gaps / sd).sum(axis=0) <= 1 - level)

        start, safe = first_true(ample, np.ones((2, len(t))), total - 1)
        return np.minimum(start, safe), safe

    def _last_failure(
        self, total: Floats, t: Floats, start: Floats, safe: Floats
    ) -> tuple[Floats, Floats]:
        """The last tooth that fails, or 0, and the tooth after it."""
        near, far = (
            post[:, None] / (t[:, None] + 1) for post in _chance.goal_posts(total, self.within)
        )
        runs = np.arange(math.ceil(((safe - start) / near[:, 0]).max()) + 2)
        # The first catch after the run's low end steps up, and the last before its high end does.
        after = np.floor((np.floor(start[:, None] / far) + runs) * far)
        before = np.ceil((np.floor(start[:, None] / near) + runs) * near) - 2
        teeth = np.hstack([start[:, None], after, before, safe[:, None]])
        if (safe - start).max() < teeth.shape[1]:
            teeth = start[:, None] + np.arange((safe - start).max() + 1)
        rows, columns = np.nonzero((teeth >= start[:, None]) & (teeth <= safe[:, None]))
        n, failed = teeth[rows, columns], np.zeros_like(t)
        bad = ~_chance.meets(total[rows], t[rows], n, self.within, self.level)
        np.maximum.at(failed, rows[bad], n[bad])
        passed = np.where(teeth > failed[:, None], teeth, np.inf).min(axis=1)
        return failed, np.where(failed, np.minimum(passed, total), 1)
