"""What every page opens with: its title and the navigation.

`st.navigation` is not used, because the first deep link after a cold start runs its page without
app.py.
"""

import logging
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from uncounted.kinds import WITH_OWN_PAGE
from uncounted.kinds.kind import Page
from uncounted.runtime import interpreter, reruns
from uncounted.ui.widgets import share

# A Material icon would be fetched from another host.
_ICON = Path(__file__).with_name("icon.svg").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
_SCRIPT = "".join(
    Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("page.js", "typing.js")
)
_REPAIRS = f"<style>{_STYLE}</style><script>{_SCRIPT}</script>"
_FAULT = (
    "Something went wrong on our side. Your inputs are still here: try changing one, or reload "
    "the page."
)


START = Page("app.py", "Start", ":material/home:")
POND = Page("pages/pond.py", "Sample a pond", ":material/water:")
CLASSROOM = Page("pages/classroom.py", "Class board", ":material/groups:")
DESIGNS = Page("pages/designs.py", "Compare designs", ":material/compare_arrows:")
WORKSHEETS = Page("pages/worksheets.py", "Worksheets", ":material/print:")
FIELD_DATA = Page("pages/field_data.py", "Spreadsheets", ":material/table:")
PLANNER = Page("pages/planner.py", "Plan a survey", ":material/checklist:")
CHANGE = Page("pages/change.py", "Has it changed?", ":material/timeline:")

_GROUPS = {
    "Estimate": tuple(kind.page for kind in WITH_OWN_PAGE),
    "In the field": (PLANNER, FIELD_DATA, CHANGE),
    "Teach": (POND, CLASSROOM, WORKSHEETS, DESIGNS),
}


def show(page: Page, question: str, body: Callable[[], None]) -> None:
    """Draw the navigation, the question that the page answers, and its `body`.

    The body is a fragment, so a change of input redraws nothing else.
    """

    @st.fragment
    def guarded() -> None:
        with reruns.in_turn():
            try:
                share.begin()
                # Wherever the body ends, Share keeps its place, and so stays open.
                control = st.container(key="unseen_share", width="content")
                body()
                with control:
                    share.draw(page.title)
            except Exception:
                # Some hosts override the setting that hides tracebacks.
                if st.get_option("client.showErrorDetails") == "full":
                    raise
                logging.getLogger(__name__).exception("%s failed", page.script)
                st.error(_FAULT, icon=":material/error:")

    interpreter.tune_garbage_collector()
    with reruns.in_turn(opening=True):
        _draw_frame(page, question)
        guarded()


def _draw_frame(page: Page, question: str) -> None:
    title = "Uncounted" if page is START else f"{page.title} · Uncounted"
    st.set_page_config(title, page_icon=_ICON, layout="wide", initial_sidebar_state=230)
    st.logo(_ICON)
    st.html(_REPAIRS, unsafe_allow_javascript=True)
    with st.sidebar, st.container(gap="xxsmall"):
        link_to(START, "Uncounted")
        for group, pages in _GROUPS.items():
            st.caption(group)
            for member in pages:
                link_to(member)
    st.title(question, anchor=False)


def link_to(page: Page, label: str | None = None) -> None:
    st.page_link(page.script, label=label or page.title, icon=page.icon)
