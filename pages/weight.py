import streamlit as st

from uncounted.kinds.weight import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.weight import answer, details, inputs
from uncounted.ui.widgets import frame, python_and_csv, results
from uncounted.ui.widgets.results import expander


def page() -> None:
    inputs.draw()

    readings, beside = st.columns([2, 3], gap="medium")
    with readings, st.container(gap="xsmall"):
        inputs.draw_readings()
    with beside:
        top = st.container()
        inputs.draw_more()

    # The priors stay within reach even when they are what is wrong.
    charts = st.container()
    priors = st.container()
    rest = st.container()
    with priors:
        expander("What you knew beforehand (the priors)", inputs.draw_priors)

    with top, inputs.LINK.showing_errors():
        entry = inputs.read()
        posterior = entry.posterior_for(entry.family)
        answer.card(entry, posterior)
        with charts:
            answer.charts(entry, posterior)

        with rest:
            answer.before_and_after(entry, posterior)
            compare.offer(inputs.LINK)
            expander("The working, with your numbers", details.working, entry, posterior)
            results.assumptions(details.assumptions(entry))
            python_and_csv.offer(details.download, entry, posterior)


frame.show(KIND.page, "Weigh them all, count a few: how many?", page)
