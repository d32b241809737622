import streamlit as st

from uncounted.kinds.repeated import KIND
from uncounted.ui import frame, results
from uncounted.ui.change import inputs as compare
from uncounted.ui.repeated import answer, folds, inputs
from uncounted.ui.results import fold


def page() -> None:
    inputs.draw()
    (table, beside), below = st.columns([2, 3], gap="medium"), st.container()
    with table, st.container(gap="xsmall"):
        inputs.draw_table()
    with beside:
        top = st.container()
        inputs.draw_tagging()

    with top, inputs.LINK.showing_errors():
        entry = inputs.read()
        answer.card(entry)

        with below:
            posterior = answer.charts(entry)
            compare.offer(inputs.LINK)
            fold("All methods, side by side", entry.method_table)
            fold("The working, with your numbers", folds.working, entry)
            results.assumptions(folds.assumed(entry))
            fold("Python and CSV", folds.take_away, entry, posterior)


frame.show(KIND.page, "Sample again and again: how many?", page)
