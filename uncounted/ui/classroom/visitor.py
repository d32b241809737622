"""Who is looking at a class, and how that survives a reload."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from estimators import InputError
from uncounted.teaching.classroom import database, guards
from uncounted.teaching.classroom.database import StorageError
from uncounted.teaching.classroom.guards import RefusedError
from uncounted.teaching.classroom.store import Room, Store
from uncounted.ui.widgets.markdown import literal

_VAULT = Path(__file__).with_name("vault.js").read_text(encoding="utf-8")


@dataclass
class Visitor:
    """One browser tab at one class.

    Attributes
    ----------
    key
        The teacher's key, once it has been checked.
    secret
        What ties a student to their entries.
    is_new_teacher
        Whether the key is still to be shown.
    sent_in
        The last round in which this tab sent an entry.
    """

    code: str
    key: str = ""
    secret: str = field(default_factory=guards.new_secret)
    name: str = field(default_factory=guards.new_name)
    admitted: bool = False
    asked_browser: bool = False
    is_new_teacher: bool = False
    sent_in: int = 0

    @property
    def written_key(self) -> str:
        return f"{self.code}-{self.key}"

    def become_someone_else(self) -> None:
        self.secret, self.name, self.sent_in = guards.new_secret(), guards.new_name(), 0


def store() -> Store:
    return _store(database.default_path())


# Opening it again each hour also clears out what has expired.
@st.cache_resource(max_entries=1, ttl=3600, show_spinner=False)
def _store(path: Path) -> Store:
    return Store(path)


def address() -> str:
    """Whom a limit counts against. Where all visitors look alike, each tab counts by itself."""
    forwarded = st.context.headers.get("X-Forwarded-For", "")
    own: str = st.session_state.setdefault("_tab", guards.new_secret())
    return guards.own_address(st.context.ip_address, str(forwarded)) or own


def teacher_with(typed: str) -> Visitor | None:
    """From a teacher's key, or a link that holds one."""
    found = re.search(r"\b(\w{6})(?:-|&(?:amp;)?key=)([\w-]{32})(?![\w-])", typed[:2000])
    if found and store().teaches(code := guards.tidy_code(found[1]), found[2]):
        return Visitor(code, found[2])
    return None


def enter(visitor: Visitor) -> None:
    st.session_state["_visitor"] = visitor
    st.query_params.from_dict({"code": visitor.code})


def arrive() -> Visitor | None:
    """The visitor to the class that the address names, if it names one."""
    classes = store()
    given = {name.removeprefix("amp;"): value for name, value in st.query_params.items()}
    if not (code := guards.tidy_code(given.get("code", ""))):
        return None
    before: Visitor | None = st.session_state.get("_visitor")
    visitor = before if before and before.code == code else Visitor(code)
    if visitor is not before or given != {"code": code}:
        # This takes the teacher's key out of the address bar, before anything is drawn.
        enter(visitor)
    if "key" in given:
        if classes.teaches(code, given["key"]):
            visitor.key = given["key"]
        else:
            st.warning(
                "That is not the teacher's link for this class. Check that you copied all of it.",
                icon=":material/link_off:",
            )
    _sync_with_browser(visitor)
    return visitor


def admit(visitor: Visitor) -> Room:
    """Only a first look is rationed, so that wrong codes cannot lock out those already in."""
    known = visitor.admitted or visitor.key
    room = store().room(visitor.code) if known else store().join(address(), visitor.code)
    visitor.admitted = True
    return room


def watch(look: Callable[[], object], shown: object, *, seconds: float) -> None:
    """Redraw the page when `look` no longer gives what is `shown`. Looking sends nothing."""

    @st.fragment(run_every=seconds)
    def poll() -> None:
        try:
            changed = look() != shown
        except RefusedError:
            changed = True
        except StorageError:
            changed = False
        if changed and st.session_state.get("_drawn"):
            st.rerun()

    # While the page is being drawn, entries may arrive faster than it could start again.
    st.session_state["_drawn"] = False
    poll()
    st.session_state["_drawn"] = True


def _sync_with_browser(visitor: Visitor) -> None:
    slot = f"vault_{visitor.code}"
    kept = (st.session_state.get(slot) or {}).get("kept")
    if isinstance(kept, Mapping) and not visitor.asked_browser:
        visitor.asked_browser = True
        teacher, (secret, _, name) = (
            str(kept.get("teacher", "")),
            str(kept.get("student", "")).partition(" "),
        )
        if teacher and not visitor.key and store().teaches(visitor.code, teacher):
            visitor.key = teacher
        if len(secret) == len(visitor.secret):
            visitor.secret, visitor.name = secret, name[: guards.LONGEST_NAME]
    student = (
        f"{visitor.secret} {visitor.name}" if visitor.asked_browser and visitor.admitted else ""
    )
    data = {
        "code": visitor.code,
        "teacher": visitor.key,
        "student": student,
        "asking": not visitor.asked_browser,
    }
    st.components.v2.component("vault", js=_VAULT)(key=slot, data=data, on_kept_change=lambda: None)


@contextmanager
def showing_refusals(**labels: str) -> Iterator[None]:
    """End the block with a plain message. `labels` names fields as the page does."""
    try:
        yield
    except (RefusedError, StorageError) as refusal:
        st.error(literal(str(refusal)), icon=":material/error:")
    except InputError as error:
        st.error(
            literal(str(error.renamed(f"“{labels.get(error.field, error.field)}”"))),
            icon=":material/error:",
        )
