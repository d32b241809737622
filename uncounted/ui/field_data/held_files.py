"""The files that a visitor has uploaded. Each stays until they remove it."""

import uuid
from dataclasses import dataclass, field

import streamlit as st

from uncounted.reading import files
from uncounted.reading.files import File
from uncounted.reading.limits import MOST_BYTES, FileError
from uncounted.runtime import file_memory, uploads
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.markdown import literal

_LONGEST_NAME = 40


@dataclass
class _Held:
    """One visitor's files, by Streamlit's id for each.

    Attributes
    ----------
    listed
        Those that the uploader shows. It forgets them when the visitor looks at another page.
    latest
        Those of the last upload, which are the first to go if there is no room.
    uploader
        The uploader's key. Only a new key empties it.
    """

    files: dict[str, File] = field(default_factory=dict)
    listed: set[str] = field(default_factory=set)
    latest: set[str] = field(default_factory=set)
    uploader: str = "upload"
    refusal: str = ""
    claim: file_memory.Claim = field(default_factory=file_memory.Claim)

    def claim_memory(self) -> None:
        self.claim.take(sum(len(file.data) for file in self.files.values()))


def _held() -> _Held:
    if "_held" not in st.session_state:
        st.session_state["_held"] = _Held()
    held: _Held = st.session_state["_held"]
    return held


def draw() -> tuple[File, ...]:
    """Draw the uploader, and a button for each file that it no longer lists. Gives them all."""
    held = _held()
    listed = st.file_uploader(
        "Add another season's file"
        if held.files
        else "CSV, TSV, xlsx, xls, ods or inp. One or several",
        key=held.uploader,
        accept_multiple_files=True,
        on_change=_take_changes,
        max_upload_size=MOST_BYTES // 2**20,
    )
    held.listed = {file.file_id for file in listed or () if not uploads.is_deleted(file)}
    if unlisted := [key for key in held.files if key not in held.listed]:
        with st.container(horizontal=True, gap="xsmall"):
            for key in unlisted:
                st.button(
                    f"Remove {literal(held.files[key].name[:_LONGEST_NAME])}",
                    key=f"remove_{key}",
                    icon=":material/close:",
                    on_click=_remove,
                    args=({key},),
                )
    return tuple(held.files.values())


def _take_changes() -> None:
    """Hold what was added to the uploader, and let go of what was taken out of it."""
    held = _held()
    now = {file.file_id: file for file in st.session_state.get(held.uploader) or ()}
    _remove(held.listed - now.keys())
    added = {
        key: File(file.name, file.getvalue())
        for key, file in now.items()
        if key not in held.files and not uploads.is_deleted(file)
    }
    held.files |= added
    held.latest = set(added) or held.latest
    try:
        files.check_together(list(held.files.values()))
        held.claim_memory()
    except (FileError, file_memory.FullError) as error:
        turn_away_latest(error)


def _remove(keys: set[str]) -> None:
    touch()
    held = _held()
    held.files = {key: file for key, file in held.files.items() if key not in keys}
    held.claim.size = sum(len(file.data) for file in held.files.values())


def turn_away_latest(error: Exception) -> None:
    """Let go of the last upload, or of all if it has gone already, and keep the reason to show."""
    held = _held()
    refused = held.latest & held.files.keys() or set(held.files)
    names = ", ".join(f"“{file.name}”" for key, file in held.files.items() if key in refused)
    _remove(refused)
    held.refusal = f"{error} Not added: {names}." if held.files or len(refused) > 1 else str(error)
    held.uploader = f"upload_{uuid.uuid4().hex}"
    st.session_state["_work"] = None
    uploads.forget_this_visitors()


def take_refusal() -> str:
    """Why the last upload was turned away. It is given once."""
    held = _held()
    refusal, held.refusal = held.refusal, ""
    return refusal
