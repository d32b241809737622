"""Which assumption broke, as far as the data can tell."""

from dataclasses import dataclass
from typing import Self

from scipy import special

from estimators._core.records import Recorded
from estimators.histories._tally import Tally
from estimators.repeated import _order, _spread

# The chance of a false alarm in each check.
_ALARM = 0.03
# In standard deviations. Catches that rise or fall steadily suggest a response. How far the order
# of each animal's captures agrees then makes it possible, or likely.
_STEADY, _POSSIBLE, _LIKELY = 2.0, 0.67, 1.9
_FEWEST_RECAPTURES = 5


@dataclass(frozen=True)
class Checks(Recorded):
    """Each is True if the data show it, False if they show no sign, and None if they cannot say.

    Attributes
    ----------
    animals_differ, occasions_differ
        In how easily they are caught, and in how much they catch.
    trap_happy, trap_shy
        Being caught makes another capture more likely, or less. Newcomers look like the first.
    leaving
        Animals die, leave or lose their tags, so the population is open.
    trend : int
        1 or -1 if the catches rise or fall so that it could be the occasions or a response.
    """

    animals_differ: bool | None = None
    occasions_differ: bool | None = None
    trap_happy: bool | None = None
    trap_shy: bool | None = None
    leaving: bool | None = None
    trend: int = 0

    @classmethod
    def _of(cls, tally: Tally) -> Self:
        enough = tally.recaptures >= _FEWEST_RECAPTURES and (tally.occasions or 3) > 2
        spread = _spread.animals_differ(tally.frequencies, tally.caught) if enough else None
        differ = None if spread is None else spread < _ALARM
        if tally.rows is None or tally.animals is None or tally.caught is None:
            return cls(differ)

        uneven, rise, t = None, 0.0, len(tally.caught)
        if found := _order.occasions_differ(tally.caught, tally.frequencies):
            uneven, rise = bool(special.chdtrc(t - 1, found[0]) < _ALARM), found[1]
        trend = int(rise > _STEADY) - int(rise < -_STEADY)
        sooner = _order.known_come_sooner(tally.rows, tally.animals)
        later = _order.known_come_sooner(tally.rows[:, ::-1], tally.animals)
        leaving = None if later is None else bool(special.ndtr(-later) < _ALARM / 3)
        if leaving:
            # Comings and goings would show in every other check too.
            return cls(leaving=True)
        if sooner is None:
            return cls(differ, uneven, leaving=leaving)
        if special.ndtr(-abs(sooner)) < _ALARM / 3 or sooner * trend > _LIKELY:
            return cls(None, None, sooner > 0, sooner < 0, leaving)
        if sooner * trend > _POSSIBLE:
            return cls(differ, leaving=leaving, trend=trend)
        return cls(differ, uneven, False, False, leaving)

    @property
    def _responsive(self) -> bool:
        return bool(self.trap_happy or self.trap_shy or self.trend)
