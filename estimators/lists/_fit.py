"""One set of lists, and each model's answer for it."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from estimators import recapture
from estimators._core import checks
from estimators._core.checks import Description, InputError
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Interval
from estimators._core.values import ComparedByValue
from estimators._numerics.convergence import NOT_CONVERGED
from estimators.lists import _notes
from estimators.lists._loglinear import Models
from estimators.lists._overlaps import FEWEST_LISTS, Overlaps, Pair, Pairs

# Up to this many lists, every model is tried.
_ALL_TRIED = 4
# The significance levels of a poor fit, and of a dependence between two lists.
_POOR_FIT_P = 0.01
_DEPENDENCE_P = 0.05
# A log odds ratio this large is on its way to infinity, through an empty overlap.
_INFINITE_TERM = 12
# AIC is rounded to so many decimals, so that models which tie keep their order.
_AIC_DECIMALS = 5
# Caps the log of the number unseen, so that its square does not overflow.
_LARGEST_LOG = 300
# A fit with fewer unseen than this says that none was missed, and has no standard error.
_LEAST_UNSEEN = 0.01


@dataclass(frozen=True, kw_only=True)
class Model(Recorded):
    """One log-linear model's answer, which holds only if the model does.

    Attributes
    ----------
    pairs : tuple of (int, int)
        The lists that it lets depend on each other.
    value, low, high : float
        From the full multinomial likelihood. `value` is None if that has no peak.
    poisson, se : float or None
        The estimate given that they were seen, which other programs print, and its standard error.
    deviance, aic, bic : float
        Of the Poisson fit.
    """

    pairs: Pairs
    value: float | None
    low: float
    high: float
    poisson: float | None
    se: float | None
    deviance: float
    aic: float
    bic: float


@dataclass(frozen=True, kw_only=True, repr=False)
class ListsEstimate(Estimate):
    """An `Estimate` from lists.

    Attributes
    ----------
    completeness : tuple of Interval
        The share of the total that each list holds.
    model : Model or None
        The one that gave `value`. None for two lists.
    """

    completeness: tuple[Interval, ...]
    model: Model | None


class Fit(Recorded, ComparedByValue):
    """What `fit` gives.

    Attributes
    ----------
    names : tuple of str
    sizes : tuple of int
        Of each list.
    overlaps : dict of str to int
        The count of every pattern but that of no list.
    certain : int
        How many are on any list.
    """

    _also = ("names", "sizes", "certain")

    def __init__(self, overlaps: Overlaps) -> None:
        self._overlaps = overlaps
        self.names = overlaps.names
        self.certain = overlaps.seen
        self.sizes = tuple(np.diag(overlaps.shared).astype(int).tolist())
        cells = enumerate(overlaps.counts.astype(int).tolist())
        self.overlaps = {f"{cell:0{len(overlaps)}b}": count for cell, count in cells if cell}
        if len(overlaps) > FEWEST_LISTS and 0 in self.sizes:
            name = self.names[self.sizes.index(0)]
            raise InputError(
                name, Description("empty"), "each list needs at least one. Leave it out"
            )
        self._solved: dict[tuple[Pairs, float], Model] = {}
        self._deviance_limits: dict[float, float] = {}
        # The models, each with a level, whose profile rests on a fit that ran out of steps.
        self._not_converged: set[tuple[Pairs, float]] = set()

    def _compared(self) -> tuple[object, ...]:
        return (self._overlaps,)

    def estimate(self, pairs: Iterable[Pair] | None = None, level: float = 0.95) -> ListsEstimate:
        """As `lists.estimate`."""
        level = checks.level(level)
        fixed = None if pairs is None else self._overlaps.model(pairs)
        model = None
        if len(self.names) == FEWEST_LISTS:
            total = recapture.estimate(
                self.sizes[0], self.sizes[1], self.overlaps["11"], level=level
            )
            total = replace(total, notes=(*total.notes, _notes.TWO_LISTS))
        else:
            model, low, high = self._model_and_limits(fixed, level)
            assumed = fixed not in (None, self._overlaps.pairs)
            total = self._from_model(model, low, high, level, assumed=assumed)
            used = (self._overlaps.pairs, self._ranked[0]) if fixed is None else (fixed,)
            if any((model_pairs, level) in self._not_converged for model_pairs in used):
                total = replace(total, notes=(*total.notes, NOT_CONVERGED))
        completeness = tuple(_completeness(size, total) for size in self.sizes)
        result = ListsEstimate(**vars(total), completeness=completeness, model=model)
        return result._made_from(_Source(self._overlaps, fixed))

    def _model_and_limits(self, fixed: Pairs | None, level: float) -> tuple[Model, float, float]:
        """The model that gives the estimate, and the limits to report.

        Unless one is `fixed`, the limits span the model with every pair and the best by AIC.
        """
        if fixed is not None:
            (model,) = self._models([fixed], level)
            return model, model.low, model.high
        full, best = self._models([self._overlaps.pairs, self._ranked[0]], level)
        high = max(full.high, best.high)
        if math.isfinite(high):
            high = self._deviance_limit(high, level)
        # An empty overlap can make the model with every pair say that none was missed.
        none_missed = full.value is not None and full.se is None
        return best if none_missed else full, min(full.low, best.low), high

    def models(self, level: float = 0.95) -> list[Model]:
        """From the best by AIC to the worst. Empty for two lists.

        Past four lists there are thousands. These are then the models with every pair, with none,
        with one, without one, and on the way from every pair to none by AIC.
        """
        if len(self.names) == FEWEST_LISTS:
            return []
        return self._models(self._ranked, checks.level(level))

    @cached_property
    def together(self) -> dict[Pair, float]:
        """For each pair that clearly depends, given the other pairs, the odds ratio between them.

        Above 1 they go together, and below 1 they keep apart. An empty overlap can give 0 or inf.
        """
        all_pairs = self._overlaps.pairs
        if len(all_pairs) == 1:
            return {}
        fits = Models(self._overlaps, [all_pairs, *_without_one(all_pairs)]).poisson
        terms = fits.terms[0, -len(all_pairs) :].tolist()
        significant = fits.deviance[1:] - fits.deviance[0] > special.chdtri(1, _DEPENDENCE_P)
        return {
            pair: _odds_ratio(term)
            for pair, term, is_significant in zip(all_pairs, terms, significant, strict=True)
            if is_significant
        }

    @cached_property
    def _ranked(self) -> list[Pairs]:
        """The models that are tried, from the best by AIC to the worst."""
        all_pairs = self._overlaps.pairs
        if len(self.names) <= _ALL_TRIED:
            aic = self._aic(_subsets(all_pairs))
        else:
            single_pairs = [(pair,) for pair in all_pairs]
            aic = self._aic([all_pairs, (), *single_pairs, *_without_one(all_pairs)])
            # Backward elimination.
            model = all_pairs
            while len(model) > 1:
                smaller = self._aic(_without_one(model))
                model = min(smaller, key=smaller.__getitem__)
                aic[model] = smaller[model]
        return sorted(aic, key=aic.__getitem__)

    def _aic(self, models: Sequence[Pairs]) -> dict[Pairs, float]:
        fits = Models(self._overlaps, models)
        aic = fits.minus_twice_log_likelihood + 2 * fits.parameters
        return dict(zip(models, aic.round(_AIC_DECIMALS).tolist(), strict=True))

    def _models(self, wanted: Sequence[Pairs], level: float) -> list[Model]:
        """The answer of each model. Those not solved yet are solved together."""
        unsolved = [pairs for pairs in dict.fromkeys(wanted) if (pairs, level) not in self._solved]
        if unsolved:
            fits = Models(self._overlaps, unsolved)
            for row, profile in enumerate(fits.profiles(level).tolist()):
                self._solved[unsolved[row], level] = _model(fits, row, *profile)
                if not fits.converged[row]:
                    self._not_converged.add((unsolved[row], level))
        return [self._solved[pairs, level] for pairs in wanted]

    def _deviance_limit(self, high: float, level: float) -> float:
        """`high`, or the upper limit by deviance of the model with every pair, if it is higher."""
        if level not in self._deviance_limits:
            fits = Models(self._overlaps, [self._overlaps.pairs])
            unseen = np.array([high - self.certain])
            self._deviance_limits[level] = fits.deviance_limits(unseen, level).item()
            if not fits.converged.all():
                self._not_converged.add((self._overlaps.pairs, level))
        return self.certain + self._deviance_limits[level]

    def _from_model(
        self, model: Model, low: float, high: float, level: float, *, assumed: bool
    ) -> Estimate:
        """The model's estimate with these limits. `assumed` says that the user left pairs out."""
        notes = list(_notes.on_the_lists(self._overlaps))
        degrees_of_freedom = len(self.overlaps) - 1 - len(self.names) - len(model.pairs)
        if degrees_of_freedom and special.chdtrc(degrees_of_freedom, model.deviance) < _POOR_FIT_P:
            notes.append(_notes.POOR_FIT)
        if math.isinf(high):
            notes.append(_notes.NO_UPPER_LIMIT)
        return Estimate(
            value=model.value,
            low=math.floor(low),
            high=math.ceil(high) if math.isfinite(high) else high,
            se=model.se,
            level=level,
            method="log-linear",
            certain=self.certain,
            notes=(*notes, _notes.ASSUMED if assumed else _notes.ALL_AT_ONCE),
        )


