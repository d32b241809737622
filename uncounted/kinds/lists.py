"""Overlapping lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from estimators import Estimate, lists
from estimators.formatting import chance
from uncounted.kinds.kind import Address, Counts, Kind, Method, Settings, one_by_one

MOST = 6
LONGEST_NAME = 30


@dataclass(frozen=True)
class Overlaps(Counts):
    overlaps: Mapping[str, float]
    names: Sequence[str]

    def check(self) -> lists.Fit:
        return lists.fit(self.overlaps, self.names)

    def estimate(self, given: Settings) -> Estimate:
        return self.check().estimate([] if given.method == "independent" else None, given.level)

    def address(self, settings: Settings) -> Address:
        names = ",".join(quote(name[:LONGEST_NAME], safe=" ") for name in self.names)
        model = {"pairs": "none"} if settings.method == "independent" else {}
        return Address(
            "lists", {"overlaps": spelled(self.overlaps), "names": names} | model, has_method=True
        )


def spelled(overlaps: Mapping[str, float]) -> str:
    return ",".join(f"{pattern}:{many:.15g}" for pattern, many in overlaps.items())


def _words(found: Estimate, _: Address) -> dict[str, str]:
    shares = [each.value for each in getattr(found, "completeness", ()) if each.value is not None]
    return {"Each list holds": ", ".join(map(chance, shares))} if shares else {}


KIND = Kind(
    key="lists",
    title="Overlapping lists",
    icon=":material/join:",
    source="Fienberg (1972)",
    way="Nothing, but I have lists of them",
    guide=(
        "I have lists that overlap",
        "Match two to six lists of the same cases, people or web pages. How much they overlap "
        "tells you how many are on none.",
    ),
    methods={
        "log-linear": Method("Any two lists may go together"),
        "independent": Method("The lists are independent"),
    },
    intervals="from the profile likelihood, or for two lists exact",
    estimate=one_by_one,
    batch=20,
    words=_words,
    has_density=False,
)
