"""Which of the columns that a layout leaves over name its surveys.

A label splits the rows. One too many tears a survey apart, and one too few runs two together, so
a column that the heading does not vouch for must earn its place by its cells.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product

from uncounted.reading import fish_sizes
from uncounted.reading.doubts import DISFAVOURED, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _size_columns
from uncounted.reading.proposal import Proposal
from uncounted.reading.table import vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.hints import POSSIBLE
from uncounted.reading.table.table import Table

# The roles that a column could have, the likeliest first, each with the evidence against it.
Options = list[tuple[str, Doubt]]

# Each open column doubles the readings to try, and each one judged takes a pass over the rows.
_MOST_OPEN = 3
_MOST_JUDGED = 30
# A column with more values than this is no sex or age class.
_MOST_CLASSES = 8
# A column that names groups of animals has, on average, at least so many rows for each value.
_ROWS_PER_CLASS = 3
# A column runs in blocks if it changes less than once in so many rows.
_ROWS_PER_BLOCK = 4
# A label that is written only once for each survey is on fewer than one in so many rows.
_ROWS_PER_WRITTEN_LABEL = 1.5
# The share of the surveys that must have the first occasion, for the numbering to start again.
_SHARE_STARTED = 0.8
# The share of the fish that a column of species must name.
_SHARE_NAMED = 0.9
# Places have their own tags if more than one in so many moves between them is within an occasion.
_MOVES_PER_CLASH = 5
_NO_DOUBT = Doubt(0)
_LABEL: Options = [("label", _NO_DOUBT)]
_SPECIES: Options = [("species", _NO_DOUBT)]
_IGNORE: Options = [("ignore", _NO_DOUBT)]
_UNKNOWN_CLASS = frozenset(("", "u", "?", "unk", "unknown", "unsexed"))
_VISIT: Options = [("visit", _NO_DOUBT)]


@dataclass
class _Grouping:
    """The rows as the labels so far divide them, and the columns that later ones are judged by.

    `groups` has each row's group number.
    """

    table: Table
    occasion: Column | None
    animal: Column | None
    bulk: Column | None
    groups: list[int]
    has_species: bool = False
    labels: list[Column] = field(default_factory=list)
    visits: list[Column] = field(default_factory=list)

    def count(self, *columns: Column | None) -> int:
        """How many groups there would be with these columns as labels too."""
        return len(
            set(zip(self.groups, *(column.keys for column in columns if column), strict=True))
        )

    def add(self, column: Column, role: str) -> None:
        """Record a column's likeliest role. A label or a species divides the groups further."""
        if role == "stratum":
            role = "label"
        if role in ("label", "species"):
            numbers: dict[tuple[int, str], int] = {}
            pairs = zip(self.groups, _filled_down(column), strict=True)
            self.groups = [numbers.setdefault(pair, len(numbers)) for pair in pairs]
        if role == "species":
            self.has_species = True
        elif role == "label":
            self.labels.append(column)
        elif role == "visit":
            self.visits.append(column)

    def split_by(self, column: Column) -> bool:
        """Whether the column, as a label, would divide any group."""
        return len(set(zip(self.groups, _filled_down(column), strict=True))) > self.count()

    def leads(self, column: Column) -> bool:
        """Whether it stands left of the occasion, and runs in blocks, as a site's name does."""
        blocks = column.changes + 1
        left = self.occasion is None or column.index < self.occasion.index
        return left and 2 * blocks <= len(column.cells)


def _filled_down(column: Column) -> list[str]:
    """The column's keys, with each blank taken from the row above."""
    if column.filled == len(column.cells):
        return column.keys
    filled = []
    above = ""
    for key in column.keys:
        above = key or above
        filled.append(above)
    return filled


