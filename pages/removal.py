import streamlit as st

from uncounted.kinds.removal import KIND
from uncounted.ui import frame, results
from uncounted.ui.change import inputs as compare
from uncounted.ui.removal import answer, folds, inputs
from uncounted.ui.results import fold


def page() -> None:
    inputs.draw()

    with inputs.LINK.showing_errors():
        entry = inputs.read()
        with st.container():
            density = answer.card(entry)
            entry.describe(answer.data(entry), folds.ASSUMPTIONS)
            st.caption(inputs.caption(entry.catches))
        posterior = answer.charts(entry)

        compare.offer(inputs.LINK)
        fold("All methods, side by side", entry.method_table)
        if entry.has_curves and not entry.fit.weighed:
            fold(
                "More checks: Akamine's chart, Leslie's plot and every region", folds.checks, entry
            )
            fold("The working, with your numbers", folds.working, entry)
        results.assumptions(folds.ASSUMPTIONS)
        fold("Python and CSV", folds.take_away, entry, density, posterior)


frame.show(KIND.page, "Catch and remove: how many were there?", page)
