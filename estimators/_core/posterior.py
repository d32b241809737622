"""The one `Posterior`: what to believe about the total after the survey."""

import math
from dataclasses import dataclass, field

import numpy as np

from estimators import formatting
from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Note, listed
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats
from estimators._numerics.summation import Distribution
from estimators.priors import Prior

# About as many as a chart can show apart.
_MOST_BARS = 150
# By default the bars leave out this much probability at each end.
_UNDRAWN_TAIL = 0.001


@dataclass(frozen=True, eq=False)
class Bars(Recorded, ComparedByValue):
    """A posterior gathered into equal bars.

    Attributes
    ----------
    start : array
        The first whole number in each bar.
    width : int
        How many whole numbers each bar holds.
    probability : array
        The posterior probability of each bar.
    prior : array or None
        The prior's height on the same scale. None for a flat prior with no cap, which has none.
    """

    start: Floats
    width: int
    probability: Floats
    prior: Floats | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Posterior(Recorded):
    """The probability of each whole total N, given the data and a prior.

    A figure that does not exist is None, and a note says why. With too little data and no cap the
    posterior itself does not exist: then `exists` is False and every figure is None.

    Attributes
    ----------
    mode, median : int or None
    mean, sd : float or None
    prior : Prior
        The prior that was used.
    notes : tuple of Note
    """

    mode: int | None = None
    mean: float | None = None
    sd: float | None = None
    median: int | None = None
    prior: Prior
    notes: tuple[Note, ...] = ()
    _first: int
    _distribution: Distribution | None = field(default=None, compare=False)
    # The intervals that were asked for so far, by their tail.
    _intervals: dict[float, tuple[int, int]] = field(default_factory=dict, compare=False)

    @property
    def exists(self) -> bool:
        """Whether the data and the prior give a posterior at all."""
        return self._distribution is not None

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The credible interval with equal tails; all that is possible if there is no posterior."""
        tail = (1 - checks.level(level)) / 2
        if self._distribution is None:
            return self._first, math.inf
        if tail not in self._intervals:
            self._intervals[tail] = (
                self._distribution.lower_quantile(tail),
                self._distribution.upper_quantile(tail),
            )
        return self._intervals[tail]

    def at_least(self, n: float) -> float | None:
        """The probability that there are `n` or more; None if there is no posterior."""
        offset = math.ceil(checks.non_negative("n", n)) - self._first
        if self._distribution is None:
            return None
        if offset <= 0:
            return 1.0
        if offset > self._distribution.last - self._first:
            return 0.0
        tail = float(self._distribution.at_least(np.array([float(offset)]))[0])
        # Within the range nothing is certain or impossible, whatever rounding says.
        return min(max(tail, math.ulp(0)), math.nextafter(1, 0))

    def bars(self, low: float | None = None, high: float | None = None) -> Bars:
        """At most 150 bars that cover `low` to `high`; by default the middle 99.8%."""
        if self._distribution is None:
            return Bars(np.empty(0), 1, np.empty(0), None)
        if low is None:
            low = self._distribution.lower_quantile(_UNDRAWN_TAIL)
        else:
            low = checks.non_negative("low", low)
        if high is None:
            high = max(low, self._distribution.upper_quantile(_UNDRAWN_TAIL))
        if checks.non_negative("high", high) < low:
            raise InputError("high", high, f"it cannot be below low ({formatting.count(low)})")
        width = _round_width((high - low + 1) / (_MOST_BARS - 2))
        first_bar = int(low) // width
        last_bar = math.ceil(high) // width
        edges = np.arange(last_bar - first_bar + 2) * float(width)
        offsets = float(first_bar * width - self._first) + edges
        probability = np.maximum(np.diff(self._distribution.below(offsets)), 0)
        start = self._first + offsets[:-1]
        prior = None
        if math.isfinite(self.prior.quantile(0.5)):
            prior = np.exp(log_prior(self.prior, start + (width - 1) / 2)) * float(width)
        return Bars(start, width, probability, prior)

    def estimate(self, level: float = 0.95) -> Estimate:
        """The mode and the credible interval, in the form that other surveys give."""
        return self._at_level(level)

    def _at_level(self, level: float) -> Estimate:
        low, high = self.interval(level)
        return Estimate(
            value=self.mode,
            low=low,
            high=high,
            se=self.sd,
            level=level,
            method="posterior",
            certain=self._first,
            notes=self.notes,
        )._made_from(self)

    def _record(self) -> dict[str, object]:
        estimate = self.estimate()
        figures: dict[str, object] = {"mode": self.mode, "low": estimate.low, "high": estimate.high}
        return figures | super()._record() | {"notes": estimate._record()["notes"]}

    def __repr__(self) -> str:
        if self.mode is None:
            return f"No posterior.{listed(self.notes)}"
        estimate = self.estimate()
        return (
            f"Most probably {formatting.count(self.mode)}. "
            f"95% credible interval: {formatting.span(estimate.low, estimate.high)}."
            f"{listed(estimate.notes)}"
        )


def log_prior(prior: Prior, population: Floats) -> Floats:
    """The prior's log weight on whole numbers.

    A Gamma wider than its mean has an infinite density at its end. That one number takes the
    density a quarter of a step inside instead.
    """
    logs = prior.log_density(population)
    if np.isposinf(logs).any():
        inside = np.maximum(
            prior.log_density(population - 0.25), prior.log_density(population + 0.25)
        )
        return np.where(np.isposinf(logs), inside, logs)
    return logs


def _round_width(least: float) -> int:
    """The smallest of 1, 2, 5, 10, 20, ... that is at least `least`."""
    power = int(10 ** max(0, math.floor(math.log10(least))))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
