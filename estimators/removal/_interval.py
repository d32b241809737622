"""The likelihood with the catchability integrated out, and the dependable interval cut from it."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from estimators._core.results import normal_quantile
from estimators._numerics.search import first_positive, highest
from estimators._numerics.special import Floats, factorial_rest
from estimators.removal._maximum import UNBOUNDED, Maximum
from estimators.removal._series import Series

# With no maximum and a fit this poor, the model says nothing at all.
HOPELESS_FIT = 0.01

# Rules of nodes and weights, in standard deviations of the log odds. An integrand with a smaller SD
# than this is nearly Normal, so Gauss-Hermite needs few points.
_NARROW_SD = 0.05
_HERMITE_NODES, _HERMITE_WEIGHTS = np.polynomial.hermite_e.hermegauss(6)
_NARROW_RULE = _HERMITE_NODES, _HERMITE_WEIGHTS * np.exp(_HERMITE_NODES**2 / 2)
# A wider one has long tails, for a stretched trapezoid rule.
_STEPS = np.arange(-40, 41) * 0.25
WIDE_RULE = 3 * np.sinh(_STEPS / 3), 0.25 * np.cosh(_STEPS / 3)
# No node lies further than this from the peak in the log odds, which keeps exp finite.
FARTHEST_NODE = 200
# The integrals are taken in pieces of about this many terms, which bounds the memory used.
_MOST_TERMS = 2_000_000
# With fewer uncaught than this, the integral's peak is first sought this close to the MLE.
_PEAK_NEAR_MLE_BELOW = 1000
_PEAK_NEIGHBOURS = 8


def integrated(series: Series, uncaught: ArrayLike, *, flat: bool = False) -> Floats:
    """The log of the integral of L(p, n) over p, weighted by (1 - p) / p, or by 1 if `flat`."""
    uncaught = np.asarray(uncaught, dtype=float)
    # Over the log odds, the weight times dp is p^hits (1 - p)^misses.
    hits, misses = (1, 1) if flat else (0, 2)
    efforts, escaped = series.by_effort(uncaught)
    if len(efforts) == 1:
        return _beta(series, uncaught, escaped[..., 0], hits, misses)
    pieces = np.array_split(uncaught.ravel(), 1 + escaped.size * len(_STEPS) // _MOST_TERMS)
    logs = [_integral(series, piece, hits, misses) for piece in pieces]
    return np.concatenate(logs).reshape(uncaught.shape)


def _beta(series: Series, uncaught: Floats, escapes: Floats, hits: int, misses: int) -> Floats:
    """`integrated` for equal efforts, where it is n!/(n - T)! times the Beta function B(a, b).

    a is T + `hits` and b is `escapes` + `misses`. It is taken relative to the integrand's peak, at
    odds a / b, so that large terms cancel on paper.
    """
    a = series.total + hits
    b = escapes + misses
    at_peak = (
        series.log_likelihood(a / b, uncaught) - hits * np.log1p(b / a) - misses * np.log1p(a / b)
    )
    rests = factorial_rest(a) + factorial_rest(b) - factorial_rest(a + b)
    return np.asarray(at_peak + rests + np.log(1 / a + 1 / b))


def _integral(series: Series, uncaught: Floats, hits: int, misses: int) -> Floats:
    """`integrated` for unequal efforts, by quadrature over the log odds.

    Each of the U values of `uncaught` gets K nodes around its own peak, and every term is the
    change from that peak. With E distinct efforts, `slack` is (U, E), `shift` and `logs` are
    (U, K), and `rise` is (U, K, E).
    """
    odds = series.best_odds(uncaught, hits=hits, misses=misses)
    efforts, escaped = series.by_effort(uncaught)
    p = odds / (1 + odds)
    # Each effort's chance of a miss is (1 + slack) / (1 + odds).
    slack = (1 - efforts) * odds[:, None]
    information = (escaped * efforts / (1 + slack) ** 2).sum(axis=-1) + misses
    sd = 1 / np.sqrt(information * p)
    nodes, weights = _NARROW_RULE if sd.max(initial=0) < _NARROW_SD else WIDE_RULE

    shift = np.clip(sd[:, None] * nodes, -FARTHEST_NODE, FARTHEST_NODE)
    growth = np.expm1(shift)
    log_p = -np.log1p(np.maximum(np.expm1(-shift) / (1 + odds[:, None]), -1 + 1e-16))
    # The share by which each effort's chance of a miss falls as p moves from the peak.
    rise = np.expm1(log_p)[:, :, None] * (efforts * odds[:, None] / (1 + slack))[:, None, :]
    with np.errstate(divide="ignore"):
        log_miss = np.log1p(-np.minimum(rise, 1))
    logs = (series.total + hits) * log_p - misses * np.log1p(p[:, None] * growth)
    logs += (np.maximum(log_miss, -700) @ escaped[:, :, None])[:, :, 0]

    at_peak = series.log_likelihood(odds, uncaught) + hits * np.log(p) - misses * np.log1p(odds)
    return np.asarray(at_peak + np.log(sd * (np.exp(logs) @ weights)))


def dependable_interval(fit: Maximum, level: float) -> tuple[int, float]:
    """Every whole n whose integrated likelihood is within chi-square(1) / 2 of the greatest."""
    limits = fit.series.solved.limits
    if level not in limits:
        limits[level] = _limits(fit, level)
    return limits[level]


def _limits(fit: Maximum, level: float) -> tuple[int, float]:
    """Solve for `dependable_interval`, outwards from the integrated likelihood's peak."""
    series = fit.series
    total = int(series.total)
    hopeless = fit.uncaught == UNBOUNDED and fit.p_value is not None and fit.p_value < HOPELESS_FIT
    if total == 0 or len(series) == 1 or hopeless:
        return total, math.inf

    height = partial(integrated, series)
    best, top = _peak(fit)
    cut = top + math.log(kept_share(level))

    def margin(uncaught: int) -> float:
        # The signed root of the fall is nearly straight, which the root finder likes.
        return math.sqrt(top - cut) - math.sqrt(max(top - float(height(float(uncaught))), 0))

    start = min(best, fit.uncaught, 1e3 * total)
    step = _rough_se(total, start) * normal_quantile(level)
    low = first_positive(
        margin, 0, best, guess=max(start - step, start / 2), step=min(step, start) / 4
    )
    high = math.inf
    if fit.uncaught < UNBOUNDED and height(UNBOUNDED) < cut:
        high = (
            first_positive(
                lambda uncaught: -margin(uncaught), best, guess=best + step, step=step / 4
            )
            - 1
        )
    if fit.uncaught < UNBOUNDED:
        # The integral peaks a little apart from the MLE, which a low level could then leave out.
        low = min(low, math.floor(fit.uncaught))
        high = max(high, math.ceil(fit.uncaught))
    return total + min(low, best), total + high


