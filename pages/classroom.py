import streamlit as st

from uncounted.teaching.classroom.guards import RefusedError
from uncounted.ui.classroom import board, invitation, lobby, student, visitor
from uncounted.ui.widgets import frame


def page() -> None:
    with visitor.showing_refusals():
        guest = visitor.arrive()
        if guest is None:
            if st.session_state.pop("_deleted", False):
                st.success("The class has been deleted.", icon=":material/delete:")
            lobby.show()
            return

        try:
            state = visitor.admit(guest)
        except RefusedError as refusal:
            st.error(str(refusal), icon=":material/error:")
            lobby.join_form(guest.code)
            return

        if guest.is_new_teacher:
            invitation.private_key(guest)
        elif guest.key:
            with st.container(key="board"):
                board.show(guest, state)
        else:
            student.show(guest, state)


frame.show(frame.CLASSROOM, "The whole class samples: how many?", page)
