import streamlit as st

from estimators.pond import Tracking
from uncounted.ui.pond import in_use, inputs, numbered_tags, repeats, sampling
from uncounted.ui.pond.play import Play
from uncounted.ui.widgets import frame, share


def page() -> None:
    inputs.LINK.open()
    share.shown().left_out = "It opens the same pond, where each visitor takes their own samples."

    # The settings stay within reach even when one of them is what is wrong.
    pond_column, answer_column = st.columns([4, 5], gap="medium")
    repeats_section = st.container()
    with answer_column:
        answer_slot = st.container()
        inputs.draw()
    with repeats_section:
        st.header("What if you did it again and again?", anchor=False)
        buttons = st.container()
        inputs.draw_flaw()

    with answer_slot, inputs.LINK.showing_errors():
        setting = inputs.read()
        has_numbered_tags = isinstance(setting.plan, Tracking)
        play = Play.at((inputs.LINK.values(inputs.SEED, inputs.SIZE), type(setting.plan)))
        scene = sampling.current_scene(setting, play)

        sampling.draw_answer(scene, in_use.phrases(setting, has_sample=scene.sample is not None))
        with pond_column:
            sampling.draw_pond(setting, play, scene)
        sampling.draw_reveal(setting, play, scene)
        if has_numbered_tags:
            numbered_tags.draw_unequal(setting)
        with buttons:
            repeats.draw_buttons(setting, play)
        with repeats_section:
            if has_numbered_tags and play.repeats:
                numbered_tags.draw_repeats(setting, play)
            else:
                repeats.draw(setting, play)
            play.keep()


frame.show(frame.POND, "Sample a pond: how close can you get?", page)
