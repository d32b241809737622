"""What a user calls the occasions of a survey of known animals, where that is not 1, 2, 3."""

import re
from collections.abc import Sequence

from uncounted.reading.table import cells, chronology, time_order, vocabulary
from uncounted.reading.table.headings import Heading

# In characters.
LONGEST = 32
# Begins the name of a night whose captures all came after midnight.
NIGHT_BEFORE = "night before"
# The code of the note that nothing settles the order of the occasions.
ORDER_GUESSED = "order-guessed"

_MOST_LISTED = 12
_YEAR = re.compile(r"(19|20)\d\d")
_YEAR_AND_MONTH = re.compile(r"(19|20)\d\d[-/.]\d\d?")


def of(written: Sequence[str], heading: Heading | None = None) -> tuple[str, ...]:
    """The names of occasions that are in order. Empty if they only count from 1.

    A bare number takes the noun of its `heading`, as in "night 5".
    """
    if list(map(time_order.number, written)) == list(range(1, len(written) + 1)):
        return ()
    nouns = vocabulary.OCCASION | vocabulary.PASS | {"month", "survey"}
    noun = next((word for word in (heading.words if heading else ()) if word in nouns), "occasion")
    return tuple(
        f"{noun} {name}"[:LONGEST] if _is_bare_number(name) else name[:LONGEST] for name in written
    )


def _is_bare_number(name: str) -> bool:
    return name.isdecimal() and not (_YEAR.fullmatch(name) or cells.is_date(name))


def tells_only_time(name: str) -> bool:
    """Whether it is a date or a numbered occasion, and so cannot name an animal or a person."""
    name = name.removeprefix(f"{NIGHT_BEFORE} ")
    words = re.findall(r"[^\W\d_]{2,}", name.casefold())
    if cells.is_date(name):
        clock_words = ("st", "nd", "rd", "th", "am", "pm")
        return all(word in clock_words or chronology.is_calendar_name(word) for word in words)
    numbered = time_order.number(re.sub(r"^(month|survey) ", "", name.casefold())) is not None
    return numbered or chronology.is_calendar_name(name) or bool(_YEAR_AND_MONTH.fullmatch(name))


def when(name: str) -> str:
    """The name as it goes in a sentence: "in 2024", "in March" or "on night 5"."""
    is_weekday = name.casefold().startswith(("mon", "tue", "wed", "thu", "fri", "sat", "sun"))
    is_long = (
        _YEAR.fullmatch(name)
        or _YEAR_AND_MONTH.fullmatch(name)
        or name.casefold().startswith(("week", "month"))
        or (chronology.is_calendar_name(name) and not is_weekday)
    )
    if is_long:
        return f"in {name}"
    return f"on the {name}" if name.startswith(NIGHT_BEFORE) else f"on {name}"


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    """The names with commas between. Of too many, the middle ones are left out."""
    shown = [name[:LONGEST] for name in names]
    if len(shown) > most:
        shown[most - 1 : -1] = ["…"]
    return ", ".join(shown)
