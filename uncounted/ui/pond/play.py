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
_MOST_REPEATS, _BATCH = 5000, 1000
# Known fish are solved one survey at a time.
_MOST_TRACKED, _TRACKED_BATCH = 200, 10


@dataclass
class Play:
    """Samples are a function of the seed and the setting, so a slider reworks the same luck.

    Attributes
    ----------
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
    _restored: bool = False
    _setting: Setting | None = None
    _batches: list[tuple[Any, Estimates]] = field(default_factory=list)

    @classmethod
    def at(cls, pond: object) -> Self:
        """The visitor's progress, which starts again when `pond` changes."""
        play: Self | None = st.session_state.get("_play")
        if play is None or play.pond != pond:
            play = st.session_state["_play"] = cls(pond)
            st.session_state[GUESS.key] = None
        if isinstance(kept := (st.session_state.get("_kept_play") or {}).get("kept"), str):
            play._restore(kept)
        return play

    def keep(self) -> None:
        """Leave the progress with the browser's tab, so that a reload comes back to it."""
        data = {"name": "uncounted pond", "text": self._spelled if self._begun else ""}
        with st.container(key="unseen_play"):
            keeper = st.components.v2.component("keep", js=_KEEP)
            keeper(key="_kept_play", data=data, on_kept_change=touch)

    @property
    def _begun(self) -> bool:
        return bool(self.step or self.casts or self.revealed or self.repeats)

    @property
    def _spelled(self) -> str:
        return f"{self.pond}|{self.seed} {self.step} {self.casts} {self.revealed:d} {self.repeats}"

    def _restore(self, text: str) -> None:
        pond, _, numbers = text.rpartition("|")
        found = re.fullmatch(r"([0-9]{1,20}) ([0-6]) ([0-9]{1,9}) ([01]) ([0-9]{1,4})", numbers)
        if found and pond == str(self.pond) and not (self._begun or self._restored):
            self.seed, self.step, self.casts, revealed, repeats = map(int, found.groups())
            most = _MOST_TRACKED if "Tracking" in pond else _MOST_REPEATS
            self.revealed, self.repeats, self._restored = bool(revealed), min(repeats, most), True

    def sample(self, setting: Setting) -> Any:
        """This round's counts, or its histories."""
        rng = np.random.default_rng([self.seed, 0, self.casts])
        return setting.plan.sample(1, setting.flaws, rng)[0]

    def repeated(self, setting: Setting) -> tuple[Floats, Estimates]:
        """The counts and estimates of every repeat so far."""
        plan = setting.plan
        assert not isinstance(plan, Tracking)
        for rng in self._wanted(setting, _BATCH):
            counts = plan.sample(_BATCH, setting.flaws, rng)
            self._batches.append((counts, plan.estimates(counts)))
        parts, found = zip(*self._batches, strict=True)
        return np.concatenate(parts)[: self.repeats], self._joined(found)

    def tracked(self, setting: Setting) -> list[Estimates]:
        """Of every repeat so far: taking the fish as alike, and not."""
        plan = setting.plan
        assert isinstance(plan, Tracking)
        for rng in self._wanted(setting, _TRACKED_BATCH):
            self._batches.append(plan.estimates(plan.sample(_TRACKED_BATCH, setting.flaws, rng)))
            turns.give_way()
        return [self._joined(found) for found in zip(*self._batches, strict=True)]

    def _wanted(self, setting: Setting, size: int) -> Iterator[np.random.Generator]:
        """The luck of each batch that is still to be made."""
        if setting != self._setting:
            self._setting, self._batches = setting, []
        while len(self._batches) * size < self.repeats:
            yield np.random.default_rng([self.seed, 1, len(self._batches)])

    def _joined(self, found: Sequence[Estimates]) -> Estimates:
        joined = Estimates(*np.hstack([(each.value, each.low, each.high) for each in found]))
        return joined[: self.repeats]


def most_repeats(setting: Setting) -> int:
    return _MOST_TRACKED if isinstance(setting.plan, Tracking) else _MOST_REPEATS
