"""How often pooled sites, pooled tanks, totals and biomass hold the truth, and their widths."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.measure import finish
from estimators import Estimate, Estimates, biomass, recapture, removal, total, weight
from tests import simulated

SEASONS = 1000
# Sites, the median total, p and its spread, with the width that a prototype reached.
GRID = {
    (20, 15, 0.5, 0.0): 0.53,
    (20, 15, 0.5, 0.4): 0.60,
    (20, 15, 0.35, 0.4): 1.14,
    (8, 15, 0.5, 0.4): 0.59,
    (20, 60, 0.5, 0.4): 0.33,
    (20, 15, 0.5, 0.8): 0.64,
}
OTHERS: dict[str, dict[str, Any]] = {
    "Half the sites have one pass": {"efforts": [(1, 1, 1), (1, 0, 0)] * 10},
    "Efforts from 0.5 to 1.4": {"efforts": np.linspace(0.5, 1.4, 60).reshape(20, 3)},
    "Log odds fall 0.3 for each unit of log N": {"fuller": 0.3},
    "Log odds fall 0.6 for each unit of log N": {"fuller": 0.6},
    "p falls 10% a pass": {"fading": 0.9},
    "p falls 25% a pass": {"fading": 0.75},
}
rng = np.random.default_rng(0)


def judged(found: Sequence[Any], truths: ArrayLike) -> tuple[float, float, float]:
    """The coverage, the median width as a share of the truth, and the share with no upper limit."""
    each, truth = Estimates.of(found), np.ravel(truths)
    # A biomass that is all in hand equals its lower limit, but for rounding.
    held = (each.low <= truth * (1 + 1e-12)) & (truth * (1 - 1e-12) <= each.high)
    widths = (each.high - each.low) / truth
    return float(held.mean()), float(np.median(widths)), float(np.isinf(each.high).mean())


def row(name: str, *figures: tuple[float, float, float], more: str = "") -> None:
    cells = " | ".join("{:.3f} | {:.2f} | {:.0%}".format(*each) for each in figures)
    print(f"| {name} | {cells} |{more}", flush=True)


def season(name: str, seasons: int, *cell: Any, **broken: Any) -> tuple[float, float, float]:
    made = [simulated.removal_sites(rng, *cell, **broken) for _ in range(seasons)]
    truths, efforts = np.array([each for each, _ in made]), broken.get("efforts")
    pools = [removal.pooled(catches, efforts) for _, catches in made]
    sites = judged([site for pool in pools for site in pool.sites], truths)
    totals = judged([pool.total for pool in pools], truths.sum(axis=1))
    some = made[: 5000 // cell[0]]
    surveys = [
        (each, None if efforts is None else efforts[at])
        for _, catches in some
        for at, each in enumerate(catches)
    ]
    alone = judged(removal.estimate_many(surveys), truths[: len(some)])
    noted = np.mean([any(n.code == "catchability-falls" for n in pool.notes) for pool in pools])
    row(name, sites, totals, alone, more=f" {noted:.0%} |")
    return sites[0], sites[1], totals[0]


def sites() -> dict[str, bool]:
    print("Coverage, width and no upper limit, for: pooled sites, totals, sites alone. Then noted.")
    found = np.array([season(str(cell), SEASONS, *cell) for cell in GRID])
    for name, broken in OTHERS.items():
        season(name, 300, 20, 15 if "efforts" in broken else 60, 0.5, 0.4, **broken)
    return {
        "sites cover at least 0.94": found[:, 0].min() >= 0.94,
        "totals cover at least 0.93": found[:, 2].min() >= 0.93,
        "widths at most 1.15 times the prototype's": (found[:, 1] / [*GRID.values()]).max() <= 1.15,
    }


def tanks() -> dict[str, bool]:
    print("\nPooled tanks, their totals, and tanks alone, by cv, its spread and netfuls.")
    rng = np.random.default_rng(0)
    found = []
    for cell in ((0.15, 0.1, 3), (0.25, 0.2, 3), (0.25, 0.2, 2)):
        made = [simulated.tanks(rng, 8, *cell) for _ in range(125)]
        truths, pools = np.array([n for n, _ in made]), [weight.pooled(each) for _, each in made]
        shared = judged([tank.estimate() for pool in pools for tank in pool.tanks], truths)
        alone = judged(
            weight.estimate_many([t for _, each in made[:40] for t in each]), truths[:40]
        )
        row(str(cell), shared, judged([pool.total for pool in pools], truths.sum(axis=1)), alone)
        print(f"Widths: {shared[1]:.3f} pooled, {alone[1]:.3f} alone.")
        found.append((shared[0], shared[1] / alone[1]))
    return {
        "pooled tanks cover at least 0.94": min(held for held, _ in found) >= 0.94,
        "and are narrower than alone": max(ratio for _, ratio in found) < 1,
    }


def _tagged(parts: int, population: int, each: int) -> tuple[list[Any], int]:
    tags = rng.hypergeometric(each, population - each, each, parts)
    return recapture.estimate_many([(each, each, k) for k in tags]), parts * population


def _removed(parts: int, median: int, p: float) -> tuple[list[Any], int]:
    truths, catches = simulated.removal_sites(rng, parts, median, p, 0)
    return removal.estimate_many(catches), int(truths.sum())


def totals() -> dict[str, bool]:
    print("\nTotals of independent surveys.")
    held = []
    cells: list[tuple[Any, tuple[float, ...]]] = [
        *((_tagged, (parts, 1000, each)) for parts in (3, 30) for each in (80, 250)),
        *((_removed, (parts, *rest)) for parts in (3, 30) for rest in ((60, 0.7), (400, 0.4))),
    ]
    for make, cell in cells:
        made = [make(*cell) for _ in range(600)]
        figures = judged([total(parts) for parts, _ in made], [truth for _, truth in made])
        row(f"{make.__name__} {cell}", figures)
        held.append(figures[0])
    return {"totals of independent surveys cover at least 0.93": min(held) >= 0.93}


def biomasses() -> dict[str, bool]:
    print(
        "\nBiomass, by the median total, the SD of the log weight and the most that were weighed."
    )
    held = []
    for cell in ((20, 0.4, math.inf), (20, 0.9, math.inf), (200, 0.9, math.inf), (200, 0.7, 10)):
        truths, catches = simulated.removal_sites(rng, 2000, cell[0], 0.6, 0)
        found, masses = [], []
        for truth, count in zip(truths, removal.estimate_many(catches), strict=True):
            if isinstance(count, Estimate) and count.certain:
                weights = rng.lognormal(3, cell[1], truth)
                found.append(biomass(count, weights[: int(min(count.certain, cell[2]))]))
                masses.append(weights.sum())
        figures = judged(found, np.array(masses))
        row(str(cell), figures)
        held.append(figures[0])
    return {"biomass covers at least 0.93": min(held) >= 0.93}


if __name__ == "__main__":
    finish(totals() | biomasses() | sites() | tanks())
