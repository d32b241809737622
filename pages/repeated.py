import streamlit as st

from uncounted.kinds.repeated import KIND
from uncounted.ui import frame
from uncounted.ui.change import inputs as compare
from uncounted.ui.repeated import answer, folds, inputs
from uncounted.ui.results import fold


def page() -> None:
    inputs.draw()
    (table, beside), below = st.columns([2, 3], gap="medium"), st.container()
    with table, st.container(gap="xsmall"):
        inputs.draw_table()
    with below:
        inputs.draw_caption()

    with beside, inputs.LINK.showing_errors():
        entry = inputs.read()
        answer.card(entry)

        with below:
            posterior = answer.charts(entry)
            compare.offer(inputs.LINK)
            fold("All methods, side by side", entry.method_table)
            fold("The working, with your numbers", folds.working, entry)
            fold("Assumptions, and what happens when they fail", folds.assumptions, entry)
            fold("Python and CSV", folds.take_away, entry, posterior)


frame.show(KIND.page, "Tag some, sample again and again: how many are there?", page)
