"""Drawing a whole river's inputs, and reading them into the arguments of `planning`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import streamlit as st

from estimators import InputError, checks, planning
from estimators.formatting import money, number
from uncounted.ui.planner import inputs, last_season
from uncounted.ui.planner.inputs import ASK, CATCHABILITY, DECLINE, FALL, LINK, NOTICE, TAGS, WITHIN
from uncounted.ui.planner.river_fields import (
    AIM,
    FISH,
    LENGTH,
    PATCHINESS,
    SITE_COST,
    SITE_LENGTH,
    SITE_PASS_COST,
    SITES,
    SPEND,
    SWING,
    TAGGING_COST,
)
from uncounted.ui.widgets import results, settings_in_use
from uncounted.ui.widgets.fields import LEVEL, Field, draw_row

METRES_IN_KM = 1000

_WITHIN = replace(
    WITHIN,
    help="Half the width of the interval that the river's total will typically get, as a share "
    "of the total. 50 does for a first look, and 25 for management.",
)
_CATCHABILITY = replace(
    CATCHABILITY, short="First pass catches (%)", help="A guess at the share of a site's fish."
)
# Each figure of a `planning.River` but its length, with its input and what that is divided by.
_FIGURES: dict[str, tuple[Field, int]] = {
    "site_length": (SITE_LENGTH, 1),
    "fish": (FISH, 1),
    "patchiness": (PATCHINESS, 100),
    "catchability": (CATCHABILITY, 100),
    "fall": (FALL, 100),
    "swing": (SWING, 100),
}
# The page's own limits, in its own units, where `planning` would word them as shares or metres.
_LIMITS = {
    LENGTH: (0.01, 10**6),
    PATCHINESS: (5, 300),
    CATCHABILITY: (1, 99),
    FALL: (0, 90),
    SWING: (0, 200),
}
_COSTS = {"site": SITE_COST, "one_pass": SITE_PASS_COST, "tagging": TAGGING_COST}
_PHRASES = {
    LENGTH: "{} km of river",
    PATCHINESS: "sites that differ by {}%",
    FISH: "{} fish in a site",
    SITE_LENGTH: "sites of {} m",
    CATCHABILITY: "{}% caught in the first pass",
    FALL: "a fall of {}% a pass",
    SWING: "ups and downs of {}%",
    TAGS: "up to {} tags a site",
    SITE_COST: "a cost of {} a site",
    SITE_PASS_COST: "a cost of {} a pass",
    TAGGING_COST: "a cost of {} to tag at a site",
}


def draw() -> None:
    aim = st.session_state[AIM.key]
    of_aim = {"budget": (SPEND, DECLINE), "decline": (NOTICE,)}.get(aim, (DECLINE,))
    LINK.draw_toolbar(SITE_LENGTH, FALL, TAGS, *_COSTS.values(), *of_aim, SWING, LEVEL)
    question, goal = st.columns([1, 2.2], vertical_alignment="bottom")
    with question:
        ASK.draw()
    with goal:
        draw_row(
            LENGTH, AIM, {"precision": _WITHIN, "decline": DECLINE}.get(aim, SITES), wrap=False
        )
    spread, numbers = st.columns([1, 2.2], vertical_alignment="bottom")
    with spread:
        PATCHINESS.draw()
    with numbers:
        draw_row(FISH, _CATCHABILITY)
    results.expander("Or start from last season's file", last_season.draw)


@dataclass(frozen=True)
class Setting:
    """All that a plan is judged by. `decline` is a share."""

    river: planning.River
    costs: planning.RiverCosts
    tags: int
    decline: float
    level: float


def setting() -> Setting:
    for field, (least, most) in _LIMITS.items():
        (value,) = LINK.required(field)
        if not least <= value <= most:
            rule = f"it must be from {number(least)} to {number(most)}"
            raise InputError(field.argument or field.key, value, rule)
    length, tags, level = LINK.required(LENGTH, TAGS, LEVEL)
    figures = {name: LINK.required(field)[0] / per for name, (field, per) in _FIGURES.items()}
    with _under_our_names():
        costs = planning.RiverCosts(*LINK.required(*_COSTS.values()))
    return Setting(
        planning.River(METRES_IN_KM * length, **figures),
        costs,
        checks.positive_whole(TAGS.key, tags),
        inputs.share(DECLINE, below=99),
        level,
    )


@contextmanager
def _under_our_names() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.field not in _COSTS:
            raise
        raise error.renamed(_COSTS[error.field].key) from None


def budget(costs: planning.RiverCosts) -> float:
    (spend,) = LINK.values(SPEND)
    if spend is not None:
        return checks.non_negative(SPEND.key, spend)
    return costs.of_sites(*LINK.required(SITES))


def in_use(aim: str) -> list[str]:
    """A phrase for each setting that is not the default, and that the plan's sentences lack."""
    phrases = []
    if aim == "budget":
        (spend,) = LINK.values(SPEND)
        if spend is None:
            (sites,) = LINK.required(SITES)
            phrases += settings_in_use.of_number(SITES, sites, "money for {} sites")
        else:
            phrases.append(f"a budget of {money(spend)}, in place of a number of sites")
    of_aim = {
        "precision": {WITHIN: "a goal of ±{}%"},
        "decline": {NOTICE: "a goal of noticing it {} times in 100"},
    }
    for field, phrase in (of_aim.get(aim, {}) | _PHRASES).items():
        (value,) = LINK.required(field)
        phrases += settings_in_use.of_number(field, value, phrase)
    return phrases
