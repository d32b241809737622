"""The interval for repeated samples: exact, or by likelihood ratio where that would be slow.

N is the starting total and K the number of recaptures. An occasion catches n, of which k carry a
tag, when t tagged animals are at large.
"""

import math
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.search import FARTHEST, crossings, first_positive
from estimators._numerics.special import Floats, log_sum
from estimators.recapture._two_samples import threshold
from estimators.repeated import _put_back
from estimators.repeated._occasions import Occasions

# The exact interval's work is occasions x (recaptures + 1)^2.
_MOST_WORK = 1_000_000
# One tail is found as 1 less the other, so it cannot be told from 0 below this.
_FINEST_TAIL = 1e-7
# Nor below this much for each animal seen, as rounding mounts up.
_ROUNDING_PER_ANIMAL = 1e-13
# Where the search for each limit first looks: in standard errors of the log total, and then at
# multiples of the last of those.
_LOG_OFFSETS = np.linspace([-3, 0], [0, 4], 20)
_FAR_MULTIPLES = np.array([[10], [1e3], [1e6], [1e40]])


def is_exact(occasions: Occasions, level: float) -> bool:
    """Whether the exact interval is quick enough, and can be told at this level."""
    if occasions.put_back:
        return _put_back.is_exact(occasions)
    if occasions.recaptures == 0:
        return True
    work = len(occasions) * (occasions.recaptures + 1) ** 2
    finest_tail = max(_FINEST_TAIL, _ROUNDING_PER_ANIMAL * occasions.seen)
    return work <= _MOST_WORK and 1 - level > finest_tail


def interval(occasions: Occasions, level: float) -> tuple[int, float]:
    """The limits of the starting total."""
    if not occasions.pairings:
        return occasions.certain, math.inf
    if occasions.put_back:
        low, high = _put_back.limits(occasions, level)
    elif is_exact(occasions, level):
        low, high = _exact(occasions, level)
    else:
        low, high = _likelihood_ratio(occasions, level)
    # Where no total fits, the nearest ones stand in.
    return max(int(min(low, high)), occasions.certain), max(low, high)


def _exact(occasions: Occasions, level: float) -> tuple[int, float]:
    """The first and last total at which both tail probabilities of K exceed (1 - level) / 2."""
    log_ways = _log_ways(occasions)
    recaptures = occasions.recaptures
    tail = threshold(level)

    def margins(totals: Floats) -> Floats:
        """Positive from the lower limit on in the first column, and past the upper in the other."""
        # The chances of K - 1, ..., 0 recaptures. Each one fewer is one more animal seen.
        unseen = (totals - occasions.seen)[..., None] - np.arange(recaptures)
        with np.errstate(divide="ignore"):
            log_more_seen = np.log(np.maximum(unseen, 0)).cumsum(axis=-1)
        log_likelihood = occasions.log_likelihood(totals)
        fewer = np.exp(log_likelihood[..., None] + log_ways[-2::-1] + log_more_seen).sum(axis=-1)
        as_few = fewer[:, 0] + np.exp(log_likelihood[:, 0] + log_ways[-1])
        as_many = 1 - fewer[:, 1]
        # With no recapture there is no upper limit, and its search is made to end at once.
        past_upper = tail - as_many if recaptures else np.ones_like(as_few)
        return np.array([as_few - tail, past_upper]).T

    guess = occasions.pairings / (recaptures + 0.5)
    near = guess * np.exp(_LOG_OFFSETS / math.sqrt(recaptures + 1))
    grid = np.concatenate([[[0, 0]], near, near[-1] * _FAR_MULTIPLES])
    low, first_too_high = crossings(margins, grid.clip(occasions.seen, float(FARTHEST))).tolist()
    return int(low), int(first_too_high) - 1 if recaptures else math.inf


def _log_ways(occasions: Occasions) -> Floats:
    """The log of the part of the chance of 0, 1, ..., K recaptures that does not depend on N.

    An occasion adds k in C(n, k) t!/(t - k)! ways. Every recapture so far has made t one smaller,
    so the second factor splits between before and after, and what is left is a convolution.
    """
    size = occasions.recaptures + 1
    recaptures = np.arange(size)

    @cache
    def log_binomials(n: int) -> Floats:
        """log C(n, k), for k from 0 to n or K."""
        k = recaptures[: min(n, size - 1)]
        return np.append(0, np.cumsum(np.log(n - k) - np.log1p(k)))

    log_ways = np.where(recaptures == 0, 0.0, -np.inf)
    log_falling = np.zeros(size)
    # Row K of this view holds what led up to K, K - 1, ... recaptures, and then nothing.
    padded = np.full(2 * size - 1, -np.inf)
    earlier = sliding_window_view(padded, size)[:, ::-1]
    catches = occasions.caught.astype(int).tolist()
    released_before = np.append(0, np.cumsum(occasions.released)[:-1]).astype(int).tolist()
    for n, released in zip(catches, released_before, strict=True):
        if n and released:
            np.cumsum(np.log(np.maximum(released - recaptures[:-1], 1)), out=log_falling[1:])
            padded[size - 1 :] = log_ways - log_falling
            log_ways = log_sum(earlier[:, : n + 1] + log_binomials(n), axis=1) + log_falling
            log_ways[released + 1 :] = -np.inf
    return log_ways


def _likelihood_ratio(occasions: Occasions, level: float) -> tuple[int, float]:
    """The totals whose signed root of the likelihood ratio is within the Normal quantile."""
    low = _likelihood_crossing(occasions, level, side=-1)
    first_too_high = _likelihood_crossing(occasions, level, side=1)
    return low, first_too_high - 1


def _likelihood_crossing(occasions: Occasions, level: float, *, side: int) -> int:
    """The first total inside the interval if `side` is -1, or the first past it if `side` is 1.

    Each is found as if half an animal fewer, or more, had been seen. Without that correction for
    continuity, the interval misses too often when nearly all have been seen.
    """
    extra_seen = side / 2
    z = normal_quantile(level)

    def log_likelihood(total: int) -> float:
        correction = math.log(special.poch(total - occasions.seen + 1.0, -extra_seen))
        return float(occasions.log_likelihood(np.array(float(total)))) - correction

    peak = occasions.peak(extra_seen)
    at_peak = log_likelihood(peak)

    def margin(total: int) -> float:
        return side * (math.sqrt(2 * max(at_peak - log_likelihood(total), 0)) - z)

    first, last = (occasions.seen, peak - 1) if side < 0 else (peak + 1, FARTHEST)
    if first > last:
        return peak
    two_errors = 2 * math.sqrt((peak - occasions.seen + 1) * peak / occasions.recaptures)
    return first_positive(margin, first, last, guess=peak + side * two_errors, step=two_errors / 4)
