"""The interval when the tags at large are given, and every animal goes back as it was.

The occasions are then independent, so the distribution of K, the number of recaptures, is the
convolution of their hypergeometric distributions.
"""

import math
from functools import cache

import numpy as np

from estimators._core.results import normal_quantile
from estimators._numerics.search import first_positive
from estimators._numerics.special import Floats
from estimators.recapture._survey import tail_limits
from estimators.repeated._occasions import Occasions

# The exact interval's work grows with the variance of K, times the different pairs of t and n.
_MOST_WORK = 20_000
# Far below the finest tail that a level can ask for.
_NEGLIGIBLE = 1e-22


def is_exact(occasions: Occasions) -> bool:
    return (
        not occasions.recaptures or len(set(_pairs(occasions))) * _variance(occasions) <= _MOST_WORK
    )


def limits(occasions: Occasions, level: float) -> tuple[int, float]:
    """The limits, stretched to hold the best fit. K is not sufficient, so they might not."""
    low, high = (_exact if is_exact(occasions) else _likelihood_ratio)(occasions, level)
    if not occasions.recaptures:
        return low, high
    return int(min(low, high, occasions.best)), max(low, high, occasions.best)


def _pairs(occasions: Occasions) -> tuple[tuple[float, float], ...]:
    """The t and n of each occasion that could have had a recapture, with like beside like."""
    used = occasions.informative
    pairs = zip(occasions.tagged[used].tolist(), occasions.caught[used].tolist(), strict=True)
    return tuple(sorted(pairs))


def _variance(occasions: Occasions) -> float:
    """Of K, at the possible total that comes nearest to expecting it."""
    total = max(occasions.pairings / occasions.recaptures, occasions.certain)
    return float(occasions.expected(total)[1].sum())


def _exact(occasions: Occasions, level: float) -> tuple[int, float]:
    """Keep each total at which both tails of the number of recaptures are likely enough."""
    recaptures, pairs = occasions.recaptures, _pairs(occasions)

    @cache
    def tails(total: int) -> tuple[float, float]:
        """The chances of as few recaptures, and of as many."""
        mean, variance = (float(each.sum()) for each in occasions.expected(float(total)))
        if abs(recaptures - mean) > _reach(variance):
            return float(recaptures > mean), float(recaptures < mean)
        first, chances = _distribution(float(total), pairs)
        outcomes = first + np.arange(len(chances))
        return chances[outcomes <= recaptures].sum(), chances[outcomes >= recaptures].sum()

    guess = occasions.pairings / (recaptures + 0.5)
    spread = math.sqrt(_variance(occasions) + 1) / recaptures if recaptures else 1
    return tail_limits(
        lambda total: tails(total)[0],
        (lambda total: tails(total)[1]) if recaptures else None,
        level,
        smallest=occasions.certain,
        guess=guess,
        step=2 * guess * spread,
    )


def _reach(variance: float) -> int:
    """By Bernstein's inequality, recaptures stray this far from their mean once in e^50."""
    return math.ceil(10 * math.sqrt(variance) + 35)


def _distribution(total: float, pairs: tuple[tuple[float, float], ...]) -> tuple[int, Floats]:
    """The fewest recaptures in all that have any chance, and the chances from there up."""
    different = sorted(set(pairs))
    single = dict(zip(different, _hypergeometric(total, *np.array(different).T), strict=True))

    # Halving means that a run of like occasions is worked out only once.
    @cache
    def of(some: tuple[tuple[float, float], ...]) -> tuple[int, Floats]:
        if len(some) == 1:
            return single[some[0]]
        (first, left), (second, right) = of(some[: len(some) // 2]), of(some[len(some) // 2 :])
        chances = np.convolve(left, right)
        kept = (chances > _NEGLIGIBLE).nonzero()[0]
        return first + second + int(kept[0]), chances[kept[0] : kept[-1] + 1]

    return of(pairs)


def _hypergeometric(total: float, tagged: Floats, caught: Floats) -> list[tuple[int, Floats]]:
    """`_distribution` for each occasion alone, from the ratios of neighbouring chances."""
    t, n = tagged[:, None], caught[:, None]
    mode = np.clip(np.floor((t + 1) * (n + 1) / (total + 2)), t + n - total, np.minimum(t, n))
    reach = _reach(float((t * n / total * (1 - t / total) * (1 - n / total)).max())) + 1
    neither = total - t - n
    k = mode + np.arange(reach)
    up = np.cumprod((t - k) * (n - k) / ((k + 1) * (neither + k + 1)), axis=1)
    k = mode - np.arange(reach)
    down = np.cumprod(k * (neither + k) / ((t - k + 1) * (n - k + 1)), axis=1)
    chances = np.hstack([down[:, ::-1], np.ones_like(t), up])
    chances /= chances.sum(axis=1, keepdims=True)
    kept = chances > _NEGLIGIBLE
    firsts = (mode[:, 0] - reach + kept.argmax(axis=1)).astype(int).tolist()
    return [(first, row[keep]) for first, row, keep in zip(firsts, chances, kept, strict=True)]


def _likelihood_ratio(occasions: Occasions, level: float) -> tuple[int, float]:
    """Each limit allows half a recapture for continuity, so that it meets the exact one."""
    peak, sd = occasions.best, math.sqrt(_variance(occasions))
    top, allowed = (
        occasions.log_likelihood(np.array(float(peak))),
        normal_quantile(level) + 0.5 / sd,
    )

    def beyond(total: int) -> float:
        fall = float(top - occasions.log_likelihood(np.array(float(total))))
        return math.sqrt(2 * max(fall, 0)) - allowed

    step = allowed * peak * sd / occasions.recaptures
    low = first_positive(
        lambda total: -beyond(total), occasions.certain, peak, guess=peak - step, step=step / 4
    )
    return low, first_positive(beyond, peak + 1, guess=peak + step, step=step / 4) - 1
