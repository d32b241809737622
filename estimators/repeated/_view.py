"""Repeated samples, occasion by occasion."""

import numpy as np
from numpy.typing import ArrayLike

from estimators import repeated
from estimators._core.records import Recorded
from estimators._core.results import Estimate, normal_quantile
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats
from estimators.repeated import _interval
from estimators.repeated._occasions import Occasions

_MOST_STEPS = 14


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
        occasions, height = self._occasions, self._occasions.log_likelihood
        top = height(np.array(float(occasions.best))) if occasions.recaptures else 0
        return np.asarray(np.exp(np.minimum(height(np.asarray(totals, dtype=float)) - top, 0)))

    def so_far(self, level: float = 0.95) -> dict[int, Estimate]:
        """The estimate after each occasion before the last, or after evenly spaced ones."""
        many, start = len(self.caught), 1 if self.at_large[0] else 2
        steps = np.linspace(start, many, _MOST_STEPS if many <= 50 else _MOST_STEPS // 2)
        earlier = np.unique(steps.round().astype(int))[:-1].tolist()
        return {at: repeated._estimate(self._occasions.first(at), "mle", level) for at in earlier}

    def shares(self) -> tuple[Floats, Floats, Floats]:
        """For each occasion, the share tagged, the share expected, and 95% of luck's reach."""
        occasions, caught = self._occasions, np.maximum(self.caught, 1)
        mean, variance = occasions.expected(occasions.best if occasions.recaptures else 1e40)
        reach = normal_quantile(0.95) * np.sqrt(variance)
        return self.recaptured / caught, mean / caught, reach / caught

    def is_exact(self, level: float = 0.95) -> bool:
        """Whether the interval is exact, and not from the likelihood ratio."""
        occasions = self._occasions
        return bool(_interval.is_exact(occasions, level) or repeated._as_two_samples(occasions))
