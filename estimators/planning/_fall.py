"""What to expect of one removal site whose catchability falls, with tags and without.

Each figure is that of the typical survey, whose counts are the expected ones. Nothing is simulated.
"""

from dataclasses import dataclass, replace

import numpy as np

from estimators import removal
from estimators._core.records import Recorded
from estimators._numerics.special import Floats
from estimators.planning._passes import PASSES, RemovalCosts
from estimators.planning._river import shares_caught
from estimators.removal import _falling
from estimators.removal._series import Series


@dataclass(frozen=True)
class UnderFall(Recorded):
    """What to expect of so many passes and tags, if the catchability falls.

    Attributes
    ----------
    margin, margin_with_tags
        Half the width of the interval of `removal.falling`, as a share of the true total; inf if
        it has no upper limit.
    tagged
        As many as were asked for, but no more than one pass would catch.
    runs_low
        The share by which `removal.estimate` falls short of the truth; None if it gives no number.
    """

    passes: int
    margin: float
    cost: float
    tagged: int
    margin_with_tags: float
    cost_with_tags: float
    runs_low: float | None
    _also = ("sharper", "cost_of_tags")

    @property
    def sharper(self) -> float | None:
        """How many times narrower the tags make the interval. None unless both have limits."""
        if np.isinf(self.margin + self.margin_with_tags) or not self.margin_with_tags:
            return None
        return self.margin / self.margin_with_tags

    @property
    def cost_of_tags(self) -> float:
        return self.cost_with_tags - self.cost


@dataclass(frozen=True)
class Site:
    """Each pass catches a share of those left that is less, by `fall` of it, than the last's."""

    total: int
    catchability: float
    fall: float

    def typical_catches(self, animals: int, passes: int) -> Floats:
        """The whole numbers that so many of its animals are expected to give."""
        shares = self.catchability * (1 - self.fall) ** np.arange(passes)
        # Rounding the running sum keeps the catch in all from drifting.
        so_far = np.round(animals * (1 - np.cumprod(1 - shares)))
        return np.asarray(np.diff(so_far, prepend=0))

    def margin(self, passes: int, tagged: int, level: float) -> float:
        """Half the typical width of the interval that allows for a fall, over the total."""
        untagged = self.typical_catches(self.total - tagged, passes)
        if tagged:
            back = self.typical_catches(tagged, passes)
            found = removal.falling(untagged + back, tagged=tagged, recaptured=back, level=level)
        else:
            # With no tags the upper limit hangs on the last few fish, so rounding them would move
            # it by as much as a third.
            expected = self.total * shares_caught(self.catchability, self.fall, passes)
            series = Series.checked(untagged, None)
            if series.total:
                series = replace(series, catches=expected)
            found = _falling.estimate(series, None, level)
        return (found.high - found.low) / (2 * self.total)


def compare(
    site: Site, tags: int, level: float, costs: RemovalCosts, tag_cost: float, tagging_passes: float
) -> list[UnderFall]:
    """What to expect of each number of passes."""
    tagged = min(tags, max(round(site.total * site.catchability), 1))
    cost_of_tags = tagging_passes * costs.one_pass + tagged * tag_cost
    options = []
    for passes in PASSES:
        catches = site.typical_catches(site.total, passes)
        classical = removal.estimate(catches).value
        cost = costs.of(passes, float(catches.sum()))
        options.append(
            UnderFall(
                passes,
                margin=site.margin(passes, 0, level),
                cost=cost,
                tagged=tagged,
                margin_with_tags=site.margin(passes, tagged, level),
                cost_with_tags=cost + cost_of_tags,
                runs_low=None if classical is None else 1 - classical / site.total,
            )
        )
    return options
