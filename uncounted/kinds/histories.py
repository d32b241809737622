"""Known animals, from their capture histories or from how often they were caught."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from estimators import Estimate, Note, histories, repeated
from uncounted.kinds import history_text, jolly_seber
from uncounted.kinds import repeated as repeated_samples
from uncounted.kinds.call import Call
from uncounted.kinds.kind import (
    Counts,
    Form,
    Guide,
    Kind,
    Method,
    Settings,
)
from uncounted.kinds.links import Address, Inputs, Parameter
from uncounted.kinds.number_text import LONGEST_LIST, spell_cell, spell_lists
from uncounted.kinds.recapture import TwoSamples
from uncounted.kinds.repeated import Runs

_ROUTE = "histories"
_OCCASIONS_TO_SHOW_DIFFERENCES = 3
_TAKEN_AS_ALIKE = Note(
    "two-occasions",
    "It takes three occasions to show how much animals differ, so these were taken as alike (mle).",
)

HISTORIES = Parameter(
    "histories",
    "Histories, or a log of sightings",
    "table",
    phrase="histories (1 for seen, then after a colon how many animals) {}",
    default="",
    help="**Histories**: one for each animal, with 1 when it was seen and 0 when not. 0110:4 "
    "stands for four animals alike.\n\n**A log**: two columns from a spreadsheet, such as Night "
    "and Tag, with a row for each sighting.",
)
TIMES_SEEN = Parameter(
    "frequencies",
    "How many were seen once, twice… (f)",
    "numbers",
    phrase="numbers seen once, twice and so on {}",
    default="",
    placeholder="43 16 8",
    help="Start with those seen just once, and write 0 for any number of times that none was seen.",
)
OCCASIONS = Parameter(
    "occasions",
    "Occasions (t)",
    "number",
    phrase="{} occasions",
    phrase_if_blank="an unknown number of occasions",
    placeholder="if known",
)


@dataclass(frozen=True, eq=False)
class Captures(Counts):
    """A row for each history, and how many animals share it: negative for those lost."""

    seen: history_text.Seen
    animals: history_text.Animals

    @classmethod
    def from_link(cls, inputs: Inputs) -> "Captures":
        return cls(*history_text.read(HISTORIES.text(inputs)))

    @property
    def occasions(self) -> int:
        return int(self.seen.shape[1])

    def check(self) -> object:
        return self.as_samples().check()

    def fit(self) -> histories.Fit:
        return histories.fit(self.seen, self.animals)

    def call(self, settings: Settings) -> Call:
        call = Call(histories.estimate, history_text.as_arguments(self.seen, self.animals))
        return call.adding(method=settings.method, level=settings.level)

    def estimate(self, settings: Settings) -> Estimate:
        # The same as the call, without writing out a large file's histories as text.
        return self.fit().estimate(settings.method, settings.level)

    def address(self, settings: Settings) -> Address:
        spelled = self.spelled()
        if len(spelled) > LONGEST_LIST:
            return replace(self.as_frequencies().address(settings), has_page=False)
        return Address(_ROUTE, {HISTORIES.key: spelled} | settings.inputs(KIND.default_method))

    def input_columns(self, settings: Settings) -> dict[str, object]:
        return self.as_frequencies().input_columns(settings)

    def as_frequencies(self) -> "Frequencies":
        return Frequencies(self.fit().frequencies.tolist(), self.occasions)

    def as_samples(self) -> Runs:
        totals = repeated.fit_histories(self.seen, counts=self.animals)
        lost_some = (totals.released < totals.caught)[:-1].any()
        released = totals.released.tolist() if lost_some else None
        return Runs(totals.caught.tolist(), totals.recaptured.tolist(), released)

    def as_two_samples(self) -> TwoSamples | None:
        return self.as_samples().as_two_samples() if self.occasions == 2 else None

    def grouped(self) -> list[tuple[str, int]]:
        return history_text.grouped(self.seen, self.animals)

    def spelled(self) -> str:
        return history_text.spell(self.seen, self.animals)


@dataclass(frozen=True)
class Frequencies(Counts):
    """How many were seen once, twice and so on."""

    frequencies: Sequence[float]
    occasions: float | None = None

    @classmethod
    def from_link(cls, inputs: Inputs) -> "Frequencies":
        return cls(TIMES_SEEN.numbers(inputs), OCCASIONS.number(inputs))

    def check(self) -> histories.Fit:
        return self.fit()

    def fit(self) -> histories.Fit:
        return histories.fit_frequencies(**vars(self))

    def call(self, settings: Settings) -> Call:
        call = Call(histories.from_frequencies, vars(self))
        return call.adding(model=settings.method, level=settings.level)

    def address(self, settings: Settings) -> Address:
        occasions = [self.occasions] if self.occasions else None
        inputs = spell_lists(frequencies=self.frequencies, occasions=occasions)
        return Address(_ROUTE, inputs | settings.inputs(KIND.default_method))

    def input_columns(self, settings: Settings) -> dict[str, object]:
        return {"frequencies": spell_cell(self.frequencies), "occasions": self.occasions}


@dataclass(frozen=True)
class CapturesAsSamples(Counts):
    """Histories estimated from each occasion's totals, which takes all animals as alike."""

    captures: Captures

    def call(self, settings: Settings) -> Call:
        arguments = {"histories": self.captures.seen, "counts": self.captures.animals}
        call = Call(repeated.from_histories, arguments)
        return call.adding(method=self._method(settings), level=settings.level)

    def estimate(self, settings: Settings) -> Estimate:
        estimate = super().estimate(settings)
        if self._method(settings) == settings.method:
            return estimate
        return replace(estimate, notes=(*estimate.notes, _TAKEN_AS_ALIKE))

    def address(self, settings: Settings) -> Address:
        return self.captures.as_samples().address(replace(settings, method=self._method(settings)))

    def _method(self, settings: Settings) -> str:
        kind = repeated_samples.KIND
        return settings.method if settings.method in kind.methods else kind.default_method


