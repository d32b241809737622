"""What the layouts for a count by weight have in common: units, tares, and what the bulk holds."""

from collections.abc import Iterator, Sequence

from estimators import Note
from uncounted.kinds.weight import Weighing
from uncounted.reading.doubts import DISFAVOURED, OUTRANKED, Doubt
from uncounted.reading.limits import Row
from uncounted.reading.proposal import Proposal, Switch
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.headings import Heading
from uncounted.reading.table.table import Table

_GRAMS = {"mg": 1e-3, "g": 1, "gram": 1, "kg": 1e3, "t": 1e6, "lb": 453.59237, "oz": 28.349523125}
_WITHOUT_SUBSAMPLES = Switch("weighed", "rest", "the bulk was weighed without the subsamples")
_WITH_SUBSAMPLES = Switch("weighed", "all", "the subsamples were taken out of the weighed whole")
_TARES = (
    Switch("tare", "subsamples", "the tare comes off the subsamples only"),
    Switch("tare", "bulk", "the tare comes off the bulk only"),
    Switch("tare", "both", "the tare comes off every weight"),
)
_REMAINDER_WORDS = vocabulary.REST - {"batch", "tank", "lot", "load"}


def proposals(
    table: Table, proposal: Proposal, bulk_names: Sequence[Heading]
) -> Iterator[Proposal]:
    """The proposal with its tares, and with the subsamples both inside and outside the bulk."""
    says_rest = any(name.has(_REMAINDER_WORDS) for name in bulk_names)
    says_whole = not says_rest and any(
        name.has(vocabulary.WHOLE, vocabulary.EGGS) for name in bulk_names
    )
    against_inside = OUTRANKED if says_rest else DISFAVOURED
    for tared in _with_tares(table, proposal):
        yield tared.with_switch(_WITH_SUBSAMPLES, 0 if says_whole else against_inside)
        yield tared.with_switch(_WITHOUT_SUBSAMPLES, DISFAVOURED if says_whole else 0)


def _with_tares(table: Table, proposal: Proposal) -> list[Proposal]:
    """The proposal with its tares: once for each weight that a lone tare could come off."""
    used = [*proposal.columns_with("weight"), *proposal.columns_with("bulk")]
    tares = [column for column in table.candidates_for("tare") if column.numeric or column.given]
    if all(column.heading.has("net") for column in used) and not any(
        column.given for column in tares
    ):
        return [proposal.with_redundant(table.with_topic("measure"))]
    if any(
        column.heading.has("net") and column.numeric and column not in used
        for column in table.columns
    ):
        proposal = proposal.with_doubts(Doubt(DISFAVOURED))
    proposal = proposal.with_role(tares, "tare")
    if len(tares) == 1 and proposal.columns_with("bulk") and _part_tared(tares[0]) is None:
        return [proposal.with_switch(switch) for switch in _TARES]
    return [proposal]


def _part_tared(tare: Column) -> str | None:
    """Whether a tare's heading says "subsamples" or "bulk". None if it says neither."""
    if tare.heading.has(vocabulary.REPLICATE) or tare.heading.number is not None:
        return "subsamples"
    return "bulk" if tare.heading.has(vocabulary.REST, vocabulary.WHOLE, vocabulary.EGGS) else None


def _tare_of(reading: Reading, column: Column) -> Column | None:
    """The column of tares that comes off a column of weights, if any."""
    part = "bulk" if reading.roles[column.index] == "bulk" else "subsamples"
    tares = reading.columns("tare")
    if column.heading.has("net") and not column.given:
        return None
    if chosen := reading.switch("tare"):
        return tares[0] if chosen in (part, "both") else None
    if not reading.columns("bulk"):
        return reading.column("tare")
    own = [
        other
        for other in tares
        if _part_tared(other) == part
        and (part == "bulk" or other.heading.number in (None, column.heading.number))
    ]
    return next(iter(own or [column for column in tares if _part_tared(column) is None]), None)


def converted(weight: float, unit: str, to: Column) -> float:
    """A weight in the unit of another column. It is unchanged if either unit is unknown."""
    grams_from, grams_to = (_GRAMS.get(name.removesuffix("s")) for name in (unit, to.heading.unit))
    return weight * grams_from / grams_to if grams_from and grams_to else weight


def net_weight(reading: Reading, row: Row, column: Column) -> float | None:
    """A weight less its tare, in the unit of the subsamples."""
    weight = reading.number(row, column)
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
    return converted(weight, column.heading.unit, reading.columns("weight")[0])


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
