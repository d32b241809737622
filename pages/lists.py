import streamlit as st

from uncounted.kinds.lists import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.lists import answer, inputs
from uncounted.ui.widgets import frame, python_and_csv, results
from uncounted.ui.widgets.fields import COUNTING, LEVEL
from uncounted.ui.widgets.results import expander


def page() -> None:
    inputs.LINK.open()
    inputs.LINK.draw_toolbar(COUNTING, LEVEL)
    top, (data, beside), below = st.container(), st.columns(2, gap="medium"), st.container()
    with data, st.container(gap="xsmall"):
        st.caption("Each list names some of them. The overlaps show how many are on none.")
        inputs.draw()

    with top, inputs.LINK.showing_errors():
        found = answer.Answer.shown()
        with beside:
            answer.picture(found)
        with below:
            st.caption(inputs.LINK.story)
            answer.why(found)
            compare.offer(inputs.LINK)
            if found.found.model:
                expander("All models, side by side", answer.models, found)
            expander("The working, with your numbers", answer.working, found)
            results.assumptions(answer.ASSUMPTIONS)
            python_and_csv.offer(answer.download, found)


frame.show(KIND.page, "Lists that overlap: how many in all?", page)
