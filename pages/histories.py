import streamlit as st

from uncounted.kinds.histories import KIND
from uncounted.ui import frame
from uncounted.ui.change import inputs as compare
from uncounted.ui.histories import answer, folds, inputs
from uncounted.ui.results import fold


def page() -> None:
    inputs.draw()
    (data, beside), below = st.columns([2, 3], gap="medium"), st.container()
    with data, st.container(gap="xsmall"):
        inputs.draw_data()

    with beside, inputs.LINK.showing_errors():
        entry = inputs.read()
        answer.card(entry)
        with below:
            st.caption(inputs.caption(entry))
            answer.charts(entry)
            compare.offer(inputs.LINK)
            fold("Which assumption broke?", folds.checks, entry)
            fold("All models, side by side", folds.methods, entry)
            fold("The working, with your numbers", folds.working, entry)
            fold("Assumptions, and what happens when they fail", folds.assumptions)
            fold("Python and CSV", folds.take_away, entry)


frame.show(KIND.page, "I can tell the animals apart: how many are there?", page)
