import streamlit as st

from uncounted.ui.field_data import answer, column_roles, source
from uncounted.ui.field_data.open_file import OpenFile
from uncounted.ui.widgets import frame


def page() -> None:
    chosen = source.draw()
    if chosen is None:
        return
    file = OpenFile.on(chosen)
    if verdict := column_roles.read(file):
        top, middle, rest, end = (st.container() for _ in range(4))
        with end if chosen.is_example else middle:
            column_roles.show(file, verdict)
        if verdict.trial is None:
            with top:
                column_roles.ask(file, verdict)
        else:
            with top, source.LINK.showing_errors():
                answer.show(file, verdict.trial, rest)


frame.show(frame.FIELD_DATA, "A spreadsheet: how many are there?", page)
