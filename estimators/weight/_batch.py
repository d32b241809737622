"""One batch: a bulk that was only weighed, and subsamples that were counted and weighed."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from estimators._core import checks
from estimators._core.checks import InputError, item
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats
from estimators.formatting import count, number

MOST_SUBSAMPLES = 500
# A bulk of more animals than this is taken to be in another unit than its subsamples.
_MOST_ANIMALS = 1e12
# Weights in any real unit lie between these.
_LIGHTEST = 1e-20
_HEAVIEST = 1e20
# A scale error this many times the weight of all the subsamples drowns them.
_MOST_SCALE_ERROR = 10
# A difference that is one animal but for rounding is one animal.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Batch(ComparedByValue):
    """Checked readings. Weights are in `unit`s, the subsamples' mean weight of one animal.

    That makes the mean weight about 1, and the bulk's weight about its number, in any unit.
    `bulk` never includes the subsamples: `by_difference` says that they had to be taken off it.
    """

    bulk: float
    counts: Floats
    weights: Floats
    scale_sd: float
    unit: float
    by_difference: bool = False

    @classmethod
    def checked(
        cls, bulk: object, subsamples: object, scale_sd: object, includes_subsamples: object = False
    ) -> Self:
        """Check the readings, and put them in the unit of one animal."""
        if not isinstance(includes_subsamples, bool | np.bool_):
            raise InputError("includes_subsamples", includes_subsamples, "it must be True or False")
        bulk_weight = _checked_weight("bulk", bulk)
        scale_error = checks.non_negative("scale_sd", scale_sd)
        listed = checks.items("subsamples", checks.rows(subsamples), most=MOST_SUBSAMPLES)
        counts, weights = np.array(
            [_checked_subsample(index, row) for index, row in enumerate(listed)]
        ).T
        unit = float(weights.sum() / counts.sum())
        if includes_subsamples:
            bulk_weight -= float(weights.sum())
            if bulk_weight < unit * (1 - _ROUNDING):
                rule = (
                    "the whole must be heavier than its subsamples, which weigh "
                    f"{number(float(weights.sum()), 6)}, by at least one animal. Check that it "
                    "includes them, and that kilograms are not mixed with grams"
                )
                raise InputError("bulk", bulk, rule)
        elif bulk_weight < unit:
            rule = (
                f"that is lighter than one animal, which weighs about {number(unit)} in the "
                "subsamples. Are kilograms mixed with grams? Use one unit throughout"
            )
            raise InputError("bulk", bulk, rule)
        if bulk_weight > _MOST_ANIMALS * unit:
            rule = f"that would be over {count(_MOST_ANIMALS)} animals. Use one unit throughout"
            raise InputError("bulk", bulk, rule)
        if scale_error > _MOST_SCALE_ERROR * weights.sum():
            rule = "that is far more than all the subsamples weigh, so they would say nothing"
            raise InputError("scale_sd", scale_sd, rule)
        return cls(
            bulk_weight / unit,
            counts,
            weights / unit,
            scale_error / unit,
            unit,
            bool(includes_subsamples),
        )

    @property
    def counted(self) -> int:
        return int(self.counts.sum())

    @property
    def ratio_estimate(self) -> float:
        return self.counted + self.bulk

    @cached_property
    def bulk_error(self) -> float:
        """The standard deviation of the scale's error in `bulk`."""
        return float(self.bulk_error_with(self.counted, self.bulk))

    def bulk_error_with(self, counted: Floats | float, in_bulk: Floats | float) -> Floats | float:
        """`bulk_error`, had this many been counted in subsamples of the same average size.

        A difference carries the errors of all the subsamples too. One that reads heavy both shrinks
        the bulk and raises the mean weight, and each lowers the count. The model takes the two as
        independent, so their covariance is added here. It matters when the scale's error outweighs
        the animals' own spread, and then large subsamples count for more in the mean weight.
        """
        if not self.by_difference:
            return self.scale_sd
        readings = len(self.counts) * counted / self.counted
        covariance = in_bulk * self.counted / float(self.counts @ self.counts)
        return np.asarray(self.scale_sd * np.sqrt(1 + readings + 2 * covariance))

    def mean_sd(self, cv: ArrayLike) -> Floats:
        """Roughly the relative error of the subsamples' mean weight, for a `cv` that is a share."""
        return np.asarray(
            np.sqrt(np.square(cv) * self.counted + len(self.counts) * self.scale_sd**2)
            / self.counted
        )

    def bulk_sd(self, cv: float) -> float:
        """Roughly the relative error of the number in the bulk, from the data alone."""
        return math.sqrt(
            self.mean_sd(cv) ** 2 + cv**2 / self.bulk + (self.bulk_error / self.bulk) ** 2
        )


def _checked_subsample(index: int, row: object) -> tuple[float, float]:
    name = item("subsamples", index)
    try:
        animals, weight = checks.items(name, row, most=2)
    except ValueError:
        raise InputError(name, row, "it must be a count and a weight") from None
    return checks.positive_whole(f"{name}'s count", animals), _checked_weight(
        f"{name}'s weight", weight
    )


def _checked_weight(field: str, value: object) -> float:
    weight = checks.positive(field, value)
    if not _LIGHTEST <= weight <= _HEAVIEST:
        raise InputError(field, value, "it must lie between 10^-20 and 10^20")
    return weight