def completed(table: Table, layout: Layout, proposal: Proposal) -> Iterator[Proposal]:
    """The proposal with a role for every other column, once for each way that is left open."""
    proposal = _size_columns.with_sizes(table, layout, proposal)
    if layout.row == "fish":
        proposal = fish_sizes.with_measurements(table, proposal)
    rest = [column for column in table.columns if column not in proposal.roles]
    options = _options(table, layout, proposal, rest)
    still_open = [column for column in rest if len(options[column]) > 1][:_MOST_OPEN]
    to_try = [options[column] if column in still_open else options[column][:1] for column in rest]
    for chosen in product(*to_try):
        roles = {column: role for column, (role, _) in zip(rest, chosen, strict=True)}
        complete = replace(proposal, roles={**proposal.roles, **roles})
        if layout.kind.has_density:
            complete = _size_columns.with_stratum(table, complete)
        yield complete.with_doubts(*(doubt for _, doubt in chosen))


def _options(
    table: Table, layout: Layout, proposal: Proposal, rest: list[Column]
) -> dict[Column, Options]:
    """The options for each of the `rest`, judged beside the surer labels before it."""
    occasion, animal, bulk = (
        next(iter(proposal.columns_with(role)), None) for role in ("occasion", "animal", "bulk")
    )
    grouping = _Grouping(table, occasion, animal, bulk, [0] * len(table.rows))
    options: dict[Column, Options] = {}
    judged = 0
    for column in sorted(rest, key=_judging_order):
        derived = column.topic == "derived" and (column.numeric or column.index > 0)
        if column.given:
            options[column] = [(_as_given(column.given, layout), _NO_DOUBT)]
        elif not column.tally or column.topic == "remark" or derived or layout.row == "ids":
            options[column] = _IGNORE
        elif layout.row == "survey":
            options[column] = _IGNORE if column in proposal.flagged else _for_surveys(column)
        elif judged < _MOST_JUDGED and _could_name(column):
            judged += 1
            options[column] = _JUDGES[layout.row](column, grouping)
        else:
            options[column] = _IGNORE
        if layout.row != "survey":
            likeliest_role, _ = options[column][0]
            grouping.add(column, likeliest_role)
    return options


def _as_given(role: str, layout: Layout) -> str:
    """The role for a column that the user set. An unused tag or occasion can still be a label."""
    if layout.uses(role):
        return role
    return "label" if role in ("animal", "occasion") and layout.row != "fish" else "ignore"


def _is_named_label(column: Column) -> bool:
    """Whether the heading names a place, a period or a kind, and the cells are not measurements."""
    named = column.topic in ("place", "period", "species", "class")
    numbered = column.whole_numbers and not column.hints and column.heading.number is None
    return named and (
        not column.numeric or numbered or (column.topic == "place" and not column.hints)
    )


def _is_occasion(column: Column) -> bool:
    return column.suggests("occasion") and not column.heading.symbol


def _could_name(column: Column) -> bool:
    """Whether a column could name surveys at all, and so is worth judging."""
    if _is_named_label(column) or _is_occasion(column):
        return True
    if column.numeric:
        return column.whole_numbers and (column.unknown or column.years or column.topic == "id")
    return column.topic != "measure" and "effort" not in column.hints


def _judging_order(column: Column) -> tuple[int, int]:
    """Named labels come first, then occasions, then the rest by how few values they have."""
    if column.given or _is_named_label(column):
        return 0, 0
    return (1, 0) if _is_occasion(column) else (2, len(column.tally))


def _species_or_label(column: Column) -> Options:
    return _SPECIES if column.topic in ("species", "class") else _LABEL


def _for_surveys(column: Column) -> Options:
    """The options where a row is a survey, so that a label costs nothing."""
    if _is_named_label(column):
        return _species_or_label(column)
    named = (
        _is_occasion(column)
        or column.heading.has(vocabulary.ID)
        or column.hints.get("animal", POSSIBLE) < POSSIBLE
    )
    first = column.index == 0 and bool(column.heading.name) and column.hints.keys() <= {"animal"}
    unnamed = not column.heading.name and column.index > 0
    return _LABEL if (not column.numeric and not unnamed) or named or first else _IGNORE


