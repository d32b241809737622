"""Every survey that a known population could give, and so how an estimate behaves.

N is the total, t the number tagged, x = N - t the untagged, n the catch and k the recaptures. An
outcome is whichever of n and k the design leaves to chance.
"""

import bisect
import itertools
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from estimators import formatting
from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.records import Recorded
from estimators._core.results import normal_quantile
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Counts, Floats
from estimators.recapture._many import ManyTwoSamples
from estimators.recapture._methods import METHODS
from estimators.recapture._two_samples import DESIGNS, Design, TwoSamples, threshold

MOST_ANIMALS = 10**7
# Past this many outcomes, neighbours are grouped.
_MOST_OUTCOMES = 20_000
# Outcomes are followed so many standard deviations from their mean, and then, to allow for skew,
# so many recaptures or the catch that those would take.
_OUTCOME_SDS = 9
_OUTCOME_EXTRA = 30
# An estimate on the very edge of a margin is within it, despite rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SamplingDistribution(Recorded, ComparedByValue):
    """How an estimate varies from survey to survey.

    Attributes
    ----------
    mean, sd, bias, rmse : float or None
        Over the surveys that give an estimate; None if none does. `rmse` is the root mean square
        error.
    undefined : float
        The chance of no estimate.
    coverage, textbook_coverage : float
        The chance that the exact interval holds the truth, and that estimate ± z SE does. A survey
        that gives no textbook interval counts as a miss.
    expected_catch : float
    level : float
    values, chances : array
        The estimates that can occur, rising, and the chance of each.
    """

    mean: float | None
    sd: float | None
    bias: float | None
    rmse: float | None
    undefined: float
    coverage: float
    textbook_coverage: float
    expected_catch: float
    level: float
    values: Floats
    chances: Floats
    _population: int = field(compare=False)

    def chance_within(self, shares: ArrayLike) -> Floats:
        """The chance of an estimate that is off by no more than each of `shares`."""
        chance_below = np.append(0, np.cumsum(self.chances))
        margin = np.multiply(shares, self._population) + _ROUNDING
        start = np.searchsorted(self.values, self._population - margin)
        stop = np.searchsorted(self.values, self._population + margin, side="right")
        return np.asarray(chance_below[stop] - chance_below[start])

    def __repr__(self) -> str:
        point = "No estimate"
        if self.mean is not None and self.sd is not None:
            point = f"Mean {formatting.number(self.mean, 4)}, SD {formatting.number(self.sd, 4)}"
        return (
            f"{point}. The {formatting.percent(self.level)} interval covers "
            f"{formatting.chance(self.coverage)}."
        )


