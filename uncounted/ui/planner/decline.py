"""A plan for two surveys that would notice a decline."""

from typing import Any

import numpy as np
import streamlit as st

from estimators import planning
from estimators.formatting import chance, count, number, percent
from uncounted.charts.change import noticing
from uncounted.charts.template import Chart
from uncounted.runtime.memo import shared
from uncounted.ui.planner import inputs, passes, pins, printout, tagging
from uncounted.ui.planner.inputs import LINK, Goal
from uncounted.ui.planner.pin_list import RemovalPin, TaggingPin
from uncounted.ui.planner.wording import (
    NEARLY_CERTAIN,
    approximate_cost,
    odds,
    removal_settings_in_use,
    share_in_use,
    tagging_costs_in_use,
)
from uncounted.ui.widgets import results, settings_in_use

# The chart's points: these shares of the planned decline, then even steps from it upwards.
_SHARES_OF_DECLINE = (0.02, 0.33, 0.66)
_STEPS_FROM_DECLINE = 4


def _plan_and_chart(
    goal: Goal, power: float, catchability: float | None, effort_cost: float, catch_cost: float
) -> tuple[planning.Pair, Chart]:
    """The pair of surveys, and a chart of its power against the size of the decline.

    The surveys are by removal if a `catchability` is given, and otherwise by tagging.
    `effort_cost` is that of a pass or of a tag.
    """
    decline = goal.within
    guess = (goal.low, goal.high)
    aim: dict[str, Any] = {"ratio": 1 - decline, "chance": power, "level": goal.level}
    if catchability is None:
        pair = planning.pair_by_tagging(guess, tag_cost=effort_cost, catch_cost=catch_cost, **aim)
    else:
        rng = np.random.default_rng(0)
        pair = planning.pair_by_removal(
            guess, catchability, rng=rng, pass_cost=effort_cost, catch_cost=catch_cost, **aim
        )
    # Up to twice the planned decline, but no more than halfway from it to a total loss.
    largest = min(2 * decline, (1 + decline) / 2)
    declines = np.append(
        decline * np.array(_SHARES_OF_DECLINE), np.linspace(decline, largest, _STEPS_FROM_DECLINE)
    )
    return pair, noticing(declines.tolist(), pair.chances(1 - declines).tolist(), decline, power)


def _costs(*, by_removal: bool) -> tuple[float, float]:
    """The cost of a pass or a tag, and of a catch. A blank is 0 for removal and 1 for tagging."""
    if by_removal:
        return inputs.removal_costs()
    costs = inputs.costs()
    return costs["tag_cost"], costs["catch_cost"]


def show(goal: Goal) -> None:
    power = inputs.share(inputs.NOTICE)
    by_removal = LINK.required(inputs.BY) == ("removal",)
    costs = _costs(by_removal=by_removal)
    catchability = inputs.share(inputs.CATCHABILITY) if by_removal else None
    pair, drawing = shared(_plan_and_chart, goal, power, catchability, *costs)

    if by_removal:
        order = f"Make {pair.passes} passes, both times."
        hardest_total = goal.low
        method = "The chances come from 2,000 simulated pairs, with a fixed seed."
    else:
        order = f"Tag {count(pair.tagged or 0)} and catch {count(pair.caught or 0)}, both times."
        hardest_total = goal.high
        method = "The chances are sums over all that could be recaptured."
    promise = (
        f"A {percent(goal.within)} decline is then noticed {odds(pair.chance)}, for a cost of "
        f"{approximate_cost(pair.cost)} in all."
    )
    where = f"This is for {count(hardest_total)} animals at first"
    where += ", the hardest case in your guess." if goal.low < goal.high else "."
    using = _settings_in_use(goal, power, catchability, costs)
    if any(note.code == "goal-out-of-reach" for note in pair.notes):
        results.card(
            "That goal is out of reach.",
            f"The nearest plan: **{order}** {promise} {where}",
            using=using,
        )
    else:
        results.card(f":primary[**{order}**] {promise}", where, using=using)
    results.notes(pair.notes)
    st.caption(LINK.story)

    st.subheader("What if the decline is smaller, or larger?", anchor=False)
    results.chart(drawing, key="noticing", title="The chance of noticing a decline of each size")
    st.caption(
        f"To notice is to have the whole {percent(goal.level)} interval on [Has it "
        f"changed?](change) show a decline. {method}"
    )
    pin: TaggingPin | RemovalPin = TaggingPin(pair.tagged or 0, pair.caught or 0)
    if pair.passes:
        pin = RemovalPin(pair.passes)
    with st.container(horizontal=True):
        _download(pair, f"{order} {promise}", hardest_total, catchability, method)
        pins.button(pin)
    if catchability is None:
        pairs = pins.judged(TaggingPin, lambda each: shared(_by_tagging, goal, *costs, each))
    else:
        pairs = pins.judged(
            RemovalPin, lambda each: shared(_by_removal, goal, catchability, *costs, each)
        )
    pinned = {letter: _facts(each) for letter, each in pairs.items()}
    pins.table_if_any(
        pin, _facts(pair), pinned, passes.PIN_RULE if by_removal else tagging.PIN_RULE
    )


