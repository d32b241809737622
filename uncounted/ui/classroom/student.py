"""A student's screen: sample, submit, and wait for the reveal."""

import streamlit as st

from estimators import recapture
from estimators.formatting import count
from estimators.pond import Flaws
from uncounted.teaching.classroom import guards
from uncounted.teaching.classroom.store import Entry, Room
from uncounted.ui.classroom import lobby, visitor
from uncounted.ui.classroom.visitor import Visitor
from uncounted.ui.pond import sampling
from uncounted.ui.pond.inputs import Setting
from uncounted.ui.pond.play import Play
from uncounted.ui.recapture.inputs import CAUGHT, RECAPTURED, TAGGED
from uncounted.ui.widgets import results

_COUNTS = {"tagged": TAGGED, "caught": CAUGHT, "recaptured": RECAPTURED}


def show(student: Visitor, room: Room) -> None:
    store = visitor.store()
    entry = store.own_entry(room.code, room.round, student.secret)
    st.caption(f"Class {room.code}, round {room.round}.")
    with st.container(width=560):
        outcome, pond = st.container(), st.container()
        with pond:
            sampled = _sample(student, room, done=entry is not None)
        entry = _form(student, room, entry, sampled)
        with outcome:
            if entry is None and student.sent_in == room.round:
                st.warning("Your teacher removed your entry.", icon=":material/person_remove:")
            if room.closed:
                st.info("This class is closed to new entries.", icon=":material/lock:")
            if room.truth is not None:
                st.success(_verdict(room, room.truth, entry), icon=":material/visibility:")
        if entry:
            estimate = recapture.estimate(*entry.counts, design=room.design)
            results.answer_card(
                estimate,
                counting=room.counting,
                detail="**Your entry is on the board.**"
                + " Until the reveal, you can correct the numbers and send them again."
                * (not room.revealed),
            )
            st.button(
                "Not you? Start as someone else",
                type="tertiary",
                on_click=student.become_someone_else,
            )
        else:
            lobby.return_form("I am the teacher")
    visitor.watch(
        lambda: (store.room(room.code), store.own_entry(room.code, room.round, student.secret)),
        (room, entry),
        seconds=3,
    )


def _sample(student: Visitor, room: Room, *, done: bool) -> list[int] | None:
    """The pond, if the class has one. Returns the counts once the net has been cast."""
    if room.plan is None:
        return None
    # One sample a round, which a reload does not change: picking the best would bias the class.
    seed = int(guards.hashed(f"{student.secret} {room.round}"), 16)
    play: Play | None = st.session_state.get("_class_play")
    if play is None or play.seed != seed:
        play = st.session_state["_class_play"] = Play(room.code, seed, step=sampling.CAST * done)
    play.revealed, setting = room.revealed, Setting(room.plan, Flaws())
    now = sampling.scene(setting, play)
    st.markdown(now.story)
    sampling.draw_pond(setting, play, now, button=now.sample is None)
    return play.sample(setting).astype(int).tolist() if now.sample else None


def _form(
    student: Visitor, room: Room, entry: Entry | None, sampled: list[int] | None
) -> Entry | None:
    """Returns the entry as it now stands."""
    # New keys give the boxes new starting values, for a new student, round or sample.
    version = guards.hashed(f"{student.secret} {room.round} {sampled}")[:8]
    start = entry.counts if entry else sampled or (None,) * 3
    with st.form("entry"):
        name = st.text_input(
            "Your nickname, for the board",
            entry.name if entry else student.name,
            max_chars=guards.LONGEST_NAME,
            key=f"nickname_{guards.hashed(student.secret)[:8]}",
            autocomplete="off",
        )
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            t, n, k = (
                st.number_input(
                    each.label,
                    value=None if value is None else float(value),
                    step=1.0,
                    format="%g",
                    key=f"own_{each.key}_{version}",
                )
                for each, value in zip(_COUNTS.values(), start, strict=True)
            )
        sent = st.form_submit_button(
            "Send to the board",
            key="send",
            type="primary" if sampled or not room.plan else "secondary",
            width="stretch",
            disabled=room.closed or room.revealed,
        )
        if sent and room.plan and (t, n, k) == (None,) * 3:
            st.info("Sample the pond first, with the button under it.", icon=":material/info:")
        elif sent:
            with visitor.showing_refusals(
                name="Your nickname", **{name: each.label for name, each in _COUNTS.items()}
            ):
                visitor.store().submit(room.code, room.round, student.secret, name, (t, n, k))
                student.name, student.sent_in = name, room.round
                st.toast("Sent. Look for it on the board.", icon=":material/check:")
                return visitor.store().own_entry(room.code, room.round, student.secret)
    return entry


def _verdict(room: Room, truth: int, entry: Entry | None) -> str:
    told = f"There were **{count(truth)}** {results.noun(room.counting)}."
    return (
        f"{told} {sampling.verdict(recapture.estimate(*entry.counts, design=room.design), truth)}"
        if entry
        else told
    )
