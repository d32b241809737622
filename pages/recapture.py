import streamlit as st

from uncounted.kinds.recapture import KIND
from uncounted.ui import belief, frame, results
from uncounted.ui.change import inputs as compare
from uncounted.ui.recapture import answer, folds, inputs, working
from uncounted.ui.results import fold


def page() -> None:
    inputs.draw()

    with inputs.LINK.showing_errors():
        entry = inputs.read()
        answer.card(entry)

        left, right = st.columns(2, gap="medium")
        with left:
            answer.likelihood(entry)
        with right:
            posterior = belief.panel(inputs.LINK, entry.posterior, entry.level)

        compare.offer(inputs.LINK)
        fold("All methods and designs, side by side", folds.methods, entry)
        fold("The working, with your numbers", working.show, entry)
        results.assumptions(folds.ASSUMPTIONS)
        fold("Python and CSV", folds.take_away, entry, posterior)


frame.show(KIND.page, "Tag some, catch again: how many?", page)
