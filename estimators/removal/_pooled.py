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
from estimators._numerics.special import Bools, Floats
from estimators.removal import _pool
from estimators.removal._answers import RemovalEstimate
from estimators.removal._member import Member
from estimators.removal._series import MOST_PASSES, Series
from estimators.removal._sites import Sites

MOST_SITES = 20_000
_MOST_CELLS = 2_000_000
# Sites that show a catchability: the fewest to pool, and the fewest to show how much it varies.
_FEWEST, _FEW = 3, 6
_POOR_FIT = 0.05
# The chance that luck alone leaves any of a season's sites out for its fit.
_ANY_LEFT_OUT = 0.005
_SLOWING = 2.33

_TOO_FEW = Note(
    "too-few-sites",
    f"There are too few sites to learn a shared catchability from: that takes {_FEWEST} that "
    "agree, each with a catch and at least two passes. Each site stands alone.",
)
_TOO_FLAT = Note(
    "too-little-depletion",
    "Even taken together, the catches fall too little to show a catchability, so there is none to "
    "share. Each site stands alone. Close the sites off, and make more or harder passes.",
)
_FEW_SITES = Note(
    "few-sites",
    "So few sites cannot show how much the catchability varies, so a usual amount is assumed. More "
    "sites with three passes would firm this up.",
)
_FALLS = Note(
    "catchability-falls",
    "Over all the sites, later passes catch a smaller share than the first. Those that escape are "
    "harder to catch, so these figures are likely to be too low, pooled or alone.",
)
_ODD = Note(
    "odd-site",
    "The catches here fall so differently from the rest that this site does not share their "
    "catchability, and stands alone. Check its counts, its nets and the conditions on the day.",
)
_UNUSUAL = Note(
    "unusual-site",
    "The catches here fall unusually for these sites. Luck could do that at one of them, so it is "
    "still pooled. If you know of a reason why it differs, use its answer alone.",
)
_ONE_PASS = Note(
    "calibrated",
    "One pass cannot show a catchability, so this rests wholly on that of the other sites. It "
    "holds only if this site was fished as they were, and is like them.",
)
_EMPTY = Note(
    "nothing-caught",
    "Nothing was caught. The upper limit is the most that could all have escaped, if they are as "
    "easy to catch here as at the other sites.",
)
_STRAYS = Note(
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
    rows = checks.items("catches", checks.rows(catches), most=MOST_SITES)
    spent: list[object] = [None] * len(rows)
    if efforts is not None:
        spent = checks.items("efforts", checks.rows(efforts), most=MOST_SITES)
        if not any(each is None or isinstance(each, Iterable) for each in spent):
            spent = [spent] * len(rows)
        if len(spent) != len(rows):
            rule = f"each of the {len(rows):,} sites needs its own series"
            raise InputError("efforts", Description(f"{len(spent):,} series"), rule)
    series = [_site(at, *pair) for at, pair in enumerate(zip(rows, spent, strict=True))]
    if len(series) * (longest := max(map(len, series))) > _MOST_CELLS:
        size = Description(f"{len(series):,} sites of up to {longest:,} passes")
        raise InputError("catches", size, f"sites times passes can be at most {_MOST_CELLS:,}")
    return series, Sites.of(series, [each is not None for each in spent])


def _site(index: int, catches: object, efforts: object) -> Series:
    try:
        made = checks.items("catches", catches, most=MOST_PASSES)
        given = len(made)
        # A table has blanks for the passes that were not made.
        while len(made) > 1 and (made[-1] is None or str(made[-1]) in ("nan", "<NA>")):
            made.pop()
        if efforts is not None and len(made) < given:
            efforts = checks.items("efforts", efforts, most=MOST_PASSES)[: len(made)]
        return Series.checked(made, efforts)
    except InputError as error:
        name, *rest = error.field.split(", ")
        raise InputError(
            ", ".join([name, f"site {index + 1}", *rest]), error.value, error.rule
        ) from None


def pooled(
    series: Sequence[Series],
    sites: Sites,
    level: float,
    alone: Callable[[Sequence[Series]], Iterable[RemovalEstimate]],
) -> Pooled:
    pool, kept, fits, notes = _gathered(sites, level)
    own = iter(alone([each for each, shares in zip(series, kept, strict=True) if not shares]))
    members = _members(pool, sites.digest(), fits[kept], notes, level) if pool else iter(())
    results = tuple(
        next(members) if shares else _standing_alone(next(own), (_ODD,) if pool else notes)
        for shares in kept
    )
    names = [f"site {at + 1}" for at in range(len(results))]
    total = _total.total(results, level=level, names=names)
    if pool is None:
        return Pooled(sites=results, total=total, notes=notes)
    centre, typical = pool.centre(_shares(level)), float(np.median(sites.mean_effort))
    unit = np.median(np.nan_to_num(sites.unit, nan=1))
    return Pooled(
        sites=results,
        total=total,
        notes=notes,
        catchability=float(centre[0] / unit),
        pass_chance=Interval(*(centre * typical).tolist()),
        spread=pool.spread,
    )


def _gathered(
    sites: Sites, level: float
) -> tuple[_pool.Pool | None, Bools, Floats, tuple[Note, ...]]:
    """The pool, which sites are in it, how well each fits a steady fall, and the season's notes."""
    views, nobody = _pool.readings(sites), np.zeros(len(sites), dtype=bool)
    fits = sites.misfit(_pool.best_chances(views[0]))
    kept = fits > _ANY_LEFT_OUT / len(sites)
    if (telling := kept & sites.informative).sum() >= _FEWEST:
        kept[telling] = ~_pool.odd_ones([each[telling] for each in views])
    if (teachers := (kept & sites.informative).sum()) < _FEWEST:
        return None, nobody, fits, (_TOO_FEW,)
    pool = _pool.Pool([each[kept] for each in views])
    # Short of this, only the prior would keep the totals finite.
    if pool.depletion < normal_quantile(max(level, 0.95)) ** 2 / 2:
        return None, nobody, fits, (_TOO_FLAT,)
    return (
        pool,
        kept,
        fits,
        (_FEW_SITES,) * int(teachers < _FEW) + (_FALLS,) * (pool.slowing > _SLOWING),
    )


def _shares(level: float) -> Floats:
    return np.array([0.5, (1 - level) / 2, (1 + level) / 2])


def _members(
    pool: _pool.Pool, pool_id: str, p_values: Floats, season_notes: tuple[Note, ...], level: float
) -> Iterator[SiteEstimate]:
    """Yield the estimate of each site in the pool. `p_values` are those of their fit tests."""
    sites = pool.sites
    chances = pool.chances(_shares(level))
    limits = pool.limits(level).astype(int).tolist()
    per_unit = (chances[:, 0] / np.nan_to_num(sites.unit, nan=1)).tolist()
    per_pass = (chances * sites.mean_effort[:, None]).tolist()
    unusual = pool.unusual.tolist()
    fits_poorly = (p_values < _POOR_FIT).tolist()
    passes = sites.passes.tolist()
    for row, member in enumerate(pool.members(pool_id)):
        notes = []
        if unusual[row]:
            notes.append(_UNUSUAL)
        if fits_poorly[row]:
            notes.append(_STRAYS)
        if not member.caught:
            notes.append(_EMPTY)
        elif passes[row] == 1:
            notes.append(_ONE_PASS)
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
