"""Where the counts come from. A visitor's file lives in their own session, and nowhere else."""

import uuid
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from uncounted.kinds import KINDS
from uncounted.reading.examples import EXAMPLES
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import MOST_BYTES
from uncounted.runtime import file_memory, uploads
from uncounted.ui.widgets.fields import LEVEL, Choice, Names, Switch, Text, method_of, touch
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.parameter_fields import for_parameter

uploads.keep_off_the_disk()

SOURCE = Choice(
    "source",
    "Your counts",
    default="upload",
    options={"upload": "Upload a file", "paste": "Paste cells"},
)
EXAMPLE = Choice(
    "example",
    "Or see an example",
    default="passes-across",
    options={key: name for key, (name, _) in EXAMPLES.items()},
)
# Left blank, it is the default of the file's own kind of survey.
METHOD = replace(
    method_of(KINDS[0]),
    default=None,
    options={name: label for kind in KINDS for name, label in kind.labels.items()},
)
# The input for each option of any kind.
OPTIONS = {option: for_parameter(option) for kind in KINDS for option in kind.options}
SIZES = Text(
    "sizes",
    "Split by length at",
    default="",
    longest=200,
    placeholder="such as 80 150",
    help="Small fish are harder to catch, so each size class is better estimated apart. Give the "
    "lengths at which a new class begins.",
)
WHOLE = Text(
    "whole",
    "Whole river or wood",
    default="",
    longest=500,
    placeholder="such as 60 km",
    help="Its length or area, to scale the sites up to it. That holds only if they were chosen "
    "fairly. With stretches that differ, give each by its name in your file: Upper=20 km, "
    "Lower=40 km.",
)
NAME = Text("name", "The river's name, to head the report", default="", longest=80)
FALLING = Switch("falling", "Allow for a fall")
POOL = Switch("pool", "Share")
WITHIN = Names("within", "Share only within each")
TOTAL = Names("total", "Add up")
CHANGE = Names("change", "Has it changed? Compare each site by")
LINK = Link(
    "field_data",
    data=(),
    settings=(
        SOURCE,
        EXAMPLE,
        METHOD,
        LEVEL,
        *OPTIONS.values(),
        SIZES,
        WHOLE,
        NAME,
        FALLING,
        POOL,
        WITHIN,
        TOTAL,
        CHANGE,
    ),
)


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    is_example: bool = False


def draw() -> Source | None:
    """Draw the inputs. Gives the visitor's own counts if there are any, or else the example."""
    LINK.open()
    state = st.session_state
    own, examples = st.columns([3, 2], gap="medium")
    with own:
        SOURCE.draw_buttons()
        if state[SOURCE.key] == "paste":
            text = st.text_area(
                "Copy the cells with their headings, and paste them here",
                key="_pasted",
                on_change=touch,
                persist_state="session",
            )
            own_counts = (
                Source("pasted cells", text.encode(errors="replace")) if text.strip() else None
            )
        else:
            own_counts = _uploaded()
    with examples:
        if own_counts is None:
            EXAMPLE.draw()
        _offer_templates()
    if refusal := state.pop("_refusal", ""):
        st.error(refusal, icon=":material/error:")
        return None
    with LINK.showing_errors():
        return own_counts or Source(
            "a made-up example",
            EXAMPLES[LINK.required(EXAMPLE)[0]][1].encode(),
            is_example=True,
        )
    return None


def _offer_templates() -> None:
    menu = st.popover(
        "Templates", icon=":material/table:", type="tertiary", key="_templates", on_change=touch
    )
    if menu.open:
        for name, layout in LAYOUTS.items():
            menu.download_button(
                layout.name,
                partial(layout.template.encode, "utf-8-sig"),
                file_name=f"{name}.csv",
                mime="text/csv",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )


def turn_away(error: file_memory.FullError) -> None:
    """Say why. Pasted cells stay in their box, but the server lets go of an upload."""
    state = st.session_state
    if state[SOURCE.key] == "paste":
        st.error(str(error), icon=":material/error:")
    else:
        _drop_upload(error)
        st.rerun()


def _drop_upload(error: file_memory.FullError) -> None:
    state = st.session_state
    state["_upload"] = state["_upload_claim"] = state["_work"] = None
    # Only a new key empties the uploader.
    state["_refusal"] = str(error)
    state["_uploader"] = f"upload_{uuid.uuid4().hex}"
    uploads.forget_this_visitors()


def _uploaded() -> Source | None:
    """Draw the uploader. Gives the visitor's file, which outlasts a look at another page."""
    key = st.session_state.get("_uploader", "upload")

    def keep() -> None:
        touch()
        state = st.session_state
        file = st.session_state.get(key)
        if uploads.is_deleted(file):
            return
        state["_upload"] = file and Source(file.name, file.getvalue())
        try:
            state["_upload_claim"] = claim = file_memory.Claim()
            claim.take(file.size if file else 0)
        except file_memory.FullError as error:
            _drop_upload(error)

    file = st.file_uploader(
        "CSV, TSV, xlsx, xls, ods or inp",
        key=key,
        on_change=keep,
        max_upload_size=MOST_BYTES // 2**20,
    )
    kept: Source | None = st.session_state.get("_upload")
    if kept and file is None:
        # The uploader forgets its file when the visitor looks at another page.
        st.button(
            "Forget the file that I uploaded",
            icon=":material/close:",
            type="tertiary",
            on_click=keep,
        )
    return kept
