"""Every survey that a known population could give, and so how an estimate behaves.

N is the total, t the number tagged, x = N - t the untagged, n the catch and k the recaptures.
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
from estimators.recapture._many import Surveys
from estimators.recapture._methods import METHODS
from estimators.recapture._survey import DESIGNS, Design, Survey, threshold

MOST_ANIMALS = 10**7
_MOST_OUTCOMES = 20_000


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
        before = np.append(0, np.cumsum(self.chances))
        reach = np.multiply(shares, self._population) + 1e-9
        last = np.searchsorted(self.values, self._population + reach, side="right")
        return np.asarray(
            before[last] - before[np.searchsorted(self.values, self._population - reach)]
        )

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
        plan = checks.choice("design", design, DESIGNS)
        total = checks.positive_whole("population", population, most=MOST_ANIMALS)
        t = checks.positive_whole("tagged", tagged)
        if t > total:
            raise InputError("tagged", t, "there are not that many in the population")
        fixed, random = [("caught", caught), ("recaptured", recaptured)][
            :: -1 if plan.stops_at_recaptures else 1
        ]
        size = checks.positive_whole(*fixed, most=MOST_ANIMALS)
        if random[1] is not None:
            raise InputError(*random, f"the {plan.name} design sets only {fixed[0]} in advance")
        if not plan.goes_back and size > (t if plan.stops_at_recaptures else total):
            among = (
                f"only {formatting.count(t)} are tagged"
                if plan.stops_at_recaptures
                else "there are not that many in the population"
            )
            raise InputError(fixed[0], size, f"{among}, and none is caught twice")
        return cls(total, t, plan, size, checks.level(level))

    @property
    def expected_catch(self) -> float:
        return self._moments[0] if self.design.stops_at_recaptures else self.size

    def distribution(self, name: str) -> SamplingDistribution:
        method, (surveys, chances) = checks.choice("method", name, METHODS), self._outcomes
        values, total = surveys.values(method), self.population
        with np.errstate(divide="ignore", invalid="ignore"):
            reach = normal_quantile(self.level) * np.sqrt(method.variance(surveys, values))
        textbook = float(chances @ (abs(values - total) <= reach))

        exists = ~np.isnan(values)
        values, rows = np.unique(values[exists], return_inverse=True)
        kept = np.bincount(rows, chances[exists], minlength=len(values)).astype(float)
        mean = sd = bias = rmse = None
        if (share := kept.sum()) > 0:
            bias = float(((values - total) * kept).sum() / share)
            mean, sd = total + bias, math.sqrt(((values - total - bias) ** 2 * kept).sum() / share)
            rmse = math.hypot(bias, sd)
        none = (
            self._chance(0)
            if method.needs_recapture and not self.design.stops_at_recaptures
            else 0.0
        )
        return SamplingDistribution(
            mean=mean,
            sd=sd,
            bias=bias,
            rmse=rmse,
            undefined=none if exists.any() else 1.0,
            coverage=self.coverage,
            textbook_coverage=min(textbook, 1),
            expected_catch=self.expected_catch,
            level=self.level,
            values=values,
            chances=kept,
            _population=total,
        )

    @cached_property
    def coverage(self) -> float:
        """Limits rise as tags get scarcer, so the misses are two tails, whose ends are sought."""
        first, last = self._range
        scarcer = (
            range(first, last + 1)
            if self.design.stops_at_recaptures
            else range(last, first - 1, -1)
        )
        total, tail, missed = self.population, threshold(self.level), 0.0

        # An interval that no total passes is reported as the two nearest, hence the neighbours.
        def reaches_up(outcome: int) -> bool:
            survey = self._survey(outcome)
            return bool(
                survey.as_many_tags(total) > tail
                or total == survey.smallest
                or survey.as_few_tags(total - 1) <= tail
            )

        def starts_above(outcome: int) -> bool:
            survey = self._survey(outcome)
            return bool(survey.as_few_tags(total) <= tail < survey.as_many_tags(total + 1))

        if (index := bisect.bisect(scarcer, False, key=reaches_up)) > 0:
            missed += float(self._survey(scarcer[index - 1]).as_many_tags(total))
        if (index := bisect.bisect(scarcer, False, key=starts_above)) < len(scarcer):
            missed += float(self._survey(scarcer[index]).as_few_tags(total))
        return 1 - missed

    @property
    def _moments(self) -> tuple[float, float]:
        """The mean and variance of whichever of n and k is random."""
        total, t, size = self.population, self.tagged, self.size
        x = total - t
        if not self.design.stops_at_recaptures:
            thinning = 1 if self.design.goes_back else (total - size) / max(total - 1, 1)
            return size * t / total, size * t * x / total**2 * thinning
        if self.design.goes_back:
            return size * total / t, size * x * total / t**2
        return size * (total + 1) / (t + 1), size * x * (total + 1) * (t - size + 1) / (
            (t + 1) ** 2 * (t + 2)
        )

    @property
    def _possible(self) -> tuple[int, float]:
        t, x, size = self.tagged, self.population - self.tagged, self.size
        if x == 0:
            return size, size
        if self.design.stops_at_recaptures:
            return size, math.inf if self.design.goes_back else size + x
        return (0, size) if self.design.goes_back else (max(size - x, 0), min(size, t))

    @property
    def _range(self) -> tuple[int, int]:
        """The outcomes that hold all of the chance that a float can see."""
        (mean, variance), (least, most) = self._moments, self._possible
        reach = 9 * math.sqrt(variance)
        lean = 30 * (self.population / self.tagged if self.design.stops_at_recaptures else 1)
        return max(least, math.floor(mean - reach - lean)), int(min(most, mean + reach + lean))

    @cached_property
    def _outcomes(self) -> tuple[Surveys, Floats]:
        first, last = self._range
        # A stride with no factor in common with k meets every remainder of tn/k equally often.
        least = math.ceil((last + 1 - first) / _MOST_OUTCOMES) | 1
        stride = next(odd for odd in itertools.count(least, 2) if math.gcd(odd, self.size) == 1)
        groups = (last + 1 - first) // stride
        outcomes = np.append(
            first + stride // 2 + stride * np.arange(groups),
            np.arange(first + stride * groups, last + 1),
        )
        surveys = Surveys.of(self.tagged, *self._pair(outcomes), self.design)
        chances = np.exp(self.design._draws.log_chance(self.population, *surveys.counts))
        if self.design.stops_at_recaptures:
            chances *= self.size / outcomes
        chances[:groups] *= stride
        return surveys, chances / chances.sum()

    def _chance(self, outcome: int) -> float:
        if outcome < self._possible[0]:
            return 0.0
        return float(np.exp(self._survey(outcome).log_likelihood(np.array(float(self.population)))))

    def _survey(self, outcome: int) -> Survey:
        return Survey(self.tagged, *self._pair(outcome), self.design)

    def _pair(self, outcome: Counts) -> tuple[Counts, Counts]:
        return (outcome, self.size) if self.design.stops_at_recaptures else (self.size, outcome)
