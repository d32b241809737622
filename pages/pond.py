import streamlit as st

from estimators.pond import Tracking
from uncounted.ui.pond import inputs, known, repeats, sampling
from uncounted.ui.pond.play import Play
from uncounted.ui.widgets import frame, share


def page() -> None:
    inputs.LINK.open()
    share.shown().left_out = "It opens the same pond, where each visitor takes their own samples."

    # The settings stay within reach even when one of them is what is wrong.
    (left, right), many = st.columns([4, 5], gap="medium"), st.container()
    with right:
        top = st.container()
        inputs.draw()
    with many:
        st.header("What if you did it again and again?", anchor=False)
        buttons = st.container()
        inputs.draw_flaw()

    with top, inputs.LINK.showing_errors():
        setting = inputs.read()
        play = Play.at((inputs.LINK.values(inputs.SEED, inputs.SIZE), type(setting.plan)))
        now = sampling.scene(setting, play)

        sampling.draw_answer(now)
        with left:
            sampling.draw_pond(setting, play, now)
        sampling.draw_reveal(setting, play, now)
        if tracking := isinstance(setting.plan, Tracking):
            known.draw_unequal(setting)
        with buttons:
            repeats.draw_buttons(setting, play)
        with many:
            (known.draw_repeats if tracking and play.repeats else repeats.draw)(setting, play)
            play.keep()


frame.show(frame.POND, "Sample a pond: how close can you get?", page)
