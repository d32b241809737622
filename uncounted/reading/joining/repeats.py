"""What was given twice: a whole file, or some surveys in two files."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from uncounted.reading.joining import origins
from uncounted.reading.joining.columns import Stack, row_keys
from uncounted.reading.joining.parts import LABELS, Part
from uncounted.reading.limits import FileError
from uncounted.reading.table import cells, roles

_Key = tuple[str, ...]


def without_copies(
    parts: Sequence[Part], stacks: Sequence[Stack], remarks: list[str]
) -> list[Part]:
    """Less any part that has just the rows of an earlier one, unless it is of another year."""
    used = [stack for stack in stacks if stack.role != "ignore"]
    kept: dict[Part, Counter[_Key]] = {}
    for part in parts:
        rows = Counter(row_keys(part, used))
        twins = [other for other, its_rows in kept.items() if its_rows == rows]
        if copied := next((twin for twin in twins if not _years_differ(part, twin)), None):
            remarks.append(_counted_once(copied, part))
            continue
        if twins:
            remarks.append(
                f"{twins[0].title} and {part.title} have exactly the same rows. Both are used, "
                "since their years differ. Check that one is not a copy."
            )
        kept[part] = rows
    return list(kept)


def _counted_once(first: Part, copy: Part) -> str:
    if first.title == copy.title:
        return f"{first.title} was given twice, and is counted once."
    return f"{copy.title} has the same rows as {first.title}, so they are counted once."


def _years_differ(one: Part, other: Part) -> bool:
    years = [set(origins.years_of(part)) for part in (one, other)]
    return all(years) and years[0] != years[1]


def repeated_rows(
    parts: Sequence[Part], stacks: Sequence[Stack], remarks: list[str]
) -> dict[Part, set[int]]:
    """The indices of each part's rows whose survey an earlier part has too.

    Raises FileError if the two disagree, since nothing says which is right.
    """
    labels = [stack for stack in stacks if stack.role in LABELS]
    counts = [stack for stack in stacks if stack.role not in roles.DESCRIBING]
    seen: dict[_Key, tuple[Part, int, Counter[_Key]]] = {}
    repeated: dict[Part, set[int]] = {}
    for part in parts:
        surveys = defaultdict[_Key, list[int]](list)
        for index, key in enumerate(row_keys(part, labels)):
            surveys[key].append(index)
        numbers = row_keys(part, counts)
        repeated[part] = set()
        holders = {}
        for key, indices in surveys.items():
            rows = Counter(numbers[index] for index in indices)
            holder, first, its_rows = seen.setdefault(key, (part, indices[0], rows))
            if holder is part:
                continue
            if its_rows != rows:
                name = " · ".join(cells.text(stack.cells(part)[indices[0]]) for stack in labels)
                raise FileError(
                    f"{holder.title} (row {holder.rows[first].number}) and {part.title} (row "
                    f"{part.rows[indices[0]].number}) both have “{name}”, with different counts. "
                    "If one corrects the other, remove the old file or its rows. If they are "
                    "different surveys, add a column that tells them apart, such as a date."
                )
            repeated[part].update(indices)
            holders[holder.title] = True
        if holders:
            remarks.append(
                f"{len(repeated[part]):,} of the {len(part.rows):,} rows of {part.title} are also "
                f"in {' and '.join(holders)}, and are counted once."
            )
    return repeated
