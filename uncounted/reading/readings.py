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

    def required_column(self, role: str) -> Column:
        """The column for a role that the layout is known to have."""
        self.column(role)
        return self.columns(role)[0]

    @property
    def given_but_unused(self) -> list[Column]:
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
        """An error that quotes a cell as it is in the file."""
        cell = row.cells[column.index]
        shown = cells.text(cell)[:40] if cells.is_number(cell) else f"“{cells.text(cell)[:40]}”"
        return RowError(
            f"{self.table.locate(row, column)} is {'missing' if cell == '' else shown}, but {rule}."
        )

    @cached_property
    def decimal_mark(self) -> str | None:
        """The file's decimal mark, if anything shows it."""
        naming = ("label", "species", "visit", "occasion", "animal")
        measured = [each for each in self.table.columns if self.roles[each.index] not in naming]
        shown = self.table.decimal or cells.decimal_mark(
            cell for each in measured for cell in each.tally
        )
        return shown or ("." if self.table.sheet.separator == "," else None)

    @cached_property
    def _by_role(self) -> dict[str, list[Column]]:
        return {role: self.proposal.columns_with(role) for role in set(self.roles)} | {
            "ignore": [each for each in self.table.columns if self.roles[each.index] == "ignore"]
        }

    @cached_property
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
