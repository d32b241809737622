"""Capture histories as a link spells them and as people type them, such as 0110:4,1000."""

import re

import numpy as np
from numpy.typing import NDArray

from estimators import InputError, checks
from estimators.checks import Description

# For each history, whether it has a capture on each occasion.
Seen = NDArray[np.bool_]
# How many animals share each history: negative for those lost on their last capture.
Animals = NDArray[np.float64]

FIELD = "histories"
# One for each day of a year.
MOST_OCCASIONS = 366

_DIGITS_AND_PUNCTUATION = re.compile(r"[\d\s,;:'\"()\[\]-]*", re.ASCII)
_HISTORY = re.compile(r"([01]{2,})(?::(-?\d{1,9}))?")
_ONE_OCCASION = re.compile(r"([01])(?::(\d{1,9}))?")


def grouped(seen: Seen, animals: Animals) -> list[tuple[str, int]]:
    """Each history with how many share it, the earliest first. The lost are kept apart."""
    # A last digit for "lost" makes each row one string of bytes, which NumPy sorts quickly.
    digits = np.column_stack([seen, animals < 0]).view(np.uint8) + ord("0")
    keys = np.ascontiguousarray(digits).view(f"S{digits.shape[1]}")[:, 0]
    distinct, group_of_row = np.unique(keys, return_inverse=True)
    sizes = np.bincount(group_of_row, animals)
    groups = zip(distinct.tolist(), sizes.tolist(), strict=True)
    return [(key[:-1].decode(), int(size)) for key, size in groups][::-1]


def as_arguments(seen: Seen, animals: Animals) -> dict[str, object]:
    """As the functions of `estimators` take them."""
    groups = grouped(seen, animals)
    return {"rows": [history for history, _ in groups], "counts": [size for _, size in groups]}


def spell(seen: Seen, animals: Animals) -> str:
    groups = grouped(seen, animals)
    return ",".join(history if size == 1 else f"{history}:{size}" for history, size in groups)


def is_bare(text: str) -> bool:
    """Whether it is histories and their counts alone, and not some other table."""
    return _entries(text) is not None


def read(text: str) -> tuple[Seen, Animals]:
    histories: list[str] = []
    animals: list[int] = []
    for index, entry in enumerate(_entries(text) or ()):
        field = checks.item(FIELD, index)
        match = _HISTORY.fullmatch(entry) or _ONE_OCCASION.fullmatch(entry)
        if not match:
            rule = "it must be a 0 or a 1 for each occasion, as in 0110, or 0110:4 for four alike"
            raise InputError(field, entry, rule)
        histories.append(match[1])
        animals.append(int(match[2] or 1))
        checks.whole(field, abs(animals[-1]))
        if len(histories[-1]) != len(histories[0]):
            rule = (
                f"it must cover {len(histories[0])} occasions, like the first. A spreadsheet may "
                "have dropped the zeros in front"
            )
            raise InputError(field, entry, rule)
    if not histories or len(histories[0]) > MOST_OCCASIONS:
        rule = f"each needs 1 to {MOST_OCCASIONS} digits"
        raise InputError(FIELD, Description("no history that can be used"), rule)
    seen = np.frombuffer("".join(histories).encode(), np.uint8) == ord("1")
    return seen.reshape(len(histories), -1), np.array(animals, dtype=float)


def _entries(text: str) -> list[str] | None:
    """Each history, with a colon before its count. None if the text is some other table."""
    if not _DIGITS_AND_PUNCTUATION.fullmatch(text):
        return None
    closed_up = re.sub(r" *: *", ":", text)
    lines = [re.findall(r"-?\d[\d:-]*", line) for line in closed_up.splitlines()]
    lines = [line for line in lines if line]
    entries = [entry for line in lines for entry in line]
    if ":" in text or len(lines) == 1 or all(len(line) == 1 for line in lines):
        return entries
    is_matrix = set(entries) <= {"0", "1"}
    if is_matrix:
        return ["".join(line) for line in lines]
    has_column_of_counts = all(len(line) == 2 and _HISTORY.fullmatch(line[0]) for line in lines)
    if has_column_of_counts:
        return [":".join(line) for line in lines]
    return entries if set("".join(entries)) <= {"0", "1"} else None
