"""Repeated samples, ready for drawing."""

from dataclasses import dataclass

import numpy as np

from estimators import repeated
from estimators._results import Estimate, normal_quantile
from estimators._special import Floats
from estimators.repeated._occasions import Occasions

MOST_STEPS = 14


@dataclass(frozen=True)
class Progress:
    occasions: Occasions
    best: Estimate

    def relative_likelihood(self, totals: Floats) -> Floats:
        top = (
            0
            if self.best.value is None
            else self.occasions.log_likelihood(np.array(float(self.best.value)))
        )
        return np.asarray(np.exp(np.minimum(self.occasions.log_likelihood(totals) - top, 0)))

    def steps(self) -> dict[int, Estimate]:
        """The estimate after each occasion that can give one, or after evenly spaced ones."""
        many, start = len(self.occasions), 1 if self.occasions.tagged[0] else 2
        earlier = np.unique(
            np.linspace(start, many, MOST_STEPS if many <= 50 else MOST_STEPS // 2)
            .round()
            .astype(int)
        )[:-1].tolist()
        return {
            last: repeated._estimate(self.occasions.first(last), "mle", self.best.level)
            for last in earlier
        } | {many: self.best}

    def shares(self) -> tuple[Floats, Floats, Floats]:
        """For each occasion, the share tagged, the share expected, and how far luck moves it."""
        caught = np.maximum(self.occasions.caught, 1)
        mean, variance = self.occasions.expected(self.best.value or 1e40)
        return (
            self.occasions.recaptured / caught,
            mean / caught,
            normal_quantile(0.95) * np.sqrt(variance) / caught,
        )
