"""The point estimates of the total N, each with its variance.

t is the number tagged, n the number caught, k the number recaptured and x = N - t the untagged.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from estimators._numerics.special import Counts
from estimators.recapture._two_samples import DESIGNS, Design, TwoSamples

_EVERY_DESIGN = tuple(DESIGNS)


@dataclass(frozen=True)
class Method:
    """One way to turn the counts into a total.

    Attributes
    ----------
    value
        The estimate. Like `variance`, it also takes `ManyTwoSamples`, and then gives an array.
    variance
        Its estimated variance, given the estimate. Negative when the formula does not hold.
    made_for
        The designs that it was derived for.
    exclusive
        Whether it has no formula at all for the other designs.
    needs_recapture
        Whether it divides by k.
    """

    value: Callable[[TwoSamples], Counts]
    variance: Callable[[TwoSamples, Counts], Counts]
    made_for: tuple[str, ...]
    exclusive: bool = False
    needs_recapture: bool = True

    def applies_to(self, design: Design) -> bool:
        return design.name in self.made_for or not self.exclusive


def _petersen(survey: TwoSamples) -> Counts:
    t, n, k = survey.counts
    return t * n / k


def _mle_approx(survey: TwoSamples) -> Counts:
    t, n, k = survey.counts
    return (2 * t * n - k) / (2 * k)


def _chapman(survey: TwoSamples) -> Counts:
    t, n, k = survey.counts
    return (t + 1) * (n + 1) / (k + 1) - 1


def _bailey(survey: TwoSamples) -> Counts:
    t, n, k = survey.counts
    return t * (n + 1) / (k + 1)


def _unbiased(survey: TwoSamples) -> Counts:
    t, n, k = survey.counts
    return t * n / k if survey.design.goes_back else n * (t + 1) / k - 1


def _binomial_variance(survey: TwoSamples) -> Counts:
    """t^2 n (n - k) / k^3, which is x (x + t) / k at x = tn/k - t."""
    t, n, k = survey.counts
    return t**2 * n * (n - k) / k**3


def _at_least_zero(value: Counts) -> Counts:
    # NumPy would turn a Python integer into one that can overflow.
    return np.maximum(value, 0) if isinstance(value, np.ndarray) else max(value, 0)


def _polya_variance(survey: TwoSamples, total: Counts) -> Counts:
    """Nester's S^2, the variance of the unbiased estimate under `collect-until`."""
    t, _, k = survey.counts
    x = _at_least_zero(total - t)
    return x * (x + t + 1) * (t - k + 1) / (k * (t + 2))


def _mle_variance(survey: TwoSamples, total: Counts) -> Counts:
    t, n, k = survey.counts
    if survey.design.goes_back:
        return _binomial_variance(survey)
    if survey.design.stops_at_recaptures:
        return (t / (t + 1)) ** 2 * _polya_variance(survey, total)
    return t * n * (t - k) * (n - k) / k**3


def _petersen_variance(survey: TwoSamples, total: Counts) -> Counts:
    # With a set catch, textbooks use the binomial formula whether or not the animals go back.
    if survey.design.stops_at_recaptures:
        return _mle_variance(survey, total)
    return _binomial_variance(survey)


def _chapman_variance(survey: TwoSamples, _: Counts) -> Counts:
    t, n, k = survey.counts
    return (t + 1) * (n + 1) * (t - k) * (n - k) / ((k + 1) ** 2 * (k + 2))


def _bailey_variance(survey: TwoSamples, _: Counts) -> Counts:
    t, n, k = survey.counts
    return t**2 * (n + 1) * (n - k) / ((k + 1) ** 2 * (k + 2))


def _unbiased_variance(survey: TwoSamples, total: Counts) -> Counts:
    return _binomial_variance(survey) if survey.design.goes_back else _polya_variance(survey, total)


METHODS = {
    "mle": Method(lambda survey: survey.mle, _mle_variance, _EVERY_DESIGN),
    "mle-approx": Method(_mle_approx, _mle_variance, ("collect", "collect-until")),
    "petersen": Method(_petersen, _petersen_variance, _EVERY_DESIGN),
    "chapman": Method(_chapman, _chapman_variance, ("collect",), needs_recapture=False),
    "bailey": Method(_bailey, _bailey_variance, ("release",), needs_recapture=False),
    "unbiased": Method(
        _unbiased, _unbiased_variance, ("release-until", "collect-until"), exclusive=True
    ),
}
