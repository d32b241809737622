"""Overlapping lists, with a column for each: a tick for every case on it, or the ids themselves."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from uncounted.kinds.lists import KIND, MOST, Overlaps
from uncounted.reading import list_entries
from uncounted.reading.doubts import (
    ASK,
    NAMED_IN_A_DOUBT,
    PREFER,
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

_FEWEST_IDS = 4


def _propose_ticks(table: Table) -> Iterator[Proposal]:
    marks = [each for each in table.columns if each.given == "list"] or [
        each
        for each in table.columns
        if not each.given and each.tally and each.yes_or_no and _could_list(each)
    ]
    if not 2 <= len(marks) <= MOST or not all(each.yes_or_no for each in marks):
        return
    free = [each for each in table.columns if each not in marks]
    ids = [
        each
        for each in free
        if each.unique and (each.serial or not each.numeric or each.topic == "id")
    ]
    seen, names = histories.times_seen(marks), listed(marks, NAMED_IN_A_DOUBT)
    proposal = (
        Proposal().with_role(marks, "list").with_role([e for e in ids if not e.given][:1], "animal")
    )
    if not histories.are_lists(table, marks):
        # Two lists and two occasions give the same answer.
        occasions = len(marks) == 2 or histories.are_occasions(marks)
        reason = f"nothing says that {names} are lists"
        proposal = proposal.with_doubts(Doubt(RULED_OUT if occasions else ASK, reason, marks))
    if (seen == 0).sum() > max(0.2 * len(seen), 1):
        proposal = proposal.with_doubts(Doubt(ASK + 1, f"many rows are on none of {names}", marks))
    yield from _history_counts.proposals(table, proposal, seen)


def _could_list(column: Column) -> bool:
    named = column.heading.has(vocabulary.SOURCE) or histories.could_be_occasion(column)
    return named and bool(column.heading.name) and column.hints.get("count") != 0


def _read_ticks(survey: Survey) -> None:
    reading, marks = survey.reading, survey.reading.columns("list")
    count, found = reading.column("count"), Counter[str]()
    for row, ticks in zip(survey.rows, histories.ticks(survey, marks).tolist(), strict=True):
        if any(ticks):
            many = reading.number(row, count) if count else 1
            if count and (many is None or many < 0 or many % 1):
                raise reading.cell_error(row, count, "it must be a whole number")
            found["".join("01"[each] for each in ticks)] += int(many or 0)
    for ids in reading.columns("animal")[:1]:
        histories.note_twins(survey, ids)
    overlaps = dict(sorted(found.items(), reverse=True)) or {"1" * len(marks): 0}
    survey.counts = Overlaps(overlaps, [each.name for each in marks])


def _propose_ids(table: Table) -> Iterator[Proposal]:
    filled = [each for each in table.columns if each.tally and each.given in (None, "list")]
    columns = [each for each in filled if each.given] or [
        each for each in filled if not each.serial
    ]
    if not 2 <= len(columns) <= MOST or not all(map(_holds_ids, columns)):
        return
    keys = [set(map(list_entries.key, map(cells.text, each.tally))) for each in columns]
    shared = any(a & b for a, b in combinations(keys, 2))
    named, names = histories.are_lists(table, columns), listed(columns, NAMED_IN_A_DOUBT)
    proposal = Proposal().with_role(columns, "list")
    if not named and (any(each.numeric for each in columns) or not shared or not table.heading_row):
        proposal = proposal.with_doubts(
            Doubt(RULED_OUT, f"nothing says that {names} are lists", columns)
        )
    elif not named and any(each.topic not in ("", "id") for each in columns):
        proposal = proposal.with_doubts(Doubt(ASK, f"nothing says that {names} are lists", columns))
    yield proposal.with_doubts(Doubt(PREFER * any(each.numeric for each in columns)))


def _holds_ids(column: Column) -> bool:
    different = column.distinct >= max(0.7 * column.filled, _FEWEST_IDS)
    plain = not column.holds_dates and (column.whole_numbers or not column.numeric)
    return not column.yes_or_no and (bool(column.given) or (different and plain))


def _find_ids(reading: Reading) -> SurveysToRead:
    yield Survey(reading, {}, reading.table.rows), _read_ids


def _read_ids(survey: Survey) -> None:
    table, columns = survey.reading.table, survey.reading.columns("list")
    overlaps, notes = list_entries.overlaps([_entries(table, each) for each in columns])
    survey.counts = Overlaps(overlaps, [each.name for each in columns])
    survey.notes += notes


def _entries(table: Table, column: Column) -> list[str]:
    """The end of the longest list looks like remarks under a table, but runs on like its ids."""

    def entry(row: Row) -> str:
        cell = row.cells[column.index]
        return "" if cells.is_blank(cell) or cell == column.name else cells.text(cell)

    found = {row.number: text for row in table.rows if (text := entry(row))}
    most_words = max((len(each.split()) for each in found.values()), default=0)
    for row in sorted(table.left_out):
        text = entry(row)
        alike = any(map(str.isalnum, text)) and len(text.split()) <= most_words
        if row.number - 1 in found and alike and not any(map(non_data_rows.is_total, row.cells)):
            found[row.number] = text
    return list(found.values())


_CASES = {"111": 6, "110": 5, "101": 4, "011": 4, "100": 9, "010": 7, "001": 8}
_ROWS = [pattern for pattern, many in _CASES.items() for _ in range(many)]
_IDS = [
    [f"P{101 + 7 * at % 43}" for at, row in enumerate(_ROWS) if row[n] == "1"] for n in range(3)
]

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
    + "".join(f"P{101 + at},{','.join(row)}\n" for at, row in enumerate(_ROWS)),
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
    template="Hospital,Laboratory,Doctors\n"
    + "".join(
        ",".join((*each, "")[min(at, len(each))] for each in _IDS) + "\n" for at in range(24)
    ),
)
IDS_READER = LayoutReader(IDS, propose=_propose_ids, find=_find_ids)
