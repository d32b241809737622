"""One visitor's progress at a pond. It stays out of the link, so each draws their own samples."""

import re
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
import streamlit as st

from estimators import Estimates
from estimators.pond import Tracking
from uncounted.charts.arrays import Floats
from uncounted.runtime import turns
from uncounted.ui.pond.inputs import GUESS, Setting
from uncounted.ui.widgets.fields import touch

_KEEP = Path(__file__).with_name("keep.js").read_text(encoding="utf-8")
# Repeats are simulated a batch at a time, each from its own seed, so more leave the first as is.
_MOST_REPEATS = 5000
_BATCH = 1000
# Surveys with numbered tags are solved one at a time, so there are fewer.
_MOST_TRACKED = 200
_TRACKED_BATCH = 10
# These keep the random numbers of the single sample separate from those of the repeats.
_SAMPLE_STREAM = 0
_REPEATS_STREAM = 1
# The seed, step, casts, revealed and repeats, as the browser keeps them.
_SAVED_NUMBERS = re.compile(r"([0-9]{1,20}) ([0-6]) ([0-9]{1,9}) ([01]) ([0-9]{1,4})")


@dataclass
class Play:
    """A visitor's progress at one pond.

    Samples are a function of the seed and the setting, so a slider reuses the same random numbers.

    Attributes
    ----------
    pond
        Whatever identifies the pond and the way of sampling it.
    step
        How many steps of this round have been taken.
    casts
        How many samples came before this one.
    """

    pond: object
    seed: int = field(default_factory=lambda: secrets.randbits(64))
    step: int = 0
    casts: int = 0
    revealed: bool = False
    repeats: int = 0
    _saved: bool = False
    _setting: Setting | None = None
    _batches: list[tuple[Any, Estimates]] = field(default_factory=list)

    @classmethod
    def at(cls, pond: object) -> Self:
        """The visitor's progress, which starts again when `pond` changes."""
        play: Self | None = st.session_state.get("_play")
        if play is None or play.pond != pond:
            play = st.session_state["_play"] = cls(pond)
            st.session_state[GUESS.key] = GUESS.blank
        saved = (st.session_state.get("_kept_play") or {}).get("kept")
        if isinstance(saved, str):
            play._restore(saved)
        return play

    def keep(self) -> None:
        """Leave the progress with the browser's tab, so that a reload comes back to it."""
        # Once there has been progress, having none again is kept too, as after Clear or Hide.
        self._saved = self._saved or self._begun
        data = {"name": "uncounted pond", "text": self._as_text if self._saved else ""}
        with st.container(key="unseen_play"):
            keeper = st.components.v2.component("keep", js=_KEEP)
            keeper(key="_kept_play", data=data, on_kept_change=touch)

    @property
    def _begun(self) -> bool:
        return bool(self.step or self.casts or self.revealed or self.repeats)

    @property
    def _as_text(self) -> str:
        return f"{self.pond}|{self.seed} {self.step} {self.casts} {self.revealed:d} {self.repeats}"

    def _restore(self, text: str) -> None:
        """Take up the progress saved in `text`, if it is of this pond and none has been made."""
        pond, _, numbers = text.rpartition("|")
        match = _SAVED_NUMBERS.fullmatch(numbers)
        if not match or pond != str(self.pond) or self._begun or self._saved:
            return
        self.seed, self.step, self.casts, revealed, repeats = map(int, match.groups())
        self.revealed = bool(revealed)
        self.repeats = min(repeats, _MOST_TRACKED if "Tracking" in pond else _MOST_REPEATS)
        self._saved = True

    def sample(self, setting: Setting) -> Any:
        """This round's counts, or its histories."""
        rng = np.random.default_rng([self.seed, _SAMPLE_STREAM, self.casts])
        return setting.plan.sample(1, setting.flaws, rng)[0]

    def repeated(self, setting: Setting) -> tuple[Floats, Estimates]:
        """The counts and estimates of every repeat so far."""
        plan = setting.plan
        assert not isinstance(plan, Tracking)
        for rng in self._missing_batches(setting, _BATCH):
            counts = plan.sample(_BATCH, setting.flaws, rng)
            self._batches.append((counts, plan.estimates(counts)))
        batch_counts, batch_estimates = zip(*self._batches, strict=True)
        return np.concatenate(batch_counts)[: self.repeats], self._joined(batch_estimates)

    def tracked(self, setting: Setting) -> list[Estimates]:
        """The estimates of every repeat so far: under equal catchability, and under unequal."""
        plan = setting.plan
        assert isinstance(plan, Tracking)
        for rng in self._missing_batches(setting, _TRACKED_BATCH):
            self._batches.append(plan.estimates(plan.sample(_TRACKED_BATCH, setting.flaws, rng)))
            turns.give_way()
        return [self._joined(batches) for batches in zip(*self._batches, strict=True)]

    def _missing_batches(self, setting: Setting, size: int) -> Iterator[np.random.Generator]:
        """Yield a random generator for each batch that the caller has still to append."""
        if setting != self._setting:
            self._setting = setting
            self._batches = []
        while len(self._batches) * size < self.repeats:
            yield np.random.default_rng([self.seed, _REPEATS_STREAM, len(self._batches)])

    def _joined(self, batches: Sequence[Estimates]) -> Estimates:
        """The batches end to end, cut to the number of repeats asked for."""
        joined = Estimates(*np.hstack([(batch.value, batch.low, batch.high) for batch in batches]))
        return joined[: self.repeats]


def most_repeats(setting: Setting) -> int:
    return _MOST_TRACKED if isinstance(setting.plan, Tracking) else _MOST_REPEATS
