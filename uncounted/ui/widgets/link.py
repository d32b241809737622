"""The one mechanism that keeps a page's inputs in its address.

Streamlit's own `bind="query-params"` is not used: it drops values that it dislikes without a word,
and matches options by their displayed label.
"""

import json
import reprlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from uncounted.reading.list_entries import TRACKERS
from uncounted.reading.pasted_columns import Paste
from uncounted.ui.widgets import input_errors, pastes
from uncounted.ui.widgets.examples import Example, with_these_data
from uncounted.ui.widgets.fields import COUNTING, TOUCHED, Field, touch
from uncounted.ui.widgets.input_errors import BlankError, UnreadableError
from uncounted.ui.widgets.markdown import literal

Query = dict[str, list[str]]

_RESPELL = """<script>{
  const query = new URLSearchParams(%s);
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (name.startsWith("embed")) query.append(name, value);
  }
  history.replaceState({}, "", `${location.pathname}?${query}`.replace(/\\?$/, ""));
}</script>"""


@dataclass
class _Memory:
    """What one visitor's page remembers between reruns.

    Attributes
    ----------
    values, address
        The inputs by their keys, as the widgets hold them and as the address spells them.
    garbled, problems
        For each input that the link garbled or left out: its text, and the message about it.
    warning
        About parameters that the page does not know.
    understood
        How the last paste was read, until something else is edited.
    """

    values: dict[str, Any]
    address: Query = dataclass_field(default_factory=dict)
    garbled: Query = dataclass_field(default_factory=dict)
    problems: dict[str, str] = dataclass_field(default_factory=dict)
    warning: str = ""
    understood: str = ""