@dataclass(frozen=True)
class _Source:
    """What an estimate is made from. `pairs` is None if any pair may depend."""

    overlaps: Overlaps
    pairs: Pairs | None

    def _at_level(self, level: float) -> Estimate:
        return Fit(self.overlaps).estimate(self.pairs, level)


def _model(fits: Models, row: int, unseen: float, low: float, high: float) -> Model:
    """One row of `fits`, given its profile's likeliest number unseen and limits."""
    seen = fits.overlaps.seen
    has_peak = not math.isnan(unseen)
    poisson_unseen = math.exp(min(fits.poisson.terms[row, 0], _LARGEST_LOG))
    variance = poisson_unseen + poisson_unseen**2 * fits.poisson.intercept_variance[row]
    has_se = has_peak and poisson_unseen > _LEAST_UNSEEN and variance > 0
    minus_twice_log_likelihood = float(fits.minus_twice_log_likelihood[row])
    parameters = float(fits.parameters[row])
    return Model(
        pairs=fits.models[row],
        value=seen + unseen if has_peak else None,
        low=seen + low,
        high=seen + high,
        poisson=seen + poisson_unseen if has_peak else None,
        se=math.sqrt(variance) if has_se else None,
        deviance=float(fits.poisson.deviance[row]),
        aic=minus_twice_log_likelihood + 2 * parameters,
        bic=minus_twice_log_likelihood + math.log(seen) * parameters,
    )


def _completeness(size: int, total: Estimate) -> Interval:
    """The share of the total that a list of this size holds."""
    share = size / total.value if total.value else None
    return Interval(share, size / max(total.high, 1), size / max(total.low, 1))


def _odds_ratio(term: float) -> float:
    if abs(term) < _INFINITE_TERM:
        return math.exp(term)
    return math.inf if term > 0 else 0.0


def _subsets(pairs: Pairs) -> list[Pairs]:
    """Every model that these pairs can make, the smallest first."""
    sizes = range(len(pairs) + 1)
    return [model for size in sizes for model in itertools.combinations(pairs, size)]


def _without_one(model: Pairs) -> list[Pairs]:
    """The model with each of its pairs left out in turn."""
    return [tuple(pair for pair in model if pair != dropped) for dropped in model]