def _text_columns(estimate: Estimate, _: Address) -> dict[str, str]:
    too_few_occasions = (
        isinstance(estimate, repeated.HistoryEstimate)
        and len(estimate.caught) < _OCCASIONS_TO_SHOW_DIFFERENCES
    )
    bound = getattr(estimate, "chao", None)
    if too_few_occasions or estimate.value is None or not bound:
        return {}
    return {"Chao's bound": estimate.write(bound)}


KIND = Kind(
    route=_ROUTE,
    title="Known animals",
    icon=":material/fingerprint:",
    source="Otis and others (1978)",
    guide=Guide(
        "mark",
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
    forms=(
        Form("histories", (HISTORIES,), (), Captures.from_link),
        Form("frequencies", (TIMES_SEEN,), (OCCASIONS,), Frequencies.from_link, ": how often"),
    ),
    intervals="wide enough for animals that are alike and for animals that differ",
    batch_size=20,
    columns=("chao",),
    text_columns=_text_columns,
)

# The rest is the kind as a file has it, where the counts decide which methods are on offer.

_AS_SAMPLES = replace(
    repeated_samples.KIND,
    convert=lambda captures, _: CapturesAsSamples(captures),
    columns=KIND.columns,
    text_columns=KIND.text_columns,
)


def _alternatives(surveys: Sequence[Captures]) -> list[Kind]:
    if all(captures.as_two_samples() for captures in surveys):
        # Two occasions show nothing that their totals would lose, so those lead.
        return [_AS_SAMPLES, CAPTURES, repeated_samples.AS_TWO_SAMPLES, jolly_seber.KIND]
    return [CAPTURES, _AS_SAMPLES, jolly_seber.KIND]


def _as_samples_if_short(captures: Captures, settings: Settings) -> Counts:
    """Too few occasions cannot show that animals differ, so by default they are plain samples."""
    is_short = captures.occasions < _OCCASIONS_TO_SHOW_DIFFERENCES
    if is_short and settings.method == KIND.default_method:
        return CapturesAsSamples(captures)
    return captures


CAPTURES: Kind = replace(KIND, alternatives=_alternatives, convert=_as_samples_if_short)
# These two models need to know when each animal was seen.
FREQUENCIES = replace(
    KIND, methods={name: each for name, each in KIND.methods.items() if name not in ("mt", "mb")}
)
