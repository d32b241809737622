"""Animals that were tagged and put into a site before its first pass."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import Description, InputError
from estimators._core.values import ComparedByValue
from estimators._numerics.special import Floats
from estimators.formatting import count
from estimators.removal._series import MOST_PASSES, Series


@dataclass(frozen=True, eq=False)
class Tags(ComparedByValue):
    """How many were `tagged`, and how many of those each pass of a `Series` `recaptured`."""

    tagged: int
    recaptured: Floats

    @classmethod
    def checked(cls, series: Series, tagged: object, recaptured: object) -> Self | None:
        """Check the arguments against the catches. None if no animal was tagged."""
        if tagged is None and recaptured is None:
            return None
        if tagged is None:
            raise InputError("tagged", None, "recaptures mean nothing without the number tagged")
        put_in = checks.whole("tagged", tagged)
        if recaptured is None:
            if not put_in:
                return None
            rule = "each pass needs its number with a tag, even if that is 0"
            raise InputError("recaptured", None, rule)
        back = _checked_recaptures(series, put_in, recaptured)
        return cls(put_in, back[np.array(series.passes) - 1]) if put_in else None

    @property
    def back(self) -> int:
        """How many were recaptured in all."""
        return int(self.recaptured.sum())


def _checked_recaptures(series: Series, tagged: int, recaptured: object) -> Floats:
    """The recaptures of each pass as given, with those of no effort."""
    values = checks.items("recaptured", recaptured, most=MOST_PASSES)
    if len(values) != series.passes_given:
        length = Description(f"{len(values):,} {'item' if len(values) == 1 else 'items'} long")
        rule = f"each of the {series.passes_given:,} catches needs its number with a tag"
        if series.passes_given == 1:
            rule = "there is only one catch"
        raise InputError("recaptured", length, rule)

    catches = dict(zip(series.passes, series.catches.tolist(), strict=True))
    still_out = tagged
    for number, value in enumerate(values, 1):
        field = checks.item("recaptured", number - 1)
        back = checks.whole(field, value)
        caught = catches.get(number, 0)
        if back > caught:
            rule = f"pass {number} caught only {count(caught)} in all, with or without a tag"
            raise InputError(field, value, rule)
        if back > still_out:
            rule = f"only {count(still_out)} had a tag and were left for pass {number}"
            if still_out < tagged:
                rule += f", of the {count(tagged)} tagged"
            raise InputError(field, value, rule)
        still_out -= back
    return np.array(values, dtype=float)
