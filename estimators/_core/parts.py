"""Finished estimates, as the parts of a total or a comparison."""

import math
from dataclasses import dataclass, field
from typing import Protocol

from estimators import formatting
from estimators._core.checks import InputError
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate

# Notes that say that an interval may not hold, and so neither may anything made from it.
DOUBTS = frozenset(
    (
        "poor-fit",
        "not-closed",
        "unequal-catchability",
        "trap-response",
        "catchability-falls",
        "unusual-site",
        "odd-subsample",
        "prior-conflict",
        "near-tags",
        "column-not-used",
    )
)
_MOST_NAMED = 5


class Joint(Protocol):
    def total(self, rows: list[int], level: float) -> tuple[int, int, int]: ...


@dataclass(frozen=True, kw_only=True, repr=False)
class Member(Estimate):
    """An estimate whose error is tied to those of others. `_joint` is None if it stands alone."""

    _joint: Joint | None = field(default=None, compare=False)
    _row: int = field(default=0, compare=False)
    # For a biomass, the weight of one animal.
    _each: float = field(default=1, compare=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Derived(Member):
    """An estimate made from others, which may be a weight."""

    weighed: bool

    def write(self, total: float) -> str:
        return formatting.number(total) if self.weighed else formatting.count(total)


def checked(name: str, part: object, level: float) -> Estimate:
    """The part as an `Estimate` at `level`, worked out again if it was made at another."""
    if isinstance(part, Posterior):
        return part._as_estimate(level)
    if not isinstance(part, Estimate):
        raise InputError(name, part, "it must be an estimate, such as recapture.estimate gives")
    if not 0 <= part.low <= part.high or math.isinf(part.low):
        raise InputError(name, f"{part.low} to {part.high}", "its limits must be in order")
    if math.isclose(part.level, level):
        return part
    if hasattr(part, "_remake"):
        return part._remake(level)
    rule = (
        f"this needs {formatting.percent(level)}, and a copy cannot be worked out again. Make it "
        "at that level"
    )
    raise InputError(f"{name}'s level", part.level, rule)


def centre(part: Estimate) -> float:
    """Its value, inside its limits. With none, the middle of them, which may be ``math.inf``."""
    if part.value is None:
        return math.sqrt(part.low * part.high) if math.isfinite(part.high) else math.inf
    return min(max(part.value, part.low), part.high)


def is_weighed(part: Estimate) -> bool:
    return bool(getattr(part, "weighed", False))


def doubted(part: Estimate) -> bool:
    """Whether a note doubts its interval. That for known animals allows for their differing."""
    allowed = {"unequal-catchability"} if hasattr(part, "own_interval") else set()
    return any(note.code in DOUBTS - allowed for note in part.notes)


def in_words(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
