"""A removal series, and the likelihood of Akamine (1990).

Pass i catches r_i with effort x_i, and T is the total caught. Inside this package:

- efforts are scaled so that the largest is 1, which puts the catchability p between 0 and 1;
- p is carried as its odds, p / (1 - p), so that both p and 1 - p keep their digits;
- the starting population n is carried as `left` = n - T, the number never caught.

Arrays of odds and of `left` broadcast together. Values for each pass add a last axis.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from estimators import formatting
from estimators._core import checks
from estimators._core.checks import Description, InputError, item
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats, binomial_misfit, digamma_rise, factorial_rest

MOST_PASSES = 1000
# Odds that stand for p = 1.
SURE = 1e15
_EFFORT_RANGE = 1e9
_MAGNITUDES = (1e-100, 1e100)


@dataclass(frozen=True, eq=False)
class Series(ComparedByValue):
    """Checked catches. Passes with no effort, and so no catch, are left out.

    Attributes
    ----------
    passes
        Each pass's number in the series as given, from 1.
    unit
        The largest effort as given. A scaled catchability divided by it is in the user's unit.
    weighed
        Whether the catches are weights, for which only the regressions hold.
    """

    catches: Floats
    efforts: Floats
    passes: tuple[int, ...]
    unit: float
    weighed: bool

    @classmethod
    def checked(cls, catches: object, efforts: object, *, weighed: bool | None = False) -> Self:
        """Check the arguments. With `weighed` None, any fraction makes the catches weights."""
        caught = _amounts("catches", catches)
        fractions = [index for index, catch in enumerate(caught) if not catch.is_integer()]
        if fractions and weighed is False:
            rule = "a count must be a whole number. Weights need the Leslie or the DeLury method"
            raise InputError(item("catches", fractions[0]), caught[fractions[0]], rule)
        weighed = bool(weighed or fractions)
        if not weighed:
            for index, catch in enumerate(caught):
                checks.whole(item("catches", index), catch)
        spent = [1.0] * len(caught) if efforts is None else _efforts(efforts, caught)
        made = np.flatnonzero(spent)
        unit = max(spent)
        return cls(
            np.array(caught)[made],
            np.array(spent)[made] / unit,
            tuple((made + 1).tolist()),
            unit,
            weighed,
        )

    def __len__(self) -> int:
        return len(self.catches)

    @cached_property
    def known(self) -> "Known":
        return Known()

    @cached_property
    def total(self) -> float:
        return math.fsum(self.catches)

    @cached_property
    def later(self) -> Floats:
        """How many were caught after each pass."""
        return np.append(np.cumsum(self.catches[:0:-1])[::-1], 0.0)

    @cached_property
    def earlier(self) -> Floats:
        """How many were caught before each pass."""
        return np.append(0.0, np.cumsum(self.catches[:-1]))

    @property
    def equal_efforts(self) -> bool:
        return bool(self.efforts.min() > 1 - 1e-12)

    @property
    def falls(self) -> bool:
        """Whether the average animal was caught before half of the effort was spent."""
        midway = np.cumsum(self.efforts) - self.efforts / 2
        return bool(self.catches @ midway < self.total * self.efforts.sum() / 2 * (1 - 1e-13))

    def odds_of(self, p: ArrayLike) -> Floats:
        """From a catchability in the user's unit."""
        share = np.multiply(p, self.unit)
        return np.asarray(share / np.maximum(1 - share, 1 / SURE))

    def chances(self, odds: ArrayLike) -> tuple[Floats, Floats]:
        """The chance that each pass catches a given animal, and the chance that it misses."""
        column = np.asarray(odds, dtype=float)[..., None]
        return self.efforts * column / (1 + column), (1 + (1 - self.efforts) * column) / (
            1 + column
        )

    def escaped(self, left: ArrayLike) -> Floats:
        """How many each pass missed."""
        return np.asarray(np.asarray(left, dtype=float)[..., None] + self.later)

    def pressure(self, odds: ArrayLike) -> Floats:
        """Minus the log chance that an animal escapes every pass."""
        hit, miss = self.chances(odds)
        return np.asarray(np.log1p(hit / miss).sum(axis=-1))

    def log_likelihood(self, odds: ArrayLike, left: ArrayLike) -> Floats:
        """The sum of each pass's binomial log chance, whose factorials telescope."""
        misfit = binomial_misfit(self.catches, self.escaped(left), *self.chances(odds)).sum(axis=-1)
        rests = factorial_rest(np.add.outer([self.total, 0], left))
        return np.asarray(rests[0] - rests[1] - self._orders - misfit)

    def z_scores(self, odds: ArrayLike, left: ArrayLike) -> Floats:
        """How many standard deviations each catch lies above its expectation."""
        hit, miss = self.chances(odds)
        escaped = self.escaped(left)
        variance = (escaped + self.catches) * hit * miss
        excess = self.catches * miss - escaped * hit
        return np.asarray(excess / np.sqrt(np.where(variance > 0, variance, 1)))

    def curve_a(self, odds: ArrayLike) -> Floats:
        """The `left` at which these odds are the best. Below zero where they never are."""
        hit, miss = self.chances(odds)
        weights = hit / miss
        return np.asarray((self.total - weights @ self.later) / weights.sum(axis=-1))

    def best_odds(self, left: ArrayLike, *, hits: float = 0, misses: float = 0) -> Floats:
        """Curve A the other way round: the best odds for `left`.

        A prior may add `hits` and `misses` at full effort. The equation is concave in the odds, so
        Newton's method climbs to its root from zero. Equal efforts need no search.
        """
        efforts, escaped = self.by_effort(left)
        if len(efforts) == 1:
            all_misses = np.maximum(escaped[..., 0] + misses, 1e-100)
            return np.asarray(np.minimum((self.total + hits) / all_misses, SURE))
        odds = np.zeros(np.shape(left))
        for _ in range(200):
            damping = 1 / (1 + (1 - efforts) * odds[..., None])
            share = escaped * efforts * damping
            shortfall = self.total + hits - odds * (share.sum(axis=-1) + misses)
            step = shortfall / np.maximum((share * damping).sum(axis=-1) + misses, 1e-100)
            odds = np.minimum(odds + step, SURE)
            if ((step <= 1e-9 * odds) | (odds == SURE)).all():
                break
        return odds

    def curve_b(self, odds: ArrayLike, close: float = 1e-11) -> Floats:
        """The best `left` for these odds, where the slope in n is zero; never below zero."""
        pressure = self.pressure(odds)
        left = np.maximum(self.total / np.expm1(np.minimum(pressure, 100)) - 0.5, 0)
        for _ in range(30 if self.total else 0):
            step = (digamma_rise(left + 1, self.total) - pressure) / self.bend(left)
            left, before = np.maximum(left + step, 0), left
            if (abs(left - before) <= close * (left + 1)).all():
                break
        return np.asarray(left)

    def bend(self, left: Floats) -> Floats:
        """Close to minus the second derivative of the log-likelihood in n, for Newton's steps."""
        near, far = (x + 0.5 + 1 / (12 * x + 9) for x in (left, left + self.total))
        return np.asarray(self.total / (near * far))

    def by_effort(self, left: ArrayLike) -> tuple[Floats, Floats]:
        """The distinct efforts, and how many escapes each saw."""
        efforts, passes, later = self._groups
        return efforts, np.asarray(left, dtype=float)[..., None] * passes + later

    @cached_property
    def _groups(self) -> tuple[Floats, Floats, Floats]:
        if self.efforts.min() == 1:
            return self.efforts[:1], np.array([float(len(self))]), self.later.sum(keepdims=True)
        efforts, group = np.unique(self.efforts, return_inverse=True)
        return (
            efforts,
            np.bincount(group).astype(float),
            np.bincount(group, self.later).astype(float),
        )

    @cached_property
    def _orders(self) -> float:
        return float(factorial_rest(self.catches).sum())


