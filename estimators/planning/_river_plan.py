"""A plan for a whole river, and the sites that it draws."""

import math
from dataclasses import dataclass

from estimators._core import checks
from estimators._core.records import Recorded
from estimators._core.results import Note, listed
from estimators.formatting import count, money
from estimators.planning._river import River
from estimators.planning._stopping import StoppingRule

# The multiples of this, less their whole parts, are spread evenly, and no two are alike.
_GOLDEN = (math.sqrt(5) - 1) / 2
_LAST_START = 999_999


@dataclass(frozen=True)
class DrawnSite(Recorded):
    """Where a site begins and ends, measured from one end of the river in its own unit."""

    begins: float
    ends: float
    is_tagged: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class RiverPlan(Recorded):
    """How many sites, passes and tags, and what to expect of them.

    Attributes
    ----------
    sites, passes, tagged_sites : int
    tags : int
        How many fish to expect to tag in all. A thin site cannot supply its full number.
    cost : float
        Of one season, with the `extra_passes` that the `stopping` rule is expected to ask for.
    below, above : float
        How far the interval of `extrapolate` typically reaches, as shares of its estimate. Half of
        all surveys do better. `above` is ``math.inf`` if there is typically no upper limit.
    chance : float
        That `change.paired` shows the decline, from two such seasons at the same sites.
    alternatives : tuple of RiverPlan
        The best with each number of passes, without tags and with them. This plan is among them.
    """

    river: River
    sites: int
    passes: int
    tagged_sites: int
    tags: int
    cost: float
    extra_passes: float
    below: float
    above: float
    chance: float
    stopping: StoppingRule
    notes: tuple[Note, ...] = ()
    alternatives: tuple["RiverPlan", ...] = ()
    _also = ("margin",)

    @property
    def margin(self) -> float:
        """The precision: half the typical interval's width, as a share of its estimate."""
        return (self.below + self.above) / 2

    def draw(self, start: int) -> tuple[DrawnSite, ...]:
        """Spread the sites evenly from the place that `start`, up to 999,999, stands for.

        The river is cut into reaches of one site's length. With a random `start`, each is as likely
        as any other to be drawn. The sites with tags are spread evenly among the rest.
        """
        offset = checks.whole("start", start, most=_LAST_START) * _GOLDEN % 1
        river = self.river
        tagged = {
            math.floor((index + 0.5) * self.sites / self.tagged_sites)
            for index in range(self.tagged_sites)
        }
        reaches = [
            math.floor((index + offset) * river.reaches / self.sites) for index in range(self.sites)
        ]
        return tuple(
            DrawnSite(reach * river.site_length, (reach + 1) * river.site_length, index in tagged)
            for index, reach in enumerate(reaches)
        )

    def __repr__(self) -> str:
        tags = f"tags at {count(self.tagged_sites)}" if self.tagged_sites else "no tags"
        margin = "no upper limit" if math.isinf(self.margin) else f"±{100 * self.margin:,.0f}%"
        return (
            f"Fish {count(self.sites)} sites with {self.passes} passes, and {tags}: {margin}, for "
            f"{money(round(self.cost, 1))}.{listed(self.notes)}"
        )
