"""Count by weight, with a row for each weighing. The bulk is a row, a column or in the title."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from estimators import Note
from uncounted.kinds.weight import KIND
from uncounted.reading.doubts import RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _bulk_and_tares, _numbered_columns, _row_groups
from uncounted.reading.layouts._reader import LayoutReader
from uncounted.reading.limits import Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, title_figures, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.headings import Heading, heading
from uncounted.reading.table.hints import LAST_RESORT, POSSIBLE
from uncounted.reading.table.table import Table

# Every count is tried with every weight, so only the likeliest few of each are kept.
_MOST_OPTIONS = 4
# A column of "4.2 kg" is still the weights, if more than this share of it starts with a digit.
_SHARE_WITH_DIGITS = 0.8
# So many rows are searched for one that is the bulk.
_ROWS_SEARCHED = 500


def _candidates(table: Table, role: str, weakest_hint: float = POSSIBLE) -> list[Column]:
    """The likeliest columns for a role. Cells with more than a number get an error each."""
    columns = [
        column
        for column in table.candidates_for(role, weakest_hint=weakest_hint)
        if column.given
        or column.numeric
        or column.share(lambda cell: cells.text(cell)[:1].isdigit()) > _SHARE_WITH_DIGITS
    ]
    return sorted(columns, key=lambda column: column.hints[role])[:_MOST_OPTIONS]


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each pair of a count and a weight, with each place that the bulk could be."""
    counts = _candidates(table, "count")
    weights = _candidates(table, "weight")
    if not (counts or weights):
        return
    bulks = _candidates(table, "bulk", LAST_RESORT)
    unknown = [
        column
        for column in table.columns
        if column.unknown and column.numeric and not column.serial
    ]
    guesses = unknown[:_MOST_OPTIONS]
    occasions = [column for column in time_order.candidates(table) if not column.holds_dates]
    for count, weight in product(counts or guesses, weights or guesses):
        base = Proposal().with_hinted_role(count, "count").with_hinted_role(weight, "weight")
        free_occasions = [column for column in occasions if column not in base.roles]
        base = base.with_role(free_occasions[:1], "occasion")
        base = base.with_doubts(*_doubts(table, count, weight, occasions))
        for bulk in bulks:
            if bulk not in (count, weight) and (bulk.given or outweighs(bulk, weight)):
                proposal = base.with_hinted_role(bulk, "bulk")
                yield from _bulk_and_tares.proposals(table, proposal, [bulk.heading])
        if not any(bulk.given for bulk in bulks):
            yield from _without_bulk_column(table, base, count, weight)


def _without_bulk_column(
    table: Table, proposal: Proposal, count: Column, weight: Column
) -> Iterator[Proposal]:
    """The proposals in which the bulk is a row with no count, or else is in the title."""
    uncounted = [
        row for row in table.rows[:_ROWS_SEARCHED] if cells.is_blank(row.cells[count.index])
    ]
    title = bulk_in_title(table)
    names = list(map(_row_label, uncounted)) or ([title.label] if title else [])
    if not names:
        reason = "no row or column is the bulk's weight"
        proposal = proposal.with_doubts(Doubt(UNLIKELY, reason, [count, weight]))
    return _bulk_and_tares.proposals(table, proposal, names)


def outweighs(bulk: Column, weight: Column) -> bool:
    """Whether the heaviest of one column is heavier than any of the other."""
    heaviest_bulk, heaviest_sample = (
        np.nanmax(column.numbers, initial=0) for column in (bulk, weight)
    )
    return bool(
        _bulk_and_tares.converted(heaviest_bulk, bulk.heading.unit, weight) > heaviest_sample
    )


def _doubts(
    table: Table, count: Column, weight: Column, occasions: Sequence[Column]
) -> Iterator[Doubt]:
    """Evidence that the rows are passes, or that the subsamples run across the columns."""
    if (
        any(column.implies_removal and not column.given for column in occasions)
        and count.filled == weight.filled
    ):
        yield Doubt(RULED_OUT, "the rows are passes, and not subsamples", [count, weight])
    if any(weight in run for run in _numbered_columns.runs_of(table.columns)):
        yield Doubt(RULED_OUT, f"{weight} is one of several in each row", [weight])


