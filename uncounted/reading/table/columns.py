"""One column: what its heading suggests, and what its cells show."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from uncounted.reading.limits import Cell, Row
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.table import cells, hints, vocabulary
from uncounted.reading.table.headings import Heading, heading, ordinal
from uncounted.reading.table.hints import LIKELY

# The doubt of giving a role to a column whose heading says nothing. Alone, it makes a question.
GUESS = 3.0
# A column is judged on so many of its distinct cells, which bounds the time that a long one takes.
CELLS_JUDGED = 300
# A column of counts may have this share of fractions, and one of ticks needs this share of ticks.
_MOST_FRACTIONS = 0.2
FEWEST_TICKS = 0.9
# Numbers that all lie between these are taken as years.
_FIRST_YEAR = 1950
_LAST_YEAR = 2100
# With fewer rows than this, numbers that rise by 1 may do so by luck, unless they start at 1.
_FEWEST_SERIAL = 4
# A cell as long as this is a remark, and not the name of a pass.
_LONGEST_PASS_NAME = 25
_GIVEN_TOPICS = {
    "label": "place",
    "stratum": "place",
    "species": "species",
    "fish-length": "measure",
    "fish-weight": "measure",
}


@dataclass(frozen=True, eq=False)
class Column:
    """A heading and its cells. `given` is the role that the user set, which settles the matter."""

    index: int
    heading: Heading
    cells: Sequence[Cell]
    given: str | None
    decimal_mark: str | None

    @property
    def name(self) -> str:
        return self.heading.name or f"Column {self.index + 1}"

    def __str__(self) -> str:
        return f"“{self.name}”"

    @cached_property
    def hints(self) -> hints.Hints:
        """The roles that it could have, each with its doubt."""
        if self.given == "tagged":
            # In repeated samples, the cells say which number of tags it is.
            return dict.fromkeys(("tagged", "at-large", "new-tags", "tagged-so-far"), 0)
        if self.given:
            return {self.given: 0}
        if (self.topic == "species" and not self.numeric) or self.before_and_after:
            return {}
        if self.names_passes:
            return {"occasion": 0}
        if self.holds_dates and self.topic in ("", "date", "remark"):
            return hints.hints(self.heading) | {"occasion": LIKELY}
        return hints.hints(self.heading)

    def suggests(self, role: str, weakest_hint: float = LIKELY) -> bool:
        """Whether its heading hints at a role, with no more doubt than `weakest_hint`."""
        return role in self.hints and self.hints[role] <= weakest_hint

    def first_rows(self, rows: Sequence[Row]) -> dict[Cell, Row]:
        """For each distinct cell that these rows have in the column, the first row that has it."""
        return {row.cells[self.index]: row for row in reversed(rows)}

    @cached_property
    def topic(self) -> str:
        """What it is about, where that is not a count, such as "place". Empty if unknown."""
        if self.given == "label" and hints.topic(self.heading) == "period":
            return "period"
        if self.given:
            return _GIVEN_TOPICS.get(self.given, "given")
        topic = "period" if self.before_and_after else hints.topic(self.heading)
        if topic in ("", "id") and not self.numeric and self.share(_is_creature) > 0.5:
            return "species"
        return topic

    @cached_property
    def unknown(self) -> bool:
        """Whether nothing says what it is, and it is not plainly an id or a year."""
        return bool(self.tally) and not (self.hints or self.topic or self.years or self.holds_dates)

    @cached_property
    def tally(self) -> dict[Cell, int]:
        """How often each filled cell occurs, in order of appearance."""
        counted = Counter(self.cells)
        return {cell: times for cell, times in counted.items() if not cells.is_blank(cell)}

    @cached_property
    def filled(self) -> int:
        """How many of its cells are not blank."""
        return sum(self.tally.values())

    def share(self, holds: Callable[[Cell], object]) -> float:
        """The share of the filled cells for which this holds, judged on the first distinct ones."""
        sample = list(islice(self.tally.items(), CELLS_JUDGED))
        total = sum(times for _, times in sample)
        return sum(times for cell, times in sample if holds(cell)) / total if total else 0

    @cached_property
    def keys(self) -> list[str]:
        """Each cell as a name to match by. Empty for a blank."""
        key_of = {cell: cells.key(cell) for cell in self.tally}
        return [key_of.get(cell, "") for cell in self.cells]

    @cached_property
    def distinct(self) -> int:
        """How many different names its filled cells have."""
        return len(set(self.keys) - {""})

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """Each cell's number, or NaN."""
        number_of = {cell: cells.rough_number(cell, self.decimal_mark) for cell in self.tally}
        return np.array([number_of.get(cell) for cell in self.cells], dtype=float)

    @cached_property
    def numeric(self) -> bool:
        """Whether at least half of its filled cells are numbers, or errors in their place."""
        return self.share(lambda cell: cells.is_number(cell) or cells.is_broken(cell)) >= 0.5

    @cached_property
    def whole_numbers(self) -> bool:
        """Whether it could be a column of counts, allowing for a slip."""
        return self.numeric and self.share(self._is_fraction) <= _MOST_FRACTIONS

    @cached_property
    def has_plain_number(self) -> bool:
        """Whether any cell is a number with no marks in it."""
        return any(cells.text(cell).isdecimal() for cell in self.tally)

    @cached_property
    def binary(self) -> bool:
        """Whether it holds only 0 and 1."""
        return self.numeric and self.share(lambda cell: cells.key(cell) in ("0", "1")) == 1

    @cached_property
    def yes_or_no(self) -> bool:
        """Whether it says only yes or no, allowing for a slip."""
        return self.share(lambda cell: cells.tick(cell) is not None) >= FEWEST_TICKS

    @cached_property
    def holds_dates(self) -> bool:
        """Whether most of its filled cells are dates."""
        return self.share(cells.is_date) > 0.5

    @cached_property
    def years(self) -> bool:
        """Whether every filled cell could be a year."""
        return (
            self.share(
                lambda cell: _FIRST_YEAR <= (cells.rough_number(cell, ".") or 0) <= _LAST_YEAR
            )
            == 1
        )

    @cached_property
    def numbers_occasions(self) -> bool:
        """Whether its cells number occasions: 1, 2, 3 or "Day 1", "Day 2"."""
        return (
            not self.holds_dates
            and self.share(lambda cell: ordinal(cells.key(cell)) is not None) > 0.5
        )

    @cached_property
    def names_passes(self) -> bool:
        """Whether its cells say "Pass 1", "Pass 2", whatever its heading is."""
        return not self.numeric and self.share(_names_a_pass) > 0.5

    @cached_property
    def before_and_after(self) -> bool:
        """Whether its cells part the surveys before some event from those after it."""
        names = {cells.key(cell) for cell in islice(self.tally, 5)}
        return names in ({"before", "after"}, {"pre", "post"})

    @cached_property
    def constant(self) -> bool:
        """Whether it has several filled cells, all the same."""
        return self.filled > 1 and len(self.tally) == 1

    @cached_property
    def unique(self) -> bool:
        """Whether every row has a cell of its own."""
        return self.distinct == self.filled == len(self.cells)

    @cached_property
    def serial(self) -> bool:
        """Whether it only numbers the rows."""
        if len(self.cells) < 2 or not self.numeric:
            return False
        if len(self.cells) < _FEWEST_SERIAL and self.numbers[0] != 1:
            return False
        return bool((np.diff(self.numbers) == 1).all())

    @cached_property
    def changes(self) -> int:
        """How often the filled cells change on the way down."""
        return sum(above != below for above, below in pairwise(filter(None, self.keys)))

    @property
    def implies_removal(self) -> bool:
        """Whether, as an occasion, it says that animals were removed."""
        return bool(self.given) or self.names_passes or self.heading.has(vocabulary.PASS)

    @property
    def likeliest_role(self) -> str:
        """Its role judged by itself, for when no reading fits. Empty if it could be anything."""
        if self.hints:
            return min(self.hints, key=self.hints.__getitem__)
        if self.topic in ("place", "period", "species"):
            return "species" if self.topic == "species" else "label"
        return "" if self.unknown else "ignore"

    def _is_fraction(self, cell: Cell) -> bool:
        """Whether a cell is a number that no count can be: negative, or not whole."""
        number = cells.rough_number(cell, self.decimal_mark)
        return number is not None and (number < 0 or not number.is_integer())


def _is_creature(cell: Cell) -> bool:
    return not vocabulary.CREATURES.isdisjoint(cells.key(cell).split())


def _names_a_pass(cell: Cell) -> bool:
    text = cells.text(cell)
    return (
        len(text) < _LONGEST_PASS_NAME
        and ordinal(text) is not None
        and heading(text).has(vocabulary.PASS)
    )


def listed(columns: Sequence[Column], limit: int = 12) -> str:
    """The names of the first columns, for a message."""
    names = ", ".join(map(str, columns[:limit]))
    return f"{names} …" if len(columns) > limit else names
