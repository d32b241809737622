"""The coverage of the interval for repeated samples, and its time beside a page rerun."""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measure import finish, medians, print_times
from benchmarks.reruns import rerun
from estimators import repeated
from uncounted.charts.arrays import Floats

SURVEYS = 20_000
TOTALS, OCCASIONS, SHARES = (30, 100, 500, 5000), (3, 5, 10), (0.03, 0.1, 0.3, 0.5)
# With `at_large` each survey has its own interval, so there are fewer. The last two settings of
# (total, occasions, share caught) lie past the switch to the likelihood ratio.
PUT_BACK_SURVEYS = 2000
PUT_BACK = (
    (30, 3, 0.3),
    (100, 5, 0.1),
    (100, 5, 0.5),
    (500, 10, 0.1),
    (5000, 3, 0.3),
    (200_000, 5, 0.3),
    (10**8, 10, 0.01),
)


def recaptures(total: int, caught: Floats, released: Floats, surveys: int) -> Floats:
    rng, tags, columns = np.random.default_rng([total, len(caught)]), np.zeros(surveys, int), []
    for n, back in zip(caught.astype(int), released.astype(int), strict=True):
        columns.append(rng.hypergeometric(tags, total - tags, n))
        tags, total = tags - columns[-1] + back, total - n + back
    return np.column_stack(columns).astype(float)


def judged(
    total: int, surveys: list[dict[str, Any]], weights: np.typing.NDArray[np.intp]
) -> tuple[float, float]:
    """The share of intervals that hold the total, and the share that are exact."""
    hits = [each.low <= total <= each.high for each in (repeated.estimate(**s) for s in surveys)]
    exact = [repeated.fit(**each).is_exact() for each in surveys]
    return float(np.average(hits, weights=weights)), float(np.average(exact, weights=weights))


def coverage(total: int, occasions: int, share: float, lost: float) -> tuple[float, float]:
    """The share of surveys whose interval holds the total, and the share whose is exact."""
    caught = np.full(occasions, float(max(2, round(share * total))))
    released = caught - np.round(lost * caught)
    rows = recaptures(total, caught, released, SURVEYS)
    # The interval depends only on the total of the recaptures.
    _, examples, weights = np.unique(rows.sum(axis=1), return_index=True, return_counts=True)
    surveys = [
        {"caught": caught, "recaptured": rows[index], "released": released} for index in examples
    ]
    return judged(total, surveys, weights)


def coverage_put_back(
    total: int, occasions: int, share: float, tagged: float
) -> tuple[float, float]:
    """As `coverage`, when all go back. A share `tagged` of each catch's new ones get a tag."""
    rng, n = np.random.default_rng([total, occasions]), max(2, round(share * total))
    caught = np.full(occasions, float(n))
    tags, found = [np.full(PUT_BACK_SURVEYS, n)], []
    for _ in range(occasions):
        found.append(rng.hypergeometric(tags[-1], total - tags[-1], n))
        tags.append(tags[-1] + rng.binomial(n - found[-1], tagged))
    recaptured = np.column_stack(found)
    if not tagged:
        # Their order does not matter then, so fewer surveys are different.
        recaptured.sort(axis=1)
    rows, weights = np.unique(np.column_stack([recaptured, *tags[:-1]]), axis=0, return_counts=True)
    surveys = [
        {"caught": caught, "recaptured": k, "at_large": t}
        for k, t in rows.reshape(-1, 2, occasions) * 1.0
    ]
    return judged(total, surveys, weights)


def print_put_back() -> bool:
    """Returns whether no setting is below 0.95 by more than three standard errors."""
    print("| Tags at large | Interval | Settings | Worst | Mean |\n|---|---|---|---|---|")
    worst = 1.0
    for name, tagged in (("Steady", 0.0), ("Growing", 0.5)):
        cells = np.array([coverage_put_back(*setting, tagged) for setting in PUT_BACK])
        for kind, exact in (("Exact", True), ("Likelihood ratio", False)):
            held = cells[(cells[:, 1] > 0.5) == exact, 0]
            print(f"| {name} | {kind} | {len(held)} | {held.min():.3f} | {held.mean():.3f} |")
        worst = min(worst, cells[:, 0].min())
    print()
    return bool(worst >= 0.95 - 3 * (0.95 * 0.05 / PUT_BACK_SURVEYS) ** 0.5)


def survey_put_back(total: int, caught: Floats, tags: int) -> Callable[[], object]:
    found = np.random.default_rng(total).hypergeometric(tags, total - tags, caught.astype(int))
    return partial(repeated.estimate, caught, found, at_large=tags)


def survey(total: int, caught: Floats) -> Callable[[], object]:
    return partial(repeated.estimate, caught, recaptures(total, caught, caught, 1)[0])


if __name__ == "__main__":
    cells = np.array(
        [coverage(*cell) for cell in itertools.product(TOTALS, OCCASIONS, SHARES, (0, 0.05))]
    )
    kinds = {
        "Exact": cells[:, 1] > 0.99,
        "Either": abs(cells[:, 1] - 0.5) <= 0.49,
        "Likelihood ratio": cells[:, 1] < 0.01,
    }
    print("| Interval | Settings | Worst | Median |\n|---|---|---|---|")
    for name, chosen in kinds.items():
        if chosen.any():
            print(
                f"| {name} | {chosen.sum()} | {cells[chosen, 0].min():.3f} | "
                f"{np.median(cells[chosen, 0]):.3f} |"
            )
    print()
    put_back_holds = print_put_back()
    seconds = medians(
        {
            "A rerun of /recapture": rerun("recapture"),
            "6 occasions of 25, N = 75": survey(75, np.full(6, 25.0)),
            "3 occasions of 1,000, N = 5,400 (exact)": survey(5400, np.full(3, 1000.0)),
            "365 occasions of 60, N = 6 x 10^6 (exact)": survey(6 * 10**6, np.full(365, 60.0)),
            "365 occasions of about 10^6, N = 9 x 10^8": survey(9 * 10**8, 1e6 + np.arange(365.0)),
            "`at_large`: 30 occasions of 40 to 69, N = 1,000 (exact)": survey_put_back(
                1000, 40 + np.arange(30.0), 200
            ),
            "`at_large`: 366 occasions of about 10^6, N = 9 x 10^8": survey_put_back(
                9 * 10**8, 1e6 + np.arange(366.0), 10**8
            ),
        }
    )
    print_times(seconds, beside="A rerun of /recapture")
    page, *estimates = seconds.values()
    finish(
        {
            "coverage of at least 0.94 in every setting": bool(cells[:, 0].min() >= 0.94),
            "with at_large, coverage within three standard errors of 0.95, or more": put_back_holds,
            "an estimate within one rerun": max(estimates) <= page,
        }
    )
