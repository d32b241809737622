"""One site's estimate when the catchability may fall, and what a user should know about it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from estimators._core.empty import Fishing
from estimators._core.results import Estimate, Note
from estimators.formatting import chance, count
from estimators.recapture._two_samples import DESIGNS, TwoSamples
from estimators.removal import _interval, _notes
from estimators.removal._falling_posterior import FallingPosterior, Likelihood
from estimators.removal._maximum import Maximum
from estimators.removal._series import Series
from estimators.removal._tags import Tags

# The data fit poorly if their p-value is below this.
_POOR_FIT = 0.05
# Large catches outweigh the tags, and a fall of another shape then gives a narrow, wrong interval.
# So the interval always holds the one that the tags give alone, at its level to this power (77% for
# 95%). With a poor fit, or only one pass, it holds theirs at the full level.
_TAGS_LEVEL_POWER = 5
_LEAST_LEVEL = 1e-9

_FALL_NOT_MEASURED = Note(
    "fall-not-measured",
    "Catches alone cannot show how much harder the animals get to catch, so the upper limit rests "
    "on a usual range for that. To measure it, put about 30 tagged ones into the site before the "
    "first pass.",
)


@dataclass(frozen=True, kw_only=True, repr=False)
class FallingEstimate(Estimate):
    """An `Estimate` that allows for a falling catchability. Its `value` is the posterior median.

    Attributes
    ----------
    catchability : float or None
        That of the first pass, per unit of effort.
    tagged : int
        How many were tagged before the first pass. They are part of the total.
    """

    catchability: float | None
    tagged: int


@dataclass(frozen=True)
class _Source:
    """What an estimate is made from."""

    series: Series
    tags: Tags | None

    @property
    def fishing(self) -> Fishing | None:
        return None if self.tags else self.series.fishing

    def _at_level(self, level: float) -> Estimate:
        return estimate(self.series, self.tags, level)


def estimate(series: Series, tags: Tags | None, level: float) -> FallingEstimate:
    return estimate_from(FallingPosterior.of(Likelihood(series, tags)), level)


def estimate_from(posterior: FallingPosterior, level: float) -> FallingEstimate:
    """The posterior's figures, widened wherever only the model would keep them narrow."""
    likelihood = posterior.likelihood
    series = likelihood.series
    tags = likelihood.tags
    tagged = tags.tagged if tags else 0
    certain = tagged + int(likelihood.untagged.sum())
    median, low, high = (certain + unseen for unseen in posterior.unseen(level))
    if not likelihood.untagged.any():
        low = certain

    p_value = _fit_p_value(posterior)
    if tags:
        has_value = tags.back > 0
        model_helps = len(series) > 1 and p_value >= _POOR_FIT
        tags_level = max(level**_TAGS_LEVEL_POWER, _LEAST_LEVEL) if model_helps else level
        other_low, other_high = _limits_from_tags_alone(series, tags, tags_level)
    else:
        has_value = series.falls
        other_low, other_high = _interval.dependable_interval(Maximum.of(series), level)
    upper_limit = max(high, other_high) if has_value else math.inf

    notes = _notes_with_tags(tags) if tags else _notes_without_tags(series, upper_limit)
    return FallingEstimate(
        value=median if has_value else None,
        low=min(low, other_low),
        high=upper_limit,
        se=None,
        level=level,
        method="falling",
        certain=certain,
        notes=(*notes, *_notes_on_the_fit(p_value, tags)),
        catchability=posterior.first_chance / series.unit if has_value else None,
        tagged=tagged,
    )._made_from(_Source(series, tags))


def _limits_from_tags_alone(series: Series, tags: Tags, level: float) -> tuple[float, float]:
    """The exact limits with all the passes as one sample, which need no model of the fall."""
    if not series.total:
        return tags.tagged, math.inf
    one_sample = TwoSamples(tags.tagged, int(series.total), tags.back, DESIGNS["collect"])
    return one_sample.exact_interval(level)


def _notes_without_tags(series: Series, high: float) -> Iterator[Note]:
    yield from _notes.on_the_catches(series)
    yield from _notes.on_the_interval(series, high)
    if math.isfinite(high):
        yield _FALL_NOT_MEASURED


def _notes_with_tags(tags: Tags) -> Iterator[Note]:
    if not tags.back:
        yield Note(
            "no-recaptures",
            f"No tag came back, of the {count(tags.tagged)} put in. So the passes may have caught "
            "only a tiny share, and there is no upper limit. Check that the tagged ones stayed in "
            "the site, and that their tags were looked for.",
        )


def _notes_on_the_fit(p_value: float, tags: Tags | None) -> Iterator[Note]:
    if p_value >= _POOR_FIT:
        return
    odds = f"by more than luck explains (chance {chance(max(p_value, 1e-9))})"
    if tags:
        text = (
            f"The tags and the catches disagree, with each other or with a smooth fall, {odds}. "
            "The interval is widened to what the tags say alone. It still runs high if tagged "
            "animals left, died or hid, so give them time to recover before the first pass."
        )
    else:
        text = (
            f"The catches stray from a smooth fall {odds}. The interval may be too narrow. Check "
            "that the effort and conditions were as entered, and that none moved in or out."
        )
    yield Note("poor-fit", text)


def _fit_p_value(posterior: FallingPosterior) -> float:
    """Pearson's test, at the best fit among the values of (p, c) that the posterior allows.

    c is not counted as fitted, since it is bounded by zero and by its prior. That errs towards
    saying nothing.
    """
    likelihood = posterior.likelihood
    tags = likelihood.tags
    passes = len(likelihood.series)
    degrees_of_freedom = passes - 2 + (passes if tags else 0)
    if degrees_of_freedom < 1:
        return 1

    chances = posterior.chances_at_each_node()
    escapes = np.cumprod(1 - chances, axis=1)
    shares = chances * escapes / (1 - chances)
    observed = likelihood.untagged
    expected = observed.sum() * shares / shares.sum(axis=1, keepdims=True)
    if tags:
        observed = np.concatenate([observed, tags.recaptured, [likelihood.tags_never_caught]])
        expected = np.hstack([expected, tags.tagged * shares, tags.tagged * escapes[:, -1:]])
    # Small expectations are kept from blowing the statistic up.
    statistics = ((observed - expected) ** 2 / np.maximum(expected, 1)).sum(axis=1)
    return float(special.chdtrc(degrees_of_freedom, statistics.min()))
