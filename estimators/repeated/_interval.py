"""The interval for repeated samples: exact, or by likelihood ratio where that would be slow."""

import math
from functools import cache, partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.search import FARTHEST, crossings, first_positive
from estimators._numerics.special import Floats, log_sum
from estimators.recapture._survey import threshold
from estimators.repeated import _put_back
from estimators.repeated._occasions import Occasions

# The exact interval's work is occasions x (recaptures + 1)^2.
_MOST_WORK = 1_000_000
# One tail is found as 1 less the other, so it cannot be told from 0 below this.
_FINEST_TAIL = 1e-7
# Where the search for each limit first looks: in standard errors of the log total, and then beyond.
_SPREADS = np.linspace([-3, 0], [0, 4], 20)
_FURTHER = np.array([[10], [1e3], [1e6], [1e40]])


def is_exact(occasions: Occasions, level: float) -> bool:
    if occasions.put_back:
        return _put_back.is_exact(occasions)
    work = len(occasions) * (occasions.recaptures + 1) ** 2
    return occasions.recaptures == 0 or (
        work <= _MOST_WORK and 1 - level > max(_FINEST_TAIL, 1e-13 * occasions.seen)
    )


def interval(occasions: Occasions, level: float) -> tuple[int, float]:
    if not occasions.pairings:
        return occasions.certain, math.inf
    if occasions.put_back:
        low, high = _put_back.limits(occasions, level)
    else:
        low, high = (_exact if is_exact(occasions, level) else _likelihood_ratio)(occasions, level)
    # Where no total fits, the nearest ones stand in.
    return max(int(min(low, high)), occasions.certain), max(low, high)


def _exact(occasions: Occasions, level: float) -> tuple[int, float]:
    """Keep each total at which both tails of the number of recaptures are likely enough."""
    ways, recaptures = _log_ways(occasions), occasions.recaptures

    tail, guess = threshold(level), occasions.pairings / (recaptures + 0.5)

    def margins(totals: Floats) -> Floats:
        """Of the lower limit in the first column, and the upper in the second."""
        # The chances of K, K - 1, ..., 0 recaptures. Each one fewer is one more animal seen.
        unseen = (totals - occasions.seen)[..., None] - np.arange(recaptures)
        with np.errstate(divide="ignore"):
            more = np.log(np.maximum(unseen, 0)).cumsum(axis=-1)
        here = occasions.log_likelihood(totals)
        fewer = np.exp(here[..., None] + ways[-2::-1] + more).sum(axis=-1)
        as_few = fewer[:, 0] + np.exp(here[:, 0] + ways[-1])
        return np.array(
            [as_few - tail, tail - (1 - fewer[:, 1]) if recaptures else 1 + 0 * as_few]
        ).T

    near = guess * np.exp(_SPREADS / math.sqrt(recaptures + 1))
    grid = np.concatenate([[[0, 0]], near, near[-1] * _FURTHER]).clip(
        occasions.seen, float(FARTHEST)
    )
    low, past = crossings(margins, grid).tolist()
    return int(low), int(past) - 1 if recaptures else math.inf


def _log_ways(occasions: Occasions) -> Floats:
    """The part of the chance of 0, 1, ..., K recaptures that does not depend on N.

    An occasion adds k in C(n, k) t!/(t - k)! ways. Every recapture so far has made t one smaller,
    so the second factor splits between before and after, and what is left is a convolution.
    """
    size = occasions.recaptures + 1
    so_far = np.arange(size)
    ways, falling = np.where(so_far == 0, 0.0, -np.inf), np.zeros(size)
    # Row K of this view holds what led up to K, K - 1, ... recaptures, and then nothing.
    before = np.full(2 * size - 1, -np.inf)
    earlier = sliding_window_view(before, size)[:, ::-1]
    most_tagged = np.append(0, np.cumsum(occasions.released)[:-1])
    choices = cache(
        lambda n: np.append(
            0,
            np.cumsum(
                np.log(n - so_far[: min(n, size - 1)]) - np.log1p(so_far[: min(n, size - 1)])
            ),
        )
    )
    for n, tags in zip(
        occasions.caught.astype(int).tolist(), most_tagged.astype(int).tolist(), strict=True
    ):
        if n and tags:
            np.cumsum(np.log(np.maximum(tags - so_far[:-1], 1)), out=falling[1:])
            before[size - 1 :] = ways - falling
            ways = log_sum(earlier[:, : n + 1] + choices(n), axis=1) + falling
            ways[tags + 1 :] = -np.inf
    return ways


def _likelihood_ratio(occasions: Occasions, level: float) -> tuple[int, float]:
    """Each limit is found as if half an animal fewer, or more, had been seen.

    Without that correction for continuity, it misses too often when nearly all have been seen.
    """

    def height(total: int, extra: float) -> float:
        shift = math.log(special.poch(total - occasions.seen + 1.0, -extra))
        return float(occasions.log_likelihood(np.array(float(total)))) - shift

    def beyond(total: int, extra: float, top: float, side: int) -> float:
        return side * (math.sqrt(2 * max(top - height(total, extra), 0)) - normal_quantile(level))

    limits = []
    for side in (-1, 1):
        peak = occasions.peak(side / 2)
        step = 2 * math.sqrt((peak - occasions.seen + 1) * peak / occasions.recaptures)
        margin = partial(beyond, extra=side / 2, top=height(peak, side / 2), side=side)
        ends = (occasions.seen, peak - 1) if side < 0 else (peak + 1, FARTHEST)
        limits.append(
            first_positive(margin, *ends, guess=peak + side * step, step=step / 4)
            if ends[0] <= ends[1]
            else peak
        )
    return limits[0], limits[1] - 1
