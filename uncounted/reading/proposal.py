"""The roles that a layout proposes for a table's columns, and the evidence against them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from uncounted.reading.doubts import Doubt
from uncounted.reading.table import roles
from uncounted.reading.table.columns import GUESS, Column


@dataclass(frozen=True)
class Switch:
    """Something that the cells cannot show. `name` is its flag, and `says` is for the user."""

    name: str
    value: str
    says: str


@dataclass(frozen=True)
class Proposal:
    """The roles that a layout would give. Each `with_` method returns a changed copy.

    Attributes
    ----------
    redundant
        Unused columns that only repeat what the others say, and so get no note.
    flagged
        Unused columns that could have changed the answer, and so get a note.
    stratum_label
        The label that also names the strata, if any.
    """

    roles: Mapping[Column, str] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()
    switches: tuple[Switch, ...] = ()
    redundant: frozenset[Column] = frozenset()
    flagged: frozenset[Column] = frozenset()
    stratum_label: Column | None = None

    def with_hinted_role(self, column: Column, role: str) -> Self:
        """With one more column, doubted as far as its heading does not suggest the role."""
        reason = f"nothing says that {column} is “{roles.ROLES[role]}”"
        doubt = Doubt(column.hints.get(role, GUESS), reason, [column], guess=True)
        return self.with_role([column], role).with_doubts(doubt)

    def with_role(self, columns: Iterable[Column], role: str) -> Self:
        """With more columns, which the layout has judged for itself, so no doubt is added."""
        return replace(self, roles={**self.roles, **dict.fromkeys(columns, role)})

    def with_doubts(self, *doubts: Doubt) -> Self:
        """With more evidence against it. A doubt of no weight is dropped."""
        return replace(self, doubts=(*self.doubts, *(doubt for doubt in doubts if doubt.weight)))

    def with_switch(self, switch: Switch, doubt: float = 0) -> Self:
        """With one more assumption, and the weight of the evidence against that."""
        return replace(self, switches=(*self.switches, switch)).with_doubts(Doubt(doubt))

    def with_redundant(self, columns: Iterable[Column]) -> Self:
        return replace(self, redundant=self.redundant.union(columns))

    def with_flagged(self, columns: Iterable[Column]) -> Self:
        return replace(self, flagged=self.flagged.union(columns))

    def columns_with(self, role: str) -> list[Column]:
        """The columns that have a role, from left to right."""
        columns = [column for column, its_role in self.roles.items() if its_role == role]
        return sorted(columns, key=lambda column: column.index)

    @property
    def keeps_given_roles(self) -> bool:
        """Whether it leaves every role that the user gave as it is."""
        return all(role in column.hints for column, role in self.roles.items() if column.given)

    @property
    def weight(self) -> float:
        """The weight of the doubts that the user has not settled."""
        return sum(doubt.weight for doubt in self.doubts if not doubt.settled)
