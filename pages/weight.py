import streamlit as st

from uncounted.kinds.weight import KIND
from uncounted.ui import frame
from uncounted.ui.change import inputs as compare
from uncounted.ui.results import fold
from uncounted.ui.weight import answer, folds, inputs


def page() -> None:
    inputs.draw()

    # The priors stay within reach even when they are what is wrong.
    top, priors, rest = st.container(), st.container(), st.container()
    with priors:
        fold("What you knew beforehand (the priors)", inputs.draw_priors)

    with top, inputs.LINK.showing_errors():
        entry = inputs.read()
        posterior = entry.posterior(entry.family)
        answer.card(entry, posterior)
        answer.charts(entry, posterior)

        with rest:
            answer.before_and_after(entry, posterior)
            compare.offer(inputs.LINK)
            fold("The working, with your numbers", folds.working, entry, posterior)
            fold("Assumptions, and what happens when they fail", folds.assumptions, entry)
            fold("Python and CSV", folds.take_away, entry, posterior)


frame.show(KIND.page, "Weigh them all, count a few: how many are there?", page)
