"""Which of the columns that a layout leaves over name its surveys.

A label splits the rows. One too many tears a survey apart, and one too few runs two together, so
a column that the heading does not vouch for must earn its place by its cells.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product

from uncounted.reading import fish_sizes
from uncounted.reading.doubts import PREFER, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.proposal import Proposal
from uncounted.reading.table import vocabulary
from uncounted.reading.table.columns import Column
from uncounted.reading.table.table import Table

# The roles that a column could have, the likeliest first, each with the evidence against it.
Options = list[tuple[str, Doubt]]

_MOST_OPEN, _MOST_CLASSES, _MOST_JUDGED = 3, 8, 30
_NONE = Doubt(0)
_LABEL: Options = [("label", _NONE)]
_SPECIES: Options = [("species", _NONE)]
_IGNORE: Options = [("ignore", _NONE)]
_UNKNOWN = frozenset(("", "u", "?", "unk", "unknown", "unsexed"))
_NAMING = ("label", "species")


@dataclass
class _Rows:
    """The rows as the labels so far divide them."""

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
        return len(set(zip(self.groups, *(each.keys for each in columns if each), strict=True)))

    def divide(self, column: Column) -> None:
        numbers: dict[tuple[int, str], int] = {}
        pairs = zip(self.groups, _filled_down(column), strict=True)
        self.groups = [numbers.setdefault(pair, len(numbers)) for pair in pairs]

    def split_by(self, column: Column) -> bool:
        return len(set(zip(self.groups, _filled_down(column), strict=True))) > self.count()

    def leads(self, column: Column) -> bool:
        """Whether it stands left of the occasion, and runs in blocks, as a site's name does."""
        blocks = column.changes + 1
        left = self.occasion is None or column.index < self.occasion.index
        return left and 2 * blocks <= len(column.cells)


def _filled_down(column: Column) -> list[str]:
    if column.filled == len(column.cells):
        return column.keys
    above = ""
    return [above := key or above for key in column.keys]


def completed(table: Table, layout: Layout, proposal: Proposal) -> Iterator[Proposal]:
    """The proposal with a role for every other column, once for each way that is left open."""
    proposal = _with_size(table, layout, proposal)
    if layout.row == "fish":
        proposal = fish_sizes.with_measurements(table, proposal)
    rest = [each for each in table.columns if each not in proposal.roles]
    known = (
        next(iter(proposal.columns_with(role)), None) for role in ("occasion", "animal", "bulk")
    )
    occasion, animal, bulk = known
    rows, judged = _Rows(table, occasion, animal, bulk, [0] * len(table.rows)), 0
    options: dict[Column, Options] = {}
    for column in sorted(rest, key=_firmness):
        working = column.topic == "derived" and (column.numeric or column.index > 0)
        if column.given or not column.tally or column.topic == "remark" or working:
            role = column.given or "ignore"
            options[column] = [(_as_given(role, layout), _NONE)]
        elif layout.row == "ids":
            options[column] = _IGNORE
        elif layout.row == "survey":
            options[column] = _IGNORE if column in proposal.flagged else _for_surveys(column)
        elif _could_name(column) and (judged := judged + 1) <= _MOST_JUDGED:
            options[column] = _JUDGES[layout.row](column, rows)
        else:
            options[column] = _IGNORE
        role = options[column][0][0]
        if role in _NAMING and layout.row != "survey":
            rows.divide(column)
        rows.has_species |= role == "species"
        rows.labels += [column] * (role == "label")
        rows.visits += [column] * (role == "visit")

    still_open = [column for column in rest if len(options[column]) > 1][:_MOST_OPEN]
    for chosen in product(*(options[each][: None if each in still_open else 1] for each in rest)):
        roles = {column: role for column, (role, _) in zip(rest, chosen, strict=True)}
        whole = replace(proposal, roles={**proposal.roles, **roles})
        yield whole.with_doubts(*(doubt for _, doubt in chosen))


def _as_given(role: str, layout: Layout) -> str:
    """A tag or an occasion that the layout has no use for can still name a survey."""
    if layout.uses(role):
        return role
    return "label" if role in ("animal", "occasion") and layout.row != "fish" else "ignore"


