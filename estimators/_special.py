"""Factorials and their relatives, arranged so that large terms cancel on paper, not in floats.

A log-likelihood near 1 written as a difference of log-factorials near 10^20 has no digits left.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
# A whole number, kept exact as an int, or an array of them as floats.
Counts: TypeAlias = Any

# From here up, the asymptotic series below are right to rounding.
_SERIES_FROM = 30.0


def factorial_rest(x: ArrayLike) -> Floats:
    """log(x!) - (x log x - x): what is left after Stirling's leading terms, for real x >= 0."""
    x = np.asarray(x, dtype=float)
    large = np.maximum(x, _SERIES_FROM)
    w = 1 / (large * large)
    series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w / 1680))) / large
    rest = np.asarray(0.5 * np.log(2 * np.pi * large) + series)
    is_small = x < _SERIES_FROM
    if (small := x[is_small]).size:
        rest[is_small] = special.gammaln(small + 1) - special.xlogy(small, small) + small
    return rest


def surprise(seen: ArrayLike, expected: ArrayLike, excess: ArrayLike) -> Floats:
    """seen x log(seen / expected), given excess = seen - expected worked out without loss."""
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = np.divide(excess, expected)
        log_ratio = np.where(relative > -0.5, np.log1p(relative), np.log(np.divide(seen, expected)))
        return np.where(np.equal(seen, 0), 0.0, np.multiply(seen, log_ratio))


def binomial_misfit(hits: ArrayLike, misses: ArrayLike, p: ArrayLike, q: ArrayLike) -> Floats:
    """How far the log chance of these hits and misses falls short of its best, at p = 1 - q."""
    draws = np.add(hits, misses, dtype=float)
    excess = np.multiply(hits, q) - np.multiply(misses, p)
    return np.asarray(surprise(hits, draws * p, excess) + surprise(misses, draws * q, -excess))


def binomial_log_chance(hits: ArrayLike, misses: ArrayLike, p: ArrayLike, q: ArrayLike) -> Floats:
    """The log chance of these hits and misses, which need not be whole."""
    ways = factorial_rest(np.add(hits, misses)) - factorial_rest(hits) - factorial_rest(misses)
    return np.asarray(ways - binomial_misfit(hits, misses, p, q))


def log_rise(x: Floats, steps: Floats) -> Floats:
    """log((x + steps)! / x!), right even when `steps` is tiny beside x."""
    leading = (
        special.xlogy(steps, x + steps) + special.xlog1py(x, steps / np.where(x > 0, x, 1)) - steps
    )
    rests = factorial_rest(np.broadcast_arrays(x + steps, x))
    return np.asarray(leading + rests[0] - rests[1])


def digamma_rest(x: ArrayLike) -> Floats:
    """digamma(x) - log(x), for x > 0."""
    x = np.asarray(x, dtype=float)
    w = 1 / np.maximum(x, _SERIES_FROM) ** 2
    series = -0.5 / x - w * (1 / 12 - w * (1 / 120 - w * (1 / 252 - w / 240)))
    return np.asarray(np.where(x < _SERIES_FROM, special.digamma(x) - np.log(x), series))


def digamma_rise(x: ArrayLike, step: float | Floats) -> Floats:
    """digamma(x + step) - digamma(x), right even when `step` is tiny beside x."""
    x = np.asarray(x, dtype=float)
    rests = digamma_rest(np.broadcast_arrays(x + step, x))
    return np.asarray(np.log1p(step / x) + (rests[0] - rests[1]))


def log_sum(logs: Floats, axis: int | tuple[int, ...] | None = None) -> Floats:
    """log(sum(exp(logs))). SciPy's takes several times as long on small arrays."""
    top = logs.max(axis=axis, keepdims=True)
    # Terms too small to count are raised a little, which spares exp its slow path.
    shares = np.exp(np.maximum(logs - np.maximum(top, -1e300), -200))
    return np.asarray(top.squeeze(axis) + np.log(shares.sum(axis)))
