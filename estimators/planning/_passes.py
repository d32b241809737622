"""What to expect of 2 to 6 removal passes. There is no short exact sum, so it is simulated."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from estimators._core import checks
from estimators._core.checks import InputError
from estimators._core.records import Recorded
from estimators._numerics.special import Bools, Floats
from estimators.planning._cheapest import checked_price
from estimators.planning._goal import Goal
from estimators.pond import Flaws, Removing
from estimators.removal._many import Rows
from estimators.removal._methods import zippin_se

# A simulated chance then has a standard error of at most 0.008.
_SURVEYS = 4000
# The numbers of passes that are compared.
PASSES = range(2, 7)
# An error on the very end of the goal meets it, despite rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Passes(Recorded):
    """What to expect of one number of passes.

    Attributes
    ----------
    precision
        The share of the total within which the estimate lands at the goal's level; inf if too many
        surveys give no estimate.
    chance, no_upper_limit
        Of meeting the goal, and of an interval with no upper limit.
    cv
        Zippin's coefficient of variation, the usual guide.
    enough
        Whether it meets the goal, and as surely gives an upper limit.
    """

    passes: int
    precision: float
    chance: float
    no_upper_limit: float
    cv: float
    catch: float
    cost: float
    enough: bool


@dataclass(frozen=True)
class RemovalCosts:
    """The price of making one pass, and of catching one animal."""

    one_pass: float
    catch: float

    @classmethod
    def checked(cls, pass_cost: object, catch_cost: object) -> Self:
        return cls(checked_price("pass_cost", pass_cost), checked_price("catch_cost", catch_cost))

    def of(self, passes: int, caught: float) -> float:
        return passes * self.one_pass + caught * self.catch


def checked_passes(value: object) -> int:
    passes = checks.whole("passes", value)
    if passes not in PASSES:
        raise InputError("passes", value, f"it must be from {PASSES[0]} to {PASSES[-1]}")
    return passes


def expected_catch(total: int, catchability: float, passes: int) -> float:
    return total * (1 - (1 - catchability) ** passes)


def compare(
    goal: Goal, catchability: float, costs: RemovalCosts, rng: np.random.Generator
) -> list[Passes]:
    """What to expect of each number of passes, all from the same simulated surveys."""
    pond = Removing(goal.low, PASSES[-1], catchability, goal.level)
    catches = pond.sample(_SURVEYS, Flaws(), rng)
    return [_summary(goal, catchability, costs, catches[:, :passes]) for passes in PASSES]


def _summary(goal: Goal, catchability: float, costs: RemovalCosts, catches: Floats) -> Passes:
    total = goal.low
    passes = catches.shape[1]
    errors, bounded = _errors(catches, total, goal.level)
    chance = float(np.mean(errors <= goal.within + _ROUNDING))
    no_upper_limit = float(np.mean(~bounded))
    catch = expected_catch(total, catchability, passes)
    return Passes(
        passes,
        precision=float(np.quantile(errors, goal.level, method="inverted_cdf")),
        chance=chance,
        no_upper_limit=no_upper_limit,
        enough=min(chance, 1 - no_upper_limit) >= goal.level,
        cv=zippin_se(total, catchability, passes) / total,
        catch=catch,
        cost=costs.of(passes, catch),
    )


def _errors(catches: Floats, total: int, level: float) -> tuple[Floats, Bools]:
    """Each survey's relative error, inf with no estimate, and whether it has an upper limit."""
    errors = np.full(len(catches), np.inf)
    bounded = np.zeros(len(catches), dtype=bool)
    caught_any = catches.any(axis=1)
    series, rows = Rows.distinct(catches[caught_any])
    errors[caught_any] = abs((series.total + series.uncaught)[rows] / total - 1)
    bounded[caught_any] = series.bounded(level)[rows]
    return errors, bounded
