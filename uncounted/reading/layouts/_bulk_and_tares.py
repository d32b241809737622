"""What the layouts for a count by weight have in common: units, tares, and what the bulk holds."""

from collections.abc import Iterator, Sequence

from estimators import Note
from uncounted.kinds.weight import Weighing
from uncounted.reading.doubts import PREFER, Doubt
from uncounted.reading.limits import Row
from uncounted.reading.proposal import Proposal, Switch
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.headings import Heading
from uncounted.reading.table.table import Table

_GRAMS = {"mg": 1e-3, "g": 1, "gram": 1, "kg": 1e3, "t": 1e6, "lb": 453.59237, "oz": 28.349523125}
_APART = Switch("weighed", "rest", "the bulk was weighed without the subsamples")
_WITHIN = Switch("weighed", "all", "the subsamples were taken out of the weighed whole")
_TARES = (
    Switch("tare", "subsamples", "the tare comes off the subsamples only"),
    Switch("tare", "bulk", "the tare comes off the bulk only"),
    Switch("tare", "both", "the tare comes off every weight"),
)
_LEFT_OVER = vocabulary.REST - {"batch", "tank", "lot", "load"}


def proposals(table: Table, proposal: Proposal, names: Sequence[Heading]) -> Iterator[Proposal]:
    """With the tares, and both ways of taking a bulk that goes by these names."""
    rest = any(each.has(_LEFT_OVER) for each in names)
    whole = not rest and any(each.has(vocabulary.WHOLE, vocabulary.EGGS) for each in names)
    used = [*proposal.columns_with("weight"), *proposal.columns_with("bulk")]
    gross = [each for each in used if not each.heading.has("net")]
    tares = [each for each in table.candidates_for("tare") if each.numeric or each.given]
    if not gross and not any(each.given for each in tares):
        proposal, tares = proposal.with_redundant(table.with_topic("measure")), []
    elif any(
        each.heading.has("net") and each.numeric and each not in used for each in table.columns
    ):
        proposal = proposal.with_doubts(Doubt(PREFER))
    proposal = proposal.with_role(tares, "tare")
    unsure = len(tares) == 1 and proposal.columns_with("bulk") and _owner(tares[0]) is None
    for each in map(proposal.with_switch, _TARES) if unsure else [proposal]:
        yield each.with_switch(_WITHIN, 0 if whole else PREFER * (1 + bool(rest)))
        yield each.with_switch(_APART, PREFER * whole)


def _owner(tare: Column) -> str | None:
    if tare.heading.has(vocabulary.REPLICATE) or tare.heading.number is not None:
        return "subsamples"
    return "bulk" if tare.heading.has(vocabulary.REST, vocabulary.WHOLE, vocabulary.EGGS) else None


def _tare_of(reading: Reading, column: Column) -> Column | None:
    part = "bulk" if reading.roles[column.index] == "bulk" else "subsamples"
    tares = reading.columns("tare")
    if column.heading.has("net") and not column.given:
        return None
    if chosen := reading.switch("tare"):
        return tares[0] if chosen in (part, "both") else None
    if not reading.columns("bulk"):
        return reading.column("tare")
    own = [
        each
        for each in tares
        if _owner(each) == part
        and (part == "bulk" or each.heading.number in (None, column.heading.number))
    ]
    return next(iter(own or [each for each in tares if _owner(each) is None]), None)


def converted(weight: float, unit: str, to: Column) -> float:
    own, theirs = (_GRAMS.get(each.removesuffix("s")) for each in (unit, to.heading.unit))
    return weight * own / theirs if own and theirs else weight


def net_weight(reading: Reading, row: Row, column: Column) -> float | None:
    """A weight less its tare, in the unit of the subsamples."""
    weight, usual = reading.number(row, column), reading.columns("weight")[0]
    if weight is None:
        return None
    if tare := _tare_of(reading, column):
        empty = reading.number(row, tare)
        if empty is None:
            raise reading.cell_error(
                row, tare, "each weight needs its tare. Write 0 if it had none"
            )
        empty = converted(empty, tare.heading.unit, column)
        if not 0 <= empty < weight:
            rule = f"a tare must be less than the {cells.text(row.cells[column.index])} weighed"
            raise reading.cell_error(row, tare, rule)
        weight -= empty
        reading.remarks.append(f"The tare in {tare} was taken off.")
    return converted(weight, column.heading.unit, usual)


def set_counts(
    survey: Survey, bulk: float | None, subsamples: Sequence[tuple[Row, Column, Column]]
) -> None:
    """Give the survey its bulk, and its subsamples: each a row, its count and its weight."""
    reading = survey.reading
    counts = survey.read_cells("count", [(row, count) for row, count, _ in subsamples])
    survey.places["weight"] = [(row, weight) for row, _, weight in subsamples]
    weights = [net_weight(reading, row, weight) for row, _, weight in subsamples]
    within = reading.switch("weighed") == "all"
    survey.counts = Weighing(bulk, list(zip(counts, weights, strict=True)), within)
    if within:
        text = "The subsamples are taken as part of the weighed whole, so they are not added again."
        survey.notes.append(Note("subsamples-included", text))
