"""Adding up a file's surveys by their labels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from estimators import Note, density, total
from uncounted.kinds.kind import Address
from uncounted.season import labels as groupings
from uncounted.season.estimates import OCCASION, Result
from uncounted.season.labels import Labels

_ADDRESS = Address("total", {}, has_page=False)


def add_up(
    results: Sequence[Result], by: Sequence[str], labels: Labels, level: float
) -> list[Result]:
    """A total for each value of these labels, or with none, of everything."""
    return [_total(parts, by, labels, level) for parts in groupings.gathered(results, by)]


def _total(parts: Sequence[Result], by: Sequence[str], labels: Labels, level: float) -> Result:
    group = {name: parts[0].group.get(name, "") for name in by}
    good = [(each, each.estimate) for each in parts if each.estimate]
    empty = Result(group, parts[0].kind, _ADDRESS, parts=len(good))
    if not good:
        return replace(empty, problem="Every survey in this total has an error.")
    found = total([each for _, each in good], level=level, names=[each.name for each, _ in good])
    found = replace(found, notes=(*_notes(parts, labels), *found.notes))
    # A site where nothing was caught has no weights, and adds none.
    masses = [each.biomass for each, estimate in good if estimate.certain]
    mass = total(filter(None, masses), level=level) if masses and all(masses) else None
    size = _size([each for each, _ in good], labels)
    return replace(
        empty,
        estimate=found,
        density=density(found, *size) if size else None,
        biomass=mass,
        biomass_density=density(mass, *size) if size and mass else None,
        weight_unit=good[0][0].weight_unit,
    )


def _size(parts: Sequence[Result], labels: Labels) -> tuple[float, str] | None:
    """Of all the sites, where the species and size classes at one site share its size."""
    sites = groupings.gathered(parts, [name for name in labels.names if name not in labels.kinds])
    sizes = [
        {each.survey.size if each.survey and each.density else None for each in s} for s in sites
    ]
    known = [size for each in sizes if len(each) == 1 and (size := each.pop())]
    if len(known) < len(sites) or (len(sites) == 1 and len(parts) > 1 and not labels.kinds):
        return None
    return min(sum(size for size, _ in known), 1e15), known[0][1]


def _notes(parts: Sequence[Result], labels: Labels) -> Iterator[Note]:
    if bad := [each.name for each in parts if each.problem]:
        yield Note(
            "parts-left-out",
            f"This total is short: it leaves out {', '.join(bad[:5])}{' …' * (len(bad) > 5)}, "
            f"which {'has' if len(bad) == 1 else 'have'} an error.",
        )
    times = [*labels.times, *[OCCASION] * bool(parts[0].kind.each_occasion)]
    others = [name for name in labels.names if name not in times]
    if times and any(len(each) > 1 for each in groupings.gathered(parts, others)):
        yield Note(
            "several-times",
            "This adds surveys of one place at different times. That is right for animals that "
            "pass through, but counts any that stay again. To avoid it, add up by "
            f"{times[-1]} too.",
        )
