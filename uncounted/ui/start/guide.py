"""The start page: one picture to play with, and at most three questions that lead to a page."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

import streamlit as st

from estimators import removal
from estimators.formatting import count, span
from uncounted.charts.plane import bent_region
from uncounted.charts.template import Chart
from uncounted.kinds import KINDS, recapture
from uncounted.kinds.kind import ACTIONS, Page
from uncounted.ui.widgets import frame, results
from uncounted.ui.widgets.fields import Choice, Slider, touch
from uncounted.ui.widgets.link import Link


@dataclass(frozen=True)
class Goal:
    page: Page
    story: str
    query: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """`answers` has each one's name in the link, with its words and what follows it."""

    key: str
    text: str
    answers: Mapping[str, tuple[str, "Question | Goal"]]

    @property
    def field(self) -> Choice:
        options = {name: words for name, (words, _) in self.answers.items()}
        return Choice(self.key, self.text, options=options)

    def fields(self) -> Iterator[Choice]:
        """Its own, and those of every question that could follow."""
        yield self.field
        for _, step in self.answers.values():
            if isinstance(step, Question):
                yield from step.fields()


def _step_for(action: str) -> Question | Goal:
    """What follows this answer to what the user can do with the animals."""
    kinds = [kind for kind in KINDS if kind.guide.action == action]
    answers = {
        kind.key: (kind.guide.situation, Goal(kind.page, kind.guide.instructions, kind.opens_with))
        for kind in kinds
    }
    if len(kinds) > 1:
        return Question(action, "How often do you look?", answers)
    _, goal = answers[kinds[0].key]
    return goal


_CAN = Question(
    "can",
    "What can you do with them?",
    {action: (words, _step_for(action)) for action, words in ACTIONS.items()},
)
_CLASS = Question(
    "class",
    "What will the class do?",
    {
        "pond": (
            "Try it, each by themselves",
            Goal(frame.POND, "Sample a hidden pond, once or 1,000 times."),
        ),
        "classroom": (
            "Sample together, on their phones",
            Goal(frame.CLASSROOM, "The projector shows it live."),
        ),
        "worksheets": (
            "Work problems on paper",
            Goal(frame.WORKSHEETS, "Each student gets their own numbers."),
        ),
        "designs": (
            "Compare ways of sampling",
            Goal(frame.DESIGNS, "See which is unbiased, and which efficient."),
        ),
    },
)
FIRST = Question(
    "want",
    "What do you want to do?",
    {
        "estimate": ("Find out how many there are", _CAN),
        "change": (
            "See whether the number has changed",
            Goal(frame.CHANGE, "Compare two surveys, or follow a trend."),
        ),
        "plan": (
            "Plan a survey",
            Goal(frame.PLANNER, "Learn how many you must catch, and what it will cost."),
        ),
        "spreadsheet": (
            "Work up a spreadsheet",
            Goal(frame.FIELD_DATA, "Get an answer for every site in it, and a report."),
        ),
        "teach": ("Teach a class", _CLASS),
    },
)
THIRD_CATCH = Slider(
    "third",
    "A net took 90 fish, then 60. Drag the third catch:",
    default=40,
    most=55,
    step=5,
    format="%d",
)
LINK = Link("start", data=(), settings=(THIRD_CATCH, *FIRST.fields()))


def show() -> None:
    LINK.open()
    st.markdown("Estimate how many there are when nobody can count them all.")
    picture, ways = st.columns([3, 2], gap="large")
    with picture, st.container(gap="xsmall"):
        THIRD_CATCH.draw()
        with LINK.showing_errors():
            drawing, sentence = _picture(*LINK.values(THIRD_CATCH))
            results.card(sentence)
            results.chart(
                drawing, key="region", title="The totals and catchabilities that fit the catches"
            )
            st.caption(
                "Were there few and easy to catch, or many and hard? "
                "Any point in the blue shape could explain the catches."
            )
        frame.link_to(recapture.KIND.page, "Or see how tigers are counted →")
    with ways, st.container(border=True), LINK.showing_errors():
        _ask(FIRST)


def _ask(step: Question | Goal) -> None:
    """Draw a question and all that follows from its answer, down to the link to a page."""
    if isinstance(step, Goal):
        st.markdown(step.story)
        page = step.page
        st.page_link(
            page.script, label=f"**{page.title}** →", icon=page.icon, query_params=dict(step.query)
        )
        return
    step.field.draw_radio(on_change=_forget_later_answers, args=(step,))
    (answer,) = LINK.values(step.field)
    if answer:
        _, following = step.answers[answer]
        _ask(following)


def _forget_later_answers(question: Question) -> None:
    """So that the address holds only the answers that are on the screen."""
    touch()
    _, *later = question.fields()
    st.session_state.update({each.key: None for each in later})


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
