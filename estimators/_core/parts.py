"""Finished estimates, as the parts of a total, a biomass or a change."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from estimators import formatting
from estimators._core import checks
from estimators._core.checks import Description, InputError
from estimators._core.posterior import Posterior
from estimators._core.results import Estimate, Origin

# Notes that say that an interval may not hold, and so neither may anything made from it.
WARNING_CODES = frozenset(
    (
        "poor-fit",
        "not-closed",
        "unequal-catchability",
        "trap-response",
        "catchability-falls",
        "tags-unlike-untagged",
        "unusual-site",
        "odd-subsample",
        "prior-conflict",
        "near-tags",
        "column-not-used",
        "not-converged",
    )
)
MOST_PARTS = 1_000_000
_RESPONSE_CODES = ("trap-response", "catches-trend")
# A note names this many parts at most, so that it stays one readable sentence.
_MOST_NAMED = 5


@dataclass(frozen=True, kw_only=True, repr=False)
class Derived(Estimate):
    """An estimate made from others. If `weighed`, it is a weight and not a count."""

    weighed: bool

    def write(self, total: float) -> str:
        return formatting.number(total) if self.weighed else formatting.count(total)


def checked(name: str, part: object, level: float) -> Estimate:
    """Return the part as an `Estimate` at `level`, worked out again if it was made at another."""
    if isinstance(part, Posterior):
        return part._at_level(level)
    if not isinstance(part, Estimate):
        raise InputError(name, part, "it must be an estimate, such as recapture.estimate gives")
    if not 0 <= part.low <= part.high or math.isinf(part.low):
        raise InputError(name, f"{part.low} to {part.high}", "its limits must be in order")
    if math.isclose(part.level, level):
        return part
    origin = part._valid_origin()
    if origin is None:
        rule = (
            f"this needs {formatting.percent(level)}, and an estimate whose figures were entered "
            "or changed by hand cannot be worked out again. Make it at that level"
        )
        raise InputError(f"{name}'s level", part.level, rule)
    return _with_edited_notes(origin.source._at_level(level), part, origin)


def _with_edited_notes(recomputed: Estimate, part: Estimate, origin: Origin) -> Estimate:
    """Add to `recomputed` the notes that were added to `part`, and drop those that were dropped."""
    if part.notes == origin.notes:
        return recomputed
    added = [note for note in part.notes if note not in origin.notes]
    dropped = [note for note in origin.notes if note not in part.notes]
    kept = [note for note in recomputed.notes if note not in dropped and note not in added]
    return replace(recomputed, notes=(*kept, *added))


def checked_names(names: object, part_count: int, noun: str) -> tuple[str, ...]:
    """What notes call each part: by default the `noun` and its number."""
    if names is None:
        return tuple(f"{noun} {index + 1}" for index in range(part_count))
    listed = checks.items("names", names, most=MOST_PARTS)
    if len(listed) != part_count:
        rule = f"each of the {part_count:,} estimates needs one"
        raise InputError("names", Description(f"{len(listed):,} long"), rule)
    return tuple(map(str, listed))


def check_same_measure(field: str, parts: Sequence[Estimate]) -> None:
    if len(set(map(is_weighed, parts))) > 1:
        raise InputError(field, Description("both weights and counts"), "those cannot be added")


def centre(part: Estimate) -> float:
    """The part's value, clipped to its limits.

    If it has no value, this is the limits' geometric mean, which may be ``math.inf``.
    """
    if part.value is None:
        return math.sqrt(part.low * part.high) if math.isfinite(part.high) else math.inf
    return min(max(part.value, part.low), part.high)


def cautious_count(part: Estimate) -> float:
    """Its `centre`, or with no upper limit its lower limit, since its value may be far too high."""
    return centre(part) if math.isfinite(part.high) else part.low


def is_weighed(part: Estimate) -> bool:
    """Whether it estimates a weight and not a count."""
    return bool(getattr(part, "weighed", False))


def has_warning(part: Estimate) -> bool:
    """Whether one of its notes says that its interval may not hold."""
    if not part.notes:
        return False
    warnings = WARNING_CODES
    if hasattr(part, "own_interval"):
        # The interval for known animals already allows for their differing.
        warnings = warnings - {"unequal-catchability"}
    return any(note.code in warnings for note in part.notes)


def allows_for_a_response(part: Estimate) -> bool:
    """Whether its interval was stretched for a response to the trap, which biases its value."""
    is_stretched = hasattr(part, "own_interval") or isinstance(part, Derived)
    return is_stretched and any(note.code in _RESPONSE_CODES for note in part.notes)


def in_words(names: list[str]) -> str:
    """List the names as in "A, B and C", or if there are many "A, B, C, D and 7 more"."""
    if len(names) > _MOST_NAMED:
        shown = names[: _MOST_NAMED - 1]
        names = [*shown, f"{len(names) - len(shown):,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
