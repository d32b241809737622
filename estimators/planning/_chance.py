"""How close Chapman's estimate lands, for a total N with t tagged and n caught and kept aside.

The estimate is (t + 1)(n + 1)/(k + 1) - 1, so a goal accepts a run of consecutive k. All the
arguments are arrays that broadcast together.
"""

import numpy as np
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.special import Bools, Counts, Floats
from estimators.recapture._draws import Hypergeometric

# The ends of a goal count as inside it, and a chance equal to the level meets it, despite rounding.
_LEEWAY = 1e-13
_MOST_TERMS = 500_000
# Up to this total, log factorials come from a table. It ends in infinities, for negative counts.
_TABLED = 300
_LOG_FACTORIALS = np.append(special.gammaln(np.arange(2 * _TABLED) + 1), [np.inf] * 2 * _TABLED)
# More than lies beyond five standard deviations and two recaptures.
_LEFT_OUT = np.array(1e-4)


def goal_posts(total: Counts, within: float | Floats) -> tuple[Floats, Floats]:
    """The least and the greatest that the estimate may be, each plus 1."""
    return (total * np.maximum(1 - within, 0) + 1) * (1 - _LEEWAY), (total * (1 + within) + 1) * (
        1 + _LEEWAY
    )


def accepted(total: Counts, t: Counts, n: Counts, within: float | Floats) -> tuple[Floats, Floats]:
    """The fewest and the most recaptures that meet the goal."""
    near, far = goal_posts(total, within)
    return np.ceil((t + 1) * (n + 1) / far) - 1, np.floor((t + 1) * (n + 1) / near) - 1


def moments(total: Counts, t: Counts, n: Counts) -> tuple[Floats, Floats]:
    """The mean and the variance of k."""
    mean = t * n / total
    return mean, mean * (1 - t / total) * (total - n) / np.maximum(total - 1, 1)


def at_most(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
    """P(no more than k recaptures), for any whole k."""
    least = np.maximum(t + n - total, 0)
    return np.where(
        k < least, 0, Hypergeometric.at_most(total, t, n, np.clip(k, least, np.minimum(t, n)))
    )


def chance(total: Counts, t: Counts, n: Counts, within: float) -> Floats:
    fewest, most = accepted(total, t, n, within)
    below, through = at_most(total, t, n, np.array([fewest - 1, most]))
    return np.asarray(np.maximum(through - below, 0))


def meets(total: Counts, t: Counts, n: Counts, within: float, level: float) -> Bools:
    """Whether `chance` reaches `level`. The sum is skipped where a series leaves no doubt."""
    total, t, n = np.broadcast_arrays(total, t, n)
    rough, error = rough_chance(total, t, n, within)
    met, close = rough >= level, abs(rough - level) <= error
    if close.any():
        met[close] = chance(total[close], t[close], n[close], within) >= level - _LEEWAY
    return met


def rough_chance(total: Floats, t: Counts, n: Counts, within: float) -> tuple[Floats, Floats]:
    """`chance` by Edgeworth's series, and several times the size of the first term left out.

    The series is poor for small totals, whose few terms are added up from a table instead.
    """
    (fewest, most), (mean, variance) = accepted(total, t, n, within), moments(total, t, n)
    sd = np.sqrt(np.maximum(variance, 1))
    if total.max(initial=0) <= _TABLED:
        first = np.maximum(np.maximum(fewest, np.floor(mean - 5 * sd - 2)), 0)
        last = np.minimum(most, np.ceil(mean + 5 * sd + 2))
        return _tabled(*np.array(np.broadcast_arrays(total, t, n, first, last), int)), _LEFT_OUT
    x = (np.array([fewest - 0.5, most + 0.5]) - mean) / sd
    height = np.exp(-x * x / 2) / np.sqrt(2 * np.pi)
    skew = (1 - 2 * t / total) * (1 - 2 * n / total) / sd
    below, through = special.ndtr(x) - height * skew * (x * x - 1) / 6
    error = (height * (10 + abs(x) * (x * x) ** 2) / 20 + 1e-3).sum(axis=0) / sd**2
    return through - below, np.where(variance < 3, np.inf, error)


def _tabled(total: Counts, t: Counts, n: Counts, first: Counts, last: Counts) -> Floats:
    """The chance of `first` to `last` recaptures."""
    logs, others = _LOG_FACTORIALS, total - t - n
    k = np.add.outer(np.arange((last - first).max(initial=0) + 1), first)
    ways = logs[t] + logs[total - t] + logs[n] + logs[total - n] - logs[total]
    terms = ways - logs[k] - logs[t - k] - logs[n - k] - logs[others + k]
    return np.asarray(np.exp(terms).sum(axis=0, where=k <= last))


def precision(total: Counts, t: Counts, n: Counts, level: float) -> Floats:
    """The share of the total within which the estimate lands with chance `level`."""
    cases = np.array(np.broadcast_arrays(total, t, n), dtype=float)
    flat = cases.reshape(3, -1)
    reach = (normal_quantile(level) + 3) * np.sqrt(moments(*flat)[1]) + 6
    pieces = np.array_split(
        np.vstack([flat, reach]), 1 + int(2 * reach.max() * len(reach)) // _MOST_TERMS, axis=1
    )
    return np.concatenate([_precision(piece, level) for piece in pieces if piece.size]).reshape(
        cases.shape[1:]
    )


def _precision(cases: Floats, level: float) -> Floats:
    total, t, n, reach = cases[:, :, None]
    first = np.maximum(np.floor(t * n / total - reach), np.maximum(t + n - total, 0))
    k = first + np.arange(2 * reach.max() + 1)
    rises = np.maximum(t - k, 0) * np.maximum(n - k, 0) / ((k + 1) * (total - t - n + k + 1))
    terms = np.cumprod(
        np.hstack([np.exp(Hypergeometric.log_chance(total, t, n, first)), rises]), axis=1
    )
    # Estimates fall as k rises, so the errors are two sorted runs, which a stable sort merges fast.
    errors = abs(((t + 1) * (n + 1) / (k + 1) - 1) / total - 1)
    order = np.argsort(errors, axis=1, kind="stable")
    enough = np.take_along_axis(terms, order, axis=1).cumsum(axis=1) >= level - _LEEWAY
    rows = np.arange(len(k))
    return np.asarray(errors[rows, order[rows, enough.argmax(axis=1)]])
