"""A season of removal sites: which can share their catchability, and what each then gets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from estimators import formatting
from estimators._core import checks
from estimators._core import total as _total
from estimators._core.checks import Description, InputError
from estimators._core.records import Recorded
from estimators._core.results import Estimate, Interval, Note, listed, normal_quantile
from estimators._numerics.convergence import NOT_CONVERGED
from estimators._numerics.special import Bools, Floats
from estimators.removal import _pool
from estimators.removal._answers import RemovalEstimate
from estimators.removal._member import Member
from estimators.removal._series import MOST_PASSES, Series
from estimators.removal._sites import Sites

# Caps on the time and the memory that one pool takes.
MOST_SITES = 20_000
_MOST_CELLS = 2_000_000
# Sites that show a catchability: the fewest to pool, and the fewest to show how much it varies.
_FEWEST_SITES = 3
_ENOUGH_SITES = 6
# A site whose fit test gives a p-value below this gets a note.
_POOR_FIT = 0.05
# The chance that luck alone leaves any of a season's sites out for its fit.
_ANY_LEFT_OUT = 0.005
# In standard deviations: a sign of falling catchability that luck gives once in 100 seasons.
_FALLING_Z = 2.33
# The catches must show depletion at this level at least, whatever level is asked for.
_DEPLETION_LEVEL = 0.95

_TOO_FEW_SITES = Note(
    "too-few-sites",
    f"There are too few sites to learn a shared catchability from: that takes {_FEWEST_SITES} "
    "that agree, each with a catch and at least two passes. Each site stands alone.",
)
_TOO_LITTLE_DEPLETION = Note(
    "too-little-depletion",
    "Even taken together, the catches fall too little to show a catchability, so there is none to "
    "share. Each site stands alone. Close the sites off, and make more or harder passes.",
)
_FEW_SITES = Note(
    "few-sites",
    "So few sites cannot show how much the catchability varies, so a usual amount is assumed. More "
    "sites with three passes would firm this up.",
)
_CATCHABILITY_FALLS = Note(
    "catchability-falls",
    "Over all the sites, later passes catch a smaller share than the first. Those that escape are "
    "harder to catch, so these figures are likely to be too low, pooled or alone.",
)
_ODD_SITE = Note(
    "odd-site",
    "The catches here fall so differently from the rest that this site does not share their "
    "catchability, and stands alone. Check its counts, its nets and the conditions on the day.",
)
_UNUSUAL_SITE = Note(
    "unusual-site",
    "The catches here fall unusually for these sites. Luck could do that at one of them, so it is "
    "still pooled. If you know of a reason why it differs, use its answer alone.",
)
_CALIBRATED = Note(
    "calibrated",
    "One pass cannot show a catchability, so this rests wholly on that of the other sites. It "
    "holds only if this site was fished as they were, and is like them.",
)
_NOTHING_CAUGHT = Note(
    "nothing-caught",
    "Nothing was caught. The upper limit is the most that could all have escaped, if they are as "
    "easy to catch here as at the other sites.",
)
_POOR_FIT_NOTE = Note(
    "poor-fit",
    "The catches stray from a steady fall by more than luck explains, so the interval may be too "
    "narrow. Check that the effort and conditions were as entered, and that none moved in or out.",
)


@dataclass(frozen=True, kw_only=True, repr=False)
class SiteEstimate(Estimate):
    """An `Estimate` for one site of `pooled`. Its `method` is ``pooled``, unless it stands alone.

    Attributes
    ----------
    catchability : float or None
        Per unit of effort.
    pass_chance : Interval or None
        The chance that an average pass here catches a given animal. None if it stands alone.
    """

    catchability: float | None
    pass_chance: Interval | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Pooled(Recorded):
    """What `pooled` gives. If nothing could be shared, a note says why and the last three are None.

    Attributes
    ----------
    sites : tuple of SiteEstimate
    total : Estimate
        Its value is the median of the sum, which is a little above the sum of the sites' medians.
    catchability : float or None
        The common value, per unit of effort.
    pass_chance : Interval or None
        The same, for an average pass.
    spread : float or None
        The standard deviation of the log odds of capture, from site to site.
    """

    sites: tuple[SiteEstimate, ...]
    total: Estimate
    notes: tuple[Note, ...]
    catchability: float | None = None
    pass_chance: Interval | None = None
    spread: float | None = None

    def __repr__(self) -> str:
        shared = "Nothing shared"
        if self.catchability is not None:
            shared = f"Catchability {formatting.number(self.catchability, 2)}"
        total = replace(self.total, notes=())
        return f"Sites: {len(self.sites):,}. {shared}. {total}{listed(self.notes)}"


def checked(catches: object, efforts: object) -> tuple[list[Series], Sites]:
    """Check every site's series. Return them one by one, and side by side."""
    rows = checks.items("catches", checks.rows(catches), most=MOST_SITES)
    effort_rows = _efforts_by_site(efforts, len(rows))
    series = [
        _checked_site(index, site_catches, site_efforts)
        for index, (site_catches, site_efforts) in enumerate(zip(rows, effort_rows, strict=True))
    ]
    longest = max(map(len, series))
    if len(series) * longest > _MOST_CELLS:
        size = Description(f"{len(series):,} sites of up to {longest:,} passes")
        raise InputError("catches", size, f"sites times passes can be at most {_MOST_CELLS:,}")
    return series, Sites.of(series, [row is not None for row in effort_rows])


