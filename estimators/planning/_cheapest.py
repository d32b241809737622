"""The cheapest plan for a goal, and the finest goal for a budget."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.records import Recorded
from estimators._core.results import Note, listed, normal_quantile
from estimators._numerics.search import first_positive
from estimators._numerics.special import Counts, Floats
from estimators.formatting import count, money, percent
from estimators.planning._goal import Goal

# Up to this many values of t are all tried. Beyond it, grids close in on the best.
_ALL_TRIED, _GRID = 600, 96
_PRECISIONS = np.concatenate(
    [np.arange(10, 50) / 1000, np.arange(10, 20) / 200, np.arange(10, 100) / 100]
)
_DEAREST = 1e12


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan(Recorded):
    """How many to tag and to catch.

    Attributes
    ----------
    tagged, caught : int
    cost : float
    within : float
        The precision that it reaches. It is the one asked for, unless a note says otherwise.
    notes : tuple of Note
    """

    tagged: int
    caught: int
    cost: float
    within: float
    notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        return (
            f"Tag {count(self.tagged)} and catch {count(self.caught)}: within "
            f"{percent(self.within)}, for {money(self.cost)}.{listed(self.notes)}"
        )


@dataclass(frozen=True)
class Costs:
    tag: float
    catch: float

    @classmethod
    def checked(cls, tag_cost: object, catch_cost: object) -> Self:
        return cls(price("tag_cost", tag_cost), price("catch_cost", catch_cost))

    def of(self, tagged: Counts, caught: Counts) -> Counts:
        return self.tag * tagged + self.catch * caught

    def rank(self, tagged: Counts, caught: Counts) -> Counts:
        """The cost, with ties going to the plan that handles fewer animals."""
        return self.of(tagged, caught) + 1e-11 * (max(self.tag, self.catch) or 1) * (
            tagged + caught
        )


def price(field: str, value: object) -> float:
    if (amount := checks.non_negative(field, value)) > _DEAREST:
        raise InputError(field, value, f"it cannot be more than {count(_DEAREST)}")
    return amount


def cheapest(goal: Goal, costs: Costs, *, most: int, sensible: bool = False) -> Plan | None:
    """The cheapest plan that tags and catches no more than `most` each, if there is one.

    A plan with one tag can land near the truth just by what it catches. A `sensible` one tags
    enough to expect a few recaptures.
    """
    least = min(most, max(math.ceil(3 * goal.high / most), min(most // 4, 10))) if sensible else 1
    t, n = _candidates(goal, costs, least, most)
    best, ranks = None, costs.rank(t, n)
    # The top of the range alone gives a floor on each plan's cost, so few need the whole range.
    for index in np.argsort(ranks, kind="stable"):
        if best and ranks[index] >= costs.rank(best.tagged, best.caught) * _good_enough(goal, best):
            break
        if n[index] > most:
            continue
        tagged = int(t[index])
        caught = int(n[index]) if goal.low == goal.high else goal.catch_needed(tagged)
        if caught <= most and (
            not best or costs.rank(tagged, caught) < costs.rank(best.tagged, best.caught)
        ):
            best = Plan(
                tagged=tagged, caught=caught, cost=costs.of(tagged, caught), within=goal.within
            )
    return best


def _good_enough(goal: Goal, plan: Plan) -> float:
    """Checking a large plan over a range is slow, and not worth a saving of half a percent."""
    return 0.995 if goal.low < goal.high and plan.tagged + plan.caught > 300 else 1


def _candidates(goal: Goal, costs: Costs, least: int, most: int) -> tuple[Floats, Floats]:
    """Values of t that include the best, each with the catch that the largest total needs."""
    if most <= _ALL_TRIED / 4:
        t = np.arange(least, most + 1.0)
        return t, goal.needs(goal.high, t)
    grid = np.unique(np.geomspace(least, most, 300).round())
    few, ample = goal.bounds(np.full_like(grid, goal.high), grid)
    ceiling = costs.rank(grid, ample)[ample <= most].min(initial=np.inf)
    open_ = np.flatnonzero((costs.rank(grid, few) <= ceiling) & (few <= most))
    if not len(open_):
        return np.empty(0), np.empty(0)
    first, last = grid[max(open_[0] - 1, 0)], grid[min(open_[-1] + 1, len(grid) - 1)]
    # A fine goal has many teeth to look at, and a smoother cost.
    size = _GRID if goal.within >= 0.05 else _GRID // 4
    t = (
        np.arange(first, last + 1)
        if last - first < size * _ALL_TRIED / _GRID
        else np.unique(np.geomspace(first, last, size).round())
    )
    n = goal.needs(goal.high, t)
    while True:
        leaders = (
            np.argsort(np.where(n <= most, costs.rank(t, n), np.inf), kind="stable")[:3]
            if (n <= most).any()
            else np.array([len(t) - 1])
        )
        around = t[np.maximum(leaders - 1, 0)], t[np.minimum(leaders + 1, len(t) - 1)]
        more = np.setdiff1d(np.linspace(*around, size // 3).round(), t)
        if not len(more):
            return t, n
        t, order = np.unique(np.append(t, more), return_index=True)
        n = np.append(n, goal.needs(goal.high, more))[order]


def finest(goal: Goal, costs: Costs, budget: float) -> Plan | None:
    """The cheapest plan for the finest of a ladder of precisions that `budget` can buy."""

    @cache
    def plan(rung: int) -> Plan | None:
        return cheapest(
            replace(goal, within=float(_PRECISIONS[rung])), costs, most=goal.low, sensible=True
        )

    def affordable(rung: int) -> float:
        found = plan(rung)
        return (
            -1
            if found is None
            else math.tanh((budget + 1e-200) / max(found.cost, 1e-300) - 1 + 1e-12)
        )

    t, n = (
        min(goal.low, max(budget / 2 / cost, 1)) if cost else goal.low
        for cost in (costs.tag, costs.catch)
    )
    rough = normal_quantile(goal.level) * math.sqrt(
        (goal.high - t) * (goal.high - n) / (goal.high * t * n)
    )
    rung = first_positive(
        affordable,
        0,
        len(_PRECISIONS) - 1,
        guess=float(np.searchsorted(_PRECISIONS, rough)) + 1,
        step=1,
    )
    return plan(rung) if rung < len(_PRECISIONS) else None


def nearest(goal: Goal, costs: Costs) -> Plan:
    """The cheapest plan that meets the goal, or else the most precise that can be carried out."""
    if found := cheapest(goal, costs, most=goal.low):
        return replace(
            found, notes=(_CENSUS,) * (max(found.tagged, found.caught) > 0.75 * goal.high)
        )
    found = finest(goal, costs, math.inf) or Plan(
        tagged=goal.low, caught=goal.low, cost=costs.of(goal.low, goal.low), within=1
    )
    bold = cheapest(goal, costs, most=goal.high, sensible=True)
    assert bold, "tagging every animal always meets the goal"
    note = Note(
        "goal-out-of-reach",
        f"No plan reaches ±{percent(goal.within)} over so wide a guess, because you cannot tag or "
        f"catch more than the {count(goal.low)} that may be all there is. This is the nearest. If "
        f"you do find enough animals, tagging {count(bold.tagged)} and catching "
        f"{count(bold.caught)} meets the goal.",
    )
    return replace(found, notes=(note,))


_CENSUS = Note(
    "nearly-a-census",
    "This plan handles most of the animals, so it comes close to counting them all, and the last "
    "ones are the hardest to catch. A looser goal may be more practical.",
)
