"""Poisson log-linear models of the overlaps, many at once.

A model has a term for each list and for each pair that it lets depend. For a number unseen n₀, the
full multinomial log-likelihood is minus half the deviance of the table with n₀ filled in, plus what
Stirling's formula leaves of log N! - log n₀!, where N is the total.

Searches for n₀ are in x = log(1 + n₀). A cell is a pattern of lists, and cell 0 is that of no list.
With the design X, which is (cells, terms), a model's expected counts are exp(X β) for its terms β.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from estimators._core.results import normal_quantile
from estimators._numerics.convergence import not_converged
from estimators._numerics.special import Floats, deviance_term, digamma_rest, factorial_rest
from estimators.lists._overlaps import Overlaps, Pairs
from estimators.lists._secants import Rows, falling_roots

# Deviances closer than this are the same.
_SAME_DEVIANCE = 1e-4
# With a smaller variance of its intercept, a model surely pins down the number unseen.
_WELL_DETERMINED = 1
# The variance that sets a search's first step is kept between these.
_LEAST_VARIANCE = 1e-18
_GREATEST_VARIANCE = 4
# Added to the information's diagonal, so that a term which nothing pins down leaves it invertible.
_RIDGE = 1e-13
# Log expected counts are kept between these, so that their products neither vanish nor overflow.
_LEAST_LOG = -300
_GREATEST_LOG = 150
# Added to an empty cell for the first guess, which takes logarithms.
_EMPTY_CELL_START = 0.3
# No log expected count may grow by more than this in a step.
_LARGEST_STEP = 1.5
# A fit has converged when a step would lower its deviance by about this much or less.
_TOLERANCE = 1e-6
_MOST_STEPS = 200

_ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Poisson:
    """Fits to the cells that were seen, a row for each model.

    `terms` has a column for each term, used or not. The first, the intercept, is log n₀.
    """

    terms: Floats
    deviance: Floats
    intercept_variance: Floats


class Models:
    """Several models of the same overlaps. Each array that it gives has a row for each model.

    `converged` turns False for a model once any of its fits runs out of steps. With a million
    cases and empty overlaps, rounding can do that to the fit with a vast number unseen.
    """

    def __init__(self, overlaps: Overlaps, models: Sequence[Pairs]) -> None:
        self.overlaps = overlaps
        self.models = models
        on_list = overlaps.membership
        on_both = [on_list[:, first] * on_list[:, second] for first, second in overlaps.pairs]
        self._design = np.column_stack([np.ones(len(on_list)), on_list, *on_both])
        # 1 for each term that a model uses. All have the intercept and a term for each list.
        always = [True] * (1 + len(overlaps))
        self._used = np.array(
            [always + [pair in model for pair in overlaps.pairs] for model in models], dtype=float
        )
        outer_products = np.einsum("ci,cj->cij", self._design, self._design)
        self._outer_products = outer_products.reshape(len(on_list), -1)
        self._rows = np.arange(len(models))
        self.converged = np.ones(len(models), dtype=bool)
        self._identity = np.eye(self._design.shape[1])
        # An x that stands for infinity: some 20,000 times the fourth power of the number seen.
        self._far = 4 * math.log(overlaps.seen + 10) + 10

    @cached_property
    def poisson(self) -> Poisson:
        """Each model's fit to the cells that were seen, which leaves out cell 0."""
        counts = np.tile(self.overlaps.counts, (len(self.models), 1))
        observed = np.append(0, np.ones(counts.shape[1] - 1))
        terms, deviance, information = self._fit(self._rows, counts, np.ones(len(counts)), observed)
        if not self.converged.all():
            raise not_converged("the best fit of each model")
        return Poisson(terms, deviance, np.linalg.inv(information)[:, 0, 0].astype(float))

    @property
    def parameters(self) -> Floats:
        """How many terms each model has."""
        return np.asarray(self._used.sum(axis=1))

    @cached_property
    def minus_twice_log_likelihood(self) -> Floats:
        """-2 log L of each model's Poisson fit, from which AIC and BIC are made."""
        saturated = 2 * factorial_rest(self.overlaps.counts[1:]).sum()
        return np.asarray(self.poisson.deviance + saturated)

    def profiles(self, level: float) -> Floats:
        """For each model, the likeliest number unseen (NaN if there is none) and its limits."""
        z = normal_quantile(level)
        guess = np.minimum(np.logaddexp(0, self.poisson.terms[:, 0]), self._far)
        sd = self._rough_sd(guess)
        peak, far_excess = self._peaks(guess, sd)
        low, high = self._profile_limits(peak, sd, z, bounded=self._rows[far_excess > z**2])
        has_peak = (far_excess >= _SAME_DEVIANCE) & (peak < self._far)
        return np.asarray(np.expm1(np.column_stack([np.where(has_peak, peak, np.nan), low, high])))

    def _rough_sd(self, x: Floats) -> Floats:
        """Roughly the standard deviation of each model's x, to scale the steps of a search."""
        variance = abs(self.poisson.intercept_variance)
        return np.asarray(np.sqrt(variance.clip(_LEAST_VARIANCE, _GREATEST_VARIANCE) + np.exp(-x)))

    def _peaks(self, guess: Floats, sd: Floats) -> tuple[Floats, Floats]:
        """The likeliest x, and how far the deviance with a vast number unseen is above its least.

        The full likelihood leans to small totals by a factor of root N. Where the cells fit as well
        with any number unseen, that alone would make a peak and a limit. Such a model has no excess
        of deviance, and is given the likelier end of the range of x.
        """
        peak = guess.copy()
        far_excess = np.full(len(peak), np.inf)
        doubtful = self._rows[~(abs(self.poisson.intercept_variance) < _WELL_DETERMINED)]
        if len(doubtful):
            at_far, _, far_deviance = self._profile(np.full(len(doubtful), self._far), doubtful)
            at_zero, _, _ = self._profile(np.zeros(len(doubtful)), doubtful)
            far_excess[doubtful] = far_deviance - self.poisson.deviance[doubtful]
            peak[doubtful] = np.where(at_far > at_zero, self._far, 0)
        peaked = self._rows[far_excess >= _SAME_DEVIANCE]

        def slope_in_x(x: Floats, searches: Rows) -> Floats:
            _, slope, _ = self._profile(x, peaked[searches])
            return np.asarray(slope * np.exp(x))

        ends = np.zeros(len(peaked)), np.full(len(peaked), self._far)
        peak[peaked] = falling_roots(slope_in_x, ends, guess[peaked], sd[peaked] ** -2)
        return peak, far_excess

    def _profile_limits(
        self, peak: Floats, sd: Floats, z: float, *, bounded: Rows
    ) -> tuple[Floats, Floats]:
        """The lower and upper limits of x. Only the models in `bounded` can have an upper one."""
        models = len(peak)
        at_peak, _, _ = self._profile(peak, self._rows)
        # One search for each lower limit, and then one for each upper.
        rows = np.append(self._rows, bounded)
        sides = np.repeat([-1, 1], [models, len(bounded)])

        def margin(x: Floats, searches: Rows) -> Floats:
            log_likelihood, _, _ = self._profile(x, rows[searches])
            fall = np.maximum(at_peak[rows[searches]] - log_likelihood, 0)
            # The signed root of the fall is nearly straight, which suits secants.
            return np.asarray(sides[searches] * (z - np.sqrt(2 * fall)))

        starts = np.append(np.zeros(models), peak[bounded])
        stops = np.append(peak, np.full(len(bounded), self._far))
        guesses = peak[rows] + sides * z * sd[rows]
        limits = falling_roots(margin, (starts, stops), guesses, 1 / sd[rows])
        high = np.full(models, np.inf)
        high[bounded] = np.where(limits[models:] < self._far, limits[models:], np.inf)
        return limits[:models], high

    def deviance_limits(self, unseen: Floats, level: float) -> Floats:
        """Each model's upper limit by its deviance alone (Cormack 1992), if that is past `unseen`.

        It lacks the full likelihood's lean to small totals, which makes the truth fall above that
        one's interval three times as often as below.
        """
        z = normal_quantile(level)

        def margin(x: Floats, rows: Rows) -> Floats:
            _, _, deviance = self._profile(x, rows)
            return np.asarray(z - np.sqrt(np.maximum(deviance - self.poisson.deviance[rows], 0)))

        start = np.minimum(np.log1p(unseen), self._far)
        far = np.full(len(unseen), self._far)
        limits = falling_roots(margin, (start, far), start, 1 / self._rough_sd(start))
        return np.where(limits < far, np.expm1(limits), np.inf)

    def _profile(self, x: Floats, rows: Rows) -> tuple[Floats, Floats, Floats]:
        """For these models at x: the log-likelihood, its slope in n₀, and the deviance."""
        unseen = np.expm1(x)
        total = unseen + self.overlaps.seen
        counts = np.tile(self.overlaps.counts, (len(rows), 1))
        counts[:, 0] = unseen
        scale = np.maximum(unseen, 1)
        terms, deviance, _ = self._fit(rows, counts, scale, np.ones(counts.shape[1]))
        # The slope of log n₀!, less the log of the scale, which the intercept also leaves out.
        unseen_slope = np.where(
            unseen < 1, special.digamma(unseen + 1), digamma_rest(scale) + 1 / scale
        )
        slope = digamma_rest(total) + 1 / total - unseen_slope + terms[:, 0]
        return factorial_rest(total) - factorial_rest(unseen) - deviance / 2, slope, deviance

    def _fit(
        self, rows: Rows, counts: Floats, scale: Floats, observed: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The terms, the deviance and the information of these models, by Newton's method.

        `counts` is (models, cells), and the results are (models, terms), (models,) and (models,
        terms, terms). Each step solves X'WX step = X'(counts - fitted), where W is diag(fitted).

        `observed` is 1 for each cell that is fitted. Expected counts are `scale` times the
        exponential, so that a vast first cell keeps its digits. With an empty overlap a term may
        run off to infinity, but the deviance still settles.
        """
        design = self._design
        size = design.shape[1]
        used = self._used[rows]
        scale = scale[:, None]
        equals_scale = counts == scale
        # A term that is not used, or that nothing pins down, still gets a place on the diagonal.
        both_used = used[:, :, None] * used[:, None, :] + _RIDGE * self._identity
        diagonal = (1 + _RIDGE - used)[..., None] * self._identity

        def information(weights: Floats, active: Rows | slice) -> Floats:
            of_all_terms = (weights @ self._outer_products).reshape(-1, size, size)
            return np.asarray(of_all_terms * both_used[active] + diagonal[active])

        def least_squares(weights: Floats, weighted: Floats, active: Rows | slice) -> Floats:
            """The terms that best fit responses which are `weighted` already."""
            score = (weighted @ design * used[active])[..., None]
            return np.asarray(np.linalg.solve(information(weights, active), score)[..., 0])

        def fitted_and_residuals(active: Rows | slice) -> tuple[Floats, Floats]:
            logs = np.minimum(np.maximum(terms[active] @ design.T, _LEAST_LOG), _GREATEST_LOG)
            fitted = scale[active] * np.exp(logs)
            precise = -scale[active] * np.expm1(logs)
            return fitted, np.where(equals_scale[active], precise, counts[active] - fitted)

        start = np.where(counts < 1, counts + _EMPTY_CELL_START, counts)
        terms = least_squares(start * observed, start * observed * np.log(start / scale), _ALL)
        active: Rows | slice = _ALL
        for _ in range(_MOST_STEPS):
            fitted, residuals = fitted_and_residuals(active)
            step = least_squares(fitted * observed, residuals * observed, active)
            log_changes = step @ design.T * observed
            damping = np.maximum(log_changes.max(axis=1, keepdims=True) / _LARGEST_STEP, 1)
            terms[active] += step / damping
            decrement = (residuals * log_changes).sum(axis=1)
            unsettled = decrement > _TOLERANCE
            if not unsettled.all():
                if not unsettled.any():
                    break
                active = np.arange(len(rows))[active][unsettled]
        else:
            self.converged[rows[active]] = False
        fitted, residuals = fitted_and_residuals(_ALL)
        deviance = 2 * ((deviance_term(counts, fitted, residuals) - residuals) @ observed)
        return terms, np.maximum(deviance, 0), information(fitted * observed, _ALL)
