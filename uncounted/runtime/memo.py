"""Work that visitors share, as when a class opens one link. Nobody's file goes in here."""

import pickle
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


@dataclass
class _Cell:
    lock: threading.Lock = field(default_factory=threading.Lock)
    values: list[Any] = field(default_factory=list)


def shared(
    function: Callable[_Arguments, _Value], *arguments: _Arguments.args, **named: _Arguments.kwargs
) -> _Value:
    """Call a pure function, unless somebody lately did or is doing. Never change what it gives."""
    return under((function, arguments, named), lambda: function(*arguments, **named))


def under(key: object, do: Callable[[], _Value]) -> _Value:
    """As `shared`, where `key` holds all that `do` depends on."""
    cell = _cell(pickle.dumps(key))
    with cell.lock:
        if not cell.values:
            cell.values.append(do())
    value: _Value = cell.values[0]
    return value


@lru_cache(maxsize=128)
def _cell(_: bytes) -> _Cell:
    return _Cell()


def forget() -> None:
    _cell.cache_clear()
