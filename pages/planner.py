import streamlit as st

from uncounted.ui.planner import decline, inputs, passes, pins, tagging
from uncounted.ui.widgets import frame


def page() -> None:
    inputs.draw()

    with inputs.LINK.showing_errors():
        (ask,) = inputs.LINK.required(inputs.ASK)
        goal = inputs.goal(ask)
        if ask == "removal":
            passes.show(goal)
        elif ask == "decline":
            decline.show(goal)
        else:
            answer = tagging.solve(ask, goal)
            pinned = pins.reviews(answer)
            tagging.card(answer, ask, goal)
            st.caption(inputs.LINK.story)
            tagging.charts(answer, pinned)

            st.subheader("What to expect", anchor=False)
            with st.container(horizontal=True):
                tagging.download(answer)
                pins.button(answer)
            pins.table(answer, pinned)
            tagging.inverse_sampling(answer)


frame.show(frame.PLANNER, "How many must I catch?", page)