def _peak(fit: Maximum) -> tuple[int, float]:
    """The whole `uncaught` of greatest integrated likelihood, and its log there."""
    series = fit.series
    if fit.uncaught < _PEAK_NEAR_MLE_BELOW and series.equal_efforts:
        # There is one peak, nearly always just beside the MLE, where a few points find it.
        mle = round(fit.uncaught)
        candidates = np.arange(max(mle - _PEAK_NEIGHBOURS, 0), mle + _PEAK_NEIGHBOURS + 1.0)
        heights = integrated(series, candidates)
        best = int(heights.argmax())
        could_be_lower = best == 0 and candidates[0] > 0
        could_be_higher = best == len(candidates) - 1
        if not (could_be_lower or could_be_higher):
            return int(candidates[best]), float(heights[best])
    place, _ = highest(
        lambda logs: integrated(series, np.expm1(logs)), 0, math.log(UNBOUNDED), flat=1e-8
    )
    candidates = math.floor(math.expm1(place)) + np.arange(2.0)
    heights = integrated(series, candidates)
    return int(candidates[heights.argmax()]), float(heights.max())


def kept_share(level: float) -> float:
    """exp(-z^2 / 2): the least integrated likelihood in the interval, relative to the greatest."""
    return math.exp(-(normal_quantile(level) ** 2) / 2)


def _rough_se(total: float, uncaught: float) -> float:
    """A rough standard error of n when n - T is `uncaught`. It only sets a search's stride."""
    return math.sqrt((uncaught + 1) * (1 + 3.5 * uncaught / total) ** 2 * (1 + uncaught / total))
