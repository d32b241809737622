"""Weigh the whole batch, and count and weigh a few subsamples of it.

The model is that of Mäntyniemi, Romakkaniemi and Arjas (2016), *Bayesian Estimation of the Number
of Individuals in a Sample with a Known Weight*. It assumes that the subsamples are a fair draw
from the batch, and that the scale errs at random and not to one side. The paper samples the
posterior; with three unknowns, quadrature is both faster and free of noise.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy import integrate

from estimators._core import bayes, checks, many
from estimators._core import total as _total
from estimators._core.checks import InputError
from estimators._core.posterior import Posterior
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Note, listed
from estimators._core.values import ComparedByValue
from estimators._numerics.convergence import NOT_CONVERGED
from estimators._numerics.special import Floats
from estimators.priors import Gamma, Prior, Uniform
from estimators.weight import _notes, _pool, _solve
from estimators.weight._batch import Batch as _Batch
from estimators.weight._model import MEAN_REACH as _MEAN_REACH
from estimators.weight._model import Model as _Model
from estimators.weight._outlook import Outlook
from estimators.weight._readings import FAMILIES as _FAMILIES

__all__ = [
    "DEFAULT_CV",
    "METHODS",
    "Marginal",
    "Outlook",
    "Pooled",
    "WeightPosterior",
    "estimate",
    "estimate_many",
    "pooled",
    "posterior",
    "ratio_estimate",
]

METHODS = ("posterior",)
DEFAULT_CV = Gamma(30, 20, low=1, high=150)
# By default the mean weight lies within this factor of the subsamples' mean.
_DEFAULT_MEAN_FACTOR = 10
# A count this many times the ratio estimate is set by the end of the search, not by the data.
_RUNAWAY_FACTOR = math.sqrt(_MEAN_REACH) / 5


@dataclass(frozen=True, eq=False)
class Marginal(Recorded, ComparedByValue):
    """The posterior of the mean weight or of the cv.

    Attributes
    ----------
    values, density : array
        A curve to draw.
    mean : float
    prior : Prior
    """

    values: Floats = field(repr=False)
    density: Floats = field(repr=False)
    mean: float
    prior: Prior

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The credible interval with equal tails."""
        tail = (1 - checks.level(level)) / 2
        shares = integrate.cumulative_trapezoid(self.density, self.values, initial=0)
        low, high = np.interp([tail, 1 - tail], shares / shares[-1], self.values)
        return float(low), float(high)

    @classmethod
    def _from_logs(cls, logs: Floats, density: Floats, unit: float, prior: Prior) -> Self:
        """From the density of the logarithm of the value, counted in `unit`s."""
        values = unit * np.exp(logs)
        return cls(values, density / values, float(np.trapezoid(density * values, logs)), prior)


@dataclass(frozen=True, kw_only=True, repr=False)
class WeightPosterior(Posterior):
    """The `Posterior` of the total, subsamples included, with those of the other two unknowns.

    Attributes
    ----------
    mean_weight : Marginal
        In the unit of the readings.
    cv : Marginal
        In percent.
    ratio_estimate : float
        The number counted, plus the weight of the rest over the subsamples' mean weight.
    """

    mean_weight: Marginal = field(compare=False)
    cv: Marginal = field(compare=False)
    ratio_estimate: float
    _model: _Model = field(compare=False)

    def outlook(self, level: float = 0.95) -> Outlook:
        """How far counting more would narrow the interval."""
        low, high = self.interval(level)
        total = self.median or 0
        cv = self.cv
        cv_squared = float(np.trapezoid(cv.density * (cv.values / 100) ** 2, cv.values))
        margin = (high - low) / (2 * total)
        return Outlook(self._model.batch.counted, total, margin, self._model, cv_squared)


@dataclass(frozen=True, kw_only=True, repr=False)
class Pooled(Recorded):
    """What `pooled` gives. Each tank's `cv.prior` is what the other tanks say of its spread."""

    tanks: tuple[WeightPosterior, ...]
    total: Estimate
    notes: tuple[Note, ...]

    def _record(self) -> dict[str, object]:
        total = {"total": self.total.value, "low": self.total.low, "high": self.total.high}
        return total | super()._record()

    def __repr__(self) -> str:
        return f"Tanks: {len(self.tanks):,}. {replace(self.total, notes=())}{listed(self.notes)}"


