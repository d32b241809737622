"""What the priors did to a count by weight, and what looks wrong in its readings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._core.checks import InputError
from estimators._core.results import Note
from estimators.formatting import count, number
from estimators.priors import Prior
from estimators.weight._model import CV_RANGE, Model
from estimators.weight._solve import count_range

_TAIL = 0.005
# Fewer degrees of freedom leave the cv unsure by more than a quarter.
_ENOUGH_ON_CV = 8


@dataclass(frozen=True)
class _Claim:
    """What the readings alone say about something that has a prior: `shift` + `size` x e^(±sd)."""

    field: str
    name: str
    prior: Prior
    shift: float
    size: float
    sd: float

    def range(self, sds: float) -> tuple[float, float]:
        factor = math.exp(min(sds * self.sd, 50))
        return self.shift + self.size / factor, self.shift + self.size * factor

    def apart_from(self, low: float, high: float, sds: float) -> bool:
        least, most = self.range(sds)
        return high < least or low > most

    def __str__(self) -> str:
        return f"the weights put {self.name} at about {number(self.shift + self.size)}"


def _claims(model: Model, cv: float) -> tuple[_Claim, _Claim]:
    batch = model.batch
    return (
        _Claim(
            "count_prior",
            "the count",
            model.count_prior,
            batch.counted,
            batch.bulk,
            batch.bulk_sd(cv),
        ),
        _Claim(
            "mean_prior",
            "the mean weight",
            model.mean_prior,
            0,
            batch.unit,
            float(batch.mean_sd(cv)),
        ),
    )


def _middle(prior: Prior, tail: float) -> tuple[float, float]:
    """All but `tail` at each end. A flat prior with no cap has no tails to leave out."""
    low = prior.quantile(tail)
    return prior.low if math.isinf(low) else low, prior.quantile(1 - tail)


def refuse_exclusions(model: Model) -> None:
    """Raise if a prior leaves no room for the readings, however varied the animals may be."""
    spread = model.cv_prior
    if not (100 * CV_RANGE[0] < spread.quantile(0.5) < 50 * CV_RANGE[1]):
        raise InputError("cv_prior", spread, "it must be centred between 0.01 and 500 (percent)")
    for claim in _claims(model, min(spread.quantile(0.999) / 100, CV_RANGE[1])):
        prior, centre = claim.prior, claim.shift + claim.size
        low, high = _middle(prior, 1e-9)
        if (
            high < centre / 10
            or low > 10 * centre
            or claim.apart_from(prior.low, prior.high, sds=5)
        ):
            raise InputError(
                claim.field, prior, f"that excludes the data: {claim}. Widen it, or check the units"
            )
    first, last = count_range(model)
    if last < first or (last == first and np.isneginf(model.count_prior.log_density(first))):
        rule = (
            "that excludes the data: it must allow a whole number above the "
            f"{count(model.batch.counted)} counted"
        )
        raise InputError("count_prior", model.count_prior, rule)


def on_the_priors(model: Model, cv: float) -> Iterator[Note]:
    """`cv` is the share that the subsamples suggest."""
    for claim in _claims(model, cv):
        prior, (least, most) = claim.prior, claim.range(1.96)
        if claim.apart_from(*_middle(prior, _TAIL), sds=2.6):
            yield Note(
                "prior-conflict",
                f"The prior and the data disagree: {claim}, which its prior all but rules out. "
                "The answer is pulled between the two. Check both, and their units.",
            )
        elif np.ptp(_middle(prior, 0.025)) < most - least or prior.low > least or prior.high < most:
            yield Note(
                "prior-sets-answer",
                f"The prior on {claim.name} is narrower than the data, or cuts into what they "
                "allow, so it does much to set the answer. Widen it unless you are sure of it, "
                "or count more.",
            )

    spread = model.cv_prior
    if _scatter_tail(model, spread.quantile(1 - _TAIL)) < _TAIL:
        yield _cv_conflict("more")
    elif _scatter_tail(model, spread.quantile(_TAIL)) > 1 - _TAIL / 5:
        yield _cv_conflict("less")
    elif _cv_information(model, cv) < _ENOUGH_ON_CV:
        yield Note(
            "cv-prior-sets-width",
            "These subsamples say little about how much single animals differ in weight, so the "
            "prior on that spread largely sets the interval's width. Weighing 20 or 30 animals "
            "one by one would settle it.",
        )


def _cv_information(model: Model, cv: float) -> float:
    """The degrees of freedom on the cv, less what the scale's error drowns."""
    natural = model.batch.counts * cv**2
    return float(((natural / (natural + model.batch.scale_sd**2)) ** 2).mean()) * (len(natural) - 1)


def _scatter_tail(model: Model, cv_percent: float) -> float:
    """The chance that the subsamples would disagree this much, at this cv."""
    batch = model.batch
    if len(batch.counts) == 1:
        return 0.5
    variances = batch.counts * max(cv_percent / 100, CV_RANGE[0]) ** 2 + batch.scale_sd**2
    return float(
        special.chdtrc(
            len(batch.counts) - 1, ((batch.weights - batch.counts) ** 2 / variances).sum()
        )
    )


def _cv_conflict(how: str) -> Note:
    return Note(
        "prior-conflict",
        f"The prior and the data disagree: the subsamples differ far {how} than the prior on the "
        "spread of weights (the cv) allows. Check them for a slip, or widen that prior.",
    )


def on_the_readings(model: Model) -> Iterator[Note]:
    batch = model.batch
    if batch.scale_sd > batch.weights.mean() / 4:
        yield Note(
            "large-scale-error",
            f"The scale error of {number(batch.scale_sd * batch.unit)} is large beside subsamples "
            f"that weigh about {number(float(batch.weights.mean()) * batch.unit)}, so they say "
            "very little. Check that it is in the same unit as the weights.",
        )
    if batch.bulk < batch.counted / 4:
        seen = (
            "The whole weighs little more than its subsamples"
            if batch.by_difference
            else "The bulk weighs much less than the subsamples"
        )
        yield Note(
            "small-bulk",
            f"{seen}. If that is a surprise, check that kilograms are not mixed with grams.",
        )
    if len(batch.counts) == 1:
        return
    each = batch.weights / batch.counts
    # Medians, so that the odd one does not hide itself. Cube roots make Gamma weights near Normal.
    usual = float(np.median(each))
    gaps = 3 * (np.cbrt(each / usual) - 1) * np.sqrt(batch.counts)
    seen, believed = 1.48 * np.median(abs(gaps)), model.cv_prior.quantile(0.75) / 100
    trust = max(len(each) - 3, 0)
    variance = (3 * believed**2 + trust * seen**2) / (3 + trust)
    # The scale's error is judged on the weight itself, where it is Normal.
    beyond_scale = abs(each - usual) * batch.counts > 4 * batch.scale_sd
    scores = (
        beyond_scale * abs(gaps) / np.sqrt(variance + (batch.scale_sd / usual) ** 2 / batch.counts)
    )
    odd = int(scores.argmax())
    if scores[odd] > 3.3 + 0.25 * math.log(len(each)):
        others = np.median(np.delete(each, odd))
        yield Note(
            "odd-subsample",
            f"Subsample {odd + 1} works out at {number(each[odd] * batch.unit)} an animal, "
            f"against {number(float(others) * batch.unit)} in the rest. That is too far apart for "
            "luck, and it moves the answer. Check the counts and weights for a typo.",
        )
