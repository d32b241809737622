"""Count by weight, with a row for each batch and its subsamples across the columns."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from uncounted.kinds.weight import KIND
from uncounted.reading.doubts import ASK, NAMED_IN_A_DOUBT, RULED_OUT, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _bulk_and_tares, _numbered_columns, _row_groups, weights
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.limits import FileError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.hints import CERTAIN, LAST_RESORT, POSSIBLE
from uncounted.reading.table.table import Table


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each numbered run of counts, with each run of weights and each bulk."""
    # Where every subsample has the same weight, one column gives it.
    shared_weights = [
        [column]
        for column in table.candidates_for("weight", weakest_hint=CERTAIN)
        if column.heading.has(vocabulary.REPLICATE)
    ]
    for counts in _runs_for(table, "count", _is_count):
        for weighed in _runs_for(table, "weight", _is_weight) or shared_weights:
            base = Proposal().with_role(counts, "count").with_role(weighed, "weight")
            base = base.with_doubts(*_doubts(counts, weighed))
            for bulk in table.candidates_for("bulk", weakest_hint=LAST_RESORT):
                if bulk in base.roles:
                    continue
                if bulk.given or (bulk.numeric and weights.outweighs(bulk, weighed[0])):
                    proposal = base.with_hinted_role(bulk, "bulk")
                    yield from _bulk_and_tares.proposals(table, proposal, [bulk.heading])


def _runs_for(
    table: Table, role: str, fits: Callable[[Sequence[Column]], bool]
) -> list[list[Column]]:
    """The columns that the user gave a role, or else each numbered run that fits it."""
    if given := table.given_as(role):
        return [given]
    runs = _numbered_columns.runs_of(column for column in table.columns if not column.given)
    return [run for run in runs if any(column.numeric for column in run) and fits(run)]


def _is_weight(run: Sequence[Column]) -> bool:
    return run[0].suggests("weight", POSSIBLE)


def _is_count(run: Sequence[Column]) -> bool:
    named = run[0].heading.has(
        vocabulary.NUMBER, vocabulary.EGGS, vocabulary.ANIMALS, vocabulary.REPLICATE, "c"
    )
    whole = all(column.whole_numbers or not column.tally for column in run)
    return named and whole and run[0].topic in ("", "id")


def _doubts(counts: Sequence[Column], weighed: Sequence[Column]) -> Iterator[Doubt]:
    if len(weighed) not in (1, len(counts)):
        yield Doubt(
            RULED_OUT,
            f"{listed(counts, NAMED_IN_A_DOUBT)} and {listed(weighed, NAMED_IN_A_DOUBT)} "
            "do not pair up",
        )
    if counts[0].heading.has(vocabulary.PASS):
        yield Doubt(
            RULED_OUT, f"{listed(counts, NAMED_IN_A_DOUBT)} are passes, and not subsamples", counts
        )
    if len(counts) == 1:
        yield Doubt(ASK)


def _find(reading: Reading) -> SurveysToRead:
    """A survey for each row, with its counts and weights paired by their numbers."""
    counts, weighed = (
        _numbered_columns.by_number(reading.columns(role)) for role in ("count", "weight")
    )
    if len(weighed) not in (1, len(counts)):
        raise FileError(
            f"There are {len(counts)} columns of counts and {len(weighed)} of weights, but each "
            "subsample needs one of each. Say which column is which.",
            "column",
        )
    if len(weighed) == 1:
        weighed = weighed * len(counts)
    pairs = list(zip(counts, weighed, strict=True))
    return _row_groups.each_row(reading, partial(_read, pairs))


def _read(pairs: Sequence[tuple[Column, Column]], survey: Survey) -> None:
    reading = survey.reading
    (row,) = survey.rows
    shared = len(reading.columns("weight")) == 1
    taken = [
        (row, count, weight)
        for count, weight in pairs
        if not cells.is_blank(row.cells[count.index])
        or not (shared or cells.is_blank(row.cells[weight.index]))
    ]
    survey.places["bulk"] = [(row, reading.required_column("bulk"))]
    bulk = _bulk_and_tares.net_weight(reading, row, reading.required_column("bulk"))
    _bulk_and_tares.set_counts(survey, bulk, taken or [(row, *pairs[0])])


LAYOUT = Layout(
    key="weights-across",
    name="Count by weight, subsamples across columns",
    kind=KIND,
    row="survey",
    required_roles=("count", "weight", "bulk"),
    optional_roles=("tare",),
    noted_if_unused=("tare", "bulk"),
    typical_columns=("bulk",),
    requirement="the weight of the whole, and a count and a weight for each subsample",
    template="""Female,Total egg weight (g),Count 1,Weight 1,Count 2,Weight 2,Count 3,Weight 3
F1,1240,102,31,98,29.5,110,33
F2,860,121,30,117,28.5,,
""",
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find)
