"""The four designs on one population, at as near the same expected catch as whole numbers allow."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.records import Recorded
from estimators.formatting import count
from estimators.recapture._methods import METHODS
from estimators.recapture._sampling import SamplingDistribution, Scheme
from estimators.recapture._survey import DESIGNS

MOST_COMPARED = 10**6

Pair = tuple[str, str]


@dataclass(frozen=True)
class Comparison(Recorded):
    """What `compare` gives. `least_biased` names a method for each design."""

    least_biased: ClassVar[dict[str, str]] = {
        "release": "bailey",
        "collect": "chapman",
        "release-until": "unbiased",
        "collect-until": "unbiased",
    }
    population: int
    tagged: int
    caught: int
    level: float
    _also = ("most_efficient", "is_fair")

    @classmethod
    def _checked(cls, tagged: object, untagged: object, caught: object, level: object) -> Self:
        t = checks.positive_whole("tagged", tagged, most=MOST_COMPARED)
        total = t + checks.whole("untagged", untagged, most=MOST_COMPARED)
        n = checks.positive_whole("caught", caught)
        if n > total:
            raise InputError("caught", n, f"there are only {count(total)} to catch")
        return cls(total, t, n, checks.level(level))

    @cached_property
    def _schemes(self) -> dict[str, Scheme]:
        total, t, n = self.population, self.tagged, self.caught
        stops = {"release-until": n * t / total, "collect-until": min(n * (t + 1) / (total + 1), t)}
        return {
            name: Scheme(total, t, design, max(1, round(stops.get(name, n))), self.level)
            for name, design in DESIGNS.items()
        }

    @cached_property
    def results(self) -> dict[Pair, SamplingDistribution]:
        """Each design with each method made for it. In design 3, Petersen's is the unbiased one."""
        return {
            (design, name): scheme.distribution(name)
            for design, scheme in self._schemes.items()
            for name, method in METHODS.items()
            if design in method.made_for and (design, name) != ("release-until", "petersen")
        }

    @property
    def is_fair(self) -> bool:
        """Whether the expected catches are within a tenth of each other."""
        return all(
            abs(scheme.expected_catch / self.caught - 1) <= 0.1 for scheme in self._schemes.values()
        )

    @property
    def most_efficient(self) -> Pair:
        """Of each design's least biased method, the one with the least root mean square error."""
        return min(self.least_biased.items(), key=lambda pair: self.results[pair].rmse or 0)

    def distribution(self, design: str, method: str) -> SamplingDistribution:
        """For any design and method, whether or not they were made for each other."""
        scheme = checks.choice("design", design, self._schemes)
        checks.choice("method", method, METHODS)
        return self.results.get((design, method)) or scheme.distribution(method)

    def size(self, design: str) -> int:
        """The catch that a design sets, or the number of recaptures at which it stops."""
        return checks.choice("design", design, self._schemes).size

    @property
    def nester(self) -> dict[Pair, tuple[float, float]]:
        """The mean and standard deviation of the total by Nester's formulas, where he has them."""
        total, t = self.population, self.tagged
        x, third, fourth = (
            total - t,
            self._schemes["release-until"].size,
            self._schemes["collect-until"].size,
        )
        s = math.sqrt(x * (x + t + 1) * (t - fourth + 1) / (fourth * (t + 2)))
        return {
            ("release-until", "unbiased"): (total, math.sqrt(x * (x + t) / third)),
            ("collect-until", "mle-approx"): (t + x * t / (t + 1) - 0.5, s * t / (t + 1)),
            ("collect-until", "unbiased"): (total, s),
        }
