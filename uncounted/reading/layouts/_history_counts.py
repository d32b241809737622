"""The column that says how many animals share a history. It can have any name.

It shows itself in histories that never repeat, as those of many single animals would.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from uncounted.reading.doubts import ASK, Doubt
from uncounted.reading.proposal import Proposal
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

_COUNTING = vocabulary.NUMBER | vocabulary.ANIMALS | vocabulary.TOTAL | vocabulary.FREQUENCY
_MOST_RIVALS = 4


def proposals(
    table: Table, proposal: Proposal, times: np.typing.NDArray[np.intp]
) -> Iterator[Proposal]:
    """`times` is how often each row's animal was seen."""
    free = [each for each in table.columns if each not in proposal.roles and each.numeric]
    if given := [each for each in free if each.given == "count"]:
        yield proposal.with_role(given, "count")
        return
    marks, ids = (
        proposal.columns_with("seen") or proposal.columns_with("list"),
        proposal.columns_with("animal"),
    )
    counts = list(filter(_could_count, free))
    distinct = _never_repeat(table, marks, counts)
    spare = [each for each in counts if _is_something_else(each, counts, times, distinct=distinct)]
    counts, proposal = (
        [each for each in counts if each not in spare],
        proposal.with_redundant(spare),
    )
    named = list(filter(_is_named, counts))
    plain = [each for each in named if each.heading.symbol or not each.heading.without(_COUNTING)]
    tagged = any(each.hints.get("animal", 1) <= 0.5 for each in ids)

    if plain or (named and distinct and len(named) < len(counts)):
        yield from (proposal.with_hinted_role(each, "count") for each in plain or named)
        yield proposal.with_doubts(Doubt(0 if tagged and not distinct else ASK))
    elif counts and (distinct or table.sheet.grouped) and not tagged:
        yield proposal.with_role(counts, "count")
        if len(counts) > 1 and not all(map(_names_a_group, counts)):
            yield from (proposal.with_role([each], "count") for each in counts[:_MOST_RIVALS])
        possible = 2 ** min(max(len(marks), len(marks[0].keys[0])), 60)
        by_luck = len(times) ** 2 < 2 * possible
        yield proposal.with_doubts(Doubt(0 if by_luck and ids else ASK))
    else:
        yield proposal.with_flagged(named)


def _is_named(column: Column) -> bool:
    return column.hints.get("count", ASK) <= 1


def _names_a_group(column: Column) -> bool:
    return column.topic == "place" or column.heading.has(vocabulary.CREATURES) or _is_named(column)


def _could_count(column: Column) -> bool:
    whole = column.share(
        lambda cell: (cells.rough_number(cell, column.decimal_mark) or 0.0).is_integer()
    )
    group = column.topic == "place" and column.heading.number is not None
    setting = column.constant and column.filled > 2 and not column.binary
    possible = _is_named(column) or ((column.unknown or group) and not column.serial)
    return possible and whole >= 0.8 and not setting and not column.given


def _never_repeat(table: Table, marks: Sequence[Column], counts: Sequence[Column]) -> bool:
    """Within any one site, year or class."""
    labels = [
        each
        for each in table.with_topic("place", "period", "species", "class")
        if each not in counts
    ]
    labels += [each for each in table.columns if not (each.numeric or each.unique)]
    return len(set(zip(*(each.keys for each in [*marks, *labels]), strict=True))) == len(table.rows)


def _is_something_else(
    column: Column, counts: Sequence[Column], times: np.typing.NDArray[np.intp], *, distinct: bool
) -> bool:
    """The times that each was caught, the total of the groups, or an id."""
    numbers = column.numbers
    if len(times) > 2 and (numbers == times).all():
        return True
    if len(counts) > 2 and (2 * numbers == sum(each.numbers for each in counts)).all():
        return _is_named(column)
    return not distinct and bool((np.diff(numbers) > 0).all())
