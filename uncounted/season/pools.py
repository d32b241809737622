"""Pooling a file's sites or tanks, so that they share what they have in common."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from estimators import InputError, Note
from estimators.checks import Description
from estimators.formatting import count
from uncounted.kinds import KINDS
from uncounted.kinds.kind import Pooling, Settings
from uncounted.season.estimates import Result, first_names, with_estimate
from uncounted.season.labels import grouped_by

# A pool learns nothing from fewer informative surveys than this.
_FEWEST_INFORMATIVE = 3


def pool(
    results: Sequence[Result],
    within: Sequence[str],
    settings: Settings,
    report_done: Callable[[int], object],
) -> list[Result]:
    """The same results in the same order, each with its pooled answer and its answer `alone`.

    There is a pool for each value of the labels `within`.
    """
    pooling = _pooling_of(results)
    pooled: dict[int, Result] = {}
    for group in grouped_by(results, within):
        members = list(filter(_can_join, group))
        if not members:
            continue
        report_done(len(pooled))
        counts = [member.counts for member in members]
        estimates = pooling.pool(counts, settings, lambda done: report_done(len(pooled) + done))
        size = sum(estimate.method == "pooled" for estimate in estimates)
        note = _membership(pooling, group, within, size)
        # Tags at one site calibrate every site of its pool.
        allows = any(each and each.allows_for_fall(settings) for each in counts)
        for member, estimate in zip(members, estimates, strict=True):
            if estimate.method == "pooled":
                estimate = replace(estimate, notes=(note, *estimate.notes))
            pooled[id(member)] = replace(
                with_estimate(member, estimate),
                alone=member.estimate,
                allows_for_fall=allows,
                steady=None,
                falling=None,
            )
    return [pooled.get(id(result), result) for result in results]


def possible(results: Sequence[Result], within: Sequence[str]) -> list[list[Result]]:
    """The members of each pool that has enough of them to share anything."""
    pooling = _pooling_of(results)
    groups = grouped_by(filter(_can_join, results), within)
    return [members for members in groups if _are_enough(pooling, members)]


def suggestion(results: Sequence[Result], within: Sequence[str]) -> str:
    """One line that offers to pool, if that would help. Otherwise nothing."""
    pooling = results[0].kind.pooling
    if pooling is None:
        return ""
    pools = grouped_by(filter(_can_join, results), within)
    if any(_would_calibrate(pooling, members) for members in pools):
        return (
            f"Share {pooling.shared}{_within_each(within)}, so that the tags serve the "
            f"{pooling.members} that had none?"
        )
    if not any(_would_gain(pooling, members) for members in pools):
        return ""
    return f"{shortcoming(results, pooling.members)} Share {pooling.shared}{_within_each(within)}?"


def shortcoming(results: Sequence[Result], noun: str) -> str:
    """A sentence on how many of them pooling would help."""
    pooling = _pooling_of(results)
    estimates = [result.estimate for result in results if result.estimate]
    in_need = sum(map(pooling.would_help, estimates))
    return (
        f"{count(in_need)} of {count(len(estimates))} {noun} "
        f"{'has' if in_need == 1 else 'have'} {pooling.shortcoming}."
    )


def summary(results: Sequence[Result], within: Sequence[str]) -> str:
    """What was pooled, for a report."""
    pooling = _pooling_of(results)
    pooled = sum(result.is_pooled for result in results)
    text = (
        f"Pooled: {count(pooled)} of {count(len(results))} {pooling.members} share "
        f"{pooling.shared}{_within_each(within) or ' in one pool'}."
    )
    if failed := sum(bool(result.problem) for result in results):
        text += f" {count(failed)} with an error {'was' if failed == 1 else 'were'} left out."
    return text


def _pooling_of(results: Sequence[Result]) -> Pooling:
    if pooling := results[0].kind.pooling:
        return pooling
    able = (f"{kind.pooling.members} ({kind.title.lower()})" for kind in KINDS if kind.pooling)
    raise InputError("pool", Description("given"), f"only {' and '.join(able)} can be pooled")


def _can_join(result: Result) -> bool:
    return bool(result.estimate and result.counts and not result.counts.required_method)


def _would_gain(pooling: Pooling, members: Sequence[Result]) -> bool:
    in_need = any(member.estimate and pooling.would_help(member.estimate) for member in members)
    return in_need and _are_enough(pooling, members)


def _would_calibrate(pooling: Pooling, members: Sequence[Result]) -> bool:
    some_have_tags = len({member.allows_for_fall for member in members}) > 1
    return some_have_tags and _are_enough(pooling, members)


def _are_enough(pooling: Pooling, members: Sequence[Result]) -> bool:
    return sum(pooling.is_informative(member.counts) for member in members) >= _FEWEST_INFORMATIVE


def _membership(
    pooling: Pooling, group: Sequence[Result], within: Sequence[str], size: int
) -> Note:
    """The note that tells each member which pool it is in."""
    first = next(filter(_can_join, group))
    name = " · ".join(filter(None, map(first.label, within)))
    text = f"Shares {pooling.shared} among {count(size)} {pooling.members}"
    text += f" ({name})." if name else "."
    if left_out := [result for result in group if not _can_join(result)]:
        text += f" Left out of the pool: {first_names(left_out)}."
    return Note("pooled", text)


def _within_each(labels: Sequence[str]) -> str:
    if not labels:
        return ""
    names = (name if name.isupper() else name.lower() for name in labels)
    return f" within each {' and '.join(names)}"
