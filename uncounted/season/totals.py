"""Adding up a file's surveys by their labels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from estimators import Estimate, Note, density, total
from uncounted.kinds.links import Address
from uncounted.season.empty_sites import is_empty
from uncounted.season.estimates import Result, first_names
from uncounted.season.labels import Labels, grouped_by

_ADDRESS = Address("total", {}, has_page=False)
_WEIGHT_LEFT_OUT = "weight-left-out"
# The largest size that `density` takes.
_LARGEST_SIZE = 1e15


def add_up(
    results: Sequence[Result], by: Sequence[str], labels: Labels, level: float
) -> list[Result]:
    """A total for each value of these labels, or with none, of everything."""
    return [_total(parts, by, labels, level) for parts in grouped_by(results, by)]


def allowing_for_fall(parts: Sequence[Result], level: float) -> Estimate | None:
    """The total of these surveys as they are in their falling pools. None if any is in none."""
    members = _falling_parts(parts)
    return _animals(members, level, independent=False) if members else None


def _total(parts: Sequence[Result], by: Sequence[str], labels: Labels, level: float) -> Result:
    group = {name: parts[0].label(name) for name in by}
    valid = [part for part in parts if part.estimate]
    result = Result(group, parts[0].kind, _ADDRESS, parts=len(valid))
    if not valid:
        return replace(result, problem="Every survey in this total has an error.")
    notes = list(_notes(parts, labels))
    if any(part.allows_for_fall for part in valid):
        notes += _notes_on_fall(valid)
        result = replace(result, allows_for_fall=True, steady=_steady(valid, level))
        valid = _falling_parts(valid) or valid
    animals = _animals(valid, level, independent=not result.allows_for_fall)
    mass = _biomass(valid, level, independent=not result.allows_for_fall)
    size = _size(valid, labels)
    if mass:
        notes += _notes_on_biomass(valid)
    if size is None and (unsized := [part for part in valid if not part.density]) != valid:
        notes.append(_no_density(unsized))
    animals = replace(animals, notes=(*notes, *animals.notes))
    return replace(
        result,
        estimate=animals,
        falling=None if result.allows_for_fall else _falling(valid, animals),
        density=density(animals, *size) if size else None,
        biomass=mass,
        biomass_density=density(mass, *size) if size and mass and not _unweighed(valid) else None,
        weight_unit=valid[0].weight_unit,
    )


def _animals(parts: Sequence[Result], level: float, *, independent: bool) -> Estimate:
    """Falls are alike from pool to pool, so parts that allow for one are not `independent`."""
    estimates = [part.estimate for part in parts if part.estimate]
    names = [part.name for part in parts]
    return total(estimates, level=level, names=names, independent=independent)


def _falling_parts(parts: Sequence[Result]) -> list[Result]:
    """The parts of a total that allows for a fall. Empty if any has not been worked out."""
    if len(parts) == 1:
        # A total of one survey is that survey.
        (part,) = parts
        if part.allows_for_fall:
            return [part]
        return [replace(part, estimate=part.falling)] if part.falling else []
    members = [part.in_falling_pool for part in parts if part.in_falling_pool]
    return members if len(members) == len(parts) else []


def _falling(parts: Sequence[Result], classical: Estimate) -> Estimate | None:
    """The total that allows for a fall, to stand beside the classical one."""
    falling = allowing_for_fall(parts, classical.level)
    if falling and falling.high < classical.high:
        # Pooling brought the limit down, and a fall can only raise it.
        return replace(falling, high=classical.high)
    return falling


def _steady(parts: Sequence[Result], level: float) -> Estimate | None:
    """The classical total, to stand beside one that allows for a fall."""
    estimates = [part.steady if part.allows_for_fall else part.estimate for part in parts]
    return total(filter(None, estimates), level=level) if all(estimates) else None


def _notes_on_fall(parts: Sequence[Result]) -> Iterator[Note]:
    """Why a total that allows for a fall may not be the sum of the figures shown."""
    members = _falling_parts(parts)
    reasons = []
    if not all(part.allows_for_fall for part in parts):
        reasons.append("It does so at every site, those without tags too.")
    if any(new.is_pooled and not shown.alone for shown, new in zip(parts, members, strict=False)):
        reasons.append("Sites share much of that, so it comes from pooling them.")
    if reasons:
        yield Note(
            "allows-for-fall",
            "This total allows for animals that get harder to catch, and is not the sum of the "
            f"surveys' own figures. {' '.join(reasons)}",
        )
    yield from dict.fromkeys(note for member in members for note in member.pool_warnings)


def _biomass(parts: Sequence[Result], level: float, *, independent: bool) -> Estimate | None:
    """Of the parts that have one. A site where nothing was caught has none, and needs none."""
    masses = [part.biomass for part in parts if part.biomass]
    return total(masses, level=level, independent=independent) if masses else None


def _unweighed(parts: Sequence[Result]) -> list[Result]:
    return [part for part in parts if not part.biomass and not is_empty(part)]


def _notes_on_biomass(parts: Sequence[Result]) -> Iterator[Note]:
    if unweighed := _unweighed(parts):
        yield Note(
            "biomass-short",
            f"The biomass is short, and is not given for an area: it leaves out "
            f"{first_names(unweighed)}, with no weights that could be used.",
        )
    slips = [part for part in parts if any(note.code == _WEIGHT_LEFT_OUT for note in part.notes)]
    if slips:
        yield Note(
            _WEIGHT_LEFT_OUT,
            f"A weight that looks wrong was left out of the biomass at {first_names(slips)}.",
        )


def _no_density(unsized: Sequence[Result]) -> Note:
    reason = "each site needs one size, and these do not show which are one site"
    if unsized:
        reason = f"there is no size for {first_names(unsized)}"
    return Note("no-density", f"This total has no density, because {reason}.")


def _size(parts: Sequence[Result], labels: Labels) -> tuple[float, str] | None:
    """The size of all the sites together, and its unit. None unless each site has one size.

    The species and size classes at one site share its size.
    """
    sites = grouped_by(parts, [name for name in labels.names if name not in labels.animal_groups])
    if len(sites) == 1 and len(parts) > 1 and not labels.animal_groups:
        # Nothing says whether these are one place or several.
        return None
    sizes = []
    for site in sites:
        given = {part.survey.size if part.survey and part.density else None for part in site}
        size = given.pop()
        if size is None or given:
            return None
        sizes.append(size)
    unit = sizes[0][1]
    return min(sum(amount for amount, _ in sizes), _LARGEST_SIZE), unit


def _notes(parts: Sequence[Result], labels: Labels) -> Iterator[Note]:
    if failed := [part for part in parts if part.problem]:
        yield Note(
            "parts-left-out",
            f"This total is short: it leaves out {first_names(failed)}, "
            f"which {'has' if len(failed) == 1 else 'have'} an error.",
        )
    if empty := [part for part in parts if part.estimate and part.estimate.method == "empty"]:
        yield Note(
            "taken-as-empty",
            f"None were caught at {first_names(empty)}. That counts as none or very few, which "
            "holds if any there were at least half as easy to catch as elsewhere.",
        )
    times = [*labels.times, *labels.within_survey]
    others = [name for name in labels.names if name not in times]
    if times and any(len(visits) > 1 for visits in grouped_by(parts, others)):
        yield Note(
            "several-times",
            "This adds surveys of one place at different times. That is right for animals that "
            "pass through, but counts any that stay again. To avoid it, add up by "
            f"{times[-1]} too.",
        )
