"""How many animals were caught once, twice and so on: down two columns, or across a row."""

from collections import Counter
from collections.abc import Iterator, Sequence

from estimators import InputError, checks
from uncounted.kinds.histories import FREQUENCIES, Frequencies
from uncounted.reading.doubts import (
    ASK,
    NAMED_IN_A_DOUBT,
    OUTRANKED,
    PREFER,
    RULED_OUT,
    UNLIKELY,
    Doubt,
)
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _numbered_columns, _row_groups
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.limits import MOST_OCCASIONS, Cell
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.headings import heading
from uncounted.reading.table.table import Table


def _times(cell: Cell) -> int | None:
    """The number in "2", "twice", "3 times" or "5+"."""
    if (number := cells.rough_number(cell, None)) is not None:
        return int(number) if number.is_integer() and number >= 0 else None
    found = heading(cells.text(cell))
    return 0 if found.words == ("never",) else found.number


def _propose(table: Table) -> Iterator[Proposal]:
    for times in table.candidates_for("times", max_doubt=1):
        if not times.given and (times.share(lambda cell: _times(cell) is not None) < 0.8):
            continue
        base = Proposal().with_hinted_role(times, "times").with_doubts(*_doubts(times))
        free = [each for each in table.columns if each is not times and each.whole_numbers]
        free = [each for each in free if each.given or not (each.serial or each.constant)]
        named = [each for each in free if each.hints.get("count", ASK) <= 1]
        if not named and times.distinct < times.filled:
            # A row an animal, whose history would say more if the file has that too.
            base = base.with_doubts(Doubt(OUTRANKED))
            vague = times.hints["times"] > 0.5 or not (
                len(table.columns) == 1 or table.candidates_for("animal")
            )
            yield base.with_doubts(
                Doubt(ASK * vague, "nothing says that each row is an animal", [times])
            )
        unknown = [each for each in free if each.unknown or each.topic == "id"]
        for count in named or unknown:
            vouched = times.hints["times"] == 0 and len(unknown) == 1
            yield (
                base.with_role([count], "count")
                if vouched and not named
                else base.with_hinted_role(count, "count")
            )
    yield from _across(table)


def _doubts(times: Column) -> Iterator[Doubt]:
    smallest = min((_times(cell) or 0 for cell in list(times.tally)[:300]), default=0)
    if times.heading.symbol:
        yield Doubt(PREFER, f"nothing says that {times} is the number of times caught", [times])
    if smallest > 1:
        yield Doubt(
            RULED_OUT if times.hints["times"] else PREFER,
            f"nothing in {times} was caught just once",
            [times],
        )


def _across(table: Table) -> Iterator[Proposal]:
    def counts_times(column: Column) -> bool:
        spelled = column.heading.has(
            "once", "twice", "thrice", "time", "times", vocabulary.FREQUENCY
        )
        lettered = column.heading.stem == ("f",) or column.heading.words[-1:] == ("x",)
        return (spelled or lettered) and not column.heading.unit and not column.given

    runs = _numbered_columns.runs_of(filter(counts_times, table.columns), lambda _: None)
    given = [each for each in table.columns if each.given == "count"]
    for run in [given] if len(given) > 1 else runs:
        others = [each for each in table.columns if each not in run and each.heading.number == 1]
        timed = all(each.heading.words[0] == "time" for each in run)
        weight = (
            RULED_OUT
            if others or timed or not all(each.whole_numbers or not each.tally for each in run)
            else 0
        )
        names = listed(run, NAMED_IN_A_DOUBT)
        reason = f"nothing says that {names} count animals by the times they were caught"
        yield Proposal().with_role(run, "count").with_doubts(Doubt(weight, reason, run))


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    times = reading.column("times")
    if times and reading.columns("count"):
        repeats = sum(
            len({row.cells[times.index] for row in each.rows}) < len(each.rows) for each in surveys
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
    columns = [each for each in survey.reading.columns("count") if each.heading.number != 0]
    found = survey.read_cells(
        "frequencies",
        [(survey.rows[0], each) for each in _numbered_columns.by_number_without_gaps(columns)],
    )
    survey.counts = Frequencies([each or 0 for each in found])


def _read_down(survey: Survey) -> None:
    reading, animals = survey.reading, Counter[int]()
    column, count = reading.required_column("times"), reading.column("count")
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
