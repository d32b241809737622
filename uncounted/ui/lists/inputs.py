"""The inputs of the page for overlapping lists."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import streamlit as st

from estimators import InputError, Note
from estimators.checks import Description
from uncounted.kinds import lists as kind
from uncounted.kinds.kind import Settings
from uncounted.kinds.lists import LONGEST_NAME, MOST, Overlaps
from uncounted.reading import list_entries
from uncounted.ui.lists import pasted_lists, typed_overlaps
from uncounted.ui.lists.fields import (
    HAVE,
    LINK,
    NAMES,
    OVERLAPS,
    PAIRS,
    how_many_lists,
    lists_in,
    names,
    no_cases,
)
from uncounted.ui.widgets.fields import COUNTING, LEVEL, touch
from uncounted.ui.widgets.input_errors import BlankError
from uncounted.ui.widgets.markdown import literal

# A name that two lists share is shown with a number, such as " (2)".
_LONGEST_SHOWN_NAME = LONGEST_NAME + 4


def pair_name(pair: tuple[int, int], list_names: Sequence[str]) -> str:
    return " + ".join(list_names[index] for index in pair)


def draw() -> None:
    state = st.session_state
    if (
        state.get("_pasted_counts") != state[OVERLAPS.key]
        and state.get("_have_for") != state[OVERLAPS.key]
    ):
        # Other counts came from a link or an example.
        state[HAVE.key] = "counts"
    state.setdefault(HAVE.key, "counts")
    state["_have_for"] = state[OVERLAPS.key]
    state["_many"] = how_many_lists()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        HAVE.draw_buttons(on_change=_leave_example, label_visibility="collapsed")
        st.segmented_control(
            "How many lists?",
            range(2, MOST + 1),
            format_func=lambda many: f"{many} lists" if many == 2 else str(many),
            key="_many",
            required=True,
            on_change=_change_how_many,
            label_visibility="collapsed",
        )
    pasting = state[HAVE.key] == "ids"
    list_names = names()
    # The slot is there with or without a warning, so that the boxes below keep their place.
    slot = st.empty()
    if state.pop("_name_refused", False):
        where = "under its name" if pasting else f"under “{HAVE.options['ids']}”"
        slot.warning(
            f"That was not taken as a name: it looks like entries, or is over {LONGEST_NAME} "
            f"letters. Names go into the link. A list's entries go {where}.",
            icon=":material/warning:",
        )
    grid = st.grid(3, min_column_width=160 if pasting else 100, gap="xsmall")
    for index, name in enumerate(list_names):
        with grid.container(gap="xxsmall"):
            state[f"_name_{index}"] = name
            st.text_input(
                f"Name of list {index + 1}",
                key=f"_name_{index}",
                on_change=_rename,
                args=(index,),
            )
            if pasting:
                st.text_area(
                    f"The entries on list {index + 1}",
                    key=f"_ids_{index}",
                    placeholder="An id or a web address on each line",
                    on_change=pasted_lists.count_overlaps,
                    persist_state="session",
                    label_visibility="collapsed",
                )
    if pasting:
        st.caption("Only the counts go into the link. The entries are not stored.")
    else:
        typed_overlaps.draw(list_names)


def _leave_example() -> None:
    """Somebody's own lists should not go by an example's names."""
    touch()
    if st.session_state["_example"] and st.session_state[HAVE.key] == "ids":
        st.session_state.update({NAMES.key: None, COUNTING.key: ""})


def _rename(index: int) -> None:
    """Take the name just typed for one list, unless it could put entries into the link."""
    touch()
    state = st.session_state
    typed = state[f"_name_{index}"]
    pasted = [
        list_entries.lines_of(text[: pasted_lists.LONGEST]) for text in pasted_lists.pasted_texts()
    ]
    if len(typed) > _LONGEST_SHOWN_NAME or list_entries.looks_like_entries(typed, pasted):
        state["_name_refused"] = True
        return
    list_names = names()
    list_names[index] = typed[:LONGEST_NAME]
    state[NAMES.key] = tuple(list_names)
    if state.get(HAVE.key) == "ids":
        # A list's name at the top of its entries is a heading.
        pasted_lists.count_overlaps()


def _change_how_many() -> None:
    """A new list starts empty. Counts that a dropped list takes along come back with it."""
    touch()
    state = st.session_state
    how_many = state["_many"]
    source = state[OVERLAPS.key]
    before_change, after_change = state.get("_reshaped", (None, None))
    if source == after_change and lists_in(before_change) >= how_many_lists():
        source = before_change
    merged = Counter[str]()
    for pattern, cases in source:
        if "1" in pattern[:how_many]:
            merged[pattern[:how_many].ljust(how_many, "0")] += cases
    cells = tuple(merged.items()) or no_cases(how_many)
    state[OVERLAPS.key] = state["_have_for"] = cells
    state[PAIRS.key] = None
    state["_reshaped"] = source or cells, cells
    if state.get(HAVE.key) == "ids":
        pasted_lists.count_overlaps()


def draw_model() -> None:
    """Draw the choice of which pairs of lists may depend on each other."""
    state = st.session_state
    list_names = names()
    all_pairs = list(combinations(range(len(list_names)), 2))

    def choose() -> None:
        touch()
        state[PAIRS.key] = (
            None if len(state["_pairs"]) == len(all_pairs) else tuple(sorted(state["_pairs"]))
        )

    state["_pairs"] = [
        each for each in all_pairs if state[PAIRS.key] is None or each in state[PAIRS.key]
    ]
    st.pills(
        PAIRS.label,
        all_pairs,
        format_func=lambda pair: literal(pair_name(pair, list_names)),
        selection_mode="multi",
        key="_pairs",
        on_change=choose,
        help=(
            "Switch a pair off only if you know that being on one list has no bearing on the other."
        ),
        wrap=True,
    )


def read() -> tuple[Overlaps, Settings, list[Note]]:
    """The overlaps, the settings, and any notes on how pasted entries were matched."""
    state = st.session_state
    typed_overlaps.check()
    cells, level = LINK.required(OVERLAPS, LEVEL)
    LINK.values(PAIRS)
    remarks = []
    if state[HAVE.key] == "ids":
        texts = pasted_lists.pasted_texts()
        if empty := [f"List {index}" for index, text in enumerate(texts, 1) if not text.strip()]:
            raise BlankError(*empty)
        if (longest := max(map(len, texts))) > pasted_lists.LONGEST:
            rule = f"the most is {pasted_lists.LONGEST:,}. Upload it under Spreadsheets"
            raise InputError("A list", Description(f"{longest:,} characters long"), rule)
        remarks = state.get("_matching", [])
    if not any(cases for _, cases in cells):
        raise BlankError(OVERLAPS.label)
    return Overlaps.from_link(LINK.spelled), Settings(kind.KIND.default_method, level), remarks
