import streamlit as st

from uncounted.ui.change import answer, inputs
from uncounted.ui.widgets import frame, python_and_csv
from uncounted.ui.widgets.results import expander


def page() -> None:
    rows = inputs.open_link()
    top = st.container()
    surveys, charts = st.columns(2, gap="medium")
    below = st.container()
    with surveys, st.container(gap="xsmall"):
        inputs.SURVEYS.draw()
        st.caption(inputs.LINK.story or "Give two surveys, or three or more for a trend.")

    with top, inputs.LINK.showing_errors():
        comparison = answer.Comparison.of(inputs.read(rows))
        answer.card(comparison)
        with charts:
            answer.charts(comparison)
        with below:
            expander("Each survey's own answer", answer.each_survey, comparison)
            expander("The working, with your numbers", answer.working, comparison)
            answer.assumptions()
            python_and_csv.offer(answer.download, comparison)


frame.show(frame.CHANGE, "Has it changed?", page)
