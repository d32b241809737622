"""Plan a tag-and-recapture survey: how many to tag, how many to catch, and at what cost.

A goal is that Chapman's estimate lands within a share of the truth, ends included, when the second
sample is one batch. Its chance is an exact sum of hypergeometric terms. Robson and Regier's tiers
are ±50% for a first look, ±25% for management and ±10% for research.

`population` is a guess of up to 10^7, or a (low, high) pair over all of which the answer must hold.
`within` is the relative error allowed, from 0.01 to below 1, and `level` is at most 0.999.

For a pair of surveys, the "chance" is their statistical power to detect a change.

A `River` is planned apart: how many sites to fish by removal, with how many passes and tags.
"""

from collections.abc import Sequence

import numpy as np

from estimators._core import checks
from estimators._core.checks import InputError
from estimators.planning import _cheapest, _fall, _pairs, _passes
from estimators.planning._cheapest import Plan
from estimators.planning._fall import UnderFall
from estimators.planning._goal import Goal as _Goal
from estimators.planning._goal import checked_share as _checked_share
from estimators.planning._pairs import Pair
from estimators.planning._passes import Passes
from estimators.planning._past_season import PastSeason, past_season
from estimators.planning._review import Review, Until
from estimators.planning._river import River, RiverCosts
from estimators.planning._river_plan import DrawnSite, RiverPlan
from estimators.planning._river_questions import (
    river_for_budget,
    river_for_decline,
    river_for_precision,
    river_review,
)

__all__ = [
    "DrawnSite",
    "Pair",
    "Passes",
    "PastSeason",
    "Plan",
    "Review",
    "River",
    "RiverCosts",
    "RiverPlan",
    "UnderFall",
    "Until",
    "catch_needed",
    "chance_to_detect",
    "chance_within",
    "cheapest",
    "for_budget",
    "pair_by_removal",
    "pair_by_tagging",
    "passes",
    "past_season",
    "review",
    "river_for_budget",
    "river_for_decline",
    "river_for_precision",
    "river_review",
    "under_fall",
]

# For questions that have no precision of their own, but check the rest of a goal.
_ANY_WITHIN = 0.25
_LEAST_RATIO = 0.01
_GREATEST_RATIO = 100
# 1%, less an allowance for rounding, so that 0.99 and 1.01 pass.
_LEAST_CHANGE = 0.01 - 1e-12


def chance_within(
    population: float | Sequence[float], tagged: float, caught: float, *, within: float = 0.25
) -> float:
    """Give the chance that the estimate lands within a share `within` of the truth.

    For a range of populations, it is the least chance in the range.

    Examples
    --------
    >>> round(chance_within(86, 20, 30), 3)
    0.704
    """
    return review(population, tagged, caught, within=within).chance


def catch_needed(
    population: float | Sequence[float], tagged: float, *, within: float = 0.25, level: float = 0.95
) -> int:
    """Give the smallest catch from which the goal stays met with chance `level`.

    The chance is a sawtooth in the catch, so a smaller catch may touch the goal and lose it again.

    Examples
    --------
    >>> catch_needed(1000, 100)
    372
    """
    goal = _Goal.checked(population, within, level)
    return goal.catch_for_range(goal.checked_sample("tagged", tagged))


def cheapest(
    population: float | Sequence[float],
    *,
    tag_cost: float,
    catch_cost: float,
    within: float = 0.25,
    level: float = 0.95,
) -> Plan:
    """Give the cheapest number to tag, with its `catch_needed`.

    Returns
    -------
    Plan
        It never tags or catches more than the low end of a range. If that puts the goal out of
        reach, it is the most precise plan there is, with a note. Where hundreds of plans cost
        nearly the same, a search among them may miss the very cheapest by up to about 0.5%.

    Examples
    --------
    >>> cheapest(1000, tag_cost=1, catch_cost=1).cost
    402.0
    """
    goal = _Goal.checked(population, within, level)
    return _cheapest.cheapest_or_nearest(goal, _cheapest.Costs.checked(tag_cost, catch_cost))


