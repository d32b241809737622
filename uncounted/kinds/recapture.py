"""Tag and recapture."""

from dataclasses import dataclass

from estimators import recapture
from uncounted.kinds.kind import Address, Counts, Kind, Method, Settings, listed


@dataclass(frozen=True)
class TwoSamples(Counts):
    tagged: float | None
    caught: float | None
    recaptured: float | None

    def check(self) -> object:
        return recapture.fit(**vars(self))

    def address(self, settings: Settings) -> Address:
        counts = listed(t=[self.tagged], n=[self.caught], k=[self.recaptured])
        return Address("recapture", {"design": settings.design} | counts)


KIND = Kind(
    key="recapture",
    title="Tag and recapture",
    icon=":material/sell:",
    source="Nester (2006)",
    way="Mark them and let them go",
    guide=(
        "I mark once, and look once",
        "Tag a first batch and let it mix. The share of tags in a second batch tells you the "
        "total. It also works for photographs of stripes, or two lists made independently.",
    ),
    methods={
        "mle": Method("Maximum likelihood", "The default. Always a whole number that is possible."),
        "mle-approx": Method(
            "Approximate maximum likelihood",
            "To get close to the peak by hand, when animals are kept aside.",
        ),
        "petersen": Method(
            "Petersen (Lincoln index)",
            "To explain the idea. With a fixed catch it runs high when recaptures are few.",
        ),
        "chapman": Method(
            "Chapman",
            "For a fixed catch, kept aside. Nearly unbiased, and what most agencies report.",
        ),
        "bailey": Method("Bailey", "For a fixed catch, each put back. Nearly unbiased."),
        "unbiased": Method(
            "Unbiased",
            "To average many surveys that went on until enough tags. A fixed catch has none.",
        ),
    },
    intervals="exact",
    estimate=lambda many, given: recapture.estimate_many(
        map(vars, many), design=given.design, method=given.method, level=given.level
    ),
    batch=500,
    options=("design",),
    details=lambda given: f", design {given.design}",
)