def _with_size(table: Table, layout: Layout, proposal: Proposal) -> Proposal:
    for role in ("area", "length") if layout.kind.has_density else ():
        for column in table.candidates_for(role):
            of_site = column.given or column.heading.unit or column.heading.has(vocabulary.PLACE)
            ambiguous = role == "length" and layout.row in ("animal", "capture", "fish")
            if column.numeric and column not in proposal.roles and (of_site or not ambiguous):
                return proposal.with_role([column], role)
    return proposal


def _is_firm(column: Column) -> bool:
    """Whether the heading names a place, a period or a kind, and the cells are not measurements."""
    named = column.topic in ("place", "period", "species", "class")
    numbered = column.whole_numbers and not column.hints and column.heading.number is None
    return named and (
        not column.numeric or numbered or (column.topic == "place" and not column.hints)
    )


def _is_occasion(column: Column) -> bool:
    return column.hints.get("occasion", 1) <= 0.5 and not column.heading.symbol


def _could_name(column: Column) -> bool:
    if _is_firm(column) or _is_occasion(column):
        return True
    if column.numeric:
        return column.whole_numbers and (column.unknown or column.years or column.topic == "id")
    return column.topic != "measure" and "effort" not in column.hints


def _firmness(column: Column) -> tuple[int, int]:
    if column.given or _is_firm(column):
        return 0, 0
    return (1, 0) if _is_occasion(column) else (2, len(column.tally))


def _kind_or_label(column: Column) -> Options:
    return _SPECIES if column.topic in ("species", "class") else _LABEL


def _for_surveys(column: Column) -> Options:
    """With a row a survey, a label costs nothing."""
    if _is_firm(column):
        return _kind_or_label(column)
    named = (
        _is_occasion(column)
        or column.heading.has(vocabulary.ID)
        or column.hints.get("animal", 1) < 1
    )
    first = column.index == 0 and bool(column.heading.name) and column.hints.keys() <= {"animal"}
    unnamed = not column.heading.name and column.index > 0
    return _LABEL if (not column.numeric and not unnamed) or named or first else _IGNORE


def _either(first: str, second: str, lean: float = 0) -> Options:
    return [(first, _NONE), (second, Doubt(lean))]


def _harmless(column: Column) -> Options:
    """For a column that divides nothing further."""
    return _IGNORE if column.numeric and column.index and not _is_firm(column) else _LABEL


def _for_occasions(column: Column, rows: _Rows) -> Options:
    if _is_firm(column):
        return _kind_or_label(column)
    if _is_occasion(column):
        return [("visit", _NONE)]
    if not rows.split_by(column):
        return _harmless(column)
    occasion = rows.occasion
    together = 2 * rows.count(column) <= len(rows.groups) or column.filled < len(column.cells) / 1.5
    if occasion and rows.count(column, occasion, *rows.visits) > rows.count(occasion, *rows.visits):
        # It tells apart rows of the same occasion. If it is a species, absent rows are zeros.
        if not together:
            return _either("ignore", "label", PREFER) if column.numeric else _LABEL
        could_be_species = not (rows.has_species or column.numeric) and rows.count() > 1
        return _either("label", "species") if could_be_species else _LABEL
    if together and rows.leads(column) and _starts_again(column, rows):
        return _either("label", "ignore", PREFER)
    if (
        column.unknown
        and not column.numeric
        and column.index == 0
        and occasion
        and occasion.holds_dates
    ):
        # It could name sites that were each fished on one day.
        return _either("ignore", "label")
    return _either("ignore", "label", PREFER)


def _starts_again(column: Column, rows: _Rows) -> bool:
    """Whether, with it as a label, each survey still has the first of the numbered occasions."""
    if rows.occasion is None or not rows.occasion.numbers_occasions or rows.occasion.holds_dates:
        return True
    # A scarce species need not turn up on the first pass, so species do not divide these.
    groups = list(zip(*map(_filled_down, [column, *rows.labels]), strict=True))
    first = rows.occasion.keys[0]
    started = {group for group, key in zip(groups, rows.occasion.keys, strict=True) if key == first}
    return len(started) >= 0.8 * len(set(groups))


