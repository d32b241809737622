"""Seasons with a known truth."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Wholes = NDArray[np.int64]
Tank = tuple[float, list[tuple[int, float]]]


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
