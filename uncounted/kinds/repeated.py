"""Repeated samples, from each occasion's counts, from histories or from frequencies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators import Estimate, InputError, repeated
from uncounted.kinds import recapture
from uncounted.kinds.kind import Address, Counts, Kind, Method, Numbers, Settings, listed
from uncounted.kinds.recapture import TwoSamples


@dataclass(frozen=True)
class Samples(Counts):
    caught: Numbers
    recaptured: Numbers
    released: Numbers | None = None
    at_large: Numbers | None = None

    def check(self) -> repeated.Fit:
        return repeated.fit(**vars(self))

    def estimate(self, given: Settings) -> Estimate:
        return repeated.estimate(**vars(self), method=given.method, level=given.level)

    def address(self, settings: Settings) -> Address:
        if (paired := self.simpler) and settings.method == "mle":
            inputs = paired.address(settings).inputs
            return Address("recapture", {name: inputs[name] for name in "tnk"})
        return Address("repeated", listed(**vars(self)))


class Runs(Samples):
    """Counted from a list of animals. With two runs it is also a tag and recapture."""

    @property
    def simpler(self) -> TwoSamples | None:
        if len(self.caught) != 2 or (self.released and self.released[0] != self.caught[0]):
            return None
        tagged = self.at_large[1] if self.at_large else self.caught[0]
        return TwoSamples(tagged, self.caught[1], self.recaptured[1])


@dataclass(frozen=True, eq=False)
class Captures(Counts):
    """A row for each history, and how many animals share it: negative for those lost."""

    seen: NDArray[np.bool_]
    alike: NDArray[np.float64]

    def check(self) -> object:
        return self.as_samples().check()

    def estimate(self, given: Settings) -> Estimate:
        return repeated.from_histories(
            self.seen, counts=self.alike, method=given.method, level=given.level
        )

    def address(self, settings: Settings) -> Address:
        return self.as_samples().address(settings)

    @property
    def simpler(self) -> TwoSamples | None:
        return self.as_samples().simpler

    def as_samples(self) -> Runs:
        before = np.logical_or.accumulate(self.seen, axis=1)
        after = np.logical_or.accumulate(self.seen[:, ::-1], axis=1)[:, ::-1]
        animals, lost = abs(self.alike), np.maximum(-self.alike, 0)
        caught, new = animals @ self.seen, np.diff(animals @ before, prepend=0)
        gone = -np.diff(lost @ after, append=0)
        released = (caught - gone).tolist() if gone[:-1].any() else None
        return Runs(caught.tolist(), (caught - new).tolist(), released)


@dataclass(frozen=True)
class Frequencies(Counts):
    frequencies: Sequence[float]

    def check(self) -> object:
        return repeated.from_frequencies(self.frequencies)

    def estimate(self, given: Settings) -> Estimate:
        return repeated.from_frequencies(self.frequencies, level=given.level)

    def address(self, settings: Settings) -> Address:
        return Address("repeated", listed(**vars(self)), has_page=False)


def _estimate(
    many: Sequence[Samples | Captures | Frequencies], given: Settings
) -> Iterator[Estimate | InputError]:
    for each in many:
        try:
            yield each.estimate(given)
        except InputError as error:
            yield error


def _words(found: Estimate, _: Address) -> dict[str, str]:
    bounded = isinstance(found, repeated.HistoryEstimate) and len(found.caught) > 2 and found.chao
    return {"Chao's bound": found.write(bounded)} if bounded else {}


KIND = Kind(
    key="repeated",
    title="Repeated samples",
    icon=":material/repeat:",
    guide=(
        "I catch and mark, again and again",
        "Tag the new animals on each of three or more occasions. The estimate firms up as the "
        "share with tags grows.",
    ),
    methods={
        "mle": Method(
            "Maximum likelihood",
            "The default. It uses each occasion's exact chances, and allows for any losses.",
        ),
        "schnabel": Method("Schnabel", "The classic formula, easy by hand. It runs a little high."),
        "schnabel-chapman": Method(
            "Schnabel, with Chapman's correction", "Less biased when there are few recaptures."
        ),
        "schumacher-eschmeyer": Method(
            "Schumacher and Eschmeyer",
            "The slope of the share tagged. Its standard error comes from the scatter.",
        ),
    },
    intervals="exact, or from the likelihood ratio when recaptures are many",
    estimate=_estimate,
    batch=50,
    columns=("chao",),
    words=_words,
    simpler=recapture.KIND,
)
FREQUENCIES = replace(
    KIND, methods={"chao": Method("Chao's bound")}, intervals="Chao's log-normal lower limits"
)
