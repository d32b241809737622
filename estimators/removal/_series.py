"""A removal series, and the likelihood of Akamine (1990).

Pass i catches r_i with effort x_i, and T is the total caught. Inside this package:

- efforts are scaled so that the largest is 1, which puts the catchability p between 0 and 1;
- p is carried as its odds, p / (1 - p), so that both p and 1 - p keep their digits;
- the starting population n is carried as `uncaught` = n - T, the number never caught.

Its log-likelihood is that of a binomial for each pass: of those still there, each is caught with
chance x_i p. Curve A is where its slope in p is zero, and curve B where its slope in n is.

Arrays of odds and of `uncaught` broadcast together. Values for each pass add a last axis.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from estimators import formatting
from estimators._core import checks
from estimators._core.checks import Description, InputError, item
from estimators._core.empty import Fishing
from estimators._core.values import ComparedByValue
from estimators._numerics.convergence import not_converged
from estimators._numerics.special import (
    Floats,
    binomial_half_deviance,
    digamma_rise,
    factorial_rest,
)

MOST_PASSES = 1000
# Odds that stand for p = 1.
CERTAIN_ODDS = 1e15
# No effort may be smaller than the largest by more than this factor.
_EFFORT_RANGE = 1e9
# Catches and efforts lie between these, so that their products stay ordinary floats.
_SMALLEST_AMOUNT = 1e-100
_LARGEST_AMOUNT = 1e100
# Efforts that differ by less than this share are equal, but for rounding.
_SAME_EFFORT = 1e-12
# Level catches must not seem to fall by rounding alone.
_LEAST_FALL = 1e-13
# The searches along curves A and B end once a step is below this share of the value.
_ODDS_TOLERANCE = 1e-9
_UNCAUGHT_TOLERANCE = 1e-11
_MOST_ODDS_STEPS = 200
_MOST_UNCAUGHT_STEPS = 30
# Beyond this hazard nothing escapes, and exp is kept from overflowing.
_MOST_HAZARD = 100


@dataclass(frozen=True, eq=False)
class Series(ComparedByValue):
    """Checked catches. Passes with no effort, and so no catch, are left out.

    Attributes
    ----------
    passes
        Each pass's number in the series as given, from 1.
    passes_given
        How many there were as given.
    unit
        The largest effort as given. A scaled catchability divided by it is in the user's unit.
    weighed
        Whether the catches are weights, for which only the regressions hold.
    """

    catches: Floats
    efforts: Floats
    passes: tuple[int, ...]
    passes_given: int
    unit: float
    weighed: bool

    @classmethod
    def checked(cls, catches: object, efforts: object, *, weighed: bool | None = False) -> Self:
        """Check the arguments. With `weighed` None, any fraction makes the catches weights."""
        caught = _checked_amounts("catches", catches)
        fractions = [index for index, catch in enumerate(caught) if not catch.is_integer()]
        if fractions and weighed is False:
            rule = "a count must be a whole number. Weights need the Leslie or the DeLury method"
            raise InputError(item("catches", fractions[0]), caught[fractions[0]], rule)
        weighed = bool(weighed or fractions)
        if not weighed:
            for index, catch in enumerate(caught):
                checks.whole(item("catches", index), catch)
        spent = [1.0] * len(caught) if efforts is None else _checked_efforts(efforts, caught)
        fished = np.flatnonzero(spent)
        unit = max(spent)
        return cls(
            np.array(caught)[fished],
            np.array(spent)[fished] / unit,
            tuple((fished + 1).tolist()),
            len(caught),
            unit,
            weighed,
        )

    def __len__(self) -> int:
        return len(self.catches)

    @cached_property
    def solved(self) -> "Solved":
        return Solved()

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
        return bool(self.efforts.min() > 1 - _SAME_EFFORT)

    @cached_property
    def falls(self) -> bool:
        """Whether the average animal was caught before half of the effort was spent."""
        midway = np.cumsum(self.efforts) - self.efforts / 2
        return bool(self.catches @ midway < self.total * self.efforts.sum() / 2 * (1 - _LEAST_FALL))

    @property
    def fishing(self) -> Fishing | None:
        """None for weights. Efforts that are all 1 are taken as not given."""
        if self.weighed:
            return None
        passes = float(self.efforts.sum())
        has_efforts = self.unit != 1 or not self.equal_efforts
        return Fishing(self.total, passes, passes * self.unit if has_efforts else None)

    def with_pass(self, catch: float, effort: float) -> Self:
        """The series with one more pass, whose scaled `effort` is 1 at most."""
        return replace(
            self,
            catches=np.append(self.catches, catch),
            efforts=np.append(self.efforts, effort),
            passes=(*self.passes, self.passes_given + 1),
            passes_given=self.passes_given + 1,
        )

    def odds_of(self, p: ArrayLike) -> Floats:
        """The scaled odds of a catchability in the user's unit."""
        share = np.multiply(p, self.unit)
        return np.asarray(share / np.maximum(1 - share, 1 / CERTAIN_ODDS))

    def chances(self, odds: ArrayLike) -> tuple[Floats, Floats]:
        """The chance that each pass catches a given animal, and the chance that it misses."""
        column = np.asarray(odds, dtype=float)[..., None]
        hit = self.efforts * column / (1 + column)
        miss = (1 + (1 - self.efforts) * column) / (1 + column)
        return hit, miss

    def escaped(self, uncaught: ArrayLike) -> Floats:
        """How many each pass missed."""
        return np.asarray(np.asarray(uncaught, dtype=float)[..., None] + self.later)

    def hazard(self, odds: ArrayLike) -> Floats:
        """Minus the log chance that an animal escapes every pass."""
        hit, miss = self.chances(odds)
        return np.asarray(np.log1p(hit / miss).sum(axis=-1))

    def log_likelihood(self, odds: ArrayLike, uncaught: ArrayLike) -> Floats:
        """The log-likelihood: the sum of the passes' log binomial probabilities."""
        half_deviance = binomial_half_deviance(
            self.catches, self.escaped(uncaught), *self.chances(odds)
        ).sum(axis=-1)
        rests = factorial_rest(np.add.outer([self.total, 0], uncaught))
        return np.asarray(rests[0] - rests[1] - self._catch_factorials - half_deviance)

    def z_scores(self, odds: ArrayLike, uncaught: ArrayLike) -> Floats:
        """How many standard deviations each catch lies above its expectation."""
        hit, miss = self.chances(odds)
        escaped = self.escaped(uncaught)
        variance = (escaped + self.catches) * hit * miss
        excess = self.catches * miss - escaped * hit
        return np.asarray(excess / np.sqrt(np.where(variance > 0, variance, 1)))

    def curve_a(self, odds: ArrayLike) -> Floats:
        """The `uncaught` for which these odds maximise the likelihood. Negative if none."""
        hit, miss = self.chances(odds)
        weights = hit / miss
        return np.asarray((self.total - weights @ self.later) / weights.sum(axis=-1))

    def best_odds(self, uncaught: ArrayLike, *, hits: float = 0, misses: float = 0) -> Floats:
        """Curve A the other way round: the best odds for `uncaught`.

        A prior may add `hits` and `misses` at full effort. Equal efforts need no search.
        """
        efforts, escaped = self.by_effort(uncaught)
        if len(efforts) == 1:
            all_misses = np.maximum(escaped[..., 0] + misses, 1e-100)
            return np.asarray(np.minimum((self.total + hits) / all_misses, CERTAIN_ODDS))
        return solve_for_odds(self.total + hits, efforts, escaped, misses)

    def curve_b(self, odds: ArrayLike, tolerance: float = _UNCAUGHT_TOLERANCE) -> Floats:
        """The best `uncaught` for these odds, where the slope in n is zero; never below zero."""
        hazard = self.hazard(odds)
        uncaught = np.maximum(self.total / np.expm1(np.minimum(hazard, _MOST_HAZARD)) - 0.5, 0)
        if not self.total:
            return np.asarray(uncaught)
        for _ in range(_MOST_UNCAUGHT_STEPS):
            before = uncaught
            slope = digamma_rise(uncaught + 1, self.total) - hazard
            uncaught = np.maximum(uncaught + slope / self.curvature(uncaught), 0)
            # Odds that are not a number give none, and do not hold the others up.
            if not (abs(uncaught - before) > tolerance * (uncaught + 1)).any():
                return np.asarray(uncaught)
        raise not_converged("the best total for a catchability")

    def curvature(self, uncaught: Floats) -> Floats:
        """Close to minus the second derivative of the log-likelihood in n, for Newton's steps."""
        return np.asarray(
            self.total
            / (_reciprocal_trigamma(uncaught) * _reciprocal_trigamma(uncaught + self.total))
        )

    def by_effort(self, uncaught: ArrayLike) -> tuple[Floats, Floats]:
        """The distinct efforts, and how many escapes each saw."""
        efforts, passes, later = self._effort_groups
        return efforts, np.asarray(uncaught, dtype=float)[..., None] * passes + later

    @cached_property
    def _effort_groups(self) -> tuple[Floats, Floats, Floats]:
        """The distinct efforts, with the number of passes and the sum of `later` at each."""
        if self.efforts.min() == 1:
            return self.efforts[:1], np.array([float(len(self))]), self.later.sum(keepdims=True)
        efforts, group = np.unique(self.efforts, return_inverse=True)
        return (
            efforts,
            np.bincount(group).astype(float),
            np.bincount(group, self.later).astype(float),
        )

    @cached_property
    def _catch_factorials(self) -> float:
        """The part of the log-likelihood that depends on the catches alone."""
        return float(factorial_rest(self.catches).sum())


