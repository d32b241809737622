"""Evidence on one scale: 1 is a little odd, 3 raises a question, and 8 rules a reading out."""

from collections.abc import Sequence
from dataclasses import dataclass

from uncounted.reading.table.columns import Column

ASK, RULED_OUT = 3.0, 8.0
# Enough to choose one reading over another without asking.
PREFER = 2.0


@dataclass(frozen=True)
class Doubt:
    """Evidence against a reading.

    Attributes
    ----------
    reason
        For the user. With none, it only ranks this reading below others, and is no reason to ask.
    columns
        What it is about. It is dropped once the user has given those their roles.
    guess
        Whether it stands even when the user has chosen the layout.
    """

    weight: float
    reason: str = ""
    columns: Sequence[Column] = ()
    guess: bool = False

    @property
    def settled(self) -> bool:
        return bool(self.columns) and all(each.given for each in self.columns)
