import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from uncounted.kinds.histories import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.histories import answer, details, inputs, open_population
from uncounted.ui.widgets import frame, python_and_csv, results
from uncounted.ui.widgets.results import expander


def page() -> None:
    inputs.draw()
    data, beside = st.columns([2, 3], gap="medium")
    below = st.container()
    with data, st.container(gap="xsmall"):
        inputs.draw_data()
    with beside:
        top = st.container()
        inputs.OPEN.draw()

    with top, inputs.LINK.showing_errors():
        (is_open,) = inputs.LINK.values(inputs.OPEN)
        if is_open:
            open_study(below)
        else:
            closed_study(below)


def closed_study(below: DeltaGenerator) -> None:
    entry = inputs.read()
    answer.card(entry)
    with below:
        st.caption(inputs.caption(entry))
        answer.charts(entry)
        compare.offer(inputs.LINK)
        expander("Which assumption broke?", details.checks, entry)
        expander("All models, side by side", details.methods, entry)
        expander("The working, with your numbers", details.working, entry)
        results.assumptions(details.assumptions(entry))
        python_and_csv.offer(entry.download)


def open_study(below: DeltaGenerator) -> None:
    study = open_population.read()
    open_population.card(study)
    with below:
        st.caption(inputs.LINK.story)
        open_population.charts(study)
        expander(
            "Each occasion's size, survival and newcomers",
            open_population.each_occasion,
            study,
        )
        expander("The working, with your numbers", open_population.working, study)
        results.assumptions(open_population.ASSUMPTIONS)
        python_and_csv.offer(open_population.download, study)


frame.show(KIND.page, "Known animals: how many are there?", page)