@dataclass
class Known:
    """What has been found of a series: the best `left`, and the interval at each level."""

    left: float | None = None
    limits: dict[float, tuple[int, float]] = field(default_factory=dict)


def _amounts(field: str, values: object) -> list[float]:
    amounts = []
    for index, value in enumerate(checks.items(field, values, most=MOST_PASSES)):
        amounts.append(amount := checks.non_negative(item(field, index), value))
        if amount and not _MAGNITUDES[0] < amount < _MAGNITUDES[1]:
            raise InputError(item(field, index), value, "it must lie between 10^-100 and 10^100")
    return amounts


def _efforts(efforts: object, catches: list[float]) -> list[float]:
    spent = _amounts("efforts", efforts)
    if len(spent) != len(catches):
        length = Description(f"{len(spent):,} {'item' if len(spent) == 1 else 'items'} long")
        raise InputError(
            "efforts", length, f"each of the {len(catches):,} catches needs one effort"
        )
    largest = max(spent)
    for index, (effort, catch) in enumerate(zip(spent, catches, strict=True)):
        if effort == 0 and catch > 0:
            rule = (
                f"that pass caught {formatting.number(catch)}, and nothing is caught with no effort"
            )
            raise InputError(item("efforts", index), effort, rule)
        if 0 < effort * _EFFORT_RANGE < largest:
            rule = "it cannot be less than a billionth of the largest effort"
            raise InputError(item("efforts", index), effort, rule)
    if largest == 0:
        raise InputError(
            "efforts", Description("all zeros"), "at least one pass must have been made"
        )
    return spent
