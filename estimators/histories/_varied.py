"""The posterior of the total when animals differ: the logit-normal model, by quadrature.

The priors are μ ~ Normal(0, 2.5), σ ~ half-Normal(1) and N ∝ 1/N. The posterior of (μ, σ) then
needs only the S animals seen, and given both, the number never seen is negative binomial. Its mass
lies along a thin ridge, so each σ gets its own nodes in μ.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import interpolate, special

from estimators._numerics.search import first_positive
from estimators._numerics.special import Floats, binomial_log_chance, log_rise, log_sum
from estimators.histories._mixing import Mixing
from estimators.histories._models import Unseen

_MU_SD, _USUAL_SIGMAS, _MOST_SIGMA = 2.5, (0.0, 4.8), 20.0
_ROWS, _BINS = 24, 200
# A row of σ this far below the best, in log probability, is left out.
_NEGLIGIBLE = 16
# Nodes in μ, in standard deviations from its peak, and the finer ones that they are drawn out to.
_STEPS, _FINE = np.linspace(-2.1, 2.1, 21), np.linspace(-2.1, 2.1, 241)
_NODES, _WIDTHS = 2.3 * np.sinh(_STEPS), np.cosh(_FINE)
_REFINE = interpolate.CubicSpline(_STEPS, np.eye(len(_STEPS)))(_FINE).T
# The log of an expected number never seen that is as good as none.
_NONE_UNSEEN = -12.0
# Below this shape the plain formula keeps its digits, and needs no logarithm for each term.
_PLAIN_BELOW = 1000


@dataclass(frozen=True, eq=False)
class Varied:
    """`frequencies` counts those caught once, twice and so on, and has a recapture in it."""

    frequencies: Floats
    shifts: Floats | None

    @property
    def seen(self) -> float:
        return float(self.frequencies.sum())

    def quantile(self, share: float) -> int:
        """Of the number never seen."""
        means, masses, shape = self._mixture
        tail = min(share, 1 - share)

        def margin(unseen: int) -> float:
            if share > 0.5:
                above = special.betainc(unseen + 1, shape, means / (shape + means))
                return tail - float(masses @ above)
            return (
                float(masses @ special.betainc(shape, unseen + 1, shape / (shape + means))) - tail
            )

        guess = float(np.interp(share, np.cumsum(masses) - masses / 2, means))
        spread = math.sqrt(guess + guess**2 / shape + 1)
        return first_positive(margin, 0, guess=guess, step=spread / 2)

    def log_chance(self, unseen: Floats) -> Floats:
        """Of each number never seen."""
        means, masses, shape = self._mixture
        unseen = np.asarray(unseen)
        column, p, q = unseen[..., None], shape / (shape + means), means / (shape + means)
        log_masses = np.log(np.maximum(masses, 1e-300))
        if shape < _PLAIN_BELOW:
            ways = log_rise(unseen, np.array(shape)) - math.lgamma(shape + 1)
            logs = column * -np.log1p(shape / means)
            logs += shape * np.log(p) + log_masses
        else:
            ways = np.zeros(())
            logs = binomial_log_chance(shape, column, p, q) + log_masses
        return np.asarray(ways + log_sum(logs, -1) + np.log(shape / (shape + unseen)))

    def summary(self, level: float) -> Unseen:
        """The median and the credible interval. A true SD would hang on the prior's far tail."""
        tail = max((1 - level) / 2, 1e-15)
        low, high = self.quantile(tail), self.quantile(1 - tail)
        return Unseen(self.quantile(0.5), None, low, high)

    def expected(self, most: int) -> Floats:
        """How many of those seen it expects to be caught 1 to `most` times, at its best fit."""
        sigma, peak, _, height = self._ridge
        best = slice(at := int(height.argmax()), at + 1)
        mixing = Mixing(np.arange(1.0, most + 1), self.shifts)
        each, _, ever = mixing.chances(peak[best, None], sigma[best])
        return np.asarray(self.seen * each[0, 0] / ever[0, 0])

    @cached_property
    def _mixing(self) -> Mixing:
        return Mixing(np.flatnonzero(self.frequencies).astype(float) + 1, self.shifts)

    def _log_posterior(self, mu: Floats, sigma: Floats) -> tuple[Floats, Floats]:
        """With the log of the number expected never to be seen."""
        each, never, ever = self._mixing.chances(mu, sigma)
        given_seen = np.log(each / ever[..., None]) @ self.frequencies[self.frequencies > 0]
        prior = -0.5 * ((mu / _MU_SD) ** 2 + sigma[:, None] ** 2)
        return given_seen + prior, np.log(never) - np.log(ever) + math.log(self.seen)

    @cached_property
    def _ridge(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Even steps over the σ that matter, with the best μ, its SD and the log mass of each."""
        mean = float(self.frequencies @ np.arange(1, len(self.frequencies) + 1)) / self.seen
        occasions = 1 if self.shifts is None else len(self.shifts)
        start = math.log(2 * (mean - 1) / mean**0.5 / occasions)
        low, high = _USUAL_SIGMAS
        sigma = np.array([low, 1, high])
        peak, sd = start - np.array([0, 0.7, 5]), np.ones(3)
        for _ in range(12):
            step = (high - low) / _ROWS
            before, sigma = sigma, low + step * (np.arange(_ROWS) + 0.5)
            peak, sd = (np.interp(sigma, before, each) for each in (peak, sd))
            peak, sd, height = self._climb(peak, sd, sigma)
            kept = np.flatnonzero(height > height.max() - _NEGLIGIBLE)
            if kept[-1] == _ROWS - 1 and _USUAL_SIGMAS[1] <= high < _MOST_SIGMA:
                high = min(2 * high, _MOST_SIGMA)
            elif len(kept) < 0.4 * _ROWS:
                low, high = max(sigma[kept[0]] - step, 0), sigma[kept[-1]] + step
            else:
                break
        return sigma[kept], peak[kept], sd[kept], height[kept]

    def _climb(self, peak: Floats, sd: Floats, sigma: Floats) -> tuple[Floats, Floats, Floats]:
        """Newton's method in μ, at every σ at once."""
        height, stride, last = np.zeros_like(peak), np.full_like(peak, 4), np.zeros_like(peak)
        rows = np.arange(len(peak))
        for _ in range(60):
            gap = np.minimum(sd[rows], 0.05)
            three = peak[rows, None] + gap[:, None] * np.array([-1, 0, 1])
            below, at, above = self._log_posterior(three, sigma[rows])[0].T
            bend = np.maximum((2 * at - below - above) / gap**2, _MU_SD**-2)
            slope = (above - below) / (2 * gap)
            stride[rows] /= np.where(slope * last[rows] < 0, 2, 1)
            last[rows] = step = np.clip(slope / bend, -stride[rows], stride[rows])
            peak[rows] += step
            sd[rows] = bend**-0.5
            height[rows] = at + step * (slope - step * bend / 2) + np.log(sd[rows])
            rows = rows[abs(step) > 0.3 * sd[rows]]
            if not len(rows):
                break
        return peak, sd, height

    @cached_property
    def _mixture(self) -> tuple[Floats, Floats, float]:
        """The number never seen, as negative binomials: their means, masses and common shape."""
        sigma, peak, sd, _ = self._ridge
        logs, unseen = self._log_posterior(peak[:, None] + sd[:, None] * _NODES, sigma)
        logs = np.maximum(logs - logs.max(), -4 * _NEGLIGIBLE) @ _REFINE
        masses = (np.exp(logs) * _WIDTHS * sd[:, None]).ravel()
        kept = masses > 1e-11 * masses.max()
        masses, unseen = masses[kept], np.maximum(unseen @ _REFINE, _NONE_UNSEEN).ravel()[kept]

        # Each node is shared between the two bins beside it.
        width = max(float(np.ptp(unseen)), 1e-9) / _BINS
        share, bins = np.modf((unseen - unseen.min()) / width)
        left, right = (
            np.bincount(bins.astype(int) + side, masses * part, _BINS + 2)
            for side, part in enumerate((1 - share, share))
        )
        means = np.exp(unseen.min() + width * np.arange(_BINS + 2))
        # The true shape is S. One too sharp to bridge two bins is blunted, which hardly shows.
        return means, (left + right) / masses.sum(), min(self.seen, 2.5 / width**2)
