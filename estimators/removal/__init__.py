"""Catch and remove in several passes, and see how fast the catches fall.

Pass i catches a binomial share x_i p of the animals still there, where x_i is its effort and p the
catchability per unit of effort. This assumes that none come or go, that all are equally easy to
catch, and that they stay so. The likelihood and regions follow Akamine (1990), *An Interval
Estimation of Leslie's Method in Removal Methods*.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from estimators import formatting
from estimators._core import bayes, checks
from estimators._core import many as _batches
from estimators._core.checks import InputError
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate, below_certain
from estimators._numerics.special import Floats
from estimators.priors import Prior
from estimators.removal import _interval, _many, _notes, _pooled, _view
from estimators.removal._fit import Fit as _Fit
from estimators.removal._methods import METHODS as _METHODS
from estimators.removal._methods import Method as _Method
from estimators.removal._pooled import Pooled, SiteEstimate
from estimators.removal._region import Region
from estimators.removal._regression import Line
from estimators.removal._series import Series as _Series
from estimators.removal._shapes import SHAPES as _SHAPES
from estimators.removal._view import Fit

__all__ = [
    "METHODS",
    "METHODS_FOR_WEIGHTS",
    "Fit",
    "Line",
    "Pooled",
    "Region",
    "RemovalEstimate",
    "SiteEstimate",
    "estimate",
    "estimate_many",
    "fit",
    "pooled",
    "posterior",
    "region",
]

METHODS = tuple(_METHODS)
METHODS_FOR_WEIGHTS = tuple(name for name, method in _METHODS.items() if method.line)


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


def estimate(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    method: str = "mle",
    level: float = 0.95,
    weighed: bool = False,
) -> RemovalEstimate:
    """Estimate the population before the first pass, with a dependable interval.

    Parameters
    ----------
    catches : sequence of int
        What each pass removed, in order: up to 1,000 passes of up to 10^9.
    efforts : sequence of float, optional
        The effort of each pass, in any unit. By default all are 1.
    method : {"mle", "mle-whole", "zippin", "carle-strub", "schnute", "leslie", "delury"}
        Which formula gives the point estimate. For counts, the interval does not depend on it.
    level : float
        The confidence level.
    weighed : bool
        Whether the catches are weights. Only ``leslie`` and ``delury`` accept weights, and they
        take any series with a fraction in it as weights.

    Returns
    -------
    RemovalEstimate
        For counts, the interval is cut from the likelihood with p integrated out. For weights it
        is the regression's own. Neither goes below the total caught.

    Raises
    ------
    InputError
        If the series is impossible.

    Examples
    --------
    >>> estimate([90, 60, 40])
    About 265 (mle). 95% interval: 226 to 388.
    >>> estimate([10, 12, 15])
    No estimate (mle). 95% interval: at least 70; no upper limit. Notes: no-depletion.
    """
    formula = checks.choice("method", method, _METHODS)
    level = checks.level(level)
    if weighed and formula.line is None:
        raise InputError("method", method, "only leslie and delury accept weights")
    series = _Series.checked(catches, efforts, weighed=weighed or (None if formula.line else False))
    return _estimate(_view.held(series), method, level)


def estimate_many(
    surveys: Iterable[object], *, method: str = "mle", level: float = 0.95
) -> list[RemovalEstimate | InputError]:
    """Give `estimate` for each survey, many times faster than one by one.

    Each survey is its catches, or its catches and efforts in order or by name. An impossible one
    gives its `InputError`.

    Examples
    --------
    >>> fishery = [700, 465, 884, 636, 293], [7, 5, 10, 8, 4]
    >>> [round(each.value) for each in estimate_many([[90, 60, 40], fishery])]
    [265, 9968]
    """
    weighed = None if checks.choice("method", method, _METHODS).line else False
    level = checks.level(level)

    def check(catches: object, efforts: object = None) -> _Series:
        return _Series.checked(catches, efforts, weighed=weighed)

    def arguments(survey: Iterable[object]) -> Sequence[object]:
        items = list(survey)
        return items if items and isinstance(items[0], Iterable) else [items]

    solve = partial(_estimate_all, method=method, level=level)
    return _batches.each(surveys, check, solve, arguments=arguments)


def pooled(
    catches: Iterable[Iterable[float]],
    efforts: Iterable[Iterable[float] | None] | Iterable[float] | None = None,
    *,
    level: float = 0.95,
) -> Pooled:
    """Estimate many sites at once, letting them share what they show of the catchability.

    This assumes one species, fished in much the same way everywhere. The catchability varies about
    a common value by as much as the data show, whatever the number at a site. The model follows
    Wyatt (2002).

    Parameters
    ----------
    catches : sequence of sequences of int
        A series for each of up to 20,000 sites. They may differ in length, down to one pass, and a
        table may end its rows in blanks.
    efforts : sequence of sequences of float, optional
        A series for each site, in one unit, or one series for them all.
    level : float
        The level of the credible intervals.

    Returns
    -------
    Pooled
        A site that does not fit the rest gets the note ``odd-site`` and its answer alone. So do all
        the sites, with another note, if they show too little to share.

    Raises
    ------
    InputError
        If a series is impossible. It names the site.

    Examples
    --------
    >>> beck = pooled([[12, 6, 3], [4, 3, 3], [25, 10, 6], [7, 2, 2], [40, 22, 9], [9, 5, 1], [8]])
    >>> beck.sites[1]
    About 12 (pooled). 95% interval: 10 to 19.
    """
    level = checks.level(level)
    alone = partial(_estimate_all, method="mle", level=level)
    return _pooled.pooled(*_pooled.checked(catches, efforts), level, alone)


def _estimate_all(checked: Sequence[_Series], method: str, level: float) -> list[RemovalEstimate]:
    _many.solve(checked, level)
    return [_estimate(each, method, level) for each in checked]


def fit(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    weighed: bool | None = False,
) -> Fit:
    """Check a series, and give what the model expects of it and the curves of its likelihood.

    With `weighed` None, a fraction among the catches makes them weights.

    Examples
    --------
    >>> fit([90, 60, 40]).expected.round(1)
    array([90.7, 59.9, 39.4])
    """
    return Fit(_Series.checked(catches, efforts, weighed=weighed))


def _estimate(series: _Series, method: str, level: float) -> RemovalEstimate:
    formula = _METHODS[method]
    obstacle = formula.obstacle(series)
    point = formula.point(series) if series.total and not obstacle else None
    fit = None if series.weighed else _Fit.of(series)
    low: float
    if fit is None:
        low, high = _own_interval(series, formula, level)
    else:
        low, high = _interval.dependable_interval(fit, level)

    notes = list(_notes.on_the_catches(series))
    if obstacle and len(series) > 1:
        notes.append(_notes.does_not_apply(obstacle))
    elif point is None and not notes:
        notes.append(_notes.NO_ESTIMATE)
    if point and point.value < series.total * (1 - 1e-12):
        notes.append(below_certain(formatting.number(series.total, 4)))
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
    )._made_by(partial(_estimate, series, method))


def _own_interval(series: _Series, formula: _Method, level: float) -> tuple[float, float]:
    if formula.line is None or formula.obstacle(series):
        return series.total, math.inf
    low, high = formula.line(series.catches, series.efforts).interval(level)
    # A line that cannot even account for what was caught sets no limit.
    return max(low, series.total), high if high >= series.total else math.inf


def region(
    catches: Iterable[float],
    efforts: Iterable[float] | None = None,
    *,
    kind: str = "likelihood",
    level: float = 0.95,
    joint: bool = False,
) -> Region:
    """Give the pairs of catchability and starting population that fit the catches.

    Parameters
    ----------
    catches, efforts, level
        As for `estimate`. The catches must be counts.
    kind : {"likelihood", "bands", "curve"}
        ``likelihood`` is the likelihood-ratio region with two degrees of freedom. ``bands`` is
        where every pass's catch is within z standard deviations of its expectation. ``curve`` is
        the part of that which lies on curve A, the best p for each n.
    joint : bool
        Each of m bands has the stated level alone, so together they cover about level^m. If True,
        each is drawn at level^(1/m) instead. The likelihood region is joint already.

    Returns
    -------
    Region
        Its range of n is wider than the interval of `estimate`, since it must hold p as well.

    Examples
    --------
    >>> region([90, 60, 40])
    95% likelihood region: p 0.177 to 0.478, n 217 to 434.
    >>> region([736, 488, 827, 636, 290], [7, 5, 10, 8, 4], kind="curve", level=0.9).empty
    True
    """
    shape = checks.choice("kind", kind, _SHAPES)
    level = checks.level(level)
    series = _view.held(_Series.checked(catches, efforts))
    each = level ** (1 / len(series)) if joint and kind != "likelihood" else level
    return Region._traced(shape(series, min(each, math.nextafter(1, 0))), kind, level)


def posterior(
    catches: Iterable[float], efforts: Iterable[float] | None = None, *, prior: Prior | None = None
) -> Posterior:
    """Give the probability of each starting population, with a flat prior on the catchability.

    Parameters
    ----------
    catches, efforts
        As for `estimate`. The catches must be counts.
    prior : Prior, optional
        A cap on the population, or a belief about it. Without one there is no posterior, because
        the likelihood falls only as 1/n once p is integrated out.

    Examples
    --------
    >>> from estimators.priors import Uniform
    >>> posterior([90, 60, 40], prior=Uniform(0, 1000))
    Most probably 262. 95% credible interval: 229 to 428.
    """
    series = _view.held(_Series.checked(catches, efforts))
    prior = bayes.checked_prior("prior", prior, bayes.FLAT)
    high = (
        math.inf if prior == bayes.FLAT else _interval.dependable_interval(_Fit.of(series), 0.95)[1]
    )
    evidence = bayes.Evidence(
        partial(_log_evidence, series),
        smallest=int(series.total),
        decay=1,
        reach=10 * high if math.isfinite(high) else None,
    )
    return bayes.update(prior, evidence)


def _log_evidence(series: _Series, population: Floats) -> Floats:
    return _interval.integrated(series, population - series.total, flat=True)
