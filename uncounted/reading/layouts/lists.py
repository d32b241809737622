"""Overlapping lists, with a column for each: a tick for every case on it, or the ids themselves."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, zip_longest
from string import ascii_uppercase

from uncounted.kinds.lists import KIND, MOST, Overlaps
from uncounted.reading import list_entries
from uncounted.reading.doubts import (
    ASK,
    CONTRADICTED,
    DISFAVOURED,
    NAMED_IN_A_DOUBT,
    RULED_OUT,
    Doubt,
)
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _history_counts, _row_groups, histories
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.limits import Row
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, non_data_rows, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.table import Table

# A column of ids has at least so many different ones, on at least this share of its rows.
_FEWEST_IDS = 4
_SHARE_DIFFERENT = 0.7


def _propose_ticks(table: Table) -> Iterator[Proposal]:
    """Proposals in which each column of yes and no is a list."""
    lists = table.given_as("list") or [
        column
        for column in table.columns
        if not column.given and column.tally and column.yes_or_no and _could_be_a_list(column)
    ]
    if not 2 <= len(lists) <= MOST or not all(column.yes_or_no for column in lists):
        return
    ids = [
        column
        for column in table.columns
        if column not in lists and not column.given
        if column.unique and (column.serial or not column.numeric or column.topic == "id")
    ]
    names = listed(lists, NAMED_IN_A_DOUBT)
    proposal = Proposal().with_role(lists, "list").with_role(ids[:1], "animal")
    if not histories.are_lists(table, lists):
        # Two lists and two occasions give the same answer.
        occasions = len(lists) == 2 or histories.are_occasions(lists)
        reason = f"nothing says that {names} are lists"
        proposal = proposal.with_doubts(Doubt(RULED_OUT if occasions else ASK, reason, lists))
    times_seen = histories.times_seen(lists)
    if histories.many_unseen(times_seen):
        reason = f"many rows are on none of {names}"
        proposal = proposal.with_doubts(Doubt(CONTRADICTED, reason, lists))
    yield from _history_counts.proposals(table, proposal, times_seen)


def _could_be_a_list(column: Column) -> bool:
    named = column.heading.has(vocabulary.SOURCE) or histories.could_be_occasion(column)
    return named and bool(column.heading.name) and column.hints.get("count") != 0


def _read_ticks(survey: Survey) -> None:
    """Count the cases with each pattern of ticks."""
    reading = survey.reading
    lists = reading.columns("list")
    count = reading.column("count")
    by_pattern = Counter[str]()
    for row, ticks in zip(survey.rows, histories.read_ticks(survey, lists).tolist(), strict=True):
        if any(ticks):
            cases = reading.number(row, count) if count else 1
            if count and (cases is None or cases < 0 or cases % 1):
                raise reading.cell_error(row, count, "it must be a whole number")
            by_pattern["".join("1" if tick else "0" for tick in ticks)] += int(cases or 0)
    histories.note_repeated_id(survey)
    overlaps = dict(sorted(by_pattern.items(), reverse=True)) or {"1" * len(lists): 0}
    survey.counts = Overlaps(overlaps, [column.name for column in lists])


def _propose_ids(table: Table) -> Iterator[Proposal]:
    """The proposal in which each filled column holds one list's ids."""
    filled = [column for column in table.columns if column.tally and column.given in (None, "list")]
    lists = [column for column in filled if column.given] or [
        column for column in filled if not column.serial
    ]
    if not 2 <= len(lists) <= MOST or not all(map(_holds_ids, lists)):
        return
    numeric = any(column.numeric for column in lists)
    proposal = Proposal().with_role(lists, "list")
    if not histories.are_lists(table, lists):
        reason = f"nothing says that {listed(lists, NAMED_IN_A_DOUBT)} are lists"
        if numeric or not _any_overlap(lists) or not table.heading_row:
            proposal = proposal.with_doubts(Doubt(RULED_OUT, reason, lists))
        elif any(column.topic not in ("", "id") for column in lists):
            proposal = proposal.with_doubts(Doubt(ASK, reason, lists))
    yield proposal.with_doubts(Doubt(DISFAVOURED if numeric else 0))


