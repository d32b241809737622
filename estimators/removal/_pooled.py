"""A season of removal sites, and the estimate that each gets from their pool."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from estimators import formatting
from estimators._core import total as _total
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Interval, Note, listed
from estimators._numerics.special import Floats
from estimators.removal import _falling, _pool_notes, _selection
from estimators.removal._answers import RemovalEstimate
from estimators.removal._falling import FallingEstimate
from estimators.removal._member import Member
from estimators.removal._pool import Pool
from estimators.removal._season import Season
from estimators.removal._selection import Selection
from estimators.removal._series import Series
from estimators.removal._sites import Sites

# A site whose fit test gives a p-value below this gets a note.
_POOR_FIT = 0.05
# Tags rule a steady catchability out once its posterior probability is below this.
_STEADY_RULED_OUT = 0.05
_SHAPE_IN_DOUBT = _pool_notes.FALL_SHAPE_ASSUMED, _pool_notes.SEASON_FITS_POORLY

EstimateMany = Callable[[Sequence[Series]], Iterable[RemovalEstimate]]


@dataclass(frozen=True, kw_only=True, repr=False)
class SiteEstimate(Estimate):
    """An `Estimate` for one site of `pooled`. Its `method` is ``pooled``, unless it stands alone.

    Attributes
    ----------
    catchability : float or None
        Per unit of effort, before any fall.
    pass_chance : Interval or None
        The chance that an average pass here catches a given animal, or if a fall is allowed for,
        that the first pass does. None if it stands alone.
    """

    catchability: float | None
    pass_chance: Interval | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Pooled(Recorded):
    """What `pooled` gives. If nothing could be shared, a note says why and the last four are None.

    Attributes
    ----------
    sites : tuple of SiteEstimate
    total : Estimate
        Its value is the median of the sum, which is a little above the sum of the sites' medians.
    catchability : float or None
        The common value, per unit of effort and before any fall.
    pass_chance : Interval or None
        The same for an average pass, or if a fall is allowed for, for the first.
    spread : float or None
        The standard deviation of the log odds of capture, from site to site.
    fall : Interval or None
        The share by which a second pass is less likely to catch an animal than an equal first one:
        0.2 takes a chance of 0.5 to 0.4. None if no fall is allowed for.
    """

    sites: tuple[SiteEstimate, ...]
    total: Estimate
    notes: tuple[Note, ...]
    catchability: float | None = None
    pass_chance: Interval | None = None
    spread: float | None = None
    fall: Interval | None = None

    def __repr__(self) -> str:
        shared = "Nothing shared"
        if self.catchability is not None:
            shared = f"Catchability {formatting.number(self.catchability, 2)}"
        if self.fall is not None and self.fall.value:
            shared += f", then {formatting.chance(self.fall.value)} less"
        total = replace(self.total, notes=())
        return f"Sites: {len(self.sites):,}. {shared}. {total}{listed(self.notes)}"


def pooled(season: Season, level: float, estimate_many: EstimateMany, *, falling: bool) -> Pooled:
    """Pool the sites that can be. `estimate_many` gives steady estimates of those left alone."""
    sites = season.sites
    if not falling:
        selection = _selection.steady(sites, level)
        estimates = _estimates(season, selection, level, estimate_many)
    else:
        selection = _selection.falling(sites)
        if_steady = None
        if _steady_limits_count(selection):
            # With no `estimate_many`, a site with tags that stands alone keeps them.
            alone = None if sites.tagged.any() else estimate_many
            if_steady = _estimates(season, _selection.steady(sites, level), level, alone)
        estimates = _estimates(season, selection, level, None, if_steady)

    names = [f"site {index + 1}" for index in range(len(estimates))]
    total = _total.total(estimates, level=level, names=names)
    pool = selection.pool
    if pool is None:
        return Pooled(sites=estimates, total=total, notes=selection.notes)
    probabilities = _median_and_tails(level)
    chance = pool.typical_chance(probabilities)
    typical_unit = np.median(np.nan_to_num(sites.unit, nan=1))
    typical_effort = float(np.median(_quoted_efforts(sites, selection)))
    return Pooled(
        sites=estimates,
        total=total,
        notes=selection.notes,
        catchability=float(chance[0] / typical_unit),
        pass_chance=Interval(*(chance * typical_effort).tolist()),
        spread=pool.spread,
        fall=Interval(*selection.fall.drops(probabilities).tolist()) if selection.fall else None,
    )


def _steady_limits_count(selection: Selection) -> bool:
    """Whether lower limits must reach down to the steady model's.

    The prior on the fall would otherwise lift them too high where there is none. Only tags can
    rule that case out, since what catches say of the fall hangs on its assumed shape.
    """
    if selection.pool is None or selection.fall is None:
        return False
    return not selection.pool.sites.tagged.any() or selection.fall.steady_chance > _STEADY_RULED_OUT


def _median_and_tails(level: float) -> Floats:
    return np.array([0.5, (1 - level) / 2, (1 + level) / 2])


def _quoted_efforts(sites: Sites, selection: Selection) -> Floats:
    """At each site, the scaled effort of the pass that `pass_chance` speaks of."""
    return sites.efforts[:, 0] if selection.fall else sites.mean_effort


def _estimates(
    season: Season,
    selection: Selection,
    level: float,
    estimate_many: EstimateMany | None,
    if_steady: Sequence[Estimate] | None = None,
) -> tuple[SiteEstimate, ...]:
    """Each site's estimate. With no `estimate_many`, those that stand alone allow for a fall."""
    pool = selection.pool
    is_alone = selection.verdicts.odd | (pool is None)
    rows = np.flatnonzero(is_alone).tolist()
    own: list[RemovalEstimate | FallingEstimate] = []
    if estimate_many:
        own += estimate_many([season.series[row] for row in rows])
    else:
        own += (_falling.estimate(season.series[row], season.tags[row], level) for row in rows)
    if pool is None:
        return tuple(_standing_alone(each, selection.notes) for each in own)

    digest = season.sites.digest()
    members = pool.members(f"{digest}, falling" if selection.fall else digest)
    if if_steady:
        members = [
            replace(member, if_steady=if_steady[row])
            for member, row in zip(members, np.flatnonzero(~is_alone).tolist(), strict=True)
        ]
    if selection.fall and any(note in selection.notes for note in _SHAPE_IN_DOUBT):
        fits_poorly = _pool_notes.SEASON_FITS_POORLY in selection.notes
        margin = replace(pool.shape_margin, fits_poorly=fits_poorly)
        members = [replace(member, shape_margin=margin) for member in members]
    shared = _shared_estimates(pool, members, selection, level)
    alone = iter([_standing_alone(each, (_pool_notes.ODD_SITE,)) for each in own])
    return tuple(next(alone if stands_alone else shared) for stands_alone in is_alone)