def _either(first: str, second: str, doubt_of_second: float = 0) -> Options:
    """Two roles to try, the second with this weight of doubt against it."""
    return [(first, _NO_DOUBT), (second, Doubt(doubt_of_second))]


def _for_no_split(column: Column) -> Options:
    """The options for a column that divides nothing further."""
    return _IGNORE if column.numeric and column.index and not _is_named_label(column) else _LABEL


def _for_occasions(column: Column, grouping: _Grouping) -> Options:
    """The options where a row is a pass or an occasion."""
    if _is_named_label(column):
        return _species_or_label(column)
    if _is_occasion(column):
        return _VISIT
    if not grouping.split_by(column):
        return _for_no_split(column)
    occasion = grouping.occasion
    written_once = column.filled < len(column.cells) / _ROWS_PER_WRITTEN_LABEL
    groups_rows = 2 * grouping.count(column) <= len(grouping.groups) or written_once
    if occasion and grouping.count(column, occasion, *grouping.visits) > grouping.count(
        occasion, *grouping.visits
    ):
        # It tells apart rows of the same occasion. If it is a species, absent rows are zeros.
        if not groups_rows:
            return _either("ignore", "label", DISFAVOURED) if column.numeric else _LABEL
        could_be_species = not (grouping.has_species or column.numeric) and grouping.count() > 1
        return _either("label", "species") if could_be_species else _LABEL
    if groups_rows and grouping.leads(column) and _starts_again(column, grouping):
        return _either("label", "ignore", DISFAVOURED)
    if (
        column.unknown
        and not column.numeric
        and column.index == 0
        and occasion
        and occasion.holds_dates
    ):
        # It could name sites that were each fished on one day.
        return _either("ignore", "label")
    return _either("ignore", "label", DISFAVOURED)


def _starts_again(column: Column, grouping: _Grouping) -> bool:
    """Whether, with it as a label, each survey still has the first of the numbered occasions."""
    if (
        grouping.occasion is None
        or not grouping.occasion.numbers_occasions
        or grouping.occasion.holds_dates
    ):
        return True
    # A scarce species need not turn up on the first pass, so species do not divide these.
    groups = list(zip(*map(_filled_down, [column, *grouping.labels]), strict=True))
    first = grouping.occasion.keys[0]
    started = {
        group for group, key in zip(groups, grouping.occasion.keys, strict=True) if key == first
    }
    return len(started) >= _SHARE_STARTED * len(set(groups))


def _for_weighings(column: Column, grouping: _Grouping) -> Options:
    """The options where a row is a weighing.

    A batch needs its own bulk, so the wrong choice shows itself in errors.
    """
    if grouping.bulk and grouping.bulk.filled == len(column.cells):
        # It names parts of a batch if it divides one bulk, and comes round again in the next.
        both = grouping.count(column, grouping.bulk)
        if both > grouping.count(grouping.bulk) and (
            both > grouping.count(column) or grouping.bulk.constant
        ):
            return _either("ignore", "label", DISFAVOURED)
    if _is_named_label(column) or not grouping.split_by(column):
        return _LABEL if _is_named_label(column) or column.holds_dates else _for_no_split(column)
    if column.holds_dates or column.topic == "id" or (column.unknown and column.index == 0):
        return _either("label", "ignore", DISFAVOURED)
    return _either("ignore", "label", DISFAVOURED)


def _has_few_classes(column: Column) -> bool:
    """Whether it has a few values, each on several rows, as a sex or an age class does."""
    return column.distinct <= _MOST_CLASSES and _ROWS_PER_CLASS * column.distinct <= len(
        column.cells
    )