def _efforts_by_site(efforts: object, site_count: int) -> list[object]:
    """Each site's efforts or None, from a series for each site or one series for them all."""
    if efforts is None:
        return [None] * site_count
    rows = checks.items("efforts", checks.rows(efforts), most=MOST_SITES)
    if not any(row is None or isinstance(row, Iterable) for row in rows):
        return [rows] * site_count
    if len(rows) != site_count:
        rule = f"each of the {site_count:,} sites needs its own series"
        raise InputError("efforts", Description(f"{len(rows):,} series"), rule)
    return rows


def _checked_site(index: int, catches: object, efforts: object) -> Series:
    """One site's series. An error names the site."""
    try:
        passes = checks.items("catches", catches, most=MOST_PASSES)
        columns = len(passes)
        # A table has blanks for the passes that were not made.
        while len(passes) > 1 and (passes[-1] is None or str(passes[-1]) in ("nan", "<NA>")):
            passes.pop()
        if efforts is not None and len(passes) < columns:
            efforts = checks.items("efforts", efforts, most=MOST_PASSES)[: len(passes)]
        return Series.checked(passes, efforts)
    except InputError as error:
        name, *rest = error.field.split(", ")
        raise error.renamed(", ".join([name, f"site {index + 1}", *rest])) from None


@dataclass(frozen=True, eq=False)
class _Selection:
    """Which sites share their catchability.

    Attributes
    ----------
    pool
        None if nothing can be shared.
    is_pooled, p_values
        For each site: whether it is in the pool, and its test of a steady fall.
    notes
        On the season as a whole.
    """

    pool: _pool.Pool | None
    is_pooled: Bools
    p_values: Floats
    notes: tuple[Note, ...]


def pooled(
    series: Sequence[Series],
    sites: Sites,
    level: float,
    estimate_alone: Callable[[Sequence[Series]], Iterable[RemovalEstimate]],
) -> Pooled:
    """Pool the sites that can be, and give the others to `estimate_alone`."""
    selection = _select(sites, level)
    pool = selection.pool
    is_pooled = selection.is_pooled
    notes = selection.notes
    alone = iter(estimate_alone([series[index] for index in np.flatnonzero(~is_pooled).tolist()]))
    if pool is None:
        estimates = tuple(_standing_alone(own, notes) for own in alone)
        return Pooled(sites=estimates, total=_total_of(estimates, level), notes=notes)

    members = _members(pool, sites.digest(), selection.p_values[is_pooled], notes, level)
    estimates = tuple(
        next(members) if is_member else _standing_alone(next(alone), (_ODD_SITE,))
        for is_member in is_pooled
    )
    chance = pool.typical_chance(_median_and_tails(level))
    typical_unit = np.median(np.nan_to_num(sites.unit, nan=1))
    typical_effort = float(np.median(sites.mean_effort))
    return Pooled(
        sites=estimates,
        total=_total_of(estimates, level),
        notes=notes,
        catchability=float(chance[0] / typical_unit),
        pass_chance=Interval(*(chance * typical_effort).tolist()),
        spread=pool.spread,
    )


