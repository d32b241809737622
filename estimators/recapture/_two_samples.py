"""The four designs, and one survey made under one of them.

t is the number tagged, n the number caught and k the number recaptured.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import InputError
from estimators._numerics.search import first_positive
from estimators._numerics.special import Counts, Floats
from estimators.formatting import count
from estimators.recapture._draws import Binomial, Hypergeometric

# A tail this close to its threshold, relatively, is taken to equal it.
_ROUNDING = 1e-13
# The rest only set where the searches for limits start, and so how long they take.
# Intervals reach further up than down, even in logarithms.
_UPPER_SKEW = 1.2
# A search's first step is the way from the estimate to the guessed limit, divided by these.
_STEPS_TO_LOW = 6
_STEPS_TO_HIGH = 5


@dataclass(frozen=True)
class Design:
    """How the second sample was taken. Numbered as in Nester (2006), *Counting Fish*."""

    name: str
    goes_back: bool
    stops_at_recaptures: bool

    @property
    def with_fixed_catch(self) -> "Design":
        """What it becomes for someone who gives up waiting for a tag."""
        return DESIGNS["release" if self.goes_back else "collect"]

    @property
    def _draws(self) -> type[Binomial] | type[Hypergeometric]:
        return Binomial if self.goes_back else Hypergeometric


DESIGNS = {
    design.name: design
    for design in (
        Design("release", goes_back=True, stops_at_recaptures=False),
        Design("collect", goes_back=False, stops_at_recaptures=False),
        Design("release-until", goes_back=True, stops_at_recaptures=True),
        Design("collect-until", goes_back=False, stops_at_recaptures=True),
    )
}


def threshold(level: float) -> float:
    """(1 - level) / 2, raised by a hair so that a tail which equals it never exceeds it."""
    return (1 - level) / 2 * (1 + _ROUNDING)


@dataclass(frozen=True)
class TwoSamples:
    """The counts of one tag-and-recapture survey, which are possible under their design."""

    tagged: int
    caught: int
    recaptured: int
    design: Design

    @classmethod
    def checked(cls, tagged: object, caught: object, recaptured: object, design: object) -> Self:
        chosen = checks.choice("design", design, DESIGNS)
        t = checks.whole("tagged", tagged)
        n = checks.whole("caught", caught)
        k = checks.whole("recaptured", recaptured)
        if k > n:
            rule = f"it cannot be more than the {count(n)} caught, since it is a part of them"
            raise InputError("recaptured", k, rule)
        if k > 0 and t == 0:
            raise InputError("recaptured", k, "it cannot be more than 0 when none were tagged")
        if k > t and not chosen.goes_back:
            rule = (
                f"it cannot be more than the {count(t)} tagged when no animal is caught "
                "twice. If each went back before the next was caught, choose a design that puts "
                "each back"
            )
            raise InputError("recaptured", k, rule)
        if k == 0 and chosen.stops_at_recaptures:
            rule = (
                "it must be at least 1 in a design that stops on a tagged animal. If you gave up "
                "before catching one, choose a design with a fixed catch"
            )
            raise InputError("recaptured", k, rule)
        return cls(t, n, k, chosen)

    @property
    def counts(self) -> tuple[Counts, Counts, Counts]:
        return self.tagged, self.caught, self.recaptured

    @property
    def smallest(self) -> int:
        """The least total that could have given these counts."""
        return int(self.design._draws.smallest(*self.counts))

    @property
    def peaks(self) -> tuple[int, ...]:
        """The whole totals of highest likelihood, the one to report first. Empty if k = 0."""
        return self.design._draws.peaks(*self.counts) if self.recaptured else ()

    @property
    def mle(self) -> Counts:
        """The maximum likelihood estimate, given a recapture."""
        return self.peaks[0]

    def log_likelihood(self, total: Floats) -> Floats:
        """The log chance of what was seen, for totals of at least `smallest`."""
        t, n, k = self.counts
        if t == 0 or n == 0:
            return np.zeros_like(total)
        chance = self.design._draws.log_chance(total, t, n, k)
        # Stopping at the kth tag fixes the last animal, which leaves k/n of the orders.
        return chance + math.log(k / n) if self.design.stops_at_recaptures else chance

    def as_few_tags(self, total: Counts) -> Floats:
        """The chance of a result with tags as scarce as this, or scarcer. It rises with `total`."""
        t, n, k = self.counts
        if self.design.stops_at_recaptures:
            # Needing n or more catches means fewer than k tags among the first n - 1.
            n, k = n - 1, k - 1
        return self.design._draws.at_most(total, t, n, k)

    def as_many_tags(self, total: Counts) -> Floats:
        """The chance of a result with tags as common as this, or more. It falls with `total`."""
        return self.design._draws.at_least(total, *self.counts)

    def exact_interval(self, level: float) -> tuple[int, float]:
        """The first and last total at which both tails exceed (1 - level) / 2.

        The first is above the last when no whole total passes.
        """
        t, n, k = self.counts
        if t == 0 or n == 0:
            return self.smallest, math.inf
        guess = t * n / (k + 0.5)
        two_standard_errors = 2 * guess * math.sqrt((n - k + 1) / (n * (k + 1)))
        return tail_limits(
            self.as_few_tags,
            self.as_many_tags if k else None,
            level,
            smallest=self.smallest,
            guess=guess,
            step=two_standard_errors,
        )


def tail_limits(
    as_few: Callable[[int], Counts],
    as_many: Callable[[int], Counts] | None,
    level: float,
    *,
    smallest: int,
    guess: float,
    step: float,
) -> tuple[int, float]:
    """Solve each tail for its limit. With no recapture, `as_many` is None and sets none.

    `guess` is a rough estimate of the total, and `step` roughly the way from it to a limit.
    """
    tail = threshold(level)
    factor = 1 + step / guess
    low_guess = guess / factor
    low = first_positive(
        lambda total: float(as_few(total)) - tail,
        smallest,
        guess=low_guess,
        step=(guess - low_guess) / _STEPS_TO_LOW,
    )
    if as_many is None:
        return low, math.inf
    high_guess = guess * factor**_UPPER_SKEW
    first_too_high = first_positive(
        lambda total: tail - float(as_many(total)),
        smallest,
        guess=high_guess,
        step=(high_guess - guess) / _STEPS_TO_HIGH,
    )
    return low, first_too_high - 1
