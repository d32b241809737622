"""The inputs of the page for overlapping lists. Pasted entries stay in the visitor's session."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, product

import streamlit as st

from estimators import InputError, Note
from estimators.checks import Description
from uncounted.kinds import lists as kind
from uncounted.kinds.kind import Settings
from uncounted.kinds.lists import LONGEST_NAME, MOST, Overlaps, Pairs
from uncounted.kinds.number_text import spell_number
from uncounted.reading import list_entries, typed_numbers
from uncounted.ui.widgets.fields import COUNTING, LEVEL, Choice, Field, Names, touch
from uncounted.ui.widgets.link import BlankError, Example, Link
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.number_fields import HOLDS_NUMBERS

# Each pattern of lists, with how many cases are on exactly those.
Cells = tuple[tuple[str, float], ...]

# A name that two lists share is shown with a number, such as " (2)".
_LONGEST_SHOWN_NAME = LONGEST_NAME + 4
# In characters: enough for 100,000 ids.
_LONGEST_PASTE = 3_000_000
_LISTS_AT_FIRST = 3


class _Cells(Field):
    """Such as 100:69,110:21. A pattern that is left out has none."""

    blank = ()

    def read(self, text: str) -> Cells:
        try:
            return tuple(kind.read_overlaps(text).items())
        except InputError as error:
            raise ValueError(error.rule) from None

    def spell(self, value: Cells) -> str:
        return kind.spell_overlaps(dict(value))


class _Pairs(Field):
    """Such as 12,23, counting the lists from 1, or none. Left out, any pair may depend."""

    def read(self, text: str) -> Pairs:
        try:
            return kind.read_pairs(text)
        except InputError as error:
            raise ValueError(error.rule) from None

    def spell(self, value: Pairs) -> str:
        return kind.spell_pairs(value)


OVERLAPS = _Cells.of(kind.OVERLAPS)
NAMES = Names.of(kind.NAMES)
PAIRS = _Pairs.of(kind.PAIRS)
HAVE = Choice(
    "_have", "What do you have?", options={"counts": "Type the overlaps", "ids": "Paste the lists"}
)

# By example: the total that a later search found.
LATER_COUNTS = {"Hepatitis": 545}
LINK = Link(
    "lists",
    data=(OVERLAPS,),
    settings=(NAMES, PAIRS, COUNTING, LEVEL),
    in_sight=(NAMES,),
    clear_more=lambda: _forget_pasted_lists(),
    item="overlap",
    examples=(
        Example(
            "Hepatitis",
            "An outbreak of hepatitis A at a college in Taiwan (Chao and others 2001). A later "
            "screening found about **545** cases, below this interval. That takes a further "
            "dependence among all three lists at once, which no model of these counts can see. "
            "Some simpler models land nearer, but they fit badly.",
            {
                "overlaps": OVERLAPS.read("100:69,010:55,001:63,110:21,101:17,011:18,111:28"),
                "names": ("Serum test", "Hospitals", "Questionnaire"),
                "what": "cases",
            },
        ),
        Example(
            "Search engines",
            "Made-up results of one query on three search engines, two of which share a crawler.",
            {
                "overlaps": OVERLAPS.read("100:212,010:96,001:88,110:74,101:69,011:131,111:118"),
                "names": ("Engine A", "Engine B", "Engine C"),
                "what": "pages",
            },
        ),
        Example(
            "Four clinics",
            "New HIV cases at four testing centres in Rome, from the R package Rcapture.",
            {
                "overlaps": OVERLAPS.read(
                    "1000:403,0100:545,0010:621,0001:205,1100:33,1010:20,1001:6,0110:35,0101:10,"
                    "0011:11,1110:3,1101:1,0111:3"
                ),
                "names": ("A", "B", "C", "D"),
                "what": "cases",
            },
        ),
    ),
)


def _how_many_lists() -> int:
    cells = st.session_state[OVERLAPS.key]
    return _lists_in(cells) if cells else _LISTS_AT_FIRST


def _lists_in(cells: Cells) -> int:
    first_pattern, _ = cells[0]
    return len(first_pattern)


def _no_cases(how_many: int) -> Cells:
    """Overlaps that say only how many lists there are."""
    return (("1" * how_many, 0.0),)


def names() -> list[str]:
    """One for each list, all different."""
    return kind.distinct_names(st.session_state[NAMES.key] or (), _how_many_lists())


def _patterns(how_many: int) -> list[str]:
    """Every set of lists that a case could be on, such as 110, with the single lists first."""
    patterns = ("".join(digits) for digits in product("10", repeat=how_many) if "1" in digits)
    return sorted(patterns, key=lambda pattern: pattern.count("1"))


def pair_name(pair: tuple[int, int], list_names: Sequence[str]) -> str:
    return " + ".join(list_names[index] for index in pair)


def _pasted_texts() -> list[str]:
    return [st.session_state.get(f"_ids_{index}") or "" for index in range(_how_many_lists())]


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
    state["_many"] = _how_many_lists()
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
                    on_change=_count_pasted_overlaps,
                    persist_state="session",
                    label_visibility="collapsed",
                )
    if pasting:
        st.caption("Only the counts go into the link. The entries are not stored.")
    else:
        _draw_counts(list_names)


def _draw_counts(list_names: Sequence[str]) -> None:
    state = st.session_state
    patterns = _patterns(len(list_names))
    cells = dict(state[OVERLAPS.key])

    def edit(pattern: str) -> None:
        touch()
        typed = typed_numbers.tidy(state[f"overlap_{pattern}"], is_count=True)
        state["_mistyped"] = {each: text for each, text in _mistyped().items() if each != pattern}
        try:
            cases = typed_numbers.value(pattern, typed, is_count=True) or 0.0
        except InputError:
            state["_mistyped"][pattern] = typed
            cases = 0.0
        edited = dict(state[OVERLAPS.key]) | {pattern: cases}
        state["_mistyped_in"] = state[OVERLAPS.key] = tuple(
            (each, edited[each]) for each in patterns if edited.get(each) or each == pattern
        )

    with st.grid(
        4 if len(list_names) > 3 else 3,
        min_column_width=100,
        gap="xsmall",
        vertical_alignment="bottom",
        key="overlaps",
    ):
        for pattern in patterns:
            number = spell_number(cells[pattern]) if pattern in cells else ""
            state[f"overlap_{pattern}"] = _mistyped().get(pattern, number)
            st.text_input(
                literal(_overlap_label(pattern)),
                placeholder="0",
                autocomplete=HOLDS_NUMBERS,
                key=f"overlap_{pattern}",
                on_change=edit,
                args=(pattern,),
            )


def _overlap_label(pattern: str) -> str:
    on = [name for name, digit in zip(names(), pattern, strict=True) if digit == "1"]
    return "On all" if "0" not in pattern else f"Only {' + '.join(on)}"


def _mistyped() -> dict[str, str]:
    """By pattern, the boxes whose text is no number. It stays until other counts come."""
    state = st.session_state
    return dict(state["_mistyped"]) if state.get("_mistyped_in") == state[OVERLAPS.key] else {}


def _forget_pasted_lists() -> None:
    st.session_state.update({f"_ids_{index}": "" for index in range(MOST)})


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
    pasted = [list_entries.lines_of(text[:_LONGEST_PASTE]) for text in _pasted_texts()]
    if len(typed) > _LONGEST_SHOWN_NAME or list_entries.looks_like_entries(typed, pasted):
        state["_name_refused"] = True
        return
    list_names = names()
    list_names[index] = typed[:LONGEST_NAME]
    state[NAMES.key] = tuple(list_names)
    if state.get(HAVE.key) == "ids":
        # A list's name at the top of its entries is a heading.
        _count_pasted_overlaps()


def _change_how_many() -> None:
    """A new list starts empty. Counts that a dropped list takes along come back with it."""
    touch()
    state = st.session_state
    how_many = state["_many"]
    source = state[OVERLAPS.key]
    before_change, after_change = state.get("_reshaped", (None, None))
    if source == after_change and _lists_in(before_change) >= _how_many_lists():
        source = before_change
    merged = Counter[str]()
    for pattern, cases in source:
        if "1" in pattern[:how_many]:
            merged[pattern[:how_many].ljust(how_many, "0")] += cases
    cells = tuple(merged.items()) or _no_cases(how_many)
    state[OVERLAPS.key] = state["_have_for"] = cells
    state[PAIRS.key] = None
    state["_reshaped"] = source or cells, cells
    if state.get(HAVE.key) == "ids":
        _count_pasted_overlaps()


def _count_pasted_overlaps() -> None:
    touch()
    state = st.session_state
    texts = _pasted_texts()
    if any(len(text) > _LONGEST_PASTE for text in texts) or not any(map(str.strip, texts)):
        return
    lines = list(map(list_entries.lines_of, texts))
    lists = list_entries.without_headings(lines, names())
    state["_first_lines"] = [each[:1] for each in lines]
    if state.get("_overruled") == state["_first_lines"]:
        lists = _overruled(lists, lines)
    overlaps, notes = list_entries.overlaps(lists.entries)
    state["_matching"] = [*lists.notes, *notes]
    cells = tuple(overlaps.items()) or _no_cases(len(texts))
    state["_pasted_counts"] = state[OVERLAPS.key] = cells


def _overruled(guess: list_entries.Lists, lines: Sequence[list[str]]) -> list_entries.Lists:
    """The lists with every line counted, or if none was left out, less their first lines."""
    if guess.left_out:
        return list_entries.Lists(list(lines), [])
    first_lines = [line for each in lines for line in each[:1]]
    return list_entries.Lists([each[1:] for each in lines], first_lines)


def offer_other_first_lines(remarks: Sequence[Note]) -> None:
    """Draw a button that overturns what was decided about headings, if anything was."""
    state = st.session_state

    def overrule() -> None:
        was_overruled = state.get("_overruled") == state["_first_lines"]
        state["_overruled"] = None if was_overruled else state["_first_lines"]
        _count_pasted_overlaps()

    if state[HAVE.key] != "ids":
        return
    codes = {note.code for note in remarks}
    if "headings-left-out" in codes:
        st.button("Count those lines too", icon=":material/undo:", on_click=overrule)
    elif "same-first-line" in codes or state.get("_overruled", ()) == state.get("_first_lines"):
        st.button("Leave out the headings", icon=":material/title:", on_click=overrule)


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
    for pattern, text in _mistyped().items():
        typed_numbers.value(f"“{_overlap_label(pattern)}”", text, is_count=True)
    cells, level = LINK.required(OVERLAPS, LEVEL)
    LINK.values(PAIRS)
    remarks = []
    if state[HAVE.key] == "ids":
        texts = _pasted_texts()
        if empty := [f"List {index}" for index, text in enumerate(texts, 1) if not text.strip()]:
            raise BlankError(*empty)
        if (longest := max(map(len, texts))) > _LONGEST_PASTE:
            rule = f"the most is {_LONGEST_PASTE:,}. Upload it under Spreadsheets"
            raise InputError("A list", Description(f"{longest:,} characters long"), rule)
        remarks = state.get("_matching", [])
    if not any(cases for _, cases in cells):
        raise BlankError(OVERLAPS.label)
    return Overlaps.from_link(LINK.spelled), Settings(kind.KIND.default_method, level), remarks
