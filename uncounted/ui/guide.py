"""The start page: what this is, a way in for each kind of visitor, and which method fits."""

from functools import cache

import streamlit as st

from estimators import removal
from estimators.formatting import count, span
from uncounted.charts.plane import bent_region
from uncounted.charts.template import Chart
from uncounted.kinds import KINDS, recapture
from uncounted.kinds.kind import Page
from uncounted.ui import frame, results

Routes = dict[str, Page]

_VISITORS: dict[str, Routes] = {
    "Just looking": {"See how tigers are counted": recapture.KIND.page},
    "In the field": {
        "Plan a survey": frame.PLANNER,
        "Work up a season's spreadsheet": frame.FIELD_DATA,
    },
    "Teaching": {"Sample a pond": frame.POND, "Start a class board": frame.CLASSROOM},
}
_CATCHES = (90, 60, 40)


def show() -> None:
    st.markdown(
        "Estimate how many there are when nobody can count them all, and learn "
        "honestly how far off that could be."
    )
    ways, picture = st.columns([2, 3], gap="large")
    with ways:
        for visitor, routes in _VISITORS.items():
            with st.container(border=True, gap="xxsmall"):
                st.markdown(f"**{visitor}**")
                for label, page in routes.items():
                    frame.link_to(page, f"{label} →")
    with picture:
        drawing, story = _picture()
        results.chart(drawing, key="region")
        st.markdown(story)

    st.header("Which method fits my survey?", anchor=False)
    grid = st.grid(2, min_column_width=280)
    for kind in KINDS:
        heading, story = kind.guide
        with grid.container(border=True, height="stretch"):
            st.subheader(heading, anchor=False)
            st.markdown(story)
            st.space("stretch")
            frame.link_to(kind.page, f"**{kind.title}** →")


@cache
def _picture() -> tuple[Chart, str]:
    best, plane = removal.estimate(_CATCHES), removal.fit(_CATCHES)
    story = (
        f"Three sweeps of a net caught {', then '.join(map(count, _CATCHES))} fish. Were there "
        "few and easy to catch, or many and hard? Everything in the blue shape fits. **There "
        f"were about {count(best.value or 0)}**, and probably {span(best.low, best.high)}."
    )
    return bent_region(plane, best, removal.region(_CATCHES), height=340), story