def _for_animals(column: Column, grouping: _Grouping) -> Options:
    """The options where a row is an animal's history."""
    if _is_named_label(column) and column.topic == "class":
        if column.distinct > _MOST_CLASSES:
            return _IGNORE
        # Those of unknown sex are those seen least, so a class of them would bias every class.
        if _UNKNOWN_CLASS.isdisjoint(column.keys):
            return _either("species", "ignore", DISFAVOURED)
        return _either("ignore", "species", DISFAVOURED)
    if _is_named_label(column):
        return _species_or_label(column)
    if not grouping.split_by(column):
        return _for_no_split(column)
    if column.years or (not column.numeric and column.unknown and grouping.leads(column)):
        return _LABEL
    text = not (column.numeric or column.holds_dates or column.topic == "id")
    sorted_by_it = column.changes < 2 * column.distinct
    return _LABEL if text and _has_few_classes(column) and sorted_by_it else _IGNORE


def _for_captures(column: Column, grouping: _Grouping) -> Options:
    """The options where a row is a capture.

    What changes from one capture of an animal to the next cannot tell surveys apart.
    """
    if _is_occasion(column):
        return _VISIT if not column.unique else _IGNORE
    options = _for_animals(column, grouping)
    if options == _IGNORE or column.topic in ("period", "species") or column.years:
        return options
    assert grouping.animal
    moves = grouping.count(grouping.animal, column) - grouping.count(grouping.animal)
    if not moves:
        return options
    if column.topic != "place" or _is_scattered(column):
        return _IGNORE
    # The same tag in two places at once means that each place has its own tags.
    clashes = grouping.count(grouping.animal, grouping.occasion, column) - grouping.count(
        grouping.animal, grouping.occasion
    )
    return options if clashes > moves / _MOVES_PER_CLASH else _either("label", "ignore")


def _is_scattered(column: Column) -> bool:
    """Whether it changes from row to row among many values, as the trap that caught each does."""
    return column.distinct > _MOST_CLASSES and 2 * column.changes > len(column.cells)


def _for_fish(column: Column, grouping: _Grouping) -> Options:
    """The options where a row is a fish."""
    if column.topic == "place" and _is_scattered(column) and not _starts_again(column, grouping):
        return _either("ignore", "label", DISFAVOURED)
    if _is_named_label(column):
        return _IGNORE if column.topic == "class" else _species_or_label(column)
    if _is_occasion(column):
        return _VISIT if 2 * column.distinct <= column.filled else _IGNORE
    if not grouping.split_by(column):
        return _for_no_split(column) if column.filled > len(column.cells) / 2 else _IGNORE
    if (
        not column.keys[0]
        or column.topic == "id"
        or _ROWS_PER_CLASS * column.distinct > len(column.cells)
    ):
        return _IGNORE
    if grouping.count(column, grouping.occasion) == grouping.count(grouping.occasion):
        return _IGNORE
    if _in_blocks(column, grouping) and _starts_again(column, grouping):
        whole_series = column.changes < grouping.count(column)
        sure = whole_series or grouping.leads(column) or column.years
        return _LABEL if sure else _either("label", "ignore")
    filled = column.filled > _SHARE_NAMED * len(column.cells) and column.topic != "setting"
    if filled and not (grouping.has_species or column.numeric or column.yes_or_no):
        return _either("ignore", "species")
    return _IGNORE


def _in_blocks(column: Column, grouping: _Grouping) -> bool:
    """Whether the rows of each of its values stand together, at least within a pass."""
    passes = grouping.occasion.distinct if grouping.occasion else 1
    most_blocks = passes * grouping.count(column)
    return column.changes < most_blocks and _ROWS_PER_BLOCK * column.changes < len(column.cells)


_JUDGES: dict[str, Callable[[Column, _Grouping], Options]] = {
    "occasion": _for_occasions,
    "weighing": _for_weighings,
    "animal": _for_animals,
    "capture": _for_captures,
    "fish": _for_fish,
}
