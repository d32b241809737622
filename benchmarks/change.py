"""How often a ratio's interval holds the truth, false trends, and the chance of noticing."""

import itertools
import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from benchmarks.measure import finish, medians, print_times
from benchmarks.reruns import rerun
from estimators import Estimate, change, planning, recapture, removal
from tests.simulated import FALLING_WORLDS, removal_passes

PAIRS = 2000
SIZES, RATIOS = (50, 200, 1000), (1, 0.8, 0.5)
WAYS = (
    ("tagging", 0.15),
    ("tagging", 0.3),
    ("tagging", 0.5),
    *(("removal", p) for p in (0.3, 0.5, 0.7)),
)
rng = np.random.default_rng(0)
_tagged = cache(recapture.estimate)


def surveys(way: str, share: float, first: int, totals: list[int]) -> list[Estimate]:
    """One of each total. Tagging handles a share of the `first` total, or all there are."""
    sizes = np.array(totals)
    if way == "tagging":
        each = np.minimum(round(share * first), sizes)
        return list(map(_tagged, each, each, rng.hypergeometric(each, sizes - each, each)))
    chances = share * (1 - share) ** np.arange(3)
    distinct, rows = np.unique(
        rng.multinomial(sizes, [*chances, 0])[:, :3], axis=0, return_inverse=True
    )
    found = [each for each in removal.estimate_many(distinct) if isinstance(each, Estimate)]
    return [found[row] for row in rows]


def pairs(way: str, share: float, total: int, ratio: float) -> list[change.Change]:
    both = (surveys(way, share, total, [size] * PAIRS) for size in (total, round(total * ratio)))
    return list(map(change.between, *both))


def ratios() -> dict[str, bool]:
    print("| Surveys | Coverage, least | Median | Halvings of 200 shown |\n|---|---|---|---|")
    held, gaps = [], []
    for way, share in WAYS:
        shown = {}
        for total, ratio in itertools.product(SIZES, RATIOS):
            found = pairs(way, share, total, ratio)
            held.append(np.mean([each.low <= ratio <= each.high for each in found]))
            right = ("down", "up") if ratio == 1 else ("down",)
            shown[total, ratio] = np.mean([each.direction in right for each in found])
            if way == "tagging":
                each = round(share * total)
                exact = planning.chance_to_detect(total, each, each, ratio=ratio)
                error = math.sqrt(max(exact * (1 - exact), 1 / PAIRS) / PAIRS)
                gaps.append(abs(shown[total, ratio] - exact) / error)
        cells = f"{min(held[-9:]):.3f} | {np.median(held[-9:]):.3f} | {shown[200, 0.5]:.0%}"
        print(f"| {way}, {share} | {cells} |", flush=True)
    print(f"\nAll {len(held)} cells: least {min(held):.3f}, median {np.median(held):.3f}.")
    print(f"chance_to_detect, {len(gaps)} cells: at most {max(gaps):.1f} standard errors away.")
    return {
        "the ratio covers at least 0.93 in every cell": min(held) >= 0.93,
        "with a median of at most 0.965": bool(np.median(held) <= 0.965),
        "chance_to_detect is within 3.3 standard errors of every simulation": max(gaps) <= 3.3,
    }


def falls() -> dict[str, bool]:
    """Classical removal surveys of 40 and of 200, whose catchability falls in both years."""

    def removed(world: str, total: int) -> list[Estimate]:
        catches = removal_passes(rng, [total] * PAIRS, FALLING_WORLDS[world])
        return [each for each in removal.estimate_many(catches) if isinstance(each, Estimate)]

    print("\n| Before | After | N | Ratio | Coverage | Median ratio |\n|---|---|---|---|---|---|")
    equal = [(world, world) for world in FALLING_WORLDS]
    unequal = [("Falls 10%", "Falls 25%"), ("Steady", "Meyer")]
    errors = []
    for (before, after), total, ratio in itertools.product(equal + unequal, (40, 200), (1, 0.5)):
        both = removed(before, total), removed(after, round(total * ratio))
        found = list(map(change.between, *both))
        covers = np.mean([each.low <= ratio <= each.high for each in found])
        median = np.median([each.ratio for each in found if each.ratio])
        print(f"| {before} | {after} | {total} | {ratio} | {covers:.3f} | {median:.2f} |")
        if before == after:
            errors.append(abs(median / ratio - 1))
    return {"under an equal fall, the median ratio is within 10%": bool(max(errors) <= 0.1)}


def trends() -> dict[str, bool]:
    print("\n| Years | Swings | Called, by tagging | By removal | A fall of 10% a year, shown |")
    print("|---|---|---|---|---|")
    worst = 0.0
    for years, swing in itertools.product((3, 5, 10), (0, 0.2)):
        called = []
        for way, share, rate in (("tagging", 0.3, 1), ("removal", 0.5, 1), ("tagging", 0.3, 0.9)):
            sizes = (
                200 * rate ** np.arange(years) * np.exp(swing * rng.standard_normal((PAIRS, years)))
            )
            found = surveys(way, share, 200, sizes.round().astype(int).ravel().tolist())
            each = (found[at : at + years] for at in range(0, len(found), years))
            called.append(np.mean([bool(change.trend(range(years), e).direction) for e in each]))
        print(f"| {years} | {swing:.0%} | " + " | ".join(f"{each:.1%}" for each in called) + " |")
        worst = max(worst, *map(float, called[:2]))
    return {"a trend is called in at most 7% of steady populations": worst <= 0.07}


def speed() -> dict[str, bool]:
    def plan(total: int) -> None:
        planning.pair_by_tagging(total, tag_cost=1, catch_cost=1).chances(np.linspace(0.4, 1, 7))

    def passes() -> None:
        pair = planning.pair_by_removal(100, 0.3, rng=np.random.default_rng(0))
        pair.chances(np.linspace(0.4, 1, 7))

    print()
    pages = medians({"A rerun of /recapture": rerun("recapture"), "Of /change": rerun("change")})
    print_times(pages, beside="A rerun of /recapture")
    work: dict[str, Callable[[], object]] = {
        "A budget at 10^7": partial(
            planning.for_budget, (5e6, 1e7), 9e5, tag_cost=1, catch_cost=1, level=0.999
        ),
        **{f"A pair and its chart, N = {n:,}": partial(plan, n) for n in (100, 1000, 10**5, 10**7)},
        "By removal, N = 100": passes,
    }
    plans = medians(work, rounds=3)
    print_times(plans, beside="A budget at 10^7")
    (recaptured, compared), (slowest, *new) = pages.values(), plans.values()
    return {
        "a comparison within two reruns of /recapture": compared <= 2 * recaptured,
        "a plan within the time of the slowest other plan": max(new) <= slowest,
    }


if __name__ == "__main__":
    finish(ratios() | trends() | falls() | speed())
