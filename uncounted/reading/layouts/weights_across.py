"""Count by weight, with a row for each batch and its subsamples across the columns."""

from collections.abc import Iterator, Sequence
from functools import partial

from uncounted.kinds.weight import KIND
from uncounted.reading.doubts import ASK, RULED_OUT, Doubt
from uncounted.reading.layouts import _numbered_columns, _row_groups, _weighing, weights
from uncounted.reading.limits import FileError
from uncounted.reading.readings import Found, Layout, Proposal, Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.table import Table


def _propose(table: Table) -> Iterator[Proposal]:
    def runs(role: str, others: bool = False) -> list[list[Column]]:
        if given := [each for each in table.columns if each.given == role]:
            return [given]
        found = _numbered_columns.numbered(each for each in table.columns if not each.given)
        return [
            run
            for run in found
            if any(each.numeric for each in run)
            and (_is_count(run) if others else run[0].hints.get(role, ASK) <= 1)
        ]

    singles = [
        [each] for each in table.hinted("weight", most=0) if each.heading.has(vocabulary.REPLICATE)
    ]
    for counts in runs("count", others=True):
        for weighed in runs("weight") or singles:
            base = Proposal().vouching(counts, "count").vouching(weighed, "weight")
            base = base.doubting(*_doubts(counts, weighed))
            for bulk in table.hinted("bulk", most=ASK):
                if bulk not in base.roles and (
                    bulk.given or (bulk.numeric and weights.outweighs(bulk, weighed[0]))
                ):
                    yield from _weighing.switched(table, base.taking(bulk, "bulk"), [bulk.heading])


def _is_count(run: Sequence[Column]) -> bool:
    named = run[0].heading.has(
        vocabulary.NUMBER, vocabulary.EGGS, vocabulary.ANIMALS, vocabulary.REPLICATE, "c"
    )
    whole = all(each.whole or not each.tally for each in run)
    return named and whole and run[0].topic in ("", "id")


def _doubts(counts: Sequence[Column], weighed: Sequence[Column]) -> Iterator[Doubt]:
    if len(weighed) not in (1, len(counts)):
        yield Doubt(RULED_OUT, f"{listed(counts, 3)} and {listed(weighed, 3)} do not pair up")
    if counts[0].heading.has(vocabulary.PASS):
        yield Doubt(RULED_OUT, f"{listed(counts, 3)} are passes, and not subsamples", counts)
    if len(counts) == 1:
        yield Doubt(ASK)


def _find(reading: Reading) -> Found:
    counts, weighed = (
        _numbered_columns.by_place(reading.columns(role)) for role in ("count", "weight")
    )
    if len(weighed) not in (1, len(counts)):
        raise FileError(
            f"There are {len(counts)} columns of counts and {len(weighed)} of weights, but each "
            "subsample needs one of each. Say which column is which.",
            "column",
        )
    pairs = list(zip(counts, weighed * len(counts), strict=False))
    return _row_groups.each_row(reading, partial(_read, pairs))


def _read(pairs: Sequence[tuple[Column, Column]], survey: Survey) -> None:
    reading, (row,) = survey.reading, survey.rows
    shared = len(reading.columns("weight")) == 1
    taken = [
        (row, count, weight)
        for count, weight in pairs
        if not cells.is_blank(row.cells[count.index])
        or not (shared or cells.is_blank(row.cells[weight.index]))
    ]
    survey.places["bulk"] = [(row, reading.only("bulk"))]
    bulk = _weighing.net(reading, row, reading.only("bulk"))
    _weighing.keep(survey, bulk, taken or [(row, *pairs[0])])


LAYOUT = Layout(
    key="weights-across",
    name="Count by weight, subsamples across columns",
    kind=KIND,
    row="survey",
    needs=("count", "weight", "bulk"),
    takes=("tare",),
    minds=("tare", "bulk"),
    signs=("bulk",),
    wants="the weight of the whole, and a count and a weight for each subsample",
    propose=_propose,
    find=_find,
    template="""Female,Total egg weight (g),Count 1,Weight 1,Count 2,Weight 2,Count 3,Weight 3
F1,1240,102,31,98,29.5,110,33
F2,860,121,30,117,28.5,,
""",
)
