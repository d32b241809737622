"""The estimate, the region and the posterior of a series that has been checked."""

import math
from dataclasses import dataclass
from functools import partial

from estimators import formatting
from estimators._core import bayes, checks
from estimators._core.checks import InputError
from estimators._core.empty import Fishing
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate, Note, below_certain
from estimators._numerics.special import Floats
from estimators.priors import Prior
from estimators.removal import _interval, _notes
from estimators.removal._maximum import Maximum
from estimators.removal._methods import METHODS, Method, Point
from estimators.removal._region import Region
from estimators.removal._series import Series
from estimators.removal._shapes import SHAPES

# An estimate that is the total caught but for rounding is not below it.
_ROUNDING = 1e-12
# A prior is judged against the likelihood alone up to this multiple of the 95% upper limit.
_REACH_PAST_LIMIT = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class RemovalEstimate(Estimate):
    """An `Estimate` of the starting population, with what the series says besides.

    Attributes
    ----------
    catchability : float or None
        The method's estimate of p, per unit of effort.
    chi_square, fit_p_value : float or None
        The fit test at the maximum likelihood estimate; None if there are too few passes.
    weighed : bool
        Whether the catches, and so the estimate, are weights.
    """

    catchability: float | None
    chi_square: float | None
    fit_p_value: float | None
    weighed: bool

    def write(self, total: float) -> str:
        return formatting.number(total, 4) if self.weighed else formatting.count(total)


@dataclass(frozen=True)
class Source:
    """What an estimate is made from."""

    series: Series
    method: str

    @property
    def fishing(self) -> Fishing | None:
        return self.series.fishing

    def _at_level(self, level: float) -> Estimate:
        return estimate(self.series, self.method, level)


def checked_method(method: str, *, weighed: bool) -> Method:
    """Look up the method, which must be a regression if the catches are weights."""
    formula = checks.choice("method", method, METHODS)
    if weighed and formula.line is None:
        raise InputError("method", method, "only leslie and delury accept weights")
    return formula


def estimate(series: Series, method: str, level: float) -> RemovalEstimate:
    """The method's estimate, with the dependable interval or for weights the regression's."""
    formula = METHODS[method]
    obstacle = formula.obstacle(series)
    has_point = series.total and not obstacle and (series.falls or not _is_default(method, series))
    point = formula.point(series) if has_point else None
    fit = None if series.weighed else Maximum.of(series)
    low: float
    if fit is None:
        low, high = _regression_interval(series, formula, level)
    else:
        low, high = _interval.dependable_interval(fit, level)

    notes = _notes_on_the_point(series, point, obstacle)
    if fit:
        notes += _notes.on_the_fit(fit)
    notes += _notes.on_the_interval(series, high)
    return RemovalEstimate(
        value=point.value if point else None,
        low=low,
        high=high,
        se=point.se if point else None,
        level=level,
        method=method,
        certain=series.total if series.weighed else int(series.total),
        notes=tuple(notes),
        catchability=point.catchability / series.unit if point else None,
        chi_square=fit.chi_square if fit and fit.p_value is not None else None,
        fit_p_value=fit.p_value if fit else None,
        weighed=series.weighed,
    )._made_from(Source(series, method))


def _is_default(method: str, series: Series) -> bool:
    """Whether this is the method that users get unasked, which has no value without depletion.

    Level catches do have a finite maximum of the likelihood, such as 10,200 for 50, 50 and 51. But
    it fits hardly better than any larger total.
    """
    return method == ("leslie" if series.weighed else "mle")


def _notes_on_the_point(series: Series, point: Point | None, obstacle: str | None) -> list[Note]:
    notes = list(_notes.on_the_catches(series))
    if obstacle and len(series) > 1:
        notes.append(_notes.does_not_apply(obstacle))
    elif point is None and not notes:
        notes.append(_notes.NO_ESTIMATE)
    if point and not series.falls:
        notes.append(_notes.UNSUPPORTED_NUMBER)
    if point and point.value < series.total * (1 - _ROUNDING):
        notes.append(below_certain(formatting.number(series.total, 4)))
    return notes


def _regression_interval(series: Series, formula: Method, level: float) -> tuple[float, float]:
    if formula.line is None or formula.obstacle(series):
        return series.total, math.inf
    low, high = formula.line(series.catches, series.efforts).interval(level)
    if not high >= series.total:
        # A line that cannot even account for what was caught sets no limit.
        high = math.inf
    return max(low, series.total), high


def region(series: Series, kind: str, level: float, *, joint: bool) -> Region:
    """The joint region of that kind. If `joint`, its bands are widened to cover together."""
    shape_level = level
    if joint and kind != "likelihood":
        shape_level = level ** (1 / len(series))
    shape = SHAPES[kind](series, min(shape_level, math.nextafter(1, 0)))
    return Region._traced(shape, kind, level)


def posterior(series: Series, prior: Prior | None) -> Posterior:
    """The posterior of the starting population, with a flat prior on the catchability."""
    prior = bayes.checked_prior("prior", prior, bayes.FLAT)
    high = math.inf
    if prior != bayes.FLAT:
        high = _interval.dependable_interval(Maximum.of(series), 0.95)[1]
    evidence = bayes.Evidence(
        partial(_log_evidence, series),
        smallest=int(series.total),
        decay=1,
        reach=_REACH_PAST_LIMIT * high if math.isfinite(high) else None,
    )
    return bayes.update(prior, evidence)


def _log_evidence(series: Series, population: Floats) -> Floats:
    return _interval.integrated(series, population - series.total, flat=True)
