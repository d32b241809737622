"""How far counting more animals would narrow the interval."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from estimators._core.records import Recorded
from estimators._numerics.search import first_positive
from estimators._numerics.special import Floats
from estimators.priors import Prior
from estimators.weight._model import Model

# The width of a Normal's middle 95%, in standard deviations.
_SDS_IN_95 = 3.92


@dataclass(frozen=True)
class Outlook(Recorded):
    """Today's margin, scaled by the Normal approximation to how the variance would fall.

    Further animals are taken from the bulk, in subsamples of the same average size as so far.

    Attributes
    ----------
    counted, total : int
        How many were counted, and the posterior median.
    today : float
        Half the interval's width, as a share of `total`.
    """

    counted: int
    total: int
    today: float
    _model: Model = field(repr=False)
    # The posterior mean of the square of the cv, as a share.
    _cv_squared: float = field(repr=False)

    def margin(self, counted: ArrayLike) -> Floats:
        """The expected margin once this many have been counted in all."""
        return np.asarray(self.today * np.sqrt(self._variance(counted) / self._variance_today))

    def counted_for(self, margin: float) -> int:
        """How many must be counted in all to reach `margin`. At worst, every one."""
        counted = self.counted
        return first_positive(
            lambda more: margin - float(self.margin(more)),
            counted,
            self.total - 1,
            guess=counted,
            step=counted,
        )

    @cached_property
    def _variance_today(self) -> Floats:
        return self._variance(self.counted)

    @cached_property
    def _precisions(self) -> tuple[float, float]:
        return _precision(self._model.mean_prior), _precision(self._model.count_prior)

    def _variance(self, counted: ArrayLike) -> Floats:
        """The variance of the total once this many are counted, by the Normal approximation."""
        batch = self._model.batch
        mean_precision, count_precision = self._precisions
        counted = np.asarray(counted, dtype=float)
        in_bulk = self.total - counted
        scale_per_animal = batch.scale_sd**2 * len(batch.counts) / batch.counted
        mean_from_data = (self._cv_squared + scale_per_animal) / counted
        mean_variance = 1 / (1 / mean_from_data + mean_precision * batch.unit**2)
        scale_variance = batch.bulk_error_with(counted, in_bulk) ** 2
        from_data = in_bulk**2 * mean_variance + in_bulk * self._cv_squared + scale_variance
        return np.asarray(1 / (1 / from_data + count_precision))


def _precision(prior: Prior) -> float:
    """One over the variance of the Normal with the same middle 95%."""
    high = prior.quantile(0.975)
    if math.isinf(high):
        return 0.0
    return (_SDS_IN_95 / max(high - prior.quantile(0.025), 1e-30)) ** 2
