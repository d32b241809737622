"""Tag some, catch again, and see how many carry a tag.

All four designs assume that the population does not change between the samples, that no tag is
lost or missed, and that every animal is equally likely to be in the second sample.

=================  ================  ================
`design`           Set in advance    Animals go back?
=================  ================  ================
``release``        `caught`          yes, each at once
``collect``        `caught`          no
``release-until``  `recaptured`      yes, each at once
``collect-until``  `recaptured`      no
=================  ================  ================

The designs and methods follow Nester (2006), *Counting Fish: Exploring Estimation by Example*.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from estimators._core import bayes, checks
from estimators._core import many as _batches
from estimators._core.checks import InputError
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate
from estimators._numerics.search import FARTHEST
from estimators._numerics.special import Floats
from estimators.priors import Prior
from estimators.recapture import _many, _notes
from estimators.recapture._comparison import Comparison
from estimators.recapture._fit import Fit
from estimators.recapture._methods import METHODS as _METHODS
from estimators.recapture._sampling import SamplingDistribution
from estimators.recapture._sampling import Scheme as _Scheme
from estimators.recapture._two_samples import DESIGNS as _DESIGNS
from estimators.recapture._two_samples import Design
from estimators.recapture._two_samples import TwoSamples as _TwoSamples

__all__ = [
    "DESIGNS",
    "METHODS",
    "Comparison",
    "Design",
    "Fit",
    "SamplingDistribution",
    "compare",
    "estimate",
    "estimate_many",
    "fit",
    "likelihood",
    "posterior",
    "sampling_distribution",
]

DESIGNS: Mapping[str, Design] = MappingProxyType(_DESIGNS)
METHODS = tuple(_METHODS)


def estimate(
    tagged: float,
    caught: float,
    recaptured: float,
    *,
    design: str = "collect",
    method: str = "mle",
    level: float = 0.95,
) -> Estimate:
    """Estimate the total population, with an exact confidence interval.

    Parameters
    ----------
    tagged : int
        Animals tagged and released (t), up to 10^9.
    caught : int
        Animals in the second sample (n), up to 10^9.
    recaptured : int
        Tagged animals in the second sample (k).
    design : {"release", "collect", "release-until", "collect-until"}
        How the second sample was taken.
    method : {"mle", "mle-approx", "petersen", "chapman", "bailey", "unbiased"}
        Which formula gives the point estimate. The interval does not depend on it.
    level : float
        The confidence level.

    Returns
    -------
    Estimate
        The interval keeps every total at which both tail probabilities of what was seen exceed
        (1 - level) / 2, so it covers the truth at least `level` of the time, whatever the truth.

    Raises
    ------
    InputError
        If the counts are impossible under the design.

    Examples
    --------
    >>> estimate(20, 30, 7)
    About 85 (mle). 95% interval: 55 to 184.
    >>> estimate(20, 30, 0)
    No estimate (mle). 95% interval: at least 188; no upper limit. Notes: no-recaptures.
    """
    survey = _TwoSamples.checked(tagged, caught, recaptured, design)
    checks.choice("method", method, _METHODS)
    level = checks.level(level)
    return _estimate(survey, method, level, *survey.exact_interval(level))


def estimate_many(
    surveys: Iterable[object], *, design: str = "collect", method: str = "mle", level: float = 0.95
) -> list[Estimate | InputError]:
    """Give `estimate` for each survey, many times faster than one by one.

    Each survey is its counts, in order or by name. An impossible one gives its `InputError`.

    Examples
    --------
    >>> estimate_many([(20, 30, 7), {"tagged": 109, "caught": 177, "recaptured": 57}])[1]
    About 338 (mle). 95% interval: 295 to 403.
    """
    checks.choice("design", design, DESIGNS)
    checks.choice("method", method, _METHODS)
    level = checks.level(level)

    def solve(checked: Sequence[_TwoSamples]) -> Iterable[Estimate]:
        limits = _many.exact_intervals(checked, level)
        for survey in checked:
            low, high = limits.get(survey) or survey.exact_interval(level)
            yield _estimate(survey, method, level, low, high)

    return _batches.each(surveys, partial(_TwoSamples.checked, design=design), solve)


def fit(tagged: float, caught: float, recaptured: float, *, design: str = "collect") -> Fit:
    """Check a survey, as for `estimate`, and give the figures behind its answer.

    Examples
    --------
    >>> fit(20, 30, 6).peaks
    (100, 99)
    """
    return Fit(**vars(_TwoSamples.checked(tagged, caught, recaptured, design)))


def _estimate(survey: _TwoSamples, method: str, level: float, low: float, high: float) -> Estimate:
    """The method's estimate with its notes, beside limits from `exact_interval`."""
    formula = _METHODS[method]
    divides_by_zero = formula.needs_recapture and not survey.recaptured
    has_value = formula.applies_to(survey.design) and not divides_by_zero
    value = formula.value(survey) if has_value else None
    variance = None if value is None else formula.variance(survey, value)
    notes = [*_notes.on_the_data(survey), *_notes.on_the_method(survey, method, value)]

    if low > high:
        # No total fits, so the nearest ones stand in.
        low, high = max(high, survey.smallest), low
        notes.insert(0, _notes.NO_TOTAL_FITS)
    return Estimate(
        value=value,
        low=low,
        high=high,
        se=None if variance is None or variance < 0 else math.sqrt(variance),
        level=level,
        method=method,
        certain=survey.smallest,
        notes=tuple(notes),
    )._made_from(_Source(survey, method))


