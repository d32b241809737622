"""The point estimates of the total N, each with its variance.

t is the number tagged, n the number caught, k the number recaptured and x = N - t the untagged.
"""

from collections.abc import Callable
from dataclasses import dataclass

from estimators._numerics.special import Counts
from estimators.recapture._survey import DESIGNS, Design, Survey

_EVERY_DESIGN = tuple(DESIGNS)


@dataclass(frozen=True)
class Method:
    """One way to turn the counts into a total.

    Attributes
    ----------
    value
        The estimate. Like `variance`, it also takes `Surveys`, and then gives an array.
    variance
        Its estimated variance, given the estimate. Negative when the formula does not hold.
    made_for
        The designs that it was derived for.
    only
        Whether it has no formula at all for the other designs.
    needs_recapture
        Whether it divides by k.
    """

    value: Callable[[Survey], Counts]
    variance: Callable[[Survey, Counts], Counts]
    made_for: tuple[str, ...]
    only: bool = False
    needs_recapture: bool = True

    def applies_to(self, design: Design) -> bool:
        return design.name in self.made_for or not self.only


def _petersen(survey: Survey) -> Counts:
    t, n, k = survey.counts
    return t * n / k


def _mle_approx(survey: Survey) -> Counts:
    t, n, k = survey.counts
    return (2 * t * n - k) / (2 * k)


def _chapman(survey: Survey) -> Counts:
    t, n, k = survey.counts
    return (t + 1) * (n + 1) / (k + 1) - 1


def _bailey(survey: Survey) -> Counts:
    t, n, k = survey.counts
    return t * (n + 1) / (k + 1)


def _unbiased(survey: Survey) -> Counts:
    t, n, k = survey.counts
    return t * n / k if survey.design.goes_back else n * (t + 1) / k - 1


def _binomial_variance(survey: Survey) -> Counts:
    """t^2 n (n - k) / k^3, which is x (x + t) / k at x = tn/k - t."""
    t, n, k = survey.counts
    return t**2 * n * (n - k) / k**3


def _polya_variance(survey: Survey, total: Counts) -> Counts:
    """Nester's S^2, the variance of the unbiased estimate under `collect-until`."""
    t, _, k = survey.counts
    x = (total - t) * (total > t)
    return x * (x + t + 1) * (t - k + 1) / (k * (t + 2))


def _mle_variance(survey: Survey, total: Counts) -> Counts:
    t, n, k = survey.counts
    if survey.design.goes_back:
        return _binomial_variance(survey)
    if survey.design.stops_at_recaptures:
        return (t / (t + 1)) ** 2 * _polya_variance(survey, total)
    return t * n * (t - k) * (n - k) / k**3


def _petersen_variance(survey: Survey, total: Counts) -> Counts:
    # With a set catch, textbooks use the binomial formula whether or not the animals go back.
    if survey.design.stops_at_recaptures:
        return _mle_variance(survey, total)
    return _binomial_variance(survey)


def _chapman_variance(survey: Survey, _: Counts) -> Counts:
    t, n, k = survey.counts
    return (t + 1) * (n + 1) * (t - k) * (n - k) / ((k + 1) ** 2 * (k + 2))


def _bailey_variance(survey: Survey, _: Counts) -> Counts:
    t, n, k = survey.counts
    return t**2 * (n + 1) * (n - k) / ((k + 1) ** 2 * (k + 2))


def _unbiased_variance(survey: Survey, total: Counts) -> Counts:
    return _binomial_variance(survey) if survey.design.goes_back else _polya_variance(survey, total)


METHODS = {
    "mle": Method(lambda survey: survey.best, _mle_variance, _EVERY_DESIGN),
    "mle-approx": Method(_mle_approx, _mle_variance, ("collect", "collect-until")),
    "petersen": Method(_petersen, _petersen_variance, _EVERY_DESIGN),
    "chapman": Method(_chapman, _chapman_variance, ("collect",), needs_recapture=False),
    "bailey": Method(_bailey, _bailey_variance, ("release",), needs_recapture=False),
    "unbiased": Method(
        _unbiased, _unbiased_variance, ("release-until", "collect-until"), only=True
    ),
}
