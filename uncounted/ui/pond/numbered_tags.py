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

# The strength of the flaw that the button sets, in percent.
_UNEQUAL_STRENGTH = 75
# Both stacks share an axis, which ends at this share of the unequal model's usual reach.
_SHARE_OF_REACH = 0.6


def draw_unequal(setting: Setting) -> None:
    """Offer a button that makes some fish harder to catch than others."""

    def make_unequal() -> None:
        touch()
        st.session_state.update({FLAW.key: "unequal", STRENGTH.key: _UNEQUAL_STRENGTH})

    if not setting.flaws.unequal:
        st.button("Make the fish unequal", icon=":material/shuffle:", on_click=make_unequal)


def draw_repeats(setting: Setting, play: Play) -> None:
    """Show the repeats' intervals under equal and under unequal catchability, side by side."""
    equal, unequal = play.tracked(setting)
    truth = setting.total if play.revealed else None
    with st.container(border=True, key="tally", gap="xsmall"):
        st.markdown(f"**{count(play.repeats)}** surveys, each worked up in two ways.")
        if truth is None:
            reveal_button(play, key="reveal_repeats")
    end = _SHARE_OF_REACH * charts.reach(unequal, truth)
    left, right = st.columns(2, gap="medium")
    with left:
        _draw_intervals("Taking all fish as alike", equal, truth, end)
    with right:
        _draw_intervals("Allowing for fish that differ", unequal, truth, end)


def _draw_intervals(title: str, estimates: Estimates, truth: int | None, end: float) -> None:
    st.subheader(title, anchor=False)
    st.markdown(repeats.tally(estimates, truth, st.session_state[LEVEL.key]))
    latest = estimates[-repeats.MOST_STACKED :]
    results.chart(
        charts.stack(latest, truth, end=end),
        key=f"stack_{title[0]}",
        title=f"The latest intervals, {title.lower()}",
    )
