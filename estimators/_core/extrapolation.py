"""From some sites to the whole river or wood."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from estimators._core import checks, empty, parts
from estimators._core import strata as _strata
from estimators._core.checks import item
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate, Note
from estimators._core.strata import Stratum
from estimators._core.total import notes_on_parts
from estimators._core.unsurveyed import Unsurveyed

# A sum that is whole but for rounding must not be rounded outwards by a further animal.
_ROUNDING = 1e-9

_NONE_FOUND = Note(
    "none-found",
    "Nothing was found at any site. There may be none at all, but a patch of any size could lie "
    "between the sites, so there is no upper limit.",
)


def extrapolate(
    sites: Iterable[Estimate | Posterior],
    sizes: Iterable[float],
    whole: float | Mapping[Any, float],
    *,
    strata: Iterable[Hashable] | None = None,
    level: float = 0.95,
    names: Iterable[str] | None = None,
) -> Estimate:
    """Estimate the total of a whole river or wood, from sites that are a fair sample of it.

    Most of the error is that the sites are not the rest, so this is far wider than the sites' own
    density times the whole. It does not hold for sites that were chosen because they looked good.

    Parameters
    ----------
    sites : sequence of Estimate or Posterior
        Of any kinds, alone or of one pool. Include those where nothing was caught.
    sizes : sequence of float
        Each site's length or area.
    whole : float, or a mapping from each stratum's name to a float
        The length or area of the whole, sites included, in the same unit.
    strata : sequence, optional
        The name of each site's stratum, such as a reach, or pool and riffle.
    level : float
        Estimates that were made at another level are worked out again.
    names : sequence of str, optional
        What the notes call each site.

    Returns
    -------
    Estimate
        The sites' animals over their size, times the whole, in each stratum (Hankin 1984). The
        interval allows both for patchiness and for the sites' own errors. If a site has no upper
        limit, there is only a lower limit.

    Raises
    ------
    InputError
        If the sites are larger than the whole, or it or a stratum has fewer than two sites.

    Examples
    --------
    >>> from estimators import removal
    >>> beck = [[12, 6, 3], [4, 3, 1], [25, 10, 6], [0, 0, 0], [40, 22, 9], [9, 5, 1], [18, 7, 4]]
    >>> extrapolate(removal.pooled([*beck, [7, 2, 2]]).sites, [100] * 8, 12_000)
    About 3,330 (extrapolated). 95% interval: 1,631 to 8,034. Notes: fair-sample.
    """
    level = checks.level(level)
    listed = checks.items("sites", sites, most=_strata.MOST_SITES)
    estimates = tuple(
        parts.checked(item("sites", index), site, level) for index, site in enumerate(listed)
    )
    parts.check_same_measure("sites", estimates)
    source = _Source(
        estimates,
        _strata.checked(len(estimates), sizes, whole, strata),
        parts.checked_names(names, len(estimates), "site"),
    )
    return source._at_level(level)


@dataclass(frozen=True)
class _Source:
    """What a whole river's estimate is made from."""

    sites: tuple[Estimate, ...]
    strata: tuple[Stratum, ...]
    names: tuple[str, ...]

    def _at_level(self, level: float) -> Estimate:
        sites = [parts.checked("sites", site, level) for site in self.sites]
        sites = empty.bounded(sites, like=sites)
        counted = _strata.scaled(sites, self.strata, level)
        certain = sum(site.certain for site in sites)
        low, high = _limits(counted, _unsurveyed(self.strata, counted), level)
        none_found = not counted.value and any(stratum.is_sampled for stratum in self.strata)
        if none_found:
            high = math.inf
        weighed = parts.is_weighed(sites[0])
        if not weighed:
            low = math.floor(low + _ROUNDING)
            high = high if math.isinf(high) else math.ceil(high - _ROUNDING)
        notes = [_NONE_FOUND] if none_found else list(_notes(sites, self.names))
        return parts.Derived(
            value=counted.value if math.isfinite(high) else None,
            low=max(low, min(certain, counted.value)),
            high=high,
            se=None,
            level=level,
            method="extrapolated",
            certain=certain,
            notes=(*notes, *_strata.notes(self.strata)),
            weighed=weighed,
        )._made_from(self)


def _unsurveyed(strata: Sequence[Stratum], counted: _strata.Scaled) -> Unsurveyed:
    density = _surveyed(counted) / sum(sum(stratum.sizes) for stratum in strata)
    by_stratum = []
    for stratum, counts in zip(strata, counted.counts, strict=True):
        sizes = np.array(stratum.sizes)
        # A stratum where none was found may still have a site like the average elsewhere.
        average_site = density * sizes.mean()
        by_stratum.append(Unsurveyed.of(counts, sizes, stratum.expansion, if_empty=average_site))
    return Unsurveyed.together(by_stratum)


def _surveyed(counted: _strata.Scaled) -> float:
    return float(sum(counts.sum() for counts in counted.counts))


def _limits(counted: _strata.Scaled, unsurveyed: Unsurveyed, level: float) -> tuple[float, float]:
    """The errors between the sites and within them, added in quadrature on the log scale."""
    value = counted.value
    if not value:
        return 0, counted.high
    surveyed = _surveyed(counted)
    between_low, between_high = (surveyed + float(limit) for limit in unsurveyed.limits(level))
    up = math.hypot(math.log(between_high / value), math.log(counted.high / value))
    if counted.low <= 0:
        return 0, value * math.exp(up)
    down = math.hypot(math.log(between_low / value), math.log(counted.low / value))
    return value * math.exp(-down), value * math.exp(up)


def _notes(sites: Sequence[Estimate], names: Sequence[str]) -> Iterator[Note]:
    yield from notes_on_parts(sites, names)
    yield from empty.notes(sites, names)
