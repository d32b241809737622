"""Factorials and their relatives, arranged so that large terms cancel on paper, not in floats.

A log-likelihood near 1 written as a difference of log-factorials near 10^20 has no digits left.
"""

from collections.abc import Callable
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
# In a sum, a term this far below the greatest in its log is far too small to count.
_NEGLIGIBLE_LOG = -200


def factorial_rest(x: ArrayLike) -> Floats:
    """log(x!) - (x log x - x): what is left after Stirling's leading terms, for real x >= 0."""

    def series(x: Counts) -> Counts:
        w = 1 / (x * x)
        return (
            0.5 * np.log(2 * np.pi * x) + (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w / 1680))) / x
        )

    return _by_size(x, lambda x: special.gammaln(x + 1) - special.xlogy(x, x) + x, series)


def _by_size(
    x: ArrayLike, plain: Callable[[Counts], Counts], series: Callable[[Counts], Counts]
) -> Floats:
    """Apply `plain` to small x and `series` to large, sparing one number an array's overheads."""
    x = np.asarray(x, dtype=float)
    if not x.ndim:
        formula = plain if float(x) < _SERIES_FROM else series
        return np.asarray(formula(float(x)))
    is_small = x < _SERIES_FROM
    small = x[is_small]
    if not small.size:
        return np.asarray(series(x))
    if small.size == x.size:
        return np.asarray(plain(x))
    values: Floats = series(np.maximum(x, _SERIES_FROM))
    values[is_small] = plain(small)
    return values


@np.errstate(divide="ignore", invalid="ignore")
def deviance_term(seen: ArrayLike, expected: ArrayLike, excess: ArrayLike) -> Floats:
    """seen x log(seen / expected), given excess = seen - expected worked out without loss."""
    relative = np.divide(excess, expected)
    log_ratio = np.asarray(np.log1p(relative))
    # Far below its expectation, the plain ratio is the one that keeps its digits.
    np.log(np.divide(seen, expected), out=log_ratio, where=~(relative > -0.5))
    return np.where(np.equal(seen, 0), 0.0, np.multiply(seen, log_ratio))


def binomial_half_deviance(
    hits: ArrayLike, misses: ArrayLike, p: ArrayLike, q: ArrayLike
) -> Floats:
    """hits log(hits / np) + misses log(misses / nq), where n = hits + misses and q = 1 - p."""
    draws = np.add(hits, misses, dtype=float)
    excess = np.multiply(hits, q) - np.multiply(misses, p)
    return np.asarray(
        deviance_term(hits, draws * p, excess) + deviance_term(misses, draws * q, -excess)
    )


def binomial_log_chance(hits: ArrayLike, misses: ArrayLike, p: ArrayLike, q: ArrayLike) -> Floats:
    """The log binomial probability of these hits and misses, which need not be whole."""
    ways = factorial_rest(np.add(hits, misses)) - factorial_rest(hits) - factorial_rest(misses)
    return np.asarray(ways - binomial_half_deviance(hits, misses, p, q))


def log_rise(x: Floats, steps: Floats) -> Floats:
    """log((x + steps)! / x!), right even when `steps` is tiny beside x."""
    leading = (
        special.xlogy(steps, x + steps) + special.xlog1py(x, steps / np.where(x > 0, x, 1)) - steps
    )
    return np.asarray(leading + factorial_rest(x + steps) - factorial_rest(x))


def digamma_rest(x: ArrayLike) -> Floats:
    """digamma(x) - log(x), for x > 0."""

    def series(x: Counts) -> Counts:
        w = 1 / (x * x)
        return -0.5 / x - w * (1 / 12 - w * (1 / 120 - w * (1 / 252 - w / 240)))

    return _by_size(x, lambda x: special.digamma(x) - np.log(x), series)


def digamma_rise(x: ArrayLike, step: float | Floats) -> Floats:
    """digamma(x + step) - digamma(x), right even when `step` is tiny beside x."""
    x = np.asarray(x, dtype=float)
    return np.asarray(np.log1p(step / x) + (digamma_rest(x + step) - digamma_rest(x)))


def log_sum(logs: Floats, axis: int | tuple[int, ...] | None = None) -> Floats:
    """log(sum(exp(logs))). SciPy's takes several times as long on small arrays."""
    top = logs.max(axis=axis, keepdims=True)
    # Terms too small to count are raised a little, which spares exp its slow path.
    shares = logs - np.maximum(top, -1e300)
    np.exp(np.maximum(shares, _NEGLIGIBLE_LOG, out=shares), out=shares)
    return np.asarray(top.squeeze(axis) + np.log(shares.sum(axis)))
