"""A plan for a removal survey."""

import math

import numpy as np
import streamlit as st

from estimators import Note, planning
from estimators.formatting import chance, count, money, number, percent
from uncounted.runtime.memo import shared
from uncounted.ui.planner import inputs, printout
from uncounted.ui.planner.inputs import LINK, Goal
from uncounted.ui.planner.printout import odds
from uncounted.ui.widgets import results

_METHOD = (
    "These figures come from 4,000 simulated surveys, with a fixed seed, so each chance is good "
    "to a point or two."
)


def _compared(
    goal: Goal, share: float, pass_cost: float, catch_cost: float
) -> list[planning.Passes]:
    guess, rng = (goal.low, goal.high), np.random.default_rng(0)
    costs = {"pass_cost": pass_cost, "catch_cost": catch_cost}
    return planning.passes(guess, share, rng=rng, within=goal.within, level=goal.level, **costs)


def show(goal: Goal) -> None:
    share = inputs.share(inputs.CATCHABILITY)
    costs = (cost or 0 for cost in LINK.values(inputs.PASS_COST, inputs.CATCH_COST))
    options = shared(_compared, goal, share, *costs)
    best = next((each for each in options if each.enough), None)
    chosen = best or options[-1]
    order = f"Make {chosen.passes} passes."
    promise = (
        f"That lands within {percent(goal.within)} of the truth {odds(chosen.chance)}, and costs "
        f"about {money(round(chosen.cost, 0 if chosen.cost > 20 else 2))}."
    )
    results.card(
        f":primary[**{order}**] {promise}",
        f"This is for {count(goal.low)} animals, the low end of your guess, where removal is "
        "least precise.",
    )
    too_few = (
        f"No number of passes up to {chosen.passes} both meets the goal and sets an upper limit "
        f"{odds(goal.level)}. This is the nearest. Make each pass catch more, or tag and "
        "recapture instead."
    )
    notes = [] if best else [Note("goal-out-of-reach", too_few)]
    results.notes(notes)
    st.caption(LINK.story)

    rows = [
        {"Passes": f"**{each.passes}** ✓" if each is best else str(each.passes)}
        | _cells(each, goal)
        for each in options
    ]
    results.table(rows, alt="What to expect of each number of passes")
    st.caption(
        f"{_METHOD} **Precision** is how close the estimate lands {odds(goal.level)}. **No "
        "limit** is the chance that the interval has no upper end. **CV** is Zippin's standard "
        "error as a share of the total, the usual guide, which flatters few passes."
    )
    printout.button(
        f"{order} {promise}",
        {
            "Guessed population": count(goal.low),
            "Guessed catch in each pass": f"{number(100 * share)}% of what is left",
            "Catch to expect, in all": count(chosen.catch),
        }
        | _cells(chosen, goal),
        advice=[
            *(note.text for note in notes),
            "Close off the site, and keep each catch out of it until the last pass is over.",
            "Work every pass equally hard, and note the effort. Write 0 for a pass that catches "
            "nothing.",
            "Afterwards, enter the catches under Removal.",
        ],
        columns=["Pass", "Start time", "Effort", "Catch", "Remarks"],
        rows=[str(each) for each in range(1, chosen.passes + 1)] + ["Spare", "Total"],
        method=_METHOD,
    )


def _cells(option: planning.Passes, goal: Goal) -> dict[str, str]:
    return {
        "Precision": "none"
        if math.isinf(option.precision)
        else f"±{number(100 * option.precision, 2)}%",
        f"Chance of ±{percent(goal.within)}": chance(min(max(option.chance, 1e-4), 0.9999)),
        "No limit": chance(max(option.no_upper_limit, 1e-4)),
        "CV": f"{number(100 * option.cv, 2)}%",
        "Cost": money(round(option.cost, 0 if option.cost > 20 else 2)),
    }
