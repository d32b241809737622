"""A plan to tag and recapture: its sentence, its charts, its alternative and its printout."""

import math
from dataclasses import astuple, dataclass, replace
from functools import partial

import streamlit as st

from estimators import Note, planning
from estimators.formatting import chance, count, money, number, percent, span
from estimators.planning import Review
from uncounted.charts.planning import precision_map, wrong_guess
from uncounted.runtime.memo import shared, under
from uncounted.ui.planner import inputs, printout
from uncounted.ui.planner.inputs import LINK, Goal
from uncounted.ui.planner.printout import odds
from uncounted.ui.widgets import results


@dataclass(frozen=True)
class Answer:
    """`review` is against the precision that the plan reaches, or the one it is checked for."""

    review: Review
    notes: tuple[Note, ...]
    aside: str = ""

    @property
    def order(self) -> str:
        return f"Tag {count(self.review.tagged)} and catch {count(self.review.caught)}."

    @property
    def promise(self) -> str:
        review = self.review
        often = odds(review.level) if review.meets_goal else f"only {odds(review.chance)}"
        return (
            f"That lands within {percent(review.within)} of the truth {often}, and costs "
            f"{money(review.cost)}."
        )


def answer(ask: str, goal: Goal) -> Answer:
    if ask == "check":
        review = _review(goal, *LINK.required(inputs.TAGGED, inputs.CAUGHT))
        return Answer(review, (), "" if review.meets_goal else _what_it_takes(goal))
    if ask == "cheapest":
        return _of(_nearest(goal), goal)
    (budget,) = LINK.required(inputs.BUDGET)
    if plan := shared(
        planning.for_budget, (goal.low, goal.high), budget, level=goal.level, **inputs.costs()
    ):
        return _of(plan, goal, _what_it_takes(goal) if plan.within > goal.within else "")
    short = Note(
        "budget-too-small",
        f"A budget of {money(budget)} buys no plan that comes even within ±99% over this guess. "
        f"This is the nearest. {_what_it_takes(goal)}",
    )
    return _of(replace(_nearest(replace(goal, within=0.99)), notes=(short,)), goal)


def _review(goal: Goal, tagged: float, caught: float) -> Review:
    guess = goal.low, goal.high
    return shared(
        planning.review,
        guess,
        tagged,
        caught,
        within=goal.within,
        level=goal.level,
        **inputs.costs(),
    )


def _nearest(goal: Goal) -> planning.Plan:
    return shared(
        planning.cheapest,
        (goal.low, goal.high),
        within=goal.within,
        level=goal.level,
        **inputs.costs(),
    )


def _of(plan: planning.Plan, goal: Goal, aside: str = "") -> Answer:
    review = _review(goal, plan.tagged, plan.caught)
    if review.within != plan.within:
        review = under((astuple(review), plan.within), partial(replace, review, within=plan.within))
    return Answer(review, plan.notes, aside)


def _what_it_takes(goal: Goal) -> str:
    plan = _nearest(goal)
    if plan.within > goal.within:
        return f"No plan reaches ±{percent(goal.within)} over so wide a guess."
    return (
        f"For ±{percent(goal.within)}, tag {count(plan.tagged)} and catch {count(plan.caught)}, "
        f"at a cost of {money(plan.cost)}."
    )


def facts(review: Review) -> dict[str, str]:
    fewest, most = (number(each) for each in review.recaptures)
    return {
        "Tag": count(review.tagged),
        "Catch": count(review.caught),
        "Cost": money(review.cost),
        f"Chance of ±{percent(review.within)}, at worst": (
            f"{math.floor(1000 * review.chance + 1e-9) / 10}%"
        ),
        "Chance of no recapture, at worst": chance(review.no_recapture),
        "Recaptures to expect": fewest if fewest == most else f"{fewest} to {most}",
        f"Typical interval, if there are {count(review.middle)}": span(
            review.typical.low, review.typical.high
        ),
    }


def card(found: Answer) -> None:
    review = found.review
    holds = (
        f"This holds for any total from {span(review.low, review.high)}."
        if review.low < review.high
        else ""
    )
    detail = (
        f"{holds if found.review.meets_goal else 'That is at the worst total in your guess.'} "
        f"{found.aside} Work up the results with Chapman's method."
    ).strip()
    if any(note.code in ("goal-out-of-reach", "budget-too-small") for note in found.notes):
        results.card(
            "That goal is out of reach.",
            f"The nearest plan: **{found.order}** {found.promise} {detail}",
        )
    else:
        results.card(f":primary[**{found.order}**] {found.promise}", detail)
    results.notes(found.notes)


def charts(found: Answer, pins: dict[str, Review]) -> None:
    plans = astuple(found.review), {name: astuple(each) for name, each in pins.items()}
    plan_map, if_wrong = under(
        ("plans", plans), lambda: (precision_map(found.review, pins), wrong_guess(found.review))
    )
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Which plans meet the goal?", anchor=False)
        results.chart(plan_map, key="map")
        st.caption(
            f"Stronger blue is more precise, if there are {count(found.review.high)}. Plans "
            f"above the green line reach ±{percent(found.review.within)}; it is jagged "
            "because recaptures come in whole numbers. Plans along a dashed line cost the same."
        )
    with right:
        st.subheader("What if the guess is wrong?", anchor=False)
        results.chart(if_wrong, key="wrong_guess")
        st.caption(
            "A larger population than you guessed means fewer recaptures, and so a rougher "
            "answer. Guess generously."
        )


def until(found: Answer) -> None:
    st.subheader("Or go on until enough tags turn up", anchor=False)
    review, plan = found.review, found.review.until
    if plan is None:
        st.markdown(
            f"That needs no guess, but it needs more than {count(review.tagged)} tagged to reach "
            f"±{percent(review.within)}."
        )
        return
    likely = dict.fromkeys(count(plan.catch(total, 0.5)) for total in (review.low, review.high))
    st.markdown(
        f"Tag {count(plan.tagged)}, then keep catching until **{count(plan.recaptured)}** carry a "
        f"tag. That reaches ±{percent(review.within)} **whatever the population**, so a wrong "
        "guess costs time instead of precision. If your guess is right, the likely catch is "
        f"**{' to '.join(likely)}**, and 1 unlucky survey in 20 takes over "
        f"**{count(plan.catch(review.high, 0.95))}**."
    )


def download(found: Answer) -> None:
    review = found.review
    printout.button(
        f"{found.order} {found.promise}",
        {"Guessed population": span(review.low, review.high)} | facts(found.review),
        advice=[
            *(note.text for note in found.notes),
            "Tag across the whole area, and give the animals time to mix, but not to be born, "
            "arrive or lose tags.",
            "Take the second sample as one batch, so that none is counted twice, and check each "
            "animal for a tag.",
            "Afterwards, enter the three totals under Tag and recapture, and choose Chapman's "
            "method.",
        ],
        columns=[
            "Place or haul",
            "Date",
            "Tagged and released (t)",
            "Caught later (n)",
            "Of those, with a tag (k)",
            "Remarks",
        ],
        rows=[""] * 11 + ["Total"],
        method="Chances are exact sums for Chapman's estimate.",
    )
