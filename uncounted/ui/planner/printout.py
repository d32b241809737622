"""The one-page plan to take into the field."""

from collections.abc import Mapping, Sequence

import streamlit as st

from uncounted.export.printable import render


def button(
    sentence: str,
    facts: Mapping[str, str],
    *,
    advice: Sequence[str],
    columns: Sequence[str],
    rows: Sequence[str],
    method: str,
) -> None:
    """Offer the plan for download, with a blank table of `columns` and `rows` to fill in."""
    st.download_button(
        "Download the plan and field sheet",
        lambda: render(
            "plan",
            title="Survey plan",
            sentence=sentence,
            facts=facts,
            advice=advice,
            columns=columns,
            rows=rows,
            method=method,
        ),
        file_name="survey-plan.html",
        mime="text/html",
        on_click="ignore",
        icon=":material/print:",
    )