def estimate(
    bulk: float,
    subsamples: Iterable[Iterable[float]],
    *,
    method: str = "posterior",
    level: float = 0.95,
    includes_subsamples: bool = False,
    scale_sd: float = 0,
    family: str = "gamma",
    count_prior: Prior | None = None,
    mean_prior: Prior | None = None,
    cv_prior: Prior | None = None,
) -> Estimate:
    """Estimate the total number in a weighed batch: the mode of `posterior`, and its interval.

    Parameters
    ----------
    method : {"posterior"}
    level : float
        The level of the credible interval.
    bulk, subsamples, includes_subsamples, scale_sd, family, count_prior, mean_prior, cv_prior
        As for `posterior`.

    Examples
    --------
    >>> estimate(451_360, [(108, 4200), (101, 4300), (115, 4500)]).value
    11569
    """
    checks.choice("method", method, dict.fromkeys(METHODS))
    level = checks.level(level)
    return posterior(
        bulk,
        subsamples,
        includes_subsamples=includes_subsamples,
        scale_sd=scale_sd,
        family=family,
        count_prior=count_prior,
        mean_prior=mean_prior,
        cv_prior=cv_prior,
    ).estimate(level)


def posterior(
    bulk: float,
    subsamples: Iterable[Iterable[float]],
    *,
    includes_subsamples: bool = False,
    scale_sd: float = 0,
    family: str = "gamma",
    count_prior: Prior | None = None,
    mean_prior: Prior | None = None,
    cv_prior: Prior | None = None,
) -> WeightPosterior:
    """Give the probability of each total number of animals in a weighed batch.

    Parameters
    ----------
    bulk : float
        The weight of the animals that were not counted, or with `includes_subsamples` of them all.
    subsamples : sequence of (count, weight)
        From 1 to 500, of any size down to one animal. Use the unit of `bulk`.
    includes_subsamples : bool
        Whether the whole was weighed first, and the subsamples were then taken from it.
    scale_sd : float
        The standard deviation of the scale's error in each reading.
    family : {"gamma", "normal"}
        The distribution of single weights.
    count_prior : Prior, optional
        On the total. By default flat, with no cap.
    mean_prior : Prior, optional
        On the mean weight. By default flat from a tenth to ten times the subsamples' mean.
    cv_prior : Prior, optional
        On the standard deviation of single weights, in percent of their mean. By default
        ``Gamma(30, 20, low=1, high=150)``.

    Returns
    -------
    WeightPosterior

    Raises
    ------
    InputError
        If a reading is impossible, or a prior excludes the data.

    Examples
    --------
    >>> tank = posterior(451_360, [(108, 4200), (101, 4300), (115, 4500)], scale_sd=10)
    >>> round(tank.ratio_estimate), round(tank.at_least(12_000), 1)
    (11573, 0.1)
    >>> round(posterior(1500, [(125, 50), (121, 48)], includes_subsamples=True).ratio_estimate)
    3765
    """
    batch = _Batch.checked(bulk, subsamples, scale_sd, includes_subsamples)
    model = _Model(
        batch,
        checks.choice("family", family, _FAMILIES),
        bayes.checked_prior("count_prior", count_prior, bayes.FLAT),
        bayes.checked_prior("mean_prior", mean_prior, _default_mean_prior(batch)),
        bayes.checked_prior("cv_prior", cv_prior, DEFAULT_CV),
    )
    _notes.refuse_exclusions(model)
    return _summarised(model)


