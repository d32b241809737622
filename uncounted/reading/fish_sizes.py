"""The lengths and weights in a list of fish: size classes, and the weights for a biomass."""

import statistics
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from estimators import Note
from estimators.formatting import count, number
from uncounted.reading.limits import Cell, CellError, FileError, Row, RowError
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, hints, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

ROLES = ("fish-length", "fish-weight")
_LENGTH_WORDS = ("length", "len", "lengths", "fl", "tl", "sl", "svl", "fork", "size", "carapace")
# With more than this share unmeasured, the classes would show a fall that is not there.
_MOST_UNMEASURED = 0.05
# With less than this share weighed, the biomass gets a note.
_ENOUGH_WEIGHED = 0.9
# A weight this many times what its length suggests, or this many times less, is a slip.
_SLIP_RATIO = 5
# A batch gives its mean weight at most this many times, so that a huge count cannot fill memory.
_LARGEST_BATCH = 10_000
# More rows than this with one and the same weight are not the weights of single fish.
_MOST_EQUAL_WEIGHTS = 5
# Fish enough to know the usual weight for a length.
_FEWEST_FOR_CONDITION = 5
# A length beyond this, or below its reciprocal, is not cubed: that could overflow or come to 0.
_LONGEST_CUBED = 1e20
# With more than this share of a survey's weights wrong, they may be in two units, or of batches.
_MOST_SLIPS = 0.2
_MOST_ROWS_NAMED = 8

# What is wrong with each bad weight, by the number of its row.
_Slips = dict[int, RowError]


class _WeighedRow(NamedTuple):
    row: Row
    fish: int
    weight: float


def with_measurements(table: Table, proposal: Proposal) -> Proposal:
    """The proposal with the fullest columns of lengths and weights, unless the user named them."""
    free = [
        column
        for column in table.with_topic("measure")
        if column.numeric and column not in proposal.roles
    ]
    weight_columns = [column for column in free if _is_weight(column)]
    length_columns = [
        column for column in free if column not in weight_columns and _is_length(column)
    ]
    for role, columns in zip(ROLES, (length_columns, weight_columns), strict=True):
        candidates = [column for column in columns if not column.given]
        if candidates and not table.given_as(role):
            proposal = proposal.with_role([max(candidates, key=lambda column: column.filled)], role)
    return proposal


def _is_weight(column: Column) -> bool:
    return column.heading.has(vocabulary.WEIGHT) or column.heading.unit in hints.WEIGHT_UNITS


def _is_length(column: Column) -> bool:
    return column.heading.has(*_LENGTH_WORDS) or column.heading.unit in hints.FISH_UNITS


def weight_unit(reading: Reading) -> str:
    """The unit of the fish's weights. Empty if their heading names none."""
    units = [column.heading.unit for column in reading.columns("fish-weight")]
    return next((unit for unit in units if unit in hints.WEIGHT_UNITS), "")


def class_label(reading: Reading) -> str:
    """The label under which a survey's size class goes, which no column may have as its name."""
    taken = {column.name.casefold() for column in reading.table.columns}
    return "Size class" if "size class" not in taken else "Class by length"


def by_size(survey: Survey, fish_per_row: Sequence[int]) -> Iterator[Survey]:
    """The survey split into one for each size class that has any fish."""
    reading = survey.reading
    column = reading.required_column("fish-length")
    label = class_label(reading)
    # By the class's index, or None for fish with no length.
    rows_in: dict[int | None, list[Row]] = defaultdict(list)
    fish_in = Counter[int | None]()
    for row, fish in zip(survey.rows, fish_per_row, strict=True):
        length = _positive_number(reading, row, column)
        size_class = bisect_right(reading.size_classes, length) if length else None
        rows_in[size_class].append(row)
        fish_in[size_class] += fish

    unmeasured = fish_in.pop(None, 0)
    total = sum(fish_per_row)
    if not fish_in or unmeasured > max(_MOST_UNMEASURED * total, 1):
        text = (
            f"{count(unmeasured)} of these {count(total)} fish have no length, which is too "
            "many to split them by size."
        )
        notes = [Note("not-split", text)] if unmeasured else []
        yield replace(survey, group=survey.group | {label: "all sizes"}, notes=notes)
        return

    commonest = fish_in.most_common(1)[0][0]
    rows_in[commonest] += rows_in.pop(None, [])
    text = f"The {count(unmeasured)} with no length went into this class, as the commonest."
    for size_class, name in enumerate(class_names(reading)):
        if size_class in rows_in:
            notes = [Note("unmeasured", text)] if unmeasured and size_class == commonest else []
            group = survey.group | {label: name}
            yield Survey(reading, group, rows_in[size_class], survey.visit_rows, notes=notes)


def class_names(reading: Reading) -> list[str]:
    """The names of the size classes, from the smallest."""
    unit = reading.required_column("fish-length").heading.unit
    ends = [number(limit, 6) for limit in reading.size_classes]
    suffix = f" {unit}".rstrip()
    between = [f"{low} to under {high}{suffix}" for low, high in pairwise(ends)]
    return [f"under {ends[0]}{suffix}", *between, f"{ends[-1]}{suffix} and over"]


