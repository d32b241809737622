"""Evidence on one scale: 1 is a little odd, 3 raises a question, and 8 rules a reading out."""

from collections.abc import Sequence
from dataclasses import dataclass

from uncounted.reading.table.columns import Column

# A little odd. From this weight on, the user is told which columns a doubt is about.
ODD = 1.0

# Enough to lose to a rival reading without the user being asked.
DISFAVOURED = 2.0
# Doubts with reasons that add up to this raise a question.
ASK = 3.0
# So far behind a rival that the reading is not even offered beside it.
OUTRANKED = 2 * DISFAVOURED
# Raises a question and loses to a rival that only raises one, but can still be chosen.
UNLIKELY = 2 * ASK
# Doubts with reasons that add up to this drop the reading.
RULED_OUT = 8.0

# Evidence for a reading, so strong that it wins even if its surveys have errors to report.
BORNE_OUT = -RULED_OUT

# Evidence from the cells that raises a question and outweighs a guessed heading.
CONTRADICTED = ASK + 1

# How many columns a doubt's reason names, to stay one short sentence.
NAMED_IN_A_DOUBT = 3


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
        """Whether the user has given a role to every column that it is about."""
        return bool(self.columns) and all(column.given for column in self.columns)
