"""Adding up a file's surveys by their labels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from estimators import Estimate, Note, density, total
from uncounted.kinds.links import Address
from uncounted.season.estimates import Result, first_names
from uncounted.season.labels import Labels, grouped_by

_ADDRESS = Address("total", {}, has_page=False)
# The largest size that `density` takes.
_LARGEST_SIZE = 1e15


def add_up(
    results: Sequence[Result], by: Sequence[str], labels: Labels, level: float
) -> list[Result]:
    """A total for each value of these labels, or with none, of everything."""
    return [_total(parts, by, labels, level) for parts in grouped_by(results, by)]


def _total(parts: Sequence[Result], by: Sequence[str], labels: Labels, level: float) -> Result:
    group = {name: parts[0].group.get(name, "") for name in by}
    valid = [part for part in parts if part.estimate]
    result = Result(group, parts[0].kind, _ADDRESS, parts=len(valid))
    if not valid:
        return replace(result, problem="Every survey in this total has an error.")
    estimates = [part.estimate for part in valid if part.estimate]
    animals = total(estimates, level=level, names=[part.name for part in valid])
    animals = replace(animals, notes=(*_notes(parts, labels), *animals.notes))
    mass = _biomass(valid, level)
    size = _size(valid, labels)
    return replace(
        result,
        estimate=animals,
        density=density(animals, *size) if size else None,
        biomass=mass,
        biomass_density=density(mass, *size) if size and mass else None,
        weight_unit=valid[0].weight_unit,
    )


def _biomass(parts: Sequence[Result], level: float) -> Estimate | None:
    """None unless every part has one. A site where nothing was caught has none, and needs none."""
    masses = [part.biomass for part in parts if part.estimate and part.estimate.certain]
    if not masses or None in masses:
        return None
    return total(filter(None, masses), level=level)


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
    times = [*labels.times, *labels.within_survey]
    others = [name for name in labels.names if name not in times]
    if times and any(len(visits) > 1 for visits in grouped_by(parts, others)):
        yield Note(
            "several-times",
            "This adds surveys of one place at different times. That is right for animals that "
            "pass through, but counts any that stay again. To avoid it, add up by "
            f"{times[-1]} too.",
        )
