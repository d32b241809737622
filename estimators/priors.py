"""What was believed before the survey.

Examples
--------
>>> from estimators import priors, recapture
>>> recapture.posterior(20, 30, 7, prior=priors.Uniform(0, 150)).interval()
(61, 145)
"""

import math
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from estimators import formatting
from estimators._core import checks
from estimators._core.checks import InputError
from estimators._numerics.special import Bools, Floats, factorial_rest

__all__ = ["Below", "Gamma", "Prior", "Uniform"]

# A parameter other than 0 or infinity lies between this and its reciprocal.
_LARGEST = 1e24
# Outside these ratios of SD to mean, a float cannot tell the belief from a single point.
_LEAST_CV = 1e-9
_GREATEST_CV = 1e3
# A cut that keeps less of the belief than this is close to underflow.
_LEAST_MASS_KEPT = 1e-290
# Below this a float holds every whole number.
_LARGEST_EXACT_WHOLE = 2**53


@dataclass(frozen=True)
class Uniform:
    """Every value from `low` to `high`, both included, is as likely as any other.

    With `high` = ``math.inf`` this is the flat prior with no cap, which has no scale: its density
    is taken as 1 and its quantiles are infinite.
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        _check_and_store_range(self)

    def log_density(self, x: ArrayLike) -> Floats:
        """The logarithm of the density at `x`."""
        height = -math.log(self.high - self.low) if math.isfinite(self.high) else 0.0
        return np.where(_in_range(self, x), height, -np.inf)

    def quantile(self, share: float) -> float:
        """The value below which `share` of the belief lies."""
        return self.low + share * (self.high - self.low) if share else self.low

    def __str__(self) -> str:
        return f"Uniform({_plain(self.low)}, {_plain(self.high)})"


@dataclass(frozen=True)
class Gamma:
    """About `mean`, give or take `sd`; optionally ruled out below `low` and above `high`.

    The shape is (mean / sd)^2 and the rate is mean / sd^2. `mean` and `sd` describe the
    distribution before it is cut.
    """

    mean: float
    sd: float
    _: KW_ONLY
    low: float = 0
    high: float = math.inf

    def __post_init__(self) -> None:
        for name in ("mean", "sd"):
            checks.positive(name, getattr(self, name))
            _check_and_store(self, name)
        _check_and_store_range(self)
        if not _LEAST_CV <= self.sd / self.mean <= _GREATEST_CV:
            rule = (
                f"it must be between a billionth of the mean ({_plain(self.mean)}) and 1,000 "
                "times it"
            )
            raise InputError("sd", self.sd, rule)
        if self._mass_kept() < _LEAST_MASS_KEPT:
            name = "low" if self.low > self.mean else "high"
            rule = f"that rules out all of a belief of {_plain(self.mean)} ± {_plain(self.sd)}"
            raise InputError(name, getattr(self, name), rule)

    def log_density(self, x: ArrayLike) -> Floats:
        """The logarithm of the density at `x`."""
        x = np.asarray(x, dtype=float)
        shape = self._shape
        log_kept = math.log(self._mass_kept())
        at_mean = math.log(shape / self.mean) - float(factorial_rest(shape)) - log_kept
        # Taken beside the mean, it keeps its digits however large the shape is.
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = x / self.mean
            log_ratio = np.log(ratio)
            density = shape * (log_ratio - (ratio - 1)) - log_ratio + at_mean
        if self.low < x.min(initial=math.inf) and x.max(initial=0) < self.high:
            return np.asarray(density)
        at_zero = at_mean + 1 if shape == 1 else math.copysign(math.inf, 1 - shape)
        return np.where(_in_range(self, x), np.where(x > 0, density, at_zero), -np.inf)

    def quantile(self, share: float) -> float:
        """The value below which `share` of the belief lies."""
        at_low, at_high = self._tails()
        invert = special.gammainccinv if self.low > self.mean else special.gammaincinv
        value = invert(self._shape, at_low + share * (at_high - at_low)) * self.mean / self._shape
        return min(max(float(value), self.low), self.high)

    def _uncut(self) -> "Gamma":
        """The same belief, with nothing ruled out."""
        return Gamma(self.mean, self.sd)

    @property
    def _shape(self) -> float:
        return (self.mean / self.sd) ** 2

    def _mass_kept(self) -> float:
        """The share of the uncut distribution that lies from `low` to `high`."""
        at_low, at_high = self._tails()
        return abs(at_high - at_low)

    def _tails(self) -> tuple[float, float]:
        """The uncut mass beyond `low` and `high`, on the side where it does not round to 1."""
        tail = special.gammaincc if self.low > self.mean else special.gammainc
        rate = self._shape / self.mean
        return float(tail(self._shape, rate * self.low)), float(tail(self._shape, rate * self.high))

    def __str__(self) -> str:
        low = f", low={_plain(self.low)}" if self.low else ""
        high = f", high={_plain(self.high)}" if math.isfinite(self.high) else ""
        return f"Gamma({_plain(self.mean)}, {_plain(self.sd)}{low}{high})"


@dataclass(frozen=True)
class Below:
    """`ceiling` minus a draw from the prior `shortfall`: so many were stocked, and some lost."""

    ceiling: float
    shortfall: "Prior"

    def __post_init__(self) -> None:
        checks.positive("ceiling", self.ceiling)
        _check_and_store(self, "ceiling")
        if not isinstance(self.shortfall, Prior) or math.isinf(self.shortfall.quantile(0.5)):
            raise InputError("shortfall", self.shortfall, "it must be a prior with a cap or a mean")
        if self.shortfall.low >= self.ceiling:
            raise InputError("ceiling", self.ceiling, "every shortfall would leave nothing of it")

    @property
    def low(self) -> float:
        return max(0, self.ceiling - self.shortfall.high)

    @property
    def high(self) -> float:
        return self.ceiling - self.shortfall.low

    def log_density(self, x: ArrayLike) -> Floats:
        """The logarithm of the density at `x`."""
        return self.shortfall.log_density(np.subtract(self.ceiling, x))

    def quantile(self, share: float) -> float:
        """The value below which `share` of the belief lies."""
        return max(0, self.ceiling - self.shortfall.quantile(1 - share))

    def _uncut(self) -> "Below":
        # The ceiling is the belief's shape, not a cut made in it.
        return self

    def __str__(self) -> str:
        return f"Below({_plain(self.ceiling)}, {self.shortfall})"


Prior: TypeAlias = Uniform | Gamma | Below


def _check_and_store(prior: Prior, name: str) -> None:
    """Check one parameter and store it as a plain number, whatever type it came as."""
    argument = getattr(prior, name)
    value = checks.non_negative(name, argument, infinite=name == "high")
    if _LARGEST < value < math.inf:
        raise InputError(name, argument, f"it cannot be more than {formatting.count(_LARGEST)}")
    if 0 < value < 1 / _LARGEST:
        raise InputError(
            name, argument, f"it cannot be less than {formatting.number(1 / _LARGEST)}"
        )
    is_whole = value.is_integer() and value < _LARGEST_EXACT_WHOLE
    object.__setattr__(prior, name, int(value) if is_whole else value)


def _check_and_store_range(prior: Uniform | Gamma) -> None:
    _check_and_store(prior, "low")
    _check_and_store(prior, "high")
    if prior.high <= prior.low:
        raise InputError("high", prior.high, f"it must be above the low end ({_plain(prior.low)})")


def _in_range(prior: Prior, x: ArrayLike) -> Bools:
    return np.asarray(np.greater_equal(x, prior.low) & np.less_equal(x, prior.high))


def _plain(value: float) -> str:
    """A parameter as it would be typed, without the noise in a float's last digits."""
    return f"{value:.15g}"
