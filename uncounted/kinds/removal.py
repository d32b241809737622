"""Removal."""

import math
from dataclasses import dataclass

from estimators import Estimate, removal
from estimators.formatting import number
from uncounted.kinds.kind import Address, Counts, Kind, Method, Numbers, Settings, Sharing, listed


@dataclass(frozen=True)
class Passes(Counts):
    catches: Numbers
    efforts: Numbers | None = None

    def check(self) -> object:
        return removal.fit(**vars(self), weighed=None)

    def address(self, settings: Settings) -> Address:
        return Address("removal", listed(**vars(self)))

    @property
    def method(self) -> str | None:
        return "leslie" if any((each or 0) % 1 for each in self.catches) else None


def _words(found: Estimate, address: Address) -> dict[str, str]:
    heading = "Catchability per unit of effort" if "efforts" in address.inputs else "Catchability"
    catchability = getattr(found, "catchability", None)
    return {heading: number(catchability, 2)} if catchability else {}


KIND = Kind(
    key="removal",
    title="Removal",
    icon=":material/trending_down:",
    source="Akamine (1990)",
    way="Catch them and keep them out",
    guide=(
        "I can catch and remove, pass after pass",
        "Fish or trap a closed-off place several times, keeping each catch out. How fast the "
        "catches fall tells you how many there were.",
    ),
    methods={
        "mle": Method(
            "Maximum likelihood", "The default. It allows any efforts. Also called Moran's."
        ),
        "mle-whole": Method("Whole-number maximum likelihood", "To match MicroFish."),
        "zippin": Method("Zippin", "The classic formula. With two passes it is Seber's."),
        "carle-strub": Method(
            "Carle and Strub",
            "What many fishery agencies report. It gives a number even when the data say nothing.",
        ),
        "schnute": Method("Schnute", "When the first pass catches more easily than the rest."),
        "leslie": Method("Leslie", "A line that you can draw by hand. It accepts weights."),
        "delury": Method(
            "DeLury", "The same, on logarithms. It runs low when a pass takes a large share."
        ),
    },
    intervals="from the likelihood with catchability integrated out (for catches that are "
    "weights, from the regression)",
    estimate=lambda many, given: removal.estimate_many(
        map(vars, many), method=given.method, level=given.level
    ),
    batch=500,
    options=("size",),
    columns=("catchability",),
    words=_words,
    sharing=Sharing(
        "catchability",
        "sites",
        "no upper limit",
        helps=lambda found: math.isinf(found.high),
        teaches=lambda counts: len(counts.catches) > 1 and any(counts.catches),
        pool=lambda many, given, _: (
            removal.pooled(
                [each.catches for each in many], [each.efforts for each in many], level=given.level
            ).sites
        ),
    ),
)
