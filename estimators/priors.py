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
from estimators._numerics.special import Floats, factorial_rest

__all__ = ["Below", "Gamma", "Prior", "Uniform"]

_LARGEST = 1e24
# Outside these ratios of SD to mean, a float cannot tell the belief from a single point.
_SD_RATIOS = (1e-9, 1e3)


@dataclass(frozen=True)
class Uniform:
    """Every value from `low` to `high`, both included, is as likely as any other.

    With `high` = ``math.inf`` this is the flat prior with no cap, which has no scale: its density
    is taken as 1 and its quantiles are infinite.
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        _settle_range(self)

    def log_density(self, x: ArrayLike) -> Floats:
        """The logarithm of the density at `x`."""
        height = -math.log(self.high - self.low) if math.isfinite(self.high) else 0.0
        return np.where(_within(self, x), height, -np.inf)

    def quantile(self, share: float) -> float:
        """The value below which `share` of the belief lies."""
        return self.low + share * (self.high - self.low) if share else self.low

    def __str__(self) -> str:
        return f"Uniform({_short(self.low)}, {_short(self.high)})"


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
            _settle(self, name)
        _settle_range(self)
        if not _SD_RATIOS[0] <= self.sd / self.mean <= _SD_RATIOS[1]:
            rule = (
                f"it must be between a billionth of the mean ({_short(self.mean)}) and 1,000 "
                "times it"
            )
            raise InputError("sd", self.sd, rule)
        near, far = self._tails()
        if abs(far - near) < 1e-290:
            name = "low" if self.low > self.mean else "high"
            rule = f"that rules out all of a belief of {_short(self.mean)} ± {_short(self.sd)}"
            raise InputError(name, getattr(self, name), rule)

    def log_density(self, x: ArrayLike) -> Floats:
        """The logarithm of the density at `x`."""
        x = np.asarray(x, dtype=float)
        shape, (near, far) = self._shape, self._tails()
        kept = math.log(abs(far - near))
        at_mean = math.log(shape / self.mean) - float(factorial_rest(shape)) - kept
        # Taken beside the mean, it keeps its digits however large the shape is.
        with np.errstate(divide="ignore", invalid="ignore"):
            log_ratio = np.log(ratio := x / self.mean)
            density = shape * (log_ratio - (ratio - 1)) - log_ratio + at_mean
        if self.low < x.min(initial=math.inf) and x.max(initial=0) < self.high:
            return np.asarray(density)
        at_zero = at_mean + 1 if shape == 1 else math.copysign(math.inf, 1 - shape)
        return np.where(_within(self, x), np.where(x > 0, density, at_zero), -np.inf)

    def quantile(self, share: float) -> float:
        """The value below which `share` of the belief lies."""
        near, far = self._tails()
        invert = special.gammainccinv if self.low > self.mean else special.gammaincinv
        value = invert(self._shape, near + share * (far - near)) * self.mean / self._shape
        return min(max(float(value), self.low), self.high)

    def _uncut(self) -> "Gamma":
        return Gamma(self.mean, self.sd)

    @property
    def _shape(self) -> float:
        return (self.mean / self.sd) ** 2

    def _tails(self) -> tuple[float, float]:
        """The uncut mass beyond `low` and `high`, on the side where it does not round to 1."""
        tail = special.gammaincc if self.low > self.mean else special.gammainc
        rate = self._shape / self.mean
        return float(tail(self._shape, rate * self.low)), float(tail(self._shape, rate * self.high))

    def __str__(self) -> str:
        low = f", low={_short(self.low)}" if self.low else ""
        high = f", high={_short(self.high)}" if math.isfinite(self.high) else ""
        return f"Gamma({_short(self.mean)}, {_short(self.sd)}{low}{high})"


@dataclass(frozen=True)
class Below:
    """`ceiling` minus a draw from the prior `shortfall`: so many were stocked, and some lost."""

    ceiling: float
    shortfall: "Prior"

    def __post_init__(self) -> None:
        checks.positive("ceiling", self.ceiling)
        _settle(self, "ceiling")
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
        return f"Below({_short(self.ceiling)}, {self.shortfall})"


Prior: TypeAlias = Uniform | Gamma | Below


def _settle(prior: Prior, name: str) -> None:
    """Check one parameter and store it as a plain number, whatever type it came as."""
    given = getattr(prior, name)
    value = checks.non_negative(name, given, infinite=name == "high")
    if _LARGEST < value < math.inf:
        raise InputError(name, given, f"it cannot be more than {formatting.count(_LARGEST)}")
    if 0 < value < 1 / _LARGEST:
        raise InputError(name, given, f"it cannot be less than {formatting.number(1 / _LARGEST)}")
    object.__setattr__(prior, name, int(value) if value.is_integer() and value < 2**53 else value)


def _settle_range(prior: Uniform | Gamma) -> None:
    _settle(prior, "low")
    _settle(prior, "high")
    if prior.high <= prior.low:
        raise InputError("high", prior.high, f"it must be above the low end ({_short(prior.low)})")


def _within(prior: Prior, x: ArrayLike) -> np.typing.NDArray[np.bool_]:
    return np.asarray(np.greater_equal(x, prior.low) & np.less_equal(x, prior.high))


def _short(value: float) -> str:
    return f"{value:.15g}"
