"""The inputs of the planner."""

from dataclasses import dataclass
from typing import TypedDict

import streamlit as st

from estimators import InputError
from uncounted.ui.planner import river_fields
from uncounted.ui.planner.pin_list import PinList
from uncounted.ui.widgets.examples import Example
from uncounted.ui.widgets.fields import LEVEL, Choice, Field, draw_row
from uncounted.ui.widgets.link import Link
from uncounted.ui.widgets.number_fields import Number

ASK = Choice(
    "ask",
    "What do you need?",
    default="cheapest",
    options={
        "cheapest": "The cheapest tagging plan",
        "budget": "The best that my budget buys",
        "check": "A check of my own plan",
        "removal": "A removal plan: how many passes",
        "decline": "To notice a decline",
        "river": "A whole river: how many sites",
    },
)
LOW = Number(
    "low",
    "Smallest guess",
    short="I guess at least",
    argument="population's low end",
    help="A rough range for the population. The plan holds for all of it.",
)
HIGH = Number("high", "Largest guess", short="and at most", argument="population's high end")
WITHIN = Number(
    "within",
    "Precision wanted (± %)",
    default=25.0,
    is_count=False,
    help=(
        "The usual tiers are **50** for a first look, **25** for management and **10** for "
        "research."
    ),
)
TAG_COST = Number(
    "tag_cost",
    "Cost of a tag",
    is_count=False,
    default=1.0,
    help=(
        "To catch and tag one animal, in money or in minutes. Leave both costs at 1 to handle "
        "the fewest animals."
    ),
)
CATCH_COST = Number(
    "catch_cost",
    "Cost of a catch",
    is_count=False,
    default=1.0,
    help="To catch and check one animal.",
)
PASS_COST = Number(
    "pass_cost",
    "Cost of a pass",
    is_count=False,
    default=0.0,
    help="On top of the cost of each animal caught.",
)
BUDGET = Number("budget", "Budget", placeholder="in all")
TAGGED = Number("t", "I will tag (t)", argument="tagged")
CAUGHT = Number("n", "I will catch (n)", argument="caught")
CATCHABILITY = Number(
    "p",
    "Each pass catches (%)",
    default=40.0,
    argument="catchability",
    is_count=False,
    help="A guess at the share of what is left. The removal page gives it for a past survey.",
)
FALL = Number(
    "fall",
    "Each pass catches less than the last by (%)",
    default=25.0,
    is_count=False,
    help="The easy ones go first, and the rest take fright. Studies of trout found 25 to 40.",
)
TAGS = Number("tags", "Animals to tag before the first pass", default=30.0)
TAGGING_PASSES = Number(
    "tagging_passes",
    "Catching those takes as long as (passes)",
    default=1.0,
    is_count=False,
    help="Tagging costs so many passes, and the cost of a tag for each animal.",
)
DECLINE = Number("decline", "Decline to notice (%)", default=30.0, is_count=False)
NOTICE = Number(
    "notice",
    "Chance of noticing it (%)",
    default=80.0,
    is_count=False,
    help="Also called the power. 80 is usual.",
)
BY = Choice(
    "by", "Survey by", default="tagging", options={"tagging": "Tagging", "removal": "Removal"}
)
PINS = PinList("pins", "Pinned plans")

# By question: the fields under the toolbar's options, and those in the second row.
_OPTIONS = {
    "check": (TAG_COST, CATCH_COST),
    "decline": (NOTICE,),
    "removal": (FALL, TAGS, TAG_COST, TAGGING_PASSES),
}
_ROWS: dict[str, tuple[Field, ...]] = {
    "cheapest": (TAG_COST, CATCH_COST),
    "budget": (BUDGET, TAG_COST, CATCH_COST),
    "check": (TAGGED, CAUGHT),
    "removal": (CATCHABILITY, PASS_COST, CATCH_COST),
}

LINK = Link(
    "planner",
    data=(LOW, HIGH),
    kept=(PINS,),
    in_sight=(ASK, BUDGET, TAGGED, CAUGHT, TAG_COST, CATCH_COST, PASS_COST),
    settings=(
        ASK,
        WITHIN,
        LEVEL,
        TAG_COST,
        CATCH_COST,
        PASS_COST,
        BUDGET,
        TAGGED,
        CAUGHT,
        CATCHABILITY,
        FALL,
        TAGS,
        TAGGING_PASSES,
        DECLINE,
        NOTICE,
        BY,
        *river_fields.ALL,
        PINS,
    ),
    examples=(
        Example(
            "Tigers",
            "A reserve with 60 to 120 tigers.",
            {"low": 60.0, "high": 120.0, "ask": "cheapest"},
        ),
        Example(
            "A lake, on a budget",
            "Up to 3,000 perch, with 2,000 to spend.",
            {
                "low": 1500.0,
                "high": 3000.0,
                "ask": "budget",
                "budget": 2000.0,
                "tag_cost": 3.0,
                "catch_cost": 2.0,
            },
        ),
        Example(
            "My own plan",
            "Would 20 collars and 30 sightings do?",
            {"low": 60.0, "high": 120.0, "ask": "check", "t": 20.0, "n": 30.0},
        ),
        Example(
            "A stream",
            "A reach with 100 trout or more, to be electrofished.",
            {"low": 100.0, "high": 200.0, "ask": "removal", "pass_cost": 60.0, "catch_cost": 0.5},
        ),
        Example(
            "A decline",
            "What does it take to notice a 30% decline in a pond of up to 1,000?",
            {"low": 600.0, "high": 1000.0, "ask": "decline"},
        ),
    ),
)


def draw() -> None:
    """Draw the inputs of any question about one population."""
    ask = st.session_state[ASK.key]
    LINK.draw_toolbar(LEVEL, *_OPTIONS.get(ask, ()))
    row = _ROWS.get(ask, ())
    if ask == "decline":
        row = (BY, *_ROWS["removal" if st.session_state[BY.key] == "removal" else "cheapest"])
    question, goal = st.columns([1, 2.2], vertical_alignment="bottom")
    with question:
        ASK.draw()
    with goal:
        draw_row(LOW, HIGH, DECLINE if ask == "decline" else WITHIN)
    draw_row(*row)


@dataclass(frozen=True)
class Goal:
    """The guess at the population, and the aim. `within` is a share: the precision or decline."""

    low: float
    high: float
    within: float
    level: float


def goal(ask: str) -> Goal:
    low, high, level = LINK.required(LOW, HIGH, LEVEL)
    within = share(DECLINE, below=99) if ask == "decline" else share(WITHIN)
    return Goal(low, high, within, level)


def share(field: Number, below: int = 100) -> float:
    """A field's percentage, checked, as a share of 1."""
    (percent,) = LINK.required(field)
    if not 1 <= percent < below:
        raise InputError(
            field.argument or field.key, percent, f"it must be from 1 to below {below}"
        )
    return float(percent / 100)


class Costs(TypedDict):
    tag_cost: float
    catch_cost: float


def costs() -> Costs:
    """The costs of a plan by tagging. A blank counts as 1."""
    tag, catch = (1 if cost is None else cost for cost in LINK.values(TAG_COST, CATCH_COST))
    return Costs(tag_cost=tag, catch_cost=catch)


def removal_costs() -> tuple[float, float]:
    """The costs of a pass and of a catch. A blank counts as 0."""
    pass_cost, catch_cost = LINK.values(PASS_COST, CATCH_COST)
    return pass_cost or 0, catch_cost or 0
