"""Sites that were fished and had none of a species, which count in totals and changes as none."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from estimators import Estimate, with_empty_sites
from uncounted.season.estimates import Result
from uncounted.season.labels import Labels, grouped_by


def is_empty(result: Result) -> bool:
    return result.estimate is not None and not result.estimate.certain


def counted_as_none(results: Sequence[Result], labels: Labels) -> list[Result]:
    """The results as parts of a total. An empty site gets its limit from others of its species."""
    if not any(map(is_empty, results)):
        return list(results)
    counted = {id(result): result for result in results}
    # Its own size class is the better guide, and the rest of its species is the next best.
    for alike in dict.fromkeys([labels.animal_groups, labels.species]):
        for group in grouped_by(results, alike):
            empty = [result for result in group if is_empty(result)]
            if empty:
                bound = _bounding([counted[id(result)] for result in empty], group)
                counted |= {id(result): _with_each(counted[id(result)], bound) for result in empty}
    return list(counted.values())


def _bounding(empty: Sequence[Result], group: Sequence[Result]) -> Callable[[Estimate], Estimate]:
    """A function that gives any estimate of an `empty` site its limit, by the whole `group`."""
    shown = [estimate for each in group if (estimate := each.alone or each.estimate)]
    estimates = [estimate for result in empty for estimate in _estimates_of(result)]
    bounded = dict(zip(map(id, estimates), with_empty_sites(estimates, like=shown), strict=True))
    return lambda estimate: bounded[id(estimate)]


def _estimates_of(result: Result) -> list[Estimate]:
    in_pool = result.in_falling_pool.estimate if result.in_falling_pool else None
    return list(filter(None, [result.estimate, result.steady, result.falling, in_pool]))


def _with_each(result: Result, bound: Callable[[Estimate], Estimate]) -> Result:
    member = result.in_falling_pool
    return replace(
        result,
        estimate=result.estimate and bound(result.estimate),
        steady=result.steady and bound(result.steady),
        falling=result.falling and bound(result.falling),
        in_falling_pool=member
        and replace(member, estimate=member.estimate and bound(member.estimate)),
    )
