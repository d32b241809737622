"""The teacher's key, and the code and QR code that students join by."""

import streamlit as st

from uncounted.charts import qr
from uncounted.runtime.memo import shared
from uncounted.ui.classroom.lobby import RETURN
from uncounted.ui.classroom.visitor import Visitor
from uncounted.ui.widgets import address

# In pixels.
_QR_WIDTHS = {"large": 480, "medium": 200, "small": 110}


def private_key(teacher: Visitor) -> None:
    """Show a new teacher their key, before the board goes on the projector."""

    def go_to_board() -> None:
        teacher.is_new_teacher = False

    st.header("Your class is ready. Keep its key off the projector.", anchor=False)
    st.markdown(
        "This **teacher's key** is the only way back to the controls once you close this tab. "
        f"Enter it under “{RETURN}” on this page. Keep it to yourself: anyone who has it can "
        "reveal the truth or delete the class. Point at it to read or copy it."
    )
    with st.container(key="teachers_key"):
        st.code(teacher.written_key, language=None, wrap_lines=True)
    if address.is_local(address.of_page()):
        st.warning(
            "This address works only on this computer. For phones, start Uncounted with `--host "
            "0.0.0.0` on a network that they share, or use a hosted copy.",
            icon=":material/wifi_off:",
        )
    with st.container(horizontal=True):
        st.button("Show the board", type="primary", on_click=go_to_board)
        save_button(teacher)


def save_button(teacher: Visitor) -> None:
    text = (
        f"Open {address.of_site()}classroom, press “{RETURN}”, and enter:\n{teacher.written_key}\n"
    )
    st.download_button(
        "Save the teacher's key",
        lambda: text,
        file_name=f"class-{teacher.code}.txt",
        on_click="ignore",
        icon=":material/key:",
    )


def show(code: str, *, size: str) -> None:
    """Draw the class's code, link and QR code. `size` is "large", "medium" or "small"."""
    large = size == "large"
    link = f"{address.of_site()}classroom?code={code}"
    with st.container(
        horizontal=True,
        vertical_alignment="center",
        gap="medium",
        key="invitation_large" if large else "invitation",
    ):
        st.image(
            shared(qr.svg, link),
            width=_QR_WIDTHS[size],
            alt=f"A QR code for {link}",
        )
        with st.container(gap="xsmall", width=380 if large else "stretch"):
            st.header(f"Join with **{code}**", anchor=False)
            st.markdown(f"Scan, or go to `{link}`")
