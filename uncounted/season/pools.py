"""Letting a file's surveys share what they have in common."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from estimators import Note
from estimators.formatting import count
from uncounted.kinds.kind import Settings
from uncounted.season import estimates, labels
from uncounted.season.estimates import Result

_FEWEST = 3


def _usable(result: Result) -> bool:
    return bool(result.estimate and result.counts and not result.counts.method)


def offer(results: Sequence[Result], within: Sequence[str]) -> str:
    """One line, if sharing would help. Otherwise nothing."""
    if (sharing := results[0].kind.sharing) is None:
        return ""
    pools = labels.gathered(filter(_usable, results), within)
    able = [p for p in pools if sum(sharing.teaches(each.counts) for each in p) >= _FEWEST]
    if not any(each.estimate and sharing.helps(each.estimate) for pool in able for each in pool):
        return ""
    found = [each.estimate for each in results if each.estimate]
    wanting = sum(map(sharing.helps, found))
    return (
        f"{count(wanting)} of {count(len(found))} {sharing.parts} "
        f"{'has' if wanting == 1 else 'have'} {sharing.lack}. Share {sharing.what}{_among(within)}?"
    )


def about(results: Sequence[Result], within: Sequence[str]) -> str:
    """What was pooled, for a report."""
    sharing = results[0].kind.sharing
    assert sharing
    pooled = sum(each.is_pooled for each in results)
    bad = sum(bool(each.problem) for each in results)
    return (
        f"Pooled: {count(pooled)} of {count(len(results))} {sharing.parts} share "
        f"{sharing.what}{_among(within) or ' in one pool'}."
        + f" {count(bad)} with an error {'was' if bad == 1 else 'were'} left out."
        * bool(bad)
    )


def _among(within: Sequence[str]) -> str:
    return f" within each {labels.in_words(within)}" if within else ""


def share(
    results: Sequence[Result],
    within: Sequence[str],
    settings: Settings,
    progress: Callable[[int], object],
) -> list[Result]:
    """The same results in the same order, each with its pooled answer and its answer `alone`."""
    sharing, shared = results[0].kind.sharing, dict[int, Result]()
    assert sharing
    for everyone in labels.gathered(results, within):
        if not (pool := list(filter(_usable, everyone))):
            continue
        progress(len(shared))
        found = sharing.pool(
            [e.counts for e in pool], settings, lambda n: progress(len(shared) + n)
        )
        members = sum(each.method == "pooled" for each in found)
        name = " · ".join(filter(None, (pool[0].group.get(each) for each in within)))
        text = f"Shares {sharing.what} among {count(members)} {sharing.parts}"
        text += f" ({name})." if name else "."
        if left_out := [each.name for each in everyone if not _usable(each)]:
            text += f" Left out of the pool: {', '.join(left_out[:5])}{' …' * (len(left_out) > 5)}."
        for result, estimate in zip(pool, found, strict=True):
            if estimate.method == "pooled":
                estimate = replace(estimate, notes=(Note("pooled", text), *estimate.notes))
            shared[id(result)] = replace(
                estimates.with_estimate(result, estimate), alone=result.estimate
            )
    return [shared.get(id(each), each) for each in results]
