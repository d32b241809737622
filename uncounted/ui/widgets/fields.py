"""The kinds of input. Each knows its widget and how it is spelled in a link."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self
from urllib.parse import quote, unquote

import streamlit as st

from estimators import InputError, checks, formatting
from uncounted.kinds.kind import DEFAULT_LEVEL, Kind
from uncounted.kinds.links import Parameter
from uncounted.kinds.number_text import LONGEST_LIST, spell_number
from uncounted.ui.widgets.markdown import literal

# Set by any widget's callback. See `link.Link.open` for why.
TOUCHED = "_touched"

_DIGITS_THAT_FIT_A_PHONE = 7
_LONGEST_BUTTON_LABEL = 40
_USUAL_LEVELS = (0.8, 0.9, 0.95, 0.99)


def touch() -> None:
    """Record that a widget caused this rerun, and not a change of address."""
    st.session_state[TOUCHED] = True


@dataclass(frozen=True)
class Field:
    """One input.

    Attributes
    ----------
    key
        The parameter in the link, and the widget's key.
    default
        What a link means when it leaves the parameter out. Released links depend on it.
    argument
        The name under which `estimators` reports an error in it, if that is not `key`.
    """

    key: str
    label: str
    _: KW_ONLY
    default: Any = None
    argument: str | None = None
    help: str | None = None

    @classmethod
    def of(cls, parameter: Parameter, **changes: Any) -> Self:
        """The input for one of a kind's parameters."""
        wanted = {each.name for each in dataclasses.fields(cls)}
        settings = {name: value for name, value in vars(parameter).items() if name in wanted}
        return cls(**settings | changes)

    def held(self, value: Any) -> Any:
        """What the widget holds for this value."""
        return value

    def meaning(self, held: Any) -> Any:
        """The value of what the widget holds. Raises `InputError` if it has none."""
        return held

    def is_left_out(self, held: Any) -> bool:
        """Whether the widget holds nothing that a link could spell."""
        return held is None

    def read(self, text: str) -> Any:
        """What the widget holds for a link's `text`. Raises ValueError with the rule if bad."""
        raise NotImplementedError

    def spell(self, value: Any) -> str:
        """What the widget holds, as a link has it."""
        return str(value)

    @property
    def blank(self) -> Any:
        """What the widget holds when it is empty."""
        return None

    @property
    def initial(self) -> Any:
        return self.blank if self.default is None else self.held(self.default)

    def draw(self) -> None:
        raise NotImplementedError

    def _widget_arguments(self, **overrides: Any) -> dict[str, Any]:
        # `persist_state` keeps the value while the widget is hidden.
        usual = {"key": self.key, "help": self.help, "on_change": touch, "persist_state": "session"}
        return usual | overrides


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    """One of `options`, which maps each value in the link to its label."""

    options: Mapping[str, str]
    placeholder: str | None = None

    def read(self, text: str) -> str:
        if text not in self.options:
            raise ValueError(f"it must be one of {', '.join(self.options)}")
        return text

    def draw(self) -> None:
        st.selectbox(
            self.label,
            list(self.options),
            format_func=self.options.__getitem__,
            filter_mode=None,
            placeholder=self.placeholder,
            **self._widget_arguments(),
        )

    def draw_radio(self, **overrides: Any) -> None:
        st.radio(
            f"**{self.label}**",
            list(self.options),
            index=None,
            format_func=self.options.__getitem__,
            **self._widget_arguments(**overrides),
        )

    def draw_buttons(self, **overrides: Any) -> None:
        st.segmented_control(
            self.label,
            list(self.options),
            format_func=self.options.__getitem__,
            required=True,
            **self._widget_arguments(**overrides),
        )


@dataclass(frozen=True, kw_only=True)
class Text(Field):
    longest: int = LONGEST_LIST
    placeholder: str | None = None
    blank = ""

    def read(self, text: str) -> str:
        check_length(text, self.longest)
        return text

    def draw(self) -> None:
        st.text_input(
            self.label,
            max_chars=self.longest,
            placeholder=self.placeholder,
            **self._widget_arguments(),
        )


@dataclass(frozen=True, kw_only=True)
class Choices(Field):
    """Any number of `options`, as a list."""

    options: Mapping[str, str]

    @property
    def blank(self) -> list[str]:
        return []

    def read(self, text: str) -> list[str]:
        chosen = text.split(",") if text else []
        if not set(chosen) <= set(self.options):
            raise ValueError(f"each must be one of {', '.join(self.options)}")
        return [option for option in self.options if option in chosen]

    def spell(self, value: list[str]) -> str:
        return ",".join(value)

    def draw(self) -> None:
        st.pills(
            self.label,
            list(self.options),
            selection_mode="multi",
            format_func=self.options.__getitem__,
            wrap=True,
            **self._widget_arguments(),
        )


