"""What a user should know about an estimate from repeated samples."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from estimators._core.results import Note
from estimators._numerics.special import deviance_term
from estimators.formatting import count
from estimators.recapture._notes import on_the_recaptures
from estimators.repeated._occasions import Occasions

# In standard deviations: a curvature that luck gives once in 100 surveys.
_CURVATURE_Z = 2.58
# Scatter is judged more strictly, since chi-square is only a rough guide to it.
_SCATTER_P = 0.001
# The chance that luck makes any one occasion look like an outlier.
_OUTLIER_P = 0.02
# Among fewer occasions than this, none can be singled out.
_FEWEST_FOR_OUTLIER = 3
# An occasion that all but fixes the fit still has this share of its variance left.
_LEAST_RESIDUAL_SHARE = 0.01
# A contrast this small, relatively, is only rounding.
_ROUNDING = 1e-9


def on_the_data(occasions: Occasions) -> Iterator[Note]:
    """The notes that hold whatever the method."""
    if losses := occasions.losses:
        were, are = ("was", "is") if losses == 1 else ("were", "are")
        yield Note(
            "lost-on-capture",
            f"{count(losses)} {were} not released with a tag, and {are} taken as lost on capture: "
            "the total is from before that.",
        )
    if not occasions.pairings:
        yield Note(
            "empty-sample",
            "No sample was taken while tagged animals were at large, so the total is only known "
            "to be at least those seen. Release some with tags, and sample again.",
        )
        return
    yield from on_the_recaptures(occasions.recaptures)
    if occasions.recaptures:
        yield from _on_the_fit(occasions)


def _on_the_fit(occasions: Occasions) -> Iterator[Note]:
    """Notes on recaptures that stray from what the best total predicts."""
    curvature = _curvature(occasions)
    outlier, residual = _outlier(occasions)
    if outlier is not None and abs(residual) > abs(curvature):
        yield Note(
            "odd-occasion",
            f"Occasion {outlier + 1} has {'more' if residual > 0 else 'fewer'} tags than the "
            "others predict, by more than luck explains: "
            f"{count(occasions.recaptured[outlier])} of {count(occasions.caught[outlier])}. Check "
            "its counts, and whether the tagged ones had mixed in. The interval does not allow "
            "for that.",
        )
    elif abs(curvature) > _CURVATURE_Z:
        if curvature < 0:
            how = "fewer"
            cause = "animals are arriving, tags are being lost, or some are much easier to catch"
        else:
            how = "more"
            cause = "tagged animals grow easier to catch, or untagged ones are leaving"
        yield Note(
            "not-closed",
            f"The later samples have {how} tags than the earlier ones predict, by more than luck "
            f"explains. Perhaps {cause}. The interval does not allow for that, so consider using "
            "a shorter run of occasions. If you know when each animal was last caught, the method "
            "jolly-seber allows for it.",
        )
        return
    if occasions.put_back and _scatter_p_value(occasions) < _SCATTER_P:
        yield Note(
            "poor-fit",
            "The share with a tag differs between the samples by more than luck explains, so the "
            "interval may be too narrow. Check the counts, and that the tagged ones were well "
            "mixed in before each sample.",
        )


def on_a_tie(occasions: Occasions) -> Iterator[Note]:
    if occasions.put_back and occasions.recaptures and occasions.tied:
        below, best = count(occasions.best - 1), count(occasions.best)
        totals = "Two neighbouring totals" if below == best else f"{below} and {best}"
        yield Note(
            "tied-maximum",
            f"{totals} explain the data equally well. The larger is reported; either will do.",
        )


def _scatter_p_value(occasions: Occasions) -> float:
    """The p-value of a rough chi-square test of the recaptures against the best total."""
    used = occasions.informative
    if used.sum() < 2:
        return 1.0
    mean, variance = occasions.expected(occasions.best)
    residuals = occasions.recaptured[used] - mean[used]
    # The half keeps one stray recapture, where hardly any was expected, from counting for much.
    chi_square = (residuals**2 / (variance[used] + 0.5)).sum()
    return float(special.chdtrc(len(residuals) - 1, chi_square))


def _outlier(occasions: Occasions) -> tuple[int | None, float]:
    """The occasion that fits the rest worst, or None if luck explains it, and its residual.

    That is the signed root of G² in its table of tagged (t) by caught (n), with k recaptured,
    divided by what the fit leaves of its standard deviation.
    """
    mean, variance = occasions.expected(occasions.best)
    used = np.flatnonzero(variance > 0)
    if len(used) < _FEWEST_FOR_OUTLIER:
        return None, 0.0
    mean, variance = mean[used], variance[used]
    t, n, k = occasions.tagged[used], occasions.caught[used], occasions.recaptured[used]
    present = occasions.best - occasions.lost[used]
    # Half an animal allows for whole numbers.
    surplus = np.sign(k - mean) * np.maximum(abs(k - mean) - 0.5, 0)
    expected = np.array([mean, t - mean, n - mean, (present - t) * (1 - n / present)])
    excess = np.array([surplus, -surplus, -surplus, surplus])
    observed = np.maximum(expected + excess, 0)
    deviance = np.maximum(2 * deviance_term(observed, expected, excess).sum(axis=0), 0)
    information = mean**2 / variance
    leverage = information / information.sum()
    residual_share = np.maximum(1 - leverage, _LEAST_RESIDUAL_SHARE)
    residuals = np.sign(surplus) * np.sqrt(deviance / residual_share)
    worst = int(abs(residuals).argmax())
    bonferroni_p = 2 * len(used) * special.ndtr(-abs(residuals[worst]))
    return int(used[worst]) if bonferroni_p < _OUTLIER_P else None, float(residuals[worst])


def _curvature(occasions: Occasions) -> float:
    """The z score for the share tagged curving upwards as the survey goes on."""
    mean, variance = occasions.expected(occasions.best)
    if not variance.any():
        return 0.0
    # Tags that are given need not mount up, so then the order of the occasions tells the time.
    time = np.arange(len(occasions), dtype=float) if occasions.put_back else occasions.tagged
    # Centring with these weights leaves out what a different total could explain.
    score_weights = np.divide(mean, variance, out=np.zeros_like(mean), where=variance > 0)
    contrast = score_weights * (time - np.average(time, weights=score_weights**2 * variance))
    sd = math.sqrt(contrast**2 @ variance)
    if sd > _ROUNDING * time.max() * math.sqrt(variance.sum()):
        return float(contrast @ (occasions.recaptured - mean)) / sd
    return 0.0
