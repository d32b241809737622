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
from estimators.recapture._two_samples import DESIGNS

# Of the tagged, and of the untagged.
MOST_COMPARED = 10**6
# Expected catches within this share of the one asked for make a fair comparison.
_FAIR_SHARE = 0.1

DesignAndMethod = tuple[str, str]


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
        tags = checks.positive_whole("tagged", tagged, most=MOST_COMPARED)
        total = tags + checks.whole("untagged", untagged, most=MOST_COMPARED)
        catch = checks.positive_whole("caught", caught)
        if catch > total:
            raise InputError("caught", catch, f"there are only {count(total)} to catch")
        return cls(total, tags, catch, checks.level(level))

    @cached_property
    def _schemes(self) -> dict[str, Scheme]:
        """Each design, with a fixed catch or with the recaptures that take as large a one."""
        total, tagged, caught = self.population, self.tagged, self.caught
        sizes = {
            "release": caught,
            "collect": caught,
            "release-until": caught * tagged / total,
            "collect-until": min(caught * (tagged + 1) / (total + 1), tagged),
        }
        return {
            name: Scheme(total, tagged, design, max(1, round(sizes[name])), self.level)
            for name, design in DESIGNS.items()
        }

    @cached_property
    def results(self) -> dict[DesignAndMethod, SamplingDistribution]:
        """Each design with each method made for it.

        Under `release-until` Petersen's is the unbiased one, and is not listed twice.
        """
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
            abs(scheme.expected_catch / self.caught - 1) <= _FAIR_SHARE
            for scheme in self._schemes.values()
        )

    @property
    def most_efficient(self) -> DesignAndMethod:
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
    def nester(self) -> dict[DesignAndMethod, tuple[float, float]]:
        """The mean and standard deviation of the total by Nester's formulas, where he has them.

        t is the number tagged, x the untagged, and k the recaptures at which a design stops.
        """
        total = self.population
        t = self.tagged
        x = total - t
        k = self._schemes["release-until"].size
        release_sd = math.sqrt(x * (x + t) / k)
        k = self._schemes["collect-until"].size
        collect_sd = math.sqrt(x * (x + t + 1) * (t - k + 1) / (k * (t + 2)))
        return {
            ("release-until", "unbiased"): (total, release_sd),
            ("collect-until", "mle-approx"): (t + x * t / (t + 1) - 0.5, collect_sd * t / (t + 1)),
            ("collect-until", "unbiased"): (total, collect_sd),
        }
