"""Sample on several occasions, and tag the new animals each time or put all back as they were.

This assumes that no animal arrives, dies or leaves except by being kept, that no tag is lost, and
that on each occasion all are equally easy to catch. Every figure is of the starting total.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

from estimators import formatting, recapture
from estimators._core import bayes, checks, many
from estimators._core.checks import InputError
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate, below_certain
from estimators.priors import Prior
from estimators.repeated import _interval, _notes
from estimators.repeated._fit import Fit
from estimators.repeated._histories import Histories as _Histories
from estimators.repeated._methods import METHODS as _METHODS
from estimators.repeated._occasions import Occasions as _Occasions

__all__ = [
    "METHODS",
    "Fit",
    "HistoryEstimate",
    "estimate",
    "estimate_many",
    "fit",
    "fit_histories",
    "from_histories",
    "posterior",
]

METHODS = tuple(_METHODS)


@dataclass(frozen=True, kw_only=True, repr=False)
class HistoryEstimate(Estimate):
    """An `Estimate` from capture histories.

    Attributes
    ----------
    chao : float
        Chao's bound, which allows animals to differ in how easy they are to catch.
    caught, recaptured, released : tuple of int
        Each occasion's counts, ready for `posterior`.
    """

    chao: float
    caught: tuple[int, ...]
    recaptured: tuple[int, ...]
    released: tuple[int, ...] = ()


def estimate(
    caught: Iterable[float],
    recaptured: Iterable[float | None],
    released: Iterable[float | None] | None = None,
    *,
    at_large: float | Iterable[float] | None = None,
    method: str = "mle",
    level: float = 0.95,
) -> Estimate:
    """Estimate the starting total from the counts of up to 366 occasions.

    Parameters
    ----------
    caught, recaptured : sequence of int
        All that each occasion caught, and how many of them had a tag. The first recapture may be
        None or NaN if no tags were at large then.
    released : sequence of int, optional
        How many went back with a tag, old or new; the rest left the population. By default all.
        The last may be None or NaN.
    at_large : int or sequence of int, optional
        The tags at large, on all occasions or on each, when every animal goes back as it was and
        none is lost, as in a bean lab or a resighting survey. Not together with `released`.
    method : {"mle", "schnabel", "schnabel-chapman", "schumacher-eschmeyer"}
        Which formula gives the point estimate. The interval does not depend on it.
    level : float
        The confidence level.

    Returns
    -------
    Estimate
        The interval is exact while occasions x (recaptures + 1)^2 is at most a million, and comes
        from the likelihood ratio beyond that. With `at_large` it is exact at least that far.

    Raises
    ------
    InputError
        If the counts are impossible. It names the occasion.

    Examples
    --------
    >>> estimate([16, 28, 20, 26, 23, 32], [0, 4, 11, 17, 17, 28])
    About 75 (mle). 95% interval: 70 to 84.
    >>> estimate([60, 55], [12, 9], at_large=100)
    About 547 (mle). 95% interval: 386 to 842.
    """
    return _estimate(_Occasions.checked(caught, recaptured, released, at_large), method, level)


def estimate_many(
    surveys: Iterable[object], *, method: str = "mle", level: float = 0.95
) -> list[Estimate | InputError]:
    """Give `estimate` for each survey.

    Each survey is its counts, in order or by name. An impossible one gives its `InputError`.

    Examples
    --------
    >>> estimate_many([{"caught": [60, 55], "recaptured": [12, 9], "at_large": 100}])
    [About 547 (mle). 95% interval: 386 to 842.]
    """
    checks.choice("method", method, _METHODS)
    checks.level(level)
    return many.each(surveys, partial(estimate, method=method, level=level), list)


def fit(
    caught: Iterable[float],
    recaptured: Iterable[float | None],
    released: Iterable[float | None] | None = None,
    *,
    at_large: float | Iterable[float] | None = None,
) -> Fit:
    """Check the counts, as for `estimate`, and give what each occasion adds to the answer.

    Examples
    --------
    >>> fit([20, 30, 25], [0, 7, 11]).at_large
    array([ 0., 20., 43.])
    """
    return Fit(_Occasions.checked(caught, recaptured, released, at_large))


def fit_histories(
    histories: Iterable[str | Iterable[float]], *, counts: Iterable[float] | None = None
) -> Fit:
    """Check histories, as for `from_histories`, and give each occasion's counts as `fit` does.

    Examples
    --------
    >>> samples = fit_histories(["110", "101", "010", "011"], counts=[3, 2, -1, 4])
    >>> samples.caught, samples.recaptured, samples.released
    (array([5., 8., 6.]), array([0., 3., 6.]), array([5., 7., 6.]))
    """
    return Fit(_Histories.checked(histories, counts).occasions)


def _estimate(occasions: _Occasions, method: str, level: float) -> Estimate:
    formula = checks.choice("method", method, _METHODS)
    level = checks.level(level)
    low: float
    if counts := occasions.as_two_samples():
        two_samples = recapture.estimate(*counts, level=level)
        if method == "mle":
            return two_samples
        low, high = two_samples.low, two_samples.high
        on_the_mle = ("tied-maximum", "outside-interval")
        notes = [note for note in two_samples.notes if note.code not in on_the_mle]
    else:
        low, high = _interval.interval(occasions, level)
        notes = list(_notes.on_the_data(occasions))
        if method == "mle":
            notes.extend(_notes.on_a_tie(occasions))
    value, se = formula(occasions)
    if value is not None and value < occasions.certain:
        notes.append(below_certain(formatting.count(occasions.certain)))
    return Estimate(
        value=value,
        low=low,
        high=high,
        se=se,
        level=level,
        method=method,
        certain=occasions.certain,
        notes=tuple(notes),
    )._made_from(_Source(occasions, method))


@dataclass(frozen=True)
class _Source:
    """What an estimate is made from."""

    occasions: _Occasions
    method: str

    def _at_level(self, level: float) -> Estimate:
        return _estimate(self.occasions, self.method, level)


def from_histories(
    histories: Iterable[str | Iterable[float]],
    *,
    counts: Iterable[float] | None = None,
    method: str = "mle",
    level: float = 0.95,
) -> HistoryEstimate:
    """Estimate the total from a row for each animal, with 1 when it was caught and 0 when not.

    Rows may be strings or sequences, or those of an array or a DataFrame. `counts` is how many
    animals each row stands for: negative, as in Program MARK, for those lost on their last capture.

    Examples
    --------
    >>> result = from_histories(["110", "101", "010", "001", "011", "100"])
    >>> result.caught, result.recaptured, result.chao
    ((3, 3, 3), (0, 1, 2), 7.5)
    """
    checked = _Histories.checked(histories, counts)
    occasions = checked.occasions
    result = _estimate(occasions, method, level)
    # The notes must not depend on the method or the level that was asked for.
    mle = result if (method, level) == ("mle", 0.95) else _estimate(occasions, "mle", 0.95)
    return HistoryEstimate(
        **vars(replace(result, notes=checked.notes(result.notes, mle))),
        _origin=result._valid_origin(),
        chao=checked.chao,
        caught=tuple(map(int, occasions.caught)),
        recaptured=tuple(map(int, occasions.recaptured)),
        released=tuple(map(int, occasions.released)),
    )


def posterior(
    caught: Iterable[float],
    recaptured: Iterable[float | None],
    released: Iterable[float | None] | None = None,
    *,
    at_large: float | Iterable[float] | None = None,
    prior: Prior | None = None,
) -> Posterior:
    """Give the probability of each starting total.

    The counts and `at_large` are as for `estimate`, and `prior` is as for `recapture.posterior`.

    Examples
    --------
    >>> posterior([20, 30], [0, 7])
    Most probably 85. 95% credible interval: 62 to 220.
    """
    occasions = _Occasions.checked(caught, recaptured, released, at_large)
    if counts := occasions.as_two_samples():
        return recapture.posterior(*counts, prior=prior)
    evidence = bayes.Evidence(
        occasions.log_likelihood,
        smallest=occasions.certain,
        decay=occasions.recaptures,
        reach=math.inf if occasions.recaptures > 1 else None,
        peak=occasions.best if occasions.recaptures else None,
    )
    return bayes.update(bayes.checked_prior("prior", prior, bayes.FLAT), evidence)
