"""Prior times likelihood over whole N, with notes on what the prior did."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from estimators import formatting
from estimators._core.checks import InputError
from estimators._core.posterior import Posterior, log_prior
from estimators._core.results import Note
from estimators._numerics.convergence import NOT_CONVERGED
from estimators._numerics.special import Floats
from estimators._numerics.summation import Distribution, LogWeight
from estimators.priors import Prior, Uniform

FLAT = Uniform(0, math.inf)
# A limit that removes less than this share of the posterior is not worth a note.
_REAL_MASS = 0.01
# The prior and the data conflict if they do not overlap once each loses this much from a tail.
_CONFLICT_TAIL = 0.005
# A cut is never said to remove all of the probability.
_MOST_CUT = 0.9999


@dataclass(frozen=True)
class Evidence:
    """What the data say about N.

    Attributes
    ----------
    log_likelihood
        Takes an array of real N, none below `smallest`.
    smallest
        The least N that could have given the data.
    decay
        For large N the likelihood falls as N to the power -`decay`.
    reach
        The largest N over which to normalise the likelihood, to compare it with the prior. None
        when the data cannot rule out very large totals.
    peak
        The whole N of highest likelihood, where it is known exactly.
    """

    log_likelihood: LogWeight
    smallest: int
    decay: float
    reach: float | None
    peak: int | None = None


def checked_prior(field: str, prior: object, default: Prior) -> Prior:
    """Return `prior`, or `default` if it is None."""
    if prior is None:
        return default
    if not isinstance(prior, Prior):
        raise InputError(field, prior, "it must be one of the priors in estimators.priors")
    return prior


def update(prior: Prior, evidence: Evidence, *, field: str = "prior") -> Posterior:
    """Combine `prior` with `evidence`. `field` names the prior in errors."""
    first, last = _possible_range(prior, evidence, field)
    # Only a flat prior with no cap leaves the likelihood's own slow tail in place.
    decay = evidence.decay if isinstance(prior, Uniform) and math.isinf(last) else math.inf
    if decay <= 1:
        return Posterior(prior=prior, notes=(_NO_POSTERIOR,), _first=first)

    distribution = Distribution.of(partial(_log_weight, prior, evidence), first, last)
    if isinstance(prior, Uniform) and evidence.peak is not None:
        mode = min(max(evidence.peak, first), distribution.last)
    else:
        mode = distribution.mode()
    notes = []
    if decay <= 2:
        notes.append(_NO_MEAN)
    elif decay <= 3:
        notes.append(_NO_SD)
    if not distribution.converged:
        notes.append(NOT_CONVERGED)
    return Posterior(
        mode=mode,
        mean=distribution.mean() if decay > 2 else None,
        sd=distribution.sd() if decay > 3 else None,
        median=distribution.lower_quantile(0.5),
        prior=prior,
        notes=(*notes, *_prior_notes(prior, evidence, first, last)),
        _first=first,
        _distribution=distribution,
    )


def _log_weight(prior: Prior, evidence: Evidence, population: Floats) -> Floats:
    """The log of prior times likelihood."""
    # Past 2^53, rounding can push the last whole number just over the prior's end.
    inside = np.clip(population, prior.low, prior.high)
    return log_prior(prior, inside) + evidence.log_likelihood(population)


def _possible_range(prior: Prior, evidence: Evidence, field: str) -> tuple[int, float]:
    """The first and last whole N that both the prior and the data allow."""
    first = max(evidence.smallest, math.ceil(prior.low))
    last = math.floor(prior.high) if math.isfinite(prior.high) else math.inf
    if last < evidence.smallest or (last == first and _rules_out(prior, first)):
        rule = (
            f"that excludes every possible total: the data show that there are at least "
            f"{formatting.count(evidence.smallest)}. Raise the upper limit"
        )
        raise InputError(field, prior, rule)
    if last < first:
        raise InputError(field, prior, "its range must include a whole number")
    return first, last


def _rules_out(prior: Prior, population: int) -> bool:
    return bool(np.isneginf(prior.log_density(float(population))))


def _prior_notes(prior: Prior, evidence: Evidence, first: int, last: float) -> list[Note]:
    """Compare the prior with what the data say alone, under a flat prior."""
    if prior == FLAT:
        return []
    if evidence.reach is None:
        return [_cap_decides(last) if isinstance(prior, Uniform) else _BELIEF_DECIDES]
    uncut = Distribution.of(evidence.log_likelihood, evidence.smallest, evidence.reach)
    if not isinstance(prior, Uniform):
        if conflict := _conflict_note(prior, uncut):
            return [conflict]
        if first == evidence.smallest and math.isinf(last):
            return []
        # How much a limit cuts off depends on the shape of the belief that it cuts.
        log_weight = partial(_log_weight, prior._uncut(), evidence)
        uncut = Distribution.of(log_weight, evidence.smallest, evidence.reach)
    return _cut_notes(uncut, first, last)


def _conflict_note(prior: Prior, data_alone: Distribution) -> Note | None:
    """The note to give if the prior all but rules out what the data say."""
    if prior.quantile(1 - _CONFLICT_TAIL) < data_alone.lower_quantile(_CONFLICT_TAIL) - 1:
        return _conflict("higher")
    if prior.quantile(_CONFLICT_TAIL) > data_alone.upper_quantile(_CONFLICT_TAIL) + 1:
        return _conflict("lower")
    return None


def _cut_notes(uncut: Distribution, first: int, last: float) -> list[Note]:
    """A note for each of the prior's limits that removes real mass from the `uncut` posterior."""
    notes = []
    above = float(uncut.at_least(np.array([float(last + 1 - uncut.first)]))[0])
    below = float(uncut.below(np.array([float(first - uncut.first)]))[0])
    if above >= _REAL_MASS:
        notes.append(_cut_note("cap-cuts-mass", "upper limit", last, above, "Raise"))
    if below >= _REAL_MASS:
        notes.append(_cut_note("floor-cuts-mass", "lower limit", first, below, "Lower"))
    return notes


