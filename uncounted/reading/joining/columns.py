"""Which column of one part is which of another."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from uncounted.reading.joining import units
from uncounted.reading.joining.parts import LABELS, Part, PartColumn
from uncounted.reading.limits import Cell, FileError
from uncounted.reading.table import cells, roles, vocabulary

# A message lists so many of a part's headings.
_MOST_NAMED = 6
_ADVICE = "Give them the same headings, or take them one at a time."


@dataclass(eq=False)
class Stack:
    """A column of the joined table: each part's own, under the heading of the `first`."""

    first: PartColumn
    of_part: dict[Part, PartColumn] = field(default_factory=dict)

    @property
    def role(self) -> str:
        """As the first part that is surely read has it. One that leaves it empty cannot say."""
        ranked = sorted(
            self.of_part.items(),
            key=lambda pair: (not pair[1].is_given, not pair[0].is_sure, pair[1].role == "ignore"),
        )
        return ranked[0][1].role

    @property
    def is_given(self) -> bool:
        return any(column.is_given for column in self.of_part.values())

    def give(self, role: str) -> None:
        for column in self.of_part.values():
            column.role = role
            column.is_given = True

    def cells(self, part: Part) -> list[Cell]:
        """Blanks, if the part lacks the column."""
        return self.of_part[part].cells if part in self.of_part else [""] * len(part.rows)

    def __str__(self) -> str:
        return str(self.first)


def row_keys(part: Part, stacks: Sequence[Stack]) -> list[tuple[str, ...]]:
    """For each row of a part, its cells in these columns, however they were typed."""
    keyed = []
    for stack in stacks:
        written = stack.cells(part)
        key_of = {cell: "" if cells.is_blank(cell) else cells.key(cell) for cell in set(written)}
        keyed.append(map(key_of.__getitem__, written))
    return list(zip(*keyed, strict=True)) if keyed else [()] * len(part.rows)


def lined_up(parts: Sequence[Part], remarks: list[str]) -> list[Stack]:
    """The columns of all the parts. Raises FileError if one part is not of the same table."""
    first, *others = parts
    stacks = [Stack(column, {first: column}) for column in first.columns]
    for part in others:
        matched = _matched(part, stacks)
        _check_related(first, part, matched)
        place = len(stacks)
        for column in part.columns:
            if stack := matched.get(column):
                place = stacks.index(stack) + 1
                remarks += _reconcile(stack, part, column)
                stack.of_part[part] = column
            else:
                # A further pass goes beside the others.
                stacks.insert(place, Stack(column, {part: column}))
                place += 1
    return stacks


def _by_name(column: PartColumn) -> Hashable:
    return column.heading.name or None


def _by_words(column: PartColumn) -> Hashable:
    return "".join(column.heading.words) or None


def _by_use(column: PartColumn) -> Hashable:
    """The same for "Run 2" and "Pass 2", or for "Station" and "Site"."""
    if column.role == "ignore":
        return None
    if column.role in LABELS:
        return column.role, column.topic
    return column.role, column.heading.number, vocabulary.CREATURES & set(column.heading.words)


def _matched(part: Part, stacks: Sequence[Stack]) -> dict[PartColumn, Stack]:
    """The stack for each column that has one, by the surest sign first."""
    matched: dict[PartColumn, Stack] = {}
    years = [stack for stack in stacks if any(map(_is_year_column, stack.of_part.items()))]
    if part.year_column and years:
        matched[part.year_column] = years[0]

    def unmatched() -> tuple[list[PartColumn], list[Stack]]:
        taken = set(matched.values())
        return (
            [column for column in part.columns if column not in matched],
            [stack for stack in stacks if stack not in taken],
        )

    for sign in (_by_name, _by_words):
        matched |= _pairs(*unmatched(), sign, in_turn=True)
    matched |= _by_shared_labels(*unmatched())
    if part.trial:
        matched |= _pairs(*unmatched(), _by_use, in_turn=False)
    return matched | _pairs(*unmatched(), _by_role_if_unnamed, in_turn=True)


def _by_role_if_unnamed(column: PartColumn) -> Hashable:
    return None if column.heading.name else column.role


def _is_year_column(pair: tuple[Part, PartColumn]) -> bool:
    return pair[0].year_column is pair[1]


