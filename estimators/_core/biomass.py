"""The weight of a population, from its count and the weights of some that were caught."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from estimators._core import checks, parts
from estimators._core.checks import Description, InputError, item
from estimators._core.results import Estimate

_MOST_WEIGHED = 1_000_000
# Weights in any real unit lie between these, and their sums and squares stay ordinary floats.
_LIGHTEST = 1e-20
_HEAVIEST = 1e20
# A few weights cannot show their own spread, so it is as if this many more had this cv.
_PRIOR_WEIGHINGS = 2
_PRIOR_CV = 0.7


def biomass(estimate: Estimate, weights: Iterable[float]) -> Estimate:
    """Give the weight of them all, allowing for both the count and the mean weight.

    Parameters
    ----------
    estimate : Estimate
        Of their number. The result has its level.
    weights : sequence of float
        Single weights of different animals among them, in any one unit. They must be typical: where
        the large are easier to catch, take each size class apart, and add them with `total`.

    Returns
    -------
    Estimate
        In that unit. Those weighed count as they are, and the rest at their mean. On the log scale,
        the limits of the number and Student's limits of the mean are added in quadrature.

    Examples
    --------
    >>> from estimators import removal
    >>> biomass(removal.estimate([90, 60, 40]), [31, 44, 28, 52, 39, 35, 47, 41])
    About 10,511 (biomass). 95% interval: 7,506 to 17,036.
    """
    if not isinstance(estimate, Estimate) or parts.is_weighed(estimate):
        raise InputError("estimate", estimate, "it must be an estimate of a number")
    return _biomass(estimate, _Weighings.checked(weights))


@dataclass(frozen=True)
class _Weighings:
    """How many were weighed, their mean, and the square of their cv with its prior mixed in."""

    number: int
    mean: float
    cv_squared: float
    degrees_of_freedom: int

    @classmethod
    def checked(cls, weights: object) -> Self:
        listed = checks.items("weights", weights, most=_MOST_WEIGHED)
        for index, weight in enumerate(listed):
            # The full check is slow, and a plain float in range needs none.
            if type(weight) is not float or not _LIGHTEST <= weight <= _HEAVIEST:
                _check_weight(index, weight)
        values = np.array(listed, dtype=float)
        mean = float(values.mean())
        degrees_of_freedom = len(values) - 1 + _PRIOR_WEIGHINGS
        squares = float(((values / mean - 1) ** 2).sum()) + _PRIOR_WEIGHINGS * _PRIOR_CV**2
        return cls(len(values), mean, squares / degrees_of_freedom, degrees_of_freedom)

    def margin(self, level: float) -> float:
        """Student's relative margin of error for a single weight."""
        student = float(special.stdtrit(self.degrees_of_freedom, (1 + level) / 2))
        return student * math.sqrt(self.cv_squared)


def _check_weight(index: int, weight: object) -> None:
    if not _LIGHTEST <= checks.positive(item("weights", index), weight) <= _HEAVIEST:
        rule = "each must lie between 10^-20 and 10^20"
        raise InputError("weights", Description("out of range"), rule)


@dataclass(frozen=True)
class _BiomassSource:
    """What a biomass is made from."""

    count: Estimate
    weighings: _Weighings

    def _at_level(self, level: float) -> Estimate:
        return _biomass(parts.checked("estimate", self.count, level), self.weighings)


def _biomass(count: Estimate, weighings: _Weighings) -> Estimate:
    if weighings.number > count.high:
        rule = f"there are at most {count.write(count.high)} animals"
        raise InputError("weights", Description(f"{weighings.number:,} long"), rule)
    origin = count._pool_origin()
    margin = weighings.margin(count.level)
    return parts.Derived(
        value=None if count.value is None else weighings.mean * max(count.value, weighings.number),
        low=_limit(count, weighings, margin, count.low, side=-1),
        high=_limit(count, weighings, margin, count.high, side=1),
        se=None,
        level=count.level,
        method="biomass",
        certain=weighings.mean * weighings.number,
        # The weight's interval is wider than the count's, so its value is judged afresh.
        notes=tuple(note for note in count.notes if note.code != "outside-interval"),
        weighed=True,
    )._made_from(
        _BiomassSource(count, weighings), origin.pool_member if origin else None, weighings.mean
    )


def _limit(
    count: Estimate, weighings: _Weighings, margin: float, count_limit: float, *, side: int
) -> float:
    """The weight at one limit of the count, widened for the mean of those not weighed."""
    mean = weighings.mean
    weighed = weighings.number
    if math.isinf(count_limit) or count_limit <= weighed:
        return mean * max(count_limit, weighed)
    centre = max(parts.centre(count), weighed)
    if math.isinf(centre):
        centre = count_limit
    # With the finite-population correction, since those weighed are known exactly.
    from_mean = margin * math.sqrt(1 / weighed - 1 / max(count_limit, centre))
    from_count = math.log(count_limit / centre)
    weight = mean * centre * math.exp(side * math.hypot(from_count, from_mean))
    return max(weight, mean * weighed)
