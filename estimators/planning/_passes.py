"""What to expect of 2 to 6 removal passes. There is no short exact sum, so it is simulated."""

from dataclasses import dataclass

import numpy as np

from estimators._core.records import Recorded
from estimators.planning._goal import Goal
from estimators.pond import Flaws, Removing
from estimators.removal._many import Rows
from estimators.removal._methods import zippin_se

_SURVEYS, _MOST_PASSES = 4000, 6


@dataclass(frozen=True)
class Passes(Recorded):
    """One number of passes.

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


def compare(
    goal: Goal, p: float, each_pass: float, each_catch: float, rng: np.random.Generator
) -> list[Passes]:
    total, options = goal.low, []
    catches = Removing(total, _MOST_PASSES, p, goal.level).sample(_SURVEYS, Flaws(), rng)
    for passes in range(2, _MOST_PASSES + 1):
        errors, bounded = np.full(_SURVEYS, np.inf), np.zeros(_SURVEYS, dtype=bool)
        some = catches[:, :passes].any(axis=1)
        series, rows = Rows.alike(catches[some, :passes])
        errors[some] = abs((series.total + series.left)[rows] / total - 1)
        bounded[some] = series.bounded(goal.level)[rows]
        catch = total * (1 - (1 - p) ** passes)
        chance, unbounded = float(np.mean(errors <= goal.within + 1e-12)), float(np.mean(~bounded))
        options.append(
            Passes(
                passes,
                precision=float(np.quantile(errors, goal.level, method="inverted_cdf")),
                chance=chance,
                no_upper_limit=unbounded,
                enough=min(chance, 1 - unbounded) >= goal.level,
                cv=zippin_se(total, p, passes) / total,
                catch=catch,
                cost=passes * each_pass + catch * each_catch,
            )
        )
    return options
