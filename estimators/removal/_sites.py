"""Many removal series side by side, and their likelihoods given the total that each caught.

A site's `p` is the chance of capture in its hardest pass, before any fall. Arrays of it have a row
for each site.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from estimators._numerics.special import Bools, Floats
from estimators.removal._fall import effective_efforts
from estimators.removal._series import Series
from estimators.removal._tags import Tags

Rows = NDArray[np.intp]
# A log chance of escape below this is as good as none, and is raised to it to stay above zero.
_LEAST_LOG_ESCAPE = -100


@dataclass(frozen=True, eq=False)
class Sites:
    """Catches, scaled efforts and recaptures of tags, padded with zeros.

    Attributes
    ----------
    unit
        NaN where no effort was given.
    tagged
        How many were tagged at each site before its first pass.
    fall
        The c of `effective_efforts`, at which the likelihoods and the tests are worked out.
    """

    catches: Floats
    efforts: Floats
    unit: Floats
    tagged: Floats
    recaptured: Floats
    fall: float = 0.0

    @classmethod
    def of(
        cls, series: Sequence[Series], has_efforts: Sequence[bool], tags: Sequence[Tags | None]
    ) -> Self:
        catches, efforts, recaptured = np.zeros((3, len(series), max(map(len, series))))
        tagged = np.zeros(len(series))
        for row, (site, site_tags) in enumerate(zip(series, tags, strict=True)):
            catches[row, : len(site)] = site.catches
            efforts[row, : len(site)] = site.efforts
            if site_tags:
                tagged[row] = site_tags.tagged
                recaptured[row, : len(site)] = site_tags.recaptured
        unit = np.where(has_efforts, [site.unit for site in series], np.nan)
        return cls(catches, efforts, unit, tagged, recaptured)

    def __len__(self) -> int:
        return len(self.catches)

    def __getitem__(self, rows: Rows | Bools) -> Self:
        arrays = self.catches, self.efforts, self.unit, self.tagged, self.recaptured
        catches, efforts, unit, tagged, recaptured = (array[rows] for array in arrays)
        return type(self)(catches, efforts, unit, tagged, recaptured, self.fall)

    def with_fall(self, fall: float) -> Self:
        return replace(self, fall=fall)

    def ignoring_tags(self) -> Self:
        """The same catches, as if no one had looked for tags."""
        return replace(
            self, tagged=np.zeros_like(self.tagged), recaptured=np.zeros_like(self.recaptured)
        )

    def digest(self) -> str:
        """A name for these data, which is the same in any process and differs for any others."""
        table = np.column_stack([self.catches, self.efforts, np.nan_to_num(self.unit, nan=-1)])
        if self.tagged.any():
            table = np.column_stack([table, self.tagged, self.recaptured])
        # Adding zero turns -0.0 into 0.0, whose bytes differ.
        content = repr(table.shape).encode() + (table + 0.0).astype("<f8").tobytes()
        return hashlib.sha256(content).hexdigest()

    @cached_property
    def total(self) -> Floats:
        return np.asarray(self.catches.sum(axis=1))

    @cached_property
    def back(self) -> Floats:
        """How many of each site's tagged were recaptured."""
        return np.asarray(self.recaptured.sum(axis=1))

    @cached_property
    def untagged(self) -> Floats:
        """How many each site caught with no tag."""
        return self.total - self.back

    @cached_property
    def passes(self) -> Rows:
        return np.asarray(np.count_nonzero(self.efforts, axis=1))

    @property
    def mean_effort(self) -> Floats:
        return np.asarray(self.efforts.sum(axis=1) / self.passes)

    @property
    def informative(self) -> Bools:
        """Whether each can say anything about the catchability."""
        return np.asarray((self.passes > 1) & (self.total > 0) | (self.tagged > 0))

    @property
    def falls(self) -> Bools:
        """`Series.falls` for each site."""
        midway = np.cumsum(self.efforts, axis=1) - self.efforts / 2
        halves = self.efforts.sum(axis=1) / 2
        return np.asarray((self.catches * midway).sum(axis=1) < self.total * halves)

    @property
    def can_show_a_fall(self) -> bool:
        """Two passes with no tags fit any fall, and one pass has none."""
        return bool((self.passes > 2).any() or (self.passes.max() > 1 and self.tagged.any()))

    def log_likelihood_and_odds(self, p: Floats) -> tuple[Floats, Floats]:
        """The log-likelihood of p given the total, and the odds that an animal is never caught.

        Both are (sites, values of p). One row of p serves all if their efforts are the same.

        Given their total the untagged catches are multinomial. Pass i's probability is x_i p times
        that of escaping the passes before it, over that of being caught at all. The tagged are
        multinomial too, but with a cell for those never caught in place of that division.
        """
        efforts = self._effective_efforts[: len(p)]
        logs = self.total[:, None] * np.log(p)
        log_escape = np.zeros_like(p)
        for rows, index in self._each_pass():
            logs[rows] += self.catches[rows, index, None] * log_escape[rows]
            log_escape[rows] += np.log1p(-efforts[rows, index, None] * p[rows])
        caught = -np.expm1(log_escape)
        odds = np.exp(np.maximum(log_escape, _LEAST_LOG_ESCAPE)) / caught
        if self.tagged.any():
            logs += (self.tagged - self.back)[:, None] * log_escape
        if self.fall:
            logs += self._log_fall_factors[:, None]
        return logs - self.untagged[:, None] * np.log(caught), odds

    def chi_squares(self, p: Floats) -> Floats:
        """Pearson's statistic for each site's catches, at that site's `p`."""
        expected = self._expected_shares(p) * self.total[:, None]
        # Small expectations are kept from blowing it up.
        statistics = ((self.catches - expected) ** 2 / np.maximum(expected, 1)).sum(axis=1)
        # Two passes leave nothing to test.
        return np.where(self.passes > 2, statistics, 0)

    def fit_p_values(self, chi_squares: Floats) -> Floats:
        """The chance of each site's chi-square or more, with its `p` fitted."""
        return np.asarray(special.chdtrc(np.maximum(self.passes - 2, 1), chi_squares))

    @property
    def late_tags_z(self) -> float:
        """How much later than the untagged the tagged are caught, in standard deviations.

        This is Mantel's test for a trend over the passes, with each site a stratum. It holds
        whatever the catchability does.
        """
        total = np.maximum(self.total, 1)
        shares = self.catches / total[:, None]
        order = np.arange(self.catches.shape[1])
        lateness = order - (shares @ order)[:, None]
        draws = self.back * self.untagged / np.maximum(total - 1, 1)
        variance = draws @ (shares * lateness**2).sum(axis=1)
        score = (self.recaptured * lateness).sum()
        # With less variance than this, the score is too far from Normal to judge.
        return float(score / np.sqrt(variance)) if variance > 1 else 0.0

    def falling_catchability_score(self, p: Floats) -> tuple[Floats, Floats]:
        """Each site's score for a catch that falls more slowly with each pass, and its variance.

        That is the square of the effort already spent, less what a different p would explain.
        """
        shares = self._expected_shares(p)
        spent = np.cumsum(self.efforts, axis=1) - self.efforts

        def centred(values: Floats) -> Floats:
            return np.asarray(values - (shares * values).sum(axis=1, keepdims=True))

        rates = self._effective_efforts / (1 - self._effective_efforts * p[:, None])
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

    @cached_property
    def _effective_efforts(self) -> Floats:
        return effective_efforts(self.efforts, self.fall)

    @cached_property
    def _log_fall_factors(self) -> Floats:
        """The part of each site's log-likelihood that depends on the fall, and not on p."""
        made = self.efforts > 0
        factors = np.divide(
            self._effective_efforts, self.efforts, out=np.ones_like(self.efforts), where=made
        )
        return np.asarray((self.catches * np.log(factors)).sum(axis=1))

    def _expected_shares(self, p: Floats) -> Floats:
        """The share of its site's total that each pass is expected to take."""
        efforts = self._effective_efforts
        misses = np.log1p(-efforts * p[:, None])
        shares = efforts * np.exp(np.maximum(np.cumsum(misses, axis=1) - misses, _LEAST_LOG_ESCAPE))
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def _each_pass(self) -> Iterator[tuple[Rows | slice, int]]:
        """Yield the sites that made each pass, with its index."""
        for index in range(self.passes.max()):
            made = self.passes > index
            yield slice(None) if made.all() else np.flatnonzero(made), index
