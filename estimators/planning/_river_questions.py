"""The questions that can be asked of a `River`. Each answer is the same every time."""

from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.unsurveyed import ENOUGH_SITES
from estimators.planning._cheapest import checked_price
from estimators.planning._goal import checked_level, checked_share
from estimators.planning._passes import checked_passes
from estimators.planning._river import Effort, River, RiverCosts
from estimators.planning._river_plan import RiverPlan
from estimators.planning._river_search import RiverSearch

_USUAL_COSTS = RiverCosts()
_MOST_TAGS = 10_000


def river_for_precision(
    river: River,
    within: float = 0.25,
    *,
    costs: RiverCosts = _USUAL_COSTS,
    tags: int = 30,
    ratio: float = 0.7,
    level: float = 0.95,
) -> RiverPlan:
    """Give the cheapest sites, passes and tags whose `margin` is at most `within`.

    The margin is that of `extrapolate` on the sites of `removal.pooled`, which allows for a fall
    unless the river has none. If no plan is enough, this gives the nearest, with a note.

    Parameters
    ----------
    tags : int
        The most to tag at one site.
    ratio : float
        The decline that the plan's `chance` speaks of: 0.7 is one of 30%.

    Examples
    --------
    >>> river_for_precision(River(60_000), 0.4)
    Fish 35 sites with 2 passes, and tags at 12: ±40%, for 167.40.
    """
    return _search(river, costs, tags, ratio, level).for_precision(checked_share("within", within))


def river_for_budget(
    river: River,
    budget: float,
    *,
    costs: RiverCosts = _USUAL_COSTS,
    tags: int = 30,
    ratio: float = 0.7,
    level: float = 0.95,
) -> RiverPlan:
    """Give the most precise plan that `budget` buys. The rest is as for `river_for_precision`.

    Examples
    --------
    >>> river_for_budget(River(60_000), RiverCosts().of_sites(20))
    Fish 20 sites with 2 passes, and tags at 8: ±54%, for 97.90.
    """
    return _search(river, costs, tags, ratio, level).for_budget(checked_price("budget", budget))


def river_for_decline(
    river: River,
    ratio: float = 0.7,
    *,
    chance: float = 0.8,
    costs: RiverCosts = _USUAL_COSTS,
    level: float = 0.95,
) -> RiverPlan:
    """Give the cheapest plan with which `change.paired` shows a decline with this `chance`.

    The same sites are fished in two seasons. It has no tags, and its pools do not allow for a
    fall, since one that is the same both times mostly cancels.

    Examples
    --------
    >>> river_for_decline(River(60_000), 0.6).sites
    20
    """
    return _search(river, costs, 1, ratio, level).for_decline(checked_share("chance", chance))


def river_review(
    river: River,
    sites: int,
    passes: int,
    tagged_sites: int = 0,
    *,
    costs: RiverCosts = _USUAL_COSTS,
    tags: int = 30,
    ratio: float = 0.7,
    level: float = 0.95,
) -> RiverPlan:
    """Say what to expect of a plan of your own. The rest is as for `river_for_precision`."""
    search = _search(river, costs, tags, ratio, level)
    sites = _whole_from("sites", sites, ENOUGH_SITES, river.most_sites)
    passes = checked_passes(passes)
    return search.plan(Effort(sites, passes, _whole_from("tagged_sites", tagged_sites, 0, sites)))


def _search(
    river: object, costs: object, tags: object, ratio: object, level: object
) -> RiverSearch:
    if not isinstance(river, River):
        raise InputError("river", river, "it must be a planning.River")
    if not isinstance(costs, RiverCosts):
        raise InputError("costs", costs, "it must be a planning.RiverCosts")
    return RiverSearch(
        river,
        costs,
        checks.positive_whole("tags", tags, most=_MOST_TAGS),
        checked_share("ratio", ratio),
        checked_level(level),
    )


def _whole_from(field: str, value: object, least: int, most: int) -> int:
    whole = checks.whole(field, value)
    if not least <= whole <= most:
        raise InputError(field, value, f"it must be from {least:,} to {most:,}")
    return whole
