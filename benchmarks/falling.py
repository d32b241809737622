"""One site whose catchability falls: coverage and width, the same model in JAGS, and speed."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks import jags
from benchmarks.measure import finish, medians
from estimators import Estimate, Estimates, removal
from tests.simulated import FALLING_WORLDS, removal_passes

SURVEYS = 2000
# The true total, and how many of those were tagged.
CELLS = ((40, 0), (200, 0), (200, 30))
# The widths that a prototype reached in those cells, for the worlds that have targets.
PROTOTYPE = {
    "Steady": (4.4, 2.7, 0.29),
    "Falls 10%": (3.7, 1.8, 0.35),
    "Falls 25%": (2.5, 0.91, 0.36),
    "Meyer": (1.3, 0.55, 0.30),
}
# Here the catches outweigh the tags, which tries a fall of the wrong shape hardest.
LARGE_CELL = (5000, 30)
MODEL = """model {
  log_odds ~ dnorm(0, pow(1.5, -2))
  falls ~ dbern(0.8)
  size ~ dnorm(0, pow(0.4, -2)) T(0, )
  there[1] <- 1
  for (j in 1:length(untagged)) {
    p[j] <- ilogit(log_odds) / (1 + falls * size * (j - 1))
    share[j] <- there[j] * p[j]
    there[j + 1] <- there[j] * (1 - p[j])
    recaptured[j] ~ dbin(p[j], tags_left[j])
  }
  untagged ~ dmulti(share, total)
  left ~ dnegbin(sum(share), total)
}"""
BESIDE_JAGS = (
    ([34, 13, 6], 0, [0, 0, 0]),
    ([90, 60, 40], 0, [0, 0, 0]),
    ([62, 26, 17, 8], 0, [0, 0, 0, 0]),
    ([90, 60, 40], 30, [17, 5, 2]),
)
# JAGS is timed for the fewest draws with which this many chains agree to within this share.
CHAINS = 4
STEADY = 0.05
# Its reference figures come from this many draws.
REFERENCE_DRAWS = 1_000_000
rng = np.random.default_rng(0)


class Score(NamedTuple):
    coverage: float
    width: float

    def __str__(self) -> str:
        return f"{self.coverage:.3f} / {self.width:.2f}"


def score(estimates: Sequence[Any], truth: int) -> Score:
    each = Estimates.of(estimates)
    held = (each.low <= truth) & (truth <= each.high)
    return Score(float(held.mean()), float(np.median(each.high - each.low)) / truth)


@cache
def estimate(catches: tuple[int, ...], tagged: int, recaptured: tuple[int, ...]) -> Estimate:
    return removal.falling(catches, tagged=tagged, recaptured=recaptured)


def cell(shares: tuple[float, ...], truth: int, tagged: int) -> tuple[Score, Score]:
    """The scores of `falling`, and of `estimate`."""
    recaptured = removal_passes(rng, [tagged] * SURVEYS, shares)
    catches = removal_passes(rng, [truth - tagged] * SURVEYS, shares) + recaptured
    falling = [
        estimate(tuple(caught), tagged, tuple(back))
        for caught, back in zip(catches, recaptured, strict=True)
    ]
    return score(falling, truth), score(removal.estimate_many(catches), truth)


def coverage() -> dict[str, bool]:
    print(f"Coverage / width of `falling` (and coverage of `estimate`) in {(*CELLS, LARGE_CELL)}.")
    coverages = []
    ratios = []
    for world, shares in FALLING_WORLDS.items():
        scores = [cell(shares, *each) for each in (*CELLS, LARGE_CELL)]
        row = " | ".join(f"{falling} ({steady.coverage:.2f})" for falling, steady in scores)
        print(f"| {world} | {row} |", flush=True)
        for (falling, _), width in zip(scores, PROTOTYPE.get(world, ()), strict=False):
            coverages.append(falling.coverage)
            ratios.append(falling.width / width)
    print(f"Widths are {min(ratios):.2f} to {max(ratios):.2f} times the prototype's.")
    return {
        "coverage of at least 0.94 in the first four worlds": min(coverages) >= 0.94,
        "widths at most 1.15 times the prototype's": max(ratios) <= 1.15,
    }


def in_jags(
    catches: list[int], tagged: int, recaptured: list[int], draws: int, seed: int
) -> tuple[np.ndarray, float]:
    """The median and the upper limit, and the seconds taken.

    The lower limit is not compared, since ours is widened to that of the steady model.
    """
    untagged = np.subtract(catches, recaptured)
    data = {
        "untagged": untagged,
        "total": untagged.sum(),
        "recaptured": recaptured,
        "tags_left": tagged - np.cumsum(recaptured) + recaptured,
    }
    start = {"log_odds": 0, "size": 0.2, "falls": 1}
    left, seconds = jags.sample(
        MODEL, data, start, watch="left", warm_up=1000, draws=draws, seed=seed
    )
    return np.quantile(left, [0.5, 0.975]) + untagged.sum() + tagged, seconds


def seconds_to_settle(survey: tuple[list[int], int, list[int]]) -> float:
    draws = 1000
    while True:
        runs = [in_jags(*survey, draws, seed) for seed in range(1, CHAINS + 1)]
        figures = np.array([each for each, _ in runs])
        if (np.ptp(figures, axis=0) <= STEADY * figures.mean(axis=0)).all():
            return min(seconds for _, seconds in runs)
        draws *= 2


def beside_jags() -> dict[str, bool]:
    print("\n| Catches, tags | Ours | JAGS | Times faster |\n|---|---|---|---|")
    gaps = []
    times = np.zeros(2)
    for survey in BESIDE_JAGS:
        catches, tagged, recaptured = survey
        run = partial(removal.falling, catches, tagged=tagged, recaptured=recaptured)
        ours = run().value, run().high
        theirs, _ = in_jags(*survey, REFERENCE_DRAWS, seed=1)
        gaps.append(abs(ours / theirs - 1).max())
        taken = medians({"ours": run})["ours"], seconds_to_settle(survey)
        times += taken
        print(f"| {catches}, {tagged} | {ours} | {theirs.round()} | {taken[1] / taken[0]:.0f} |")
    print(f"The largest gap is {max(gaps):.1%}. In all, {times[1] / times[0]:.0f} times faster.")
    return {
        "the median and upper limit of JAGS, within 5%": max(gaps) <= STEADY,
        "at least 30 times faster than JAGS": times[1] >= 30 * times[0],
    }


def speed() -> dict[str, bool]:
    ratios = []
    for catches, tagged, recaptured in (*BESIDE_JAGS, ([90_000, 60_000, 40_000], 0, [0, 0, 0])):
        seconds = medians(
            {
                "steady": partial(removal.estimate, catches),
                "falling": partial(removal.falling, catches, tagged=tagged, recaptured=recaptured),
            }
        )
        ratios.append(seconds["falling"] / seconds["steady"])
        print(f"{catches}, {tagged}: {1000 * seconds['falling']:.1f} ms, {ratios[-1]:.1f} times")
    return {"one site within 10 times the time of `estimate`": max(ratios) <= 10}


if __name__ == "__main__":
    finish(coverage() | beside_jags() | speed())
