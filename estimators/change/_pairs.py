"""How much a river's change could differ from that of its sites, which were fished both times.

The ratio is carried as the later survey's share of the two together, so that it has a place for
none left and for none before. That share gets a beta interval with the effective sample size that
its variance implies (Korn and Graubard 1998). Each site's own counts are taken as exact.

Arrays have the sites on their last axis, and may hold many surveys on the axes before it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from estimators._numerics.special import Floats

# Sites that happen to agree cannot show how much the rest differ. So the one more site's share is
# at least this much below the rest's, which near no change is a halving.
_LEAST_PRIOR_FALL = 0.35
# That site counts in full in the variance, and by this much in the centre. Simulation set it: with
# 0, coverage fell to 0.91 where a few sites lost all their fish, and 1 was needlessly wide.
_STEEPEST_SHIFT = 0.5
# A site that holds nearly all the animals leaves nothing to judge it by. Its leverage stops here.
_GREATEST_LEVERAGE = 0.9
# Stands in for zero where that is divided by.
_TINY = 1e-100


class Pairs(NamedTuple):
    """One stratum's counts, and its size as a multiple of its sites'."""

    before: Floats
    after: Floats
    expansion: float


def ratio_limits(strata: Sequence[Pairs], level: float) -> tuple[Floats, Floats]:
    """The limits of the river's later total over its earlier one."""
    swapped = [Pairs(each.after, each.before, each.expansion) for each in strata]
    with np.errstate(divide="ignore"):
        return _lower_limit(strata, level), 1 / _lower_limit(swapped, level)


def _lower_limit(strata: Sequence[Pairs], level: float) -> Floats:
    before = sum(each.expansion * each.before.sum(axis=-1) for each in strata)
    after = sum(each.expansion * each.after.sum(axis=-1) for each in strata)
    both = np.maximum(before + after, _TINY)
    share = np.asarray(after / both)

    variance = np.zeros_like(share)
    typical_weight = np.zeros_like(share)
    steepest_fall = np.zeros_like(share)
    occupied_sites = np.zeros_like(share)
    for stratum in strata:
        scale = stratum.expansion / both[..., None]
        weights = scale * (stratum.before + stratum.after)
        residuals = scale * stratum.after - share[..., None] * weights
        residuals -= residuals.mean(axis=-1, keepdims=True)
        leverages = np.minimum(np.maximum(weights, 1 / weights.shape[-1]), _GREATEST_LEVERAGE)
        # The finite-population correction.
        unsurveyed = 1 - 1 / stratum.expansion
        variance += unsurveyed * (residuals**2 / (1 - leverages)).sum(axis=-1)
        typical_weight += unsurveyed * (weights**2).sum(axis=-1)
        steepest_fall = np.maximum(steepest_fall, -unsurveyed * residuals.min(axis=-1))
        occupied_sites += (weights > 0).sum(axis=-1)

    # A sample often lacks the sites that fell furthest, so one more of those is supposed.
    one_more_site = typical_weight / (1 + typical_weight)
    if_unchanged = np.maximum(share - 0.5, 0) * one_more_site
    if_steepest = np.maximum(
        steepest_fall / (1 + typical_weight), _LEAST_PRIOR_FALL * share * one_more_site
    )
    lowered = np.maximum(share - np.maximum(if_unchanged, _STEEPEST_SHIFT * if_steepest), 0)
    variance += np.maximum(if_unchanged, if_steepest) ** 2
    size = lowered * (1 - lowered) / np.maximum(variance, _TINY)
    # The variance is itself uncertain, which Student's quantile allows for.
    tail = (1 - level) / 2
    degrees_of_freedom = np.maximum(occupied_sites - len(strata), 0) + 1
    size *= (special.ndtri(tail) / special.stdtrit(degrees_of_freedom, tail)) ** 2
    return _lower_odds(lowered, size, tail)


def _lower_odds(share: Floats, size: Floats, tail: float) -> Floats:
    """The lower limit of a share that was seen in a sample of `size`, as odds."""
    low = special.betaincinv(np.maximum(size * share, _TINY), size * (1 - share) + 1, tail)
    low = np.where(share > 0, low, 0)
    return np.asarray(low / (1 - low))
