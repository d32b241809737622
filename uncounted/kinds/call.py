"""A call of `estimators`, held as data so that what is run and what is shown cannot differ."""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from estimators import priors
from uncounted.kinds.number_text import spell_number

# A call that is longer than this is written with an argument on each line.
_LONGEST_LINE = 80
_INDENT = "    "


@dataclass(frozen=True)
class Call:
    """A function of one of the packages in `estimators`, with its arguments by name.

    An argument that is None is left at its default.
    """

    function: Callable[..., Any]
    arguments: Mapping[str, Any]

    def run(self) -> Any:
        return self.function(**self._given)

    def adding(self, **arguments: Any) -> "Call":
        return Call(self.function, {**self.arguments, **arguments})

    @property
    def imports(self) -> set[str]:
        """The names that its Python needs from `estimators`."""
        if any(isinstance(value, priors.Prior) for value in self._given.values()):
            return {self._package, "priors"}
        return {self._package}

    def python(self) -> str:
        name = f"{self._package}.{self.function.__name__}"
        arguments = [f"{key}={literal(value)}" for key, value in self._given.items()]
        line = f"{name}({', '.join(arguments)})"
        if len(line) <= _LONGEST_LINE:
            return line
        return "\n".join([f"{name}(", *(f"{_INDENT}{each}," for each in arguments), ")"])

    @property
    def _package(self) -> str:
        return self.function.__module__.split(".")[1]

    @property
    def _given(self) -> dict[str, Any]:
        return {key: value for key, value in self.arguments.items() if value is not None}


def literal(value: object) -> str:
    """`value` as it would be typed in Python. Users' text stays inside its quotation marks."""
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return 'float("inf")' if math.isinf(value) else spell_number(value)
    if isinstance(value, priors.Prior):
        return re.sub(r"\w+\(", r"priors.\g<0>", str(value)).replace("inf", 'float("inf")')
    if isinstance(value, Mapping):
        pairs = (f"{literal(key)}: {literal(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    assert isinstance(value, Sequence)
    items = ", ".join(map(literal, value))
    is_pair = isinstance(value, tuple) and len(value) == 2
    return f"({items})" if is_pair else f"[{items}]"