@dataclass(frozen=True)
class Link:
    """A page's inputs.

    Attributes
    ----------
    data
        What was seen in the field. A link that gives any of it gets none from an example.
    settings
        The rest. One that a link leaves out takes its default.
    examples
        The first fills a link that has no data.
    always
        Settings that lead the address, even at their default.
    kept
        Settings that choosing an example leaves as they are.
    in_sight
        Settings of an example that stay when its data are edited, since the page shows them beside
        the data. Its others then go.
    clear_more
        Empties what the page holds outside its link, when the user starts afresh.
    item
        What an error calls one item of a list.
    """

    page: str
    data: Sequence[Field]
    settings: Sequence[Field]
    examples: Sequence[Example] = ()
    always: Sequence[Field] = ()
    kept: Sequence[Field] = ()
    in_sight: Sequence[Field] = ()
    clear_more: Callable[[], None] = lambda: None
    item: str = "item"

    def open(self) -> None:
        """Bring the widgets and the address into step. Call it before drawing any widget."""
        state = st.session_state
        # Some mail programs turn each & of a link into &amp;.
        address = {
            key.removeprefix("amp;"): st.query_params.get_all(key) for key in st.query_params
        }
        is_first_page = "_page" not in state
        from_another_page = state.get("_page") != self.page
        # A quick second click can carry the address from before the first. So a different address
        # counts as a new link only when no widget caused the rerun, as with the Back button.
        touched = state.pop(TOUCHED, False)
        # The navigation leads to a bare address, which means the page as it was left. On a page
        # with no examples, Back may also lead to one, which means its defaults.
        is_link = bool(address) or not (from_another_page or self.examples)
        if self._slot not in state or (is_link and address != self._memory.address and not touched):
            state[self._slot] = self._read(address)
            state.update(self._memory.values)
        elif from_another_page:
            state.update(self._memory.values)
        else:
            self._take_edits()
        state["_page"] = self.page

        memory = self._memory
        memory.address = self._spell()
        # The slot is there with or without a warning, so that the widgets below keep their place.
        slot = st.empty()
        if memory.address != address:
            if is_first_page and st.context.url and not memory.warning:
                # So early, page.js is not yet there to keep this from being a step for Back.
                slot.html(_RESPELL % json.dumps(self.query), unsafe_allow_javascript=True)
            else:
                st.query_params.from_dict(memory.address)
        if memory.warning:
            slot.warning(literal(memory.warning), icon=":material/link_off:")

    def values(self, *fields: Field) -> tuple[Any, ...]:
        """The values of `fields`, which may be blank. Use it inside `showing_errors`."""
        memory = self._memory
        problems = memory.problems
        if messages := [problems[field.key] for field in fields if field.key in problems]:
            raise UnreadableError(*messages)
        return tuple(field.meaning(memory.values[field.key]) for field in fields)

    def required(self, *fields: Field) -> tuple[Any, ...]:
        """The values of `fields`, none of them blank. Use it inside `showing_errors`."""
        values = self.values(*fields)
        if blank := [
            field.label
            for field, value in zip(fields, values, strict=True)
            if value in (None, "", ())
        ]:
            raise BlankError(*blank)
        return values

    def showing_errors(self) -> AbstractContextManager[None]:
        """End the block with a plain message if an input is missing or impossible."""
        return input_errors.showing(self._fields, self.item)

    @property
    def query(self) -> str:
        return urlencode(self._memory.address, doseq=True)

    @property
    def spelled(self) -> dict[str, str]:
        """The inputs as the address has them."""
        return {key: texts[0] for key, texts in self._memory.address.items()}

    @property
    def story(self) -> str:
        """A sentence of Markdown on the example that the page shows, or on what was pasted."""
        if example := self._example:
            return f"**Example.** {example.story}"
        return literal(self._memory.understood)

    @property
    def shows_example(self) -> bool:
        return self._example is not None

    @property
    def _example(self) -> Example | None:
        """The example that the page shows, with all of its settings."""
        example = self._example_of_data
        if example and example.held_by(self._fields).items() <= self._memory.values.items():
            return example
        return None

    @property
    def _example_of_data(self) -> Example | None:
        """The example whose data the page shows, whatever its settings are."""
        return with_these_data(self.examples, self.data, self._fields, self._memory.values)

    def draw_toolbar(self, *options: Field) -> DeltaGenerator:
        """The way to start afresh, a button for each example, and `options` behind another."""
        st.session_state["_example"] = example.name if (example := self._example) else None
        with (
            toolbar := st.container(
                horizontal=True,
                vertical_alignment="center",
                wrap=False,
                gap="xsmall",
                key="toolbar",
            )
        ):
            st.button(
                "My own data" if example else "Start afresh",
                icon=":material/edit:",
                type="tertiary",
                key="own_data",
                on_click=self._start_afresh,
            )
            st.pills(
                "Examples",
                [example.name for example in self.examples],
                key="_example",
                on_change=self._take_example,
                label_visibility="collapsed",
                wrap=False,
            )
            self.draw_options(*options)
        return toolbar

    def draw_options(self, *options: Field) -> None:
        # An option that the link garbled comes out of hiding, to be set again.
        problems = self._memory.problems
        garbled = [field for field in options if field.key in problems]
        with st.popover("Options", icon=":material/tune:", type="tertiary"):
            for field in options:
                if field not in garbled:
                    field.draw()
        for field in garbled:
            field.draw()

    @property
    def _fields(self) -> tuple[Field, ...]:
        return (*self.always, *self.data, *self.settings)

    @property
    def _slot(self) -> str:
        return f"_link_{self.page}"

    @property
    def _memory(self) -> _Memory:
        memory: _Memory = st.session_state[self._slot]
        return memory

    @property
    def _defaults(self) -> dict[str, Any]:
        return {field.key: field.initial for field in self._fields}

    def _take_example(self) -> None:
        """Fill the page from the example that was just chosen."""
        touch()
        for example in self.examples:
            if example.name == st.session_state["_example"]:
                self._start_from(example.held_by(self._fields))

    def _start_afresh(self) -> None:
        touch()
        self._start_from({})
        self.clear_more()

    def _start_from(self, values: Mapping[str, Any]) -> None:
        """Set these inputs, and put all others but the `kept` back to their defaults."""
        kept = {field.key: self._memory.values[field.key] for field in self.kept}
        st.session_state[self._slot] = _Memory(self._defaults | kept | dict(values))
        st.session_state.update(self._memory.values)

    def _take_edits(self) -> None:
        """Remember what the widgets now hold."""
        memory = self._memory
        example = self._example_of_data
        if paste := pastes.receive():
            self._fill_from(paste, over_example=example is not None)
        for key, before in memory.values.items():
            now = st.session_state.setdefault(key, before)
            if now != before:
                memory.values[key] = now
                memory.garbled.pop(key, None)
                memory.problems.pop(key, None)
                memory.warning = memory.understood = ""
        if paste:
            memory.understood = paste.understood
        if example and self._example_of_data is None:
            self._drop_settings_of(example)

    def _fill_from(self, paste: Paste, *, over_example: bool) -> None:
        """None of an example's data outlasts a paste."""
        state = st.session_state
        if over_example:
            state.update({field.key: field.initial for field in self.data})
        for field in self._fields:
            if field.key in paste.inputs:
                state[field.key] = field.read(paste.inputs[field.key])

    def _drop_settings_of(self, example: Example) -> None:
        """The data are the user's now, so what the example set out of sight must not act."""
        values = self._memory.values
        staying = {field.key for field in (*self.always, *self.data, *self.in_sight)}
        dropped = [
            key
            for key, held in example.held_by(self._fields).items()
            if key not in staying and values[key] == held
        ]
        for key in dropped:
            values[key] = st.session_state[key] = self._defaults[key]
        if example.settings_in_words and set(dropped) - {COUNTING.key}:
            text = f"Your numbers do not use the example's {example.settings_in_words}."
            st.toast(text, icon=":material/edit:")

    def _read(self, address: Query) -> _Memory:
        """The inputs that an address gives, with the first example if it has no data."""
        memory = _Memory(self._defaults)
        has_data = any(field.key in address for field in self.data)
        if self.examples and not has_data:
            memory.values |= self.examples[0].held_by(self._fields)
        for field in self._fields:
            if address.get(field.key) == [""] and field in self.data:
                continue
            if field.key in address:
                _read_field(field, address[field.key], memory)
            elif has_data and field in self.data and field.default is None:
                memory.problems[field.key] = (
                    f"The link has no {field.key}. Fill in “{field.label}”."
                )

        unknown = [
            key for key in address if key not in memory.values and not key.startswith(TRACKERS)
        ]
        if unknown:
            names = ", ".join(map(reprlib.repr, unknown[:5]))
            memory.warning = f"This page does not know {names} in the link, and has left that out."
            if self.examples and not has_data:
                needed = ", ".join(field.key for field in self.data)
                memory.warning += (
                    f" The link has no data ({needed}), so what you see is an example."
                )
        return memory

    def _spell(self) -> Query:
        """The address that holds the inputs. What a link garbled stays as it was."""
        memory = self._memory
        defaults = self._defaults
        address = {}
        for field in self._fields:
            value = memory.values[field.key]
            if field.key in memory.garbled:
                address[field.key] = memory.garbled[field.key]
            elif not field.is_left_out(value) and (
                value != defaults[field.key] or field in self.always
            ):
                address[field.key] = [field.spell(value)]
            elif field.default is None and field in self.data:
                # Left out, blank data would turn into the example on a reload.
                address[field.key] = [""]
        if self.data and not any(field.key in address for field in self.data):
            address[self.data[0].key] = [""]
        return address


def _read_field(field: Field, texts: list[str], memory: _Memory) -> None:
    try:
        if len(set(texts)) > 1:
            raise ValueError("it can have only one value")
        memory.values[field.key] = field.read(texts[0])
    except ValueError as rule:
        given = " and as ".join(reprlib.repr(text) if text else "nothing" for text in texts[:3])
        memory.values[field.key] = field.blank
        memory.garbled[field.key] = texts
        memory.problems[field.key] = (
            f"The link gives {field.key} as {given}, but {rule}. Set “{field.label}” to go on."
        )
