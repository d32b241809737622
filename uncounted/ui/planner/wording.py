"""How a plan words its chances and costs, so as to promise no more than it can."""

import math

from estimators.formatting import money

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
