"""What the priors did to a count by weight, and what looks wrong in its readings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._core.checks import InputError
from estimators._core.results import Note
from estimators._numerics.special import Floats
from estimators.formatting import count, number
from estimators.priors import Prior
from estimators.weight._model import CV_RANGE, Model
from estimators.weight._solve import count_range

# A prior all but rules out what lies in a tail of this size.
_TAIL = 0.005
# The readings do the same beyond this many standard deviations, which is about the same tail.
_CONFLICT_SDS = 2.6
# A prior is refused if its limits lie this many standard deviations from the readings,
_EXCLUSION_SDS = 5
# or if all but this tail of it lies further from them than this factor.
_EXCLUSION_TAIL = 1e-9
_EXCLUSION_FACTOR = 10
# A scale error above this share of a subsample's weight, or a bulk below this share of them all,
# suggests two different units.
_SUSPECT_SHARE = 1 / 4
# The median absolute deviation of a Normal, times this, is its standard deviation.
_MAD_TO_SD = 1.48
# In judging a subsample, the prior on the cv counts as this many of them.
_PRIOR_SUBSAMPLES = 3
# A subsample is odd only if it is off by this many times the scale's error,
_ODD_SCALE_ERRORS = 4
# and by this many standard deviations, with more for the log of the number that could be odd.
_ODD_SDS = 3.3
_ODD_SDS_PER_LOG = 0.25
# Fewer degrees of freedom leave the cv unsure by more than a quarter.
_ENOUGH_ON_CV = 8


@dataclass(frozen=True)
class _FromReadings:
    """What the readings alone say about something that has a prior: `shift` + `size` x e^(±sd)."""

    field: str
    name: str
    prior: Prior
    shift: float
    size: float
    sd: float

    def range(self, sds: float) -> tuple[float, float]:
        """The values within that many standard deviations."""
        factor = math.exp(min(sds * self.sd, 50))
        return self.shift + self.size / factor, self.shift + self.size * factor

    def misses(self, low: float, high: float, sds: float) -> bool:
        """Whether that range lies wholly outside `low` to `high`."""
        least, most = self.range(sds)
        return high < least or low > most

    def __str__(self) -> str:
        return f"the weights put {self.name} at about {number(self.shift + self.size)}"


def _from_readings(model: Model, cv: float) -> tuple[_FromReadings, _FromReadings]:
    """What the readings alone say of the count and of the mean weight, at this cv."""
    batch = model.batch
    return (
        _FromReadings(
            "count_prior",
            "the count",
            model.count_prior,
            batch.counted,
            batch.bulk,
            batch.bulk_sd(cv),
        ),
        _FromReadings(
            "mean_prior",
            "the mean weight",
            model.mean_prior,
            0,
            batch.unit,
            float(batch.mean_sd(cv)),
        ),
    )


def _central_range(prior: Prior, tail: float) -> tuple[float, float]:
    """All but `tail` at each end. A flat prior with no cap has no tails to leave out."""
    low = prior.quantile(tail)
    return prior.low if math.isinf(low) else low, prior.quantile(1 - tail)


def refuse_exclusions(model: Model) -> None:
    """Raise if a prior leaves no room for the readings, however varied the animals may be."""
    cv_prior = model.cv_prior
    if not (100 * CV_RANGE[0] < cv_prior.quantile(0.5) < 50 * CV_RANGE[1]):
        raise InputError("cv_prior", cv_prior, "it must be centred between 0.01 and 500 (percent)")
    for readings in _from_readings(model, min(cv_prior.quantile(0.999) / 100, CV_RANGE[1])):
        prior = readings.prior
        centre = readings.shift + readings.size
        low, high = _central_range(prior, _EXCLUSION_TAIL)
        if (
            high < centre / _EXCLUSION_FACTOR
            or low > _EXCLUSION_FACTOR * centre
            or readings.misses(prior.low, prior.high, sds=_EXCLUSION_SDS)
        ):
            raise InputError(
                readings.field,
                prior,
                f"that excludes the data: {readings}. Widen it, or check the units",
            )
    first, last = count_range(model)
    if last < first or (last == first and np.isneginf(model.count_prior.log_density(first))):
        rule = (
            "that excludes the data: it must allow a whole number above the "
            f"{count(model.batch.counted)} counted"
        )
        raise InputError("count_prior", model.count_prior, rule)


def on_the_priors(model: Model, cv: float) -> Iterator[Note]:
    """Yield a note for each prior that fights the data or sets the answer.

    `cv` is the share that the subsamples suggest.
    """
    for readings in _from_readings(model, cv):
        prior = readings.prior
        least, most = readings.range(1.96)
        if readings.misses(*_central_range(prior, _TAIL), sds=_CONFLICT_SDS):
            yield Note(
                "prior-conflict",
                f"The prior and the data disagree: {readings}, which its prior all but rules out. "
                "The answer is pulled between the two. Check both, and their units.",
            )
        elif (
            np.ptp(_central_range(prior, 0.025)) < most - least
            or prior.low > least
            or prior.high < most
        ):
            yield Note(
                "prior-sets-answer",
                f"The prior on {readings.name} is narrower than the data, or cuts into what they "
                "allow, so it does much to set the answer. Widen it unless you are sure of it, "
                "or count more.",
            )

    cv_prior = model.cv_prior
    if _scatter_p_value(model, cv_prior.quantile(1 - _TAIL)) < _TAIL:
        yield _cv_conflict("more")
    elif _scatter_p_value(model, cv_prior.quantile(_TAIL)) > 1 - _TAIL / 5:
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
    from_animals = model.batch.counts * cv**2
    return float(((from_animals / (from_animals + model.batch.scale_sd**2)) ** 2).mean()) * (
        len(from_animals) - 1
    )


def _scatter_p_value(model: Model, cv_percent: float) -> float:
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
    """Yield a note for each reading that looks like a typo, or like another unit."""
    batch = model.batch
    if batch.scale_sd > batch.weights.mean() * _SUSPECT_SHARE:
        yield Note(
            "large-scale-error",
            f"The scale error of {number(batch.scale_sd * batch.unit)} is large beside subsamples "
            f"that weigh about {number(float(batch.weights.mean()) * batch.unit)}, so they say "
            "very little. Check that it is in the same unit as the weights.",
        )
    if batch.bulk < batch.counted * _SUSPECT_SHARE:
        seen = (
            "The whole weighs little more than its subsamples"
            if batch.by_difference
            else "The bulk weighs much less than the subsamples"
        )
        yield Note(
            "small-bulk",
            f"{seen}. If that is a surprise, check that kilograms are not mixed with grams.",
        )
    if len(batch.counts) > 1:
        yield from _on_an_odd_subsample(model)


def _on_an_odd_subsample(model: Model) -> Iterator[Note]:
    batch = model.batch
    mean_weights = batch.weights / batch.counts
    scores = _outlier_scores(model, mean_weights)
    worst = int(scores.argmax())
    if scores[worst] > _ODD_SDS + _ODD_SDS_PER_LOG * math.log(len(scores)):
        others = float(np.median(np.delete(mean_weights, worst)))
        yield Note(
            "odd-subsample",
            f"Subsample {worst + 1} works out at {number(mean_weights[worst] * batch.unit)} an "
            f"animal, against {number(others * batch.unit)} in the rest. That is too far apart for "
            "luck, and it moves the answer. Check the counts and weights for a typo.",
        )


def _outlier_scores(model: Model, mean_weights: Floats) -> Floats:
    """How many standard deviations each subsample's mean weight lies from the median one."""
    batch = model.batch
    # Medians, so that the odd one does not hide itself. Cube roots make Gamma weights near Normal.
    median = float(np.median(mean_weights))
    gaps = 3 * (np.cbrt(mean_weights / median) - 1) * np.sqrt(batch.counts)
    observed_cv = _MAD_TO_SD * np.median(abs(gaps))
    prior_cv = model.cv_prior.quantile(0.75) / 100
    data_weight = max(len(gaps) - _PRIOR_SUBSAMPLES, 0)
    cv_squared = (_PRIOR_SUBSAMPLES * prior_cv**2 + data_weight * observed_cv**2) / (
        _PRIOR_SUBSAMPLES + data_weight
    )
    scores = abs(gaps) / np.sqrt(cv_squared + (batch.scale_sd / median) ** 2 / batch.counts)
    # The scale's error is judged on the weight itself, where it is Normal.
    beyond_scale = abs(mean_weights - median) * batch.counts > _ODD_SCALE_ERRORS * batch.scale_sd
    return np.where(beyond_scale, scores, 0)
