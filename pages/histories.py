import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from uncounted.kinds.histories import KIND
from uncounted.ui import frame, results
from uncounted.ui.change import inputs as compare
from uncounted.ui.histories import answer, folds, inputs, opened
from uncounted.ui.results import fold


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
        fold("Which assumption broke?", folds.checks, entry)
        fold("All models, side by side", folds.methods, entry)
        fold("The working, with your numbers", folds.working, entry)
        results.assumptions(folds.ASSUMPTIONS)
        fold("Python and CSV", folds.take_away, entry)


def open_population(below: DeltaGenerator) -> None:
    study = opened.read()
    opened.card(study)
    with below:
        st.caption(inputs.LINK.story)
        opened.charts(study.found)
        fold("Each occasion's size, survival and newcomers", opened.each_occasion, study.found)
        fold("The working, with your numbers", opened.working, study.found)
        results.assumptions(opened.ASSUMPTIONS)
        fold("Python and CSV", opened.take_away, study)


frame.show(KIND.page, "Known animals: how many are there?", page)
