"""A whole river's change, from sites that were surveyed both times."""

import math
from collections.abc import Sequence

import numpy as np

from estimators._core import strata as _strata
from estimators._core.estimates import Estimates
from estimators._core.results import Estimate
from estimators._core.strata import Stratum
from estimators.change import _pairs, _ratio

# A limit further than this from its ratio, in logs, is as good as none.
_LARGEST_LOG = 30


def ratio_and_limits(
    before: Sequence[Estimate],
    after: Sequence[Estimate],
    strata: Sequence[Stratum],
    level: float,
    *,
    whole_numbers: bool,
) -> tuple[float | None, float, float]:
    """The errors within the sites and between them, added in quadrature on the log scale."""
    earlier = _strata.scaled(before, strata, level)
    later = _strata.scaled(after, strata, level)
    limits = _ratio.limits(_as_arrays(earlier), _as_arrays(later), whole=whole_numbers)
    low, high = (float(limit[0]) for limit in limits)
    has_ratio = earlier.value > 0 and math.isfinite(earlier.high + later.high)
    ratio = later.value / earlier.value if has_ratio else None
    if not any(stratum.is_sampled for stratum in strata):
        return ratio, low, high
    if not (earlier.value or later.value):
        return None, 0, math.inf

    pairs = [
        _pairs.Pairs(earlier_counts, later_counts, stratum.expansion)
        for stratum, earlier_counts, later_counts in zip(
            strata, earlier.counts, later.counts, strict=True
        )
    ]
    between_low, between_high = map(float, _pairs.ratio_limits(pairs, level))
    inverse = _upper_limit(earlier.value, later.value, _inverse(low), _inverse(between_low))
    return ratio, _inverse(inverse), _upper_limit(later.value, earlier.value, high, between_high)


def _as_arrays(scaled: _strata.Scaled) -> Estimates:
    return Estimates(*np.array([[scaled.value], [max(scaled.low, 0)], [scaled.high]]))


def _upper_limit(numerator: float, denominator: float, *limits: float) -> float:
    """Of a ratio, given the upper limit that each of its errors would set alone."""
    if not denominator:
        return math.inf
    if not numerator:
        return math.hypot(*limits)
    ratio = numerator / denominator
    distance = math.hypot(*(math.log(max(limit / ratio, 1)) for limit in limits))
    return ratio * math.exp(distance) if distance < _LARGEST_LOG else math.inf


def _inverse(ratio: float) -> float:
    return 1 / ratio if ratio else math.inf
