"""The teacher's page for worksheets."""

from functools import partial

import streamlit as st

from estimators import checks
from estimators.formatting import count
from uncounted.teaching import worksheets
from uncounted.ui.widgets import address, results, share
from uncounted.ui.widgets.fields import Choices, draw_row
from uncounted.ui.widgets.input_errors import BlankError
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number

TOPICS = Choices(
    "topics",
    "Topics",
    default=["recapture", "repeated", "removal"],
    options={key: name for key, (name, _) in worksheets.TOPICS.items()},
)
STUDENTS = Number("students", "Students", default=30.0)
SET = Number("set", "Set number", default=1.0, help="Another number gives everyone other numbers.")
LINK = Link("worksheets", data=(), settings=(TOPICS, STUDENTS), always=(SET,))


def show() -> None:
    LINK.open()
    share.shown().left_out = "It gives the same sheets, and their key too."
    topics, sizes = st.columns([3, 2], gap="medium")
    with topics:
        TOPICS.draw()
    with sizes:
        draw_row(STUDENTS, SET)
    with LINK.showing_errors():
        chosen, students, edition = LINK.required(TOPICS, STUDENTS, SET)
        if not chosen:
            raise BlankError(TOPICS.label)
        students = checks.positive_whole(STUDENTS.key, students, most=worksheets.MOST_STUDENTS)
        _answer(chosen, checks.whole(SET.key, edition), students)


def _answer(topics: list[str], edition: int, students: int) -> None:
    results.card(
        f":primary[**{count(students)} {'sheet' if students == 1 else 'sheets'}**], each with its "
        "own numbers.",
        "Open a file to print it. Each problem's QR code opens it here, with its answer.",
    )
    _downloads(topics, edition, students)
    st.subheader("Sheet 1", anchor=False)
    first_sheet = worksheets.problems(topics, edition, student=1)
    lines = (
        f"{number}. [{name}]({problem.address}). {problem.story} **{problem.question}**"
        for number, (name, problem) in enumerate(first_sheet.items(), 1)
    )
    st.markdown("\n".join(lines))
    results.expander("Its answers", _working, first_sheet)


def _downloads(topics: list[str], edition: int, students: int) -> None:
    site = address.of_site()
    files = (
        ("The sheets", "sheets", partial(worksheets.sheets, topics, edition, students, site)),
        ("The answer key", "answer-key", partial(worksheets.key, topics, edition, students)),
    )
    with st.container(horizontal=True):
        for label, stem, render in files:
            st.download_button(
                label,
                render,
                file_name=f"{stem}-{edition}.html",
                mime="text/html",
                on_click="ignore",
                icon=":material/print:",
            )
    if address.is_local(site):
        st.caption("The codes lead to this address, which works only on this computer.")


def _working(problems: dict[str, worksheets.Problem]) -> None:
    lines = (
        f"{number}. {' '.join(problem.working())}"
        for number, problem in enumerate(problems.values(), 1)
    )
    st.markdown("\n".join(lines))
