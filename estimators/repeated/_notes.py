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

# A bend that luck gives once in 100 surveys.
_BENT = 2.58
# Scatter is judged more strictly, since chi-square is only a rough guide to it.
_SCATTERED = 0.001
# The chance that luck makes any one occasion look odd.
_ODD = 0.02


def on_the_data(occasions: Occasions) -> Iterator[Note]:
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
    if not occasions.recaptures:
        return
    score, (odd, gap) = bend(occasions), oddest(occasions)
    if odd is not None and abs(gap) > abs(score):
        yield Note(
            "odd-occasion",
            f"Occasion {odd + 1} has {'more' if gap > 0 else 'fewer'} tags than the others "
            f"predict, by more than luck explains: {count(occasions.recaptured[odd])} of "
            f"{count(occasions.caught[odd])}. Check its counts, and whether the tagged ones had "
            "mixed in. The interval does not allow for that.",
        )
    elif abs(score) > _BENT:
        how, cause = (
            ("fewer", "animals are arriving, tags are being lost, or some are much easier to catch")
            if score < 0
            else ("more", "tagged animals grow easier to catch, or untagged ones are leaving")
        )
        yield Note(
            "not-closed",
            f"The later samples have {how} tags than the earlier ones predict, by more than luck "
            f"explains. Perhaps {cause}. The interval does not allow for that, so consider using "
            "a shorter run of occasions. If you know when each animal was last caught, the method "
            "jolly-seber allows for it.",
        )
        return
    if occasions.put_back and _scatter_tail(occasions) < _SCATTERED:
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


def _scatter_tail(occasions: Occasions) -> float:
    """Roughly the chance that the occasions would disagree this much with the best total."""
    mean, variance = (each[occasions.informative] for each in occasions.expected(occasions.best))
    if len(mean) < 2:
        return 1.0
    gaps = occasions.recaptured[occasions.informative] - mean
    # The half keeps one stray recapture, where hardly any was expected, from counting for much.
    return float(special.chdtrc(len(mean) - 1, (gaps**2 / (variance + 0.5)).sum()))


def oddest(occasions: Occasions) -> tuple[int | None, float]:
    """The occasion that fits the rest worst, if it is odd, and by how many standard deviations.

    That is the signed root of G² in its table of tagged by caught, less what the fit absorbs.
    """
    mean, variance = occasions.expected(occasions.best)
    used = np.flatnonzero(variance > 0)
    if len(used) < 3:
        return None, 0.0
    t, n, k = occasions.tagged[used], occasions.caught[used], occasions.recaptured[used]
    there, mean = occasions.best - occasions.lost[used], mean[used]
    # Half an animal allows for whole numbers.
    gap = np.sign(k - mean) * np.maximum(abs(k - mean) - 0.5, 0)
    cells = np.array([mean, t - mean, n - mean, (there - t) * (1 - n / there)])
    excess = np.array([gap, -gap, -gap, gap])
    misfit = np.maximum(
        2 * deviance_term(np.maximum(cells + excess, 0), cells, excess).sum(axis=0), 0
    )
    weight = mean**2 / variance[used]
    scores = np.sign(gap) * np.sqrt(misfit / np.maximum(1 - weight / weight.sum(), 0.01))
    worst = int(abs(scores).argmax())
    odd = 2 * len(used) * special.ndtr(-abs(scores[worst])) < _ODD
    return int(used[worst]) if odd else None, float(scores[worst])


def bend(occasions: Occasions) -> float:
    """In standard deviations, how far the share tagged curves upwards as the survey goes on."""
    mean, variance = occasions.expected(occasions.best)
    if not variance.any():
        return 0.0
    # Leaving out what a different total could explain.
    lean = np.divide(mean, variance, out=np.zeros_like(mean), where=variance > 0)
    # Tags that are given need not mount up, so then the order of the occasions tells the time.
    time = np.arange(len(occasions), dtype=float) if occasions.put_back else occasions.tagged
    contrast = lean * (time - np.average(time, weights=lean**2 * variance))
    spread = math.sqrt(contrast**2 @ variance)
    return (
        float(contrast @ (occasions.recaptured - mean)) / spread
        if spread > 1e-9 * time.max() * math.sqrt(variance.sum())
        else 0.0
    )