def for_budget(
    population: float | Sequence[float],
    budget: float,
    *,
    tag_cost: float,
    catch_cost: float,
    level: float = 0.95,
) -> Plan | None:
    """Give the most precise plan that `budget` buys.

    It is None if even the loosest goal, an error of up to ±99% of the total, costs more.

    Examples
    --------
    >>> for_budget(1000, 402, tag_cost=1, catch_cost=1).within
    0.25
    """
    goal = _Goal.checked(population, _ANY_WITHIN, level)
    costs = _cheapest.Costs.checked(tag_cost, catch_cost)
    return _cheapest.most_precise(goal, costs, _cheapest.checked_price("budget", budget))


def review(
    population: float | Sequence[float],
    tagged: float,
    caught: float,
    *,
    within: float = 0.25,
    level: float = 0.95,
    tag_cost: float = 1,
    catch_cost: float = 1,
) -> Review:
    """Say what to expect of tagging and catching so many.

    Returns
    -------
    Review
        With the plan's cost, and its chance of meeting the goal. Its `until` is an `Until`: the
        same tags, but catching until a set number of them turn up.

    Examples
    --------
    With 60 to 120 animals, tagging 20 and catching 30 does not reach ±25%. Expect 5 recaptures if
    there are 120, and 10 if there are 60.

    >>> plan = review((60, 120), 20, 30)
    >>> plan.meets_goal, plan.recaptures
    (False, (5.0, 10.0))
    """
    goal = _Goal.checked(population, within, level)
    costs = _cheapest.Costs.checked(tag_cost, catch_cost)
    tagged = goal.checked_sample("tagged", tagged)
    caught = goal.checked_sample("caught", caught)
    return Review(
        goal.low, goal.high, goal.within, goal.level, tagged, caught, costs.tag, costs.catch
    )


def passes(
    population: float | Sequence[float],
    catchability: float,
    *,
    rng: np.random.Generator,
    within: float = 0.25,
    level: float = 0.95,
    pass_cost: float = 0,
    catch_cost: float = 0,
) -> list[Passes]:
    """Say what to expect of 2 to 6 removal passes, from 4,000 simulated surveys.

    A range is taken at its low end, where removal is least precise.

    Examples
    --------
    >>> [plan.enough for plan in passes(100, 0.4, rng=np.random.default_rng(0))]
    [False, False, True, True, True]
    """
    goal = _Goal.checked(population, within, level)
    costs = _passes.RemovalCosts.checked(pass_cost, catch_cost)
    return _passes.compare(goal, _checked_share("catchability", catchability), costs, rng)


def under_fall(
    population: float | Sequence[float],
    catchability: float,
    *,
    fall: float = 0.25,
    tags: float = 30,
    level: float = 0.95,
    pass_cost: float = 0,
    catch_cost: float = 0,
    tag_cost: float = 0,
    tagging_passes: float = 1,
) -> list[UnderFall]:
    """Price tags against 2 to 6 removal passes, if animals get harder to catch with each.

    The figures are those of the expected catches, at the low end of a range.

    Parameters
    ----------
    catchability, fall : float
        The share that the first pass catches, and by how much of itself it falls at each pass.
    tags : int
        How many to tag and put back before the first pass.
    tag_cost, tagging_passes : float
        Tagging costs `tag_cost` an animal, and as much as so many passes to catch them.

    Examples
    --------
    >>> three_passes = under_fall(200, 0.5)[1]
    >>> three_passes.margin > 2 * three_passes.margin_with_tags
    True
    """
    goal = _Goal.checked(population, _ANY_WITHIN, level)
    if checks.non_negative("fall", fall) >= 1:
        raise InputError("fall", fall, "it must be from 0 to below 1")
    return _fall.compare(
        _fall.Site(goal.low, _checked_share("catchability", catchability), float(fall)),
        checks.positive_whole("tags", tags),
        goal.level,
        _passes.RemovalCosts.checked(pass_cost, catch_cost),
        _cheapest.checked_price("tag_cost", tag_cost),
        _cheapest.checked_price("tagging_passes", tagging_passes),
    )


