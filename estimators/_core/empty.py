"""Removal sites where nothing was caught.

By themselves, empty passes cannot tell an empty site from animals that are too hard to catch. But
the same animals, caught elsewhere or in another year, show that they can be caught.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from estimators._core import checks, parts
from estimators._core.checks import InputError, item
from estimators._core.results import Estimate, Note

_METHOD = "empty"
_MOST_SITES = 1_000_000
# The animals at an empty site are taken to be at least this share as easy to catch as the others,
# in the rate at which a pass takes them.
_LEAST_RELATIVE_CATCHABILITY = 0.5
# A few small catches can suggest that a pass takes them all. No more than half is believed.
_GREATEST_RATE = math.log(2)

_TAKEN_AS_EMPTY = Note(
    "taken-as-empty",
    "Nothing was caught, so this counts as none. The upper limit is the most that could all have "
    "escaped, if they are at least half as easy to catch as in the other surveys.",
)


def counted_as_none(names: list[str]) -> Note:
    """The note for what is made from such sites."""
    return Note(
        _TAKEN_AS_EMPTY.code,
        f"Nothing was caught in {parts.in_words(names)}. That counts as none or very few, which "
        "holds if any there were at least half as easy to catch as in the other surveys.",
    )


def notes(sites: Sequence[Estimate], names: Sequence[str]) -> list[Note]:
    """That note, if any of the `sites` was counted as none."""
    emptied = [name for name, site in zip(names, sites, strict=True) if site.method == _METHOD]
    return [counted_as_none(emptied)] if emptied else []


class Fishing(NamedTuple):
    """A removal series in brief.

    Attributes
    ----------
    passes
        Its efforts added up, with the hardest pass counted as 1.
    effort
        The same in the user's unit, or None if no efforts were given.
    """

    caught: float
    passes: float
    effort: float | None

    def effort_beside(self, other: "Fishing") -> float:
        """Its effort as a multiple of the other's: the lesser, if that can be read two ways."""
        ratio = self.passes / other.passes
        if self.effort is None or other.effort is None:
            return ratio
        return min(ratio, self.effort / other.effort)


def fishing_of(estimate: Estimate) -> Fishing | None:
    """None unless it is an unedited estimate of one removal series of counts, with no tags.

    The `Source` of such an estimate has the attribute `fishing`.
    """
    origin = estimate._valid_origin()
    fishing: Fishing | None = getattr(origin.source, "fishing", None) if origin else None
    return fishing


def greatest_ratio(empty: Estimate, other: Estimate, level: float) -> float | None:
    """The upper limit of an `empty` site's total over the `other`'s. None if they are not such.

    Each animal that either survey caught would have been the empty one's with a chance that rises
    with the ratio. So this needs only the catch, and holds even if the other has no upper limit.
    """
    nothing = None if empty.certain else fishing_of(empty)
    something = fishing_of(other) if other.certain else None
    if nothing is None or something is None:
        return None
    ratio_of_catches = math.expm1(-math.log((1 - level) / 2) / something.caught)
    ratio_of_shares = _LEAST_RELATIVE_CATCHABILITY * min(nothing.effort_beside(something), 1)
    return ratio_of_catches / ratio_of_shares


def with_empty_sites(
    estimates: Iterable[Estimate], *, like: Iterable[Estimate] | None = None
) -> list[Estimate]:
    """Give the same estimates, with each removal site that caught nothing counted as none.

    Alone, such a site has no estimate and no upper limit, and nor has any total that holds it.
    Here it gets 0, and a limit from the catchability that the others show. `extrapolate` and
    `change` do this themselves, and so does `removal.pooled` in its own way.

    Parameters
    ----------
    estimates : sequence of Estimate
        Of one species, fished in much the same way.
    like : sequence of Estimate, optional
        The surveys that show the catchability, if not `estimates` themselves. Only removal series
        that were estimated alone and whose catches fall can. With none, nothing is changed.

    Examples
    --------
    >>> from estimators import removal
    >>> with_empty_sites([removal.estimate([90, 60, 40]), removal.estimate([0, 0, 0])])[1]
    About 0 (empty). 95% interval: 0 to 5. Notes: taken-as-empty.
    """
    sites = _checked("estimates", estimates)
    return bounded(sites, sites if like is None else _checked("like", like))


def _checked(field: str, estimates: object) -> list[Estimate]:
    sites = []
    for index, site in enumerate(checks.items(field, estimates, most=_MOST_SITES)):
        if not isinstance(site, Estimate):
            raise InputError(item(field, index), site, "it must be an estimate")
        sites.append(site)
    return sites


def bounded(sites: Sequence[Estimate], like: Sequence[Estimate]) -> list[Estimate]:
    """As `with_empty_sites`, for arguments that have been checked."""
    if all(site.certain for site in sites):
        return list(sites)
    typical = _typical(like)
    return [_bounded(site, *typical) if typical else site for site in sites]


def _typical(sites: Sequence[Estimate]) -> tuple[Fishing, float] | None:
    """The average fishing of the sites that show a catchability, and its rate in one pass."""
    shown = [(site, fishing) for site in sites if site.value and (fishing := fishing_of(site))]
    if not shown:
        return None
    efforts = [fishing.effort for _, fishing in shown if fishing.effort is not None]
    average = Fishing(
        caught=sum(fishing.caught for _, fishing in shown) / len(shown),
        passes=sum(fishing.passes for _, fishing in shown) / len(shown),
        effort=sum(efforts) / len(efforts) if efforts else None,
    )
    escaped = 1 - average.caught * len(shown) / sum(parts.centre(site) for site, _ in shown)
    rate = -math.log(escaped) / average.passes if escaped > 0 else math.inf
    return average, min(rate, _GREATEST_RATE)


def _bounded(site: Estimate, typical: Fishing, rate: float) -> Estimate:
    fishing = None if site.certain else fishing_of(site)
    if fishing is None:
        return site
    hazard = _LEAST_RELATIVE_CATCHABILITY * rate * typical.passes * fishing.effort_beside(typical)
    other_notes = tuple(note for note in site.notes if note.code != "nothing-caught")
    return _EmptySite(fishing, hazard, (_TAKEN_AS_EMPTY, *other_notes))._at_level(site.level)


@dataclass(frozen=True)
class _EmptySite:
    """What such an estimate is made from. One animal escapes with the chance exp(-`hazard`)."""

    fishing: Fishing
    hazard: float
    notes: tuple[Note, ...]

    def _at_level(self, level: float) -> Estimate:
        return Estimate(
            value=0,
            low=0,
            high=math.floor(-math.log((1 - level) / 2) / self.hazard),
            se=None,
            level=level,
            method=_METHOD,
            certain=0,
            notes=self.notes,
        )._made_from(self)
