"""The likelihood with the catchability integrated out, and the dependable interval cut from it."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from estimators._core.results import normal_quantile
from estimators._numerics.search import first_positive, highest
from estimators._numerics.special import Floats, factorial_rest
from estimators.removal._fit import ENDLESS, Fit
from estimators.removal._series import Series

# With no maximum and a fit this poor, the model says nothing at all.
HOPELESS_FIT = 0.01

# Nodes and weights, in standard deviations of the log odds. A narrow integrand is nearly Normal, so
# Gauss-Hermite needs few points. A wide one has long tails, for a stretched trapezoid rule.
_NARROW = 0.05
_HERMITE = np.polynomial.hermite_e.hermegauss(6)
_NEAR = _HERMITE[0], _HERMITE[1] * np.exp(_HERMITE[0] ** 2 / 2)
_STEPS = np.arange(-40, 41) * 0.25
FAR = 3 * np.sinh(_STEPS / 3), 0.25 * np.cosh(_STEPS / 3)
_MOST_TERMS = 2_000_000
_NEAR_UNTIL = 1000


def integrated(series: Series, left: ArrayLike, *, flat: bool = False) -> Floats:
    """The log of the integral of L(p, n) over p, weighted by (1 - p) / p, or by 1 if `flat`."""
    left = np.asarray(left, dtype=float)
    # Over the log odds, the weight times dp is p^hits (1 - p)^misses.
    hits, misses = (1, 1) if flat else (0, 2)
    efforts, escaped = series.by_effort(left)
    if len(efforts) == 1:
        return _beta(series, left, escaped[..., 0], hits, misses)
    pieces = np.array_split(left.ravel(), 1 + escaped.size * len(_STEPS) // _MOST_TERMS)
    return np.concatenate([_integral(series, piece, hits, misses) for piece in pieces]).reshape(
        left.shape
    )


def _beta(series: Series, left: Floats, escapes: Floats, hits: int, misses: int) -> Floats:
    """With equal efforts the integral is a Beta function, here taken relative to its peak."""
    a, b = series.total + hits, escapes + misses
    at_peak = series.log_likelihood(a / b, left) - hits * np.log1p(b / a) - misses * np.log1p(a / b)
    rests = factorial_rest(a) + factorial_rest(b) - factorial_rest(a + b)
    return np.asarray(at_peak + rests + np.log(1 / a + 1 / b))


def _integral(series: Series, left: Floats, hits: int, misses: int) -> Floats:
    """Integrate around each `left`'s own peak, with every term taken relative to that peak."""
    odds = series.best_odds(left, hits=hits, misses=misses)
    efforts, escaped = series.by_effort(left)
    p = odds / (1 + odds)
    # Each effort's chance of a miss is (1 + slack) / (1 + odds).
    slack = (1 - efforts) * odds[:, None]
    information = (escaped * efforts / (1 + slack) ** 2).sum(axis=-1) + misses
    sd = 1 / np.sqrt(information * p)
    nodes, weights = _NEAR if sd.max(initial=0) < _NARROW else FAR

    shift = np.clip(sd[:, None] * nodes, -200, 200)
    growth = np.expm1(shift)
    log_p = -np.log1p(np.maximum(np.expm1(-shift) / (1 + odds[:, None]), -1 + 1e-16))
    # The share by which each effort's chance of a miss falls as p moves from the peak.
    rise = np.expm1(log_p)[:, :, None] * (efforts * odds[:, None] / (1 + slack))[:, None, :]
    with np.errstate(divide="ignore"):
        log_miss = np.log1p(-np.minimum(rise, 1))
    logs = (series.total + hits) * log_p - misses * np.log1p(p[:, None] * growth)
    logs += (np.maximum(log_miss, -700) @ escaped[:, :, None])[:, :, 0]

    at_peak = series.log_likelihood(odds, left) + hits * np.log(p) - misses * np.log1p(odds)
    return np.asarray(at_peak + np.log(sd * (np.exp(logs) @ weights)))


def dependable_interval(fit: Fit, level: float) -> tuple[int, float]:
    """Every whole n whose integrated likelihood is within chi-square(1) / 2 of the greatest."""
    if level not in (limits := fit.series.known.limits):
        limits[level] = _limits(fit, level)
    return limits[level]


def _limits(fit: Fit, level: float) -> tuple[int, float]:
    series, total = fit.series, int(fit.series.total)
    hopeless = fit.left == ENDLESS and fit.p_value is not None and fit.p_value < HOPELESS_FIT
    if total == 0 or len(series) == 1 or hopeless:
        return total, math.inf

    height = partial(integrated, series)
    best, top = _peak(fit)
    cut = top + math.log(kept_share(level))

    def margin(left: int) -> float:
        # The signed root of the fall is nearly straight, which the root finder likes.
        return math.sqrt(top - cut) - math.sqrt(max(top - float(height(float(left))), 0))

    start = min(best, fit.left, 1e3 * total)
    step = _rough_se(total, start) * normal_quantile(level)
    low = first_positive(
        margin, 0, best, guess=max(start - step, start / 2), step=min(step, start) / 4
    )
    high = math.inf
    if fit.left < ENDLESS and height(ENDLESS) < cut:
        high = (
            first_positive(lambda left: -margin(left), best, guess=best + step, step=step / 4) - 1
        )
    if fit.left < ENDLESS:
        # The integral peaks a little apart from the MLE, which a low level could then leave out.
        low, high = min(low, math.floor(fit.left)), max(high, math.ceil(fit.left))
    return total + min(low, best), total + high


def _peak(fit: Fit) -> tuple[int, float]:
    """The whole `left` of greatest integrated likelihood, and its log there."""
    series = fit.series
    if fit.left < _NEAR_UNTIL and series.equal_efforts:
        # There is one peak, nearly always just beside the MLE, where a few points find it.
        lefts = np.arange(max(round(fit.left) - 8, 0), round(fit.left) + 9.0)
        heights = integrated(series, lefts)
        at = int(heights.argmax())
        if at < len(lefts) - 1 and (at or not lefts[0]):
            return int(lefts[at]), float(heights[at])
    place, _ = highest(
        lambda logs: integrated(series, np.expm1(logs)), 0, math.log(ENDLESS), flat=1e-8
    )
    lefts = math.floor(math.expm1(place)) + np.arange(2.0)
    heights = integrated(series, lefts)
    return int(lefts[heights.argmax()]), float(heights.max())


def kept_share(level: float) -> float:
    """The least integrated likelihood in the interval, as a share of the greatest."""
    return math.exp(-(normal_quantile(level) ** 2) / 2)


def _rough_se(total: float, left: float) -> float:
    """Only a stride for the search: the size of the standard error when n - T is `left`."""
    return math.sqrt((left + 1) * (1 + 3.5 * left / total) ** 2 * (1 + left / total))
