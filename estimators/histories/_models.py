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

_FAR = math.log(1e24)
_OUTWARDS = np.append(0, np.geomspace(1e-3, 1, 60))


@dataclass(frozen=True)
class Unseen:
    value: float | None
    se: float | None
    low: float
    high: float


def m0(frequencies: Floats, occasions: int | None, level: float) -> Unseen:
    """One chance of capture for all. Captures are Poisson if the occasions are unknown."""
    captures = frequencies @ np.arange(1, len(frequencies) + 1)
    if occasions is None:
        return _profiled(frequencies.sum(), lambda total: -captures * np.log(total), level)
    return _profiled(frequencies.sum(), lambda total: _at_best(captures, occasions * total), level)


def mt(caught: Floats, seen: float, level: float) -> Unseen:
    """A chance for each occasion."""
    return _profiled(seen, lambda total: _at_best(caught, total[..., None]).sum(axis=-1), level)


def mb(new: Floats, level: float) -> Unseen:
    """One chance of a first capture, and another after it. Only first captures tell of N."""
    seen, tagged = new.sum(), new @ np.arange(len(new))[::-1]
    return _profiled(seen, lambda total: _at_best(seen, len(new) * total - tagged), level)


def chao(frequencies: Floats, level: float) -> Unseen:
    once, twice = [*frequencies.tolist(), 0][:2]
    return _log_normal(chao_unseen(once, twice), chao_variance(once, twice), level)


def jackknife(frequencies: Floats, occasions: int | None, level: float) -> Unseen:
    """Of the first order."""
    share, once = 1 - 1 / (occasions or math.inf), float(frequencies[0])
    return _log_normal(share * once, share * (1 + share) * once, level)


def _log_normal(unseen: float, variance: float, level: float) -> Unseen:
    spread = math.sqrt(math.log1p(variance / unseen**2)) if unseen else 0
    factor = math.exp(normal_quantile(level) * spread)
    return Unseen(unseen, math.sqrt(variance), unseen / factor, unseen * factor)


def _at_best(hits: Floats, tries: Floats) -> Floats:
    """The binomial log-likelihood at p = hits / tries."""
    return np.asarray(
        special.xlogy(hits, hits / tries) + special.xlog1py(tries - hits, -hits / tries)
    )


def _profiled(seen: float, rest: Callable[[Floats], Floats], level: float) -> Unseen:
    """From the full multinomial likelihood over real N, which is N!/(N - S)! times `rest`."""

    def height(unseen: Floats) -> Floats:
        return np.asarray(log_rise(unseen, np.asarray(float(seen))) + rest(unseen + seen))

    place, top = highest(lambda logs: height(np.expm1(logs)), 0, _FAR, flat=1e-11)
    cut = top - normal_quantile(level) ** 2 / 2
    nearest, endless = height(np.expm1([0, _FAR])).tolist()

    def fall(logs: Floats) -> Floats:
        return np.asarray((cut - height(np.expm1(logs))) * [-1, 1])

    sides = np.column_stack([place * (1 - _OUTWARDS[::-1]), place + (_FAR - place) * _OUTWARDS])
    low, high = np.expm1(crossings(fall, sides, close=2e-12)).tolist()
    low = low if nearest < cut else 0.0
    if top - endless < 1e-6 + 1e-13 * seen * _FAR:
        return Unseen(None, None, low, math.inf)
    best, high = math.expm1(place), high if endless < cut else math.inf
    step = min(best, 0.02 * (best - low) + 0.01)
    bend = 2 * top - float(height(np.array([best - step, best + step])).sum())
    return Unseen(best, step / math.sqrt(bend) if best > 0.01 and bend > 0 else None, low, high)
