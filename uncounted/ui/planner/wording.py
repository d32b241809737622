"""How a plan words its chances and costs, so as to promise no more than it can."""

import math

from estimators.formatting import money
from uncounted.ui.planner.inputs import CATCH_COST, CATCHABILITY, PASS_COST, TAG_COST
from uncounted.ui.widgets import settings_in_use
from uncounted.ui.widgets.number_fields import Number

# A chance is held within these, so that a simulation's 0 or 1 is not shown as a certainty.
NEARLY_IMPOSSIBLE = 1e-4
NEARLY_CERTAIN = 0.9999
# Odds are out of 100, out of 1,000 from the first of these, and not given above the second.
_FINER_ODDS_FROM = 0.991
_HIGHEST_ODDS = 0.999
# Keeps a product that should be whole, such as 100 * 0.57, from being rounded down by one.
_ROUNDING_SLACK = 1e-9
# Larger costs are shown without decimals.
_LARGEST_COST_WITH_DECIMALS = 20


def rounded_down(probability: float, *, out_of: int) -> int:
    """The probability as a whole number of times in `out_of`."""
    return math.floor(out_of * probability + _ROUNDING_SLACK)


def odds(probability: float) -> str:
    """The probability in words, rounded down: "95 times in 100"."""
    if probability > _HIGHEST_ODDS:
        return "99 times in 100 or more"
    out_of = 100 if probability < _FINER_ODDS_FROM else 1000
    times = rounded_down(probability, out_of=out_of)
    return f"{times} {'time' if times == 1 else 'times'} in {out_of:,}"


def approximate_cost(cost: float) -> str:
    """An expected cost, with decimals only if it is small."""
    decimals = 0 if cost > _LARGEST_COST_WITH_DECIMALS else 2
    return money(round(cost, decimals))


def tagging_costs_in_use(tag_cost: float, catch_cost: float) -> list[str]:
    """A phrase for each cost that is not the default."""
    return [
        *settings_in_use.of_number(TAG_COST, tag_cost, "a cost of {} a tag"),
        *settings_in_use.of_number(CATCH_COST, catch_cost, "a cost of {} a catch"),
    ]


def removal_settings_in_use(catchability: float, pass_cost: float, catch_cost: float) -> list[str]:
    """A phrase for each of these that is not the default."""
    return [
        *share_in_use(CATCHABILITY, catchability, "{}% caught in each pass"),
        *settings_in_use.of_number(PASS_COST, pass_cost, "a cost of {} a pass"),
        *settings_in_use.of_number(CATCH_COST, catch_cost, "a cost of {} a catch"),
    ]


def share_in_use(field: Number, share: float, phrase: str) -> list[str]:
    """`phrase` with a share of 1 as the percentage that `field` holds, unless it is the default."""
    if share == field.default / 100:
        return []
    return settings_in_use.of_number(field, 100 * share, phrase)
