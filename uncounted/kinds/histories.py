"""Known animals, from their capture histories or from how often they were caught."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators import Estimate, Interval, Note, histories, repeated
from estimators.formatting import chance, count
from uncounted.kinds import repeated as samples
from uncounted.kinds.kind import Address, Counts, Kind, Method, Settings, brief, listed, one_by_one
from uncounted.kinds.number_text import LONGEST_LIST
from uncounted.kinds.repeated import Runs

_AS_ALIKE = Note(
    "two-occasions",
    "It takes three occasions to show how much animals differ, so these were taken as alike (mle).",
)
_AT_AN_END = Note(
    "first-or-last",
    "A size needs tags from before and captures after, so the first and last occasions have none.",
)


@dataclass(frozen=True, eq=False)
class Captures(Counts):
    """A row for each history, and how many animals share it: negative for those lost."""

    seen: NDArray[np.bool_]
    animals: NDArray[np.float64]

    def check(self) -> object:
        return self.as_samples().check()

    def fit(self) -> histories.Fit:
        return histories.fit(self.seen, self.animals)

    def estimate(self, given: Settings) -> Estimate:
        if (method := self._as_repeated(given)) is None:
            return self.fit().estimate(given.method, given.level)
        found = repeated.from_histories(
            self.seen, counts=self.animals, method=method, level=given.level
        )
        return found if method == given.method else replace(found, notes=(*found.notes, _AS_ALIKE))

    def address(self, settings: Settings) -> Address:
        if settings.method == OPEN.default_method:
            spelled = self.spelled()
            inputs = {"histories": spelled, "open": "yes"}
            return Address(
                "histories",
                inputs if len(spelled) <= LONGEST_LIST else {},
                len(spelled) <= LONGEST_LIST,
            )
        if method := self._as_repeated(settings):
            return self.as_samples().address(replace(settings, method=method))
        if len(spelled := self.spelled()) <= LONGEST_LIST:
            return Address("histories", {"histories": spelled})
        summary = Frequencies(self.fit().frequencies.tolist(), self.seen.shape[1])
        return replace(summary.address(settings), has_page=False)

    @property
    def simpler(self) -> Counts | None:
        return self.as_samples().simpler if self.seen.shape[1] == 2 else None

    def as_samples(self) -> Runs:
        before = np.logical_or.accumulate(self.seen, axis=1)
        after = np.logical_or.accumulate(self.seen[:, ::-1], axis=1)[:, ::-1]
        animals, lost = abs(self.animals), np.maximum(-self.animals, 0)
        caught, new = animals @ self.seen, np.diff(animals @ before, prepend=0)
        gone = -np.diff(lost @ after, append=0)
        released = (caught - gone).tolist() if gone[:-1].any() else None
        return Runs(caught.tolist(), (caught - new).tolist(), released)

    def grouped(self) -> list[tuple[str, int]]:
        """Each history with how many share it, the earliest first. The lost are kept apart."""
        digits = np.column_stack([self.seen, self.animals < 0]).view(np.uint8) + ord("0")
        keys = np.ascontiguousarray(digits).view(f"S{digits.shape[1]}")[:, 0]
        rows, which = np.unique(keys, return_inverse=True)
        pairs = zip(rows.tolist(), np.bincount(which, self.animals).tolist(), strict=True)
        return [(row[:-1].decode(), int(alike)) for row, alike in pairs][::-1]

    def spelled(self) -> str:
        return ",".join(row if alike == 1 else f"{row}:{alike}" for row, alike in self.grouped())

    def _as_repeated(self, given: Settings) -> str | None:
        """Two occasions cannot show that animals differ, so by default they are two samples."""
        if given.method == KIND.default_method and self.seen.shape[1] < 3:
            return samples.KIND.default_method
        return given.method if given.method in samples.KIND.methods else None


@dataclass(frozen=True)
class Frequencies(Counts):
    frequencies: Sequence[float]
    occasions: float | None = None

    def check(self) -> object:
        return self.fit()

    def fit(self) -> histories.Fit:
        return histories.fit_frequencies(**vars(self))

    def estimate(self, given: Settings) -> Estimate:
        return self.fit().estimate(given.method, given.level)

    def address(self, settings: Settings) -> Address:
        occasions = [self.occasions] if self.occasions else None
        return Address("histories", listed(frequencies=self.frequencies, occasions=occasions))


def _words(found: Estimate, address: Address) -> dict[str, str]:
    of_two = isinstance(found, repeated.HistoryEstimate) and len(found.caught) < 3
    bound = None if of_two or found.value is None else getattr(found, "chao", None)
    return {"Chao's bound": found.write(bound)} if bound else {}


KIND = Kind(
    key="histories",
    title="Known animals",
    icon=":material/fingerprint:",
    source="Otis and others (1978)",
    way="Mark them and let them go",
    guide=(
        "Several times, and I can tell each animal apart",
        "Note who turns up on each occasion, by numbered tags or by photographs. The answer "
        "allows for some being easier to catch than others.",
    ),
    methods={
        "varied": Method("Animals differ", "The default. Each has its own chance of capture."),
        "m0": Method("All alike (M0)", "One chance for all. It runs low if animals differ."),
        "mt": Method("Occasions differ (Mt)", "A chance for each occasion. It runs low likewise."),
        "mb": Method(
            "Trap response (Mb)",
            "For animals that learn to like or shun the trap. It uses first captures only.",
        ),
        "chao": Method("Chao's bound", "From those seen once and twice. The truth is often more."),
        "jackknife": Method(
            "Jackknife", "From those seen once (first order). It runs low when recaptures are few."
        ),
    },
    intervals="wide enough for animals that are alike and for animals that differ",
    estimate=one_by_one,
    batch=20,
    columns=("chao",),
    words=_words,
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Occasion(Estimate):
    """The size on one occasion, with what happened until the next."""

    survival: Interval | None
    newcomers: Interval | None


def _each_occasion(counts: Captures, given: Settings) -> Iterator[Occasion]:
    found = histories.jolly_seber(counts.seen, counts.animals, level=given.level)
    figures = zip(found.sizes, found.survivals, found.newcomers, found.textbook, strict=True)
    for size, survival, newcomers, own in figures:
        size = size or Estimate(
            value=None,
            low=own.caught,
            high=math.inf,
            se=None,
            level=given.level,
            method=given.method,
            certain=own.caught,
            notes=(_AT_AN_END,),
        )
        yield Occasion(**vars(size), survival=survival, newcomers=newcomers)


def _open_words(found: Occasion, _: Address) -> dict[str, str]:
    return {
        name: brief(figure, write)
        for name, figure, write in (
            ("Survival", found.survival, chance),
            ("Newcomers", found.newcomers, count),
        )
        if figure
    }


OPEN = replace(
    KIND,
    methods={"jolly-seber": Method("Animals come and go (Jolly-Seber)")},
    intervals="for each occasion's size, and for survival and newcomers until the next",
    each_occasion=lambda counts, given: list(_each_occasion(counts, given)),
    columns=(),
    figures=("survival", "newcomers"),
    words=_open_words,
)
# Files can also be worked up from their totals, which takes all animals as alike.
CAPTURES = replace(
    KIND, coarser=replace(samples.KIND, columns=KIND.columns, words=_words), opened=OPEN
)
FREQUENCIES = replace(
    KIND, methods={name: each for name, each in KIND.methods.items() if name not in ("mt", "mb")}
)
