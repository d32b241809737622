import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from uncounted.kinds.histories import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.histories import answer, details, inputs
from uncounted.ui.histories import open_population as opened
from uncounted.ui.widgets import frame, results
from uncounted.ui.widgets.results import expander


def page() -> None:
    inputs.draw()
    (data, beside), below = st.columns([2, 3], gap="medium"), st.container()
    with data, st.container(gap="xsmall"):
        inputs.draw_data()
    with beside:
        top = st.container()
        inputs.OPEN.draw()

    with top, inputs.LINK.showing_errors():
        (is_open,) = inputs.LINK.values(inputs.OPEN)
        (open_population if is_open else closed_population)(below)


def closed_population(below: DeltaGenerator) -> None:
    entry = inputs.read()
    answer.card(entry)
    with below:
        st.caption(inputs.caption(entry))
        answer.charts(entry)
        compare.offer(inputs.LINK)
        expander("Which assumption broke?", details.checks, entry)
        expander("All models, side by side", details.methods, entry)
        expander("The working, with your numbers", details.working, entry)
        results.assumptions(details.ASSUMPTIONS)
        expander("Python and CSV", details.take_away, entry)


def open_population(below: DeltaGenerator) -> None:
    study = opened.read()
    opened.card(study)
    with below:
        st.caption(inputs.LINK.story)
        opened.charts(study.found)
        expander("Each occasion's size, survival and newcomers", opened.each_occasion, study.found)
        expander("The working, with your numbers", opened.working, study.found)
        results.assumptions(opened.ASSUMPTIONS)
        expander("Python and CSV", opened.take_away, study)


frame.show(KIND.page, "Known animals: how many are there?", page)
