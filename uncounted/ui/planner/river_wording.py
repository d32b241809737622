"""A whole river's plan in words, for the page and for the printed plan."""

import math

from estimators import planning
from estimators.formatting import count, number, percent
from uncounted.kinds.removal import KIND as REMOVAL
from uncounted.ui.planner.river_inputs import METRES_IN_KM, Setting
from uncounted.ui.planner.wording import approximate_cost, odds


def _whole_percent(share: float) -> str:
    return f"{number(100 * share, 1 if share < 0.1 else 2)}%"


def margin(plan: planning.RiverPlan) -> str:
    return "no upper limit" if math.isinf(plan.margin) else f"±{_whole_percent(plan.margin)}"


def order(plan: planning.RiverPlan) -> str:
    tags = f", and tag fish at {count(plan.tagged_sites)} of them" if plan.tagged_sites else ""
    return f"Fish {count(plan.sites)} sites with {plan.passes} passes each{tags}."


def promise(plan: planning.RiverPlan, setting: Setting, aim: str) -> str:
    if aim == "decline":
        return (
            f"Do the same next year, and a {percent(setting.decline)} decline is noticed "
            f"{odds(plan.chance)}."
        )
    if math.isinf(plan.margin):
        return "The river's total will typically have no upper limit."
    return f"That typically gives the river's total to {margin(plan)}."


def detail(plan: planning.RiverPlan, setting: Setting, aim: str) -> str:
    """What the promise means, and what the plan does for the other aim."""
    interval = f"{percent(setting.level)} interval"
    cost = f"It costs about {approximate_cost(plan.cost)}"
    if setting.costs == planning.RiverCosts():
        cost = f"It takes a crew about {approximate_cost(plan.cost)} hours"
    if aim == "decline":
        return (
            f"To notice is to have the whole {interval} of the river's change show a decline. "
            f"{cost} a season. The total itself is rougher: {margin(plan)}."
        )
    noticed = (
        f"Repeated next year, it would notice a {percent(setting.decline)} decline "
        f"{odds(plan.chance)}. {cost}."
    )
    if math.isinf(plan.margin):
        return noticed
    return (
        f"The {interval} will run from about {_whole_percent(plan.below)} below the estimate to "
        f"{_whole_percent(plan.above)} above it. Half of such surveys do better, and half worse. "
        f"{noticed}"
    )


def facts(plan: planning.RiverPlan, setting: Setting) -> dict[str, str]:
    tags = "none"
    if plan.tagged_sites:
        tags = f"about {count(plan.tags)}, at {count(plan.tagged_sites)} sites"
    return {
        "Sites": count(plan.sites),
        "Passes at each": str(plan.passes),
        "Extra passes to expect": count(plan.extra_passes),
        "Tags": tags,
        "Cost of a season": approximate_cost(plan.cost),
        "Typical precision of the total": margin(plan),
        f"Notices a {percent(setting.decline)} decline": odds(plan.chance),
    }


def assumed(setting: Setting, aim: str) -> list[str]:
    river = setting.river
    costs = setting.costs
    fall = (
        "Every pass is taken to catch the same share of what is left, so tags would buy nothing. "
        "If the fish get harder to catch, as they often do, the total will run low."
    )
    if river.fall:
        fall = (
            f"The first pass is taken to catch {_whole_percent(river.catchability)} of the fish, "
            f"and each later one a share {_whole_percent(river.fall)} smaller than the last. "
            "Catches alone hardly measure that fall, and tags do."
        )
    if river.fall and aim == "decline":
        fall += (
            " But a fall that is the same both years mostly cancels in the change, so this plan "
            "has no tags. Keep to the same gear, crew and season."
        )
    return [
        fall,
        f"A site of {number(river.site_length)} m holds {number(river.fish)} fish on average. "
        f"Sites differ by {_whole_percent(river.patchiness)}, and have ups and downs of "
        f"{_whole_percent(river.swing)} from year to year.",
        f"Reaching a site costs {approximate_cost(costs.site)}, a pass "
        f"{approximate_cost(costs.one_pass)}, and tagging at a site "
        f"{approximate_cost(costs.tagging)}, in a crew's hours or any other unit.",
    ]


def in_the_field(plan: planning.RiverPlan, setting: Setting) -> list[str]:
    steps = [
        "Measure along the river from one end. Fish each site where it falls, even if it looks "
        "poor. If one cannot be fished, take the nearest stretch upstream that can.",
        "Close off the site, work every pass equally hard, and keep each catch out until the last "
        "pass is over. Write down the length that you fished.",
    ]
    if plan.tagged_sites:
        steps.append(
            f"At a site with tags, first catch up to {count(setting.tags)} fish in the closed-off "
            "site, with no more than one pass. Tag or clip them, put them back, and let them "
            "recover before pass 1."
        )
    return steps


def afterwards(plan: planning.RiverPlan, aim: str) -> list[str]:
    assert REMOVAL.pooling
    assert REMOVAL.fall
    length = number(plan.river.length / METRES_IN_KM, 6)
    steps = [
        "Type up the sheet under the same headings, with a row for each site and species, and "
        "upload it under Spreadsheets.",
        f"Give {length} km as the whole river, and switch on “{REMOVAL.pooling.switch}”.",
    ]
    if plan.tagged_sites:
        steps.append("The tags then measure the fall for every site.")
    elif plan.river.fall and aim == "decline":
        steps.append(
            f"For the change, leave “{REMOVAL.fall.switch}” off. For the total, switch it on."
        )
    elif plan.river.fall:
        steps.append(f"Switch on “{REMOVAL.fall.switch}” too.")
    return steps
