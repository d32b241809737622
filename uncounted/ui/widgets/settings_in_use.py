"""The line in an answer's card that names each setting which changes it and is not the default."""

from collections.abc import Sequence

from estimators.formatting import percent
from uncounted.kinds.input_words import exactly
from uncounted.kinds.kind import DEFAULT_LEVEL
from uncounted.ui.widgets.fields import Field
from uncounted.ui.widgets.markdown import literal


def line(phrases: Sequence[str]) -> str:
    """The line, as Markdown. The phrases are plain text."""
    line = f"Using: {literal('; '.join(phrases))}"
    return line if line.endswith("…") else f"{line}."


def of_number(field: Field, value: float, phrase: str) -> list[str]:
    """`phrase` with the value in place of its ``{}``, unless that is the field's default."""
    return [] if value == field.default else [phrase.format(exactly(value))]


def of_method(label: str) -> str:
    return f"the method “{label}”"


def of_level(level: float, already_said: str = "") -> list[str]:
    """The level, unless it is the default or `already_said` gives it with an interval."""
    if level == DEFAULT_LEVEL or f"{percent(level)} interval" in already_said:
        return []
    return [f"{percent(level)} confidence"]
