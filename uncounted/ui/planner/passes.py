"""A plan for a removal survey."""

import math

import numpy as np
import streamlit as st

from estimators import InputError, Note, planning
from estimators.formatting import chance, count, number, percent
from uncounted.runtime.memo import shared
from uncounted.ui.planner import inputs, pins, printout, tags_or_passes
from uncounted.ui.planner.inputs import LINK, Goal
from uncounted.ui.planner.pin_list import RemovalPin
from uncounted.ui.planner.wording import (
    NEARLY_CERTAIN,
    NEARLY_IMPOSSIBLE,
    approximate_cost,
    odds,
    removal_settings_in_use,
)
from uncounted.ui.widgets import results, settings_in_use

PIN_RULE = "a plan has 2 to 6 passes"
_METHOD = (
    "These figures come from 4,000 simulated surveys, with a fixed seed, so each chance is good "
    "to a point or two."
)


def _simulate_options(
    goal: Goal, catchability: float, pass_cost: float, catch_cost: float
) -> list[planning.Passes]:
    """What to expect of each number of passes, from the fewest to the most."""
    return planning.passes(
        (goal.low, goal.high),
        catchability,
        rng=np.random.default_rng(0),
        within=goal.within,
        level=goal.level,
        pass_cost=pass_cost,
        catch_cost=catch_cost,
    )


def show(goal: Goal) -> None:
    catchability = inputs.share(inputs.CATCHABILITY)
    options = shared(_simulate_options, goal, catchability, *inputs.removal_costs())
    best = next((option for option in options if option.enough), None)
    chosen = best or options[-1]
    tagging = tags_or_passes.read()
    under_fall = tags_or_passes.options(goal, catchability, tagging)
    if_falling = under_fall[options.index(chosen)]
    order = f"Make {chosen.passes} passes."
    promise = (
        f"That lands within {percent(goal.within)} of the truth {odds(chosen.chance)}, and costs "
        f"about {approximate_cost(chosen.cost)}."
    )
    results.card(
        f":primary[**{order}**] {promise}",
        f"That is for {count(goal.low)} animals, your low guess, that stay as easy to catch. "
        f"{tags_or_passes.sentence(if_falling)}",
        using=[
            *removal_settings_in_use(catchability, *inputs.removal_costs()),
            *tagging.in_use,
            *settings_in_use.of_level(goal.level),
        ],
    )
    too_few = (
        f"No number of passes up to {chosen.passes} both meets the goal and sets an upper limit "
        f"{odds(goal.level)}. This is the nearest. Make each pass catch more, or tag and "
        "recapture instead."
    )
    notes = [] if best else [Note("goal-out-of-reach", too_few)]
    results.notes(notes)
    st.caption(LINK.story)
    _table(options, best, goal)
    tags_or_passes.table(under_fall, tagging, goal.level)
    warnings = [*(note.text for note in notes), *tags_or_passes.advice(if_falling, tagging)]
    with st.container(horizontal=True):
        _download(chosen, f"{order} {promise}", goal, catchability, warnings)
        pins.button(RemovalPin(chosen.passes))
    _pinned(options, chosen, goal)


def _pinned(options: list[planning.Passes], chosen: planning.Passes, goal: Goal) -> None:
    def facts(pin: RemovalPin) -> dict[str, str]:
        for option in options:
            if option.passes == pin.passes:
                return {"Passes": str(option.passes)} | _cells(option, goal)
        raise InputError("pins", str(pin), PIN_RULE)

    pin = RemovalPin(chosen.passes)
    pins.table_if_any(pin, facts(pin), pins.judged(RemovalPin, facts), PIN_RULE)


def _table(options: list[planning.Passes], best: planning.Passes | None, goal: Goal) -> None:
    rows = []
    for option in options:
        passes = f"**{option.passes}** ✓" if option is best else str(option.passes)
        rows.append({"Passes": passes} | _cells(option, goal))
    results.table(rows, alt="What to expect of each number of passes")
    st.caption(
        f"{_METHOD} **Precision** is how close the estimate lands {odds(goal.level)}. **No "
        "limit** is the chance that the interval has no upper end. **CV** is Zippin's standard "
        "error as a share of the total, the usual guide, which flatters few passes."
    )


def _download(
    chosen: planning.Passes, sentence: str, goal: Goal, catchability: float, warnings: list[str]
) -> None:
    printout.button(
        sentence,
        {
            "Guessed population": count(goal.low),
            "Guessed catch in each pass": f"{number(100 * catchability)}% of what is left",
            "Catch to expect, in all": count(chosen.catch),
        }
        | _cells(chosen, goal),
        advice=[
            *warnings,
            "Close off the site, and keep each catch out of it until the last pass is over.",
            "Work every pass equally hard, and note the effort. Write 0 for a pass that catches "
            "nothing.",
            "Afterwards, enter the catches, and any tags, under Removal.",
        ],
        columns=["Pass", "Start time", "Effort", "Catch", "Of those, tagged", "Remarks"],
        rows=[*map(str, range(1, chosen.passes + 1)), "Spare", "Total"],
        method=_METHOD,
    )


def _cells(option: planning.Passes, goal: Goal) -> dict[str, str]:
    precision = "none" if math.isinf(option.precision) else f"±{number(100 * option.precision, 2)}%"
    chance_of_goal = min(max(option.chance, NEARLY_IMPOSSIBLE), NEARLY_CERTAIN)
    return {
        "Precision": precision,
        f"Chance of ±{percent(goal.within)}": chance(chance_of_goal),
        "No limit": chance(max(option.no_upper_limit, NEARLY_IMPOSSIBLE)),
        "CV": f"{number(100 * option.cv, 2)}%",
        "Cost": approximate_cost(option.cost),
    }
