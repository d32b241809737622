"""What a river's plan promises, beside what crews who follow its field sheet then get."""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.measure import finish, medians, print_times
from estimators import planning
from estimators.planning import River, RiverCosts, RiverPlan
from tests.planned_rivers import notices, one_season

# A median margin then has a standard error of about 0.01, and a chance one of 0.02.
SEASONS = 250
PAIRS = 500
# For the cells with the largest gaps, which 500 pairs cannot place on either side of the target.
MORE_PAIRS = 2000
TWENTY_SITES = RiverCosts().of_sites(20)
DECLINE = 0.7


def river(patchiness: float, **more: float) -> River:
    return River(60_000, patchiness=patchiness, **more)


def _described(plan: RiverPlan, shape: str) -> str:
    guess = plan.river
    return (
        f"| {shape}, {guess.patchiness:g} | {guess.fish:g}, {guess.catchability:g}, {guess.fall:g} "
        f"| {plan.sites}, {plan.passes}, {plan.tagged_sites}"
    )


def delivered(rng: np.random.Generator, plan: RiverPlan, shape: str) -> tuple[float, float, float]:
    """The median margin, the coverage, and the passes made over those that were costed."""
    margins, held, passes = np.array([one_season(rng, plan, shape) for _ in range(SEASONS)]).T
    costed = plan.sites * plan.passes + plan.extra_passes
    margin = float(np.median(margins))
    print(
        f"{_described(plan, shape)} | {plan.margin:.2f}, {margin:.2f} | {held.mean():.2f} |",
        flush=True,
    )
    return margin, held.mean(), passes.mean() / costed


def precision() -> dict[str, bool]:
    rng = np.random.default_rng(0)
    cells = [
        (planning.river_for_budget(river(0.9), TWENTY_SITES), "gamma"),
        (planning.river_for_budget(river(0.9), TWENTY_SITES), "30% empty"),
        (planning.river_for_budget(river(1.3), TWENTY_SITES), "log-normal"),
        (planning.river_for_precision(river(0.5, fish=150, catchability=0.6), 0.3), "two habitats"),
        (planning.river_for_precision(river(0.9, fish=20), 0.4), "log-normal"),
        (planning.river_for_budget(river(0.9, fall=0), TWENTY_SITES), "two habitats"),
        (planning.river_for_precision(river(0.5, fall=0), 0.25), "log-normal"),
        (planning.river_for_precision(river(1.3, fall=0, fish=20), 0.5), "30% empty"),
        # Catches this large get limits that allow for the shape of the fall.
        (planning.river_review(river(0.5, fish=400), 20, 3, 4), "gamma"),
    ]
    print("| River | Fish, p, fall | Sites, passes, tagged | Promised, delivered | Covers |")
    margins, covers, passes = np.array([delivered(rng, *cell) for cell in cells]).T
    # No plan chooses this unless tags are very dear, but the page sets it beside those that do.
    untagged = planning.river_review(river(0.9), 20, 3)
    untagged_margin, *_ = delivered(rng, untagged, "gamma")
    print(
        f"Coverage over all: {covers.mean():.3f}. Passes made over those costed: {passes.round(3)}"
    )
    return {
        "each margin is within 5 points": max(abs(margins - [p.margin for p, _ in cells])) <= 0.05,
        "with a fall and no tags it is within a fifth": abs(untagged.margin / untagged_margin - 1)
        <= 0.2,
        "following the stopping table, the total covers at least 0.93": covers.min() >= 0.93,
        "the passes made are within 3% of those costed": max(abs(passes - 1)) <= 0.03,
    }


def chance_cells() -> list[tuple[RiverPlan, str, int]]:
    """Each plan, the shape of its river, and how many pairs of seasons to simulate."""
    return [
        (planning.river_review(river(0.9), 44, 2), "30% empty", PAIRS),
        (planning.river_review(river(0.5, swing=0.2), 17, 3), "two habitats", PAIRS),
        (planning.river_review(river(1.3, fall=0), 50, 3), "log-normal", MORE_PAIRS),
        (planning.river_review(river(0.9, fish=15), 36, 3), "gamma", MORE_PAIRS),
        (planning.river_review(river(0.6, fish=25, catchability=0.3), 40, 3), "log-normal", PAIRS),
        (planning.river_review(river(0.7, fish=9, catchability=0.5), 60, 3), "gamma", PAIRS),
        (planning.river_for_budget(river(0.9), TWENTY_SITES), "log-normal", PAIRS),
    ]


def gap_in_chance(plan: RiverPlan, shape: str, pairs: int) -> float:
    rng = np.random.default_rng(0)
    noticed = float(np.mean([notices(rng, plan, shape, DECLINE) for _ in range(pairs)]))
    print(f"{_described(plan, shape)} | {plan.chance:.3f}, {noticed:.3f} |", flush=True)
    return abs(noticed - plan.chance)


def chance() -> dict[str, bool]:
    print("\n| River | Fish, p, fall | Sites, passes, tagged | Chance promised, delivered |")
    gaps = [gap_in_chance(*cell) for cell in chance_cells()]
    return {"each chance is within 5 points": max(gaps) <= 0.05}


def speed() -> dict[str, bool]:
    rng = np.random.default_rng(0)
    work: dict[str, Callable[[], object]] = {
        "One season, fished and worked up": partial(
            one_season, rng, planning.river_for_budget(river(0.9), TWENTY_SITES), "gamma"
        ),
        "For a budget": partial(planning.river_for_budget, river(0.9), TWENTY_SITES),
        "For ±25%": partial(planning.river_for_precision, river(0.9)),
        "For a decline": partial(planning.river_for_decline, river(0.9)),
    }
    seconds = medians(work, rounds=5)
    print()
    print_times(seconds, beside=next(iter(seconds)))
    one, *plans = seconds.values()
    return {"a plan takes no longer than working up five seasons": max(plans) <= 5 * one}


if __name__ == "__main__":
    finish(precision() | chance() | speed())
