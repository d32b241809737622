"""One visitor's progress at a pond. It stays out of the link, so each draws their own samples."""

import secrets
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import streamlit as st

from estimators import Estimates
from uncounted.arrays import Floats
from uncounted.ui.pond.inputs import GUESS, Setting

MOST_REPEATS = 5000
_BATCH = 1000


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
    _setting: Setting | None = None
    _batches: list[tuple[Floats, Estimates]] = field(default_factory=list)

    @classmethod
    def at(cls, pond: object) -> Self:
        """The visitor's progress, which starts again when `pond` changes."""
        play: Self | None = st.session_state.get("_play")
        if play is None or play.pond != pond:
            play = st.session_state["_play"] = cls(pond)
            st.session_state[GUESS.key] = None
        return play

    def sample(self, setting: Setting) -> list[int]:
        rng = np.random.default_rng([self.seed, 0, self.casts])
        return [int(count) for count in setting.plan.sample(1, setting.flaws, rng)[0]]

    def repeated(self, setting: Setting) -> tuple[Floats, Estimates]:
        """The counts and estimates of every repeat so far."""
        if setting != self._setting:
            self._setting, self._batches = setting, []
        while len(self._batches) * _BATCH < self.repeats:
            rng = np.random.default_rng([self.seed, 1, len(self._batches)])
            counts = setting.plan.sample(_BATCH, setting.flaws, rng)
            self._batches.append((counts, setting.plan.estimates(counts)))
        parts, found = zip(*self._batches, strict=True)
        joined = Estimates(*np.hstack([(each.value, each.low, each.high) for each in found]))
        return np.concatenate(parts)[: self.repeats], joined[: self.repeats]
