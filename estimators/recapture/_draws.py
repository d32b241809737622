"""The chance of k tagged among n caught, when the animals go back and when they do not.

t is the number tagged, n the number caught, k the number recaptured and N the total. Probabilities
take the saddle-point form of Loader (2000), *Fast and accurate computation of binomial
probabilities*: each count enters through how far it lies from its expectation.

A table [[a, b], [c, d]] has the tagged in its top row and the caught in its left column.
"""

import math
from decimal import Decimal, localcontext
from functools import lru_cache

import numpy as np
from scipy import special

from estimators._numerics.special import (
    Counts,
    Floats,
    binomial_log_chance,
    deviance_term,
    factorial_rest,
)

# Near 10^18, neighbouring totals' likelihoods first differ in the fortieth digit.
_DECIMAL_DIGITS = 90
# Up to this many terms of a tail, a loop in Python is used in place of NumPy.
_MOST_LOOPED = 40
# A tail's terms are negligible after so many standard deviations and then so many terms...
_TAIL_SDS = 10
_TAIL_EXTRA = 40
# ...or once their logarithm has fallen this far.
_NEGLIGIBLE_LOG = 50
# Stands in for a rate of fall of 0.
_LEAST_FALL = 1e-9


class Binomial:
    """Each animal goes back at once, so every draw is tagged with chance t / N."""

    @staticmethod
    def smallest(t: Counts, n: Counts, k: Counts) -> Counts:
        """The tagged, and one more if an untagged animal was caught."""
        return t + (k < n)

    @staticmethod
    def log_chance(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
        return binomial_log_chance(k, n - k, t / total, (total - t) / total)

    @staticmethod
    def at_most(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
        return _binomial_at_least(n - k, n, total - t, total)

    @staticmethod
    def at_least(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
        return _binomial_at_least(k, n, t, total)

    @classmethod
    def peaks(cls, t: int, n: int, k: int) -> tuple[int, ...]:
        """The better neighbour of tn/k. Two neighbours never tie."""
        lower = t * n // k
        if t * n % k == 0:
            return (lower,)
        if lower < cls.smallest(t, n, k):
            return (lower + 1,)
        with localcontext(prec=_DECIMAL_DIGITS):
            gain = (n - k) * (1 + 1 / Decimal(lower - t)).ln() - n * (1 + 1 / Decimal(lower)).ln()
        return (lower + 1,) if gain > 0 else (lower,)


class Hypergeometric:
    """No animal can be caught twice, so the survey is a 2 x 2 table of tagged by caught."""

    @staticmethod
    def smallest(t: Counts, n: Counts, k: Counts) -> Counts:
        return t + n - k

    @staticmethod
    def log_chance(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
        return _log_table(k, t - k, n - k, total - (t + n - k))

    @staticmethod
    def at_most(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
        return _table_at_most(k, t - k, n - k, total - (t + n - k))

    @staticmethod
    def at_least(total: Counts, t: Counts, n: Counts, k: Counts) -> Floats:
        # At least k tagged among the caught is at most t - k tagged among the rest.
        return _table_at_most(t - k, k, total - (t + n - k), n - k)

    @classmethod
    def peaks(cls, t: int, n: int, k: int) -> tuple[int, ...]:
        """floor(tn/k), and the number below it when the two tie."""
        peak = t * n // k
        tied = t * n % k == 0 and peak > cls.smallest(t, n, k)
        return (peak, peak - 1) if tied else (peak,)


def _binomial_at_least(hits: Counts, draws: Counts, part: Counts, total: Counts) -> Floats:
    """P(at least `hits` in `draws`) when each hits with chance `part` / `total`."""
    # The parameters of the incomplete beta function, which needs both to be positive.
    alpha = np.maximum(hits, 1)
    beta = draws - hits + 1
    # A chance close to 1 loses its digits, so work with whichever side is smaller.
    small = np.less_equal(part / total, 0.5)
    is_single = not (np.ndim(small) or np.ndim(beta))
    if is_single:
        if not hits:
            return np.array(1.0)
        if small:
            return np.array(special.betainc(alpha, beta, part / total))
        return np.array(special.betaincc(beta, alpha, (total - part) / total))
    chance = np.ones(np.broadcast(hits, draws, small).shape)
    special.betainc(alpha, beta, part / total, out=chance, where=small)
    special.betaincc(beta, alpha, (total - part) / total, out=chance, where=~small)
    return np.where(hits == 0, 1.0, chance)


def _stacked(*counts: Counts) -> Floats:
    """The counts, broadcast together and stacked."""
    cells = np.empty((len(counts), *np.broadcast(*counts).shape))
    for index, count in enumerate(counts):
        cells[index] = count
    return cells


def _log_table(a: Counts, b: Counts, c: Counts, d: Counts) -> Floats:
    """The log chance of the table [[a, b], [c, d]], given its row and column sums."""
    # In a likelihood only d varies, so these are then single numbers.
    fixed = factorial_rest(_stacked(a + b, a + c, a, b, c))
    cells = _stacked(a, b, c, d)
    a, b, c, d = cells
    top, bottom = a + b, c + d
    left, right = a + c, b + d
    total = top + bottom
    varying = factorial_rest([bottom, right, total, d])
    fixed_part = fixed[0] + fixed[1] - fixed[2:].sum(axis=0)
    varying_part = varying[0] + varying[1] - varying[2] - varying[3]
    expected = np.array([top * left, top * right, bottom * left, bottom * right]) / total
    excess = (a * d - b * c) / total
    deviances = deviance_term(cells, expected, np.array([excess, -excess, -excess, excess]))
    return np.asarray(fixed_part + varying_part - deviances.sum(axis=0))


def _table_at_most(a: Counts, b: Counts, c: Counts, d: Counts) -> Floats:
    """The chance that the first cell is at most `a`, given the table's row and column sums."""
    if not any(isinstance(cell, np.ndarray) and cell.ndim for cell in (a, b, c, d)):
        return np.array(_one_table_at_most(float(a), float(b), float(c), float(d)))
    cells = _stacked(a, b, c, d)
    a, b, c, d = cells
    is_greatest = b * c == 0
    is_lower_tail = a * d <= b * c
    # Add up whichever tail has terms that only shrink. Swapping the columns gives the upper one.
    shrinking = np.where(is_lower_tail, cells, [b - 1, a + 1, d + 1, c - 1])
    tail = _lower_tail(*np.where(is_greatest, 1, shrinking))
    return np.where(is_greatest, 1.0, np.where(is_lower_tail, tail, 1 - tail))


def _lower_tail(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """`_table_at_most` for an `a` below its expectation."""
    first = np.exp(_log_table(a, b, c, d))
    terms = np.min([a, d, *_enough_terms(a, b, c, d)], axis=0)
    steps = np.arange(np.max(terms, where=first > 0, initial=0))
    ratios = _term_ratios(a[..., None], b[..., None], c[..., None], d[..., None], steps)
    return np.asarray(first * (1 + np.cumprod(ratios, axis=-1).sum(axis=-1)))


def _one_table_at_most(a: float, b: float, c: float, d: float) -> float:
    """`_table_at_most` for one table, which a search asks for often, without NumPy's overheads."""
    if b * c == 0:
        return 1.0
    if a * d > b * c:
        return 1 - _one_table_at_most(b - 1, a + 1, d + 1, c - 1)
    first = math.exp(_one_log_table(a, b, c, d))
    if first == 0 or a * d == 0:
        return first
    if min(a, d) > _MOST_LOOPED:
        steps = np.arange(min(a, d, *_enough_terms(a, b, c, d)))
        return first * (1 + float(_term_ratios(a, b, c, d, steps).cumprod().sum()))
    # The later terms over the first, by Horner's rule.
    later = 0.0
    for step in reversed(range(math.ceil(min(a, d)))):
        later = (1 + later) * (a - step) * (d - step) / ((b + 1 + step) * (c + 1 + step))
    return first * (1 + later)


def _one_log_table(a: float, b: float, c: float, d: float) -> float:
    """`_log_table` for one table."""
    total = a + b + c + d
    excess = (a * d - b * c) / total
    log_chance = sum(map(_one_factorial_rest, (a + b, c + d, a + c, b + d)))
    log_chance -= sum(map(_one_factorial_rest, (a, b, c, d, total)))
    for cell, same_row, same_column, sign in (
        (a, b, c, 1),
        (b, a, d, -1),
        (c, d, a, -1),
        (d, c, b, 1),
    ):
        if cell:
            expected = (cell + same_row) * (cell + same_column) / total
            relative = sign * excess / expected
            # Near -1 it has lost its digits, which the plain ratio keeps.
            log_ratio = math.log1p(relative) if relative > -0.5 else math.log(cell / expected)
            log_chance -= cell * log_ratio
    return log_chance


@lru_cache(maxsize=32)
def _one_factorial_rest(count: float) -> float:
    """Cached, since most of a table's counts stay the same from step to step of a search."""
    return float(factorial_rest(count))


def _enough_terms(a: Counts, b: Counts, c: Counts, d: Counts) -> tuple[Counts, Counts]:
    """Two bounds on when a lower tail's terms are below 10^-21 of the first.

    That is ten standard deviations on at the latest, and sooner if they start out falling fast.
    """
    sd = (1 / (a + 1) + 1 / (b + 1) + 1 / (c + 1) + 1 / (d + 1)) ** -0.5
    first_fall = np.log((b + 1) * (c + 1) / np.maximum(a * d, 1))
    return _TAIL_SDS * sd + _TAIL_EXTRA, _NEGLIGIBLE_LOG / np.maximum(first_fall, _LEAST_FALL)


def _term_ratios(a: Counts, b: Counts, c: Counts, d: Counts, steps: Counts) -> Counts:
    """The chance of a first cell of a - steps - 1, over that of a - steps."""
    return np.maximum(a - steps, 0) * (d - steps) / ((b + 1 + steps) * (c + 1 + steps))
