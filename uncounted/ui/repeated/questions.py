"""Asking whether the unmarked were marked, where the counts do not suit the way of tagging set.

The same counts can give twice the total one way that they give the other.
"""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from estimators import InputError, checks
from estimators.formatting import count
from uncounted.kinds.repeated import Samples
from uncounted.reading import typed_numbers
from uncounted.reading.layouts.repeated import evidence_for_tagging_once
from uncounted.ui.repeated import inputs
from uncounted.ui.repeated.inputs import AT_LARGE, CAUGHT, RECAPTURED, RELEASED, TAGGING
from uncounted.ui.widgets import share
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.number_fields import ask_count

# A sample that should have had this many recaptures has none once in 100 times.
_TOO_MANY_TO_MISS = 4.6
_WERE_THEY_MARKED = "**Were the unmarked ones marked before they went back?**"
_NO = "No, they went back unmarked"
_YES = "Yes, each time"
_TAGGED_BEFORE = "_tagged_before"


class _Question(NamedTuple):
    """`why` is what the counts show. Each of the `replies` sets the page up to suit."""

    why: str
    replies: dict[str, Callable[[], None]]


def ask(samples: Samples) -> bool:
    """Draw the question that these counts raise, if any. Returns whether the answer must wait.

    Counts that came in a link keep their answer, under the question.
    """
    if samples.at_large is None and (samples.recaptured[0] or 0) > 0:
        _ask_about_earlier_tags()
        return True
    state = st.session_state
    if state["_example"] or state.get("_tagging_confirmed") == _what_is_confirmed():
        return False
    question = _about_first_row(samples) if samples.at_large else _about_level_share(samples)
    if question is None:
        return False
    with st.container(border=True, gap="small", key="question"):
        st.markdown(f"{question.why} {_WERE_THEY_MARKED}")
        _draw_replies(question.replies)
    if not inputs.came_in_a_link():
        return True
    share.shown().warnings.append(f"{question.why} Check how the tagging was done.")
    return False


def _draw_replies(replies: dict[str, Callable[[], None]]) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for label, reply in replies.items():
            st.button(label, on_click=reply)


def _ask_about_earlier_tags() -> None:
    with st.container(border=True, gap="small", key="question"):
        st.markdown("Some had a tag on the first occasion, so they were tagged before it.")
        ask_count("How many were tagged beforehand?", _TAGGED_BEFORE)
        if st.session_state.pop("_needs_tagged_before", False):
            st.error("First give that number, as a whole one.", icon=":material/error:")
        st.markdown(_WERE_THEY_MARKED)
        _draw_replies({_NO: _put_back_after_earlier_tags, _YES: _add_the_tagging_row})


def _about_first_row(samples: Samples) -> _Question | None:
    """With the tags out given: the question if row 1 seems to be the tagging, and no sample."""
    caught, recaptured, tags = (
        [number or 0 for number in column or ()]
        for column in (samples.caught, samples.recaptured, samples.at_large)
    )
    if len(caught) < 2 or recaptured[0] or not tags[0] or samples.released:
        return None
    later_pairings = sum(catch * out for catch, out in zip(caught[1:], tags[1:], strict=True))
    expected = caught[0] * tags[0] * sum(recaptured) / later_pairings if later_pairings else 0
    if caught[0] != tags[0] and expected < _TOO_MANY_TO_MISS:
        return None
    return _Question(
        f"Row 1 has {count(caught[0])} caught and none with a tag, so it looks like the tagging "
        "itself. The later rows would then be the samples.",
        {_NO: _drop_the_tagging_row, _YES: _tag_each_time, "Row 1 is a sample": _confirm},
    )


def _about_level_share(samples: Samples) -> _Question | None:
    """With tags added each time: the question if the counts fit better with none added."""
    if samples.released:
        return None
    samples.check()
    caught, recaptured = (
        [number or 0 for number in column] for column in (samples.caught, samples.recaptured)
    )
    if evidence_for_tagging_once(caught, recaptured) <= 0:
        return None
    return _Question(
        f"The share with a tag hardly grows, as if only the first {count(caught[0])} were tagged.",
        {_NO: _tag_only_the_first_row, _YES: _confirm},
    )


def _what_is_confirmed() -> tuple[object, ...]:
    """A reply holds while rows are added or mended, but not for another first row."""
    state = st.session_state
    return state[TAGGING.key], state[CAUGHT.key][:1], state[AT_LARGE.key][:1]


def _confirm() -> None:
    touch()
    st.session_state["_tagging_confirmed"] = _what_is_confirmed()


def _tagged_before() -> str:
    """The number in the question's box, as a cell. Empty if it is not a count."""
    try:
        typed = typed_numbers.tidy(st.session_state[_TAGGED_BEFORE], is_count=True)
        tags = typed_numbers.value(_TAGGED_BEFORE, typed, is_count=True)
        return str(checks.positive_whole(_TAGGED_BEFORE, tags))
    except InputError:
        return ""


def _tag_once(tags: tuple[str, ...]) -> None:
    touch()
    st.session_state.update({TAGGING.key: "once", RELEASED.key: (), AT_LARGE.key: tags})


def _put_back_after_earlier_tags() -> None:
    tags = _tagged_before()
    _tag_once((tags,) if tags else ())


def _add_the_tagging_row() -> None:
    touch()
    state = st.session_state
    tags = _tagged_before()
    if not tags:
        state["_needs_tagged_before"] = True
        return
    state[CAUGHT.key] = (tags, *state[CAUGHT.key])
    state[RECAPTURED.key] = ("0", *state[RECAPTURED.key])
    if state[RELEASED.key]:
        state[RELEASED.key] = (tags, *state[RELEASED.key])
    _confirm()


def _drop_the_tagging_row() -> None:
    touch()
    state = st.session_state
    state[CAUGHT.key] = state[CAUGHT.key][1:]
    state[RECAPTURED.key] = state[RECAPTURED.key][1:]
    # One number of tags stands for every row.
    state[AT_LARGE.key] = state[AT_LARGE.key][1:] or state[AT_LARGE.key]
    _confirm()


def _tag_only_the_first_row() -> None:
    _tag_once(st.session_state[CAUGHT.key][:1])
    _drop_the_tagging_row()


def _tag_each_time() -> None:
    st.session_state.update({TAGGING.key: "each", AT_LARGE.key: ()})
    _confirm()
