"""From simulated catches to a whole river's total and its change, and ten times the sites."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.measure import finish, medians, peak_memory
from estimators import Estimate, change, density, extrapolate, removal, total
from tests import rivers
from tests.rivers import Floats
from tests.simulated import Wholes

SURVEYS = 1000
SITES = (8, 20, 50)
# The widths that a prototype reached with that many sites, each counted with a 10% error.
PROTOTYPE = {
    "Log-normal 0.5": (1.12, 0.64, 0.36),
    "Log-normal 1": (1.62, 1.17, 0.75),
    "Exponential": (1.70, 1.09, 0.64),
    "30% empty": (1.92, 1.33, 0.79),
}
rng = np.random.default_rng(0)
# What each reach's expected number is multiplied by in the second year.
CHANGES: dict[str, Callable[[int], Floats]] = {
    "down 30%, give or take 30%": lambda reaches: 0.7 * rng.lognormal(-0.045, 0.3, reaches),
    "lost from 30% of reaches": lambda reaches: (rng.random(reaches) > 0.3).astype(float),
}


def fished(totals: Wholes) -> Sequence[Estimate]:
    return removal.pooled(rivers.catches(rng, totals)).sites


class Outcome(NamedTuple):
    """Of one river. The last two have an item for each of `CHANGES`."""

    held: bool
    width: float
    held_by_sites_alone: bool
    change_held: list[bool]
    noticed: list[bool]


def survey(patchiness: str, sites: int) -> Outcome:
    """One river, fished at the same random sites in a first year and in each kind of second."""
    river = rivers.river(rng, patchiness)
    lengths = river.lengths[:sites]
    whole_length = river.lengths.sum()
    first = rng.poisson(river.expected)
    before = fished(first[:sites])
    whole = extrapolate(before, lengths, whole_length)
    per_metre = density(total(before), lengths.sum(), "km")
    change_held = []
    noticed = []
    for factors in CHANGES.values():
        second = rng.poisson(river.expected * factors(rivers.REACHES))
        moved = change.paired(before, fished(second[:sites]), lengths, whole_length)
        change_held.append(moved.low <= second.sum() / first.sum() <= moved.high)
        noticed.append(moved.direction == "down")
    return Outcome(
        held=whole.low <= first.sum() <= whole.high,
        width=(whole.high - whole.low) / first.sum(),
        held_by_sites_alone=per_metre.low <= first.sum() / whole_length <= per_metre.high,
        change_held=change_held,
        noticed=noticed,
    )


def coverage() -> dict[str, bool]:
    print("River, sites | covers | width | of the prototype's | the sites' own density covers")
    print(f"Then the change's coverage, and how often it is noticed: {'; '.join(CHANGES)}.")
    totals, ratios, changes = [], [], []
    for patchiness, widths in PROTOTYPE.items():
        for sites, prototype_width in zip(SITES, widths, strict=True):
            outcomes = [survey(patchiness, sites) for _ in range(SURVEYS)]
            held, width, alone, change_held, noticed = map(np.array, zip(*outcomes, strict=True))
            totals.append(held.mean())
            ratios.append(np.median(width) / prototype_width)
            changes.append(change_held.mean(axis=0))
            print(
                f"{patchiness}, {sites} | {totals[-1]:.3f} | {np.median(width):.2f} | "
                f"{ratios[-1]:.2f} | {alone.mean():.2f} | {changes[-1]} | {noticed.mean(axis=0)}",
                flush=True,
            )
    return {
        "the river's total covers at least 0.93": min(totals) >= 0.93,
        "at widths of at most 1.15 times the prototype's": max(ratios) <= 1.15,
        "the river's change covers at least 0.93": np.min(changes) >= 0.93,
    }


def strata() -> dict[str, bool]:
    """An upper third with four times the density, and ten sites in each part, not pooled."""
    held = []
    for _ in range(SURVEYS):
        parts = {
            "upper": rivers.river(rng, "30% empty", fish=240, reaches=200),
            "lower": rivers.river(rng, "30% empty", reaches=400),
        }
        fish = [rng.poisson(part.expected) for part in parts.values()]
        catches = rivers.catches(rng, np.concatenate([each[:10] for each in fish]))
        found = extrapolate(
            [each for each in removal.estimate_many(catches) if isinstance(each, Estimate)],
            np.concatenate([part.lengths[:10] for part in parts.values()]),
            {name: part.lengths.sum() for name, part in parts.items()},
            strata=np.repeat(list(parts), 10),
        )
        held.append((found.low <= sum(map(np.sum, fish)) <= found.high, np.isinf(found.high)))
    covers, unbounded = np.mean(held, axis=0)
    print(f"\nTwo strata, each site alone: covers {covers:.3f}; no upper limit in {unbounded:.0%}.")
    return {"two strata cover at least 0.93": covers >= 0.93}


def growth() -> dict[str, bool]:
    def whole_job(lengths: Floats, first: Wholes, second: Wholes) -> object:
        before, after = removal.pooled(first).sites, removal.pooled(second).sites
        design = lengths, 30 * lengths.sum()
        return extrapolate(after, *design), change.paired(before, after, *design)

    work = {}
    for sites in (500, 5000):
        river = rivers.river(rng, "30% empty", reaches=sites)
        years = (rivers.catches(rng, rng.poisson(river.expected)) for _ in range(2))
        work[f"{sites:,} sites"] = partial(whole_job, river.lengths, *years)
    few, many = medians(work, rounds=5).values()
    less, more = map(peak_memory, work.values())
    print(
        f"\n500 sites: {few:.2f} s, {less / 1e6:.0f} MB. 5,000: {many:.2f} s, {more / 1e6:.0f} MB."
    )
    return {
        "ten times the sites within 13 times the time and memory": max(many / few, more / less)
        <= 13
    }


if __name__ == "__main__":
    finish(coverage() | strata() | growth())
