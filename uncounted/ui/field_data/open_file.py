"""One visitor's files, their corrections to how those are read, and each slow step's result."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self, TypeVar

import streamlit as st

from uncounted.reading import files
from uncounted.reading.files import Book
from uncounted.reading.kept_workbook import KeptSettings
from uncounted.reading.limits import FileError
from uncounted.reading.verdict import Choices, Verdict
from uncounted.runtime import file_memory, memo, turns
from uncounted.season.analysis import Progress
from uncounted.ui.field_data.source import Source
from uncounted.ui.widgets.fields import touch

_Value = TypeVar("_Value")
# With no more surveys than this, a bar at 0% would only flicker.
_TOO_FEW_FOR_A_BAR = 100


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar for long work, which lets other visitors have their turn each time that it moves."""
    bar = st.empty()

    def report(doing: str, done: int, of: int) -> None:
        if done < of and (done or of > _TOO_FEW_FOR_A_BAR):
            bar.progress(done / of, f"{doing} {done:,} of {of:,}")
            turns.give_way()

    yield report
    bar.empty()


class OpenFile:
    """`choices` and `encoding` are the visitor's corrections to how the file is read."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.choices = Choices()
        self.encoding: str | None = None
        self._done: dict[str, tuple[object, Any]] = {}
        self._claim = file_memory.Claim(self._done.clear)

    @classmethod
    def on(cls, source: Source) -> Self:
        """This visitor's, which starts afresh if their file has changed."""
        file: Self | None = st.session_state.get("_work")
        if file is None or file.source != source:
            if file:
                file._release()
            file = st.session_state["_work"] = cls(source)
        file._claim.used = time.monotonic()
        return file

    def choose(self, choices: Choices) -> None:
        touch()
        self.choices = choices

    def remembered(self, step: str, inputs: object, do: Callable[[], _Value]) -> _Value:
        """What `do` gives. It is called again only when this step's `inputs` change."""
        done = self._done.get(step)
        if done is None or done[0] != inputs:
            # The old result goes first, so that two are never held at once.
            done = None
            self._done.pop(step, None)
            key = self.source.files, step, inputs
            done = self._done[step] = (
                inputs,
                memo.under(key, do) if self.source.is_example else do(),
            )
        value: _Value = done[1]
        return value

    def inputs_of(self, step: str) -> object:
        """What a step was last done with, for the steps that build on it."""
        return self._done[step][0]

    def result(self, step: str) -> object:
        """What a step last gave."""
        return self._done[step][1]

    def books(self) -> list[Book]:
        return self.remembered("books", self.encoding, self._open)

    def _open(self) -> list[Book]:
        if self.source.is_example:
            return files.open_all(self.source.files, self.encoding)
        self._claim.take(file_memory.to_open(*(file.data for file in self.source.files)))
        try:
            with file_memory.OPENING:
                books = files.open_all(self.source.files, self.encoding)
        except FileError:
            self._release()
            raise
        self._claim.take(file_memory.to_work_on([sheet for book in books for sheet in book.sheets]))
        return books

    def kept_settings(self) -> tuple[str, KeptSettings] | None:
        """The name and the settings of a workbook of ours, if one is among the files."""
        return self.remembered("kept", self.encoding, lambda: files.kept_settings(self.books()))

    def _release(self) -> None:
        self._done.clear()
        self._claim.size = 0

    def verdict(self) -> Verdict:
        return self.remembered(
            "verdict",
            (self.encoding, self.choices),
            lambda: files.decide(self.books(), self.choices),
        )
