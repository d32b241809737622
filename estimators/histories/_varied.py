"""The posterior of the total when animals differ: the logit-normal model, by quadrature.

The priors are μ ~ Normal(0, 2.5), σ ~ half-Normal(1) and N ∝ 1/N. The posterior of (μ, σ) then
needs only the S animals seen, and given both, the number never seen is negative binomial. Its mass
lies along a thin ridge, so each σ gets its own nodes in μ.
"""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import interpolate

from estimators._numerics.newton import Safeguards, find_peaks
from estimators._numerics.special import Bools, Floats
from estimators.histories._mixing import Mixing
from estimators.histories._never_seen import NeverSeen

MU_PRIOR_SD = 2.5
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
    least_curvature=MU_PRIOR_SD**-2,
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
        log_prior = -0.5 * ((mu / MU_PRIOR_SD) ** 2 + sigma[:, None] ** 2)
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
        log_unseen = log_unseen @ _COARSE_TO_FINE
        kept = masses > _LEAST_MASS * masses.max()
        return masses[kept], log_unseen[kept]

    @cached_property
    def never_seen(self) -> NeverSeen:
        """The posterior of the number never seen."""
        return NeverSeen.of(*self._nodes(), self.seen)
