"""How many animals were caught once, twice and so on: down two columns, or across a row."""

from collections import Counter
from collections.abc import Iterator, Sequence

from estimators import InputError, checks
from uncounted.kinds.histories import FREQUENCIES, Frequencies
from uncounted.kinds.history_text import MOST_OCCASIONS
from uncounted.reading.doubts import (
    ASK,
    DISFAVOURED,
    NAMED_IN_A_DOUBT,
    OUTRANKED,
    RULED_OUT,
    UNLIKELY,
    Doubt,
)
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _numbered_columns, _row_groups
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.limits import Cell
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import CELLS_JUDGED, Column, listed
from uncounted.reading.table.headings import heading
from uncounted.reading.table.hints import CERTAIN, LIKELY, POSSIBLE
from uncounted.reading.table.table import Table

# The share of a column's cells that must say a number of times.
_SHARE_OF_TIMES = 0.8


def _times(cell: Cell) -> int | None:
    """The number in "2", "twice", "3 times" or "5+"."""
    if (number := cells.rough_number(cell, None)) is not None:
        return int(number) if number.is_integer() and number >= 0 else None
    words = heading(cells.text(cell))
    return 0 if words.words == ("never",) else words.number


def _propose(table: Table) -> Iterator[Proposal]:
    for times in table.candidates_for("times", weakest_hint=POSSIBLE):
        if times.given or times.share(lambda cell: _times(cell) is not None) >= _SHARE_OF_TIMES:
            yield from _propose_down(table, times)
    yield from _propose_across(table)


def _propose_down(table: Table, times: Column) -> Iterator[Proposal]:
    """With a column of times caught, and a row for each number of times or for each animal."""
    base = Proposal().with_hinted_role(times, "times").with_doubts(*_doubts(times))
    free = [column for column in table.columns if column is not times and column.whole_numbers]
    free = [column for column in free if column.given or not (column.serial or column.constant)]
    named = [column for column in free if column.suggests("count", POSSIBLE)]
    if not named and times.distinct < times.filled:
        # A row an animal, whose history would say more if the file has that too.
        base = base.with_doubts(Doubt(OUTRANKED))
        of_animals = len(table.columns) == 1 or table.candidates_for("animal")
        weight = 0 if times.suggests("times", LIKELY) and of_animals else ASK
        yield base.with_doubts(Doubt(weight, "nothing says that each row is an animal", [times]))
    unknown = [column for column in free if column.unknown or column.topic == "id"]
    if not named and len(unknown) == 1 and times.suggests("times", CERTAIN):
        yield base.with_role(unknown, "count")
    else:
        yield from (base.with_hinted_role(count, "count") for count in named or unknown)


def _doubts(times: Column) -> Iterator[Doubt]:
    """Evidence that a column is not the times caught: a bare letter, or nothing caught once."""
    smallest = min((_times(cell) or 0 for cell in list(times.tally)[:CELLS_JUDGED]), default=0)
    if times.heading.symbol:
        yield Doubt(
            DISFAVOURED, f"nothing says that {times} is the number of times caught", [times]
        )
    if smallest > 1:
        yield Doubt(
            RULED_OUT if times.hints["times"] else DISFAVOURED,
            f"nothing in {times} was caught just once",
            [times],
        )


def _counts_times(column: Column) -> bool:
    """Whether its heading is such as "Once", "2 times", "f3" or "4x"."""
    spelled = column.heading.has("once", "twice", "thrice", "time", "times", vocabulary.FREQUENCY)
    lettered = column.heading.stem == ("f",) or column.heading.words[-1:] == ("x",)
    return (spelled or lettered) and not column.heading.unit and not column.given


def _propose_across(table: Table) -> Iterator[Proposal]:
    """With a column for each number of times caught."""
    runs = _numbered_columns.runs_of(filter(_counts_times, table.columns), lambda _: None)
    given = table.given_as("count")
    for run in [given] if len(given) > 1 else runs:
        beside_another_run = any(
            column not in run and column.heading.number == 1 for column in table.columns
        )
        are_durations = all(column.heading.words[0] == "time" for column in run)
        whole = all(column.whole_numbers or not column.tally for column in run)
        weight = RULED_OUT if beside_another_run or are_durations or not whole else 0
        names = listed(run, NAMED_IN_A_DOUBT)
        reason = f"nothing says that {names} count animals by the times they were caught"
        yield Proposal().with_role(run, "count").with_doubts(Doubt(weight, reason, run))


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    """Evidence from a number of times that has more than one row in a survey."""
    times = reading.column("times")
    if times and reading.columns("count"):
        repeats = sum(
            len({row.cells[times.index] for row in survey.rows}) < len(survey.rows)
            for survey in surveys
        )
        if repeats:
            yield Doubt(
                UNLIKELY, f"the same number of times is on several rows of {times}", [times]
            )


def _find(reading: Reading) -> SurveysToRead:
    if reading.columns("times"):
        return _row_groups.each_group(reading, _read_down)
    return _row_groups.each_row(reading, _read_across)


def _read_across(survey: Survey) -> None:
    columns = [column for column in survey.reading.columns("count") if column.heading.number != 0]
    frequencies = survey.read_cells(
        "frequencies",
        [(survey.rows[0], column) for column in _numbered_columns.by_number_without_gaps(columns)],
    )
    survey.counts = Frequencies([animals or 0 for animals in frequencies])


def _read_down(survey: Survey) -> None:
    reading = survey.reading
    column = reading.required_column("times")
    count = reading.column("count")
    animals = Counter[int]()
    for row in survey.rows:
        times = _times(row.cells[column.index])
        if times is None or times > MOST_OCCASIONS:
            raise reading.cell_error(
                row, column, f"it must be a whole number up to {MOST_OCCASIONS:,}"
            )
        if not times:
            reading.remarks.append(
                "Animals caught 0 times were left out: they are what is estimated."
            )
            continue
        try:
            animals[times] += checks.whole("count", reading.number(row, count)) if count else 1
        except InputError as error:
            raise reading.cell_error(row, count or column, error.rule) from None
    survey.counts = Frequencies([animals[times] for times in range(1, max(animals, default=1) + 1)])


LAYOUT = Layout(
    key="frequencies",
    name="How many were caught once, twice…",
    kind=FREQUENCIES,
    row="animal",
    required_roles=("times", "count"),
    optional_roles=(),
    noted_if_unused=(),
    typical_columns=("times",),
    requirement="a column for the times caught, and one for how many animals were",
    template="Times caught,Animals\n1,41\n2,17\n3,6\n4,2\n",
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find, review=_review)