def _total_of(estimates: Sequence[SiteEstimate], level: float) -> Estimate:
    names = [f"site {index + 1}" for index in range(len(estimates))]
    return _total.total(estimates, level=level, names=names)


def _select(sites: Sites, level: float) -> _Selection:
    """Leave out the sites that fit no steady fall, then the outliers, and pool the rest."""
    readings = _pool.effort_readings(sites)
    p_values = sites.fit_p_values(_pool.best_chances(readings[0]))
    kept = p_values > _ANY_LEFT_OUT / len(sites)
    informative = kept & sites.informative
    if informative.sum() >= _FEWEST_SITES:
        is_outlier = _pool.outliers([reading[informative] for reading in readings])
        kept[informative] = ~is_outlier

    informative_count = (kept & sites.informative).sum()
    if informative_count < _FEWEST_SITES:
        return _Selection(None, np.zeros_like(kept), p_values, (_TOO_FEW_SITES,))
    pool = _pool.Pool([reading[kept] for reading in readings])
    # Short of this, only the prior would keep the totals finite.
    if pool.depletion < normal_quantile(max(level, _DEPLETION_LEVEL)) ** 2 / 2:
        return _Selection(None, np.zeros_like(kept), p_values, (_TOO_LITTLE_DEPLETION,))

    notes = []
    if informative_count < _ENOUGH_SITES:
        notes.append(_FEW_SITES)
    if pool.falling_catchability_z > _FALLING_Z:
        notes.append(_CATCHABILITY_FALLS)
    if not pool.converged:
        notes.append(NOT_CONVERGED)
    return _Selection(pool, kept, p_values, tuple(notes))


def _median_and_tails(level: float) -> Floats:
    return np.array([0.5, (1 - level) / 2, (1 + level) / 2])


def _members(
    pool: _pool.Pool, pool_id: str, p_values: Floats, season_notes: tuple[Note, ...], level: float
) -> Iterator[SiteEstimate]:
    """Yield the estimate of each site in the pool. `p_values` are those of their fit tests."""
    sites = pool.sites
    chances = pool.chances(_median_and_tails(level))
    limits = pool.limits(level).astype(int).tolist()
    per_unit = (chances[:, 0] / np.nan_to_num(sites.unit, nan=1)).tolist()
    per_pass = (chances * sites.mean_effort[:, None]).tolist()
    unusual = pool.unusual.tolist()
    fits_poorly = (p_values < _POOR_FIT).tolist()
    passes = sites.passes.tolist()
    for row, member in enumerate(pool.members(pool_id)):
        notes = []
        if unusual[row]:
            notes.append(_UNUSUAL_SITE)
        if fits_poorly[row]:
            notes.append(_POOR_FIT_NOTE)
        if not member.caught:
            notes.append(_NOTHING_CAUGHT)
        elif passes[row] == 1:
            notes.append(_CALIBRATED)
        source = _SiteSource(
            member, (*notes, *season_notes), per_unit[row], Interval(*per_pass[row])
        )
        yield source.estimate(*limits[row], level=level)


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
            certain=int(self.member.caught),
            notes=self.notes,
            catchability=self.catchability,
            pass_chance=self.pass_chance,
        )._made_from(self, pool_member=self.member)


def _standing_alone(own: RemovalEstimate, reasons: tuple[Note, ...]) -> SiteEstimate:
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
