"""One way to read a table: a layout, and a role for every column."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from estimators import InputError
from uncounted.reading.layout import Layout
from uncounted.reading.limits import CellError, FileError, Row, RowError
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.proposal import Proposal
from uncounted.reading.table import cells, roles
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.table import Table

# Plain digits up to this many are read at once, since a float holds them exactly.
_EXACT_DIGITS = 15
# An error quotes this many characters of a cell.
_LONGEST_QUOTE = 40
# A point or a comma in these says nothing about decimals.
_NAMING_ROLES = ("label", "species", "stratum", "visit", "occasion", "time", "animal")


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

    @cached_property
    def roles(self) -> list[str]:
        """Each column's role, by its index."""
        return [self.proposal.roles.get(column, "ignore") for column in self.table.columns]

    def columns(self, role: str) -> list[Column]:
        return self._by_role.get(role, [])

    def column(self, role: str) -> Column | None:
        """The one column with a role, if any. Several are an error."""
        columns = self.columns(role)
        if len(columns) > 1:
            raise FileError(
                f"The columns {listed(columns)} could each be “{roles.ROLES[role]}”. Say which "
                "one is.",
                "column",
            )
        return columns[0] if columns else None

    def required_column(self, role: str) -> Column:
        """The column for a role that the layout is known to have."""
        self.column(role)
        return self.columns(role)[0]

    @property
    def given_but_unused(self) -> list[Column]:
        """The columns that the user gave a role for which this layout has no use."""
        return [column for column in self.columns("ignore") if column.given not in (None, "ignore")]

    def switch(self, name: str) -> str:
        """The value of a switch. Empty if this reading has none of that name."""
        return next((switch.value for switch in self.proposal.switches if switch.name == name), "")

    def is_overfull(self, row: Row) -> bool:
        """Whether a row has numbers beyond the table's columns."""
        return any(map(cells.is_number, row.cells[self._past_headings :]))

    def number(self, row: Row, column: Column) -> float | None:
        """A cell's number, or None if it is blank. An error says where the cell is."""
        if self.is_overfull(row):
            raise RowError(
                f"Row {row.number} has more numbers than there are headings. A number with a "
                "comma in it needs quotation marks."
            )
        cell = row.cells[column.index]
        role = self.roles[column.index]
        if (
            isinstance(cell, str)
            and len(cell) <= _EXACT_DIGITS
            and cell.isascii()
            and cell.isdecimal()
        ):
            return float(cell)
        if isinstance(cell, str) and role.startswith("percent"):
            cell = cell.rstrip("% ")
        try:
            return cells.number(
                cell,
                self.decimal_mark,
                whole=role in roles.COUNTS,
                plain_neighbours=column.has_plain_number,
            )
        except InputError as error:
            raise CellError(*self.cell_error(row, column, error.rule).args) from None
        except FileError as error:
            raise FileError(f"{self.table.locate(row, column)}: {error}", error.option) from None

    def cell_error(self, row: Row, column: Column, rule: str) -> RowError:
        """An error that quotes a cell as it is in the file, and gives the rule that it breaks."""
        cell = row.cells[column.index]
        shown = cells.text(cell)[:_LONGEST_QUOTE]
        if cell == "":
            shown = "missing"
        elif not cells.is_number(cell):
            shown = f"“{shown}”"
        return RowError(f"{self.table.locate(row, column)} is {shown}, but {rule}.")

    @cached_property
    def decimal_mark(self) -> str | None:
        """The file's decimal mark, if anything shows it."""
        measured = [
            column for column in self.table.columns if self.roles[column.index] not in _NAMING_ROLES
        ]
        mark = self.table.decimal or cells.decimal_mark(
            cell for column in measured for cell in column.tally
        )
        if not mark and self.table.sheet.separator == ",":
            return "."
        return mark

    @cached_property
    def _past_headings(self) -> int:
        """The index of the first cell beyond the table's columns.

        In comma-separated text, a number there was pushed along by an unquoted comma, as in 1,234.
        """
        table = self.table
        if table.sheet.separator != ",":
            return len(self.roles)
        heading_width = len(table.sheet.rows[table.heading_row - 1]) if table.heading_row else 0
        intended = [
            column
            for column in table.columns
            if column.heading.name
            or self.roles[column.index] != "ignore"
            or (column.index < heading_width and column.filled == len(column.cells))
        ]
        return max((column.index + 1 for column in intended), default=0)

    @cached_property
    def _by_role(self) -> dict[str, list[Column]]:
        return {role: self.proposal.columns_with(role) for role in set(self.roles)} | {
            "ignore": [
                column for column in self.table.columns if self.roles[column.index] == "ignore"
            ]
        }
