"""Surveys with a known truth."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Wholes = NDArray[np.int64]
Tank = tuple[float, list[tuple[int, float]]]

# The share of those left that each of three passes catches. Meyer and High (2011) and Peterson,
# Thurow and Guzevich (2004) measured theirs on trout. No smooth fall gives the last, in which the
# fish are frightened once, by the second pass.
FALLING_WORLDS = {
    "Steady": (0.5, 0.5, 0.5),
    "Falls 10%": (0.5, 0.45, 0.405),
    "Falls 25%": (0.5, 0.375, 0.28),
    "Meyer": (0.58, 0.37, 0.30),
    "Peterson": (0.28, 0.164, 0.096),
    "Late fright": (0.5, 0.5, 0.2),
}


def removal_passes(rng: np.random.Generator, totals: ArrayLike, shares: ArrayLike) -> Wholes:
    """The catches from each of `totals`. They and `shares` have the passes on their last axis."""
    left = np.array(totals, dtype=np.int64)
    catches = []
    for share in np.moveaxis(np.asarray(shares), -1, 0):
        catches.append(rng.binomial(left, share))
        left = left - catches[-1]
    return np.stack(catches, axis=-1)


def removal_sites(
    rng: np.random.Generator,
    sites: int,
    median: float,
    p: float,
    spread: float,
    *,
    efforts: ArrayLike = (1, 1, 1),
    fuller: float = 0,
    fading: float = 1,
) -> tuple[Wholes, Wholes]:
    """Each site's true total, which is log-normal, and its catches.

    The log odds of capture fall by `fuller` for each unit of log total, and the chance of capture
    is multiplied by `fading` after each pass.
    """
    sizes = 0.7 * rng.standard_normal(sites)
    totals = np.maximum(np.round(median * np.exp(sizes)), 1).astype(np.int64)
    odds = p / (1 - p) * np.exp(spread * rng.standard_normal(sites) - fuller * sizes)
    left, catches = totals.copy(), []
    for index, effort in enumerate(np.transpose(efforts)):
        chances = odds / (1 + odds) * effort * fading**index
        catches.append(rng.binomial(left, np.minimum(chances, 1)))
        left -= catches[-1]
    return totals, np.transpose(catches)


def falling_season(
    rng: np.random.Generator,
    shares: tuple[float, ...],
    *,
    sites: int = 20,
    median: float = 60,
    spread: float = 0.3,
    tagged_sites: int = 0,
    tags: int = 30,
    tagged_ease: float = 1,
) -> tuple[Wholes, dict[str, Any]]:
    """Each site's true total, and the arguments of `removal.pooled` for a season of them.

    The first pass's log odds vary by `spread`, and later passes keep their ratio to it. The first
    `tagged_sites` have `tags` of their fish tagged, or all of them if they have fewer. A tagged
    one's chances are `tagged_ease` times the others'.
    """
    totals = np.maximum(np.round(rng.lognormal(np.log(median), 0.7, sites)), 1).astype(np.int64)
    first = special.expit(special.logit(shares[0]) + spread * rng.standard_normal(sites))
    chances = np.outer(first, shares) / shares[0]
    tagged = np.where(np.arange(sites) < tagged_sites, np.minimum(tags, totals), 0)
    recaptured = removal_passes(rng, tagged, tagged_ease * chances)
    catches = recaptured + removal_passes(rng, totals - tagged, chances)
    if not tagged_sites:
        return totals, {"catches": catches, "falling": True}
    return totals, {"catches": catches, "tagged": tagged, "recaptured": recaptured}


def tanks(
    rng: np.random.Generator, many: int, cv: float, spread: float, netfuls: int = 3
) -> tuple[Wholes, list[Tank]]:
    """Each tank's true total, and its bulk and netfuls of 50. `spread` is the SD of the log cv."""
    totals, found = rng.integers(2000, 20_000, many), []
    for total in totals:
        shape = (cv * np.exp(spread * rng.standard_normal())) ** -2
        counts = np.array([total - 50 * netfuls, *[50] * netfuls])
        bulk, *weights = rng.gamma(counts * shape, rng.uniform(20, 60) / shape).tolist()
        found.append((bulk, [(50, weight) for weight in weights]))
    return totals, found


def open_population(
    rng: np.random.Generator, size: int, survival: float, p: float, occasions: int = 6
) -> tuple[Wholes, int, NDArray[np.bool_]]:
    """The size on each occasion, the newcomers before each, and the histories of those seen."""
    arrivals = round(size * (1 - survival))
    born = np.repeat(np.arange(occasions), [size, *[arrivals] * (occasions - 1)])[:, None]
    times = np.arange(occasions)
    alive = (born <= times) & (times < born + rng.geometric(1 - survival, born.shape))
    seen = alive & (rng.random(alive.shape) < p)
    return alive.sum(axis=0), arrivals, rng.permutation(seen[seen.any(axis=1)])


def overlaps(
    rng: np.random.Generator, total: int, log_odds: float, terms: Sequence[float], spread: float
) -> dict[str, float]:
    """Lists with a term for each pair. Each case's own log odds differ by `spread` as well."""
    many = round((1 + math.sqrt(1 + 8 * len(terms))) / 2)
    on = np.array(list(itertools.product((0, 1), repeat=many)))
    pairs = zip(terms, itertools.combinations(on.T, 2), strict=True)
    logs = sum(term * a * b for term, (a, b) in pairs)
    own = log_odds + spread * rng.standard_normal((total, 1))
    counts = rng.multinomial(1, special.softmax(own * on.sum(axis=1) + logs, axis=1)).sum(axis=0)
    return {"".join(map(str, row)): int(n) for row, n in zip(on[1:], counts[1:], strict=True)}
