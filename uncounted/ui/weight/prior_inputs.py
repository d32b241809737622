"""The three priors, in a hatchery worker's words."""

import math
from dataclasses import dataclass
from functools import cached_property

from estimators import InputError, priors
from estimators.checks import non_negative, positive
from estimators.formatting import number
from uncounted.ui.widgets.fields import Number
from uncounted.ui.widgets.link import Link

_WORDS = {"about": "about", "sd": "give or take", "min": "at least", "max": "at most"}
_PARAMETERS = {"mean": "about", "sd": "sd", "low": "min", "high": "max", "ceiling": "max"}


@dataclass(frozen=True)
class Belief:
    """The prior on one unknown.

    Attributes
    ----------
    otherwise
        The default prior, in words.
    cap
        The upper limit of a bare range that is given none.
    """

    key: str
    name: str
    otherwise: str
    cap: float = math.inf

    @cached_property
    def fields(self) -> tuple[Number, ...]:
        return tuple(
            Number(f"{self.key}_{part}", f"{self.name}: {words}", short=words.capitalize())
            for part, words in _WORDS.items()
        )

    def read(self, link: Link) -> priors.Prior | None:
        about, sd, least, most = values = link.values(*self.fields)
        if all(value is None for value in values):
            return None
        try:
            if about is None and sd is None:
                return priors.Uniform(least or 0, self.cap if most is None else most)
            link.required(*self.fields[:2])
            return self._bell(about, sd, least or 0, math.inf if most is None else most)
        except InputError as error:
            raise InputError(
                f"{self.key}_{_PARAMETERS[error.field]}", error.value, error.rule
            ) from None

    def _bell(self, about: float, sd: float, least: float, most: float) -> priors.Prior:
        if positive("mean", about) >= non_negative("high", most, infinite=True):
            raise InputError("high", most, f"it must be above the guess of {number(about, 6)}")
        if non_negative("low", least) > about:
            raise InputError("low", least, f"it cannot be above the guess of {number(about, 6)}")
        if self.key == "count" and math.isfinite(most):
            # As in the paper: `most` were stocked, and the guess is really about the losses.
            return priors.Below(most, priors.Gamma(most - about, sd, high=most - least))
        return priors.Gamma(about, sd, low=least, high=most)

    def in_words(self, link: Link) -> str:
        parts = zip(_WORDS.values(), link.values(*self.fields), strict=True)
        return ", ".join(
            f"{words} {number(value, 6)}" for words, value in parts if value is not None
        )


COUNT = Belief("count", "Count", "any count is as likely as any other")
MEAN = Belief("mean", "Mean weight", "anything from a tenth to ten times the subsamples' mean")
CV = Belief("cv", "Spread (cv, %)", "about 30%, give or take 20, from 1% to 150%", cap=150)
ALL = (COUNT, MEAN, CV)
FIELDS = tuple(field for belief in ALL for field in belief.fields)