def _any_overlap(lists: list[Column]) -> bool:
    ids = [{list_entries.key(cells.text(cell)) for cell in column.tally} for column in lists]
    return any(one & other for one, other in combinations(ids, 2))


def _holds_ids(column: Column) -> bool:
    """Whether its cells are mostly different, and are neither dates, ticks nor measurements."""
    different = column.distinct >= max(_SHARE_DIFFERENT * column.filled, _FEWEST_IDS)
    plain = not column.holds_dates and (column.whole_numbers or not column.numeric)
    return not column.yes_or_no and (bool(column.given) or (different and plain))


def _find_ids(reading: Reading) -> SurveysToRead:
    yield Survey(reading, {}, reading.table.rows), _read_ids


def _read_ids(survey: Survey) -> None:
    table = survey.reading.table
    columns = survey.reading.columns("list")
    names = [column.name for column in columns]
    lines = [_entries(table, column) for column in columns]
    if all(map(list_entries.is_like, names, lines)):
        survey.reading.remarks.append("The first row is like the ids under it, so it was counted.")
        lines = [[name, *below] for name, below in zip(names, lines, strict=True)]
        names = list(ascii_uppercase[: len(columns)])
    lists = list_entries.without_headings(lines, names)
    overlaps, notes = list_entries.overlaps(lists.entries)
    survey.counts = Overlaps(overlaps, names)
    survey.notes += [*lists.notes, *notes]


def _entries(table: Table, column: Column) -> list[str]:
    """A list's ids, with those at its end that were left out as remarks under the table.

    The end of the longest list looks like remarks, but runs on like its ids.
    """

    def entry(row: Row) -> str:
        cell = row.cells[column.index]
        return "" if cells.is_blank(cell) or cell == column.name else cells.text(cell)

    by_row = {row.number: text for row in table.rows if (text := entry(row))}
    most_words = max((len(name.split()) for name in by_row.values()), default=0)
    for row in sorted(table.left_out):
        text = entry(row)
        like_an_id = any(map(str.isalnum, text)) and len(text.split()) <= most_words
        if (
            row.number - 1 in by_row
            and like_an_id
            and not any(map(non_data_rows.is_total, row.cells))
        ):
            by_row[row.number] = text
    return list(by_row.values())


# The templates' cases: how many have each pattern of ticks, and each case's pattern.
_CASES = {"111": 6, "110": 5, "101": 4, "011": 4, "100": 9, "010": 7, "001": 8}
_PATTERNS = [pattern for pattern, cases in _CASES.items() for _ in range(cases)]


def _ids_template() -> str:
    """The same cases as columns of ids, which are shuffled so as to show no order."""
    ids = [f"P{101 + 7 * case % len(_PATTERNS)}" for case in range(len(_PATTERNS))]
    columns = [
        [case_id for case_id, pattern in zip(ids, _PATTERNS, strict=True) if pattern[source] == "1"]
        for source in range(3)
    ]
    rows = [",".join(row) + "\n" for row in zip_longest(*columns, fillvalue="")]
    return "Hospital,Laboratory,Doctors\n" + "".join(rows)


TICKS = Layout(
    key="lists",
    name="Overlapping lists, a row a case",
    kind=KIND,
    row="animal",
    required_roles=("list",),
    optional_roles=("animal", "count"),
    noted_if_unused=("count",),
    typical_columns=(),
    requirement=f"a column of 0 and 1 for each of 2 to {MOST} lists",
    template="Case,Hospital,Laboratory,Doctors\n"
    + "".join(f"P{101 + case},{','.join(row)}\n" for case, row in enumerate(_PATTERNS)),
)
TICKS_READER = LayoutReader(
    TICKS, propose=_propose_ticks, find=lambda reading: _row_groups.each_group(reading, _read_ticks)
)
IDS = Layout(
    key="list-ids",
    name="Overlapping lists, a column of ids each",
    kind=KIND,
    row="ids",
    required_roles=("list",),
    optional_roles=(),
    noted_if_unused=(),
    typical_columns=(),
    requirement=f"a column of ids for each of 2 to {MOST} lists",
    template=_ids_template(),
)
IDS_READER = LayoutReader(IDS, propose=_propose_ids, find=_find_ids)
