"""Stacking the parts, and checking that each still reads as it did by itself."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from uncounted.kinds.removal import Passes
from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.joining import columns, origins, repeats, units
from uncounted.reading.joining.columns import Stack
from uncounted.reading.joining.parts import Part, listed
from uncounted.reading.limits import MOST_ROWS, Cell, FileError, Row, check_size
from uncounted.reading.survey import Survey, group_name
from uncounted.reading.table.table import Table
from uncounted.reading.verdict import Precedent


class RowNumber(int):
    """A row's place in the joined table. In a message it reads as its place in its own file."""

    own: int
    title: str

    @classmethod
    def of(cls, place: int, own: int, title: str) -> Self:
        number = cls(place)
        number.own = own
        number.title = title
        return number

    def __str__(self) -> str:
        return f"{self.own} of {self.title}"


@dataclass(frozen=True)
class Joined:
    """Several parts as one table.

    Attributes
    ----------
    precedent
        How the parts were read by themselves.
    when
        The heading of the column that says which year or season a row is of. It may have none.
    remarks
        What was assumed, converted or left out.
    matches
        Which columns were matched under other headings.
    """

    parts: Sequence[Part]
    table: Table
    precedent: Precedent
    when: str
    remarks: Sequence[str]
    matches: Sequence[str]
    _converted: frozenset[Part] = frozenset()

    def check(self, surveys: Sequence[Survey]) -> None:
        """Raise FileError if any survey that a part has by itself is not among these."""
        found = defaultdict(list)
        for survey in surveys:
            numbers = _numbers(survey)
            for row in survey.rows:
                assert isinstance(row.number, RowNumber)
                found[row.number.title, row.number.own].append(numbers)
        for part in self.parts:
            if not part.is_sure or part in self._converted:
                continue
            for survey in filter(_has_catches, part.surveys()):
                together = found.get((part.title, survey.rows[0].number))
                if together and _numbers(survey) not in together:
                    others = [other for other in self.parts if other is not part]
                    raise FileError(
                        f"{part.title} cannot be one table with {listed(others)}: its survey "
                        f"“{group_name(survey.group)}”, from row {survey.rows[0].number}, would be "
                        "read differently there. Give them the same columns, or take them one at "
                        "a time."
                    )


def _numbers(survey: Survey) -> object:
    """Its counts, in a form that can be compared. Those of known animals are an array."""
    held = vars(survey.counts).values() if survey.counts else ()
    return [each.tolist() if isinstance(each, np.ndarray) else each for each in held]


def _has_catches(survey: Survey) -> bool:
    """An empty visit takes its number of passes from the others, which may be more now."""
    if survey.problem or not survey.rows:
        return False
    return not isinstance(survey.counts, Passes) or any(survey.counts.catches)


def of(parts: Sequence[Part]) -> Joined:
    """Raises FileError if the parts cannot be one table."""
    if sum(len(part.rows) for part in parts) > MOST_ROWS:
        raise FileError(f"Together they have more than {MOST_ROWS:,} rows, which is the limit.")
    remarks: list[str] = []
    parts = _in_order(parts)
    stacks = columns.lined_up(parts, remarks)
    parts = repeats.without_copies(parts, stacks, remarks)
    for stack in stacks:
        stack.of_part = {part: stack.of_part[part] for part in parts if part in stack.of_part}
    stacks = [stack for stack in stacks if stack.of_part]
    matches = list(columns.on_other_headings(parts, stacks))
    when = None
    if len(parts) > 1:
        if any(part.trial and part.trial.reading.layout.row == "ids" for part in parts):
            raise FileError(
                f"{listed(parts)} cannot be one table, since lists of ids have no labels to keep "
                "them apart. Put each list in a column of one file, or take them one at a time."
            )
        when = origins.label_parts(parts, stacks, remarks)
    table = _stacked(parts, stacks, repeats.repeated_rows(parts, stacks, remarks))
    converted = frozenset(
        part
        for stack in stacks
        for part, column in stack.of_part.items()
        if column.holds_counts and units.of(column) != units.of(stack.first)
    )
    heading = when.first.heading.name if when else ""
    precedent = _precedent(parts, stacks, when)
    return Joined(parts, table, precedent, heading, remarks, matches, converted)


def _in_order(parts: Sequence[Part]) -> list[Part]:
    """By year if all have one, and otherwise as given. A kept workbook leads, with its headings."""
    years = {part: min(origins.years_of(part), default="") for part in parts}
    by_year = all(map(origins.year_in, years.values()))
    return sorted(parts, key=lambda part: (not part.is_kept, years[part] if by_year else ""))


def _stacked(parts: Sequence[Part], stacks: Sequence[Stack], skip: dict[Part, set[int]]) -> Table:
    check_size(sum(len(part.rows) for part in parts), len(stacks))
    headings = [stack.first.heading for stack in stacks]
    grid: list[list[Cell]] = [[heading.name for heading in headings]]
    rows = []
    for part in parts:
        by_row = zip(*(stack.cells(part) for stack in stacks), strict=True)
        for index, (row, its_cells) in enumerate(zip(part.rows, by_row, strict=True)):
            if index not in skip[part]:
                grid.append(list(its_cells))
                rows.append(Row(RowNumber.of(len(grid), row.number, part.title), grid[-1]))
    source = f"one table from {listed(parts)}" if len(parts) > 1 else parts[0].title
    sheet = Sheet(
        "",
        grid,
        source,
        grouped=all(part.table.sheet.grouped for part in parts),
        set_aside=tuple(row for part in parts for row in part.set_aside),
        is_joined=True,
    )
    return Table(sheet, 1 if any(grid[0]) else 0, headings, rows)


def _precedent(parts: Sequence[Part], stacks: Sequence[Stack], when: Stack | None) -> Precedent:
    given = {index: stack.role for index, stack in enumerate(stacks) if stack.is_given}
    if when:
        given[stacks.index(when)] = "label"
    readings = [part.trial.reading for part in parts if part.trial and part.is_sure]
    if not readings or not (parts[0].is_kept or len({each.layout.key for each in readings}) == 1):
        return Precedent(given=given)
    switches = {
        switch.name: switch.value
        for reading in reversed(readings)
        for switch in reading.proposal.switches
    }
    roles = {
        index: stack.role
        for index, stack in enumerate(stacks)
        if any(part.is_sure for part in stack.of_part)
    }
    return Precedent(readings[0].layout.key, roles, given, switches)