def _by_tagging(goal: Goal, tag_cost: float, catch_cost: float, pin: TaggingPin) -> planning.Pair:
    return planning.pair_by_tagging(
        (goal.low, goal.high),
        tag_cost=tag_cost,
        catch_cost=catch_cost,
        ratio=1 - goal.within,
        level=goal.level,
        plan=(pin.tagged, pin.caught),
    )


def _by_removal(
    goal: Goal, catchability: float, pass_cost: float, catch_cost: float, pin: RemovalPin
) -> planning.Pair:
    return planning.pair_by_removal(
        (goal.low, goal.high),
        catchability,
        rng=np.random.default_rng(0),
        pass_cost=pass_cost,
        catch_cost=catch_cost,
        ratio=1 - goal.within,
        level=goal.level,
        passes=pin.passes,
    )


def _facts(pair: planning.Pair) -> dict[str, str]:
    numbers = {"Tag": pair.tagged, "Catch": pair.caught, "Passes": pair.passes}
    return {name: count(each) for name, each in numbers.items() if each} | {
        "Cost of both surveys": approximate_cost(pair.cost),
        "Notices the decline": odds(pair.chance),
    }


def _settings_in_use(
    goal: Goal, power: float, catchability: float | None, costs: tuple[float, float]
) -> list[str]:
    if catchability is None:
        of_survey = tagging_costs_in_use(*costs)
    else:
        of_survey = removal_settings_in_use(catchability, *costs)
    return [
        *of_survey,
        *share_in_use(inputs.NOTICE, power, "a goal of noticing it {} times in 100"),
        *settings_in_use.of_level(goal.level),
    ]


def _download(
    pair: planning.Pair, sentence: str, total: float, catchability: float | None, method: str
) -> None:
    facts = {
        "Guessed population": count(total),
        "Chance of noticing": chance(min(pair.chance, NEARLY_CERTAIN)),
    }
    if catchability is None:
        between_surveys = "Use new tags the second time."
        count_columns = ["Tagged (t)", "Caught (n)", "With a tag (k)"]
    else:
        facts["Guessed catch in each pass"] = f"{number(100 * catchability)}%"
        between_surveys = "Put the catch back after the last pass."
        count_columns = [f"Pass {index + 1}" for index in range(pair.passes or 0)]
    printout.button(
        sentence,
        facts,
        advice=[
            *(note.text for note in pair.notes),
            "Survey the same place, in the same season and in the same way, both times.",
            between_surveys,
            "Afterwards, enter both surveys under Has it changed?",
        ],
        columns=["Survey", "Date", *count_columns],
        rows=["First", "Second"],
        method=method,
    )
