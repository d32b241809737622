import streamlit as st

from estimators.pond import Tracking
from uncounted.ui import frame
from uncounted.ui.pond import inputs, known, repeats, sampling
from uncounted.ui.pond.play import Play


def page() -> None:
    inputs.draw()

    # The other settings stay within reach even when one of them is what is wrong.
    top, pond_choice, many = st.container(), st.container(), st.container()
    with pond_choice:
        inputs.draw_pond_choice()
    with many:
        st.header("What if you did it again and again?", anchor=False)
        buttons = st.container()
        inputs.draw_flaw()

    with top, inputs.LINK.showing_errors():
        setting = inputs.read()
        play = Play.at((inputs.LINK.values(inputs.SEED, inputs.SIZE), type(setting.plan)))
        now = sampling.scene(setting, play)

        left, right = st.columns([4, 5], gap="medium")
        with left:
            sampling.draw_pond(setting, play, now)
        with right:
            sampling.draw_answer(now)
            sampling.draw_reveal(setting, play, now)
            if tracking := isinstance(setting.plan, Tracking):
                known.draw_unequal(setting)
        with buttons:
            repeats.draw_buttons(setting, play)
        with many:
            (known.draw_repeats if tracking and play.repeats else repeats.draw)(setting, play)


frame.show(frame.POND, "Sample a pond: how close can you get?", page)
