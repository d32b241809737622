"""The inputs of the repeated-samples page."""

from dataclasses import dataclass

import streamlit as st

from estimators import Estimate, repeated
from uncounted.kinds import repeated as kind
from uncounted.kinds.kind import Settings
from uncounted.kinds.repeated import KIND, Samples
from uncounted.ui.widgets import posterior_panel
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import COUNTING, LEVEL, TOUCHED, Choice, method_of, touch
from uncounted.ui.widgets.grid import Column, Grid
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.survey_entry import SurveyEntry

CAUGHT = Column.of(
    kind.CAUGHT,
    label="Caught",
    help="Everything caught on this occasion, tagged or not (n). Other books call it C.",
)
RECAPTURED = Column.of(kind.RECAPTURED, help="The recaptures (k). Other books call it R or m.")
RELEASED = Column.of(
    kind.RELEASED,
    label="Released",
    default=(),
    help="How many went back with a tag, old or new. Leave the column empty if all did.",
)
AT_LARGE = Column.of(
    kind.AT_LARGE,
    label="Tags out",
    default=(),
    help="The tags at large before this sample (t). One number at the top stands for every row.",
)
TAGGING = Choice(
    "tagging",
    "How did you tag?",
    default="each",
    options={"each": "Tag new ones each time", "once": "Tag once, put all back"},
)
METHOD = method_of(KIND)


def _example(name: str, story: str, what: str, **columns: str) -> Example:
    settings = {"what": what} if "at_large" in columns else {"what": what, "tagging": "each"}
    data = {key: tuple(cells.split()) for key, cells in columns.items()}
    return Example(name, story, settings | data)


LINK = Link(
    "repeated",
    data=(CAUGHT, RECAPTURED, RELEASED, AT_LARGE),
    settings=(TAGGING, COUNTING, METHOD, LEVEL, *posterior_panel.FIELDS),
    in_sight=(TAGGING,),
    clear_more=lambda: st.session_state.update(_tagging_confirmed=None),
    item="occasion",
    examples=(
        _example(
            "Hares",
            "Six days of snowshoe hares, from the R package Rcapture.",
            "hares",
            caught="16 28 20 26 23 32",
            recaptured="0 4 11 17 17 28",
        ),
        _example(
            "Sunfish",
            "Fourteen days of netting, with three fish lost on capture, as run in the R package "
            "FSA.",
            "sunfish",
            caught="10 27 17 7 1 5 6 15 9 18 16 5 7 19",
            recaptured="0 0 0 0 0 0 2 1 5 5 4 2 2 3",
            released="10 27 17 7 1 5 6 15 9 18 14 5 6 0",
        ),
        _example(
            "Bean lab",
            "A made-up jar with 60 marked beans, and five handfuls.",
            "beans",
            caught="48 55 51 46 53",
            recaptured="7 9 6 8 8",
            at_large="60",
        ),
        _example(
            "Newcomers",
            "A made-up marsh, into which new voles keep moving.",
            "voles",
            caught="40 42 38 45 41 44 43",
            recaptured="0 16 19 20 15 14 12",
        ),
    ),
)


@dataclass(frozen=True)
class Entry(SurveyEntry[Samples, Estimate]):
    fit: repeated.Fit
    kind = KIND

    @property
    def put_back(self) -> bool:
        return self.counts.at_large is not None


def draw() -> None:
    was_edited = TOUCHED in st.session_state
    LINK.open()
    columns = [st.session_state[column.key] for column in LINK.data]
    if columns != st.session_state.get("_columns_shown"):
        st.session_state.update(_columns_shown=columns, _came_in_a_link=not was_edited)
    if st.session_state[AT_LARGE.key]:
        # A link needs only `at_large`. The choice is kept too, for when that column is emptied.
        st.session_state[TAGGING.key] = "once"
    LINK.draw_toolbar(COUNTING, METHOD, LEVEL)


def came_in_a_link() -> bool:
    """Whether the counts are as a link brought them, and have not been edited."""
    return bool(st.session_state["_came_in_a_link"])


def _tagged_once() -> bool:
    return bool(st.session_state[TAGGING.key] == "once")


def _table() -> Grid:
    if not _tagged_once():
        return Grid("occasions", "occasion", KIND, (CAUGHT, RECAPTURED, RELEASED))
    # A link may bring both columns, and then both must be within reach.
    stray = (RELEASED,) if st.session_state[RELEASED.key] else ()
    return Grid("samples", "occasion", KIND, (CAUGHT, RECAPTURED, AT_LARGE, *stray))


def draw_table() -> None:
    _table().draw()


def draw_tagging() -> None:
    TAGGING.draw_buttons(on_change=_change_tagging, label_visibility="collapsed")
    how = (
        "**Tags out** is how many carry a tag; one number stands for every row."
        if _tagged_once()
        else "Leave **Released** empty if all went back with a tag."
    )
    st.caption(f"{LINK.story} A row for each occasion; you can paste them. {how}")


def _change_tagging() -> None:
    """Swap the last column. The other is set aside, in case the same catches are switched back."""
    touch()
    state = st.session_state
    leaving, coming = (RELEASED, AT_LARGE) if _tagged_once() else (AT_LARGE, RELEASED)
    aside = state.get("_set_aside", {}).get((coming.key, state[CAUGHT.key]), ())
    state["_set_aside"] = {(leaving.key, state[CAUGHT.key]): state[leaving.key]}
    state[leaving.key] = ()
    state[coming.key] = aside


def draw_put_back(fit: repeated.Fit) -> None:
    """Offer the other reading of animals that were not released with a tag."""

    def put_back() -> None:
        st.session_state[TAGGING.key] = "once"
        _change_tagging()
        st.session_state[AT_LARGE.key] = tuple(str(int(tags)) for tags in fit.at_large)

    st.button("Not lost: put back untagged", icon=":material/undo:", on_click=put_back)


def samples() -> Samples:
    """The table's counts, which may not be possible ones."""
    _table().check()
    LINK.required(CAUGHT, METHOD, LEVEL, TAGGING)
    LINK.values(RECAPTURED, RELEASED, AT_LARGE)
    if _tagged_once():
        LINK.required(AT_LARGE)
    return Samples.from_link(LINK.spelled)


def read(counts: Samples) -> Entry:
    method, level, counting = LINK.values(METHOD, LEVEL, COUNTING)
    return Entry(counts, Settings(method, level), counting, counts.check())
