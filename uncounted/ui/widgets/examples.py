"""A page's worked examples, and telling which of them its inputs hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from uncounted.ui.widgets.fields import Field


@dataclass(frozen=True)
class Example:
    """Values by key, with a sentence on where they come from.

    `settings_in_words` names those that change the answer, for telling a user that they went.
    """

    name: str
    story: str
    values: Mapping[str, Any]
    settings_in_words: str = ""

    def held_by(self, fields: Sequence[Field]) -> dict[str, Any]:
        """Its values as the widgets of these fields hold them."""
        its_own = (field for field in fields if field.key in self.values)
        return {field.key: field.held(self.values[field.key]) for field in its_own}


def with_these_data(
    examples: Sequence[Example],
    data: Sequence[Field],
    fields: Sequence[Field],
    held: Mapping[str, Any],
) -> Example | None:
    """The example whose `data` the widgets hold. Of several, the one with most of its settings."""

    def has_its_data(example: Example) -> bool:
        its_own = example.held_by(data)
        return all(held[field.key] == its_own.get(field.key, field.initial) for field in data)

    def differences(example: Example) -> int:
        return sum(held[key] != value for key, value in example.held_by(fields).items())

    return min(filter(has_its_data, examples), key=differences, default=None)
