"""A removal's tags in a list of fish: which fish had one, and how many were put in."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from uncounted.kinds.removal import Passes
from uncounted.reading.layouts import _removal_tag_evidence, _removal_tags, fish_marks
from uncounted.reading.layouts._removal_tags import SiteTags
from uncounted.reading.layouts._row_groups import Site
from uncounted.reading.limits import Cell, Row
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.hints import CERTAIN
from uncounted.reading.table.table import Table

_NO_TAG = vocabulary.UNMARKED | {"0", "n", "no", "none", "nil", "no tag", "nt", "false"}
# A column of passes is searched this far for the name of a tagging.
_PASSES_SEARCHED = 100


def choices(table: Table, occasion: Column) -> Iterator[dict[Column, str]]:
    """Each choice of columns for who had a tag, and for the number tagged if that needs one."""
    numbers = [
        column
        for column in _removal_tag_evidence.numbers_tagged(table)
        if column.given or not column.binary
    ]
    marks = [each for each in fish_marks.mark_columns(table, occasion) if each not in numbers]
    ids = [each for each in table.candidates_for("animal", weakest_hint=CERTAIN) if each.tally]
    # A word for a recapture says more than a tag does, which may have been put on that day.
    marks.sort(key=lambda column: not column.heading.has(vocabulary.RECAPTURE))
    if marks and not any(column.given for column in ids):
        role = {marks[0]: "mark"}
    else:
        role = {column: "animal" for column in ids if column not in numbers}
        role = dict(list(role.items())[:1])
    if not role:
        return
    yield from (role | {column: "tagged"} for column in numbers)
    if not numbers and (_lists_the_tagging(occasion) or _removal_tags.in_title(table)):
        yield role


def _lists_the_tagging(occasion: Column) -> bool:
    """Whether the fish that were tagged have rows of their own, before those of the passes."""
    return any(map(_removal_tags.is_tagging, list(occasion.tally)[:_PASSES_SEARCHED]))


def column_of(reading: Reading) -> Column | None:
    """The column that says who had a tag, if the reading also says how many were put in."""
    columns = reading.columns("mark") or reading.columns("animal")
    if len(columns) != 1:
        return None
    if tagged := reading.columns("tagged"):
        return columns[0] if len(tagged) == 1 else None
    occasion = reading.required_column("occasion")
    has_number = _lists_the_tagging(occasion) or _removal_tags.in_title(reading.table)
    return columns[0] if has_number else None


@dataclass(frozen=True)
class TaggedFish:
    """The tags of one site.

    Attributes
    ----------
    had_tag
        What each cell of `column` says. None if that is unclear.
    tagging
        The ways in which the column of passes names the tagging itself.
    """

    column: Column
    had_tag: Mapping[Cell, bool | None]
    tagging: frozenset[Cell]
    site_tags: SiteTags

    @classmethod
    def of(cls, reading: Reading, site: Site) -> Self | None:
        """None if the reading uses no tags."""
        column = column_of(reading)
        if column is None:
            return None
        occasion = reading.required_column("occasion")
        tagging = frozenset(filter(_removal_tags.is_tagging, occasion.first_rows(site.rows)))
        had_tag: Mapping[Cell, bool | None]
        if reading.columns("mark"):
            had_tag = fish_marks.had_mark_by_cell(column)
        else:
            had_tag = {cell: _is_an_id(cell) for cell in column.first_rows(site.rows)}

        def came_back(row: Row) -> object:
            return row.cells[occasion.index] not in tagging and had_tag.get(row.cells[column.index])

        return cls(column, had_tag, tagging, SiteTags.of(reading, site, came_back))

    def added_to(
        self,
        passes: Passes,
        survey: Survey,
        fish_by_pass: Sequence[Sequence[tuple[Row, int]]],
        put_in: Sequence[tuple[Row, int]],
    ) -> Passes:
        """The `passes` with their tags. Each row comes with how many fish it stands for."""
        reading = survey.reading
        # Among the fish of the tagging, only those with a tag count, if it says which they are.
        listed = [(row, fish) for row, fish in put_in if self._had_tag(reading, row)] or put_in
        back = [
            [(row, fish) for row, fish in rows if fish and self._had_tag(reading, row)]
            for rows in fish_by_pass
        ]
        if reading.columns("animal"):
            back = self._known_tags(reading, back, listed)
        recaptured = [float(sum(fish for _, fish in rows)) for rows in back]
        if listed and not reading.columns("tagged"):
            tagged: float | None = sum(fish for _, fish in listed)
        else:
            tagged = self.site_tags.number_for(survey, any_back=any(recaptured))
        if reading.size_classes and (reading.columns("tagged") or not self.tagging):
            if any(recaptured):
                _removal_tags.leave_unused(survey, "the number tagged is not split by size")
            return passes
        return _removal_tags.with_tags(survey, passes, tagged, recaptured)

    def _had_tag(self, reading: Reading, row: Row) -> bool:
        had_tag = self.had_tag.get(row.cells[self.column.index], False)
        if had_tag is None:
            raise reading.cell_error(row, self.column, "it must say yes or no")
        return had_tag

    def _known_tags(
        self,
        reading: Reading,
        back: Sequence[Sequence[tuple[Row, int]]],
        put_in: Sequence[tuple[Row, int]],
    ) -> list[list[tuple[Row, int]]]:
        """Those whose tags were put in, if the file lists them. No tag may be caught twice."""

        def tag(row: Row) -> str:
            return cells.key(row.cells[self.column.index])

        caught = Counter[str]()
        for row, _ in (each for rows in back for each in rows):
            caught[tag(row)] += 1
            if caught[tag(row)] > 1:
                rule = "that tag was caught before, and a removal keeps every fish out"
                raise reading.cell_error(row, self.column, rule)
        known = {tag(row) for row, _ in put_in if _is_an_id(row.cells[self.column.index])}
        return [[each for each in rows if not known or tag(each[0]) in known] for rows in back]


def _is_an_id(cell: Cell) -> bool:
    return not cells.is_blank(cell) and cells.key(cell) not in _NO_TAG
