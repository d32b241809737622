import streamlit as st

from uncounted.kinds.lists import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.lists import answer, inputs
from uncounted.ui.lists.fields import LINK
from uncounted.ui.widgets import frame, python_and_csv, results
from uncounted.ui.widgets.fields import COUNTING, LEVEL
from uncounted.ui.widgets.results import expander


def page() -> None:
    LINK.open()
    LINK.draw_toolbar(COUNTING, LEVEL)
    top = st.container()
    data, beside = st.columns(2, gap="medium")
    below = st.container()
    with data, st.container(gap="xsmall"):
        st.caption("Each list names some of them. The overlaps show how many are on none.")
        inputs.draw()

    with top, LINK.showing_errors():
        result = answer.Answer.from_inputs()
        answer.card(result)
        with beside:
            answer.picture(result)
        with below:
            st.caption(LINK.story)
            answer.completeness_and_models(result)
            compare.offer(LINK)
            if result.estimate.model:
                expander("All models, side by side", answer.models, result)
            expander("The working, with your numbers", answer.working, result)
            results.assumptions(answer.ASSUMPTIONS)
            python_and_csv.offer(answer.download, result)


frame.show(KIND.page, "Lists that overlap: how many in all?", page)
