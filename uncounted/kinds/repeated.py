"""Repeated samples, from each occasion's counts."""

from dataclasses import dataclass

from estimators import Estimate, repeated
from uncounted.kinds import recapture
from uncounted.kinds.kind import (
    Address,
    Counts,
    Kind,
    Method,
    Numbers,
    Settings,
    listed,
    one_by_one,
)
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


KIND = Kind(
    key="repeated",
    title="Repeated samples",
    icon=":material/repeat:",
    source="Schnabel (1938)",
    way="Mark them and let them go",
    guide=(
        "Several times, and I know only which had a mark",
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
    estimate=one_by_one,
    batch=50,
    simpler=recapture.KIND,
)
