"""The limits of a ratio from the limits of its two parts (Zou and Donner 2008), in arrays."""

import numpy as np

from estimators._core.estimates import Estimates
from estimators._numerics.special import Floats


def limits(before: Estimates, after: Estimates, *, whole: bool = True) -> tuple[Floats, Floats]:
    """On the log scale, each side adds the two distances that push that way in quadrature."""
    slack = 0.5 * whole
    with np.errstate(divide="ignore", invalid="ignore"):
        old, new = _logs(before, slack), _logs(after, slack)
        return np.exp(-_upper(new, old)), np.exp(_upper(old, new))


def _logs(found: Estimates, slack: float) -> tuple[Floats, Floats, Floats]:
    """The limits get half an animal each way, which matters when they are only a few apart."""
    low = np.maximum(found.low - slack * (found.high > found.low), 0)
    value = np.where(np.isnan(found.value), np.inf, np.clip(found.value, found.low, found.high))
    return np.log(low), np.log(value), np.log(found.high + slack)


def _upper(old: tuple[Floats, ...], new: tuple[Floats, ...]) -> Floats:
    recovered = new[1] - old[1] + np.hypot(new[2] - new[1], old[1] - old[0])
    # With no estimate, or one of zero, only the limits themselves can be set against each other.
    plain = np.where(np.isinf(new[2]) | np.isinf(old[0]), np.inf, new[2] - old[0])
    return np.where(np.isfinite(recovered), recovered, plain)
