"""What a link to a survey's page is made of."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal
from urllib.parse import urlencode

from uncounted.kinds.number_text import read_column, read_list, read_number

# A link's parameters by their keys, spelled as the link has them.
Inputs = Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Parameter:
    """One parameter of a link, and what the input that sets it is called.

    Attributes
    ----------
    holds
        A ``table`` is text that may also be pasted in any layout that a file could have.
    default
        What a link means when it leaves the parameter out. Released links depend on it.
    options
        For a ``choice``: each value in the link, and its label.
    argument
        The name under which `estimators` reports an error in it, if that is not `key`.
    is_count
        Whether it counts animals, so that 1,200 has thousands and not decimals.
    role
        What a file's reader calls a column that holds it.
    phrase, phrase_if_blank
        How a sentence gives it, with ``{}`` for its value, and what it says if there is none.
        With no `phrase`, a sentence uses the label.
    """

    key: str
    label: str
    holds: Literal["number", "numbers", "choice", "text", "table"]
    _: KW_ONLY
    default: float | str | None = None
    options: Mapping[str, str] = field(default_factory=dict)
    argument: str | None = None
    is_count: bool = True
    role: str = ""
    phrase: str = ""
    phrase_if_blank: str = ""
    placeholder: str | None = None
    help: str | None = None

    def text(self, inputs: Inputs) -> str:
        return inputs.get(self.key) or str(self.default or "")

    def number(self, inputs: Inputs) -> float | None:
        text = self.text(inputs)
        return read_number(self.key, text) if text else None

    def numbers(self, inputs: Inputs) -> list[float]:
        return read_list(self.key, self.text(inputs))

    def column(self, inputs: Inputs) -> list[float | None]:
        """As `numbers`, where a table may have left some blank."""
        return read_column(self.key, self.text(inputs))


@dataclass(frozen=True)
class Address:
    """One survey on its own page. `has_page` is false if no link can hold it."""

    route: str
    inputs: Inputs
    has_page: bool = True

    def __str__(self) -> str:
        return f"{self.route}?{urlencode(self.inputs, safe=',')}" if self.has_page else ""
