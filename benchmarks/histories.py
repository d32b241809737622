"""Known animals: coverage, width and false alarms on simulated surveys, and the time taken."""

import itertools
import os
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from benchmarks.measure import finish, medians, peak_memory, print_times
from benchmarks.reruns import rerun
from estimators import histories

SURVEYS = 1000
GRID = tuple(itertools.product((5, 10), (100, 400), (0.1, 0.3)))
CODES = (
    "unequal-catchability",
    "occasions-differ",
    "catches-trend",
    "trap-response",
    "not-closed",
    "poor-fit",
)


@dataclass(frozen=True)
class World:
    """`animals`, `occasions` and `response` are terms in the log odds of capture."""

    name: str
    animals: float = 0
    occasions: float = 0
    shape: str = "normal"
    response: float = 0
    turnover: float = 0
    told_occasions: bool = True

    def survey(self, t: int, total: int, p: float, rng: np.random.Generator) -> NDArray[np.bool_]:
        own = logit(p) + self.animals * rng.standard_normal(total)
        if self.shape == "classes":
            own = logit(p) + self.animals * rng.choice([-1, 1], total)
        elif self.shape == "beta":
            own = logit(rng.beta(2, 2 * (1 - p) / p, total))
        seen, known = np.zeros((total, t), bool), np.zeros(total, bool)
        gone = []
        for at, shift in enumerate(self.occasions * rng.standard_normal(t)):
            seen[:, at] = rng.random(total) < expit(own + shift + self.response * known)
            known |= seen[:, at]
            if self.turnover:
                # A newcomer takes the place of each that leaves.
                leaves = rng.random(total) < self.turnover
                gone.append(seen[leaves & known])
                seen[leaves], known[leaves] = False, False
        return np.vstack([seen[known], *gone])


PROMISED = [
    World(f"SD {sd:g}" + ", occasions differ" * bool(occasions), sd, occasions)
    for occasions in (0, 0.5)
    for sd in (0, 0.5, 1)
]
BROKEN = [
    World("SD 1, occasions differ twice as much", 1, 1),
    World("SD 1, frequencies without the occasions", 1, told_occasions=False),
    World("Two classes, ±0.75", 0.75, shape="classes"),
    World("Beta", shape="beta"),
    World("Open", turnover=0.15),
]


@dataclass(frozen=True)
class Cell:
    covers: float
    alike_covers: float
    width: float
    notes: Counter[str]


def cell(world: World, setting: tuple[int, int, float]) -> Cell:
    """`width` is the median width, over that of the logit-normal model's own interval."""
    rng = np.random.default_rng([*world.name.encode(), *(round(10 * each) for each in setting)])
    rows, notes, total = [], Counter[str](), setting[1]
    for _ in range(SURVEYS):
        fit = histories.fit(world.survey(*setting, rng))
        if not world.told_occasions:
            fit = histories.fit_frequencies(fit.frequencies)
        found, alike = fit.estimate(), fit.if_alike()
        low, high = found.own_interval or (0, np.inf)
        holds = [each.low <= total <= each.high for each in (found, alike)]
        rows.append([*holds, found.high - found.low, high - low])
        notes.update(note.code for note in found.notes)
        notes.update(f"{note.code} from totals" for note in alike.notes)
    covers, widths = np.mean(rows, axis=0)[:2], np.median(rows, axis=0)[2:]
    return Cell(covers[0], covers[1], widths[0] / widths[1], notes)


def print_cells(cells: dict[World, list[Cell]]) -> None:
    print("| Animals | Coverage | If taken as alike | Width |\n|---|---|---|---|")
    for world, row in cells.items():
        own, alike = ([getattr(each, name) for each in row] for name in ("covers", "alike_covers"))
        print(
            f"| {world.name} | {min(own):.3f} to {max(own):.3f} | {min(alike):.2f} to "
            f"{max(alike):.2f} | {np.median([each.width for each in row]):.2f} |"
        )
    codes = (*CODES, "odd-occasion from totals", "not-closed from totals")
    print(f"\n| Animals | {' | '.join(codes)} |\n{'|---' * (len(codes) + 1)}|")
    for world, row in cells.items():
        rates = ([100 * each.notes[code] / SURVEYS for each in row] for code in codes)
        print(f"| {world.name} | {' | '.join(f'{min(r):.0f} to {max(r):.0f}' for r in rates)} |")
    print()


def texts(t: int, total: int, p: float) -> list[str]:
    seen = World("", 1).survey(t, total, p, np.random.default_rng(total))
    return [row.tobytes().decode() for row in seen.view(np.uint8) + ord("0")]


def speed() -> dict[str, bool]:
    work: dict[str, Callable[[], object]] = {
        "A rerun of /recapture": rerun("recapture"),
        "100 animals on 5 occasions": partial(histories.closed, texts(5, 100, 0.3)),
        "400 animals on 10 occasions": partial(histories.closed, texts(10, 400, 0.1)),
        "The cottontails' frequencies, with the occasions unknown": partial(
            histories.from_frequencies, [43, 16, 8, 6, 0, 2, 1]
        ),
    }
    seconds = medians(work)
    print_times(seconds, beside="A rerun of /recapture")
    small, large = (texts(100, total, 0.05) for total in (10_000, 100_000))
    sizes = {"10,000": small, "100,000": large}
    times = medians(
        {name: partial(histories.closed, rows) for name, rows in sizes.items()}, rounds=5
    )
    memory = {name: peak_memory(partial(histories.closed, rows)) for name, rows in sizes.items()}
    print("\n| Animals on 100 occasions | Time | Memory |\n|---|---|---|")
    for name in sizes:
        print(f"| {name} | {times[name]:.2f} s | {memory[name] / 1e6:.0f} MB |")
    page, *estimates = seconds.values()
    return {
        "an estimate within two reruns": max(estimates) <= 2 * page,
        "ten times the animals within 13 times the time and memory": all(
            each["100,000"] <= 13 * each["10,000"] for each in (times, memory)
        ),
    }


if __name__ == "__main__":
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        jobs = {w: [pool.submit(cell, w, each) for each in GRID] for w in PROMISED + BROKEN}
        cells = {world: [job.result() for job in row] for world, row in jobs.items()}
    print_cells(cells)
    promised = [each for world in PROMISED for each in cells[world]]
    width = float(np.median([each.width for each in promised]))
    alarms = max(
        count / SURVEYS
        for each in cells[PROMISED[0]]
        for code, count in each.notes.items()
        if "recaptures" not in code and "tied" not in code
    )
    print(f"Median width {width:.2f}. Most false alarms {alarms:.1%}.\n")
    finish(
        {
            "coverage of at least 0.94 in every cell": min(c.covers for c in promised) >= 0.94,
            "a median width of at most 1.3": width <= 1.3,
            "false alarms of at most 7%": alarms <= 0.07,
            **speed(),
        }
    )
