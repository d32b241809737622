"""The inputs of the page for known animals."""

import re
from dataclasses import dataclass, replace

import streamlit as st

from estimators import InputError, Note, histories
from estimators.checks import Description
from estimators.formatting import count
from uncounted.kinds import histories as kind
from uncounted.kinds import jolly_seber
from uncounted.kinds.histories import KIND, Captures, Frequencies
from uncounted.kinds.kind import Settings
from uncounted.reading import occasion_names, pasted_tables
from uncounted.runtime.memo import shared
from uncounted.ui.histories.examples import EXAMPLES, TRUTHS
from uncounted.ui.widgets.fields import (
    COUNTING,
    LEVEL,
    Choice,
    Field,
    Names,
    Switch,
    check_length,
    draw_row,
    method_of,
    touch,
)
from uncounted.ui.widgets.input_errors import BlankError
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number, NumberList
from uncounted.ui.widgets.parameter_fields import PastedTable
from uncounted.ui.widgets.posterior_panel import AT_LEAST
from uncounted.ui.widgets.survey_entry import SurveyEntry


class _RecaptureTable(Field):
    """A line for each occasion, kept as typed. A link has semicolons between them."""

    blank = ""

    def read(self, text: str) -> str:
        check_length(text)
        return text.replace(";", "\n").replace(",", " ")

    def spell(self, value: str) -> str:
        # A log pasted here by mistake must not take its tags into the link.
        lines = jolly_seber.table_lines(re.sub(r"[^\s,;]*[^\W\d][^\s,;]*", "?", value))
        return ";".join(",".join(line.replace(",", " ").split()) for line in lines)

    def draw(self) -> None:
        st.text_area(
            self.label, height=110, placeholder="15 4 0\n21 3\n17", **self._widget_arguments()
        )


HAVE = Choice(
    "have",
    "What do you have?",
    default="histories",
    options={"histories": "Who was seen when", "frequencies": "Only how often", "table": "A table"},
)
HISTORIES = PastedTable.of(kind.HISTORIES, explains=False)
NAMES = Names("names", "The occasions' names")
FREQUENCIES = NumberList.of(kind.TIMES_SEEN)
OCCASIONS = Number.of(kind.OCCASIONS)
METHOD = method_of(KIND)
OPEN = Switch(
    "open",
    "Could animals arrive, leave or die between occasions?",
    help="If so, there is a size for each occasion, by the Jolly-Seber method.",
)
CAUGHT = NumberList.of(jolly_seber.CAUGHT)
RELEASED = NumberList.of(jolly_seber.RELEASED)
TABLE = _RecaptureTable.of(jolly_seber.TABLE)
# The inputs for each answer to what the user has.
_INPUTS_FOR = {
    "histories": (HISTORIES,),
    "frequencies": (FREQUENCIES,),
    "table": (CAUGHT, RELEASED, TABLE),
}

LINK = Link(
    "histories",
    data=(HISTORIES, FREQUENCIES, CAUGHT, RELEASED, TABLE),
    settings=(HAVE, OPEN, OCCASIONS, NAMES, COUNTING, METHOD, LEVEL, AT_LEAST),
    in_sight=(HAVE, OPEN, OCCASIONS),
    clear_more=lambda: st.session_state.update(_aside={}),
    examples=EXAMPLES,
)


@dataclass(frozen=True)
class Entry(SurveyEntry[Captures | Frequencies, histories.ClosedEstimate]):
    """One survey. `remarks` are on how it was read, and `truth` is an example's known total."""

    fit: histories.Fit
    remarks: tuple[Note, ...]
    truth: int | None
    occasion_names: tuple[str, ...]
    kind = KIND
    allowed_for = ("unequal-catchability",)

    @property
    def methods(self) -> tuple[str, ...]:
        return self.fit.models

    def estimate(self, method: str) -> histories.ClosedEstimate:
        return self.fit.estimate(method, self.level)

    def method_rows(self) -> list[dict[str, object]]:
        own = [self.estimate(name).own_interval or (None, None) for name in self.methods]
        pairs = zip(super().method_rows(), own, strict=True)
        return [row | {"own_low": low, "own_high": high} for row, (low, high) in pairs]