def _for_weighings(column: Column, rows: _Rows) -> Options:
    """A batch needs its own bulk, so the wrong choice shows itself in errors."""
    if rows.bulk and rows.bulk.filled == len(column.cells):
        # It names parts of a batch if it divides one bulk, and comes round again in the next.
        both = rows.count(column, rows.bulk)
        if both > rows.count(rows.bulk) and (both > rows.count(column) or rows.bulk.constant):
            return _either("ignore", "label", PREFER)
    if _is_firm(column) or not rows.split_by(column):
        return _LABEL if _is_firm(column) or column.holds_dates else _harmless(column)
    if column.holds_dates or column.topic == "id" or (column.unknown and column.index == 0):
        return _either("label", "ignore", PREFER)
    return _either("ignore", "label", PREFER)


def _few_classes(column: Column) -> bool:
    return column.distinct <= _MOST_CLASSES and 3 * column.distinct <= len(column.cells)


def _for_animals(column: Column, rows: _Rows) -> Options:
    if _is_firm(column) and column.topic == "class":
        if column.distinct > _MOST_CLASSES:
            return _IGNORE
        # Those of unknown sex are those seen least, so a class of them would bias every class.
        unknown = not _UNKNOWN.isdisjoint(column.keys)
        return (
            _either("ignore", "species", PREFER)
            if unknown
            else _either("species", "ignore", PREFER)
        )
    if _is_firm(column):
        return _kind_or_label(column)
    if not rows.split_by(column):
        return _harmless(column)
    if column.years or (not column.numeric and column.unknown and rows.leads(column)):
        return _LABEL
    text = not (column.numeric or column.holds_dates or column.topic == "id")
    return (
        _LABEL
        if text and _few_classes(column) and column.changes < 2 * column.distinct
        else _IGNORE
    )


def _for_captures(column: Column, rows: _Rows) -> Options:
    """What changes from one capture of an animal to the next cannot tell surveys apart."""
    if _is_occasion(column):
        return [("visit", _NONE)] if not column.unique else _IGNORE
    found = _for_animals(column, rows)
    if found == _IGNORE or column.topic in ("period", "species") or column.years:
        return found
    assert rows.animal
    extra = rows.count(rows.animal, column) - rows.count(rows.animal)
    if not extra:
        return found
    if column.topic != "place" or _is_scattered(column):
        return _IGNORE
    # The same tag in two places at once means that each place has its own tags.
    at_once = rows.count(rows.animal, rows.occasion, column) - rows.count(
        rows.animal, rows.occasion
    )
    return found if at_once > extra / 5 else _either("label", "ignore")


def _is_scattered(column: Column) -> bool:
    """Whether it changes from row to row among many values, as the trap that caught each does."""
    return column.distinct > _MOST_CLASSES and 2 * column.changes > len(column.cells)


def _for_fish(column: Column, rows: _Rows) -> Options:
    if column.topic == "place" and _is_scattered(column) and not _starts_again(column, rows):
        return _either("ignore", "label", PREFER)
    if _is_firm(column):
        return _IGNORE if column.topic == "class" else _kind_or_label(column)
    if _is_occasion(column):
        return [("visit", _NONE)] if 2 * column.distinct <= column.filled else _IGNORE
    if not rows.split_by(column):
        return _harmless(column) if column.filled > len(column.cells) / 2 else _IGNORE
    if not column.keys[0] or column.topic == "id" or 3 * column.distinct > len(column.cells):
        return _IGNORE
    if rows.count(column, rows.occasion) == rows.count(rows.occasion):
        return _IGNORE
    if _in_blocks(column, rows) and _starts_again(column, rows):
        whole_series = column.changes < rows.count(column)
        sure = whole_series or rows.leads(column) or column.years
        return _LABEL if sure else _either("label", "ignore")
    filled = column.filled > 0.9 * len(column.cells) and column.topic != "setting"
    if filled and not (rows.has_species or column.numeric or column.yes_or_no):
        return _either("ignore", "species")
    return _IGNORE


def _in_blocks(column: Column, rows: _Rows) -> bool:
    """Whether the rows of each of its values stand together, at least within a pass."""
    passes = rows.occasion.distinct if rows.occasion else 1
    return column.changes < passes * len(set(zip(rows.groups, column.keys, strict=True))) and (
        4 * column.changes < len(column.cells)
    )


_JUDGES: dict[str, Callable[[Column, _Rows], Options]] = {
    "occasion": _for_occasions,
    "weighing": _for_weighings,
    "animal": _for_animals,
    "capture": _for_captures,
    "fish": _for_fish,
}
