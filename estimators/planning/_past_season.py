"""What a past season's sites show of a river, as the guess for the next plan."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from estimators._core import checks, parts
from estimators._core.checks import Description, InputError, item
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Note
from estimators._core.strata import MOST_SITES, one_for_each
from estimators._core.total import terms_of
from estimators._numerics.special import Floats
from estimators.planning._river import RANGES
from estimators.removal._pooled import SiteEstimate

# Fewer sites than this say next to nothing of a spread, and fewer than the second not much.
_FEWEST_SITES = 6
_ENOUGH_SITES = 20
# A few sites often agree by luck, but no river is more even, or more constant, than these.
_LEAST_PATCHINESS = 0.2
_LEAST_SWING = 0.1
# A site that holds nearly all the fish leaves nothing to judge it by. Its leverage stops here.
_GREATEST_LEVERAGE = 0.9


@dataclass(frozen=True, kw_only=True)
class PastSeason(Recorded):
    """Figures for a `River`, within the ranges that it allows.

    Attributes
    ----------
    sites : int
    site_size : float or None
        The median of the sizes, if they were given. `fish` is for a site of that size.
    fish, patchiness : float
    catchability : float or None
        The sites' mean `pass_chance`, by their fish. None unless they are of `removal.pooled`.
    swing : float or None
        None unless enough of the sites were fished the season before too.
    """

    sites: int
    site_size: float | None
    fish: float
    patchiness: float
    catchability: float | None
    swing: float | None
    notes: tuple[Note, ...] = ()


def past_season(
    sites: Iterable[Estimate],
    sizes: Iterable[float] | None = None,
    *,
    before: Iterable[Estimate | None] | None = None,
) -> PastSeason:
    """Measure a river's patchiness from six or more of its sites, to plan the next season.

    Parameters
    ----------
    sites : sequence of Estimate
        Include those where nothing was caught. One with no upper limit counts at its lower limit.
    sizes : sequence of float, optional
        Each site's length or area. Without them the sites are taken as equal.
    before : sequence of Estimate or None, optional
        Each site's estimate of the season before, or None if it has none.

    Examples
    --------
    >>> from estimators import removal
    >>> beck = [[12, 6, 3], [4, 3, 1], [25, 10, 6], [0, 0, 0], [40, 22, 9], [9, 5, 1], [18, 7, 4]]
    >>> round(past_season(removal.pooled(beck).sites).patchiness, 1)
    0.9
    """
    listed = checks.items("sites", sites, most=MOST_SITES)
    counts = np.array([_count(item("sites", index), site) for index, site in enumerate(listed)])
    if len(counts) < _FEWEST_SITES:
        rule = f"it takes {_FEWEST_SITES} sites to show how patchy the fish are"
        raise InputError("sites", len(counts), rule)
    if not counts.any():
        raise InputError(
            "sites", Description("all empty"), "a plan needs some fish to have been caught"
        )
    amounts = np.ones(len(counts))
    if sizes is not None:
        given = enumerate(one_for_each("sizes", sizes, len(counts)))
        amounts = np.array([checks.positive(item("sizes", index), size) for index, size in given])
    typical_size = float(np.median(amounts))
    earlier = [] if before is None else one_for_each("before", before, len(counts))
    pairs = [
        (_count(item("before", index), site), counts[index])
        for index, site in enumerate(earlier)
        if site is not None
    ]
    return PastSeason(
        sites=len(counts),
        site_size=None if sizes is None else typical_size,
        fish=_allowed("fish", typical_size * counts.sum() / amounts.sum()),
        patchiness=_allowed("patchiness", max(_patchiness(counts, amounts), _LEAST_PATCHINESS)),
        catchability=_catchability([site for site in listed if isinstance(site, Estimate)]),
        swing=_swing(*np.array(pairs).T) if len(pairs) >= _FEWEST_SITES else None,
        notes=(_FEW_SITES,) if len(counts) < _ENOUGH_SITES else (),
    )


def _count(field: str, site: object) -> float:
    if not isinstance(site, Estimate):
        raise InputError(field, site, "it must be an estimate")
    return float(parts.cautious_count(site))


def _allowed(name: str, value: float) -> float:
    return float(np.clip(value, *RANGES[name]))


def _catchability(sites: list[Estimate]) -> float | None:
    """A site that is a total, as of size classes, enters by its parts."""
    known = [
        (term.pass_chance.value, term.value)
        for site in sites
        for term in terms_of(site)
        if isinstance(term, SiteEstimate) and term.pass_chance and term.value
    ]
    if not known:
        return None
    chances, fish = np.array(known).T
    return _allowed("catchability", chances @ fish / fish.sum())


def _squares_about(counts: Floats, in_proportion_to: Floats) -> float:
    """The sum of squared residuals, with what the fit hides of each put back."""
    shares = in_proportion_to / in_proportion_to.sum()
    residuals = counts - counts.sum() * shares
    return float((residuals**2 / (1 - np.minimum(shares, _GREATEST_LEVERAGE))).sum())


def _patchiness(counts: Floats, sizes: Floats) -> float:
    """A count with mean m has the variance m + (patchiness m)^2."""
    expected = counts.sum() * sizes / sizes.sum()
    beyond_luck = _squares_about(counts, sizes) - counts.sum()
    return math.sqrt(max(beyond_luck, 0) / (expected @ expected))


def _swing(before: Floats, after: Floats) -> float | None:
    """With the ratio R, after - R before has the variance R m + R^2 m + (swing R m)^2."""
    if not before @ after:
        return None
    ratio = after.sum() / before.sum()
    beyond_luck = _squares_about(after, before) - (1 + ratio) * after.sum()
    swing = math.sqrt(max(beyond_luck, 0) / (ratio * (before @ after)))
    return _allowed("swing", max(swing, _LEAST_SWING))


_FEW_SITES = Note(
    "few-sites",
    f"Fewer than {_ENOUGH_SITES} sites often miss the fullest reaches, so the river may be "
    "patchier than they show.",
)
