"""What the link of the page for overlapping lists holds, and its examples."""

import streamlit as st

from estimators import InputError
from uncounted.kinds import lists as kind
from uncounted.kinds.lists import MOST, Pairs
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import COUNTING, LEVEL, Choice, Field, Names
from uncounted.ui.widgets.link import Link

# Each pattern of lists, with how many cases are on exactly those.
Cells = tuple[tuple[str, float], ...]

_LISTS_AT_FIRST = 3


class _Cells(Field):
    """Such as 100:69,110:21. A pattern that is left out has none."""

    blank = ()

    def read(self, text: str) -> Cells:
        try:
            return tuple(kind.read_overlaps(text).items())
        except InputError as error:
            raise ValueError(error.rule) from None

    def spell(self, value: Cells) -> str:
        return kind.spell_overlaps(dict(value))


class _Pairs(Field):
    """Such as 12,23, counting the lists from 1, or none. Left out, any pair may depend."""

    def read(self, text: str) -> Pairs:
        try:
            return kind.read_pairs(text)
        except InputError as error:
            raise ValueError(error.rule) from None

    def spell(self, value: Pairs) -> str:
        return kind.spell_pairs(value)


OVERLAPS = _Cells.of(kind.OVERLAPS)
NAMES = Names.of(kind.NAMES)
PAIRS = _Pairs.of(kind.PAIRS)
HAVE = Choice(
    "_have", "What do you have?", options={"counts": "Type the overlaps", "ids": "Paste the lists"}
)

# By example: the total that a later search found.
LATER_COUNTS = {"Hepatitis": 545}


def _forget_pasted_lists() -> None:
    st.session_state.update({f"_ids_{index}": "" for index in range(MOST)})


LINK = Link(
    "lists",
    data=(OVERLAPS,),
    settings=(NAMES, PAIRS, COUNTING, LEVEL),
    in_sight=(NAMES,),
    clear_more=_forget_pasted_lists,
    item="overlap",
    examples=(
        Example(
            "Hepatitis",
            "An outbreak of hepatitis A at a college in Taiwan (Chao and others 2001). A later "
            "screening found about **545** cases, below this interval. That takes a further "
            "dependence among all three lists at once, which no model of these counts can see. "
            "Some simpler models land nearer, but they fit badly.",
            {
                "overlaps": OVERLAPS.read("100:69,010:55,001:63,110:21,101:17,011:18,111:28"),
                "names": ("Serum test", "Hospitals", "Questionnaire"),
                "what": "cases",
            },
        ),
        Example(
            "Search engines",
            "Made-up results of one query on three search engines, two of which share a crawler.",
            {
                "overlaps": OVERLAPS.read("100:212,010:96,001:88,110:74,101:69,011:131,111:118"),
                "names": ("Engine A", "Engine B", "Engine C"),
                "what": "pages",
            },
        ),
        Example(
            "Four clinics",
            "New HIV cases at four testing centres in Rome, from the R package Rcapture.",
            {
                "overlaps": OVERLAPS.read(
                    "1000:403,0100:545,0010:621,0001:205,1100:33,1010:20,1001:6,0110:35,0101:10,"
                    "0011:11,1110:3,1101:1,0111:3"
                ),
                "names": ("A", "B", "C", "D"),
                "what": "cases",
            },
        ),
    ),
)


def how_many_lists() -> int:
    cells = st.session_state[OVERLAPS.key]
    return lists_in(cells) if cells else _LISTS_AT_FIRST


def lists_in(cells: Cells) -> int:
    first_pattern, _ = cells[0]
    return len(first_pattern)


def no_cases(how_many: int) -> Cells:
    """Overlaps that say only how many lists there are."""
    return (("1" * how_many, 0.0),)


def names() -> list[str]:
    """One for each list, all different."""
    return kind.distinct_names(st.session_state[NAMES.key] or (), how_many_lists())
