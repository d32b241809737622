"""Joining a class, or starting one."""

import streamlit as st

from uncounted.teaching.classroom import guards
from uncounted.teaching.ponds import SIZES, set_in_advance
from uncounted.ui.classroom import visitor
from uncounted.ui.classroom.visitor import Visitor
from uncounted.ui.pond.inputs import CAUGHT, RECAPTURED, SIZE, TAGGED
from uncounted.ui.recapture.inputs import DESIGN
from uncounted.ui.widgets.number_fields import Number, TypedCount, ask_count

RETURN = "Return to your class"
LABELS = {
    "tagged": TAGGED.label,
    "caught": CAUGHT.label,
    "recaptured": RECAPTURED.label,
    "truth": "The true count",
    "counting": "What is in it?",
}
# What the form suggests: the number to tag and to catch in each pond, or the tags to stop at.
_SUGGESTED_SAMPLE = {"small": 25, "medium": 50, "large": 100}
_SUGGESTED_RECAPTURES = 10


def show() -> None:
    students, teachers = st.columns([2, 3], gap="large")
    with students:
        join_form()
    with teachers, st.container(border=True):
        _start_form()


def join_form(typed: str = "") -> None:
    def join() -> None:
        st.query_params.from_dict({"code": guards.tidy_code(st.session_state["join_code"])})

    with st.form("join"):
        st.header("Students: join a class", anchor=False)
        st.text_input(
            "The code on the board", typed, max_chars=12, key="join_code", autocomplete="off"
        )
        st.form_submit_button("Join", type="primary", on_click=join)


def return_form(label: str) -> None:
    """Ask for a teacher's key. It travels in no address, so stays out of histories and logs."""
    with st.popover(label, icon=":material/key:", type="tertiary"), st.form("return", border=False):
        typed = st.text_input(
            "The teacher's key", type="password", key="return_key", autocomplete="off"
        )
        if st.form_submit_button("Open the board", type="primary"):
            if teacher := visitor.teacher_with(typed):
                visitor.enter(teacher)
                st.rerun()
            st.error("That is the key of no class here. Check that you copied all of it.")


def sample_sizes(design: str, tagged: int, size: int, *, key: str) -> tuple[TypedCount, TypedCount]:
    """Ask for the number to tag, and for the count that the design sets in advance."""

    def ask(field: Number, default: int) -> TypedCount:
        return ask_count(field.label, f"{key}_{field.key}_{default}", default)

    size_field = RECAPTURED if set_in_advance(design) == "recaptured" else CAUGHT
    with st.container(horizontal=True, wrap=False):
        return ask(TAGGED, tagged), ask(size_field, size)


def _start_form() -> None:
    st.header("Teachers: start a class", anchor=False)
    kinds = {"pond": "A simulated pond", "jar": "A real jar"}
    kind = st.segmented_control(
        "What will the class sample?",
        list(kinds),
        format_func=kinds.__getitem__,
        default="pond",
        required=True,
        key="class_kind",
    )
    design = st.selectbox(
        "How is the second sample taken?",
        list(DESIGN.options),
        index=1,
        format_func=DESIGN.options.__getitem__,
        key="class_design",
        help=DESIGN.help,
        filter_mode=None,
    )
    pond = tagged = size = truth = None
    if kind == "pond":
        counting = "fish"
        pond, tagged, size = _ask_about_pond(design)
    else:
        counting, truth = _ask_about_jar()
    st.caption(
        "No account is needed. Nicknames and counts are kept on this server until "
        f"{guards.KEPT_DAYS} days after their last use, or until you delete the class."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        starting = st.button("Start the class", type="primary")
        return_form(RETURN)
    if starting:
        with visitor.showing_refusals(**LABELS):
            code, key = visitor.store().start(
                visitor.address(),
                design=design,
                counting=counting,
                pond=pond,
                tagged=tagged,
                size=size,
                truth=truth,
            )
            visitor.enter(Visitor(code, key, is_new_teacher=True))
            st.rerun()


def _ask_about_pond(design: str) -> tuple[str, TypedCount, TypedCount]:
    """The pond's size, the number to tag, and the sample size."""
    pond = st.selectbox(
        SIZE.label,
        list(SIZES),
        index=1,
        format_func=SIZE.options.__getitem__,
        key="class_pond",
        filter_mode=None,
    )
    tagged = _SUGGESTED_SAMPLE[pond]
    size = _SUGGESTED_RECAPTURES if set_in_advance(design) == "recaptured" else tagged
    return pond, *sample_sizes(design, tagged, size, key="class")


def _ask_about_jar() -> tuple[str, TypedCount]:
    """What the jar holds, and its true count if the teacher gives it."""
    with st.container(horizontal=True):
        counting = st.text_input(
            LABELS["counting"], "beans", max_chars=guards.LONGEST_NOUN, key="class_counting"
        )
        truth = ask_count(LABELS["truth"], "class_truth", placeholder="optional; kept secret")
    return counting, truth