def _cut_note(code: str, limit: str, total: float, share: float, remedy: str) -> Note:
    return Note(
        code,
        f"The prior's {limit} of {formatting.count(total)} cuts off "
        f"{formatting.chance(min(share, _MOST_CUT))} of the probability, so the posterior looks "
        f"surer than the data make it. {remedy} the limit unless you know that it holds.",
    )


def _cap_decides(cap: float) -> Note:
    return Note(
        "cap-sets-answer",
        f"These data cannot rule out very large totals, so the prior's upper limit of "
        f"{formatting.count(cap)} sets the posterior: a higher one would push it higher. "
        "Use a limit that you can defend.",
    )


def _conflict(side: str) -> Note:
    return Note(
        "prior-conflict",
        f"The prior and the data disagree: the data point to a much {side} total than the prior "
        "allows. One of them is probably wrong, so check both before you use the posterior.",
    )


_BELIEF_DECIDES = Note(
    "prior-sets-answer",
    "These data cannot rule out very large totals, so the upper end comes from the prior. "
    "Try another prior to see how much the posterior moves.",
)
_NO_POSTERIOR = Note(
    "no-posterior",
    "These data alone never quite rule out huge totals, so chances cannot be given to each one "
    "(there is no posterior). Add what you knew beforehand: a range, or a rough guess.",
)
_NO_MEAN = Note(
    "no-posterior-mean",
    "Very large totals stay so plausible that the posterior has no mean or standard deviation. "
    "Quote the median and the interval, or give the prior an upper limit.",
)
_NO_SD = Note(
    "no-posterior-sd",
    "Very large totals stay so plausible that the posterior has no standard deviation, and they "
    "pull its mean up. Quote the median and the interval.",
)