@dataclass(frozen=True)
class Scheme:
    """A known population and a way to sample it. `size` is whichever of n and k is set."""

    population: int
    tagged: int
    design: Design
    size: int
    level: float

    @classmethod
    def checked(
        cls,
        population: object,
        tagged: object,
        design: object,
        caught: object,
        recaptured: object,
        level: object,
    ) -> Self:
        chosen = checks.choice("design", design, DESIGNS)
        total = checks.positive_whole("population", population, most=MOST_ANIMALS)
        t = checks.positive_whole("tagged", tagged)
        if t > total:
            raise InputError("tagged", t, "there are not that many in the population")
        counts = {"caught": caught, "recaptured": recaptured}
        if chosen.stops_at_recaptures:
            fixed, random = "recaptured", "caught"
            available = t
            shortage = f"only {formatting.count(t)} are tagged"
        else:
            fixed, random = "caught", "recaptured"
            available = total
            shortage = "there are not that many in the population"
        size = checks.positive_whole(fixed, counts[fixed], most=MOST_ANIMALS)
        if counts[random] is not None:
            rule = f"the {chosen.name} design sets only {fixed} in advance"
            raise InputError(random, counts[random], rule)
        if not chosen.goes_back and size > available:
            raise InputError(fixed, size, f"{shortage}, and none is caught twice")
        return cls(total, t, chosen, size, checks.level(level))

    @property
    def expected_catch(self) -> float:
        return self._moments[0] if self.design.stops_at_recaptures else self.size

    def distribution(self, name: str) -> SamplingDistribution:
        """How the estimate of the method `name` varies over every survey."""
        method = checks.choice("method", name, METHODS)
        total = self.population
        surveys, survey_chances = self._outcomes
        estimates = surveys.values(method)
        with np.errstate(divide="ignore", invalid="ignore"):
            margins = normal_quantile(self.level) * np.sqrt(method.variance(surveys, estimates))
        textbook_coverage = float(survey_chances @ (abs(estimates - total) <= margins))

        exists = ~np.isnan(estimates)
        values, rows = np.unique(estimates[exists], return_inverse=True)
        chances = np.bincount(rows, survey_chances[exists], minlength=len(values)).astype(float)
        mean = sd = bias = rmse = None
        if chances.sum() > 0:
            bias, sd = _mean_and_sd(values - total, chances)
            mean = total + bias
            rmse = math.hypot(bias, sd)
        undefined = 0.0
        if not exists.any():
            undefined = 1.0
        elif method.needs_recapture and not self.design.stops_at_recaptures:
            undefined = self._chance(0)
        return SamplingDistribution(
            mean=mean,
            sd=sd,
            bias=bias,
            rmse=rmse,
            undefined=undefined,
            coverage=self.coverage,
            textbook_coverage=min(textbook_coverage, 1),
            expected_catch=self.expected_catch,
            level=self.level,
            values=values,
            chances=chances,
            _population=total,
        )

    @cached_property
    def coverage(self) -> float:
        """The chance that the exact interval holds the total.

        Limits rise as tags get scarcer, so the misses are two tails, whose ends are sought.
        """
        first, last = self._likely_range
        # From the outcome with tags most common to the one with tags most scarce.
        outcomes = range(first, last + 1)
        if not self.design.stops_at_recaptures:
            outcomes = outcomes[::-1]
        total = self.population
        tail = threshold(self.level)

        # An interval that no total passes is reported as the two nearest, hence the neighbours.
        def reaches_total(outcome: int) -> bool:
            survey = self._survey(outcome)
            return bool(
                survey.as_many_tags(total) > tail
                or total == survey.smallest
                or survey.as_few_tags(total - 1) <= tail
            )

        def starts_above_total(outcome: int) -> bool:
            survey = self._survey(outcome)
            return bool(survey.as_few_tags(total) <= tail < survey.as_many_tags(total + 1))

        first_hit = bisect.bisect(outcomes, False, key=reaches_total)
        first_too_high = bisect.bisect(outcomes, False, key=starts_above_total)
        missed = 0.0
        if first_hit > 0:
            missed += float(self._survey(outcomes[first_hit - 1]).as_many_tags(total))
        if first_too_high < len(outcomes):
            missed += float(self._survey(outcomes[first_too_high]).as_few_tags(total))
        return 1 - missed

    @property
    def _moments(self) -> tuple[float, float]:
        """The mean and variance of the outcome."""
        total, t, size = self.population, self.tagged, self.size
        x = total - t
        if not self.design.stops_at_recaptures:
            finite_correction = 1 if self.design.goes_back else (total - size) / max(total - 1, 1)
            return size * t / total, size * t * x / total**2 * finite_correction
        if self.design.goes_back:
            return size * total / t, size * x * total / t**2
        mean = size * (total + 1) / (t + 1)
        return mean, size * x * (total + 1) * (t - size + 1) / ((t + 1) ** 2 * (t + 2))

    @property
    def _possible_range(self) -> tuple[int, float]:
        """The least and the greatest outcome."""
        t, size = self.tagged, self.size
        x = self.population - t
        if x == 0:
            return size, size
        if self.design.stops_at_recaptures:
            return size, math.inf if self.design.goes_back else size + x
        return (0, size) if self.design.goes_back else (max(size - x, 0), min(size, t))

    @property
    def _likely_range(self) -> tuple[int, int]:
        """The ends of the outcomes that hold all of the chance that a float can see."""
        mean, variance = self._moments
        least, greatest = self._possible_range
        spread = _OUTCOME_SDS * math.sqrt(variance)
        per_recapture = self.population / self.tagged if self.design.stops_at_recaptures else 1
        extra = _OUTCOME_EXTRA * per_recapture
        first = max(least, math.floor(mean - spread - extra))
        return first, int(min(greatest, mean + spread + extra))

    @cached_property
    def _outcomes(self) -> tuple[ManyTwoSamples, Floats]:
        """The likely surveys and their chances. With many, one stands for those around it."""
        first, last = self._likely_range
        stride = self._stride(last + 1 - first)
        groups = (last + 1 - first) // stride
        middles = first + stride // 2 + stride * np.arange(groups)
        left_over = np.arange(first + stride * groups, last + 1)
        outcomes = np.append(middles, left_over)
        surveys = ManyTwoSamples.of(
            self.tagged, *self._caught_and_recaptured(outcomes), self.design
        )
        chances = np.exp(self.design._draws.log_chance(self.population, *surveys.counts))
        if self.design.stops_at_recaptures:
            # The last animal is tagged, which leaves k/n of the orders.
            chances *= self.size / outcomes
        chances[:groups] *= stride
        return surveys, chances / chances.sum()

    def _stride(self, outcomes: int) -> int:
        """How many outcomes go in a group: an odd number, so that each group has a middle."""
        least_odd = math.ceil(outcomes / _MOST_OUTCOMES) | 1
        # A stride with no factor in common with k meets every remainder of tn/k equally often.
        return next(odd for odd in itertools.count(least_odd, 2) if math.gcd(odd, self.size) == 1)

    def _chance(self, outcome: int) -> float:
        if outcome < self._possible_range[0]:
            return 0.0
        return float(np.exp(self._survey(outcome).log_likelihood(np.array(float(self.population)))))

    def _survey(self, outcome: int) -> TwoSamples:
        return TwoSamples(self.tagged, *self._caught_and_recaptured(outcome), self.design)

    def _caught_and_recaptured(self, outcome: Counts) -> tuple[Counts, Counts]:
        return (outcome, self.size) if self.design.stops_at_recaptures else (self.size, outcome)


def _mean_and_sd(values: Floats, weights: Floats) -> tuple[float, float]:
    weight = weights.sum()
    mean = float((values * weights).sum() / weight)
    return mean, math.sqrt(((values - mean) ** 2 * weights).sum() / weight)
