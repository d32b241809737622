"""The lengths and weights in a list of fish: size classes, and the weights for a biomass."""

import statistics
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from estimators import Note
from estimators.formatting import count, number
from uncounted.reading.limits import FileError, Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, hints, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

ROLES = ("fish-length", "fish-weight")
_LENGTHS = ("length", "len", "lengths", "fl", "tl", "sl", "svl", "fork", "size", "carapace")
# With more than this share unmeasured, the classes would show a fall that is not there.
_UNMEASURED = 0.05
# A weight this many times what its length suggests, or this many times less, is a slip.
_ODD = 5


def proposed(table: Table, proposal: Proposal) -> Proposal:
    """With the fullest column of lengths and of weights, unless the user has named them."""
    free = [
        each for each in table.with_topic("measure") if each.numeric and each not in proposal.roles
    ]
    weights = [each for each in free if _weighs(each)]
    lengths = [each for each in free if each not in weights and _measures(each)]
    for role, found in zip(ROLES, (lengths, weights), strict=True):
        found = [each for each in found if not each.given]
        if found and not any(each.given == role for each in table.columns):
            proposal = proposal.with_role([max(found, key=lambda each: each.filled)], role)
    return proposal


def _weighs(column: Column) -> bool:
    return column.heading.has(vocabulary.WEIGHT) or column.heading.unit in hints.WEIGHT_UNITS


def _measures(column: Column) -> bool:
    return column.heading.has(*_LENGTHS) or column.heading.unit in hints.FISH_UNITS


def weight_unit(reading: Reading) -> str:
    units = [each.heading.unit for each in reading.columns("fish-weight")]
    return next((each for each in units if each in hints.WEIGHT_UNITS), "")


def class_label(reading: Reading) -> str:
    taken = {column.name.casefold() for column in reading.table.columns}
    return "Size class" if "size class" not in taken else "Class by length"


def by_size(survey: Survey, fish: Sequence[int]) -> Iterator[Survey]:
    """The survey as one for each size class that has any fish. Each row stands for so many."""
    reading, limits = survey.reading, survey.reading.size_classes
    column, label = reading.required_column("fish-length"), class_label(reading)
    classes: dict[int | None, list[Row]] = defaultdict(list)
    sizes = Counter[int | None]()
    for row, many in zip(survey.rows, fish, strict=True):
        length = _positive(reading, row, column)
        place = bisect_right(limits, length) if length else None
        classes[place].append(row)
        sizes[place] += many
    unmeasured, rest = sizes.pop(None, 0), classes.pop(None, [])
    if not sizes or unmeasured > max(_UNMEASURED * sum(fish), 1):
        text = (
            f"{count(unmeasured)} of these {count(sum(fish))} fish have no length, which is too "
            "many to split them by size."
        )
        notes = [Note("not-split", text)] * bool(unmeasured)
        yield replace(survey, group=survey.group | {label: "all sizes"}, notes=notes)
        return
    commonest = sizes.most_common(1)[0][0]
    classes[commonest] += rest
    text = f"The {count(unmeasured)} with no length went into this class, as the commonest."
    for place, name in enumerate(_class_names(limits, column.heading.unit)):
        if place in classes:
            notes = [Note("unmeasured", text)] * bool(unmeasured and place == commonest)
            yield Survey(reading, survey.group | {label: name}, classes[place], notes=notes)


def _class_names(limits: Sequence[float], unit: str) -> list[str]:
    ends, unit = [number(each, 6) for each in limits], f" {unit}".rstrip()
    between = [f"{low} to under {high}{unit}" for low, high in pairwise(ends)]
    return [f"under {ends[0]}{unit}", *between, f"{ends[-1]}{unit} and over"]


def _positive(reading: Reading, row: Row, column: Column | None) -> float | None:
    found = column and cells.rough_number(row.cells[column.index], reading.decimal_mark)
    return found if found and found > 0 else None


def weights(survey: Survey) -> tuple[list[float], list[Note]]:
    """A weight for each fish that was weighed, and what was assumed. None if they are in doubt."""
    reading = survey.reading
    if (column := reading.column("fish-weight")) is None or not survey.fish:
        return [], []
    try:
        rows = {row.cells[column.index]: row for row, _ in reversed(survey.fish)}
        known = {cell: reading.number(row, column) or 0 for cell, row in rows.items()}
        weighed = [(row, many, known[row.cells[column.index]]) for row, many in survey.fish]
        weighed = [each for each in weighed if each[1] and each[2] > 0]
        _refuse_doubts(reading, column, weighed)
    except (RowError, FileError) as error:
        return [], [Note("no-biomass", f"{error} So there is no biomass.")]
    caught, notes = sum(many for _, many in survey.fish), []
    found = [weight / many for _, many, weight in weighed for _ in range(min(many, 10_000))]
    if any(many > 1 for _, many, _ in weighed):
        notes.append(
            Note("batch-weights", "A row of several fish is taken to give their total weight.")
        )
    if len(found) < 0.9 * caught:
        text = (
            f"Only {count(len(found))} of the {count(caught)} caught were weighed. The biomass "
            "holds only if those are typical, and not the largest."
        )
        notes.append(
            Note("few-weighed", text) if found else Note("no-biomass", "None was weighed.")
        )
    return found, notes


def _refuse_doubts(
    reading: Reading, column: Column, weighed: Sequence[tuple[Row, int, float]]
) -> None:
    if len(weighed) > 5 and len({weight for *_, weight in weighed}) == 1:
        raise reading.cell_error(
            weighed[0][0], column, "so is every other, so it is not one fish's"
        )
    singles = [(row, weight) for row, many, weight in weighed if many == 1]
    lightest = min((weight for _, weight in singles), default=0)
    for row, many, weight in weighed:
        if many > 1 and lightest <= weight < many * lightest / _ODD:
            raise reading.cell_error(row, column, f"that could be for all {many} fish, or for each")
    length = reading.column("fish-length")
    builds = [
        (weight / found**3, row)
        for row, weight in singles
        if (found := _positive(reading, row, length)) and 1e-20 < found < 1e20
    ]
    usual = statistics.median(build for build, _ in builds) if len(builds) > 4 else None
    for build, row in builds if usual else ():
        # A scale that reads whole grams can be far out for the smallest fry, which add little.
        if usual and build > _ODD * usual and row.cells[column.index] not in (1, "1"):
            raise reading.cell_error(row, column, "that is far too heavy for its length")
