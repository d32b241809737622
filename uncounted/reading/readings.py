"""One way to read a table, and the evidence against it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, Self

from estimators import InputError
from uncounted.kinds.kind import Kind
from uncounted.reading.doubts import Doubt
from uncounted.reading.lazy import lazy
from uncounted.reading.limits import CellError, FileError, Row, RowError
from uncounted.reading.table import cells, roles
from uncounted.reading.table.columns import GUESS, Column, listed
from uncounted.reading.table.table import Table

if TYPE_CHECKING:
    from uncounted.reading.survey import Survey

Found = Iterator[tuple["Survey", Callable[["Survey"], None]]]


@dataclass(frozen=True)
class Switch:
    """Something that the cells cannot show. `name` is its flag, and `says` is for the user."""

    name: str
    value: str
    says: str


@dataclass(frozen=True)
class Proposal:
    """The roles that a layout would give.

    Attributes
    ----------
    spare
        Columns that only repeat what the others say.
    unsure
        Columns that are not used, and could have changed the answer.
    """

    roles: Mapping[Column, str] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()
    switches: tuple[Switch, ...] = ()
    spare: frozenset[Column] = frozenset()
    unsure: frozenset[Column] = frozenset()

    def taking(self, column: Column | None, role: str) -> Self:
        """With one more column, doubted as far as its heading does not suggest the role."""
        if column is None:
            return self
        reason = f"nothing says that {column} is “{roles.ROLES[role]}”"
        doubt = Doubt(column.hints.get(role, GUESS), reason, [column], guess=True)
        return self.vouching([column], role).doubting(doubt)

    def vouching(self, columns: Iterable[Column], role: str) -> Self:
        """With more columns, which the layout has judged for itself."""
        return replace(self, roles={**self.roles, **dict.fromkeys(columns, role)})

    def doubting(self, *doubts: Doubt) -> Self:
        return replace(self, doubts=(*self.doubts, *(each for each in doubts if each.weight)))

    def switching(self, switch: Switch, lean: float = 0) -> Self:
        return replace(self, switches=(*self.switches, switch)).doubting(Doubt(lean))

    def sparing(self, columns: Iterable[Column]) -> Self:
        return replace(self, spare=self.spare.union(columns))

    def noting(self, columns: Iterable[Column]) -> Self:
        return replace(self, unsure=self.unsure.union(columns))

    def having(self, role: str) -> list[Column]:
        found = [column for column, each in self.roles.items() if each == role]
        return sorted(found, key=lambda column: column.index)

    @property
    def obeys(self) -> bool:
        """Whether it leaves every role that the user gave as it is."""
        return all(role in each.hints for each, role in self.roles.items() if each.given)

    @property
    def weight(self) -> float:
        return sum(each.weight for each in self.doubts if not each.settled)


@dataclass(frozen=True)
class Layout:
    """A shape of file.

    Attributes
    ----------
    row
        What one row is, which decides the columns that can name a survey.
    needs, takes
        The roles that it cannot do without, and the others that it uses.
    minds
        A column that could have one of these roles, and is not used, gets a note.
    signs, wants
        The roles or topics that make a file look like this, and a sentence on what it must have.
    propose
        The readings that the headings and cells allow.
    find
        Each survey of a reading, with what reads its numbers.
    review
        Evidence that shows only once some surveys have been read.
    template
        A small made-up file, which is also the layout's example.
    """

    key: str
    name: str
    kind: Kind
    row: Literal["survey", "occasion", "weighing", "animal", "capture", "fish", "ids"]
    needs: tuple[str, ...]
    takes: tuple[str, ...]
    minds: tuple[str, ...]
    signs: tuple[str, ...]
    wants: str
    propose: Callable[[Table], Iterable[Proposal]]
    find: Callable[["Reading"], Found]
    template: str
    review: Callable[["Reading", Sequence["Survey"]], Iterable[Doubt]] = lambda *_: ()

    def uses(self, role: str) -> bool:
        return role in self.needs or role in self.takes or role in roles.DESCRIBING


@dataclass(eq=False)
class Reading:
    """A role for every column.

    `remarks` gather what was assumed or left out. `size_classes` are the lengths at which a list of
    fish is split.
    """

    table: Table
    layout: Layout
    proposal: Proposal
    remarks: list[str] = field(default_factory=list)
    size_classes: Sequence[float] = ()

    @lazy
    def roles(self) -> list[str]:
        return [self.proposal.roles.get(column, "ignore") for column in self.table.columns]

    def columns(self, role: str) -> list[Column]:
        return self._by_role.get(role, [])

    def column(self, role: str) -> Column | None:
        found = self.columns(role)
        if len(found) > 1:
            raise FileError(
                f"The columns {listed(found)} could each be “{roles.ROLES[role]}”. Say which "
                "one is.",
                "column",
            )
        return found[0] if found else None

    def only(self, role: str) -> Column:
        """The column for a role that the layout is known to have."""
        self.column(role)
        return self.columns(role)[0]

    @property
    def wasted(self) -> list[Column]:
        """The columns that the user gave a role for which this layout has no use."""
        return [each for each in self.columns("ignore") if each.given not in (None, "ignore")]

    def switch(self, name: str) -> str:
        return next((each.value for each in self.proposal.switches if each.name == name), "")

    def number(self, row: Row, column: Column) -> float | None:
        if any(map(cells.is_number, row.cells[self._past_headings :])):
            raise RowError(
                f"Row {row.number} has more numbers than there are headings. A number with a "
                "comma in it needs quotation marks."
            )
        cell, role = row.cells[column.index], self.roles[column.index]
        if isinstance(cell, str) and len(cell) < 16 and cell.isascii() and cell.isdecimal():
            return float(cell)
        if isinstance(cell, str) and role.startswith("percent"):
            cell = cell.rstrip("% ")
        try:
            return cells.number(
                cell, self.mark, whole=role in roles.COUNTS, plain_neighbours=column.has_plain
            )
        except InputError as error:
            raise CellError(*self.refusal(row, column, error.rule).args) from None
        except FileError as error:
            raise FileError(f"{self.table.place(row, column)}: {error}", error.option) from None

    def refusal(self, row: Row, column: Column, rule: str) -> RowError:
        """An error that quotes a cell as it is in the file."""
        cell = row.cells[column.index]
        shown = cells.text(cell)[:40] if cells.is_number(cell) else f"“{cells.text(cell)[:40]}”"
        return RowError(
            f"{self.table.place(row, column)} is {'missing' if cell == '' else shown}, but {rule}."
        )

    @lazy
    def mark(self) -> str | None:
        """The file's decimal mark, if anything shows it."""
        naming = ("label", "species", "visit", "occasion", "animal")
        measured = [each for each in self.table.columns if self.roles[each.index] not in naming]
        shown = self.table.decimal or cells.decimal_mark(
            cell for each in measured for cell in each.tally
        )
        return shown or ("." if self.table.sheet.separator == "," else None)

    @lazy
    def _by_role(self) -> dict[str, list[Column]]:
        return {role: self.proposal.having(role) for role in set(self.roles)} | {
            "ignore": [each for each in self.table.columns if self.roles[each.index] == "ignore"]
        }

    @lazy
    def _past_headings(self) -> int:
        """Where cells would begin that a bare comma in a number had pushed along."""
        if self.table.sheet.separator != ",":
            return len(self.roles)
        sheet, row = self.table.sheet, self.table.heading_row
        headed = len(sheet.rows[row - 1]) if row else 0
        columns = [
            each
            for each in self.table.columns
            if each.heading.name
            or self.roles[each.index] != "ignore"
            or (each.index < headed and each.filled == len(each.cells))
        ]
        return max((each.index + 1 for each in columns), default=0)
