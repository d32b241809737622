"""A plan to tag and recapture: its sentence, its charts, its alternative and its printout."""

from dataclasses import astuple, dataclass, replace
from functools import partial

import streamlit as st

from estimators import InputError, Note, planning
from estimators.formatting import chance, count, money, number, percent, span
from estimators.planning import Review
from uncounted.charts.planning import precision_map, wrong_guess
from uncounted.runtime.memo import shared, under
from uncounted.ui.planner import inputs, pins, printout
from uncounted.ui.planner.inputs import LINK, Goal
from uncounted.ui.planner.pin_list import TaggingPin
from uncounted.ui.planner.wording import odds, rounded_down, share_in_use, tagging_costs_in_use
from uncounted.ui.widgets import results, settings_in_use

# The precision that is planned for when the budget buys no plan at all.
_ROUGHEST_PRECISION = 0.99
# Lines to fill in on the field sheet.
_BLANK_ROWS = 11
PIN_RULE = "each number must be from 1 to the low end of your guess"


@dataclass(frozen=True)
class Answer:
    """A plan, as the page presents it.

    Attributes
    ----------
    review
        The plan, judged against the precision that it reaches or the one it is checked for.
    aside
        What the goal would take, if this plan falls short of it.
    """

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


def show(ask: str, goal: Goal) -> None:
    answer = solve(ask, goal)
    review = answer.review
    pinned = pins.judged(TaggingPin, partial(_with_numbers_of, review))
    card(answer, ask, goal)
    st.caption(LINK.story)
    charts(answer, pinned)

    st.subheader("What to expect", anchor=False)
    pin = TaggingPin(review.tagged, review.caught)
    with st.container(horizontal=True):
        download(answer)
        pins.button(pin)
    pinned_facts = {letter: facts(each) for letter, each in pinned.items()}
    pins.table(pin, facts(review), pinned_facts, PIN_RULE)
    inverse_sampling(answer)


def _with_numbers_of(review: Review, pin: TaggingPin) -> Review:
    if not (0 < pin.tagged <= review.low and 0 < pin.caught <= review.low):
        raise InputError("pins", str(pin), PIN_RULE)
    return replace(review, tagged=pin.tagged, caught=pin.caught)


def solve(ask: str, goal: Goal) -> Answer:
    """The plan for `ask`, which is "check", "cheapest" or "budget"."""
    if ask == "check":
        review = _review(goal, *LINK.required(inputs.TAGGED, inputs.CAUGHT))
        return Answer(review, (), "" if review.meets_goal else _what_it_takes(goal))
    if ask == "cheapest":
        return _answer_from(_cheapest(goal), goal)
    return _best_for_budget(goal)


def _best_for_budget(goal: Goal) -> Answer:
    (budget,) = LINK.required(inputs.BUDGET)
    guess = (goal.low, goal.high)
    plan = shared(planning.for_budget, guess, budget, level=goal.level, **inputs.costs())
    if plan:
        aside = _what_it_takes(goal) if plan.within > goal.within else ""
        return _answer_from(plan, goal, aside)
    too_small = Note(
        "budget-too-small",
        f"A budget of {money(budget)} buys no plan that comes even within ±99% over this guess. "
        f"This is the nearest. {_what_it_takes(goal)}",
    )
    roughest = _cheapest(replace(goal, within=_ROUGHEST_PRECISION))
    return _answer_from(replace(roughest, notes=(too_small,)), goal)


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


def _cheapest(goal: Goal) -> planning.Plan:
    """The cheapest plan that meets the goal, or the nearest if none does."""
    return shared(
        planning.cheapest,
        (goal.low, goal.high),
        within=goal.within,
        level=goal.level,
        **inputs.costs(),
    )


def _answer_from(plan: planning.Plan, goal: Goal, aside: str = "") -> Answer:
    """The plan, reviewed against the precision that it reaches."""
    review = _review(goal, plan.tagged, plan.caught)
    if review.within != plan.within:
        review = under((astuple(review), plan.within), partial(replace, review, within=plan.within))
    return Answer(review, plan.notes, aside)


def _what_it_takes(goal: Goal) -> str:
    """A sentence on the cheapest plan that meets the goal."""
    plan = _cheapest(goal)
    if plan.within > goal.within:
        return f"No plan reaches ±{percent(goal.within)} over so wide a guess."
    return (
        f"For ±{percent(goal.within)}, tag {count(plan.tagged)} and catch {count(plan.caught)}, "
        f"at a cost of {money(plan.cost)}."
    )


