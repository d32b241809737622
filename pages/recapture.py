import streamlit as st

from uncounted.kinds.recapture import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.recapture import answer, details, inputs, working
from uncounted.ui.widgets import frame, posterior_panel, python_and_csv, results
from uncounted.ui.widgets.results import expander


def page() -> None:
    inputs.draw()

    with inputs.LINK.showing_errors():
        entry = inputs.read()
        answer.card(entry)

        left, right = st.columns(2, gap="medium")
        with left:
            answer.likelihood(entry)
        with right:
            posterior = posterior_panel.panel(inputs.LINK, entry.posterior, entry.level)

        compare.offer(inputs.LINK)
        expander("All methods and designs, side by side", details.methods, entry)
        expander("The working, with your numbers", working.show, entry)
        results.assumptions(details.ASSUMPTIONS)
        python_and_csv.offer(entry.download, posterior)


frame.show(KIND.page, "Tag some, catch again: how many?", page)
