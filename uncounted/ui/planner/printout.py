"""The one-page plan to take into the field, and how a plan words its promise."""

import math
from collections.abc import Mapping, Sequence

import streamlit as st

from uncounted.export.printable import render


def odds(probability: float) -> str:
    """As times in 100, rounded down so that it promises no more than it can."""
    if probability > 0.999:
        return "99 times in 100 or more"
    scale = 100 if probability < 0.991 else 1000
    times = math.floor(scale * probability + 1e-9)
    return f"{times} {'time' if times == 1 else 'times'} in {scale:,}"


def button(
    sentence: str,
    facts: Mapping[str, str],
    *,
    advice: Sequence[str],
    columns: Sequence[str],
    rows: Sequence[str],
    method: str,
) -> None:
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
