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
from estimators.lists import _notes
from estimators.lists._loglinear import Models
from estimators.lists._overlaps import FEWEST, Overlaps, Pair, Pairs

# Up to this many lists, every model is tried.
_ALL_TRIED = 4
_POOR_FIT, _TOGETHER = 0.01, 0.05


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
        self._overlaps, self.names, self.certain = overlaps, overlaps.names, overlaps.seen
        self.sizes = tuple(np.diag(overlaps.shared).astype(int).tolist())
        cells = enumerate(overlaps.counts.astype(int).tolist())
        self.overlaps = {f"{cell:0{len(overlaps)}b}": many for cell, many in cells if cell}
        if len(overlaps) > FEWEST and 0 in self.sizes:
            name = self.names[self.sizes.index(0)]
            raise InputError(
                name, Description("empty"), "each list needs at least one. Leave it out"
            )
        self._known: dict[tuple[Pairs, float], Model] = {}
        self._highs: dict[float, float] = {}

    def _compared(self) -> tuple[object, ...]:
        return (self._overlaps,)

    def estimate(self, pairs: Iterable[Pair] | None = None, level: float = 0.95) -> ListsEstimate:
        """As `lists.estimate`."""
        level, overlaps = checks.level(level), self._overlaps
        fixed, model = None if pairs is None else overlaps.model(pairs), None
        if len(overlaps) == FEWEST:
            found = recapture.estimate(
                self.sizes[0], self.sizes[1], self.overlaps["11"], level=level
            )
            found = replace(found, notes=(*found.notes, _notes.TWO_LISTS))
        else:
            wanted = [overlaps.pairs, self._ranked[0]] if fixed is None else [fixed]
            spanned = self._models(wanted, level)
            # An empty overlap can make the model with every pair say that none was missed.
            none_missed = spanned[0].value is not None and spanned[0].se is None
            model = spanned[-1] if none_missed else spanned[0]
            assumed = fixed not in (None, overlaps.pairs)
            high = max(each.high for each in spanned)
            if fixed is None and math.isfinite(high):
                high = self._beyond(high, level)
            low = min(each.low for each in spanned)
            found = self._spanning(model, low, high, level, assumed=assumed)
        shares = tuple(
            Interval(
                size / found.value if found.value else None,
                size / max(found.high, 1),
                size / max(found.low, 1),
            )
            for size in self.sizes
        )
        made = ListsEstimate(**vars(found), completeness=shares, model=model)
        return made._made_from(_Source(overlaps, fixed))

    def models(self, level: float = 0.95) -> list[Model]:
        """From the best by AIC to the worst. Empty for two lists.

        Past four lists there are thousands. These are then the models with every pair, with none,
        with one, without one, and on the way from every pair to none by AIC.
        """
        return self._models(self._ranked, checks.level(level)) if len(self.names) > FEWEST else []

    @cached_property
    def together(self) -> dict[Pair, float]:
        """For each pair that clearly depends, given the other pairs, the odds ratio between them.

        Above 1 they go together, and below 1 they keep apart. An empty overlap can give 0 or inf.
        """
        every = self._overlaps.pairs
        if len(every) == 1:
            return {}
        fits = Models(self._overlaps, [every, *_without_one(every)]).poisson
        terms = fits.terms[0, -len(every) :].tolist()
        clear = fits.deviance[1:] - fits.deviance[0] > special.chdtri(1, _TOGETHER)
        return {
            pair: math.exp(term if abs(term) < 12 else term * math.inf)
            for pair, term, shown in zip(every, terms, clear, strict=True)
            if shown
        }

    @cached_property
    def _ranked(self) -> list[Pairs]:
        every, scores = self._overlaps.pairs, dict[Pairs, float]()

        def scored(models: Sequence[Pairs]) -> Pairs:
            fits = Models(self._overlaps, models)
            found = dict(
                zip(models, (fits.misfit + 2 * fits.parameters).round(5).tolist(), strict=True)
            )
            best = min(found, key=found.__getitem__)
            scores.update(found if not scores else {best: found[best]})
            return best

        if len(self.names) <= _ALL_TRIED:
            scored(
                [
                    each
                    for size in range(len(every) + 1)
                    for each in itertools.combinations(every, size)
                ]
            )
        else:
            scored([every, (), *((pair,) for pair in every), *_without_one(every)])
            model = every
            while len(model) > 1:
                model = scored(_without_one(model))
        return sorted(scores, key=scores.__getitem__)

    def _models(self, wanted: Sequence[Pairs], level: float) -> list[Model]:
        if new := [each for each in dict.fromkeys(wanted) if (each, level) not in self._known]:
            fits, seen = Models(self._overlaps, new), self.certain
            for at, (value, low, high) in enumerate(fits.profiles(level).tolist()):
                unseen, known = math.exp(min(fits.poisson.terms[at, 0], 300)), not math.isnan(value)
                variance = unseen + unseen**2 * fits.poisson.variance[at]
                misfit, parameters = float(fits.misfit[at]), float(fits.parameters[at])
                self._known[new[at], level] = Model(
                    pairs=new[at],
                    value=seen + value if known else None,
                    low=seen + low,
                    high=seen + high,
                    poisson=seen + unseen if known else None,
                    se=math.sqrt(variance) if known and unseen > 0.01 and variance > 0 else None,
                    deviance=float(fits.poisson.deviance[at]),
                    aic=misfit + 2 * parameters,
                    bic=misfit + math.log(seen) * parameters,
                )
        return [self._known[each, level] for each in wanted]

    def _beyond(self, high: float, level: float) -> float:
        if level not in self._highs:
            fits = Models(self._overlaps, [self._overlaps.pairs])
            self._highs[level] = fits.beyond(np.array([high - self.certain]), level).item()
        return self.certain + self._highs[level]

    def _spanning(
        self, model: Model, low: float, high: float, level: float, *, assumed: bool
    ) -> Estimate:
        notes = list(_notes.on_the_lists(self._overlaps))
        freedom = len(self.overlaps) - 1 - len(self.names) - len(model.pairs)
        notes += [_notes.POOR_FIT] * bool(
            freedom and special.chdtrc(freedom, model.deviance) < _POOR_FIT
        )
        notes += [_notes.NO_UPPER_LIMIT] * math.isinf(high)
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


def _without_one(model: Pairs) -> list[Pairs]:
    return [tuple(each for each in model if each != pair) for pair in model]
