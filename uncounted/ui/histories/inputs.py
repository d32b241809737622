"""The inputs of the page for known animals."""

from dataclasses import dataclass

import streamlit as st

from estimators import InputError, Note, histories
from estimators.formatting import count
from uncounted.kinds.histories import KIND, Captures, Frequencies
from uncounted.tables import sightings
from uncounted.tables.numbers import LONGEST_LIST, read_list
from uncounted.ui.belief import AT_LEAST
from uncounted.ui.entry import Reported
from uncounted.ui.fields import COUNTING, LEVEL, Choice, Field, Number, NumberList, method_of, touch
from uncounted.ui.histories.examples import EXAMPLES, TRUTHS
from uncounted.ui.link import BlankError, Link


class _Pasted(Field):
    """Kept as typed. The link holds the histories alone, without the animals' names."""

    blank = ""

    def read(self, text: str) -> str:
        if len(text) > LONGEST_LIST:
            raise ValueError(f"it cannot be longer than {LONGEST_LIST:,} characters")
        return text.replace(",", " ") if _compact(text) == text else text

    def spell(self, value: str) -> str:
        spelled = _compact(value) or value
        return spelled if len(spelled) <= LONGEST_LIST else sightings.TOO_LONG

    def draw(self) -> None:
        st.text_area(self.label, height=110, placeholder="0110\n1000\n0101", **self._widget())


def _compact(text: str) -> str | None:
    try:
        counts, _ = sightings.read(text)
    except InputError:
        return None
    return counts.spelled() if isinstance(counts, Captures) else None


HAVE = Choice(
    "have",
    "What do you have?",
    default="histories",
    options={"histories": "Who was seen when", "frequencies": "Only how often"},
)
HISTORIES = _Pasted(
    "histories",
    "Histories, or a log of sightings",
    default="",
    help="**Histories**: one for each animal, with 1 when it was seen and 0 when not. 0110:4 "
    "stands for four animals alike.\n\n**A log**: two columns from a spreadsheet, such as Night "
    "and Tag, with a row for each sighting.",
)
FREQUENCIES = NumberList(
    "frequencies",
    "How many were seen once, twice… (f)",
    default="",
    placeholder="43 16 8",
    help="Start with those seen just once, and write 0 for any number of times that none was seen.",
)
OCCASIONS = Number("occasions", "Occasions (t)", placeholder="if known")
METHOD = method_of(KIND)

LINK = Link(
    "histories",
    data=(HISTORIES, FREQUENCIES),
    settings=(HAVE, OCCASIONS, COUNTING, METHOD, LEVEL, AT_LEAST),
    examples=EXAMPLES,
)


@dataclass(frozen=True)
class Entry(Reported[histories.ClosedEstimate]):
    """One survey. `remarks` are on how it was read, and `truth` is an example's known total."""

    counts: Captures | Frequencies
    fit: histories.Fit
    remarks: tuple[Note, ...]
    truth: int | None
    kind = KIND
    allowed_for = ("unequal-catchability",)

    @property
    def methods(self) -> tuple[str, ...]:
        return self.fit.models

    def estimate(self, method: str) -> histories.ClosedEstimate:
        return self.fit.estimate(method, self.level)

    def rows(self) -> list[dict[str, object]]:
        own = [self.estimate(name).own_interval or (None, None) for name in self.methods]
        pairs = zip(super().rows(), own, strict=True)
        return [row | {"own_low": low, "own_high": high} for row, (low, high) in pairs]


def draw() -> None:
    LINK.open()
    state = st.session_state
    if state[FREQUENCIES.key] and not state[HISTORIES.key]:
        # A link needs only the data.
        state[HAVE.key] = "frequencies"
    LINK.draw_toolbar(COUNTING, METHOD, LEVEL)


def draw_data() -> None:
    if st.session_state[HAVE.key] == "frequencies":
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            FREQUENCIES.draw()
            with st.container(width=100):
                OCCASIONS.draw()
    else:
        HISTORIES.draw()
    HAVE.draw_buttons(on_change=_swap, label_visibility="collapsed")


def _swap() -> None:
    """What was typed is set aside, so that the link holds one survey."""
    touch()
    state = st.session_state
    leaving, coming = (HISTORIES, FREQUENCIES)[:: 1 if state[HAVE.key] == "frequencies" else -1]
    back, state["_aside"] = state.get("_aside", {}), {leaving.key: state[leaving.key]}
    state[leaving.key], state[coming.key] = "", back.get(coming.key, "")


def read() -> Entry:
    method, level, _ = LINK.required(METHOD, LEVEL, HAVE)
    (counting,) = LINK.values(COUNTING)
    remarks: tuple[Note, ...] = ()
    counts: Captures | Frequencies
    if st.session_state[HAVE.key] == "frequencies":
        typed, occasions = LINK.values(FREQUENCIES, OCCASIONS)
        if not (frequencies := read_list(FREQUENCIES.key, typed)):
            raise BlankError(FREQUENCIES.label)
        counts = Frequencies(frequencies, occasions)
    else:
        (text,) = LINK.values(HISTORIES)
        if not text.strip():
            raise BlankError(HISTORIES.label)
        counts, remarks = sightings.read(text)
        if HISTORIES.spell(text) == sightings.TOO_LONG:
            remarks += (Note("no-link", "These data are too long for the link to hold."),)
    truth = TRUTHS.get(st.session_state["_example"])
    return Entry(method, level, counting, counts, counts.fit(), remarks, truth)


def caption(entry: Entry) -> str:
    occasions = f" on {entry.fit.occasions} occasions" * ((entry.fit.occasions or 0) > 1)
    return LINK.story or f"Read as {count(entry.fit.certain)} animals{occasions}."