def _pairs(
    columns: Sequence[PartColumn],
    stacks: Sequence[Stack],
    sign: Callable[[PartColumn], Hashable],
    *,
    in_turn: bool,
) -> dict[PartColumn, Stack]:
    """Those with the same sign. Several that share one are paired `in_turn`, or not at all."""
    alike: dict[Hashable, tuple[list[PartColumn], list[Stack]]] = defaultdict(lambda: ([], []))
    for column in columns:
        alike[sign(column)][0].append(column)
    for stack in stacks:
        for its_sign in {sign(column) for column in stack.of_part.values()}:
            alike[its_sign][1].append(stack)
    alike.pop(None, None)
    pairs: dict[PartColumn, Stack] = {}
    for own, others in alike.values():
        if in_turn or len(own) == len(others) == 1:
            for column in own:
                free = (stack for stack in others if stack not in pairs.values())
                if fitting := next((stack for stack in free if _could_be(column, stack)), None):
                    pairs[column] = fitting
    return pairs


def _could_be(column: PartColumn, stack: Stack) -> bool:
    """A fish's "Length" is not a site's."""
    return {column.role, stack.role} != {"length", "fish-length"}


def _by_shared_labels(
    columns: Sequence[PartColumn], stacks: Sequence[Stack]
) -> dict[PartColumn, Stack]:
    """Labels under other headings, such as "River" and "Stream", with mostly the same names."""
    pairs: dict[PartColumn, Stack] = {}
    for column in columns:
        names = _names_in(column)
        for stack in stacks if names else ():
            others = _names_in(stack.first)
            is_free = stack not in pairs.values() and column not in pairs
            if is_free and 2 * len(names & others) > min(len(names), len(others)):
                pairs[column] = stack
    return pairs


def _names_in(column: PartColumn) -> set[str]:
    if column.role not in LABELS:
        return set()
    return {cells.key(cell) for cell in set(column.cells) if isinstance(cell, str)} - {""}


def _check_related(first: Part, part: Part, matched: dict[PartColumn, Stack]) -> None:
    alike = [
        column for column, stack in matched.items() if _by_words(column) == _by_words(stack.first)
    ]
    both = f"{first.title} and {part.title} cannot be one table"
    if first.trial and part.trial and first.is_sure and part.is_sure:
        one, other = first.trial.reading.layout, part.trial.reading.layout
        if one is not other and len(alike) < max(len(part.columns), len(first.columns)):
            raise FileError(
                f"{both}. The first has the layout “{one.name}”, and the second “{other.name}”. "
                "Lay them out alike, or take them one at a time."
            )
    shares_counts = any(
        column.holds_counts or stack.role not in roles.DESCRIBING
        for column, stack in matched.items()
    )
    is_known = (part.trial and first.trial) or 2 * len(matched) > len(part.columns)
    if not (shares_counts and is_known):
        raise FileError(
            f"{both}. The first has {_headings(first)}, and the second {_headings(part)}. {_ADVICE}"
        )


def _headings(part: Part) -> str:
    named = [str(column) for column in part.columns if column.heading.name]
    more = " …" if len(named) > _MOST_NAMED else ""
    return f"the headings {', '.join(named[:_MOST_NAMED])}{more}" if named else "no headings"


def _reconcile(stack: Stack, part: Part, column: PartColumn) -> list[str]:
    """Bring a column into the unit of its stack. Gives what the user should know."""
    unit, wanted = units.of(column), units.of(stack.first)
    by = units.factor(unit, wanted)
    which = f"{column} in {part.title}"
    if by and by != 1:
        units.convert(column, by)
        return [f"{which} was converted from {unit} to {wanted}.".replace("m2", "m²")]
    is_measured = stack.role not in (*LABELS, *roles.COUNTS, "ignore", "occasion", "animal")
    if is_measured and not by and unit != wanted:
        if unit and wanted:
            raise FileError(
                f"{which} is in another unit than {stack} in {next(iter(stack.of_part)).title}, "
                "and the one cannot be turned into the other. Give them the same unit."
            )
        return [f"{which} was taken to be in the same unit as {stack}. Check that."]
    return []


def on_other_headings(parts: Sequence[Part], stacks: Sequence[Stack]) -> Iterator[str]:
    """Name the columns that were matched by something other than their headings."""
    for part in parts:
        own = {stack: stack.of_part[part] for stack in stacks if part in stack.of_part}
        renamed = [
            f"{column} as {stack}"
            for stack, column in own.items()
            if _by_words(column) != _by_words(stack.first)
        ]
        if renamed:
            yield f"Taken from {part.title}: {', '.join(renamed)}."
