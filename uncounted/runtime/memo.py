"""Work that visitors share, as when a class opens one link. Nobody's file goes in here."""

import pickle
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


# Enough for a class on a few links, and small enough that memory stays level.
_MOST_KEPT = 128


@dataclass
class _Cell:
    """Where one result goes. Those who want it wait on the lock while it is worked out."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    values: list[Any] = field(default_factory=list)


def shared(
    function: Callable[_Arguments, _Value], *arguments: _Arguments.args, **named: _Arguments.kwargs
) -> _Value:
    """Call a pure function, or reuse a visitor's recent result. Never change what it gives."""
    return under((function, arguments, named), lambda: function(*arguments, **named))


def under(key: object, do: Callable[[], _Value]) -> _Value:
    """As `shared`, where `key` holds all that `do` depends on."""
    cell = _cell(pickle.dumps(key))
    with cell.lock:
        if not cell.values:
            cell.values.append(do())
    value: _Value = cell.values[0]
    return value


@lru_cache(maxsize=_MOST_KEPT)
def _cell(key: bytes) -> _Cell:
    return _Cell()


def forget() -> None:
    _cell.cache_clear()
