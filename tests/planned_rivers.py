"""Carrying out a river's plan on a simulated river, as a crew with its field sheet would."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from estimators import Estimate, change, extrapolate, planning, removal
from tests.rivers import Floats
from tests.simulated import Wholes, removal_passes

TAGS = 30


def _log_normal(rng: np.random.Generator, cv: float, size: int) -> Floats:
    variance = math.log1p(cv**2)
    return rng.lognormal(-variance / 2, math.sqrt(variance), size)


def _some_empty(rng: np.random.Generator, cv: float, size: int) -> Floats:
    occupied = 0.7
    cv_where_occupied = math.sqrt(occupied * (1 + cv**2) - 1)
    return _log_normal(rng, cv_where_occupied, size) * (rng.random(size) < occupied) / occupied


def _two_habitats(rng: np.random.Generator, cv: float, size: int) -> Floats:
    """A quarter of the reaches are good, and the rest poor."""
    good = 0.25
    return 1 + cv * ((rng.random(size) < good) - good) / math.sqrt(good * (1 - good))


# The reaches' densities, with a mean of 1 and a given coefficient of variation.
SHAPES: dict[str, Callable[[np.random.Generator, float, int], Floats]] = {
    "log-normal": _log_normal,
    "gamma": lambda rng, cv, size: rng.gamma(cv**-2, cv**2, size),
    "30% empty": _some_empty,
    "two habitats": _two_habitats,
}


class Sheet(NamedTuple):
    """What the crew wrote down, with an item for each site. The last two are None with no tags."""

    catches: list[list[int]]
    tagged: list[int | None]
    recaptured: list[list[int] | None]


def fish(rng: np.random.Generator, plan: planning.RiverPlan, totals: Wholes, start: int) -> Sheet:
    """Tag what one pass catches, up to `TAGS`, and then fish until the plan's table says stop."""
    river = plan.river
    first = special.expit(rng.normal(special.logit(river.catchability), 0.3, len(totals)))
    shares = first[:, None] * (1 - river.fall) ** np.arange(plan.passes + 1)
    gets_tags = np.array([site.is_tagged for site in plan.draw(start)])
    tagged = np.minimum(rng.binomial(totals, first), TAGS) * gets_tags
    back = removal_passes(rng, tagged, shares)
    catches = back + removal_passes(rng, totals - tagged, shares)
    sheet = Sheet([], [], [])
    for caught, tags, with_tags in zip(
        catches.tolist(), tagged.tolist(), back.tolist(), strict=True
    ):
        goes_on = caught[plan.passes - 1] > plan.stopping.most_in_last_pass(caught[0])
        made = plan.passes + goes_on
        sheet.catches.append(caught[:made])
        sheet.tagged.append(tags or None)
        sheet.recaptured.append(with_tags[:made] if tags else None)
    return sheet


def pooled(sheet: Sheet, *, falling: bool) -> tuple[Estimate, ...]:
    if any(sheet.tagged):
        return removal.pooled(sheet.catches, tagged=sheet.tagged, recaptured=sheet.recaptured).sites
    return removal.pooled(sheet.catches, falling=falling).sites


def _drawn(rng: np.random.Generator, plan: planning.RiverPlan) -> tuple[int, list[int]]:
    """A random start, and the reaches that it draws."""
    start = int(rng.integers(10**6))
    return start, [round(site.begins / plan.river.site_length) for site in plan.draw(start)]


def one_season(
    rng: np.random.Generator, plan: planning.RiverPlan, shape: str
) -> tuple[float, bool, int]:
    """The margin of the river's total, whether it holds the truth, and the passes made."""
    river = plan.river
    totals = rng.poisson(river.fish * SHAPES[shape](rng, river.patchiness, river.reaches))
    start, reaches = _drawn(rng, plan)
    sheet = fish(rng, plan, totals[reaches], start)
    sites = pooled(sheet, falling=river.fall > 0)
    whole = extrapolate(sites, [river.site_length] * plan.sites, river.length)
    margin = (whole.high - whole.low) / 2 / whole.value if whole.value else math.inf
    return margin, bool(whole.low <= totals.sum() <= whole.high), sum(map(len, sheet.catches))


def notices(rng: np.random.Generator, plan: planning.RiverPlan, shape: str, ratio: float) -> bool:
    """Whether two seasons show a decline, when the river's fish are multiplied by `ratio`."""
    river = plan.river
    expected = river.fish * SHAPES[shape](rng, river.patchiness, plan.sites)
    later = expected * ratio * _log_normal(rng, river.swing, plan.sites)
    before, after = (
        pooled(fish(rng, plan, rng.poisson(each), 1), falling=False) for each in (expected, later)
    )
    moved = change.paired(before, after, [river.site_length] * plan.sites, river.length)
    return moved.direction == "down"
