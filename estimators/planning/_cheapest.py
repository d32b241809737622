"""The cheapest plan for a goal, and the most precise plan for a budget.

A plan tags t animals and catches n.
"""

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

# Where a plan may tag no more than this, every t is tried.
_FEW_TAGS = 150
# Otherwise, so many values of t are bracketed by a Normal curve, to rule most of them out.
_SCREENING_POINTS = 300
# If fewer than this are left, all are tried.
_MOST_TRIED = 600
# If not, a grid of this size closes in on the best few.
_GRID_POINTS = 96
_LEADERS = 3
# Checking a plan of more animals than this over a range is slow...
_LARGE_PLAN = 300
# ...and is skipped unless it might cost less than this share of the best so far.
_WORTHWHILE_COST = 0.995
# A plan that must rest on recaptures tags enough to expect this many from the largest catch...
_LEAST_RECAPTURES = 3
# ...and at least this many, unless that is over a quarter of all that it may tag.
_LEAST_TAGGED = 10
# Handling more than this share of the animals is nearly a census.
_CENSUS_SHARE = 0.75
# What a budget may buy: 1% to 99%, in steps of 0.1% up to 5%, 0.5% up to 10%, and then 1%.
_PRECISIONS = np.concatenate(
    [np.arange(10, 50) / 1000, np.arange(10, 20) / 200, np.arange(10, 100) / 100]
)
# A charge for each animal, as a share of the dearer price, which is only enough to break a tie.
_TIE_BREAK = 1e-11
_HIGHEST_PRICE = 1e12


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
    """The price of tagging one animal, and of catching one."""

    tag: float
    catch: float

    @classmethod
    def checked(cls, tag_cost: object, catch_cost: object) -> Self:
        return cls(checked_price("tag_cost", tag_cost), checked_price("catch_cost", catch_cost))

    def of(self, tagged: Counts, caught: Counts) -> Counts:
        return self.tag * tagged + self.catch * caught

    def rank(self, tagged: Counts, caught: Counts) -> Counts:
        """The cost, with ties going to the plan that handles fewer animals."""
        handling = _TIE_BREAK * (max(self.tag, self.catch) or 1)
        return self.of(tagged, caught) + handling * (tagged + caught)


def checked_price(field: str, value: object) -> float:
    amount = checks.non_negative(field, value)
    if amount > _HIGHEST_PRICE:
        raise InputError(field, value, f"it cannot be more than {count(_HIGHEST_PRICE)}")
    return amount


def cheapest(
    goal: Goal, costs: Costs, *, most: int, expect_recaptures: bool = False
) -> Plan | None:
    """The cheapest plan that tags and catches no more than `most` each, if there is one.

    A plan with one tag can land near the truth just by what it catches. With `expect_recaptures`,
    it tags enough to expect a few.
    """
    least = _fewest_tags(goal, most) if expect_recaptures else 1
    t, n = _candidates(goal, costs, least, most)
    # The top of the range alone gives a floor on each plan's cost, so few need the whole range.
    floors = costs.rank(t, n)
    best: Plan | None = None
    best_rank = math.inf
    for index in np.argsort(floors, kind="stable"):
        if best and floors[index] >= best_rank * _worthwhile_cost(goal, best):
            break
        if n[index] > most:
            continue
        tagged = int(t[index])
        caught = int(n[index]) if goal.low == goal.high else goal.catch_for_range(tagged)
        rank = costs.rank(tagged, caught)
        if caught <= most and rank < best_rank:
            best_rank = float(rank)
            best = Plan(
                tagged=tagged, caught=caught, cost=costs.of(tagged, caught), within=goal.within
            )
    return best


