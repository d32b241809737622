"""1,000 repeats at the pond, and /designs on large populations, beside page reruns."""

from functools import partial

import numpy as np

from benchmarks.measure import finish, medians, print_times
from benchmarks.reruns import rerun
from estimators.pond import Flaws, Removing, Tagging
from uncounted.teaching.ponds import tagging

PLANS: dict[str, tuple[Tagging | Removing, Flaws]] = {
    "`collect`": (tagging(209, "collect", 40, 40), Flaws()),
    "`release-until`": (tagging(209, "release-until", 40, 8), Flaws()),
    "`collect-until`": (tagging(209, "collect-until", 40, 8), Flaws()),
    "removal": (Removing(209, 3, 0.4), Flaws()),
    "`collect-until`, 1,000 unequal fish": (
        tagging(1000, "collect-until", 200, 40),
        Flaws(unequal=0.5),
    ),
}
SIZES = (
    "t=20&x=66&n=30",
    "t=2000&x=98000&n=3000",
    "t=50000&x=50000&n=50000",
    "t=10&x=99990&n=30000",
)


def repeat(plan: Tagging | Removing, flaws: Flaws) -> object:
    return plan.estimates(plan.sample(1000, flaws, np.random.default_rng(0)))


if __name__ == "__main__":
    work = {f"1,000 repeats, {name}": partial(repeat, *case) for name, case in PLANS.items()}
    pond = medians({"A rerun of /recapture": rerun("recapture"), **work})
    designs = medians({f"/designs?{query}": rerun("designs", query) for query in SIZES})
    for seconds in (pond, designs):
        print_times(seconds, beside=next(iter(seconds)))
        print()
    (page, *repeats), (small, *large) = pond.values(), designs.values()
    finish(
        {
            "1,000 repeats within 2 reruns": max(repeats) <= 2 * page,
            "/designs at N = 100,000 within 2 times the tigers": max(large) <= 2 * small,
        }
    )
