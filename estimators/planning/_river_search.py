"""The search among sites, passes and tags: the cheapest for a goal, or the best for a budget."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from estimators._core.results import Note
from estimators._core.unsurveyed import ENOUGH_SITES
from estimators.formatting import chance, count, money, percent
from estimators.planning import _stopping
from estimators.planning._river import Effort, River, RiverCosts
from estimators.planning._river_outlook import RiverOutlook
from estimators.planning._river_plan import RiverPlan

# A pool learns the catchability from two, and a fifth buys less than another site would.
RIVER_PASSES = (2, 3, 4)
# How many sites may get tags. One alone might be unlike the rest, or empty.
_TAGGED_SITES = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 64, 80, 100, 140, 200)
# The cost of a goal is jagged in the tagged sites, so the search goes this far past its best.
_PATIENCE = 3
# One simulated site in so many is enough to price the stopping rule.
_THINNING = 10
# A plan that costs the budget but for rounding is within it.
_ROUNDING = 1e-9


class RiverSearch:
    def __init__(
        self, river: River, costs: RiverCosts, tags: int, ratio: float, level: float
    ) -> None:
        self._river = river
        self._costs = costs
        self._outlook = RiverOutlook(river, tags, ratio, level)
        self._stopping = cache(self._stopping_rule)

    def plan(self, effort: Effort) -> RiverPlan:
        rule, going_on = self._stopping(effort.passes)
        below, above = self._outlook.limits(effort)
        return RiverPlan(
            river=self._river,
            sites=effort.sites,
            passes=effort.passes,
            tagged_sites=effort.tagged_sites,
            tags=round(effort.tagged_sites * self._outlook.tags_at_a_site),
            cost=self._cost(effort),
            extra_passes=effort.sites * going_on,
            below=below,
            above=above,
            chance=self._outlook.chance(effort),
            stopping=rule,
        )

    def for_precision(self, within: float) -> RiverPlan:
        def fewest(passes: int, tagged_sites: int) -> Effort:
            return self._fewest_sites(
                passes, tagged_sites, lambda effort: self._outlook.margin(effort) <= within
            )

        def rank(effort: Effort) -> tuple[float, float]:
            return max(self._outlook.margin(effort), within), self._cost(effort)

        plan = self._best(list(self._contenders(fewest, rank)), rank)
        if plan.margin <= within:
            return plan
        return self._out_of_reach(plan, f"reaches ±{percent(within)}", "Ask for less precision")

    def for_budget(self, budget: float) -> RiverPlan:
        def most(passes: int, tagged_sites: int) -> Effort | None:
            for_sites = budget - tagged_sites * self._costs.tagging
            affordable = for_sites / self._cost(Effort(1, passes, 0)) + _ROUNDING
            sites = math.floor(min(affordable, self._river.most_sites))
            is_enough = sites >= max(ENOUGH_SITES, tagged_sites)
            return Effort(sites, passes, tagged_sites) if is_enough else None

        def rank(effort: Effort) -> tuple[float, float]:
            return self._outlook.margin(effort), self._cost(effort)

        if contenders := list(self._contenders(most, rank)):
            plan = self._best(contenders, rank)
        else:
            plan = self.plan(Effort(ENOUGH_SITES, RIVER_PASSES[0], 0))
            text = (
                f"A budget of {money(budget)} does not buy {ENOUGH_SITES} sites, and fewer can "
                "hardly show how patchy the fish are. This is the least that is worth doing."
            )
            plan = replace(plan, notes=(Note("budget-too-small", text),))
        return replace(plan, notes=(*plan.notes, _NO_LIMIT)) if math.isinf(plan.above) else plan

    def for_decline(self, wanted: float) -> RiverPlan:
        """Tags are not tried: each year's measure of the fall would only add its own error."""

        def is_enough(effort: Effort) -> bool:
            return self._outlook.chance(effort) >= wanted

        def rank(effort: Effort) -> tuple[float, float]:
            return -min(self._outlook.chance(effort), wanted), self._cost(effort)

        plan = self._best([self._fewest_sites(each, 0, is_enough) for each in RIVER_PASSES], rank)
        if plan.chance >= wanted:
            return plan
        goal = f"brings the chance of noticing to {chance(wanted)}"
        return self._out_of_reach(plan, goal, "Plan for a larger decline")

    def _stopping_rule(self, passes: int) -> tuple[_stopping.StoppingRule, float]:
        """With the share of the sites that it gives one more pass."""
        rule = _stopping.rule_for(self._river, passes)
        fish = self._outlook.fish[::_THINNING]
        return rule, _stopping.share_going_on(rule, self._river, passes, fish)

    def _cost(self, effort: Effort) -> float:
        costs = self._costs
        _, going_on = self._stopping(effort.passes)
        a_site = costs.site + (effort.passes + going_on) * costs.one_pass
        return effort.sites * a_site + effort.tagged_sites * costs.tagging

    def _fewest_sites(
        self, passes: int, tagged_sites: int, is_enough: Callable[[Effort], bool]
    ) -> Effort:
        """The most that are allowed, if none is enough.

        Every search halves the same range, so that they try the same numbers and share the work.
        """
        most = self._river.most_sites
        least = max(ENOUGH_SITES, tagged_sites)

        def will_do(sites: int) -> bool:
            return sites >= least and is_enough(Effort(sites, passes, tagged_sites))

        sites = bisect_left(range(most), True, key=will_do) if will_do(most) else most
        return Effort(sites, passes, tagged_sites)

    def _contenders(
        self,
        sized: Callable[[int, int], Effort | None],
        rank: Callable[[Effort], tuple[float, float]],
    ) -> Iterator[Effort]:
        """For each number of passes, the effort with no tags, and the best with some.

        `sized` gives the effort for so many passes and tagged sites, if there is one. With a steady
        catchability there is no fall for tags to measure.
        """
        most_tagged = self._river.most_sites if self._river.fall else 0
        for passes in RIVER_PASSES:
            if untagged := sized(passes, 0):
                yield untagged
            tried: list[Effort] = []
            for tagged_sites in _TAGGED_SITES:
                effort = sized(passes, tagged_sites) if tagged_sites <= most_tagged else None
                if effort is None:
                    break
                tried.append(effort)
                if min(tried, key=rank) not in tried[-_PATIENCE:]:
                    break
            if tried:
                yield min(tried, key=rank)

    def _best(
        self, contenders: list[Effort], rank: Callable[[Effort], tuple[float, float]]
    ) -> RiverPlan:
        plans = {effort: self.plan(effort) for effort in contenders}
        return replace(plans[min(contenders, key=rank)], alternatives=tuple(plans.values()))

    def _out_of_reach(self, plan: RiverPlan, goal: str, remedy: str) -> RiverPlan:
        text = (
            f"No plan of up to {count(self._river.most_sites)} sites {goal}. This is the nearest. "
            f"{remedy}, or make each pass catch more."
        )
        return replace(plan, notes=(Note("goal-out-of-reach", text),))


_NO_LIMIT = Note(
    "goal-out-of-reach",
    "So few fish would be caught, or so small a share in each pass, that the total would usually "
    "have no upper limit. Make the sites longer, or each pass catch more.",
)
