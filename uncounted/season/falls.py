"""Animals that get harder to catch: the answer that allows for it, beside the one that does not."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from estimators import Estimate, InputError, Note
from uncounted.kinds.kind import Settings
from uncounted.season import pools
from uncounted.season.estimates import Result, with_estimate
from uncounted.season.labels import grouped_by

# Allowing for a fall takes about a hundred times as long as not. Unasked, it is done only for files
# of up to so many surveys and pools, which keeps it to a second or two.
MOST_SURVEYS_UNASKED = 200
_MOST_POOLS_UNASKED = 8
# A season is tested for a fall on its largest pools, and on up to so many sites of each.
_POOLS_TESTED = 4
_SITES_TESTED = 200
SIGN_OF_A_FALL = "catchability-falls"
_DOUBTS_OF_A_POOL = ("prior-conflict", "poor-fit", "tags-unlike-untagged", "not-converged")

# Gives an estimate or None for each of some results, under these settings.
_Estimator = Callable[[Sequence[Result], Settings], Sequence[Estimate | None]]


def is_quick(results: Sequence[Result], within: Sequence[str] | None = None) -> bool:
    """Whether to allow for a fall unasked: alone, or in a pool for each value of `within`."""
    if results[0].kind.fall is None or len(results) > MOST_SURVEYS_UNASKED:
        return False
    return within is None or len(pools.possible(results, within)) <= _MOST_POOLS_UNASKED


def with_other_answers(
    results: Sequence[Result], settings: Settings, within: Sequence[str] | None = None
) -> list[Result]:
    """The results, each with its `steady` or its `falling` answer. They are pooled `within`."""
    if results[0].kind.fall is None:
        return list(results)
    estimator = _alone if within is None else _pooled_within(within)
    valid = [result for result in results if result.estimate]
    answered: dict[int, Result] = {}

    allowing = [result for result in valid if result.allows_for_fall]
    untagged = [
        replace(each, counts=each.counts and each.counts.uncalibrated()) for each in allowing
    ]
    steady = estimator(untagged, replace(settings, falling=False)) if allowing else []
    for result, estimate in zip(allowing, steady, strict=True):
        answered[id(result)] = replace(result, steady=estimate)

    classical = [result for result in valid if not result.allows_for_fall]
    if classical and is_quick(results, within) and not _has_obstacle(results, settings):
        falling = estimator(classical, replace(settings, falling=True))
        for result, estimate in zip(classical, falling, strict=True):
            answered[id(result)] = replace(result, falling=estimate)
    return [answered.get(id(result), result) for result in results]


def _has_obstacle(results: Sequence[Result], settings: Settings) -> bool:
    fall = results[0].kind.fall
    counts = [result.counts for result in results if result.counts]
    return fall is None or bool(fall.obstacle(counts, settings))


def _alone(results: Sequence[Result], settings: Settings) -> list[Estimate | None]:
    outcomes = results[0].kind.estimate_batch([result.counts for result in results], settings)
    return [None if isinstance(outcome, InputError) else outcome[0] for outcome in outcomes]


def _pooled_within(within: Sequence[str]) -> _Estimator:
    def pooled(results: Sequence[Result], settings: Settings) -> list[Estimate | None]:
        return [each.estimate for each in pools.pool(results, within, settings, lambda _: None)]

    return pooled


def allowing_for_fall(result: Result, settings: Settings) -> Estimate | None:
    """A survey's own answer that allows for a fall."""
    if result.allows_for_fall:
        return result.estimate
    if result.in_falling_pool and result.alone:
        return result.in_falling_pool.estimate
    return result.falling or _alone([result], replace(settings, falling=True))[0]


def with_falling_pools(
    results: Sequence[Result], within: Sequence[str], settings: Settings
) -> list[Result]:
    """The results, each as it is `in_falling_pool`, with a pool for each value of `within`.

    Sites share much of their fall, so a total that allows for one comes from their pool even where
    each is shown alone.
    """
    members: dict[int, Result] = {}
    for group in grouped_by((each for each in results if each.estimate), within):
        pool = _falling_pool(group, within, settings)
        warnings = () if group[0].alone and group[0].allows_for_fall else _pools_warnings(pool)
        for shown, member in zip(group, pool, strict=True):
            if member.estimate and member.allows_for_fall:
                # A total refers to its parts' notes, so those must be the ones that the user sees.
                estimate = replace(member.estimate, notes=shown.notes)
                members[id(shown)] = replace(member, estimate=estimate, pool_warnings=warnings)
    return [replace(result, in_falling_pool=members.get(id(result))) for result in results]


def _falling_pool(
    group: Sequence[Result], within: Sequence[str], settings: Settings
) -> Sequence[Result]:
    """The group as one pool that allows for a fall, which may have been made already."""
    if all(each.alone and each.allows_for_fall for each in group):
        return group
    if all(each.alone and each.falling for each in group):
        return [
            replace(with_estimate(each, each.falling), allows_for_fall=True)
            for each in group
            if each.falling
        ]
    return pools.pool(group, within, replace(settings, falling=True), lambda _: None)


def _pools_warnings(pool: Sequence[Result]) -> tuple[Note, ...]:
    """The doubts that every member has, and so are of the pool as a whole."""
    members = [member for member in pool if member.is_pooled]
    return tuple(
        note
        for note in (members[0].notes if members else ())
        if note.code in _DOUBTS_OF_A_POOL and all(note in member.notes for member in members)
    )


def signs_before_pooling(
    results: Sequence[Result], within: Sequence[str], settings: Settings
) -> list[Note]:
    """The note that pooling would give, if the catches together show a fall."""
    classical = [result for result in results if not result.allows_for_fall]
    if not classical or _has_obstacle(results, settings):
        return []
    largest = sorted(pools.possible(classical, within), key=len, reverse=True)[:_POOLS_TESTED]
    pooled = [
        result
        for members in largest
        for result in pools.pool(members[:_SITES_TESTED], within, settings, lambda _: None)
    ]
    return signs(pooled, within)


def signs(pooled: Sequence[Result], within: Sequence[str]) -> list[Note]:
    """The note of pools whose catches show a fall: once, with the names of those pools."""
    by_pool = {
        " · ".join(result.label(name) for name in within): note
        for result in pooled
        for note in result.notes
        if note.code == SIGN_OF_A_FALL
    }
    if not by_pool:
        return []
    note = next(iter(by_pool.values()))
    names = [name for name in by_pool if name]
    shown = ", ".join(names[:_POOLS_TESTED]) + (" …" if len(names) > _POOLS_TESTED else "")
    return [Note(note.code, f"{shown}: {note.text}" if names else note.text)]