def facts(review: Review) -> dict[str, str]:
    """What to expect of a plan, in words, by the name of each figure."""
    fewest, most = map(number, review.recaptures)
    return {
        "Tag": count(review.tagged),
        "Catch": count(review.caught),
        "Cost": money(review.cost),
        f"Chance of ±{percent(review.within)}, at worst": (
            f"{rounded_down(review.chance, out_of=1000) / 10}%"
        ),
        "Chance of no recapture, at worst": chance(review.no_recapture),
        "Recaptures to expect": fewest if fewest == most else f"{fewest} to {most}",
        f"Typical interval, if there are {count(review.middle)}": span(
            review.typical.low, review.typical.high
        ),
    }


def card(answer: Answer, ask: str, goal: Goal) -> None:
    review = answer.review
    if not review.meets_goal:
        scope = "That is at the worst total in your guess."
    elif review.low < review.high:
        scope = f"This holds for any total from {span(review.low, review.high)}."
    else:
        scope = ""
    detail = f"{scope} {answer.aside} Work up the results with Chapman's method.".strip()
    using = _settings_in_use(answer, ask, goal)
    if any(note.code in ("goal-out-of-reach", "budget-too-small") for note in answer.notes):
        results.card(
            "That goal is out of reach.",
            f"The nearest plan: **{answer.order}** {answer.promise} {detail}",
            using=using,
        )
    else:
        results.card(f":primary[**{answer.order}**] {answer.promise}", detail, using=using)
    results.notes(answer.notes)


def _settings_in_use(answer: Answer, ask: str, goal: Goal) -> list[str]:
    """A phrase for each setting that shapes the plan, and that its sentences do not give."""
    phrases = tagging_costs_in_use(**inputs.costs())
    if ask == "budget":
        (budget,) = LINK.required(inputs.BUDGET)
        phrases.insert(0, f"a budget of {money(budget)}")
    elif answer.review.within != goal.within:
        phrases += share_in_use(inputs.WITHIN, goal.within, "a goal of ±{}%")
    if not answer.review.meets_goal:
        phrases += settings_in_use.of_level(goal.level)
    return phrases


def charts(answer: Answer, pinned: dict[str, Review]) -> None:
    cache_key = (astuple(answer.review), {name: astuple(review) for name, review in pinned.items()})
    plan_map, if_wrong = under(
        ("plans", cache_key),
        lambda: (precision_map(answer.review, pinned), wrong_guess(answer.review)),
    )
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Which plans meet the goal?", anchor=False)
        results.chart(
            plan_map, key="map", title="The precision of each plan, by numbers tagged and caught"
        )
        st.caption(
            f"Stronger blue is more precise, if there are {count(answer.review.high)}. Plans "
            f"above the green line reach ±{percent(answer.review.within)}; it is jagged "
            "because recaptures come in whole numbers. Plans along a dashed line cost the same."
        )
    with right:
        st.subheader("What if the guess is wrong?", anchor=False)
        results.chart(if_wrong, key="wrong_guess", title="How the plan does if the guess is wrong")
        st.caption(
            "A larger population than you guessed means fewer recaptures, and so a rougher "
            "answer. Guess generously."
        )


def inverse_sampling(answer: Answer) -> None:
    """Describe the alternative of catching until a set number of tags have turned up."""
    st.subheader("Or go on until enough tags turn up", anchor=False)
    review = answer.review
    plan = review.until
    if plan is None:
        st.markdown(
            f"That needs no guess, but it needs more than {count(review.tagged)} tagged to reach "
            f"±{percent(review.within)}."
        )
        return
    # The median catch at each end of the guess, given once if the two read the same.
    likely = dict.fromkeys(count(plan.catch(total, 0.5)) for total in (review.low, review.high))
    st.markdown(
        f"Tag {count(plan.tagged)}, then keep catching until **{count(plan.recaptured)}** carry a "
        f"tag. That reaches ±{percent(review.within)} **whatever the population**, so a wrong "
        "guess costs time instead of precision. If your guess is right, the likely catch is "
        f"**{' to '.join(likely)}**, and 1 unlucky survey in 20 takes over "
        f"**{count(plan.catch(review.high, 0.95))}**."
    )


def download(answer: Answer) -> None:
    review = answer.review
    printout.button(
        f"{answer.order} {answer.promise}",
        {"Guessed population": span(review.low, review.high)} | facts(answer.review),
        advice=[
            *(note.text for note in answer.notes),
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
        rows=[""] * _BLANK_ROWS + ["Total"],
        method="Chances are exact sums for Chapman's estimate.",
    )