def chance_to_detect(
    population: float | Sequence[float],
    tagged: float,
    caught: float,
    *,
    ratio: float = 0.7,
    level: float = 0.95,
) -> float:
    """Give the power of two like surveys: the chance that `change.between` shows a change.

    Both tag and catch so many, or all there are if that is fewer, and the total is multiplied by
    `ratio` in between. The chance is summed over both numbers of recaptures. Only a change shown
    the right way counts; with `ratio` 1, it is the chance of a false alarm either way. For a range
    of populations it is taken at the high end.

    Examples
    --------
    >>> round(chance_to_detect(200, 30, 30, ratio=0.5), 2)
    0.26
    """
    goal = _Goal.checked(population, _ANY_WITHIN, level)
    tagged = goal.checked_sample("tagged", tagged)
    caught = goal.checked_sample("caught", caught)
    return _pairs.TaggingPair(goal.high, tagged, caught, goal.level).chance(_checked_ratio(ratio))


def pair_by_tagging(
    population: float | Sequence[float],
    *,
    tag_cost: float,
    catch_cost: float,
    ratio: float = 0.7,
    chance: float = 0.8,
    level: float = 0.95,
    plan: tuple[float, float] | None = None,
) -> Pair:
    """Give the cheapest two surveys whose power, `chance_to_detect`, is at least `chance`.

    The search tries the best plan by a Normal curve and a few beside it, so it may miss the very
    cheapest by a percent or two. If none is enough, it gives the nearest, with a note. Given a
    `plan` of how many to tag and to catch, it says what to expect of that instead.

    Examples
    --------
    >>> pair_by_tagging(1000, tag_cost=1, catch_cost=1)
    Tag 230 and catch 238, twice: chance of noticing 80%, for 936.
    """
    goal = _Goal.checked(population, _ANY_WITHIN, level)
    costs = _cheapest.Costs.checked(tag_cost, catch_cost)
    if plan is not None:
        numbers = checks.items("plan", plan, most=2)
        if len(numbers) < 2:
            raise InputError("plan", plan, "it must give how many to tag, and how many to catch")
        tagged, caught = map(goal.checked_sample, ("tagged", "caught"), numbers)
        return _pairs.with_these_numbers(goal, costs, _checked_change(ratio), tagged, caught)
    return _pairs.by_tagging(goal, costs, _checked_change(ratio), _checked_share("chance", chance))


def pair_by_removal(
    population: float | Sequence[float],
    catchability: float,
    *,
    rng: np.random.Generator,
    ratio: float = 0.7,
    chance: float = 0.8,
    level: float = 0.95,
    pass_cost: float = 0,
    catch_cost: float = 0,
    passes: int | None = None,
) -> Pair:
    """Give the fewest passes, up to 6, with which two removal surveys have the power `chance`.

    It is from 2,000 simulated pairs, at the low end of a range. The catch goes back afterwards.
    Given `passes`, it says what to expect of so many instead.

    Examples
    --------
    >>> pair_by_removal(100, 0.4, rng=np.random.default_rng(0)).passes
    5
    """
    goal = _Goal.checked(population, _ANY_WITHIN, level)
    catchability = _checked_share("catchability", catchability)
    costs = _passes.RemovalCosts.checked(pass_cost, catch_cost)
    wanted = _checked_share("chance", chance)
    seed = int(rng.integers(2**63))
    ratio = _checked_change(ratio)
    if passes is not None:
        tried = [_passes.checked_passes(passes)]
        return _pairs.by_removal(goal, catchability, costs, ratio, 0, seed, tried)
    return _pairs.by_removal(goal, catchability, costs, ratio, wanted, seed)


def _checked_ratio(value: object) -> float:
    ratio = checks.non_negative("ratio", value)
    if not _LEAST_RATIO <= ratio <= _GREATEST_RATIO:
        raise InputError(
            "ratio", value, "it must be from 0.01 to 100, such as 0.7 for a fall of 30%"
        )
    return ratio


def _checked_change(value: object) -> float:
    """A ratio that is far enough from 1 to plan for."""
    ratio = _checked_ratio(value)
    if abs(ratio - 1) < _LEAST_CHANGE:
        raise InputError("ratio", value, "a change of at least 1% is needed to plan for")
    return ratio
