"""Known animals that learn to like or shun the trap: how often the interval to quote holds.

Whether a response can be detected is settled by the setting, before any survey is drawn. It can be
if the likelihood-ratio test of Mb against M0, at 5%, has a power of 0.8 or more for alike animals.
"""

import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats
from scipy.special import expit, gammaln, logit, xlog1py, xlogy

from benchmarks.histories import World
from benchmarks.measure import finish
from estimators import Estimate, change, histories, total

SURVEYS = 2000
ENOUGH_POWER = 0.8
SITES_IN_A_TOTAL = 5
RESPONSE_CODES = ("trap-response", "catches-trend")
Setting = tuple[int, int, float]

# Occasions, animals and the chance of capture: one strong, one barely detectable, and one weak.
SETTINGS: tuple[Setting, ...] = ((5, 400, 0.3), (10, 400, 0.1), (5, 400, 0.1))
RESPONDING = [
    World("Trap-shy", response=-1),
    World("Trap-happy", response=1),
    World("Trap-shy, SD 0.7", 0.7, response=-1),
    World("Trap-happy, SD 0.7", 0.7, response=1),
]
NO_RESPONSE = World("No response")


def power(response: float, setting: Setting) -> float:
    """From the test's statistic on the expected counts, as a non-central chi-square."""
    occasions, size, p = setting
    untagged = size * (1 - p) ** np.arange(occasions)
    seen = p * untagged.sum()
    tagged = (size - untagged).sum()
    recaptures = expit(logit(p) + response) * tagged

    def binomial(hits: float, tries: float) -> float:
        return float(xlogy(hits, hits / tries) + xlog1py(tries - hits, -hits / tries))

    def ways(animals: float) -> float:
        return float(gammaln(animals + 1) - gammaln(animals - seen + 1))

    def minus_m0(animals: float) -> float:
        return -ways(animals) - binomial(seen + recaptures, occasions * animals)

    def minus_mb(animals: float) -> float:
        first = binomial(seen, occasions * animals - tagged)
        return -ways(animals) - first - binomial(recaptures, tagged)

    m0, mb = (
        optimize.minimize_scalar(each, bounds=(seen, 100 * size)).fun
        for each in (minus_m0, minus_mb)
    )
    return float(stats.ncx2.sf(stats.chi2.isf(0.05, 1), 1, 2 * (m0 - mb)))


@dataclass(frozen=True)
class Cell:
    """`widening` is the median width, over that of the interval that leaves a response out."""

    noted: float
    covers: float
    covers_if_noted: float
    widening: float
    no_upper_limit: float
    total_covers: float
    ratio_covers: float


def holds(estimate: Estimate | change.Change, truth: float) -> bool:
    return estimate.low <= truth <= estimate.high


def cell(world: World, setting: Setting) -> Cell:
    rng = np.random.default_rng([*world.name.encode(), *(round(10 * each) for each in setting)])
    size = setting[1]
    found, plain_widths = [], []
    for _ in range(SURVEYS):
        fit = histories.fit(world.survey(*setting, rng))
        found.append(fit.estimate())
        low, high = found[-1].own_interval or (0, np.inf)
        plain_widths.append(max(high, fit.if_alike().high) - min(low, fit.if_alike().low))
    noted = np.array([any(note.code in RESPONSE_CODES for note in e.notes) for e in found])
    held = np.array([holds(each, size) for each in found])
    widths = np.array([each.high - each.low for each in found])
    seasons = (found[at : at + SITES_IN_A_TOTAL] for at in range(0, SURVEYS, SITES_IN_A_TOTAL))
    pairs = zip(found, [*found[1:], found[0]], strict=True)
    return Cell(
        noted=noted.mean(),
        covers=held.mean(),
        covers_if_noted=held[noted].mean(),
        widening=float(np.median(widths) / np.median(plain_widths)),
        no_upper_limit=np.isinf(widths).mean(),
        total_covers=float(np.mean([holds(total(s), SITES_IN_A_TOTAL * size) for s in seasons])),
        ratio_covers=float(np.mean([holds(change.between(*pair), 1) for pair in pairs])),
    )


if __name__ == "__main__":
    print(f"| Animals | Setting | Power | {' | '.join(Cell.__annotations__)} |\n{'|---' * 10}|")
    detectable: list[Cell] = []
    steady: list[Cell] = []
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        worlds = [NO_RESPONSE, *RESPONDING]
        jobs = {(w, each): pool.submit(cell, w, each) for each in SETTINGS for w in worlds}
        for (world, setting), job in jobs.items():
            found, chance = job.result(), power(world.response, setting)
            figures = " | ".join(f"{each:.3f}" for each in vars(found).values())
            print(f"| {world.name} | {setting} | {chance:.2f} | {figures} |", flush=True)
            if world is NO_RESPONSE:
                steady.append(found)
            elif chance >= ENOUGH_POWER:
                detectable.append(found)
    finish(
        {
            "coverage of 0.85 where it can be detected": min(c.covers for c in detectable) >= 0.85,
            "the same for totals and ratios": all(
                min(each.total_covers, each.ratio_covers) >= 0.85 for each in detectable
            ),
            "coverage of 0.94 with no response": min(each.covers for each in steady) >= 0.94,
            "at most 1.05 times as wide with none": max(each.widening for each in steady) <= 1.05,
        }
    )
