"""The chance of k tagged among n caught, when the animals go back and when they do not.

t is the number tagged, n the number caught, k the number recaptured and N the total. Probabilities
take the saddle-point form of Loader (2000), *Fast and accurate computation of binomial
probabilities*: each count enters through how far it lies from its expectation.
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


class Binomial:
    """Each animal goes back at once, so every draw is tagged with chance t / N."""

    @staticmethod
    def smallest(t: Counts, n: Counts, k: Counts) -> Counts:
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
        # Near 10^18 the neighbours' likelihoods first differ in the fortieth digit.
        with localcontext(prec=90):
            gain = (n - k) * (1 + 1 / Decimal(lower - t)).ln() - n * (1 + 1 / Decimal(lower)).ln()
        return (lower + (gain > 0),)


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
    some, misses = np.maximum(hits, 1), draws - hits + 1
    # A chance close to 1 loses its digits, so work with whichever side is smaller.
    small = np.less_equal(part / total, 0.5)
    if not (np.ndim(small) or np.ndim(misses)):
        if small:
            return np.array(special.betainc(some, misses, part / total) if hits else 1.0)
        return np.array(special.betaincc(misses, some, (total - part) / total) if hits else 1.0)
    chance = np.ones(np.broadcast(hits, draws, small).shape)
    special.betainc(some, misses, part / total, out=chance, where=small)
    special.betaincc(misses, some, (total - part) / total, out=chance, where=~small)
    return np.where(hits == 0, 1.0, chance)


def _cells(*counts: Counts) -> Floats:
    cells = np.empty((len(counts), *np.broadcast(*counts).shape))
    for index, count in enumerate(counts):
        cells[index] = count
    return cells


def _log_table(a: Counts, b: Counts, c: Counts, d: Counts) -> Floats:
    """The log chance of the table [[a, b], [c, d]], given its row and column sums."""
    # In a likelihood only d varies, so these are then single numbers.
    seen = factorial_rest(_cells(a + b, a + c, a, b, c))
    a, b, c, d = cells = _cells(a, b, c, d)
    top, left, bottom, right = a + b, a + c, c + d, b + d
    rests = factorial_rest([bottom, right, total := top + bottom, d])
    ways = (seen[0] + seen[1] - seen[2:].sum(axis=0)) + (rests[0] + rests[1] - rests[2] - rests[3])
    expected = np.array([top * left, top * right, bottom * left, bottom * right]) / total
    excess = (a * d - b * c) / total
    misfit = deviance_term(cells, expected, np.array([excess, -excess, -excess, excess]))
    return np.asarray(ways - misfit.sum(axis=0))


def _table_at_most(a: Counts, b: Counts, c: Counts, d: Counts) -> Floats:
    """The chance that the first cell is at most `a`, given the table's row and column sums."""
    if not any(isinstance(cell, np.ndarray) and cell.ndim for cell in (a, b, c, d)):
        return np.array(_one_at_most(float(a), float(b), float(c), float(d)))
    a, b, c, d = cells = _cells(a, b, c, d)
    sure, falling = b * c == 0, a * d <= b * c
    # Add up whichever tail has terms that only shrink.
    tail = _falling_tail(*np.where(sure, 1, np.where(falling, cells, [b - 1, a + 1, d + 1, c - 1])))
    return np.where(sure, 1.0, np.where(falling, tail, 1 - tail))


def _falling_tail(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """`_table_at_most` for an `a` below its expectation."""
    first = np.exp(_log_table(a, b, c, d))
    terms = np.min([a, d, *_enough_terms(a, b, c, d)], axis=0)
    steps = np.arange(np.max(terms * (first > 0), initial=0))
    ratios = _ratios(a[..., None], b[..., None], c[..., None], d[..., None], steps)
    return np.asarray(first * (1 + np.cumprod(ratios, axis=-1).sum(axis=-1)))


def _one_at_most(a: float, b: float, c: float, d: float) -> float:
    """`_table_at_most` for one table, which a search asks for often, without NumPy's overheads."""
    if b * c == 0:
        return 1.0
    if a * d > b * c:
        return 1 - _one_at_most(b - 1, a + 1, d + 1, c - 1)
    total = a + b + c + d
    excess = (a * d - b * c) / total
    rests = [*map(_one_rest, (a + b, c + d, a + c, b + d, a, b, c, d, total))]
    log_first = sum(rests[:4]) - sum(rests[4:])
    for seen, row, column, sign in ((a, b, c, 1), (b, a, d, -1), (c, d, a, -1), (d, c, b, 1)):
        if seen:
            expected = (seen + row) * (seen + column) / total
            gap = sign * excess / expected
            log_first -= seen * (math.log1p(gap) if gap > -0.5 else math.log(seen / expected))
    first = math.exp(log_first)
    if not (first and a * d):
        return first
    if min(a, d) > 40:
        steps = np.arange(min(a, d, *_enough_terms(a, b, c, d)))
        return first * (1 + float(_ratios(a, b, c, d, steps).cumprod().sum()))
    rest = 0.0
    for step in reversed(range(math.ceil(min(a, d)))):
        rest = (1 + rest) * (a - step) * (d - step) / ((b + 1 + step) * (c + 1 + step))
    return first * (1 + rest)


@lru_cache(maxsize=32)
def _one_rest(count: float) -> float:
    """Most of a table's counts stay as they are from one step of a search to the next."""
    return float(factorial_rest(count))


def _enough_terms(a: Counts, b: Counts, c: Counts, d: Counts) -> tuple[Counts, Counts]:
    """Two bounds on when a falling tail's terms are below 10^-21 of the first.

    That is ten standard deviations on at the latest, and sooner if they start out falling fast.
    """
    spread = (1 / (a + 1) + 1 / (b + 1) + 1 / (c + 1) + 1 / (d + 1)) ** -0.5
    fall = np.log((b + 1) * (c + 1) / np.maximum(a * d, 1))
    return 10 * spread + 40, 50 / np.maximum(fall, 1e-9)


def _ratios(a: Counts, b: Counts, c: Counts, d: Counts, steps: Counts) -> Counts:
    return np.maximum(a - steps, 0) * (d - steps) / ((b + 1 + steps) * (c + 1 + steps))
