"""Count by weight, with a row for each weighing. The bulk is a row, a column or in the title."""

from collections.abc import Iterator, Sequence

import numpy as np

from estimators import Note
from uncounted.kinds.weight import KIND
from uncounted.reading.doubts import ASK, RULED_OUT, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _bulk_and_tares, _numbered_columns, _row_groups
from uncounted.reading.layouts._reader import LayoutReader
from uncounted.reading.limits import Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, title_figures, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.headings import Heading, heading
from uncounted.reading.table.table import Table

_MOST_OPTIONS = 4


def _numbers(table: Table, role: str, most: float = 1) -> list[Column]:
    # A column of "4.2 kg" is still the weights, and its cells get an error each.
    found = [
        each
        for each in table.candidates_for(role, max_doubt=most)
        if each.given
        or each.numeric
        or each.share(lambda cell: cells.text(cell)[:1].isdigit()) > 0.8
    ]
    return sorted(found, key=lambda each: each.hints[role])[:_MOST_OPTIONS]


def _propose(table: Table) -> Iterator[Proposal]:
    weights, bulks = _numbers(table, "weight"), _numbers(table, "bulk", ASK)
    unknown = [each for each in table.columns if each.unknown and each.numeric and not each.serial]
    counts = _numbers(table, "count")
    dated = [each for each in time_order.candidates(table) if not each.holds_dates]
    for count in counts or (unknown[:_MOST_OPTIONS] if weights else []):
        for weight in weights or (unknown[:_MOST_OPTIONS] if counts else []):
            base = Proposal().with_hinted_role(count, "count").with_hinted_role(weight, "weight")
            base = base.with_role(
                [each for each in dated if each not in base.roles][:1], "occasion"
            )
            base = base.with_doubts(*_doubts(table, count, weight, dated))
            for bulk in bulks:
                if bulk not in (count, weight) and (bulk.given or outweighs(bulk, weight)):
                    yield from _bulk_and_tares.proposals(
                        table, base.with_hinted_role(bulk, "bulk"), [bulk.heading]
                    )
            if not any(each.given for each in bulks):
                uncounted = [
                    row for row in table.rows[:500] if cells.is_blank(row.cells[count.index])
                ]
                title = _titled(table)
                names = list(map(_name, uncounted)) or ([title.label] if title else [])
                lacks = Doubt(
                    0 if names else UNLIKELY,
                    "no row or column is the bulk's weight",
                    [count, weight],
                )
                yield from _bulk_and_tares.proposals(table, base.with_doubts(lacks), names)


def outweighs(bulk: Column, weight: Column) -> bool:
    heaviest, usual = (np.nanmax(each.numbers, initial=0) for each in (bulk, weight))
    return bool(_bulk_and_tares.converted(heaviest, bulk.heading.unit, weight) > usual)


def _doubts(
    table: Table, count: Column, weight: Column, dated: Sequence[Column]
) -> Iterator[Doubt]:
    if (
        any(each.implies_removal and not each.given for each in dated)
        and count.filled == weight.filled
    ):
        yield Doubt(RULED_OUT, "the rows are passes, and not subsamples", [count, weight])
    if any(weight in run for run in _numbered_columns.runs_of(table.columns)):
        yield Doubt(RULED_OUT, f"{weight} is one of several in each row", [weight])


def _name(row: Row) -> Heading:
    return heading(
        " ".join(cell for cell in row.cells if isinstance(cell, str) and not cells.is_number(cell))
    )


def _titled(table: Table) -> title_figures.Figure | None:
    def is_bulk(label: Heading) -> bool:
        weighed = label.has(vocabulary.WEIGHT, "kg", "g", "lb", "lbs") or bool(label.unit)
        return weighed and label.has(vocabulary.REST, vocabulary.WHOLE, vocabulary.EGGS)

    return title_figures.figure(table, is_bulk)


def _read(survey: Survey) -> None:
    reading = survey.reading
    count, weight = reading.required_column("count"), reading.required_column("weight")
    uncounted = [row for row in survey.rows if cells.is_blank(row.cells[count.index])]
    samples = [row for row in survey.rows if not cells.is_blank(row.cells[count.index])]
    weighed = [row for row in uncounted if not cells.is_blank(row.cells[weight.index])]
    if column := reading.column("bulk"):
        bulk = _from_column(survey, column)
        samples = sorted(samples + weighed)
    elif not weighed and (title := _titled(reading.table)):
        bulk = _bulk_and_tares.converted(title.value, title.unit, weight)
        reading.remarks.append(f"The bulk's weight was taken from row {title.row}.")
    else:
        bulk = _from_rows(survey, weighed)
    _bulk_and_tares.set_counts(survey, bulk, [(row, count, weight) for row in samples])


def _from_column(survey: Survey, column: Column) -> float | None:
    filled = [row for row in survey.rows if not cells.is_blank(row.cells[column.index])]
    rows = sorted({row.cells[column.index]: row for row in reversed(filled)}.values())
    if len(rows) != 1:
        raise RowError(f"{_which(survey, rows)} Column {column} needs one weight for each batch.")
    survey.places["bulk"] = [(rows[0], column)]
    return _bulk_and_tares.net_weight(survey.reading, rows[0], column)


def _from_rows(survey: Survey, rows: Sequence[Row]) -> float | None:
    reading, weight = survey.reading, survey.reading.required_column("weight")
    loads = all(_name(row).has("bulk", "rest", "load", "uncounted", "not") for row in rows)
    if not rows or (len(rows) > 1 and not loads):
        raise RowError(
            f"{_which(survey, rows)} Exactly one row needs a weight and a blank in column "
            f"{reading.required_column('count')}."
        )
    if len(rows) > 1:
        survey.notes.append(Note("bulk-added-up", f"The bulk is the sum of {len(rows):,} rows."))
    survey.places["bulk"] = [(rows[0], weight)]
    return sum(_bulk_and_tares.net_weight(reading, row, weight) or 0 for row in rows)


def _which(survey: Survey, rows: Sequence[Row]) -> str:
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
