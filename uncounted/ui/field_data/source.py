"""Where the counts come from. A visitor's files live in their own session, and nowhere else."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from uncounted.kinds import KINDS
from uncounted.reading.examples import EXAMPLES
from uncounted.reading.files import File
from uncounted.reading.layouts import LAYOUTS
from uncounted.runtime import file_memory, uploads
from uncounted.ui.field_data import held_files
from uncounted.ui.widgets.fields import LEVEL, Choice, Names, Switch, Text, method_of, touch
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.markdown import literal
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
    files: tuple[File, ...]
    is_example: bool = False

    @property
    def name(self) -> str:
        return ", ".join(file.name for file in self.files)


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
            pasted = File("pasted cells", text.encode(errors="replace"))
            own_counts = Source((pasted,)) if text.strip() else None
        else:
            own_counts = Source(held) if (held := held_files.draw()) else None
    with examples:
        if own_counts is None:
            EXAMPLE.draw()
        _offer_templates()
    if refusal := held_files.take_refusal():
        st.error(literal(refusal), icon=":material/error:")
        if own_counts is None:
            return None
    with LINK.showing_errors():
        return own_counts or _example(*LINK.required(EXAMPLE))
    return None


def _example(key: str) -> Source:
    _, cells = EXAMPLES[key]
    return Source((File("a made-up example", cells.encode()),), is_example=True)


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
    """Say why. Pasted cells stay in their box, but the server lets go of the last upload."""
    state = st.session_state
    if state[SOURCE.key] == "paste":
        st.error(str(error), icon=":material/error:")
    else:
        held_files.turn_away_latest(error)
        st.rerun()
