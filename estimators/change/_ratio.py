"""The limits of a ratio from the limits of its two parts (Zou and Donner 2008), in arrays."""

from typing import NamedTuple

import numpy as np

from estimators._core.estimates import Estimates
from estimators._numerics.special import Floats


class _Logs(NamedTuple):
    """The logs of estimates and of their limits."""

    low: Floats
    value: Floats
    high: Floats


def limits(before: Estimates, after: Estimates, *, whole: bool = True) -> tuple[Floats, Floats]:
    """The lower and upper limits of `after` / `before`. If `whole`, those are counts."""
    slack = continuity_slack(whole=whole)
    with np.errstate(divide="ignore", invalid="ignore"):
        earlier = _logs(before, slack)
        later = _logs(after, slack)
        return np.exp(-_log_upper_limit(earlier, later)), np.exp(_log_upper_limit(later, earlier))


def continuity_slack(*, whole: bool) -> float:
    """A count's limits get half an animal each way, which matters when they are close together."""
    return 0.5 if whole else 0.0


def _logs(estimates: Estimates, slack: float) -> _Logs:
    low, high = estimates.low, estimates.high
    widened_low = np.maximum(np.where(high > low, low - slack, low), 0)
    value = np.where(np.isnan(estimates.value), np.inf, np.clip(estimates.value, low, high))
    return _Logs(np.log(widened_low), np.log(value), np.log(high + slack))


def _log_upper_limit(numerator: _Logs, denominator: _Logs) -> Floats:
    """The log ratio, plus in quadrature the two distances that push it up."""
    distance = np.hypot(numerator.high - numerator.value, denominator.value - denominator.low)
    limit = numerator.value - denominator.value + distance
    # With no estimate, or one of zero, only the limits themselves can be set against each other.
    unbounded = np.isinf(numerator.high) | np.isinf(denominator.low)
    from_limits = np.where(unbounded, np.inf, numerator.high - denominator.low)
    return np.where(np.isfinite(limit), limit, from_limits)
