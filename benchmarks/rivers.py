"""From simulated catches to a whole river's total and its change, and ten times the sites."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from benchmarks.measure import finish, medians, peak_memory
from estimators import Estimate, change, density, extrapolate, removal, total
from tests import rivers
from tests.rivers import Floats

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
    "lost from 30% of reaches": lambda reaches: 1.0 * (rng.random(reaches) > 0.3),
}


def fished(totals: rivers.Wholes) -> Sequence[Estimate]:
    return removal.pooled(rivers.catches(rng, totals)).sites


def survey(patchiness: str, sites: int, second_year: str) -> dict[str, float]:
    """One river, fished at the same random sites in two years."""
    river = rivers.river(rng, patchiness)
    design = river.lengths[:sites], river.lengths.sum()
    first = rng.poisson(river.expected)
    second = rng.poisson(river.expected * CHANGES[second_year](rivers.REACHES))
    before, after = fished(first[:sites]), fished(second[:sites])
    whole = extrapolate(before, *design)
    moved = change.paired(before, after, *design)
    sites_only = density(total(before), design[0].sum(), "km")
    return {
        "held": whole.low <= first.sum() <= whole.high,
        "width": (whole.high - whole.low) / first.sum(),
        "sites only": sites_only.low <= first.sum() / design[1] <= sites_only.high,
        "change held": moved.low <= second.sum() / first.sum() <= moved.high,
        "noticed": moved.direction == "down",
    }


def coverage() -> dict[str, bool]:
    print(
        "| River | Sites | Covers | Width | Of the prototype's | The sites' own density covers | "
        + " | ".join(f"Change covers (is noticed), {name}" for name in CHANGES)
    )
    cells = []
    for patchiness, widths in PROTOTYPE.items():
        for sites, prototype_width in zip(SITES, widths, strict=True):
            by_change = [
                [survey(patchiness, sites, name) for _ in range(SURVEYS)] for name in CHANGES
            ]
            surveys = [each for some in by_change for each in some]
            held = mean(surveys, "held")
            width = float(np.median([each["width"] for each in surveys]))
            changes = [(mean(some, "change held"), mean(some, "noticed")) for some in by_change]
            print(
                f"| {patchiness} | {sites} | {held:.3f} | {width:.2f} | "
                f"{width / prototype_width:.2f} | {mean(surveys, 'sites only'):.2f} | "
                + " | ".join(f"{covers:.3f} ({noticed:.0%})" for covers, noticed in changes),
                flush=True,
            )
            cells.append((held, width / prototype_width, min(covers for covers, _ in changes)))
    totals, ratios, changes = zip(*cells, strict=True)
    return {
        "the river's total covers at least 0.93": min(totals) >= 0.93,
        "at widths of at most 1.15 times the prototype's": max(ratios) <= 1.15,
        "the river's change covers at least 0.93": np.min(changes) >= 0.93,
    }


def mean(surveys: Sequence[dict[str, float]], figure: str) -> float:
    return float(np.mean([each[figure] for each in surveys]))


def strata() -> dict[str, bool]:
    """An upper third with four times the density, and ten sites in each part, not pooled."""
    held = []
    for _ in range(SURVEYS):
        parts = {
            "upper": rivers.river(rng, "30% empty", fish=240, reaches=200),
            "lower": rivers.river(rng, "30% empty", reaches=400),
        }
        fish = [rng.poisson(part.expected) for part in parts.values()]
        found = extrapolate(
            removal.estimate_many(
                rivers.catches(rng, np.concatenate([each[:10] for each in fish]))
            ),
            np.concatenate([part.lengths[:10] for part in parts.values()]),
            {name: part.lengths.sum() for name, part in parts.items()},
            strata=np.repeat(list(parts), 10),
        )
        held.append((found.low <= sum(map(np.sum, fish)) <= found.high, np.isinf(found.high)))
    covers, unbounded = np.mean(held, axis=0)
    print(f"\nTwo strata, each site alone: covers {covers:.3f}; no upper limit in {unbounded:.0%}.")
    return {"two strata cover at least 0.93": covers >= 0.93}


def growth() -> dict[str, bool]:
    def whole_job(lengths: Floats, first: rivers.Wholes, second: rivers.Wholes) -> object:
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