def pooled(
    tanks: Iterable[object],
    *,
    scale_sd: float = 0,
    level: float = 0.95,
    progress: Callable[[int], object] | None = None,
) -> Pooled:
    """Count many tanks of one stock, letting them share the spread of single weights.

    Each keeps its own mean weight. The log of its cv is Normal about a common value.

    Parameters
    ----------
    tanks : sequence of (bulk, subsamples)
        As for `posterior`. A tank given by name may also have `includes_subsamples`.
    scale_sd : float
        The standard deviation of the scale's error in each reading.
    level : float
        The level of the total's interval.
    progress : callable, optional
        Called with the number of tanks done, after each.

    Returns
    -------
    Pooled
        A tank that does not fit the rest gets the note ``odd-tank`` and its answer alone.

    Examples
    --------
    >>> netfuls = [(100, 4010), (100, 3930), (100, 4090)]
    >>> tanks = pooled([(bulk, netfuls) for bulk in (200_000, 300_000, 400_000, 500_000)]).tanks
    >>> tanks[0].interval(), posterior(200_000, netfuls).interval()
    ((5140, 5437), (5104, 5473))
    """
    level = checks.level(level)
    scale_sd = checks.non_negative("scale_sd", scale_sd)
    listed = checks.items("tanks", tanks, most=_pool.MOST_TANKS)
    batches = [_checked_tank(index, tank, scale_sd) for index, tank in enumerate(listed)]
    tank_priors, notes = _pool.cv_priors(batches, DEFAULT_CV)
    posteriors = []
    for batch, prior in zip(batches, tank_priors, strict=True):
        mean_prior = _default_mean_prior(batch)
        model = _Model(batch, _FAMILIES["gamma"], bayes.FLAT, mean_prior, prior.cv or DEFAULT_CV)
        tank = _summarised(model)
        posteriors.append(replace(tank, notes=prior.with_own_notes(tank.notes)))
        if progress:
            progress(len(posteriors))
    names = [f"tank {index + 1}" for index in range(len(posteriors))]
    total = _total.total(posteriors, level=level, names=names)
    return Pooled(tanks=tuple(posteriors), total=total, notes=notes)


def _checked_tank(index: int, tank: object, scale_sd: float) -> _Batch:
    """One tank's batch. An error names the tank."""
    name = checks.item("tanks", index)
    try:
        if isinstance(tank, Mapping):
            return _Batch.checked(**tank, scale_sd=scale_sd)
        bulk, subsamples = checks.items("it", tank, most=2)
        return _Batch.checked(bulk, subsamples, scale_sd)
    except (TypeError, ValueError) as error:
        if isinstance(error, InputError) and error.field != "it":
            raise InputError(f"{name}'s {error.field}", error.value, error.rule) from None
        raise InputError(name, tank, "it must be a bulk and its subsamples") from None


def _default_mean_prior(batch: _Batch) -> Prior:
    return Uniform(batch.unit / _DEFAULT_MEAN_FACTOR, batch.unit * _DEFAULT_MEAN_FACTOR)


def estimate_many(
    surveys: Iterable[object],
    *,
    scale_sd: float = 0,
    method: str = "posterior",
    level: float = 0.95,
) -> list[Estimate | InputError]:
    """Give `estimate` for each batch.

    Each batch is its arguments, in order or by name. An impossible one gives its `InputError`.

    Examples
    --------
    >>> estimate_many([(451_360, [(108, 4200), (101, 4300), (115, 4500)])])[0].value
    11569
    """
    checks.non_negative("scale_sd", scale_sd)
    checks.choice("method", method, dict.fromkeys(METHODS))
    checks.level(level)

    def estimate_one(*arguments: Any, **named: Any) -> Estimate:
        return posterior(*arguments, **{"scale_sd": scale_sd, **named}).estimate(level)

    return many.each(surveys, estimate_one, list)


def ratio_estimate(
    bulk: float, subsamples: Iterable[Iterable[float]], *, includes_subsamples: bool = False
) -> float:
    """Check the readings, as for `posterior`, and give the total by plain division.

    Examples
    --------
    >>> ratio_estimate(9000, [(100, 450)])
    2100.0
    """
    return _Batch.checked(bulk, subsamples, 0, includes_subsamples).ratio_estimate


def _summarised(model: _Model) -> WeightPosterior:
    """Solve the model, and gather its figures and notes."""
    batch = model.batch
    solution = _solve.solve(model)
    count = solution.count
    if count.mean() + count.sd() > batch.ratio_estimate * _RUNAWAY_FACTOR:
        rule = (
            "with these subsamples the animals could weigh next to nothing. Give it a lower limit"
        )
        raise InputError("mean_prior", model.mean_prior, rule)
    notes = [*_notes.on_the_readings(model), *_notes.on_the_priors(model, solution.suggested_cv)]
    if not solution.converged:
        notes.append(NOT_CONVERGED)
    return WeightPosterior(
        mode=count.mode(),
        mean=count.mean(),
        sd=count.sd(),
        median=count.lower_quantile(0.5),
        prior=model.count_prior,
        notes=tuple(notes),
        mean_weight=Marginal._from_logs(
            solution.log_mean, solution.mean_density, batch.unit, model.mean_prior
        ),
        cv=Marginal._from_logs(solution.log_cv, solution.cv_density, 100, model.cv_prior),
        ratio_estimate=batch.ratio_estimate,
        _first=count.first,
        _distribution=count,
        _model=model,
    )
