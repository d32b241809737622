"""How often three 95% intervals hold the true n, in seeded simulations of removal surveys."""

import itertools
import math
import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np

from benchmarks.measure import finish
from estimators import removal

SURVEYS = 4000
TOTALS, CATCHABILITIES = (20, 50, 100, 500), (0.2, 0.3, 0.5, 0.7)
EFFORTS = {
    "2 equal": (1.0, 1.0),
    "3 equal": (1.0, 1.0, 1.0),
    "4 equal": (1.0, 1.0, 1.0, 1.0),
    "1, 0.5, 0.8": (1.0, 0.5, 0.8),
    "0.7, 0.5, 1, 0.8, 0.4": (0.7, 0.5, 1.0, 0.8, 0.4),
}


def coverage(cell: tuple[str, int, float]) -> list[float]:
    """The share of surveys that the dependable, profile and ± 1.96 SE intervals get right."""
    efforts, total, p = EFFORTS[cell[0]], *cell[1:]
    rng = np.random.default_rng([list(EFFORTS).index(cell[0]), total, round(100 * p)])
    catches = np.zeros((SURVEYS, len(efforts)), dtype=int)
    for index, effort in enumerate(efforts):
        catches[:, index] = rng.binomial(total - catches.sum(axis=1), effort * p)

    @cache
    def hits(caught: tuple[int, ...]) -> tuple[bool, bool, bool]:
        result, fit = removal.estimate(caught, efforts), removal.fit(caught, efforts)
        # Where the catches do not fall, we give no number but other programs may.
        theirs = fit.estimate("mle-whole") if result.value is None else result
        # No estimate is a miss for the usual interval, and no standard error makes it a point.
        usual = theirs.textbook_interval or (theirs.value or 0, theirs.value or 0)
        return (
            result.low <= total <= result.high,
            bool(fit.relative_likelihood(total) >= fit.kept_share(0.95)),
            usual[0] <= total <= usual[1],
        )

    return list(np.mean([hits(tuple(row)) for row in catches.tolist()], axis=0))


if __name__ == "__main__":
    cells = list(itertools.product(EFFORTS, TOTALS, CATCHABILITIES))
    with ProcessPoolExecutor() as pool:
        found = dict(zip(cells, pool.map(coverage, cells), strict=True))
    print(
        "| Efforts | n | "
        + " | ".join(f"p = {p}" for p in CATCHABILITIES)
        + " |\n"
        + "|---" * 6
        + "|"
    )
    for efforts, total in itertools.product(EFFORTS, TOTALS):
        row = ("**{:.3f}** {:.2f} {:.2f}".format(*found[efforts, total, p]) for p in CATCHABILITIES)
        print(f"| {efforts} | {total} | {' | '.join(row)} |")
    print("\n| Interval | Worst | Median |\n|---|---|---|")
    columns = list(zip(*found.values(), strict=True))
    for name, shares in zip(("Dependable", "Profile", "± 1.96 SE"), columns, strict=True):
        print(f"| {name} | {min(shares):.3f} | {statistics.median(shares):.3f} |")
    error = math.sqrt(0.94 * 0.06 / SURVEYS)
    finish(
        {
            f"every cell at least 0.94, within two standard errors of {error:.4f}": min(columns[0])
            >= 0.94 - 2 * error,
            "median at most 0.96": statistics.median(columns[0]) <= 0.96,
        }
    )
