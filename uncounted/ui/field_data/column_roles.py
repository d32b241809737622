"""How the file was read: its first rows under their roles, and any question about it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from uncounted.reading import explanation, files, kept_workbook
from uncounted.reading.formats import sheets
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import FileError
from uncounted.reading.table import cells, roles
from uncounted.reading.table.columns import Column
from uncounted.reading.verdict import Choices, Verdict
from uncounted.runtime.file_memory import FullError
from uncounted.ui.field_data import kept_settings, result_tables, source
from uncounted.ui.field_data.open_file import OpenFile
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.markdown import literal

_COLUMNS_A_PAGE = 18
_ROWS_SHOWN = 3
# In pixels, and the characters that fit.
_COLUMN_WIDTH = 156
_LONGEST_CELL = 20


def read(file: OpenFile) -> Verdict | None:
    """None, with a message, if the files have no table at all. Says how several were joined."""
    with st.container():
        try:
            with st.spinner("Reading the file"):
                verdict = file.verdict()
        except FullError as error:
            source.turn_away(error)
        except FileError as error:
            st.error(literal(str(error)), icon=":material/error:")
            if file.encoding:
                _draw_encoding(file)
            if file.choices != Choices():
                st.button("Undo my changes", on_click=file.choose, args=(Choices(),))
        else:
            _draw_origin(file, verdict)
            return verdict
    return None


def _draw_origin(file: OpenFile, verdict: Verdict) -> None:
    if said := " ".join([*verdict.origin.remarks, kept_settings.take(file, verdict.trial)]).strip():
        with st.container(horizontal=True, vertical_alignment="center", key="origin"):
            st.caption(literal(said))
            if verdict.table.sheet.is_joined and _sheet_options(file):
                with st.popover("One sheet only", type="tertiary"):
                    _draw_sheet(file, verdict, "one_sheet")


def _sheet_options(file: OpenFile) -> dict[str, str]:
    """The sheets of a lone workbook, if there is a choice among them."""
    book, *others = file.books()
    own = kept_workbook.users_sheets(book.sheets)
    if file.kept_settings():
        own = [sheet for sheet in book.sheets if sheet.name == kept_workbook.DATA or sheet in own]
    if others or len(own) < 2:
        return {}
    names = {each.name: f"{each.name} (hidden)" if each.hidden else each.name for each in own}
    return names | {files.ALL_SHEETS: "Several, as one table"}


def _draw_sheet(file: OpenFile, verdict: Verdict, key: str = "") -> None:
    sheet = verdict.table.sheet
    chosen = files.ALL_SHEETS if sheet.is_joined else sheet.name
    _select("Sheet", _sheet_options(file), chosen, lambda name: file.choose(Choices(name)), key)


def ask(file: OpenFile, verdict: Verdict) -> None:
    """The question that a file raises, or why it cannot be read."""
    refusal = verdict.refusal
    if refusal and not refusal.option:
        st.error(literal(str(refusal)), icon=":material/error:")
        return
    st.warning(literal(explanation.question(verdict)), icon=":material/help:")
    grid = st.grid(2, min_column_width=280) if verdict.options else st.container()
    for number, (meaning, outcome) in enumerate(_options_in_words(file, verdict)):
        with grid.container(border=True, height="stretch", gap="xsmall"):
            st.markdown(f"**{literal(meaning)}.**  \nThat gives {literal(outcome)}.")
            st.space("stretch")
            _draw_choose_button(file, verdict, number)


def _options_in_words(file: OpenFile, verdict: Verdict) -> list[tuple[str, str]]:
    """For each other way to read the file: what it means, and what it would give."""
    return file.remembered(
        "options",
        (file.encoding, file.choices),
        lambda: [
            (explanation.meaning(verdict, each), explanation.outcome(each))
            for each in verdict.options
        ],
    )


def show(file: OpenFile, verdict: Verdict) -> None:
    """Draw how the file was read, with the controls that correct it."""
    with st.container(border=True, gap="xsmall", key="reading"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            layout = verdict.trial.reading.layout.name if verdict.trial else None
            st.markdown(
                f"Read as **{layout}**" if layout else "**Which column is which?**", width="content"
            )
            with st.popover("More", icon=":material/tune:", type="tertiary"):
                _draw_controls(file, verdict)
            if file.choices != Choices(file.choices.sheet):
                st.button(
                    "Undo my changes",
                    type="tertiary",
                    icon=":material/undo:",
                    on_click=file.choose,
                    args=(Choices(file.choices.sheet),),
                )
        _draw_first_rows(file, verdict)
        is_one_of_several = len(file.books()[0].sheets) > 1 and not verdict.table.sheet.is_joined
        sheet = [f"Read as {verdict.table.sheet.source}."] if is_one_of_several else []
        if remarks := sheet + explanation.remarks(verdict):
            st.caption(literal(" ".join(remarks)))
        offers = _options_in_words(file, verdict) if verdict.trial else []
        for number, (meaning, outcome) in enumerate(offers):
            with st.container(horizontal=True, vertical_alignment="center"):
                other = f"Or: {meaning[0].lower()}{meaning[1:]}. That gives {outcome}."
                st.caption(literal(other), width="content")
                _draw_choose_button(file, verdict, number)


def _draw_choose_button(file: OpenFile, verdict: Verdict, number: int) -> None:
    choices = verdict.options[number].choices
    st.button("Read it that way", key=f"reading_{number}", on_click=file.choose, args=(choices,))


def _draw_first_rows(file: OpenFile, verdict: Verdict) -> None:
    shown = verdict.trial or next((each.trial for each in verdict.options), None)
    columns = [each for each in verdict.table.columns if each.heading.name or each.tally]
    on_this_page = result_tables.current_page(columns, "columns", _COLUMNS_A_PAGE)
    with st.grid(6, min_column_width=_COLUMN_WIDTH, gap=("small", "xsmall"), key="first_rows"):
        for column in on_this_page:
            role = shown.reading.roles[column.index] if shown else column.likeliest_role
            with st.container(gap="xxsmall"):
                _draw_role(file, column, column.given or role)
                heading, *first = map(_shortened, (column.name, *column.cells[:_ROWS_SHOWN]))
                st.markdown("  \n".join([f"**{heading}**", *first]))


def _shortened(cell: str | float) -> str:
    text = " ".join(cells.text(cell).split())
    return (
        literal(text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…") or "&nbsp;"
    )


def _draw_role(file: OpenFile, column: Column, role: str) -> None:
    def change(role: str) -> None:
        choices = replace(file.choices, roles={**file.choices.roles, column.index: role})
        layout = LAYOUTS.get(choices.layout or "")
        file.choose(choices if layout and layout.uses(role) else replace(choices, layout=None))

    label = f"What column {literal(column.name[:40])} is"
    options = ({} if role else {"": "Choose…"}) | roles.ROLES
    _select(label, options, role, change, str(column.index), hide_label=True)


def _draw_controls(file: OpenFile, verdict: Verdict) -> None:
    choices = file.choices
    st.caption(literal(explanation.source(verdict)))
    if _sheet_options(file):
        _draw_sheet(file, verdict)
    _select(
        "Layout",
        {"": "Work it out"} | {key: layout.name for key, layout in LAYOUTS.items()},
        choices.layout or "",
        lambda key: file.choose(replace(choices, layout=key or None)),
    )
    _select(
        "Decimal mark",
        {"": "Work it out", ".": "A point: 1,234.5", ",": "A comma: 1.234,5"},
        choices.decimal or "",
        lambda mark: file.choose(replace(choices, decimal=mark or None)),
    )
    texts = [sheet for book in file.books() for sheet in book.sheets if sheet.separator]
    if any(file.encoding or not sheet.source.startswith("UTF") for sheet in texts):
        _draw_encoding(file)


def _draw_encoding(file: OpenFile) -> None:
    _select(
        "Alphabet, if names look wrong",
        {"": "Work it out"} | sheets.CODE_PAGES,
        file.encoding or "",
        lambda name: setattr(file, "encoding", name or None),
    )


def _select(
    label: str,
    options: dict[str, str],
    value: str,
    change: Callable[[str], None],
    name: str = "",
    *,
    hide_label: bool = False,
) -> None:
    key = f"choose_{name or label.split()[0].strip(',').lower()}"

    def changed() -> None:
        touch()
        change(st.session_state[key])

    st.session_state[key] = value
    st.selectbox(
        label,
        list(options),
        format_func=options.__getitem__,
        key=key,
        on_change=changed,
        filter_mode=None,
        label_visibility="collapsed" if hide_label else "visible",
    )
