"""How often Jolly-Seber's intervals and those from lists hold the truth, and how fast they are."""

import itertools
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks.measure import finish, medians, peak_memory, print_times
from benchmarks.reruns import rerun
from estimators import histories, lists, planning
from tests import simulated

STUDIES = 1000
OPEN = list(itertools.product((100, 500), (0.6, 0.85), (0.2, 0.4, 0.6)))
TERMS = ((0, 0, 0), (0.7, 0, 0), (0.5, 0.5, 0.5), (0.8, -0.5, 0))
LISTS = [(*each, 0.0) for each in itertools.product((300, 2000), (-1.2, -0.4), TERMS)]
# The last number is the SD of each case's own log odds of being listed, which no model here allows
# for.
BROKEN = [(total, -0.8, TERMS[0], 1.0) for total in (300, 2000)]


def open_cell(cell: tuple[int, float, float]) -> list[float]:
    """Coverage of size, survival and newcomers, that of Jolly's own size, and the size's width."""
    rng, (_, survival, _) = np.random.default_rng(0), cell
    sizes, survivals, newcomers, jolly, widths = [], [], [], [], []
    for _ in range(STUDIES):
        truths, arrivals, seen = simulated.open_population(rng, *cell)
        found = histories.jolly_seber(seen)
        for at, (truth, size) in enumerate(zip(truths, found.sizes, strict=True)):
            if size:
                sizes.append(size.low <= truth <= size.high)
                widths.append((size.high - size.low) / truth)
                own = size.textbook_interval
                jolly.append(own is not None and own[0] <= truth <= own[1])
            if chance := found.survivals[at]:
                survivals.append(chance.low <= survival <= chance.high)
            if new := found.newcomers[at]:
                newcomers.append(new.low <= arrivals <= new.high)
    return [
        *(float(np.mean(e)) for e in (sizes, survivals, newcomers, jolly)),
        float(np.median(widths)),
    ]


def lists_cell(cell: tuple[int, float, tuple[float, ...], float]) -> list[float]:
    """Coverage of the headline, of the best by AIC and of independence, and the first's width."""
    rng, total, rows = np.random.default_rng(0), cell[0], []
    for _ in range(STUDIES):
        fit = lists.fit(simulated.overlaps(rng, *cell))
        models, found = fit.models(), fit.estimate()
        plain = next(each for each in models if not each.pairs)
        held = [each.low <= total <= each.high for each in (found, models[0], plain)]
        rows.append([*held, (found.high - found.low) / total])
    figures = np.array(rows, dtype=float)
    return [*figures[:, :3].mean(axis=0).tolist(), float(np.median(figures[:, 3]))]


def coverage() -> dict[str, bool]:
    with ProcessPoolExecutor() as pool:
        of_open, of_lists = pool.map(open_cell, OPEN), pool.map(lists_cell, LISTS + BROKEN)
        tables = np.array(list(of_open)), np.array(list(of_lists))
    for heading, cells, table in zip(
        (
            "N, survival, p | Size | Survival | Newcomers | Jolly's own size | Width",
            "N, log odds, pairs, SD | Headline | Best by AIC | Independent | Width",
        ),
        (OPEN, LISTS + BROKEN),
        tables,
        strict=True,
    ):
        print(f"\n| {heading} |")
        for cell, row in zip(cells, table, strict=True):  # type: ignore[call-overload]
            print(f"| {cell} | " + " | ".join(f"{each:.3f}" for each in row) + " |")
    return {
        "size and survival cover at least 0.93 in every cell": tables[0][:, :2].min() >= 0.93,
        "lists cover at least 0.93 in every cell": tables[1][: len(LISTS), 0].min() >= 0.93,
    }


def speed() -> dict[str, bool]:
    rng = np.random.default_rng(0)
    four, six = (
        simulated.overlaps(rng, 2000, -1.5, (0.3,) * (k * (k - 1) // 2), 0) for k in (4, 6)
    )
    work: dict[str, Callable[[], object]] = {
        "A rerun of /recapture": rerun("recapture"),
        "Four lists": partial(lists.estimate, four),
        "Four lists, with all 64 models": lambda: lists.fit(four).models(),
        "Six lists, with their models": lambda: lists.fit(six).models(),
        "The slowest plan": partial(
            planning.for_budget, (5e6, 1e7), 9e5, tag_cost=1, catch_cost=1, level=0.999
        ),
    }
    seconds = medians(work, rounds=7)
    print()
    print_times(seconds, beside="A rerun of /recapture")
    page, _, of_four, of_six, plan = seconds.values()

    studies = {}
    for animals in (10_000, 100_000):
        seen = simulated.open_population(rng, animals, 0.85, 0.4, 12)[2][:animals]
        rows = ["".join(row) for row in np.where(seen, "1", "0")]
        studies[f"{len(rows):,} animals"] = partial(histories.jolly_seber, rows)
    times, memory = (
        list(medians(studies, rounds=5).values()),
        list(map(peak_memory, studies.values())),
    )
    for name, taken, held in zip(studies, times, memory, strict=True):
        print(f"Jolly-Seber, {name}: {taken:.2f} s, {held / 1e6:.1f} MB")
    return {
        "four lists within three reruns of /recapture": of_four <= 3 * page,
        "six within the slowest plan": of_six <= plan,
        "ten times the animals within 13 times the time": times[1] <= 13 * times[0],
        "and the memory": memory[1] <= 13 * memory[0],
    }


if __name__ == "__main__":
    finish(coverage() | speed())
