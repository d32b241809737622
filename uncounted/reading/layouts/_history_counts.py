"""The column that says how many animals share a history. It can have any name.

It shows itself in histories that never repeat, as those of many single animals would.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from uncounted.reading.doubts import ASK, Doubt
from uncounted.reading.proposal import Proposal
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.hints import POSSIBLE
from uncounted.reading.table.table import Table

_COUNT_WORDS = vocabulary.NUMBER | vocabulary.ANIMALS | vocabulary.TOTAL | vocabulary.FREQUENCY
# So many unnamed columns are tried alone as the count.
_MOST_RIVALS = 4
# A column of counts has at least this share of whole numbers.
_FEWEST_WHOLE = 0.8
# With more occasions than this, there are in any case more histories than a file has rows.
_LONGEST_HISTORY = 60


def proposals(
    table: Table, proposal: Proposal, times_seen: np.typing.NDArray[np.intp]
) -> Iterator[Proposal]:
    """The proposal with each choice of counts, and with none. `times_seen` is by row."""
    free = [column for column in table.columns if column not in proposal.roles and column.numeric]
    if given := [column for column in free if column.given == "count"]:
        yield proposal.with_role(given, "count")
        return
    history = proposal.columns_with("seen") or proposal.columns_with("list")
    ids = proposal.columns_with("animal")
    possible = list(filter(_could_count, free))
    distinct = _never_repeat(table, history, possible)
    redundant = [
        column
        for column in possible
        if _is_something_else(column, possible, times_seen, distinct=distinct)
    ]
    proposal = proposal.with_redundant(redundant)
    counts = [column for column in possible if column not in redundant]
    named = list(filter(_is_named_as_count, counts))
    # These say "count" and nothing more.
    plain = [
        column
        for column in named
        if column.heading.symbol or not column.heading.without(_COUNT_WORDS)
    ]
    has_tags = any(column.suggests("animal") for column in ids)

    if plain or (named and distinct and len(named) < len(counts)):
        yield from (proposal.with_hinted_role(column, "count") for column in plain or named)
        yield proposal.with_doubts(Doubt(0 if has_tags and not distinct else ASK))
    elif counts and (distinct or table.sheet.grouped) and not has_tags:
        yield proposal.with_role(counts, "count")
        if len(counts) > 1 and not all(map(_names_a_group, counts)):
            yield from (proposal.with_role([column], "count") for column in counts[:_MOST_RIVALS])
        by_luck = _could_differ_by_luck(history, len(times_seen))
        yield proposal.with_doubts(Doubt(0 if by_luck and ids else ASK))
    else:
        yield proposal.with_flagged(named)


def _could_differ_by_luck(history: Sequence[Column], animals: int) -> bool:
    """Whether so few single animals could all have different histories by chance.

    With H equally likely histories, n animals have about n²/2H matching pairs. It must be under 1.
    """
    occasions = max(len(history), len(history[0].keys[0]))
    possible_histories: int = 2 ** min(occasions, _LONGEST_HISTORY)
    return animals**2 < 2 * possible_histories


def _is_named_as_count(column: Column) -> bool:
    return column.suggests("count", POSSIBLE)


def _names_a_group(column: Column) -> bool:
    """Whether a heading could name a group that is counted, such as "Males" or "Site 2"."""
    return (
        column.topic == "place"
        or column.heading.has(vocabulary.CREATURES)
        or _is_named_as_count(column)
    )


def _could_count(column: Column) -> bool:
    """Whether a column's heading and cells allow it to be numbers of animals."""
    share_whole = column.share(
        lambda cell: (cells.rough_number(cell, column.decimal_mark) or 0.0).is_integer()
    )
    group = column.topic == "place" and column.heading.number is not None
    setting = column.constant and column.filled > 2 and not column.binary
    possible = _is_named_as_count(column) or ((column.unknown or group) and not column.serial)
    return possible and share_whole >= _FEWEST_WHOLE and not setting and not column.given


def _never_repeat(table: Table, history: Sequence[Column], counts: Sequence[Column]) -> bool:
    """Whether no history is on two rows within any one site, year or class."""
    labels = [
        column
        for column in table.with_topic("place", "period", "species", "class")
        if column not in counts
    ]
    labels += [column for column in table.columns if not (column.numeric or column.unique)]
    return len(set(zip(*(column.keys for column in [*history, *labels]), strict=True))) == len(
        table.rows
    )


def _is_something_else(
    column: Column,
    counts: Sequence[Column],
    times_seen: np.typing.NDArray[np.intp],
    *,
    distinct: bool,
) -> bool:
    """Whether it is the times that each was caught, the total of the groups, or an id."""
    numbers = column.numbers
    if len(times_seen) > 2 and (numbers == times_seen).all():
        return True
    if len(counts) > 2 and (2 * numbers == sum(column.numbers for column in counts)).all():
        return _is_named_as_count(column)
    return not distinct and bool((np.diff(numbers) > 0).all())
