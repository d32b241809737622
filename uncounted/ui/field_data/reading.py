"""How the file was read: its first rows under their roles, and any question about it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from uncounted.reading import explanation
from uncounted.reading.formats import sheets
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import FileError
from uncounted.reading.table import cells, roles
from uncounted.reading.table.columns import Column
from uncounted.reading.verdict import Choices, Verdict
from uncounted.runtime.file_memory import FullError
from uncounted.ui.field_data import source
from uncounted.ui.field_data.work import Work
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.text import literal

_COLUMNS_A_PAGE, _ROWS_SHOWN, _COLUMN_WIDTH, _LONGEST_CELL = 18, 3, 156, 20


def read(work: Work) -> Verdict | None:
    """None, with a message, if the file has no table at all."""
    with st.container():
        try:
            with st.spinner("Reading the file"):
                return work.verdict()
        except FullError as error:
            source.turn_away(error)
        except FileError as error:
            st.error(literal(str(error)), icon=":material/error:")
            if work.encoding:
                _encoding(work)
    return None


def ask(work: Work, verdict: Verdict) -> None:
    """The question that a file raises, or why it cannot be read."""
    refusal = verdict.refusal
    if refusal and not refusal.option:
        st.error(literal(str(refusal)), icon=":material/error:")
        return
    st.warning(literal(explanation.question(verdict)), icon=":material/help:")
    grid = st.grid(2, min_column_width=280) if verdict.options else st.container()
    for number, (meaning, outcome) in enumerate(_in_words(work, verdict)):
        with grid.container(border=True, height="stretch", gap="xsmall"):
            st.markdown(f"**{literal(meaning)}.**  \nThat gives {literal(outcome)}.")
            st.space("stretch")
            _choice(work, verdict, number)


def _in_words(work: Work, verdict: Verdict) -> list[tuple[str, str]]:
    return work.once(
        "options",
        (work.encoding, work.choices),
        lambda: [
            (explanation.meaning(verdict, each), explanation.outcome(each))
            for each in verdict.options
        ],
    )


def show(work: Work, verdict: Verdict) -> None:
    with st.container(border=True, gap="xsmall", key="reading"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            layout = verdict.trial.reading.layout.name if verdict.trial else None
            st.markdown(
                f"Read as **{layout}**" if layout else "**Which column is which?**", width="content"
            )
            with st.popover("More", icon=":material/tune:", type="tertiary"):
                _controls(work, verdict)
            if work.choices != Choices(work.choices.sheet):
                st.button(
                    "Undo my changes",
                    type="tertiary",
                    icon=":material/undo:",
                    on_click=work.choose,
                    args=(Choices(work.choices.sheet),),
                )
        _first_rows(work, verdict)
        sheet = [f"Read as {verdict.table.sheet.source}."] if len(work.sheets()) > 1 else []
        if remarks := sheet + explanation.remarks(verdict):
            st.caption(literal(" ".join(remarks)))
        offers = _in_words(work, verdict) if verdict.trial else []
        for number, (meaning, outcome) in enumerate(offers):
            with st.container(horizontal=True, vertical_alignment="center"):
                other = f"Or: {meaning[0].lower()}{meaning[1:]}. That gives {outcome}."
                st.caption(literal(other), width="content")
                _choice(work, verdict, number)


def _choice(work: Work, verdict: Verdict, number: int) -> None:
    choices = verdict.options[number].choices
    st.button("Read it that way", key=f"reading_{number}", on_click=work.choose, args=(choices,))


def _first_rows(work: Work, verdict: Verdict) -> None:
    shown = verdict.trial or next((each.trial for each in verdict.options), None)
    columns = [each for each in verdict.table.columns if each.heading.name or each.tally]
    if len(columns) > _COLUMNS_A_PAGE:
        page = st.pagination(
            -(-len(columns) // _COLUMNS_A_PAGE), key=f"_columns_{len(columns)}", on_change=touch
        )
        columns = columns[(page - 1) * _COLUMNS_A_PAGE :][:_COLUMNS_A_PAGE]
    with st.grid(6, min_column_width=_COLUMN_WIDTH, gap=("small", "xsmall"), key="first_rows"):
        for column in columns:
            role = shown.reading.roles[column.index] if shown else column.likeliest_role
            with st.container(gap="xxsmall"):
                _role(work, column, column.given or role)
                heading, *first = map(_shortened, (column.name, *column.cells[:_ROWS_SHOWN]))
                st.markdown("  \n".join([f"**{heading}**", *first]))


def _shortened(cell: str | float) -> str:
    text = " ".join(cells.text(cell).split())
    return (
        literal(text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…") or "&nbsp;"
    )


def _role(work: Work, column: Column, role: str) -> None:
    def change(role: str) -> None:
        choices = replace(work.choices, roles={**work.choices.roles, column.index: role})
        layout = LAYOUTS.get(choices.layout or "")
        work.choose(choices if layout and layout.uses(role) else replace(choices, layout=None))

    label = f"What column {literal(column.name[:40])} is"
    options = ({} if role else {"": "Choose…"}) | roles.ROLES
    _select(label, options, role, change, str(column.index), hide_label=True)


def _controls(work: Work, verdict: Verdict) -> None:
    choices, sheet = work.choices, verdict.table.sheet
    st.caption(literal(explanation.source(verdict)))
    if len(book := work.sheets()) > 1:
        names = {each.name: each.name + " (hidden)" * each.hidden for each in book}
        _select("Sheet", names, sheet.name, lambda name: work.choose(Choices(name)))
    _select(
        "Layout",
        {"": "Work it out"} | {key: layout.name for key, layout in LAYOUTS.items()},
        choices.layout or "",
        lambda key: work.choose(replace(choices, layout=key or None)),
    )
    _select(
        "Decimal mark",
        {"": "Work it out", ".": "A point: 1,234.5", ",": "A comma: 1.234,5"},
        choices.decimal or "",
        lambda mark: work.choose(replace(choices, decimal=mark or None)),
    )
    if sheet.separator and (work.encoding or not sheet.source.startswith("UTF")):
        _encoding(work)


def _encoding(work: Work) -> None:
    _select(
        "Alphabet, if names look wrong",
        {"": "Work it out"} | sheets.CODE_PAGES,
        work.encoding or "",
        lambda name: setattr(work, "encoding", name or None),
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
