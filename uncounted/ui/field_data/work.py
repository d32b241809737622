"""One visitor's file, their corrections to how it is read, and each slow step's last result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import streamlit as st

from uncounted.tables import season
from uncounted.tables.reading import sheets
from uncounted.tables.reading.verdict import Choices, Verdict, decide
from uncounted.tables.workup import Progress
from uncounted.ui import turns
from uncounted.ui.field_data.source import Source
from uncounted.ui.fields import touch

_Value = TypeVar("_Value")
_QUICK = 100


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar for long work, which lets other visitors have their turn each time that it moves."""
    bar = st.empty()

    def report(doing: str, done: int, of: int) -> None:
        if done < of and (done or of > _QUICK):
            bar.progress(done / of, f"{doing} {done:,} of {of:,}")
            turns.give_way()

    yield report
    bar.empty()


@dataclass
class Work:
    source: Source
    encoding: str | None = None
    choices: Choices = field(default_factory=Choices)
    _done: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @classmethod
    def on(cls, source: Source) -> Self:
        work: Self | None = st.session_state.get("_work")
        if work is None or work.source != source:
            work = st.session_state["_work"] = cls(source)
        return work

    def choose(self, choices: Choices) -> None:
        touch()
        self.choices = choices

    def once(self, step: str, given: object, do: Callable[[], _Value]) -> _Value:
        if step not in self._done or self._done[step][0] != given:
            self._done.pop(step, None)
            self._done[step] = given, do()
        value: _Value = self._done[step][1]
        return value

    def given(self, step: str) -> object:
        """What a step was last done with, for the steps that build on it."""
        return self._done[step][0]

    def sheets(self) -> list[sheets.Sheet]:
        return self.once(
            "sheets", self.encoding, lambda: sheets.read(self.source.data, encoding=self.encoding)
        )

    def verdict(self) -> Verdict:
        return self.once(
            "verdict",
            (self.encoding, self.choices),
            lambda: decide(self.sheets(), self.choices, season.alike),
        )
