"""Which sites of a season share their catchability, and the pool that they make.

A site can differ from the rest in two ways: its catches fit no smooth fall, or its catchability is
unrelated to theirs. By either, it is `doubtful` if luck seldom does as much, and is then pooled
with a heavier tail. It is `odd` if luck as good as never does, and only then stands alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core.results import Note, normal_quantile
from estimators._numerics.convergence import NOT_CONVERGED
from estimators._numerics.search import highest
from estimators._numerics.special import Bools, Floats
from estimators.removal import _pool_notes as notes
from estimators.removal._pool import Pool
from estimators.removal._pool_notes import FEWEST_SITES
from estimators.removal._readings import (
    EffortReading,
    best_chances,
    chances_by_luck,
    effort_readings,
    outliers,
    smoothed,
)
from estimators.removal._shared_fall import SharedFall, fall_of
from estimators.removal._sites import Sites

# The fewest sites that show how much the catchability varies.
_ENOUGH_SITES = 6
# The chances that luck alone makes any of a season's sites doubtful for its fit, and odd.
_ANY_DOUBTFUL_FIT = 0.005
_ANY_ODD_FIT = 0.0002
# The chance that luck alone makes any odd for its catchability. Only those on the low side, about
# half, can lose their upper limit.
_ANY_ODD_OUTLIER = 0.002
# Luck includes this SD in the log odds of capture, which is slight for sites that are fished alike.
_SLIGHT_SPREAD = 0.25
# In standard deviations: what luck gives once in 100 seasons, to one side and to either.
_FALLING_Z = 2.33
_EITHER_WAY_Z = 2.58
# The catches must show depletion at this level at least, whatever level is asked for.
_DEPLETION_LEVEL = 0.95
# Fewer recaptures than this leave the fall to its prior, much as none do.
_FEWEST_RECAPTURES = 10
# A catch over this, and this many times the recaptures, fixes the fall by its assumed shape. Totals
# hold at about a thousand caught, and not at twenty thousand.
_OUTWEIGHING_CATCH = 2500
_OUTWEIGHING_RATIO = 10
# The steepest drop in the studies behind the prior is about 0.4. It gets a note if it is over a
# half, with no more doubt than this.
_STEEPEST_USUAL_DROP = 0.5
_STEEP_DOUBT = 0.05
# Drops at which most seasons' sites all fit, which saves a search.
_USUAL_DROPS = (0.2, 0.0, 0.4)
_WIDEST_DROP = 0.9
# In that search a site's chi-square counts in full up to about here, and then only by its log.
_ORDINARY_CHI_SQUARE = 4
# Setting a site apart moves the fall, by which the others are judged. That settles in this many.
_MOST_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Verdicts:
    """For each site: whether it is `odd`, whether `doubtful`, and the p-value of its fit."""

    odd: Bools
    doubtful: Bools
    p_values: Floats

    @classmethod
    def on_the_fit(cls, sites: Sites, chi_squares: Floats) -> Self:
        p_values = sites.fit_p_values(chi_squares)
        odd = p_values <= _ANY_ODD_FIT / len(sites)
        return cls(odd, p_values <= _ANY_DOUBTFUL_FIT / len(sites), p_values)

    def with_outliers(self, readings: Sequence[EffortReading]) -> Self:
        """Add the sites whose catchability may be unrelated to the rest."""
        sites = readings[0].sites
        judged = ~self.odd & sites.informative
        if judged.sum() < FEWEST_SITES:
            return self
        is_outlier = np.zeros_like(judged)
        is_outlier[judged] = outliers([reading[judged] for reading in readings])
        if not is_outlier.any():
            return self
        usual = judged & ~is_outlier
        # Catches that rise suggest animals moving in, and get no such benefit of the doubt.
        by_luck = np.where(
            sites.falls | (sites.passes == 1),
            chances_by_luck(readings, usual, _SLIGHT_SPREAD),
            chances_by_luck(readings, usual, 0),
        )
        odd = self.odd | (is_outlier & (by_luck < _ANY_ODD_OUTLIER / len(judged)))
        return type(self)(odd, self.doubtful | is_outlier, self.p_values)

    def leave_too_few(self, sites: Sites) -> bool:
        return bool((sites.informative & ~self.odd).sum() < FEWEST_SITES)

    def agree_with(self, other: Self) -> bool:
        return bool((self.odd == other.odd).all() and (self.doubtful == other.doubtful).all())


@dataclass(frozen=True, eq=False)
class Selection:
    """The pool of the sites that are not odd.

    Attributes
    ----------
    notes
        On the season as a whole.
    pool
        None if nothing can be shared.
    fall
        None as well if no fall is allowed for.
    """

    verdicts: Verdicts
    notes: tuple[Note, ...]
    pool: Pool | None = None
    fall: SharedFall | None = None


def steady(sites: Sites, level: float) -> Selection:
    """Set the odd sites apart, and pool the rest with a catchability that does not fall."""
    readings = effort_readings(sites)
    own_chances = _own_chances(sites) if sites.tagged.any() else best_chances(readings[0])
    verdicts = Verdicts.on_the_fit(sites, sites.chi_squares(own_chances)).with_outliers(readings)
    # Large catches that fall fit no steady model, so those that show it best are not in the pool.
    most_fall = _most_show_a_fall(sites, own_chances)
    if_alone = (notes.CATCHABILITY_FALLS,) if most_fall else ()
    if verdicts.leave_too_few(sites):
        return Selection(verdicts, (notes.TOO_FEW_SITES, *if_alone))
    pool = Pool.steady([reading.doubting(verdicts.doubtful)[~verdicts.odd] for reading in readings])
    if not _depletes(pool.depletion, max(level, _DEPLETION_LEVEL)):
        return Selection(verdicts, (notes.TOO_LITTLE_DEPLETION, *if_alone))

    season_notes = []
    if pool.sites.informative.sum() < _ENOUGH_SITES:
        season_notes.append(notes.FEW_SITES)
    if most_fall or pool.falling_catchability_z > _FALLING_Z:
        season_notes.append(notes.CATCHABILITY_FALLS)
    if not pool.converged:
        season_notes.append(NOT_CONVERGED)
    return Selection(verdicts, tuple(season_notes), pool)


def falling(sites: Sites) -> Selection:
    """Set the odd sites apart, and pool the rest with a fall that they share."""
    by_fit = _fit_at_a_fall_that_suits_most(sites)
    verdicts = by_fit
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        if verdicts.leave_too_few(sites):
            return Selection(verdicts, (notes.TOO_FEW_SITES,))
        kept = ~verdicts.odd
        fall = SharedFall.of(sites[kept], verdicts.doubtful[kept])
        drop = float(fall.drops(np.array([0.5]))[0])
        readings = effort_readings(sites.with_fall(fall_of(drop)))
        revised = by_fit.with_outliers([smoothed(reading) for reading in readings])
        if revised.agree_with(verdicts) or not rounds_left:
            break
        verdicts = revised
    if not _depletes(fall.depletion, _DEPLETION_LEVEL):
        return Selection(verdicts, (notes.TOO_LITTLE_DEPLETION,))

    pool = fall.pool()
    p_values = sites.fit_p_values(_chi_squares(sites, drop))
    verdicts = Verdicts(verdicts.odd, verdicts.doubtful, p_values)
    return Selection(verdicts, tuple(_notes_on_a_fall(pool, fall, drop)), pool, fall)


def _notes_on_a_fall(pool: Pool, fall: SharedFall, drop: float) -> Iterator[Note]:
    sites = pool.sites
    if sites.informative.sum() < _ENOUGH_SITES:
        yield notes.FEW_SITES
    if sites.can_show_a_fall and fall.z > _FALLING_Z:
        yield notes.fall_allowed_for(drop)
    if sites.back.sum() < _FEWEST_RECAPTURES:
        yield notes.FALL_NOT_MEASURED
    shaped_catch = sites.untagged[sites.passes > 2].sum()
    if shaped_catch > max(_OUTWEIGHING_CATCH, _OUTWEIGHING_RATIO * sites.back.sum()):
        yield notes.FALL_SHAPE_ASSUMED
    if abs(sites.late_tags_z) > _EITHER_WAY_Z:
        yield notes.tags_unlike_untagged(later=sites.late_tags_z > 0)
    if fall.drops(np.array([_STEEP_DOUBT]))[0] > _STEEPEST_USUAL_DROP:
        yield notes.STEEP_FALL
    if max(abs(pool.falling_catchability_z), abs(pool.tags_back_z)) > _EITHER_WAY_Z:
        yield notes.SEASON_FITS_POORLY
    if not (pool.converged and fall.converged):
        yield NOT_CONVERGED


def _depletes(depletion: float, level: float) -> bool:
    """Whether the catches fall enough. Short of that, only the prior would keep totals finite."""
    return depletion >= normal_quantile(level) ** 2 / 2


def _most_show_a_fall(sites: Sites, own_chances: Floats) -> bool:
    """Whether most sites of three passes or more each show a fall by themselves."""
    scores, variances = sites.falling_catchability_score(own_chances)
    showing = ((variances > 1) & (scores > _FALLING_Z * np.sqrt(variances))).sum()
    return bool(showing >= FEWEST_SITES and showing > (sites.passes > 2).sum() / 2)


def _own_chances(sites: Sites) -> Floats:
    """The p that best fits each site's catches, whatever its tags say."""
    return best_chances(effort_readings(sites.ignoring_tags())[0])


def _chi_squares(sites: Sites, drop: float) -> Floats:
    fallen = sites.with_fall(fall_of(drop))
    return fallen.chi_squares(_own_chances(fallen))


def _fit_at_a_fall_that_suits_most(sites: Sites) -> Verdicts:
    """Test each site's fit, at a fall that no one site can choose however large its catches."""
    for drop in _USUAL_DROPS:
        verdicts = Verdicts.on_the_fit(sites, _chi_squares(sites, drop))
        if not verdicts.doubtful.any():
            return verdicts

    def suitability(drops: Floats) -> Floats:
        # The log of a Cauchy density for each site's misfit.
        misfits = np.array([_chi_squares(sites, drop) for drop in drops.tolist()])
        return np.asarray(-np.log1p(misfits / _ORDINARY_CHI_SQUARE).sum(axis=1))

    drop, _ = highest(suitability, 0, _WIDEST_DROP, points=19, flat=len(sites) / 20)
    return Verdicts.on_the_fit(sites, _chi_squares(sites, drop))
