"""How close Chapman's estimate lands, for a total N with t tagged and n caught and kept aside.

The estimate is (t + 1)(n + 1)/(k + 1) - 1, for k recaptures, so a goal accepts a range of
consecutive k, which is hypergeometric. All the arguments are arrays that broadcast together.
"""

import numpy as np
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.special import Bools, Counts, Floats
from estimators.recapture._draws import Hypergeometric

# The ends of a goal count as inside it, and a chance equal to the level meets it, despite rounding.
ROUNDING = 1e-13
# `precision` works in pieces of about this many terms, to bound its memory.
_MOST_TERMS = 500_000
# Up to this total, log factorials come from a table. It ends in infinities, for negative counts.
_LARGEST_TABLED = 300
_LOG_FACTORIALS = np.append(
    special.gammaln(np.arange(2 * _LARGEST_TABLED) + 1), np.full(2 * _LARGEST_TABLED, np.inf)
)
# A sum from the table goes this many standard deviations from the mean, and two recaptures more.
_TABLED_SDS = 5
# More than the chance that such a sum leaves out.
_TABLED_ERROR = np.array(1e-4)
# With a smaller variance of k, Edgeworth's series is not trusted at all.
_LEAST_SERIES_VARIANCE = 3
# `precision` sums past the Normal quantile by so many standard deviations, and then so many
# recaptures, to allow for skew.
_EXTRA_SDS = 3
_EXTRA_RECAPTURES = 6


def goal_ends(total: Counts, within: float | Floats) -> tuple[Floats, Floats]:
    """N(1 - within) + 1 and N(1 + within) + 1: the bounds on (t + 1)(n + 1)/(k + 1)."""
    least = total * np.maximum(1 - within, 0) + 1
    greatest = total * (1 + within) + 1
    return least * (1 - ROUNDING), greatest * (1 + ROUNDING)


def accepted(total: Counts, t: Counts, n: Counts, within: float | Floats) -> tuple[Floats, Floats]:
    """The fewest and the most recaptures that meet the goal."""
    least, greatest = goal_ends(total, within)
    product = (t + 1) * (n + 1)
    return np.ceil(product / greatest) - 1, np.floor(product / least) - 1


def moments(total: Counts, t: Counts, n: Counts) -> tuple[Floats, Floats]:
    """The mean and the variance of k."""
    mean = t * n / total
    return mean, mean * (1 - t / total) * (total - n) / np.maximum(total - 1, 1)


