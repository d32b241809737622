"""Many removal series side by side, and their likelihoods given the total that each caught.

A site's `p` is the chance of capture in its hardest pass. Arrays of it have a row for each site.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from estimators._numerics.special import Bools, Floats
from estimators.removal._series import Series

Rows = NDArray[np.intp]
# A log chance of escape below this is as good as none, and is raised to it to stay above zero.
_LEAST_LOG_ESCAPE = -100


@dataclass(frozen=True, eq=False)
class Sites:
    """Catches and scaled efforts, padded with zeros. `unit` is NaN where no effort was given."""

    catches: Floats
    efforts: Floats
    unit: Floats

    @classmethod
    def of(cls, series: Sequence[Series], has_efforts: Sequence[bool]) -> Self:
        catches, efforts = np.zeros((2, len(series), max(map(len, series))))
        for row, site in enumerate(series):
            catches[row, : len(site)] = site.catches
            efforts[row, : len(site)] = site.efforts
        return cls(catches, efforts, np.where(has_efforts, [site.unit for site in series], np.nan))

    def __len__(self) -> int:
        return len(self.catches)

    def __getitem__(self, rows: Rows | Bools) -> Self:
        return type(self)(self.catches[rows], self.efforts[rows], self.unit[rows])

    def digest(self) -> str:
        """A name for these data, which is the same in any process and differs for any others."""
        table = np.column_stack([self.catches, self.efforts, np.nan_to_num(self.unit, nan=-1)])
        # Adding zero turns -0.0 into 0.0, whose bytes differ.
        content = repr(table.shape).encode() + (table + 0.0).astype("<f8").tobytes()
        return hashlib.sha256(content).hexdigest()

    @cached_property
    def total(self) -> Floats:
        return np.asarray(self.catches.sum(axis=1))

    @cached_property
    def passes(self) -> Rows:
        return np.asarray(np.count_nonzero(self.efforts, axis=1))

    @property
    def mean_effort(self) -> Floats:
        return np.asarray(self.efforts.sum(axis=1) / self.passes)

    @property
    def informative(self) -> Bools:
        """Whether each can say anything about the catchability."""
        return np.asarray((self.passes > 1) & (self.total > 0))

    def log_likelihood_and_odds(self, p: Floats) -> tuple[Floats, Floats]:
        """The log-likelihood of p given the total, and the odds that an animal is never caught.

        Both are (sites, values of p). One row of p serves all if their efforts are the same.

        Given their total the catches are multinomial. Pass i's probability is x_i p times that of
        escaping the passes before it, over that of being caught at all.
        """
        efforts = self.efforts[: len(p)]
        logs = self.total[:, None] * np.log(p)
        log_escape = np.zeros_like(p)
        for rows, index in self._each_pass():
            logs[rows] += self.catches[rows, index, None] * log_escape[rows]
            log_escape[rows] += np.log1p(-efforts[rows, index, None] * p[rows])
        caught = -np.expm1(log_escape)
        odds = np.exp(np.maximum(log_escape, _LEAST_LOG_ESCAPE)) / caught
        return logs - self.total[:, None] * np.log(caught), odds

    def fit_p_values(self, p: Floats) -> Floats:
        """Each site's p-value in a chi-square test of its catches, at that site's `p`."""
        expected = self._expected_shares(p) * self.total[:, None]
        # Pearson's statistic, with small expectations kept from blowing it up.
        statistic = ((self.catches - expected) ** 2 / np.maximum(expected, 1)).sum(axis=1)
        return np.where(
            self.passes > 2, special.chdtrc(np.maximum(self.passes - 2, 1), statistic), 1
        )

    def falling_catchability_score(self, p: Floats) -> tuple[Floats, Floats]:
        """Each site's score for a catch that falls more slowly with each pass, and its variance.

        That is the square of the effort already spent, less what a different p would explain.
        """
        shares = self._expected_shares(p)
        spent = np.cumsum(self.efforts, axis=1) - self.efforts

        def centred(values: Floats) -> Floats:
            return np.asarray(values - (shares * values).sum(axis=1, keepdims=True))

        rates = self.efforts / (1 - self.efforts * p[:, None])
        slope = centred(np.cumsum(rates, axis=1) - rates)
        square = centred(spent**2)
        explained = (shares * slope * square).sum(axis=1) / np.maximum(
            (shares * slope**2).sum(axis=1), 1e-100
        )
        # Two passes fit any fall exactly, so they have no score.
        residual = np.where(self.passes[:, None] > 2, square - explained[:, None] * slope, 0)
        return (self.catches * residual).sum(axis=1), self.total * (shares * residual**2).sum(
            axis=1
        )

    def _expected_shares(self, p: Floats) -> Floats:
        """The share of its site's total that each pass is expected to take."""
        misses = np.log1p(-self.efforts * p[:, None])
        shares = self.efforts * np.exp(
            np.maximum(np.cumsum(misses, axis=1) - misses, _LEAST_LOG_ESCAPE)
        )
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def _each_pass(self) -> Iterator[tuple[Rows | slice, int]]:
        """Yield the sites that made each pass, with its index."""
        for index in range(self.passes.max()):
            made = self.passes > index
            yield slice(None) if made.all() else np.flatnonzero(made), index
