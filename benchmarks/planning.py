"""The exact map beside a simulated one, and a large plan beside a small one."""

from functools import partial

import numpy as np

from benchmarks.measure import finish, medians, print_times
from estimators import planning, removal
from tests.simulated import removal_passes
from uncounted.charts.arrays import Floats

TOTAL, DRAWS = 1000, 10_000
REVIEW = planning.review(TOTAL, 190, 212)


def simulated_map(tagged: Floats, caught: Floats) -> Floats:
    rng, t, rows = np.random.default_rng(0), tagged.astype(int)[:, None], []
    for n in caught.astype(int):
        k = rng.hypergeometric(t, TOTAL - t, n, (len(t), DRAWS))
        errors = abs(((t + 1) * (n + 1) / (k + 1) - 1) / TOTAL - 1)
        rows.append(np.quantile(errors, 0.95, axis=1, method="inverted_cdf"))
    return np.array(rows)


def gaps_under_a_fall() -> list[float]:
    """Each margin that `under_fall` promises, over the median of 2,000 simulated surveys."""
    rng, gaps = np.random.default_rng(0), []
    print("| N | p | Passes | Tags | Promised | Simulated |\n|---|---|---|---|---|---|")
    for total, p, index in (
        (60, 0.5, 2),
        (100, 0.4, 2),
        (100, 0.4, 4),
        (200, 0.5, 1),
        (1000, 0.3, 3),
    ):
        plan = planning.under_fall(total, p)[index]
        shares = p * 0.75 ** np.arange(plan.passes)
        for tagged, promised in ((0, plan.margin), (plan.tagged, plan.margin_with_tags)):
            back = removal_passes(rng, [tagged] * 2000, shares)
            catches = back + removal_passes(rng, [total - tagged] * 2000, shares)
            found = [
                removal.falling(each, tagged=tagged, recaptured=tags)
                if tagged
                else removal.falling(each)
                for each, tags in zip(catches, back, strict=True)
            ]
            simulated = float(np.median([(each.high - each.low) / 2 / total for each in found]))
            print(
                f"| {total} | {p} | {plan.passes} | {tagged} | {promised:.2f} | {simulated:.2f} |"
            )
            gaps.append(promised / simulated)
    return gaps


if __name__ == "__main__":
    t, n, exact = REVIEW.map()
    maps = medians(
        {
            "Exact 50 x 50 map": REVIEW.map,
            "Simulated, 10,000 draws a cell": partial(simulated_map, t, n),
        },
        rounds=3,
    )
    guesses: dict[str, int | tuple[int, int]] = {
        "N = 1,000": 1000,
        "N = 10^6": 10**6,
        "N = 10^7": 10**7,
        "N = 60 to 120": (60, 120),
        "N = 500,000 to 10^6": (500_000, 10**6),
    }
    plans = medians(
        {
            f"Cheapest plan, {name}": partial(planning.cheapest, guess, tag_cost=1, catch_cost=1)
            for name, guess in guesses.items()
        },
        rounds=11,
    )
    for seconds in (maps, plans):
        print_times(seconds, beside=next(iter(seconds)))
        print()
    (fast, slow), (small, large, *_) = maps.values(), plans.values()
    finish(
        {
            "margins under a fall are within a fifth of the simulated": all(
                0.8 <= gap <= 1.2 for gap in gaps_under_a_fall()
            ),
            "the two maps agree, to a median of 0.5 points": bool(
                np.median(abs(exact - simulated_map(t, n))) < 0.005
            ),
            "the exact map is at least 20 times faster": exact.shape == (50, 50)
            and slow >= 20 * fast,
            "a plan for 10^6 costs at most 10 times one for 1,000": large <= 10 * small,
        }
    )