@dataclass(frozen=True, kw_only=True)
class Switch(Field):
    default: bool = False
    blank = False

    def read(self, text: str) -> bool:
        if text not in ("yes", "no"):
            raise ValueError("it must be yes or no")
        return text == "yes"

    def spell(self, value: bool) -> str:
        return "yes" if value else "no"

    def draw(self) -> None:
        st.toggle(self.label, wrap=True, **self._widget_arguments())


class Names(Field):
    """Some names from a user's file, so a link cannot be checked against them. None until set."""

    def read(self, text: str) -> tuple[str, ...]:
        return tuple(unquote(each) for each in text.split(",") if each)

    def spell(self, value: Sequence[str]) -> str:
        return ",".join(quote(each, safe=" *") for each in value)

    def among(self, options: Sequence[str], default: Sequence[str] = ()) -> list[str]:
        """Those chosen. If any is from another file, the choice was not made for this one."""
        chosen = st.session_state[self.key]
        return list(default if chosen is None or not set(chosen) <= set(options) else chosen)

    def draw_among(
        self, options: Mapping[str, str], default: Sequence[str] = (), *, several: bool = True
    ) -> None:
        """Draw a button for each of `options`, which maps each name to its label."""

        def changed() -> None:
            touch()
            now = st.session_state[widget_key]
            st.session_state[self.key] = tuple(now if several else filter(None, [now]))

        chosen = self.among(list(options), default)
        widget_key = f"{self.key}_pills"
        st.session_state[widget_key] = chosen if several else next(iter(chosen), None)
        st.pills(
            self.label,
            list(options),
            selection_mode="multi" if several else "single",
            format_func=lambda name: literal(options[name][:_LONGEST_BUTTON_LABEL]),
            key=widget_key,
            help=self.help,
            on_change=changed,
            wrap=True,
        )


@dataclass(frozen=True, kw_only=True)
class Slider(Field):
    """A whole number from 0 to `most`. `format` is as Streamlit takes it."""

    most: int
    step: int = 1
    format: str = "%d%%"

    @property
    def blank(self) -> int:
        return 0

    def read(self, text: str) -> int:
        if text not in map(str, range(self.most + 1)):
            raise ValueError(f"it must be a whole number from 0 to {self.most}")
        return int(text)

    def draw(self) -> None:
        st.slider(
            self.label, 0, self.most, step=self.step, format=self.format, **self._widget_arguments()
        )


class Level(Field):
    """The usual confidence levels, and any other that a link brings."""

    def read(self, text: str) -> float:
        try:
            return checks.level(number_in_link(text))
        except InputError as error:
            raise ValueError(error.rule) from None

    def spell(self, value: float) -> str:
        return spell_number(value)

    def draw(self) -> None:
        levels = sorted({*_USUAL_LEVELS, st.session_state[self.key] or self.default})
        st.segmented_control(
            self.label,
            levels,
            format_func=formatting.percent,
            required=True,
            **self._widget_arguments(),
        )


def check_length(text: str, longest: int = LONGEST_LIST) -> None:
    """Raise ValueError with the rule if a link's `text` is too long."""
    if len(text) > longest:
        raise ValueError(f"it cannot be longer than {longest:,} characters")


def number_in_link(text: str) -> float:
    """Raises ValueError with the rule that `text` breaks."""
    try:
        value = float(text)
    except ValueError:
        raise ValueError("it must be a number") from None
    if not math.isfinite(value):
        raise ValueError("it must be a finite number")
    return value


def method_of(kind: Kind, help: str = "The interval is the same for all of them.") -> Choice:
    label = "Method for the single number"
    return Choice("method", label, default=kind.default_method, options=kind.labels, help=help)


def draw_row(*fields: Field, wrap: bool = True) -> None:
    """Side by side, even on a phone, unless a number is too long for that."""
    lengths = (len(str(st.session_state.get(field.key, ""))) for field in fields)
    too_long = wrap and max(lengths) > _DIGITS_THAT_FIT_A_PHONE
    with st.container(horizontal=True, wrap=too_long, vertical_alignment="bottom"):
        for field in fields:
            field.draw()


LEVEL = Level(
    "level",
    "Confidence level",
    default=DEFAULT_LEVEL,
    help="How often an interval made this way holds the true number. Surer means wider.",
)
COUNTING = Text(
    "what",
    "What are you counting?",
    default="",
    longest=40,
    placeholder="animals",
    help="A plural, for the answer's wording.",
)