def draw() -> None:
    LINK.open()
    state = st.session_state
    given = [
        have for have, fields in _INPUTS_FOR.items() if any(state[each.key] for each in fields)
    ]
    if len(given) == 1 and given != ["histories"]:
        # A link needs only the data.
        (state[HAVE.key],) = given
    if state[OPEN.key]:
        LINK.draw_toolbar(COUNTING, LEVEL)
    else:
        LINK.draw_toolbar(COUNTING, METHOD, LEVEL)


def draw_data() -> None:
    have = st.session_state[HAVE.key]
    if have == "frequencies":
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            FREQUENCIES.draw()
            with st.container(width=100):
                OCCASIONS.draw()
    elif have == "table":
        draw_row(CAUGHT, RELEASED, wrap=False)
        TABLE.draw()
    else:
        HISTORIES.draw(on_change=_name_occasions)
    hidden = ({"frequencies"} if st.session_state[OPEN.key] else {"table"}) - {have}
    options = {key: label for key, label in HAVE.options.items() if key not in hidden}
    replace(HAVE, options=options).draw_buttons(
        on_change=_change_form, label_visibility="collapsed"
    )


def _name_occasions() -> None:
    """Put the names of the occasions just pasted into the link, if they tell only the time."""
    touch()
    state = st.session_state
    try:
        names = pasted_tables.read(state[HISTORIES.key]).occasions
    except InputError:
        names = ()
    state[NAMES.key] = names if names and all(map(occasion_names.tells_only_time, names)) else None


def _change_form() -> None:
    """Change to the form just chosen. What was typed is set aside, so the link holds one survey."""
    touch()
    state = st.session_state
    aside = state.setdefault("_aside", {})
    for have, fields in _INPUTS_FOR.items():
        for key in (each.key for each in fields):
            if have == state[HAVE.key]:
                state[key] = state[key] or aside.pop(key, "")
            elif state[key]:
                aside[key] = state[key]
                state[key] = ""
    if state[HAVE.key] == "histories":
        state[NAMES.key] = aside.pop(NAMES.key, None)
    elif state[NAMES.key]:
        aside[NAMES.key] = state[NAMES.key]
        state[NAMES.key] = None


def offer_open() -> None:
    def switch() -> None:
        touch()
        st.session_state[OPEN.key] = True

    st.button("Let them come and go", icon=":material/swap_horiz:", on_click=switch)


def sightings_given() -> pasted_tables.Sightings:
    """The histories or the frequencies, with notes on how they were read."""
    LINK.required(HAVE)
    have = st.session_state[HAVE.key]
    if have == "table":
        rule = f"that is for animals that come and go. Switch on “{OPEN.label}”"
        raise InputError("what you have", Description("a table of recaptures"), rule)
    if have == "frequencies":
        LINK.values(FREQUENCIES, OCCASIONS)
        frequencies = Frequencies.from_link(LINK.spelled)
        if not frequencies.frequencies:
            raise BlankError(FREQUENCIES.label)
        return pasted_tables.Sightings(frequencies)
    (text,) = LINK.values(HISTORIES)
    if not text.strip():
        raise BlankError(HISTORIES.label)
    counts, remarks, names = pasted_tables.read(text)
    if HISTORIES.spell(text) == pasted_tables.TOO_LONG:
        remarks += (Note("no-link", "These data are too long for the link to hold."),)
    in_link = st.session_state[NAMES.key]
    if in_link and not names and isinstance(counts, Captures):
        if len(in_link) == counts.occasions:
            names = tuple(name[: occasion_names.LONGEST] for name in in_link)
        else:
            text = "The link does not have one name for each occasion, so they are numbered."
            remarks += (Note("names-not-used", text),)
    return pasted_tables.Sightings(counts, remarks, names)


def read() -> Entry:
    method, level = LINK.required(METHOD, LEVEL)
    (counting,) = LINK.values(COUNTING)
    counts, remarks, names = sightings_given()
    truth = TRUTHS.get(st.session_state["_example"])
    fit = shared(counts.fit)
    return Entry(counts, Settings(method, level), counting, fit, remarks, truth, names)


def caption(entry: Entry) -> str:
    """The example's story, or how the data were read."""
    occasions = f" on {entry.fit.occasions} occasions" if (entry.fit.occasions or 0) > 1 else ""
    return LINK.story or f"Read as {count(entry.fit.certain)} animals{occasions}."
