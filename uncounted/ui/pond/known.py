"""Sampling on several occasions with fish that can be told apart, and its two intervals."""

import streamlit as st

from estimators import Estimates
from estimators.formatting import count
from uncounted.charts import repeats as charts
from uncounted.ui.pond import repeats
from uncounted.ui.pond.inputs import FLAW, STRENGTH, Setting
from uncounted.ui.pond.play import Play
from uncounted.ui.pond.sampling import reveal_button
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import LEVEL, touch

_STACKED, _UNEQUAL = 40, 75
_TITLES = ("Taking all fish as alike", "Allowing for fish that differ")


def draw_unequal(setting: Setting) -> None:
    def make_unequal() -> None:
        touch()
        st.session_state.update({FLAW.key: "unequal", STRENGTH.key: _UNEQUAL})

    if not setting.flaws.unequal:
        st.button("Make the fish unequal", icon=":material/shuffle:", on_click=make_unequal)


def draw_repeats(setting: Setting, play: Play) -> None:
    both, truth = play.tracked(setting), setting.total if play.revealed else None
    with st.container(border=True, key="tally", gap="xsmall"):
        st.markdown(f"**{count(play.repeats)}** surveys, each worked up in two ways.")
        if truth is None:
            reveal_button(play, key="reveal_repeats")
    end = 0.6 * charts.reach(both[1], truth)
    for column, title, found in zip(st.columns(2, gap="medium"), _TITLES, both, strict=True):
        with column:
            _side(title, found, truth, end)


def _side(title: str, found: Estimates, truth: int | None, end: float) -> None:
    st.subheader(title, anchor=False)
    st.markdown(repeats.tally(found, truth, st.session_state[LEVEL.key]))
    results.chart(charts.stack(found[-_STACKED:], truth, end=end), key=f"stack_{title[0]}")
