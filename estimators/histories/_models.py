"""The classic models of Otis and others (1978), Chao (1987) and Burnham and Overton (1978).

S animals are seen in C captures over t occasions, f_k of them exactly k times. Each model gives the
number never seen, with its standard error and its own interval.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.search import crossings, highest
from estimators._numerics.special import Floats, log_rise
from estimators.repeated._histories import chao_unseen, chao_variance

# The searches are in log(1 + unseen), up to here, where the likelihood has long levelled off.
_FAR = math.log(1e24)
# The first points tried for a limit, as shares of the way from the peak to the end of the search.
_OUTWARDS = np.append(0, np.geomspace(1e-3, 1, 60))
# How closely the peak's height and the limits' places are found.
_PEAK_TOLERANCE = 1e-11
_LIMIT_TOLERANCE = 2e-12
# A peak must stand this far above the likelihood at `_FAR`, beyond rounding, to be one.
_LEAST_PROMINENCE = 1e-6
# A peak with fewer unseen than this is at the edge, and has no standard error.
_AT_THE_EDGE = 0.01


@dataclass(frozen=True)
class Unseen:
    """One model's number never seen, with its standard error and its own limits."""

    value: float | None
    se: float | None
    low: float
    high: float


def m0(frequencies: Floats, occasions: int | None, level: float) -> Unseen:
    """One chance of capture for all. Captures are Poisson if the occasions are unknown."""
    captures = frequencies @ np.arange(1, len(frequencies) + 1)
    if occasions is None:
        return _profiled(frequencies.sum(), lambda total: -captures * np.log(total), level)
    return _profiled(
        frequencies.sum(), lambda total: _binomial_maximum(captures, occasions * total), level
    )


def mt(caught: Floats, seen: float, level: float) -> Unseen:
    """A chance for each occasion."""
    return _profiled(
        seen, lambda total: _binomial_maximum(caught, total[..., None]).sum(axis=-1), level
    )


def mb(first_captures: Floats, level: float) -> Unseen:
    """One chance of a first capture, and another after it. Only first captures tell of N."""
    seen = first_captures.sum()
    # Each occasion after an animal's first capture is one fewer chance of a first capture.
    tagged = first_captures @ np.arange(len(first_captures))[::-1]
    return _profiled(
        seen, lambda total: _binomial_maximum(seen, len(first_captures) * total - tagged), level
    )


def once_and_twice(frequencies: Floats) -> tuple[float, float]:
    """f₁ and f₂."""
    once, twice = [*frequencies.tolist(), 0][:2]
    return once, twice


def chao(frequencies: Floats, level: float) -> Unseen:
    """Chao's lower bound."""
    once, twice = once_and_twice(frequencies)
    return _log_normal(chao_unseen(once, twice), chao_variance(once, twice), level)


def jackknife(frequencies: Floats, occasions: int | None, level: float) -> Unseen:
    """Burnham and Overton's jackknife, of the first order."""
    share = 1 - 1 / occasions if occasions else 1.0
    once = float(frequencies[0])
    return _log_normal(share * once, share * (1 + share) * once, level)


def _log_normal(unseen: float, variance: float, level: float) -> Unseen:
    """The number unseen with Chao's interval, which is symmetric on the log scale."""
    log_sd = math.sqrt(math.log1p(variance / unseen**2)) if unseen else 0
    factor = math.exp(normal_quantile(level) * log_sd)
    return Unseen(unseen, math.sqrt(variance), unseen / factor, unseen * factor)


def _binomial_maximum(hits: Floats, tries: Floats) -> Floats:
    """The binomial log-likelihood at p = hits / tries."""
    return np.asarray(
        special.xlogy(hits, hits / tries) + special.xlog1py(tries - hits, -hits / tries)
    )


def _profiled(seen: float, rest: Callable[[Floats], Floats], level: float) -> Unseen:
    """The peak and the profile interval of the full multinomial likelihood, over real N.

    That likelihood is N!/(N - S)! times a model's own factor, whose log at each N is `rest`.
    """

    def log_likelihood(unseen: Floats) -> Floats:
        return np.asarray(log_rise(unseen, np.asarray(float(seen))) + rest(unseen + seen))

    peak, top = highest(lambda logs: log_likelihood(np.expm1(logs)), 0, _FAR, flat=_PEAK_TOLERANCE)
    cut = top - normal_quantile(level) ** 2 / 2
    at_none_unseen, at_far_end = log_likelihood(np.expm1([0, _FAR])).tolist()

    def past_the_limit(logs: Floats) -> Floats:
        """Rises through zero at the lower limit in one column, and at the upper in the other."""
        return np.asarray((cut - log_likelihood(np.expm1(logs))) * [-1, 1])

    sides = np.column_stack([peak * (1 - _OUTWARDS[::-1]), peak + (_FAR - peak) * _OUTWARDS])
    low, high = np.expm1(crossings(past_the_limit, sides, close=_LIMIT_TOLERANCE)).tolist()
    if not at_none_unseen < cut:
        low = 0.0
    if not at_far_end < cut:
        high = math.inf
    rounding = 1e-13 * seen * _FAR
    if top - at_far_end < _LEAST_PROMINENCE + rounding:
        return Unseen(None, None, low, math.inf)

    best = math.expm1(peak)
    # The curvature is measured over a small share of the way to the lower limit.
    step = min(best, 0.02 * (best - low) + 0.01)
    second_difference = 2 * top - float(log_likelihood(np.array([best - step, best + step])).sum())
    if best > _AT_THE_EDGE and second_difference > 0:
        return Unseen(best, step / math.sqrt(second_difference), low, high)
    return Unseen(best, None, low, high)
