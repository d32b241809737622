import streamlit as st

from uncounted.ui.planner import decline, inputs, passes, river, river_inputs, tagging
from uncounted.ui.widgets import frame


def page() -> None:
    inputs.LINK.open()
    if st.session_state[inputs.ASK.key] == "river":
        river_inputs.draw()
    else:
        inputs.draw()

    with inputs.LINK.showing_errors():
        (ask,) = inputs.LINK.required(inputs.ASK)
        if ask == "river":
            river.show()
        elif ask == "removal":
            passes.show(inputs.goal(ask))
        elif ask == "decline":
            decline.show(inputs.goal(ask))
        else:
            tagging.show(ask, inputs.goal(ask))


frame.show(frame.PLANNER, "How many must I catch?", page)
