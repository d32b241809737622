"""The interval when the tags at large are given, and every animal goes back as it was.

The occasions are then independent, so the distribution of K, the number of recaptures, is the
convolution of their hypergeometric distributions. Each catches n when t tagged are at large.
"""

import math
from functools import cache

import numpy as np

from estimators._core.results import normal_quantile
from estimators._numerics.search import first_positive
from estimators._numerics.special import Floats
from estimators.recapture._two_samples import tail_limits
from estimators.repeated._occasions import Occasions

# The exact interval's work grows with the variance of K, times the different pairs of t and n.
_MOST_WORK = 20_000
# Far below the finest tail that a level can ask for.
_NEGLIGIBLE = 1e-22
# By Bernstein's inequality, recaptures stray so many standard deviations from their mean, and then
# so many more, once in e^50.
_BERNSTEIN_SDS = 10
_BERNSTEIN_EXTRA = 35

# The t and n of each of some occasions.
_Sizes = tuple[tuple[float, float], ...]
# The fewest recaptures that have any chance, and the chances from there up.
_Distribution = tuple[int, Floats]


def is_exact(occasions: Occasions) -> bool:
    """Whether the exact interval is quick enough."""
    if not occasions.recaptures:
        return True
    return len(set(_sizes(occasions))) * _variance(occasions) <= _MOST_WORK


def limits(occasions: Occasions, level: float) -> tuple[int, float]:
    """The limits, stretched to hold the best fit. K is not sufficient, so they might not."""
    solve = _exact if is_exact(occasions) else _likelihood_ratio
    low, high = solve(occasions, level)
    if not occasions.recaptures:
        return low, high
    return int(min(low, high, occasions.best)), max(low, high, occasions.best)


def _sizes(occasions: Occasions) -> _Sizes:
    """The t and n of each occasion that could have had a recapture, with equal ones together."""
    used = occasions.informative
    sizes = zip(occasions.tagged[used].tolist(), occasions.caught[used].tolist(), strict=True)
    return tuple(sorted(sizes))


def _variance(occasions: Occasions) -> float:
    """The variance of K, at the possible total that comes nearest to expecting it."""
    total = max(occasions.pairings / occasions.recaptures, occasions.certain)
    _, variances = occasions.expected(total)
    return float(variances.sum())


def _exact(occasions: Occasions, level: float) -> tuple[int, float]:
    """The first and last total at which both tail probabilities of K exceed (1 - level) / 2."""
    recaptures = occasions.recaptures
    sizes = _sizes(occasions)

    @cache
    def tails(total: int) -> tuple[float, float]:
        """The chances of as few recaptures, and of as many."""
        means, variances = occasions.expected(float(total))
        mean = float(means.sum())
        if abs(recaptures - mean) > _largest_deviation(float(variances.sum())):
            return (1.0, 0.0) if recaptures > mean else (0.0, 1.0)
        fewest, chances = _distribution(float(total), sizes)
        outcomes = fewest + np.arange(len(chances))
        return chances[outcomes <= recaptures].sum(), chances[outcomes >= recaptures].sum()

    guess = occasions.pairings / (recaptures + 0.5)
    cv = math.sqrt(_variance(occasions) + 1) / recaptures if recaptures else 1
    return tail_limits(
        lambda total: tails(total)[0],
        (lambda total: tails(total)[1]) if recaptures else None,
        level,
        smallest=occasions.certain,
        guess=guess,
        step=2 * guess * cv,
    )


def _largest_deviation(variance: float) -> int:
    """How far from their mean the recaptures have any chance worth counting."""
    return math.ceil(_BERNSTEIN_SDS * math.sqrt(variance) + _BERNSTEIN_EXTRA)


def _distribution(total: float, sizes: _Sizes) -> _Distribution:
    """The distribution of K at this total."""
    distinct = sorted(set(sizes))
    alone = dict(zip(distinct, _hypergeometric(total, *np.array(distinct).T), strict=True))

    # Halving means that a run of equal occasions is worked out only once.
    @cache
    def convolved(run: _Sizes) -> _Distribution:
        if len(run) == 1:
            return alone[run[0]]
        half = len(run) // 2
        left_fewest, left_chances = convolved(run[:half])
        right_fewest, right_chances = convolved(run[half:])
        chances = np.convolve(left_chances, right_chances)
        kept = (chances > _NEGLIGIBLE).nonzero()[0]
        return left_fewest + right_fewest + int(kept[0]), chances[kept[0] : kept[-1] + 1]

    return convolved(sizes)


def _hypergeometric(total: float, tagged: Floats, caught: Floats) -> list[_Distribution]:
    """The distribution of each occasion's recaptures k, from the ratios of neighbouring chances."""
    t, n = tagged[:, None], caught[:, None]
    mode = np.clip(np.floor((t + 1) * (n + 1) / (total + 2)), t + n - total, np.minimum(t, n))
    variances = t * n / total * (1 - t / total) * (1 - n / total)
    half_width = _largest_deviation(float(variances.max())) + 1
    # Plus k, this is the number neither tagged nor caught.
    neither = total - t - n
    k = mode + np.arange(half_width)
    above_mode = np.cumprod((t - k) * (n - k) / ((k + 1) * (neither + k + 1)), axis=1)
    k = mode - np.arange(half_width)
    below_mode = np.cumprod(k * (neither + k) / ((t - k + 1) * (n - k + 1)), axis=1)
    chances = np.hstack([below_mode[:, ::-1], np.ones_like(t), above_mode])
    chances /= chances.sum(axis=1, keepdims=True)
    kept = chances > _NEGLIGIBLE
    fewest = (mode[:, 0] - half_width + kept.argmax(axis=1)).astype(int).tolist()
    return [(first, row[keep]) for first, row, keep in zip(fewest, chances, kept, strict=True)]


def _likelihood_ratio(occasions: Occasions, level: float) -> tuple[int, float]:
    """The limits by likelihood ratio.

    Each allows half a recapture for continuity, so that it meets the exact one.
    """
    peak = occasions.best
    at_peak = occasions.log_likelihood(np.array(float(peak)))
    sd = math.sqrt(_variance(occasions))
    z = normal_quantile(level) + 0.5 / sd

    def outside(total: int) -> float:
        """Positive outside the interval, and negative inside it."""
        fall = float(at_peak - occasions.log_likelihood(np.array(float(total))))
        return math.sqrt(2 * max(fall, 0)) - z

    margin = z * peak * sd / occasions.recaptures
    low = first_positive(
        lambda total: -outside(total), occasions.certain, peak, guess=peak - margin, step=margin / 4
    )
    first_too_high = first_positive(outside, peak + 1, guess=peak + margin, step=margin / 4)
    return low, first_too_high - 1
