"""Pools that share a fall in catchability, and totals that one unlucky site must not spoil.

Name any of `worlds`, `unlike`, `large`, `even`, `peer` and `scale` to run only those parts.
"""

import itertools
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks import jags
from benchmarks.measure import finish, medians, peak_memory
from benchmarks.pooled import judged
from benchmarks.pooled_speed import SHARE_STEADY, agreeing
from estimators import removal
from tests import simulated
from tests.simulated import FALLING_WORLDS
from uncounted.charts.arrays import Floats

SEASONS = 400
EVEN_SEASONS = 5000
TAGGED_SITES = 4
# Two short runs can agree by luck, so our figures are set beside one this long.
REFERENCE_DRAWS = 100_000
# The width of a prototype's totals, with no tags and with them. These worlds have targets.
PROTOTYPE = {
    "Steady": (0.84, 0.13),
    "Falls 10%": (1.08, 0.20),
    "Falls 25%": (0.69, 0.23),
    "Meyer": (0.72, 0.22),
}
NOTES = ("fall-allowed-for", "poor-fit", "prior-conflict", "tags-unlike-untagged")

MODEL = """model {
  mu ~ dnorm(0, pow(1.5, -2))
  sigma ~ dnorm(0, pow(0.5, -2)) T(0, )
  falls ~ dbern(0.7)
  size ~ dnorm(0, pow(0.45, -2)) T(0, )
  for (s in 1:length(total)) {
    odds[s] ~ dnorm(mu, pow(sigma, -2))
    there[s, 1] <- 1
    for (j in 1:3) {
      share[s, j] <- there[s, j] * ilogit(odds[s]) / (1 + falls * size * (j - 1))
      there[s, j + 1] <- there[s, j] - share[s, j]
    }
    share[s, 4] <- there[s, 4]
    untagged[s, ] ~ dmulti(share[s, 1:3], total[s])
    left[s] ~ dnegbin(1 - share[s, 4], total[s])
  }
  for (s in 1:tagged_sites) { fates[s, ] ~ dmulti(share[s, ], tagged[s]) }
}"""


def noted(pools: Sequence[removal.Pooled], code: str) -> float:
    return float(np.mean([any(note.code == code for note in pool.notes) for pool in pools]))


def _cell(world: str, tagged_sites: int, seed: Sequence[int]) -> tuple[float, float, float]:
    """Print a row, and return the totals' coverage and width, and the sites' coverage."""
    rng = np.random.default_rng(seed)
    shares = FALLING_WORLDS[world]
    made = [
        simulated.falling_season(rng, shares, tagged_sites=tagged_sites) for _ in range(SEASONS)
    ]
    truths = np.array([truth for truth, _ in made])
    pools = [removal.pooled(**arguments) for _, arguments in made]
    held, width, unbounded = judged([pool.total for pool in pools], truths.sum(axis=1))
    sites_held, _, _ = judged([site for pool in pools for site in pool.sites], truths)
    cells = [world, str(tagged_sites), f"{held:.3f}", f"{width:.3f}", f"{unbounded:.1%}"]
    cells += [f"{sites_held:.3f}", *(f"{noted(pools, code):.1%}" for code in NOTES)]
    if not tagged_sites:
        steady = [removal.pooled(arguments["catches"]) for _, arguments in made]
        steady_held, _, _ = judged([pool.total for pool in steady], truths.sum(axis=1))
        cells += [f"{steady_held:.3f}", f"{noted(steady, 'catchability-falls'):.1%}"]
    print(f"| {' | '.join(cells)} |", flush=True)
    return held, width, sites_held


def worlds() -> dict[str, bool]:
    print("World, tagged sites; the totals' coverage, width and share with no upper limit;")
    print(f"the sites' coverage; the share with each of {NOTES};")
    print("and with no fall allowed for, the totals' coverage and the share noted.")
    judged_cells = []
    for number, world in enumerate(FALLING_WORLDS):
        for index, tagged_sites in enumerate((0, TAGGED_SITES)):
            held, width, sites_held = _cell(world, tagged_sites, seed=(28, number, index))
            if world in PROTOTYPE:
                judged_cells.append((held, width / PROTOTYPE[world][index], sites_held))
    totals_held, widths, all_sites_held = np.transpose(judged_cells)
    print(f"Widths are {widths.min():.2f} to {widths.max():.2f} times the prototype's.")
    return {
        "totals cover at least 0.92": totals_held.min() >= 0.92,
        "sites cover at least 0.94": all_sites_held.min() >= 0.94,
        "widths at most 1.15 times the prototype's": widths.max() <= 1.15,
    }