def _positive_number(reading: Reading, row: Row, column: Column | None) -> float | None:
    value = column and cells.rough_number(row.cells[column.index], reading.decimal_mark)
    return value if value and value > 0 else None


def weights(survey: Survey) -> tuple[list[float], list[Note]]:
    """A weight for each fish that was weighed, and what was assumed. Empty if they are in doubt."""
    column = survey.reading.column("fish-weight")
    if column is None or not survey.fish:
        return [], []
    try:
        weighed, slips = _weighed_rows(survey, column)
        slips |= _too_heavy(survey.reading, column, weighed)
        weighed = [each for each in weighed if each.row.number not in slips]
        _check_whose_weights(survey.reading, column, weighed)
        notes = _notes_on_slips(slips, len(weighed))
    except (RowError, FileError) as error:
        return [], [Note("no-biomass", f"{error} So there is no biomass.")]

    per_fish = [
        weight / fish for _, fish, weight in weighed for _ in range(min(fish, _LARGEST_BATCH))
    ]
    caught = sum(fish for _, fish in survey.fish)
    if any(fish > 1 for _, fish, _ in weighed):
        text = "A row of several fish is taken to give their total weight."
        notes.append(Note("batch-weights", text))
    if len(per_fish) + len(slips) < _ENOUGH_WEIGHED * caught:
        text = (
            f"Only {count(len(per_fish))} of the {count(caught)} caught were weighed. The biomass "
            "holds only if those are typical, and not the largest."
        )
        notes.append(
            Note("few-weighed", text) if per_fish else Note("no-biomass", "None was weighed.")
        )
    return per_fish, notes


def _weighed_rows(survey: Survey, column: Column) -> tuple[list[_WeighedRow], _Slips]:
    """The rows that have both fish and a weight, and those whose weight is no weight."""
    reading = survey.reading
    weight_of: dict[Cell, float] = {}
    weighed = []
    slips: _Slips = {}
    for row, fish in survey.fish:
        cell = row.cells[column.index]
        if not fish:
            continue
        try:
            if cell not in weight_of:
                weight_of[cell] = reading.number(row, column) or 0
        except CellError as error:
            slips[row.number] = error
            continue
        if weight_of[cell] > 0:
            weighed.append(_WeighedRow(row, fish, weight_of[cell]))
        elif weight_of[cell] < 0:
            slips[row.number] = reading.cell_error(row, column, "it must be more than 0")
    return weighed, slips


def _notes_on_slips(slips: _Slips, sound: int) -> list[Note]:
    """Say which weights are left out. With too many, the others are in doubt as well."""
    if not slips:
        return []
    first, *others = sorted(slips)
    if not sound or (others and len(slips) > _MOST_SLIPS * (len(slips) + sound)):
        raise slips[first]
    text = f"{slips[first]} It was left out"
    if others:
        rows = ", ".join(map(str, others[:_MOST_ROWS_NAMED]))
        more = " …" if len(others) > _MOST_ROWS_NAMED else ""
        text += f", with the {'weights in rows' if others[1:] else 'weight in row'} {rows}{more}"
    return [Note("weight-left-out", f"{text}, and the biomass is from the other weights.")]


def _check_whose_weights(reading: Reading, column: Column, weighed: Sequence[_WeighedRow]) -> None:
    """Refuse weights that could as well be a batch's as one fish's."""
    if len(weighed) > _MOST_EQUAL_WEIGHTS and len({weight for *_, weight in weighed}) == 1:
        raise reading.cell_error(
            weighed[0].row, column, "so is every other, so it is not one fish's"
        )
    lightest = min((weight for _, fish, weight in weighed if fish == 1), default=0)
    for row, fish, weight in weighed:
        if fish > 1 and lightest <= weight < fish * lightest / _SLIP_RATIO:
            raise reading.cell_error(row, column, f"that could be for all {fish} fish, or for each")


def _too_heavy(reading: Reading, column: Column, weighed: Sequence[_WeighedRow]) -> _Slips:
    """The fish whose condition factor, weight over length cubed, is far above the median."""
    length_column = reading.column("fish-length")
    conditions = []
    for row, fish, weight in weighed:
        length = _positive_number(reading, row, length_column) if fish == 1 else None
        if length and 1 / _LONGEST_CUBED < length < _LONGEST_CUBED:
            conditions.append((weight / length**3, row))
    if len(conditions) < _FEWEST_FOR_CONDITION:
        return {}
    usual = statistics.median(condition for condition, _ in conditions)
    return {
        row.number: reading.cell_error(row, column, "that is far too heavy for its length")
        for condition, row in conditions
        # A scale that reads whole grams can be far out for the smallest fry, which add little.
        if usual and condition > _SLIP_RATIO * usual and row.cells[column.index] not in (1, "1")
    }
