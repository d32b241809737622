"""The posterior of the total when animals differ: the logit-normal model, by quadrature.

The priors are μ ~ Normal(0, 2.5), σ ~ half-Normal(1) and N ∝ 1/N. The posterior of (μ, σ) then
needs only the S animals seen, and given both, the number never seen is negative binomial. Its mass
lies along a thin ridge, so each σ gets its own nodes in μ.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import interpolate, special

from estimators._numerics.newton import Safeguards, find_peaks
from estimators._numerics.search import first_positive
from estimators._numerics.special import Bools, Floats, binomial_log_chance, log_rise, log_sum
from estimators.histories._mixing import Mixing
from estimators.histories._models import Unseen

_MU_PRIOR_SD = 2.5
# σ is first sought up to here, where its prior has fallen by a factor of 100,000.
_USUAL_SIGMA_LIMIT = 4.8
# Data that pull further double that limit, up to this one.
_SIGMA_LIMIT = 20.0
_SIGMA_COUNT = 24
# The range of σ is narrowed until this share of its values matter.
_ENOUGH_SIGMAS = 0.4
_MOST_ZOOMS = 12
# A σ this far below the best, in log probability, is left out.
_NEGLIGIBLE = 16
# The posterior of μ is no flatter than its prior, and far from the peak it is nearly straight.
_MU_SAFEGUARDS = Safeguards(
    most_steps=60,
    tolerance=0.3,
    widest_probe=0.05,
    least_curvature=_MU_PRIOR_SD**-2,
    longest_step=4.0,
    halves_on_overshoot=True,
    drops_found_peaks=True,
)

# The posterior is worked out at a few nodes in μ, and a spline carries it to many finer ones.
_COARSE_STEPS = np.linspace(-2.1, 2.1, 21)
_FINE_STEPS = np.linspace(-2.1, 2.1, 241)
# In standard deviations from the peak. The sinh packs them near it and still reaches the tails.
_MU_NODES = 2.3 * np.sinh(_COARSE_STEPS)
_FINE_WIDTHS = np.cosh(_FINE_STEPS)
_COARSE_TO_FINE = interpolate.CubicSpline(_COARSE_STEPS, np.eye(len(_COARSE_STEPS)))(_FINE_STEPS).T
# A node with less than this share of the greatest mass is dropped.
_LEAST_MASS = 1e-11
# The nodes are gathered into this many negative binomials, which is what each quantile then sums.
_BINS = 200
# The log of an expected number never seen that is as good as none.
_NONE_UNSEEN = -12.0
# Below this shape the plain formula keeps its digits, and needs no logarithm for each term.
_PLAIN_BELOW = 1000
# 1 less a smaller tail than this cannot be told from 1.
_SMALLEST_TAIL = 1e-15


@dataclass(frozen=True, eq=False)
class _Ridge:
    """Even steps over the σ that matter, with the best μ, its SD and the log mass at each."""

    sigma: Floats
    mu: Floats
    mu_sd: Floats
    log_mass: Floats
    converged: bool


@dataclass(frozen=True, eq=False)
class Varied:
    """The model for one survey.

    Attributes
    ----------
    frequencies
        How many were caught once, twice and so on. There is a recapture among them.
    shifts
        Each occasion's own term in the log odds, or None if the occasions are unknown.
    """

    frequencies: Floats
    shifts: Floats | None

    @property
    def seen(self) -> float:
        return float(self.frequencies.sum())

    @property
    def converged(self) -> bool:
        """Whether the nodes came to fit the posterior."""
        return self._ridge.converged

    def quantile(self, probability: float) -> int:
        """The posterior quantile of the number never seen, at this cumulative `probability`."""
        means, masses, shape = self._mixture
        tail = min(probability, 1 - probability)

        def margin(unseen: int) -> float:
            # Whichever tail is the smaller keeps its digits.
            if probability > 0.5:
                above = special.betainc(unseen + 1, shape, means / (shape + means))
                return tail - float(masses @ above)
            at_most = special.betainc(shape, unseen + 1, shape / (shape + means))
            return float(masses @ at_most) - tail

        guess = float(np.interp(probability, np.cumsum(masses) - masses / 2, means))
        sd = math.sqrt(guess + guess**2 / shape + 1)
        return first_positive(margin, 0, guess=guess, step=sd / 2)

    def log_chance(self, unseen: Floats) -> Floats:
        """The log posterior probability of each number never seen."""
        means, masses, shape = self._mixture
        unseen = np.asarray(unseen)
        column = unseen[..., None]
        p = shape / (shape + means)
        log_masses = np.log(np.maximum(masses, 1e-300))
        if shape < _PLAIN_BELOW:
            log_ways = log_rise(unseen, np.array(shape)) - math.lgamma(shape + 1)
            logs = column * -np.log1p(shape / means)
            logs += shape * np.log(p) + log_masses
        else:
            log_ways = np.zeros(())
            logs = binomial_log_chance(shape, column, p, means / (shape + means)) + log_masses
        return np.asarray(log_ways + log_sum(logs, -1) + np.log(shape / (shape + unseen)))

    def summary(self, level: float) -> Unseen:
        """The median and the credible interval. A true SD would hang on the prior's far tail."""
        tail = max((1 - level) / 2, _SMALLEST_TAIL)
        return Unseen(self.quantile(0.5), None, self.quantile(tail), self.quantile(1 - tail))

    def expected(self, most_captures: int) -> Floats:
        """How many of those seen the best fit expects to be caught 1 to `most_captures` times."""
        ridge = self._ridge
        best = [int(ridge.log_mass.argmax())]
        mixing = Mixing(np.arange(1.0, most_captures + 1), self.shifts)
        chances, _, ever = mixing.chances(ridge.mu[best, None], ridge.sigma[best])
        return np.asarray(self.seen * chances[0, 0] / ever[0, 0])

    @cached_property
    def _mixing(self) -> Mixing:
        return Mixing(np.flatnonzero(self.frequencies).astype(float) + 1, self.shifts)

    def _log_posterior(self, mu: Floats, sigma: Floats) -> tuple[Floats, Floats]:
        """For a row of μ at each σ: the log posterior, and the log number expected unseen."""
        chances, never, ever = self._mixing.chances(mu, sigma)
        given_seen = np.log(chances / ever[..., None]) @ self.frequencies[self.frequencies > 0]
        log_prior = -0.5 * ((mu / _MU_PRIOR_SD) ** 2 + sigma[:, None] ** 2)
        return given_seen + log_prior, np.log(never) - np.log(ever) + math.log(self.seen)

    def _probe(self, sigma: Floats, mu: Floats, going: Bools | slice) -> Floats:
        """The log posterior, in the form that `find_peaks` takes."""
        return self._log_posterior(mu.T, sigma[going])[0].T

    def _first_guess(self) -> tuple[Floats, Floats]:
        """Three σ, and roughly the best μ at each. It falls as σ rises, to keep the catch."""
        mean = float(self.frequencies @ np.arange(1, len(self.frequencies) + 1)) / self.seen
        occasions = 1 if self.shifts is None else len(self.shifts)
        mu_if_alike = math.log(2 * (mean - 1) / mean**0.5 / occasions)
        return np.array([0, 1, _USUAL_SIGMA_LIMIT]), mu_if_alike - np.array([0, 0.7, 5])

    @cached_property
    def _ridge(self) -> _Ridge:
        """Move the range of σ until it fits the posterior, finding the best μ at each."""
        low = 0.0
        high = _USUAL_SIGMA_LIMIT
        sigma, mu = self._first_guess()
        mu_sd = np.ones(len(sigma))
        converged = False
        for _ in range(_MOST_ZOOMS):
            step = (high - low) / _SIGMA_COUNT
            old_sigma = sigma
            sigma = low + step * (np.arange(_SIGMA_COUNT) + 0.5)
            peaks = find_peaks(
                partial(self._probe, sigma),
                np.interp(sigma, old_sigma, mu),
                np.interp(sigma, old_sigma, mu_sd) ** -2,
                _MU_SAFEGUARDS,
            )
            mu, mu_sd = peaks.position, peaks.sd
            # Laplace's approximation: the mass at a σ goes as its peak's height times its width.
            log_mass = peaks.height + np.log(mu_sd)
            kept = np.flatnonzero(log_mass > log_mass.max() - _NEGLIGIBLE)
            if kept[-1] == _SIGMA_COUNT - 1 and _USUAL_SIGMA_LIMIT <= high < _SIGMA_LIMIT:
                high = min(2 * high, _SIGMA_LIMIT)
            elif len(kept) < _ENOUGH_SIGMAS * _SIGMA_COUNT:
                low = max(sigma[kept[0]] - step, 0)
                high = sigma[kept[-1]] + step
            else:
                converged = bool(peaks.found[kept].all())
                break
        return _Ridge(sigma[kept], mu[kept], mu_sd[kept], log_mass[kept], converged)

    def _nodes(self) -> tuple[Floats, Floats]:
        """The mass of each node that matters, and the log of the number that it expects unseen."""
        ridge = self._ridge
        mu = ridge.mu[:, None] + ridge.mu_sd[:, None] * _MU_NODES
        log_posterior, log_unseen = self._log_posterior(mu, ridge.sigma)
        # The floor keeps a cliff far out from making the spline ring.
        log_posterior = np.maximum(log_posterior - log_posterior.max(), -4 * _NEGLIGIBLE)
        masses = np.exp(log_posterior @ _COARSE_TO_FINE) * _FINE_WIDTHS * ridge.mu_sd[:, None]
        log_unseen = np.maximum(log_unseen @ _COARSE_TO_FINE, _NONE_UNSEEN)
        kept = masses > _LEAST_MASS * masses.max()
        return masses[kept], log_unseen[kept]

    @cached_property
    def _mixture(self) -> tuple[Floats, Floats, float]:
        """The number never seen, as negative binomials: their means, masses and common shape."""
        masses, log_unseen = self._nodes()
        # Each node is shared between the two bins beside it.
        width = max(float(np.ptp(log_unseen)), 1e-9) / _BINS
        share_above, bin_below = np.modf((log_unseen - log_unseen.min()) / width)
        bins = bin_below.astype(int)
        below = np.bincount(bins, masses * (1 - share_above), _BINS + 2)
        above = np.bincount(bins + 1, masses * share_above, _BINS + 2)
        means = np.exp(log_unseen.min() + width * np.arange(_BINS + 2))
        # The true shape is S. One too sharp to bridge two bins is blunted, which hardly shows.
        shape = min(self.seen, 2.5 / width**2)
        return means, (below + above) / masses.sum(), shape