@dataclass
class Solved:
    """What has been solved for a series so far: the best `uncaught`, and its intervals by level."""

    uncaught: float | None = None
    limits: dict[float, tuple[int, float]] = field(default_factory=dict)


def solve_for_odds(hits: Floats | float, efforts: Floats, escaped: Floats, misses: float) -> Floats:
    """The odds of highest likelihood, given all the `hits` and how many `escaped` at each effort.

    `misses` are further escapes at full effort. The equation is concave in the odds, so Newton's
    method rises to its root from zero without overshooting.
    """
    exposure = escaped * efforts
    odds = np.zeros(exposure.shape[:-1])
    for _ in range(_MOST_ODDS_STEPS):
        damping = 1 / (1 + (1 - efforts) * odds[..., None])
        damped = exposure * damping
        shortfall = hits - odds * (damped.sum(axis=-1) + misses)
        step = shortfall / np.maximum((damped * damping).sum(axis=-1) + misses, 1e-100)
        odds = np.minimum(odds + step, CERTAIN_ODDS)
        if not ((step > _ODDS_TOLERANCE * odds) & (odds < CERTAIN_ODDS)).any():
            return np.asarray(odds)
    raise not_converged("the best catchability")


def _reciprocal_trigamma(x: Floats) -> Floats:
    """Close to 1 / trigamma(x + 1)."""
    return np.asarray(x + 0.5 + 1 / (12 * x + 9))


def _checked_amounts(field: str, values: object) -> list[float]:
    amounts = []
    for index, value in enumerate(checks.items(field, values, most=MOST_PASSES)):
        amount = checks.non_negative(item(field, index), value)
        amounts.append(amount)
        if amount and not _SMALLEST_AMOUNT < amount < _LARGEST_AMOUNT:
            raise InputError(item(field, index), value, "it must lie between 10^-100 and 10^100")
    return amounts


def _checked_efforts(efforts: object, catches: list[float]) -> list[float]:
    """One effort for each catch. A pass with no effort must have caught nothing."""
    spent = _checked_amounts("efforts", efforts)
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
