"""One survey of known animals, and each model's answer for it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from estimators import repeated
from estimators._core import checks as _checks
from estimators._core.posterior import Posterior
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Note
from estimators._core.values import ComparedByValue
from estimators._numerics.convergence import NOT_CONVERGED
from estimators._numerics.special import Floats
from estimators._numerics.summation import Distribution
from estimators.histories import _models, _notes, _response
from estimators.histories._diagnosis import Checks
from estimators.histories._models import Unseen
from estimators.histories._tally import Tally
from estimators.histories._varied import Varied
from estimators.priors import Gamma
from estimators.repeated import _spread
from estimators.repeated._histories import chao_unseen

MODELS = ("varied", "m0", "mt", "mb", "chao", "jackknife")

# The frequencies fit poorly if their p-value is below this.
_POOR_FIT = 0.01
# With the occasions unknown, the interval allows for as few as this: two cannot show a spread.
_FEWEST_OCCASIONS = 3
# The posterior is summed to well past the point that leaves this tail.
_FAR_TAIL = 1e-9
# So vague that its density is 1/N to four digits.
_PRIOR = Gamma(1e14, 1e16)


@dataclass(frozen=True, kw_only=True, repr=False)
class ClosedEstimate(Estimate):
    """An `Estimate` from known animals.

    Attributes
    ----------
    own_interval : (float, float) or None
        The model's own interval, which holds only if the model does.
    chao : float
        Chao's bound.
    """

    own_interval: tuple[float, float] | None
    chao: float

    def _allowing_for_a_response(self) -> Estimate:
        """With its interval stretched to hold that of ``mb``, as far as its data allow."""
        origin = self._valid_origin()
        if origin is None or not isinstance(origin.source, _Source):
            return self
        fit = Fit(origin.source.tally)
        mb = fit._unseen_by("mb", self.level)
        if mb is None:
            return self
        low, high = fit._span([mb])
        return replace(self, low=min(self.low, low), high=max(self.high, high))


class Fit(Recorded, ComparedByValue):
    """What `fit` and `fit_frequencies` give.

    Attributes
    ----------
    frequencies : array
        How many were caught once, twice and so on, apart from any lost on capture.
    occasions : int or None
    certain : int
        How many different animals were seen.
    models : tuple of str
        Those that these data allow.
    """

    _also = ("occasions", "certain", "models")

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        # A copy, since the estimates hold the original.
        self.frequencies = tally.frequencies.copy()
        self.occasions = tally.occasions
        self.certain = tally.seen + tally.lost
        self.models: tuple[str, ...] = MODELS
        if tally.totals is None:
            self.models = tuple(model for model in MODELS if model not in ("mt", "mb"))
        self._unseen: dict[tuple[str, float], Unseen | None] = {}
        self._if_alike_at: dict[float, Estimate] = {}
        self._mbh_at: dict[float, Unseen] = {}

    def _compared(self) -> tuple[object, ...]:
        return (self._tally,)

    @cached_property
    def checks(self) -> Checks:
        """Which assumptions the data speak against."""
        return Checks._of(self._tally)

    def estimate(self, model: str = "varied", level: float = 0.95) -> ClosedEstimate:
        """The model's total, with the dependable interval."""
        _checks.choice("model", model, dict.fromkeys(MODELS))
        level = _checks.level(level)
        own = self._unseen_by(model, level)
        low, high = self._dependable_interval(level)
        once, twice = _models.once_and_twice(self.frequencies)
        return ClosedEstimate(
            value=None if own is None or own.value is None else self.certain + own.value,
            low=low,
            high=high,
            se=own.se if own else None,
            level=level,
            method=model,
            certain=self.certain,
            notes=self._estimate_notes(model, own),
            own_interval=(self.certain + own.low, self.certain + own.high) if own else None,
            chao=self.certain + chao_unseen(once, twice),
        )._made_from(_Source(self._tally.without_rows(), self.checks, model))

    def _estimate_notes(self, model: str, own: Unseen | None) -> tuple[Note, ...]:
        notes = [*_notes.on_the_data(self._tally), *_notes.on_the_checks(self.checks)]
        if self._fits_poorly:
            notes.append(_notes.POOR_FIT)
        if model not in self.models:
            notes.append(_notes.NEEDS_HISTORIES)
        elif model == "mb" and own and own.value is None:
            notes.append(_notes.NO_ESTIMATE)
        if not all(varied.converged for varied in self._varied):
            notes.append(NOT_CONVERGED)
        return tuple(notes)

    def if_alike(self, level: float = 0.95) -> Estimate:
        """What equal catchability would say: `repeated.estimate`, or from frequencies ``m0``."""
        level = _checks.level(level)
        if level not in self._if_alike_at:
            self._if_alike_at[level] = self._solve_if_alike(level)
        return self._if_alike_at[level]

    def expected(self, *, alike: bool = False) -> Floats:
        """How many are expected never to be caught, then once, twice…; empty with no recapture."""
        tally = self._tally
        most_captures = len(self.frequencies)
        if not tally.recaptures:
            return np.empty(0)
        if not alike:
            varied = self._varied[0]
            return np.append(varied.never_seen.quantile(0.5), varied.expected(most_captures))
        unseen = (self.if_alike().value or self.certain) - self.certain
        return np.append(
            unseen, tally.seen * _spread.if_alike(self.frequencies, tally.caught, most_captures)
        )

    def posterior(self) -> Posterior:
        """The probability of each total under ``varied``. It exists only given a recapture."""
        if not self._varied:
            return Posterior(prior=_PRIOR, _first=self.certain)
        model = self._varied[0]
        last = self.certain + 10 + 2 * model.never_seen.quantile(1 - _FAR_TAIL)
        distribution = Distribution.of(
            partial(_log_chance_of_total, model, self.certain), self.certain, last
        )
        return Posterior(
            mode=distribution.mode(),
            mean=distribution.mean(),
            sd=distribution.sd(),
            median=distribution.lower_quantile(0.5),
            prior=_PRIOR,
            notes=() if model.converged and distribution.converged else (NOT_CONVERGED,),
            _first=self.certain,
            _distribution=distribution,
        )

    @cached_property
    def _fewest_occasions(self) -> int | None:
        """The fewest occasions to allow for if their number is unknown, and otherwise None."""
        return max(len(self.frequencies), _FEWEST_OCCASIONS) if self.occasions is None else None

    @cached_property
    def _varied(self) -> list[Varied]:
        """The model ``varied``, then its form for the fewest occasions. Empty with no recapture."""
        if not self._tally.recaptures:
            return []
        models = [Varied(self._tally.frequencies, self._tally.shifts)]
        if self._fewest_occasions:
            models.append(Varied(self._tally.frequencies, np.zeros(self._fewest_occasions)))
        return models

    @cached_property
    def _fits_poorly(self) -> bool:
        """Whether no form of ``varied`` fits the frequencies, and no failed check says why."""
        explained = self.checks.leaving or self.checks.trap_happy or self.checks.trap_shy
        if not self._varied or explained:
            return False
        most_captures = len(self.frequencies)
        p_values = [
            _spread.fits(self.frequencies, varied.expected(most_captures))
            for varied in self._varied
        ]
        return all(p_value is not None and p_value < _POOR_FIT for p_value in p_values)

    def _unseen_by(self, model: str, level: float) -> Unseen | None:
        """The number never seen by one model, or None if that does not apply to these data."""
        if (model, level) not in self._unseen:
            usable = model in self.models and self._tally.seen and self.occasions != 1
            self._unseen[model, level] = self._solve(model, level) if usable else None
        return self._unseen[model, level]

    def _solve(self, model: str, level: float) -> Unseen | None:
        tally = self._tally
        if model == "m0":
            return _models.m0(self.frequencies, self.occasions, level)
        if model == "mt" and tally.caught is not None:
            return _models.mt(tally.caught, tally.seen, level)
        if model == "mb" and tally.first_captures is not None:
            return _models.mb(tally.first_captures, level)
        if not tally.recaptures:
            return None
        if model == "chao":
            return _models.chao(self.frequencies, level)
        if model == "jackknife":
            return _models.jackknife(self.frequencies, self.occasions, level)
        return self._varied[0].never_seen.summary(level)

    def _solve_if_alike(self, level: float) -> Estimate:
        if self._tally.totals is not None:
            return repeated._estimate(self._tally.totals, "mle", level)
        own = self._unseen_by("m0", level) or Unseen(None, None, 0, math.inf)
        low, high = self._span([own])
        value = None if own.value is None else self.certain + own.value
        return Estimate(
            value=value,
            low=low,
            high=high,
            se=own.se,
            level=level,
            method="m0",
            certain=self.certain,
        )._made_from(_IfAlikeSource(self._tally))

    def _dependable_interval(self, level: float) -> tuple[float, float]:
        """The span of equal catchability, ``varied``, and the model for any check that failed."""
        models = ["varied"]
        if self._fits_poorly:
            models.append("chao")
        if self.checks._may_respond:
            models.append("mb")
        answers = [self._unseen_by(model, level) for model in models]
        spanned = [answer for answer in answers if answer]
        if self.checks._may_be_happy and self._tally.seen:
            # Then `varied` runs low, and so does `mb` if the animals differ as well.
            spanned.append(self._if_happy_and_varied(level))
        if self._fewest_occasions and self._tally.seen:
            spanned.append(_models.m0(self.frequencies, self._fewest_occasions, level))
            spanned += [varied.never_seen.summary(level) for varied in self._varied[1:]]
        if_alike = self.if_alike(level)
        if not spanned:
            return if_alike.low, math.inf
        low, high = self._span(spanned)
        return min(low, if_alike.low), max(high, if_alike.high)

    def _if_happy_and_varied(self, level: float) -> Unseen:
        """The number never seen if animals both differ and respond to being caught."""
        if level not in self._mbh_at:
            self._mbh_at[level] = _response.mbh(self._tally, level)
        return self._mbh_at[level]

    def _span(self, answers: list[Unseen]) -> tuple[int, float]:
        """The narrowest range of whole totals that holds all these intervals."""
        low = math.floor(min(answer.low for answer in answers))
        high = max(answer.high for answer in answers)
        if math.isfinite(high):
            high = math.ceil(high)
        return self.certain + low, self.certain + high


def _log_chance_of_total(model: Varied, certain: int, totals: Floats) -> Floats:
    return model.never_seen.log_chance(totals - certain)


@dataclass(frozen=True)
class _Source:
    """What an estimate is made from. The `checks` stand in for the rows, which may be many."""

    tally: Tally
    checks: Checks
    model: str

    def _at_level(self, level: float) -> Estimate:
        fit = Fit(self.tally)
        fit.checks = self.checks
        return fit.estimate(self.model, level)


@dataclass(frozen=True)
class _IfAlikeSource:
    """What `Fit.if_alike` is made from, when there are only frequencies."""

    tally: Tally

    def _at_level(self, level: float) -> Estimate:
        return Fit(self.tally).if_alike(level)
