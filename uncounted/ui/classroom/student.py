"""A student's screen: sample, submit, and wait for the reveal."""

import streamlit as st

from estimators import recapture
from estimators.formatting import count
from estimators.pond import Flaws
from uncounted.teaching.classroom import guards
from uncounted.teaching.classroom.store import ClassState, Entry
from uncounted.ui.classroom import lobby, visitor
from uncounted.ui.classroom.visitor import Visitor
from uncounted.ui.pond import sampling
from uncounted.ui.pond.inputs import Setting
from uncounted.ui.pond.play import Play
from uncounted.ui.recapture.inputs import CAUGHT, RECAPTURED, TAGGED
from uncounted.ui.widgets import results
from uncounted.ui.widgets.number_fields import ask_count

_COUNTS = {"tagged": TAGGED, "caught": CAUGHT, "recaptured": RECAPTURED}
# How often a student's screen looks for a reveal, a new round or a removed entry.
_POLL_SECONDS = 3


def show(student: Visitor, state: ClassState) -> None:
    store = visitor.store()
    entry = store.own_entry(state.code, state.round, student.secret)
    st.caption(f"Class {state.code}, round {state.round}.")
    with st.container(width=560):
        outcome = st.container()
        pond = st.container()
        with pond:
            sampled = _sample(student, state, done=entry is not None)
        entry = _form(student, state, entry, sampled)
        with outcome:
            _notices(student, state, entry)
        if entry:
            _own_estimate(student, state, entry)
        else:
            lobby.return_form("I am the teacher")
    visitor.watch(
        lambda: (store.state(state.code), store.own_entry(state.code, state.round, student.secret)),
        (state, entry),
        seconds=_POLL_SECONDS,
    )


def _notices(student: Visitor, state: ClassState, entry: Entry | None) -> None:
    if entry is None and student.sent_in == state.round:
        st.warning("Your teacher removed your entry.", icon=":material/person_remove:")
    if state.closed:
        st.info("This class is closed to new entries.", icon=":material/lock:")
    if state.truth is not None:
        st.success(_verdict(state, state.truth, entry), icon=":material/visibility:")


def _own_estimate(student: Visitor, state: ClassState, entry: Entry) -> None:
    estimate = recapture.estimate(*entry.counts, design=state.design)
    detail = "**Your entry is on the board.**"
    if not state.revealed:
        detail += " Until the reveal, you can correct the numbers and send them again."
    results.answer_card(estimate, counting=state.counting, detail=detail)
    st.button(
        "Not you? Start as someone else", type="tertiary", on_click=student.become_someone_else
    )


def _sample(student: Visitor, state: ClassState, *, done: bool) -> list[int] | None:
    """Draw the pond, if the class has one. Returns the counts once the net has been cast."""
    if state.plan is None:
        return None
    # One sample a round, which a reload does not change: picking the best would bias the class.
    seed = int(guards.hashed(f"{student.secret} {state.round}"), 16)
    play: Play | None = st.session_state.get("_class_play")
    if play is None or play.seed != seed:
        play = Play(state.code, seed, step=sampling.CAST if done else 0)
        st.session_state["_class_play"] = play
    play.revealed = state.revealed
    setting = Setting(state.plan, Flaws())
    scene = sampling.current_scene(setting, play)
    st.markdown(scene.story)
    sampling.draw_pond(setting, play, scene, button=scene.sample is None)
    return play.sample(setting).astype(int).tolist() if scene.sample else None


def _form(
    student: Visitor, state: ClassState, entry: Entry | None, sampled: list[int] | None
) -> Entry | None:
    """Draw the form for an entry, and store what is sent. Returns the entry as it then stands."""
    # New keys give the boxes new starting values, for a new student, round or sample.
    version = guards.hashed(f"{student.secret} {state.round} {sampled}")[:8]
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
            tagged, caught, recaptured = (
                ask_count(field.label, f"own_{field.key}_{version}", value)
                for field, value in zip(_COUNTS.values(), start, strict=True)
            )
        counts = (tagged, caught, recaptured)
        sent = st.form_submit_button(
            "Send to the board",
            key="send",
            type="primary" if sampled or not state.plan else "secondary",
            width="stretch",
            disabled=state.closed or state.revealed,
        )
        if sent and state.plan and counts == (None, None, None):
            st.info("Sample the pond first, with the button under it.", icon=":material/info:")
        elif sent:
            labels = {argument: field.label for argument, field in _COUNTS.items()}
            with visitor.showing_refusals(name="Your nickname", **labels):
                visitor.store().submit(state.code, state.round, student.secret, name, counts)
                student.name = name
                student.sent_in = state.round
                st.toast("Sent. Look for it on the board.", icon=":material/check:")
                return visitor.store().own_entry(state.code, state.round, student.secret)
    return entry


def _verdict(state: ClassState, truth: int, entry: Entry | None) -> str:
    sentence = f"There were **{count(truth)}** {results.noun(state.counting)}."
    if entry is None:
        return sentence
    estimate = recapture.estimate(*entry.counts, design=state.design)
    return f"{sentence} {sampling.verdict(estimate, truth)}"
