"""Repeated samples, occasion by occasion."""

import numpy as np
from numpy.typing import ArrayLike

from estimators import repeated
from estimators._core.records import Recorded
from estimators._core.results import Estimate, normal_quantile
from estimators._core.values import ComparedByValue
from estimators._numerics.search import FARTHEST
from estimators._numerics.special import Floats
from estimators.repeated import _interval
from estimators.repeated._occasions import Occasions

# `so_far` solves an interval at each step, so it takes no more than this many...
_MOST_STEPS = 14
# ...and half as many past this number of occasions.
_MANY_OCCASIONS = 50


class Fit(Recorded, ComparedByValue):
    """What `fit` gives.

    Attributes
    ----------
    caught, recaptured, released, at_large : array
        For each occasion. `at_large` is the tags before it.
    losses, certain : int
        How many were lost on capture before the last catch, and the least possible total.
    """

    _also = ("losses", "certain")

    def __init__(self, occasions: Occasions) -> None:
        self._occasions = occasions
        self.losses = occasions.losses
        self.certain = occasions.certain
        # Copies, since the estimates of `so_far` hold the originals.
        self.caught = occasions.caught.copy()
        self.recaptured = occasions.recaptured.copy()
        self.released = occasions.released.copy()
        self.at_large = occasions.tagged.copy()

    def _compared(self) -> tuple[object, ...]:
        return (self._occasions,)

    def relative_likelihood(self, totals: ArrayLike) -> Floats:
        """The likelihood of totals from `certain` up, as a share of the greatest."""
        occasions = self._occasions
        at_peak: Floats | float = 0
        if occasions.recaptures:
            at_peak = occasions.log_likelihood(np.array(float(occasions.best)))
        at_totals = occasions.log_likelihood(np.asarray(totals, dtype=float))
        return np.asarray(np.exp(np.minimum(at_totals - at_peak, 0)))

    def so_far(self, level: float = 0.95) -> dict[int, Estimate]:
        """The estimate after each occasion before the last, or after evenly spaced ones."""
        first = 1 if self.at_large[0] else 2
        last = len(self.caught)
        steps = _MOST_STEPS if last <= _MANY_OCCASIONS else _MOST_STEPS // 2
        earlier = np.unique(np.linspace(first, last, steps).round().astype(int))[:-1].tolist()
        return {
            occasion: repeated._estimate(self._occasions.first(occasion), "mle", level)
            for occasion in earlier
        }

    def shares(self) -> tuple[Floats, Floats, Floats]:
        """For each occasion, the share tagged, the share expected, and its 95% margin."""
        occasions = self._occasions
        total = occasions.best if occasions.recaptures else float(FARTHEST)
        mean, variance = occasions.expected(total)
        margin = normal_quantile(0.95) * np.sqrt(variance)
        caught = np.maximum(self.caught, 1)
        return self.recaptured / caught, mean / caught, margin / caught

    def is_exact(self, level: float = 0.95) -> bool:
        """Whether the interval is exact, and not from the likelihood ratio."""
        occasions = self._occasions
        return bool(_interval.is_exact(occasions, level) or occasions.as_two_samples())
