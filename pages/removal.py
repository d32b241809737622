from dataclasses import replace

import streamlit as st

from uncounted.kinds.removal import KIND
from uncounted.ui.change import inputs as compare
from uncounted.ui.removal import answer, details, inputs
from uncounted.ui.widgets import frame, python_and_csv, results
from uncounted.ui.widgets.results import expander


def page() -> None:
    inputs.draw()

    with inputs.LINK.showing_errors():
        entry = inputs.read()
        assumptions = details.assumptions(entry)
        with st.container():
            density = answer.card(entry, assumptions)
            st.caption(answer.caption(entry))
        posterior = answer.charts(entry)

        compare.offer(inputs.LINK)
        expander("All methods, side by side", entry.method_table)
        if entry.has_curves and not entry.fit.weighed:
            expander(
                "More checks: Akamine's chart, Leslie's plot and every region",
                details.checks,
                entry,
            )
            expander("The working, with your numbers", details.working, entry)
        results.assumptions(assumptions)
        python_and_csv.offer(replace(entry, density=density).download, posterior)


frame.show(KIND.page, "Catch and remove: how many were there?", page)
