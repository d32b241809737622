"""One survey's likelihood, with the figures that a student needs to follow the working.

N is the total, t the number tagged, n the number caught and k the number recaptured.
"""

from dataclasses import dataclass

from scipy import optimize

from estimators._core.records import Recorded
from estimators._numerics.special import digamma_rise
from estimators.recapture._two_samples import Design, TwoSamples

# Beyond this the slope is too flat for floats to place its root to a fraction of an animal.
_LARGEST_ROOT = 10**6


@dataclass(frozen=True)
class Fit(Recorded):
    """What `fit` gives: the checked counts, and the shape of their likelihood L."""

    tagged: int
    caught: int
    recaptured: int
    design: Design
    _also = ("certain", "peaks")

    @property
    def counts(self) -> tuple[int, int, int]:
        """t, n and k."""
        return self.tagged, self.caught, self.recaptured

    @property
    def certain(self) -> int:
        """The least total that could have given these counts."""
        return self._survey.smallest

    @property
    def peaks(self) -> tuple[int, ...]:
        """The whole totals of highest likelihood: none if k = 0, and two if they tie."""
        return self._survey.peaks

    @property
    def smooth_peak(self) -> float | None:
        """The real N at which L'(N) = 0, if animals do not go back and there is one to show."""
        t, n, k = self.counts
        least = self.certain
        if k == 0 or t * n / k > _LARGEST_ROOT or self.design.goes_back:
            return None

        def slope(total: float) -> float:
            """Of the log-likelihood."""
            return float(digamma_rise(total - least + 1, n - k) - digamma_rise(total - n + 1, n))

        if slope(least) <= 0:
            return None
        return float(optimize.brentq(slope, least, t * n / k + 1))

    def rise(self, total: int) -> float:
        """L(N) / L(N - 1), for a `total` above `certain`."""
        t, n, k = self.counts
        if self.design.goes_back:
            # It is 0 only if k = n, when its factor is 1 anyway.
            untagged_before = total - 1 - t or 1
            return float((1 - 1 / total) ** n * (1 + 1 / untagged_before) ** (n - k))
        return float((total - t) * (total - n) / (total * (total - t - n + k)))

    def tails(self, total: int) -> tuple[float, float]:
        """At that total, the chances of tags as scarce as were seen, and as common."""
        return float(self._survey.as_few_tags(total)), float(self._survey.as_many_tags(total))

    @property
    def _survey(self) -> TwoSamples:
        return TwoSamples(*self.counts, self.design)
