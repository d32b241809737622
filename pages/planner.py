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
            found = tagging.answer(ask, goal)
            pinned = pins.reviews(found)
            tagging.card(found)
            st.caption(inputs.LINK.story)
            tagging.charts(found, pinned)

            st.subheader("What to expect", anchor=False)
            with st.container(horizontal=True):
                tagging.download(found)
                pins.button(found)
            pins.table(found, pinned)
            tagging.until(found)


frame.show(frame.PLANNER, "How many must I catch?", page)