def unlike() -> dict[str, bool]:
    print("\nSteady fish, with the tagged harder to catch: their share of the others' chance,")
    print("the totals' coverage, and the share noted.")
    rng = np.random.default_rng(0)
    for ease in (0.8, 0.5):
        made = [
            simulated.falling_season(
                rng, FALLING_WORLDS["Steady"], tagged_sites=TAGGED_SITES, tagged_ease=ease
            )
            for _ in range(SEASONS // 2)
        ]
        pools = [removal.pooled(**arguments) for _, arguments in made]
        held, _, _ = judged([pool.total for pool in pools], [truth.sum() for truth, _ in made])
        print(f"| {ease} | {held:.3f} | {noted(pools, 'tags-unlike-untagged'):.0%} |", flush=True)
    return {}


def large() -> dict[str, bool]:
    print(
        "\nCatches that outweigh the tags: the world, the median N, the tagged sites; the totals'"
    )
    print("coverage, width and median error.")
    rng = np.random.default_rng(0)
    for world, median, tagged_sites in itertools.product(
        ("Falls 25%", "Meyer"), (100, 1000), (0, TAGGED_SITES)
    ):
        made = [
            simulated.falling_season(
                rng, FALLING_WORLDS[world], median=median, tagged_sites=tagged_sites
            )
            for _ in range(SEASONS // 4)
        ]
        truths = np.array([truth.sum() for truth, _ in made])
        totals = [removal.pooled(**arguments).total for _, arguments in made]
        held, width, _ = judged(totals, truths)
        error = np.nanmedian(np.array([each.value for each in totals], dtype=float) / truths) - 1
        cells = f"{world} | {median:,} | {tagged_sites} | {held:.2f} | {width:.2f} | {error:+.0%}"
        print(f"| {cells} |", flush=True)
    return {}


def even() -> dict[str, bool]:
    print("\nTwenty sites with one catchability: the median N; finite totals; their coverage;")
    print("seasons with a site kept under a heavier tail, and those totals' coverage and width;")
    print("the width of all totals; and the share noted for a fall.")
    finite = []
    for median in (15, 60):
        rng = np.random.default_rng(median)
        made = [simulated.removal_sites(rng, 20, median, 0.5, 0) for _ in range(EVEN_SEASONS)]
        truths = np.array([truth.sum() for truth, _ in made])
        totals = []
        has_doubtful = []
        notes = 0.0
        for _, catches in made:
            pool = removal.pooled(catches)
            # Without its sites, a total keeps no posterior in memory.
            totals.append(replace(pool.total, _origin=None))
            texts = [note.text for site in pool.sites for note in site.notes]
            has_doubtful.append(any("wider interval" in text for text in texts))
            notes += noted([pool], "catchability-falls")
        held, width, unbounded = judged(totals, truths)
        rows = np.flatnonzero(has_doubtful)
        rows_held, rows_width, _ = judged([totals[row] for row in rows], truths[rows])
        print(
            f"| {median} | {1 - unbounded:.2%} | {held:.3f} | {np.mean(has_doubtful):.1%} | "
            f"{rows_held:.3f} | {rows_width:.2f} | {width:.2f} | {notes / EVEN_SEASONS:.1%} |",
            flush=True,
        )
        finite.append(1 - unbounded)
    return {"finite totals in at least 99.8% of even seasons": min(finite) >= 0.998}


def _for_jags(arguments: dict[str, Any], tagged_sites: int) -> dict[str, Any]:
    """The data of `MODEL`. It needs a row of tags even if no site has any."""
    catches = arguments["catches"]
    recaptured = arguments.get("recaptured", np.zeros_like(catches))
    tagged = arguments.get("tagged", np.zeros(len(catches), dtype=int))
    untagged = catches - recaptured
    return {
        "untagged": untagged,
        "total": untagged.sum(axis=1),
        "tagged": tagged,
        "fates": np.column_stack([recaptured, tagged - recaptured.sum(axis=1)]),
        "tagged_sites": tagged_sites,
    }


def _figures_from_jags(data: dict[str, Any], draws: int, seed: int) -> tuple[Floats, float]:
    """The median and the upper and lower limit, of each site and then of the total."""
    start = {"sigma": 0.3, "size": 0.3, "falls": 1, "mu": 0}
    left, seconds = jags.sample(
        MODEL, data, start, watch="left", warm_up=2000, draws=draws, seed=seed
    )
    sites = left + (data["total"] + data["tagged"])[:, None]
    with_total = np.vstack([sites, sites.sum(axis=0)])
    return np.quantile(with_total, [0.5, 0.975, 0.025], axis=1, method="inverted_cdf"), seconds


def peer() -> dict[str, bool]:
    print("\nBeside the same model in JAGS, run until two runs agree within 5% or one fish.")
    targets = {}
    for tagged_sites in (0, TAGGED_SITES):
        rng = np.random.default_rng(0)
        _, arguments = simulated.falling_season(
            rng, FALLING_WORLDS["Falls 25%"], tagged_sites=tagged_sites
        )
        data = _for_jags(arguments, tagged_sites)
        draws, steady = 1000, 0.0
        while steady < SHARE_STEADY:
            draws *= 2
            (one, first), (other, second) = (_figures_from_jags(data, draws, s) for s in (1, 2))
            steady = agreeing(one, other)
            print(f"JAGS, {draws:,} draws: {first:.1f} s; two runs agree at {steady:.1%}")
        seconds = medians({"ours": partial(removal.pooled, **arguments)}, rounds=7)["ours"]
        pool = removal.pooled(**arguments)
        ours = np.array([(each.value, each.high, each.low) for each in (*pool.sites, pool.total)]).T
        # With no tags, our lower limits are the steady model's, which is not the model in JAGS.
        compared = slice(None if tagged_sites else 2)
        theirs, _ = _figures_from_jags(data, REFERENCE_DRAWS, seed=3)
        agree = agreeing(ours[compared], theirs[compared])
        ratio = min(first, second) / seconds
        print(f"{tagged_sites} tagged sites: ours agree at {agree:.1%}, in {seconds:.2f} s.")
        print(f"That is {ratio:.0f} times faster. Totals: {ours[:, -1]}, {theirs[:, -1]} in JAGS.")
        targets[f"{tagged_sites} tagged sites: JAGS's figures, within 5%, at 95%"] = agree >= 0.95
        targets[f"{tagged_sites} tagged sites: at least 30 times faster"] = ratio >= 30
    return targets


def scale() -> dict[str, bool]:
    print("\nTen times the sites.")
    rng = np.random.default_rng(0)
    targets = {}
    for name, share in (("no tags", 0), ("a fifth tagged", 0.2)):
        work = {}
        for sites in (20, 500, 5000):
            _, arguments = simulated.falling_season(
                rng, FALLING_WORLDS["Falls 25%"], sites=sites, tagged_sites=round(share * sites)
            )
            work[f"{sites:,}"] = partial(removal.pooled, **arguments)
        seconds = medians(work, rounds=3)
        memory = {size: peak_memory(run) for size, run in work.items()}
        for size in work:
            print(f"{size} sites, {name}: {seconds[size]:.2f} s, {memory[size] / 1e6:.0f} MB")
        targets[f"{name}: 5,000 sites within 13 times the time of 500"] = (
            seconds["5,000"] <= 13 * seconds["500"]
        )
        targets[f"{name}: and 13 times the memory"] = memory["5,000"] <= 13 * memory["500"]
    return targets


if __name__ == "__main__":
    parts = {part.__name__: part for part in (worlds, unlike, large, even, peer, scale)}
    finish({name: met for part in sys.argv[1:] or parts for name, met in parts[part]().items()})
