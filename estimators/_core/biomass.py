"""The weight of a population, from its count and the weights of some that were caught."""

import math
from collections.abc import Iterable

import numpy as np
from scipy import special

from estimators._core import checks, parts
from estimators._core.checks import Description, InputError, item
from estimators._core.results import Estimate

_MOST_WEIGHED = 1_000_000
# A few weights cannot show their own spread, so it is as if this many more had this cv.
_AS_IF, _USUAL_CV = 2, 0.7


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
    given = checks.items("weights", weights, most=_MOST_WEIGHED)
    for at, one in enumerate(given):
        if type(one) is not float or not 0 < one < math.inf:
            checks.positive(item("weights", at), one)
    each = np.array(given, dtype=float)
    if not 1e-20 <= each.min() <= each.max() <= 1e20:
        raise InputError(
            "weights", Description("out of range"), "each must lie between 10^-20 and 10^20"
        )
    if (weighed := len(each)) > estimate.high:
        rule = f"there are at most {estimate.write(estimate.high)} animals"
        raise InputError("weights", Description(f"{weighed:,} long"), rule)

    mean, freedom = float(each.mean()), weighed - 1 + _AS_IF
    cv_squared = (((each / mean - 1) ** 2).sum() + _AS_IF * _USUAL_CV**2) / freedom
    reach = float(special.stdtrit(freedom, (1 + estimate.level) / 2)) * math.sqrt(cv_squared)

    def limit(count: float, side: int) -> float:
        """The weight at one limit of the count, moved on for the mean of those not weighed."""
        if math.isinf(count) or count <= weighed:
            return mean * max(count, weighed)
        middle = max(parts.centre(estimate), weighed)
        middle = middle if math.isfinite(middle) else count
        of_mean = reach * math.sqrt(1 / weighed - 1 / max(count, middle))
        found = mean * middle * math.exp(side * math.hypot(math.log(count / middle), of_mean))
        return max(found, mean * weighed)

    return parts.Derived(
        value=None if estimate.value is None else mean * max(estimate.value, weighed),
        low=limit(estimate.low, -1),
        high=limit(estimate.high, 1),
        se=None,
        level=estimate.level,
        method="biomass",
        certain=mean * weighed,
        notes=estimate.notes,
        weighed=True,
        _joint=getattr(estimate, "_joint", None),
        _row=getattr(estimate, "_row", 0),
        _each=mean,
    )._made_by(lambda level: biomass(parts.checked("estimate", estimate, level), each))
