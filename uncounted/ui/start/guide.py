"""The start page: one picture to play with, and at most three questions that lead to a page."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import streamlit as st

from estimators import removal
from estimators.formatting import count, span
from uncounted.charts.plane import bent_region
from uncounted.charts.template import Chart
from uncounted.kinds import KINDS, recapture
from uncounted.kinds.kind import Page
from uncounted.ui.widgets import frame, results


@dataclass(frozen=True)
class Goal:
    page: Page
    story: str
    query: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    text: str
    answers: Mapping[str, "Question | Goal"]


def _step_for(action: str) -> Question | Goal:
    """What follows this answer to what the user can do with the animals."""
    goals = {
        kind.guide.situation: Goal(kind.page, kind.guide.instructions, kind.opens_with)
        for kind in KINDS
        if kind.guide.action == action
    }
    return Question("How often do you look?", goals) if len(goals) > 1 else goals.popitem()[1]


_ACTIONS = dict.fromkeys(kind.guide.action for kind in KINDS)
FIRST = Question(
    "What do you want to do?",
    {
        "Find out how many there are": Question(
            "What can you do with them?",
            {action: _step_for(action) for action in _ACTIONS},
        ),
        "See whether the number has changed": Goal(
            frame.CHANGE, "Compare two surveys, or follow a trend."
        ),
        "Plan a survey": Goal(
            frame.PLANNER, "Learn how many you must catch, and what it will cost."
        ),
        "Work up a spreadsheet": Goal(
            frame.FIELD_DATA, "Get an answer for every site in it, and a report."
        ),
        "Teach a class": Question(
            "What will the class do?",
            {
                "Try it, each by themselves": Goal(
                    frame.POND, "Sample a hidden pond, once or 1,000 times."
                ),
                "Sample together, on their phones": Goal(
                    frame.CLASSROOM, "The projector shows it live."
                ),
                "Work problems on paper": Goal(
                    frame.WORKSHEETS, "Each student gets their own numbers."
                ),
                "Compare ways of sampling": Goal(
                    frame.DESIGNS, "See which is unbiased, and which efficient."
                ),
            },
        ),
    },
)


def show() -> None:
    st.markdown("Estimate how many there are when nobody can count them all.")
    picture, ways = st.columns([3, 2], gap="large")
    with picture, st.container(gap="xsmall"):
        third_catch = st.slider(
            "A net took 90 fish, then 60. Drag the third catch:", 0, 55, 40, 5, key="third"
        )
        drawing, sentence = _picture(third_catch)
        results.card(sentence)
        results.chart(drawing, key="region")
        st.caption(
            "Were there few and easy to catch, or many and hard? "
            "Any point in the blue shape could explain the catches."
        )
        frame.link_to(recapture.KIND.page, "Or see how tigers are counted →")
    with ways, st.container(border=True):
        _ask(FIRST)


def _ask(step: Question | Goal) -> None:
    """Draw a question and all that follows from its answer, down to the link to a page."""
    if isinstance(step, Goal):
        st.markdown(step.story)
        page = step.page
        st.page_link(
            page.script, label=f"**{page.title}** →", icon=page.icon, query_params=dict(step.query)
        )
    elif chosen := st.radio(f"**{step.text}**", list(step.answers), index=None, key=step.text):
        _ask(step.answers[chosen])


@cache
def _picture(third_catch: int) -> tuple[Chart, str]:
    """The bent region for this third catch, and the answer as a sentence."""
    catches = (90, 60, third_catch)
    best = removal.estimate(catches)
    sentence = (
        f"There were about :primary[**{count(best.value or 0)}**] fish, and probably "
        f"{span(best.low, best.high)}."
    )
    return bent_region(removal.fit(catches), best, removal.region(catches), height=320), sentence