@dataclass(frozen=True)
class _Source:
    """What an estimate is made from."""

    survey: _TwoSamples
    method: str

    def _at_level(self, level: float) -> Estimate:
        return _estimate(self.survey, self.method, level, *self.survey.exact_interval(level))


def likelihood(
    population: ArrayLike,
    tagged: float,
    caught: float,
    recaptured: float,
    *,
    design: str = "collect",
) -> Floats:
    """Give the chance of what was seen, if the total were `population`.

    Parameters
    ----------
    population : float or array
        The totals to try. The chance is 0 for those too small to have given the data.
    tagged, caught, recaptured, design
        As for `estimate`.

    Returns
    -------
    float or array
        In the shape of `population`.

    Examples
    --------
    >>> likelihood([42, 85, 184], 20, 30, 7).round(4)
    array([0.    , 0.2104, 0.0191])
    """
    survey = _TwoSamples.checked(tagged, caught, recaptured, design)
    try:
        totals = np.asarray(population, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError("population", population, "it must be a number, or several") from None
    allowed = (totals >= 0) & (totals <= float(FARTHEST))
    if not allowed.all():
        raise InputError("population", totals[~allowed][0], "it must lie between 0 and 10^40")
    chance = np.exp(survey.log_likelihood(np.maximum(totals, survey.smallest)))
    return np.where(totals >= survey.smallest, chance, 0.0)[()]


def posterior(
    tagged: float,
    caught: float,
    recaptured: float,
    *,
    design: str = "collect",
    prior: Prior | None = None,
) -> Posterior:
    """Give the probability of each total, as prior times likelihood over whole numbers.

    Parameters
    ----------
    tagged, caught, recaptured, design
        As for `estimate`. A design and its ``-until`` twin have the same posterior.
    prior : Prior, optional
        A belief about the total, from `estimators.priors`. By default flat, with no cap. The
        likelihood falls as N^-k, so that posterior exists only from 2 recaptures on, its mean
        from 3 and its standard deviation from 4.

    Returns
    -------
    Posterior

    Raises
    ------
    InputError
        If the counts are impossible, or the prior excludes every possible total.

    Examples
    --------
    >>> belief = posterior(20, 30, 7)
    >>> belief
    Most probably 85. 95% credible interval: 62 to 220.
    >>> round(belief.at_least(151), 3)
    0.13
    """
    survey = _TwoSamples.checked(tagged, caught, recaptured, design)
    evidence = bayes.Evidence(
        survey.log_likelihood,
        smallest=survey.smallest,
        decay=survey.recaptured,
        reach=math.inf if survey.recaptured > 1 else None,
        peak=next(iter(survey.peaks), None),
    )
    return bayes.update(bayes.checked_prior("prior", prior, bayes.FLAT), evidence)


def sampling_distribution(
    population: float,
    tagged: float,
    *,
    design: str,
    method: str,
    caught: float | None = None,
    recaptured: float | None = None,
    level: float = 0.95,
) -> SamplingDistribution:
    """Give the distribution of an estimate over every survey that a known population could give.

    Parameters
    ----------
    population, tagged : int
        The true total, up to 10^7, and how many of them are tagged.
    design, method, level
        As for `estimate`.
    caught, recaptured : int
        Give the one that the design sets in advance.

    Returns
    -------
    SamplingDistribution
        From exact sums, not simulation. Past 20,000 outcomes, neighbours are grouped, which keeps
        the mean and standard deviation to five digits and the textbook coverage to three.

    Examples
    --------
    >>> sampling_distribution(86, 20, design="collect-until", method="unbiased", recaptured=7)
    Mean 86, SD 22.85. The 95% interval covers 96%.
    """
    scheme = _Scheme.checked(population, tagged, design, caught, recaptured, level)
    return scheme.distribution(method)


def compare(tagged: float, untagged: float, caught: float, *, level: float = 0.95) -> Comparison:
    """Set the four designs side by side on a known population, each expecting `caught`.

    Examples
    --------
    >>> compare(20, 66, 30).most_efficient
    ('collect-until', 'unbiased')
    """
    return Comparison._checked(tagged, untagged, caught, level)
