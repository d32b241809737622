"""What a layout of file declares about itself. `layouts` holds the code that reads each one."""

from dataclasses import dataclass
from typing import Literal

from uncounted.kinds.kind import Kind
from uncounted.reading.table import roles


@dataclass(frozen=True)
class Layout:
    """A shape of file.

    Attributes
    ----------
    row
        What one row is, which decides the columns that can name a survey.
    required_roles, optional_roles
        The roles that it cannot do without, and the others that it uses.
    noted_if_unused
        A column that could have one of these roles, and is not used, gets a note.
    typical_columns
        The roles or topics that make a file look like this layout, even if it cannot be read.
    requirement
        What a file must have, in words that complete "An estimate needs".
    template
        A small made-up file, which is also the layout's example.
    """

    key: str
    name: str
    kind: Kind
    row: Literal["survey", "occasion", "weighing", "animal", "capture", "fish", "ids"]
    required_roles: tuple[str, ...]
    optional_roles: tuple[str, ...]
    noted_if_unused: tuple[str, ...]
    typical_columns: tuple[str, ...]
    requirement: str
    template: str

    def uses(self, role: str) -> bool:
        return role in self.required_roles + self.optional_roles or role in roles.DESCRIBING
