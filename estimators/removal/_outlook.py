"""Stop or go on: what one more pass would be expected to buy, and what tags would.

Each figure is the interval that the expected catches would give. Its width rises with the further
catch, so that is close to the median width.
"""

import math
from dataclasses import dataclass

import numpy as np

from estimators._core.records import Recorded
from estimators._core.results import Estimate
from estimators.removal import _answers, _falling
from estimators.removal._falling_posterior import FallingPosterior, Likelihood
from estimators.removal._series import Series
from estimators.removal._tags import Tags

# The customary number to tag at a site. No more are supposed than the first pass caught.
_USUAL_TAGS = 30
# One pass shows no catchability, so a second is supposed to find this usual one.
_USUAL_CHANCE = 0.5


@dataclass(frozen=True, kw_only=True, repr=False)
class Outlook(Recorded):
    """What `outlook` gives. A margin is half an interval's width, as a share of its estimate.

    It is ``math.inf`` with no upper limit, and None where the data give nothing to go on.

    Attributes
    ----------
    margin, margin_after_pass : float or None
        Of `estimate`, or with tags of `falling`: as it stands, and after one more average pass.
    falling_high_after_pass : float or None
        With no tags, the upper limit that `falling` would still have after that pass.
    tags : int
        How many `margin_with_tags` supposes. It is 0 if the survey has tags already.
    margin_with_tags : float or None
        Of `falling`, had those been tagged before the same passes.
    tags_buy_more : bool
        Whether they would narrow the interval of `falling` more than another pass would.
    """

    margin: float
    margin_after_pass: float | None = None
    falling_high_after_pass: float | None = None
    tags: int = 0
    margin_with_tags: float | None = None
    tags_buy_more: bool = False

    def __repr__(self) -> str:
        margins = {
            "Now": self.margin,
            "After another pass": self.margin_after_pass,
            f"With {self.tags} tags, allowing for a fall": self.margin_with_tags,
        }
        return " ".join(
            f"{when}: {'no upper limit' if math.isinf(margin) else f'±{100 * margin:,.0f}%'}."
            for when, margin in margins.items()
            if margin is not None
        )


def outlook(series: Series, tags: Tags | None, level: float) -> Outlook:
    return _with_tags(series, tags, level) if tags else _without_tags(series, level)


def _with_tags(series: Series, tags: Tags, level: float) -> Outlook:
    posterior = FallingPosterior.of(Likelihood(series, tags))
    margin = _margin(_falling.estimate_from(posterior, level))
    if not tags.back:
        return Outlook(margin=margin)
    return Outlook(margin=margin, margin_after_pass=_margin(_falling_after_pass(posterior, level)))


def _without_tags(series: Series, level: float) -> Outlook:
    steady = _answers.estimate(series, "mle", level)
    effort = float(series.efforts.mean())
    if len(series) == 1 and series.total:
        longer = series.with_pass(round(series.total * (1 - _USUAL_CHANCE)), effort)
        after_pass = _answers.estimate(longer, "mle", level)
        return Outlook(margin=math.inf, margin_after_pass=_margin(after_pass))
    if steady.value is None or steady.catchability is None:
        return Outlook(margin=math.inf)

    expected = (steady.value - series.total) * steady.catchability * series.unit * effort
    after_pass = _answers.estimate(series.with_pass(round(expected), effort), "mle", level)
    posterior = FallingPosterior.of(Likelihood(series, None))
    tags = _expected_tags(series, population=series.total + posterior.median_unseen)
    margin_with_tags = _margin(_falling.estimate(series, tags, level)) if tags else None
    falling_after_pass = _falling_after_pass(posterior, level)
    return Outlook(
        margin=_margin(steady),
        margin_after_pass=_margin(after_pass),
        falling_high_after_pass=falling_after_pass.high,
        tags=tags.tagged if tags else 0,
        margin_with_tags=margin_with_tags,
        tags_buy_more=margin_with_tags is not None
        and margin_with_tags < _margin(falling_after_pass),
    )


def _falling_after_pass(posterior: FallingPosterior, level: float) -> Estimate:
    series = posterior.likelihood.series
    tags = posterior.likelihood.tags
    effort = float(series.efforts.mean())
    untagged, recaptured = map(round, posterior.next_catches(effort))
    longer = series.with_pass(untagged + recaptured, effort)
    if tags:
        tags = Tags(tags.tagged, np.append(tags.recaptured, recaptured))
    return _falling.estimate(longer, tags, level)


def _expected_tags(series: Series, population: float) -> Tags | None:
    """The usual tags, coming back in proportion to the catches. None if the first caught none."""
    tagged = int(min(_USUAL_TAGS, series.catches[0]))
    if not tagged:
        return None
    # Rounding the running sum keeps the number back in all from drifting.
    back_so_far = np.floor(np.cumsum(series.catches) * tagged / population + 0.5)
    return Tags(tagged, np.diff(back_so_far, prepend=0))


def _margin(estimate: Estimate) -> float:
    if estimate.value is None:
        return math.inf
    return (estimate.high - estimate.low) / 2 / estimate.value