def _row_label(row: Row) -> Heading:
    """The words on a row, taken apart as a heading is."""
    return heading(
        " ".join(cell for cell in row.cells if isinstance(cell, str) and not cells.is_number(cell))
    )


def bulk_in_title(table: Table) -> title_figures.Figure | None:
    def is_bulk(label: Heading) -> bool:
        weighed = label.has(vocabulary.WEIGHT, "kg", "g", "lb", "lbs") or bool(label.unit)
        return weighed and label.has(vocabulary.REST, vocabulary.WHOLE, vocabulary.EGGS)

    return title_figures.figure(table, is_bulk)


def _read(survey: Survey) -> None:
    """Give the survey its subsamples, and its bulk from a column, the title or a row."""
    reading = survey.reading
    count = reading.required_column("count")
    weight = reading.required_column("weight")
    uncounted = [row for row in survey.rows if cells.is_blank(row.cells[count.index])]
    samples = [row for row in survey.rows if not cells.is_blank(row.cells[count.index])]
    weighed = [row for row in uncounted if not cells.is_blank(row.cells[weight.index])]
    if column := reading.column("bulk"):
        bulk = _bulk_from_column(survey, column)
        samples = sorted(samples + weighed)
    elif not weighed and (title := bulk_in_title(reading.table)):
        bulk = _bulk_and_tares.converted(title.value, title.unit, weight)
        reading.remarks.append(f"The bulk's weight was taken from row {title.row}.")
    else:
        bulk = _bulk_from_rows(survey, weighed)
    _bulk_and_tares.set_counts(survey, bulk, [(row, count, weight) for row in samples])


def _bulk_from_column(survey: Survey, column: Column) -> float | None:
    """The net weight in a column of bulks, which must be the same on all of the survey's rows."""
    filled = [row for row in survey.rows if not cells.is_blank(row.cells[column.index])]
    rows = sorted(column.first_rows(filled).values())
    if len(rows) != 1:
        raise RowError(
            f"{_bulk_problem(survey, rows)} Column {column} needs one weight for each batch."
        )
    survey.places["bulk"] = [(rows[0], column)]
    return _bulk_and_tares.net_weight(survey.reading, rows[0], column)


def _bulk_from_rows(survey: Survey, rows: Sequence[Row]) -> float | None:
    """The weight on the one row with no count, or the sum of several that are called loads."""
    reading = survey.reading
    weight = reading.required_column("weight")
    loads = all(_row_label(row).has("bulk", "rest", "load", "uncounted", "not") for row in rows)
    if not rows or (len(rows) > 1 and not loads):
        raise RowError(
            f"{_bulk_problem(survey, rows)} Exactly one row needs a weight and a blank in column "
            f"{reading.required_column('count')}."
        )
    if len(rows) > 1:
        survey.notes.append(Note("bulk-added-up", f"The bulk is the sum of {len(rows):,} rows."))
    survey.places["bulk"] = [(rows[0], weight)]
    return sum(_bulk_and_tares.net_weight(reading, row, weight) or 0 for row in rows)


def _bulk_problem(survey: Survey, rows: Sequence[Row]) -> str:
    if rows:
        return f"Rows {', '.join(str(row.number) for row in rows[:5])} could each be the bulk."
    return f"From row {survey.rows[0].number}, no row is the bulk."


LAYOUT = Layout(
    key="weights",
    name="Count by weight, a row a weighing",
    kind=KIND,
    row="weighing",
    required_roles=("count", "weight"),
    optional_roles=("bulk", "tare", "occasion"),
    noted_if_unused=("count", "weight", "bulk", "tare", "unknown"),
    typical_columns=("count", "weight", "bulk", "tare"),
    requirement="each subsample's count and weight, and the bulk's weight on a row with no count",
    template="""Tank,Sample,Count,Weight (g)
North,1,98,3150
North,2,104,3420
North,3,101,3210
North,bulk,,262400
""",
)
READER = LayoutReader(
    LAYOUT, propose=_propose, find=lambda reading: _row_groups.each_group(reading, _read)
)