def _fewest_tags(goal: Goal, most: int) -> int:
    """The fewest tags with which the estimate rests on recaptures."""
    for_recaptures = math.ceil(_LEAST_RECAPTURES * goal.high / most)
    in_any_case = min(most // 4, _LEAST_TAGGED)
    return min(most, max(for_recaptures, in_any_case))


def _worthwhile_cost(goal: Goal, best: Plan) -> float:
    """The share of the best plan's cost that another must be under, to be worth checking."""
    is_slow = goal.low < goal.high and best.tagged + best.caught > _LARGE_PLAN
    return _WORTHWHILE_COST if is_slow else 1


def _candidates(goal: Goal, costs: Costs, least: int, most: int) -> tuple[Floats, Floats]:
    """Values of t that include the best, each with the catch that the largest total needs."""
    if most <= _FEW_TAGS:
        t = np.arange(least, most + 1.0)
        return t, goal.catch_for_each_total(goal.high, t)
    promising = _promising_tags(goal, costs, least, most)
    if promising is None:
        return np.empty(0), np.empty(0)
    first, last = promising
    # A tight goal has many troughs to check, and a smoother cost.
    thinning = 4 if goal.is_tight else 1
    points = _GRID_POINTS // thinning
    if last - first < _MOST_TRIED / thinning:
        t = np.arange(first, last + 1)
    else:
        t = np.unique(np.geomspace(first, last, points).round())
    return _refined(goal, costs, t, most, points // _LEADERS)


def _promising_tags(goal: Goal, costs: Costs, least: int, most: int) -> tuple[float, float] | None:
    """The first and last t that a Normal curve cannot rule out as the cheapest, if any."""
    t = np.unique(np.geomspace(least, most, _SCREENING_POINTS).round())
    too_few, ample = goal.catch_bracket(np.full_like(t, goal.high), t)
    surely_enough = costs.rank(t, ample)[ample <= most].min(initial=np.inf)
    promising = np.flatnonzero((costs.rank(t, too_few) <= surely_enough) & (too_few <= most))
    if not len(promising):
        return None
    return t[max(promising[0] - 1, 0)], t[min(promising[-1] + 1, len(t) - 1)]


def _refined(goal: Goal, costs: Costs, t: Floats, most: int, points: int) -> tuple[Floats, Floats]:
    """`t` and its catches, with `points` added around each of the cheapest until none is new."""
    n = goal.catch_for_each_total(goal.high, t)
    while True:
        feasible = n <= most
        if feasible.any():
            ranks = np.where(feasible, costs.rank(t, n), np.inf)
            leaders = np.argsort(ranks, kind="stable")[:_LEADERS]
        else:
            leaders = np.array([len(t) - 1])
        below = t[np.maximum(leaders - 1, 0)]
        above = t[np.minimum(leaders + 1, len(t) - 1)]
        untried = np.setdiff1d(np.linspace(below, above, points).round(), t)
        if not len(untried):
            return t, n
        t, order = np.unique(np.append(t, untried), return_index=True)
        n = np.append(n, goal.catch_for_each_total(goal.high, untried))[order]


def most_precise(goal: Goal, costs: Costs, budget: float) -> Plan | None:
    """The cheapest plan for the finest of `_PRECISIONS` that `budget` can buy, if any."""

    @cache
    def plan_for(index: int) -> Plan | None:
        tighter = replace(goal, within=float(_PRECISIONS[index]))
        return cheapest(tighter, costs, most=goal.low, expect_recaptures=True)

    def surplus(index: int) -> float:
        """From -1 to 1, and positive if the budget covers the plan."""
        plan = plan_for(index)
        if plan is None:
            return -1
        # The tiny terms let a budget of 0 buy a free plan, and any budget one of just its cost.
        return math.tanh((budget + 1e-200) / max(plan.cost, 1e-300) - 1 + 1e-12)

    guess = float(np.searchsorted(_PRECISIONS, _normal_precision(goal, costs, budget))) + 1
    index = first_positive(surplus, 0, len(_PRECISIONS) - 1, guess=guess, step=1)
    return plan_for(index) if index < len(_PRECISIONS) else None


def _normal_precision(goal: Goal, costs: Costs, budget: float) -> float:
    """The precision by a Normal curve, with half the budget spent on each sample."""

    def animals_at(price: float) -> float:
        return min(goal.low, max(budget / 2 / price, 1)) if price else goal.low

    t = animals_at(costs.tag)
    n = animals_at(costs.catch)
    cv = math.sqrt((goal.high - t) * (goal.high - n) / (goal.high * t * n))
    return normal_quantile(goal.level) * cv


def cheapest_or_nearest(goal: Goal, costs: Costs) -> Plan:
    """The cheapest plan that meets the goal, or else the most precise that can be carried out."""
    if plan := cheapest(goal, costs, most=goal.low):
        if max(plan.tagged, plan.caught) > _CENSUS_SHARE * goal.high:
            return replace(plan, notes=(_CENSUS,))
        return plan
    nearest = most_precise(goal, costs, math.inf) or Plan(
        tagged=goal.low, caught=goal.low, cost=costs.of(goal.low, goal.low), within=1
    )
    if_plentiful = cheapest(goal, costs, most=goal.high, expect_recaptures=True)
    assert if_plentiful, "tagging every animal always meets the goal"
    note = Note(
        "goal-out-of-reach",
        f"No plan reaches ±{percent(goal.within)} over so wide a guess, because you cannot tag or "
        f"catch more than the {count(goal.low)} that may be all there is. This is the nearest. If "
        f"you do find enough animals, tagging {count(if_plentiful.tagged)} and catching "
        f"{count(if_plentiful.caught)} meets the goal.",
    )
    return replace(nearest, notes=(note,))


_CENSUS = Note(
    "nearly-a-census",
    "This plan handles most of the animals, so it comes close to counting them all, and the last "
    "ones are the hardest to catch. A looser goal may be more practical.",
)