def at_most(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
    """P(no more than k recaptures), for any whole k."""
    fewest_possible = np.maximum(t + n - total, 0)
    possible = np.clip(k, fewest_possible, np.minimum(t, n))
    return np.where(k < fewest_possible, 0, Hypergeometric.at_most(total, t, n, possible))


def chance(total: Counts, t: Counts, n: Counts, within: float) -> Floats:
    """The exact chance that the estimate lands within a share `within` of the total."""
    fewest, most = accepted(total, t, n, within)
    below, through = at_most(total, t, n, np.array([fewest - 1, most]))
    return np.asarray(np.maximum(through - below, 0))


def meets(total: Counts, t: Counts, n: Counts, within: float, level: float) -> Bools:
    """Whether `chance` reaches `level`. The sum is skipped where a series leaves no doubt."""
    total, t, n = np.broadcast_arrays(total, t, n)
    approximate, error = approximate_chance(total, t, n, within)
    met = approximate >= level
    unsure = abs(approximate - level) <= error
    if unsure.any():
        met[unsure] = chance(total[unsure], t[unsure], n[unsure], within) >= level - ROUNDING
    return met


def approximate_chance(total: Floats, t: Counts, n: Counts, within: float) -> tuple[Floats, Floats]:
    """`chance` by Edgeworth's series, and a bound on its error.

    The series is poor for small totals, whose few terms are added up from a table instead.
    """
    fewest, most = accepted(total, t, n, within)
    mean, variance = moments(total, t, n)
    sd = np.sqrt(np.maximum(variance, 1))
    if total.max(initial=0) <= _LARGEST_TABLED:
        first = np.maximum(np.maximum(fewest, np.floor(mean - _TABLED_SDS * sd - 2)), 0)
        last = np.minimum(most, np.ceil(mean + _TABLED_SDS * sd + 2))
        whole_numbers = np.array(np.broadcast_arrays(total, t, n, first, last), int)
        return _chance_from_table(*whole_numbers), _TABLED_ERROR
    z = (np.array([fewest - 0.5, most + 0.5]) - mean) / sd
    density = np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    skew = (1 - 2 * t / total) * (1 - 2 * n / total) / sd
    below, through = special.ndtr(z) - density * skew * (z * z - 1) / 6
    error = np.where(variance < _LEAST_SERIES_VARIANCE, np.inf, _series_error(z, density, sd))
    return through - below, error


def _series_error(z: Floats, density: Floats, sd: Floats) -> Floats:
    """Several times the first term left out, at both standardised ends `z` of the accepted range.

    That term goes as the Normal density times z^5 / sd^2. The factors are not derived; the tests
    hold the bound against the exact sum.
    """
    return np.asarray((density * (10 + abs(z) * (z * z) ** 2) / 20 + 1e-3).sum(axis=0) / sd**2)


def _chance_from_table(total: Counts, t: Counts, n: Counts, first: Counts, last: Counts) -> Floats:
    """The chance of `first` to `last` recaptures."""
    logs = _LOG_FACTORIALS
    k = np.add.outer(np.arange((last - first).max(initial=0) + 1), first)
    never_seen = total - t - n + k
    margins = logs[t] + logs[total - t] + logs[n] + logs[total - n] - logs[total]
    log_chances = margins - logs[k] - logs[t - k] - logs[n - k] - logs[never_seen]
    return np.asarray(np.exp(log_chances).sum(axis=0, where=k <= last))


def precision(total: Counts, t: Counts, n: Counts, level: float) -> Floats:
    """The share of the total within which the estimate lands with chance `level`."""
    plans = np.array(np.broadcast_arrays(total, t, n), dtype=float)
    columns = plans.reshape(3, -1)
    _, variance = moments(*columns)
    half_width = (normal_quantile(level) + _EXTRA_SDS) * np.sqrt(variance) + _EXTRA_RECAPTURES
    terms = int(2 * half_width.max() * len(half_width))
    pieces = np.array_split(np.vstack([columns, half_width]), 1 + terms // _MOST_TERMS, axis=1)
    quantiles = [_error_quantiles(piece, level) for piece in pieces if piece.size]
    return np.concatenate(quantiles).reshape(plans.shape[1:])


def _error_quantiles(plans: Floats, level: float) -> Floats:
    """A quantile of the relative error for each column: N, t, n and how far k is followed."""
    total, t, n, half_width = plans[:, :, None]
    first = np.maximum(np.floor(t * n / total - half_width), np.maximum(t + n - total, 0))
    k = first + np.arange(2 * half_width.max() + 1)
    first_chance = np.exp(Hypergeometric.log_chance(total, t, n, first))
    # P(k + 1) / P(k)
    ratios = np.maximum(t - k, 0) * np.maximum(n - k, 0) / ((k + 1) * (total - t - n + k + 1))
    chances = np.cumprod(np.hstack([first_chance, ratios]), axis=1)
    # Estimates fall as k rises, so the errors are two sorted runs, which a stable sort merges fast.
    errors = abs(((t + 1) * (n + 1) / (k + 1) - 1) / total - 1)
    order = np.argsort(errors, axis=1, kind="stable")
    enough = np.take_along_axis(chances, order, axis=1).cumsum(axis=1) >= level - ROUNDING
    rows = np.arange(len(k))
    return np.asarray(errors[rows, order[rows, enough.argmax(axis=1)]])
