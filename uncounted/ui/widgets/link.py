"""The one mechanism that keeps a page's inputs in its address.

Streamlit's own `bind="query-params"` is not used: it drops values that it dislikes without a word,
and matches options by their displayed label.
"""

import json
import re
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from estimators import InputError
from uncounted.reading.list_entries import TRACKERS
from uncounted.ui.widgets.fields import TOUCHED, Field, touch
from uncounted.ui.widgets.text import literal

Address = dict[str, list[str]]

_RESPELL = """<script>{
  const query = new URLSearchParams(%s);
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (name.startsWith("embed")) query.append(name, value);
  }
  history.replaceState({}, "", `${location.pathname}?${query}`.replace(/\\?$/, ""));
}</script>"""


class UnreadableError(Exception):
    """Inputs that the link garbled or left out. Holds a message for each."""


class BlankError(Exception):
    """Inputs that have not been filled in yet. Holds their labels."""

    def __init__(self, *labels: str, where: str = "") -> None:
        super().__init__(*labels)
        self.where = where


@dataclass(frozen=True)
class Example:
    """Values by key, with a sentence on where they come from."""

    name: str
    story: str
    values: Mapping[str, Any]


@dataclass
class _Memory:
    """What one visitor's page remembers between reruns."""

    values: dict[str, Any]
    address: Address = field(default_factory=dict)
    garbled: Address = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    warning: str = ""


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
    item
        What an error calls one item of a list.
    """

    page: str
    data: Sequence[Field]
    settings: Sequence[Field]
    examples: Sequence[Example] = ()
    always: Sequence[Field] = ()
    kept: Sequence[Field] = ()
    item: str = "item"

    def open(self) -> None:
        """Bring the widgets and the address into step. Call it before drawing any widget."""
        state = st.session_state
        # Some mail programs turn each & of a link into &amp;.
        address = {
            key.removeprefix("amp;"): st.query_params.get_all(key) for key in st.query_params
        }
        is_first, arriving = "_page" not in state, state.get("_page") != self.page
        # A quick second click can carry the address from before the first. So a different address
        # counts as a new link only when no widget caused the rerun, as with the Back button.
        touched = state.pop(TOUCHED, False)
        if self._slot not in state or (address and address != self._memory.address and not touched):
            state[self._slot] = self._read(address)
            state.update(self._memory.values)
        elif arriving:
            state.update(self._memory.values)
        else:
            self._take_edits()
        state["_page"] = self.page

        memory = self._memory
        memory.address = self._spell()
        # The slot is there with or without a warning, so that the widgets below keep their place.
        slot = st.empty()
        if memory.address != address:
            if is_first and st.context.url and not memory.warning:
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
        if messages := [problems[each.key] for each in fields if each.key in problems]:
            raise UnreadableError(*messages)
        return tuple(memory.values[each.key] for each in fields)

    def required(self, *fields: Field) -> tuple[Any, ...]:
        """The values of `fields`, none of them blank. Use it inside `showing_errors`."""
        values = self.values(*fields)
        if blank := [
            each.label
            for each, value in zip(fields, values, strict=True)
            if value in (None, "", ())
        ]:
            raise BlankError(*blank)
        return values

    @contextmanager
    def showing_errors(self) -> Iterator[None]:
        """End the block with a plain message if an input is missing or impossible."""
        try:
            yield
        except BlankError as blank:
            wanted = " and ".join(f"“{literal(label)}”" for label in blank.args)
            st.info(f"Fill in {wanted}{blank.where}.", icon=":material/edit:")
        except UnreadableError as unreadable:
            st.error("\n\n".join(map(literal, unreadable.args)), icon=":material/link_off:")
        except InputError as error:
            label = named(error, self._fields, self.item)
            st.error(
                literal(str(error.renamed(label[:1].upper() + label[1:]))), icon=":material/error:"
            )

    @property
    def query(self) -> str:
        return urlencode(self._memory.address, doseq=True)

    @property
    def spelled(self) -> dict[str, str]:
        """The inputs as the address has them."""
        return {key: texts[0] for key, texts in self._memory.address.items()}

    @property
    def story(self) -> str:
        """A sentence on the example that the page shows, if it shows one."""
        return f"**Example.** {example.story}" if (example := self._example) else ""

    @property
    def _example(self) -> Example | None:
        values = self._memory.values
        data = {each.key: each.initial for each in self.data}
        for example in self.examples:
            if (data | dict(example.values)).items() <= values.items():
                return example
        return None

    def draw_toolbar(self, *options: Field) -> DeltaGenerator:
        """A button for each example, lit while the page shows it, and `options` behind another."""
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
        garbled = [each for each in options if each.key in problems]
        with st.popover("Options", icon=":material/tune:", type="tertiary"):
            for each in options:
                if each not in garbled:
                    each.draw()
        for each in garbled:
            each.draw()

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
        return {each.key: each.initial for each in self._fields}

    def _take_example(self) -> None:
        touch()
        if name := st.session_state["_example"]:
            st.session_state[self._slot] = _Memory(
                self._defaults
                | {each.key: self._memory.values[each.key] for each in self.kept}
                | dict(next(each.values for each in self.examples if each.name == name))
            )
            st.session_state.update(self._memory.values)

    def _take_edits(self) -> None:
        memory = self._memory
        for key, before in memory.values.items():
            if (now := st.session_state.setdefault(key, before)) != before:
                memory.values[key] = now
                memory.garbled.pop(key, None)
                memory.problems.pop(key, None)
                memory.warning = ""

    def _read(self, address: Address) -> _Memory:
        memory = _Memory(self._defaults)
        has_data = any(each.key in address for each in self.data)
        if self.examples and not has_data:
            memory.values |= self.examples[0].values
        for each in self._fields:
            if address.get(each.key) == [""] and each in self.data:
                continue
            if each.key in address:
                _read_field(each, address[each.key], memory)
            elif has_data and each in self.data and each.default is None:
                memory.problems[each.key] = f"The link has no {each.key}. Fill in “{each.label}”."

        unknown = [
            key for key in address if key not in memory.values and not key.startswith(TRACKERS)
        ]
        if unknown:
            names = ", ".join(map(reprlib.repr, unknown[:5]))
            memory.warning = f"This page does not know {names} in the link, and has left that out."
            if self.examples and not has_data:
                needed = ", ".join(each.key for each in self.data)
                memory.warning += (
                    f" The link has no data ({needed}), so what you see is an example."
                )
        return memory

    def _spell(self) -> Address:
        memory, defaults = self._memory, self._defaults
        address = {}
        for each in self._fields:
            value = memory.values[each.key]
            if each.key in memory.garbled:
                address[each.key] = memory.garbled[each.key]
            elif value is not None and (value != defaults[each.key] or each in self.always):
                address[each.key] = [each.spell(value)]
            elif each.default is None and each in self.data:
                # Left out, blank data would turn into the example on a reload.
                address[each.key] = [""]
        return address


def named(error: InputError, fields: Sequence[Field], item: str = "item") -> str:
    """The field at fault, under its label."""
    labels = {each.argument or each.key: f"“{each.label}”" for each in fields}
    name, *rest = re.split(r"(?=, (?:item|occasion) )", error.field)
    return labels.get(name, name) + "".join(rest).replace("item", item)


def _read_field(each: Field, texts: list[str], memory: _Memory) -> None:
    try:
        if len(set(texts)) > 1:
            raise ValueError("it can have only one value")
        memory.values[each.key] = each.read(texts[0])
    except ValueError as rule:
        given = " and as ".join(reprlib.repr(text) if text else "nothing" for text in texts[:3])
        memory.values[each.key] = each.blank
        memory.garbled[each.key] = texts
        memory.problems[each.key] = (
            f"The link gives {each.key} as {given}, but {rule}. Set “{each.label}” to go on."
        )