def _shared_estimates(
    pool: Pool, members: Sequence[Member], selection: Selection, level: float
) -> Iterator[SiteEstimate]:
    """Yield the estimate of each site in the pool."""
    sites = pool.sites
    chances = pool.chances(_median_and_tails(level))
    limits = pool.limits(level).astype(int).tolist()
    per_unit = (chances[:, 0] / np.nan_to_num(sites.unit, nan=1)).tolist()
    per_pass = (chances * _quoted_efforts(sites, selection)[:, None]).tolist()
    for row, own_notes in enumerate(_notes_on_each_site(pool, selection)):
        member = members[row]
        value, low, high = limits[row]
        low, high = member.widened(value, low, high, level)
        if member.if_steady:
            low = min(low, int(member.if_steady.low))
        notes = (*own_notes, *selection.notes)
        source = _SiteSource(member, notes, per_unit[row], Interval(*per_pass[row]))
        yield source.estimate(value, low, high, level=level)


def _notes_on_each_site(pool: Pool, selection: Selection) -> Iterator[list[Note]]:
    sites = pool.sites
    verdicts = selection.verdicts
    doubtful = verdicts.doubtful[~verdicts.odd].tolist()
    fits_poorly = (verdicts.p_values[~verdicts.odd] < _POOR_FIT).tolist()
    unusual = pool.unusual.tolist()
    informative = sites.informative.tolist()
    for row, caught in enumerate(sites.total.tolist()):
        notes = []
        if doubtful[row]:
            notes.append(_pool_notes.DOUBTFUL_SITE)
        elif unusual[row]:
            notes.append(_pool_notes.UNUSUAL_SITE)
        if fits_poorly[row] and _pool_notes.SEASON_FITS_POORLY not in selection.notes:
            notes.append(_pool_notes.POOR_FIT)
        if not caught:
            notes.append(_pool_notes.NOTHING_CAUGHT)
        elif not informative[row]:
            notes.append(_pool_notes.CALIBRATED)
        yield notes


@dataclass(frozen=True)
class _SiteSource:
    """What a pooled site's estimate is made from."""

    member: Member
    notes: tuple[Note, ...]
    catchability: float
    pass_chance: Interval

    def _at_level(self, level: float) -> Estimate:
        return self.estimate(*self.member.limits(level), level=level)

    def estimate(self, value: int, low: int, high: int, *, level: float) -> SiteEstimate:
        return SiteEstimate(
            value=value,
            low=low,
            high=high,
            se=None,
            level=level,
            method="pooled",
            certain=int(self.member.tagged + self.member.caught),
            notes=self.notes,
            catchability=self.catchability,
            pass_chance=self.pass_chance,
        )._made_from(self, pool_member=self.member)


def _standing_alone(
    own: RemovalEstimate | FallingEstimate, reasons: tuple[Note, ...]
) -> SiteEstimate:
    """A site's own estimate, with the notes that say why it is not pooled."""
    return SiteEstimate(
        value=own.value,
        low=own.low,
        high=own.high,
        se=own.se,
        level=own.level,
        method=own.method,
        certain=own.certain,
        notes=(*reasons, *own.notes),
        catchability=own.catchability,
        _origin=own._valid_origin(),
    )
