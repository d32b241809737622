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
from uncounted.teaching.classroom.store import ClassState, Store
from uncounted.ui.widgets.markdown import literal

_VAULT = Path(__file__).with_name("vault.js").read_text(encoding="utf-8")
# A code and a key, joined by a dash or as in a link, whose "&" may have been escaped.
_CODE_AND_KEY = re.compile(r"\b(\w{6})(?:-|&(?:amp;)?key=)([\w-]{32})(?![\w-])")
# Of pasted text, only this many characters are searched for a key.
_LONGEST_PASTE = 2000


@dataclass
class Visitor:
    """One browser tab at one class.

    Attributes
    ----------
    key
        The teacher's key, once it has been checked.
    secret
        What ties a student to their entries.
    admitted
        Whether this tab has been let into the class.
    asked_browser
        Whether the secrets that the browser keeps have been read.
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
        self.secret = guards.new_secret()
        self.name = guards.new_name()
        self.sent_in = 0


def store() -> Store:
    return _store(database.default_path())


# Opening it again each hour also clears out what has expired.
@st.cache_resource(max_entries=1, ttl=3600, show_spinner=False)
def _store(path: Path) -> Store:
    return Store(path)


def address() -> str:
    """Whom a limit counts against. Where all visitors look alike, each tab counts by itself."""
    forwarded = st.context.headers.get("X-Forwarded-For", "")
    tab: str = st.session_state.setdefault("_tab", guards.new_secret())
    return guards.own_address(st.context.ip_address, str(forwarded)) or tab


def teacher_with(typed: str) -> Visitor | None:
    """The teacher whose key, or link with a key, is in `typed`. None if it opens no class."""
    match = _CODE_AND_KEY.search(typed[:_LONGEST_PASTE])
    if match is None:
        return None
    code = guards.tidy_code(match[1])
    key = match[2]
    return Visitor(code, key) if store().teaches(code, key) else None


def enter(visitor: Visitor) -> None:
    """Make this the tab's visitor, and leave only the class's code in the address."""
    st.session_state["_visitor"] = visitor
    st.query_params.from_dict({"code": visitor.code})


def arrive() -> Visitor | None:
    """The visitor to the class that the address names, if it names one."""
    classes = store()
    # A link that has been escaped as HTML has "&amp;" for "&".
    query = {name.removeprefix("amp;"): value for name, value in st.query_params.items()}
    code = guards.tidy_code(query.get("code", ""))
    if not code:
        return None
    previous: Visitor | None = st.session_state.get("_visitor")
    visitor = previous if previous and previous.code == code else Visitor(code)
    if visitor is not previous or query != {"code": code}:
        # This takes the teacher's key out of the address bar, before anything is drawn.
        enter(visitor)
    if "key" in query:
        if classes.teaches(code, query["key"]):
            visitor.key = query["key"]
        else:
            st.warning(
                "That is not the teacher's link for this class. Check that you copied all of it.",
                icon=":material/link_off:",
            )
    _sync_with_browser(visitor)
    return visitor


def admit(visitor: Visitor) -> ClassState:
    """The visitor's class, or `RefusedError`.

    Only a first look is rate-limited, so that wrong codes cannot lock out those already in.
    """
    if visitor.admitted or visitor.key:
        state = store().state(visitor.code)
    else:
        state = store().join(address(), visitor.code)
    visitor.admitted = True
    return state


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
    """Read the secrets that vault.js keeps in the browser, once, and give it the current ones."""
    slot = f"vault_{visitor.code}"
    kept = (st.session_state.get(slot) or {}).get("kept")
    if isinstance(kept, Mapping) and not visitor.asked_browser:
        visitor.asked_browser = True
        _restore_secrets(visitor, kept)
    student = ""
    if visitor.asked_browser and visitor.admitted:
        student = f"{visitor.secret} {visitor.name}"
    data = {
        "code": visitor.code,
        "teacher": visitor.key,
        "student": student,
        "asking": not visitor.asked_browser,
    }
    st.components.v2.component("vault", js=_VAULT)(key=slot, data=data, on_kept_change=lambda: None)


def _restore_secrets(visitor: Visitor, kept: Mapping[str, object]) -> None:
    key = str(kept.get("teacher", ""))
    if key and not visitor.key and store().teaches(visitor.code, key):
        visitor.key = key
    secret, _, name = str(kept.get("student", "")).partition(" ")
    if len(secret) == len(visitor.secret):
        visitor.secret = secret
        visitor.name = name[: guards.LONGEST_NAME]


@contextmanager
def showing_refusals(**labels: str) -> Iterator[None]:
    """End the block with a plain message. `labels` names fields as the page does."""
    try:
        yield
    except (RefusedError, StorageError) as refusal:
        st.error(literal(str(refusal)), icon=":material/error:")
    except InputError as error:
        label = labels.get(error.field, error.field)
        st.error(literal(str(error.renamed(f"“{label}”"))), icon=":material/error:")
