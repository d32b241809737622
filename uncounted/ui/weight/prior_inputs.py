"""The three priors, in a hatchery worker's words."""

import math
from dataclasses import dataclass
from functools import cached_property

from estimators import InputError, priors
from estimators.checks import non_negative, positive
from estimators.formatting import number
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number

_LABELS = {"about": "about", "sd": "give or take", "min": "at least", "max": "at most"}
# The input behind each parameter of a prior, for naming it in an error.
_PARAMETERS = {"mean": "about", "sd": "sd", "low": "min", "high": "max", "ceiling": "max"}


@dataclass(frozen=True)
class PriorInput:
    """The four inputs that set the prior on one unknown.

    Attributes
    ----------
    cap
        The upper limit of a bare range that is given none.
    """

    key: str
    name: str
    default_in_words: str
    cap: float = math.inf

    @cached_property
    def fields(self) -> tuple[Number, ...]:
        return tuple(
            Number(
                f"{self.key}_{part}",
                f"{self.name}: {words}",
                short=words.capitalize(),
                is_count=self.key == "count",
            )
            for part, words in _LABELS.items()
        )

    def read(self, link: Link) -> priors.Prior | None:
        """The prior: a range if only limits are given, and None if nothing is."""
        about, sd, least, most = values = link.values(*self.fields)
        if all(value is None for value in values):
            return None
        try:
            if about is None and sd is None:
                return priors.Uniform(least or 0, self.cap if most is None else most)
            link.required(*self.fields[:2])
            return self._from_guess(about, sd, least or 0, math.inf if most is None else most)
        except InputError as error:
            raise InputError(
                f"{self.key}_{_PARAMETERS[error.field]}", error.value, error.rule
            ) from None

    def _from_guess(self, about: float, sd: float, least: float, most: float) -> priors.Prior:
        if positive("mean", about) >= non_negative("high", most, infinite=True):
            raise InputError("high", most, f"it must be above the guess of {number(about, 6)}")
        if non_negative("low", least) > about:
            raise InputError("low", least, f"it cannot be above the guess of {number(about, 6)}")
        if self.key == "count" and math.isfinite(most):
            # As in the paper: `most` were stocked, and the guess is really about the losses.
            return priors.Below(most, priors.Gamma(most - about, sd, high=most - least))
        return priors.Gamma(about, sd, low=least, high=most)

    def in_words(self, link: Link) -> str:
        parts = zip(_LABELS.values(), link.values(*self.fields), strict=True)
        return ", ".join(
            f"{words} {number(value, 6)}" for words, value in parts if value is not None
        )


COUNT = PriorInput("count", "Count", "any count is as likely as any other")
MEAN = PriorInput("mean", "Mean weight", "anything from a tenth to ten times the subsamples' mean")
CV = PriorInput("cv", "Spread (cv, %)", "about 30%, give or take 20, from 1% to 150%", cap=150)
ALL = (COUNT, MEAN, CV)
FIELDS = tuple(field for unknown in ALL for field in unknown.fields)
