import streamlit as st

from uncounted.kinds.repeated import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.repeated import answer, details, inputs, questions
from uncounted.ui.widgets import frame, python_and_csv, results
from uncounted.ui.widgets.results import expander


def page() -> None:
    inputs.draw()
    table, beside = st.columns([2, 3], gap="medium")
    below = st.container()
    with table, st.container(gap="xsmall"):
        inputs.draw_table()
    with beside:
        top = st.container()
        inputs.draw_tagging()

    with top, inputs.LINK.showing_errors():
        samples = inputs.samples()
        if questions.ask(samples):
            return
        entry = inputs.read(samples)
        answer.card(entry)

        with below:
            posterior = answer.charts(entry)
            compare.offer(inputs.LINK)
            expander("All methods, side by side", entry.method_table)
            expander("The working, with your numbers", details.working, entry)
            results.assumptions(details.assumptions(entry))
            python_and_csv.offer(entry.download, posterior)


frame.show(KIND.page, "Sample again and again: how many?", page)
