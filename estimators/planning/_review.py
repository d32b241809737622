"""What to expect of one plan, and of tagging as many but stopping at a set number of recaptures."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from estimators import recapture
from estimators._core.records import Recorded
from estimators._core.results import Estimate, normal_quantile
from estimators._numerics.search import first_positive
from estimators._numerics.special import Floats
from estimators.planning import _chance
from estimators.planning._goal import Goal

# Enough points for a chart to show the sawtooth.
_CURVE_POINTS = 240
# With more recaptures than this, a cell of the map takes thousands of terms and looks smooth.
_MANY_RECAPTURES = 5000
# Each axis of the map reaches the furthest of: a multiple of the plan, a multiple of the equal
# samples that a Normal curve says the goal needs, and a few animals.
_MAP_PAST_PLAN = 2.5
_MAP_PAST_GOAL = 1.5
_MAP_LEAST_ANIMALS = 10


@dataclass(frozen=True)
class Review(Recorded):
    """What `review` gives: a plan, its `cost`, and the goal for any total `low` to `high`."""

    low: int
    high: int
    within: float
    level: float
    tagged: int
    caught: int
    tag_cost: float
    catch_cost: float
    _also = ("cost", "chance", "meets_goal", "no_recapture")

    @property
    def cost(self) -> float:
        return self.tag_cost * self.tagged + self.catch_cost * self.caught

    @cached_property
    def chance(self) -> float:
        """The chance of meeting the goal, at the worst total in the range."""
        goal = Goal(self.low, self.high, self.within, self.level)
        return goal.worst_chance(self.tagged, self.caught)

    @property
    def meets_goal(self) -> bool:
        return self.chance >= self.level - _chance.ROUNDING

    @property
    def no_recapture(self) -> float:
        """The chance of no recapture at the top of the range, where it is greatest."""
        chance = float(_chance.at_most(self.high, self.tagged, self.caught, 0))
        if self.tagged + self.caught <= self.high:
            # It is possible, so it must not underflow to 0.
            return max(chance, math.ulp(0))
        return chance

    @property
    def recaptures(self) -> tuple[float, float]:
        """How many to expect at the top of the range, and at the bottom."""
        return self.tagged * self.caught / self.high, self.tagged * self.caught / self.low

    @property
    def middle(self) -> int:
        return (self.low + self.high) // 2

    @cached_property
    def typical(self) -> Estimate:
        """The result of the median survey, if the truth is in the middle of the range."""
        t, n = self.tagged, self.caught
        k = first_positive(
            lambda k: float(_chance.at_most(self.middle, t, n, k)) - 0.5,
            0,
            min(t, n),
            guess=t * n / self.middle,
            step=1,
        )
        return recapture.estimate(t, n, k, method="chapman", level=self.level)

    def if_wrong(self) -> tuple[Floats, Floats]:
        """Totals well beyond the guess on both sides, and the chance of the goal at each."""
        least = max(self.low / 2, self.tagged, self.caught)
        totals = np.unique(np.linspace(least, 3 * self.high, _CURVE_POINTS).round())
        return totals, _chance.chance(totals, self.tagged, self.caught, self.within)

    def map(self, size: int = 50) -> tuple[Floats, Floats, Floats]:
        """Numbers to tag and to catch around the plan, and the precision at the range's top."""
        if max(self.tagged * self.caught / self.high, 1 / self.within**2) > _MANY_RECAPTURES:
            size //= 2
        tagged = self._map_axis(self.tagged, size)
        caught = self._map_axis(self.caught, size)
        return tagged, caught, _chance.precision(self.high, tagged, caught[:, None], self.level)

    def _map_axis(self, planned: int, size: int) -> Floats:
        """Up to `size` whole numbers, which reach the goal even if the plan is far too small."""
        past_goal = (
            _MAP_PAST_GOAL * normal_quantile(self.level) * math.sqrt(self.high) / self.within
        )
        end = min(max(_MAP_PAST_PLAN * planned, past_goal, _MAP_LEAST_ANIMALS), self.high)
        return np.unique(np.linspace(0, end, size + 1)[1:].round().clip(1))

    @property
    def until(self) -> "Until | None":
        """With as many tags, the recaptures to stop at for the goal. None if they are too few."""
        t = self.tagged

        def chance_to_spare(k: int) -> float:
            """By the Beta distribution that `Until` describes."""
            shares = np.minimum(np.array([1 - self.within, 1 + self.within]) * k / (t + 1), 1)
            return float(np.diff(special.betainc(k, t - k + 1, shares))[0]) - self.level

        k = first_positive(chance_to_spare, 1, t, guess=4 / self.within**2, step=1 / self.within)
        return Until(t, k) if k <= t else None


@dataclass(frozen=True)
class Until(Recorded):
    """Inverse sampling: tag `tagged`, then catch and keep aside until `recaptured` have tags.

    With t tagged, k recaptured and a catch of n, the estimate is n(t + 1)/k - 1. It is least
    precise in a vast population, where n/N follows Beta(k, t - k + 1) whatever N is. So k needs no
    guess, though the catch that it takes does.
    """

    tagged: int
    recaptured: int

    def catch(self, total: int, share: float) -> int:
        """The catch that is enough in this share of surveys."""
        t, k = self.tagged, self.recaptured
        return first_positive(
            lambda n: 1 - float(_chance.at_most(total, t, n, k - 1)) - share,
            k,
            total,
            guess=k * total / t,
            step=math.sqrt(k) * total / t,
        )
