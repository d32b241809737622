"""A plan for two surveys that would notice a decline."""

import numpy as np
import streamlit as st

from estimators import planning
from estimators.formatting import chance, count, money, number, percent
from uncounted.charts.change import noticing
from uncounted.charts.template import Chart
from uncounted.runtime.memo import shared
from uncounted.ui.planner import inputs, printout
from uncounted.ui.planner.inputs import LINK, Goal
from uncounted.ui.planner.printout import odds
from uncounted.ui.widgets import results


def _planned(
    goal: Goal, decline: float, wanted: float, share: float | None, costs: tuple[float, float]
) -> tuple[planning.Pair, Chart]:
    """By removal if a pass's `share` is given. The costs are of a tag or a pass, and of a catch."""
    guess, aim = (
        (goal.low, goal.high),
        {"ratio": 1 - decline, "chance": wanted, "level": goal.level},
    )
    if share is None:
        pair = planning.pair_by_tagging(guess, tag_cost=costs[0], catch_cost=costs[1], **aim)
    else:
        rng = np.random.default_rng(0)
        pair = planning.pair_by_removal(
            guess, share, rng=rng, pass_cost=costs[0], catch_cost=costs[1], **aim
        )
    steps = np.linspace(decline, min(2 * decline, (1 + decline) / 2), 4)
    declines = np.append(decline * np.array([0.02, 0.33, 0.66]), steps)
    return pair, noticing(declines.tolist(), pair.chances(1 - declines).tolist(), decline, wanted)


def show(goal: Goal) -> None:
    decline, wanted = goal.within, inputs.share(inputs.NOTICE)
    by_removal = LINK.required(inputs.BY) == ("removal",)
    first, blank = (inputs.PASS_COST, 0) if by_removal else (inputs.TAG_COST, 1)
    one, other = (blank if each is None else each for each in LINK.values(first, inputs.CATCH_COST))
    share = inputs.share(inputs.CATCHABILITY) if by_removal else None
    pair, drawing = shared(_planned, goal, decline, wanted, share, (one, other))

    order = f"Tag {count(pair.tagged or 0)} and catch {count(pair.caught or 0)}"
    order = f"Make {pair.passes} passes, both times." if by_removal else f"{order}, both times."
    promise = (
        f"A {percent(decline)} decline is then noticed {odds(pair.chance)}, for a cost of "
        f"{money(round(pair.cost, 0 if pair.cost > 20 else 2))} in all."
    )
    worst = goal.low if by_removal else goal.high
    where = f"This is for {count(worst)} animals at first"
    where += ", the hardest case in your guess." if goal.low < goal.high else "."
    if any(note.code == "goal-out-of-reach" for note in pair.notes):
        results.card(
            "That goal is out of reach.", f"The nearest plan: **{order}** {promise} {where}"
        )
    else:
        results.card(f":primary[**{order}**] {promise}", where)
    results.notes(pair.notes)
    st.caption(LINK.story)

    st.subheader("What if the decline is smaller, or larger?", anchor=False)
    results.chart(drawing, key="noticing")
    method = (
        "The chances come from 2,000 simulated pairs, with a fixed seed."
        if by_removal
        else "The chances are sums over all that could be recaptured."
    )
    st.caption(
        f"To notice is to have the whole {percent(goal.level)} interval on [Has it "
        f"changed?](change) show a decline. {method}"
    )
    facts = {
        "Guessed population": count(worst),
        "Chance of noticing": chance(min(pair.chance, 0.9999)),
    }
    printout.button(
        f"{order} {promise}",
        facts | ({"Guessed catch in each pass": f"{number(100 * share)}%"} if share else {}),
        advice=[
            *(note.text for note in pair.notes),
            "Survey the same place, in the same season and in the same way, both times.",
            "Put the catch back after the last pass."
            if by_removal
            else "Use new tags the second time.",
            "Afterwards, enter both surveys under Has it changed?",
        ],
        columns=["Survey", "Date"]
        + (
            [f"Pass {at + 1}" for at in range(pair.passes or 0)]
            or ["Tagged (t)", "Caught (n)", "With a tag (k)"]
        ),
        rows=["First", "Second"],
        method=method,
    )
