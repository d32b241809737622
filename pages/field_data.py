import streamlit as st

from uncounted.ui.field_data import answer, reading, source
from uncounted.ui.field_data.work import Work
from uncounted.ui.widgets import frame


def page() -> None:
    counts = source.draw()
    if counts and (verdict := reading.read(work := Work.on(counts))):
        top, middle, rest, end = (st.container() for _ in range(4))
        with end if counts.is_example else middle:
            reading.show(work, verdict)
        if verdict.trial is None:
            with top:
                reading.ask(work, verdict)
        else:
            with rest, source.LINK.showing_errors():
                answer.show(work, verdict.trial, top)


frame.show(frame.FIELD_DATA, "A spreadsheet: how many at each site?", page)
