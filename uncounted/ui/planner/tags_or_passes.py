"""The part of a removal plan that supposes animals get harder to catch: tags against passes."""

import math
from dataclasses import dataclass

import streamlit as st

from estimators import InputError, planning
from estimators.formatting import count, number, percent
from uncounted.runtime.memo import shared
from uncounted.ui.planner import inputs
from uncounted.ui.planner.inputs import FALL, LINK, TAG_COST, TAGGING_PASSES, TAGS, Goal
from uncounted.ui.planner.wording import approximate_cost
from uncounted.ui.widgets import results, settings_in_use

# Tags are recommended if they make the interval at least this many times narrower.
_WORTH_TAGGING = 1.5


@dataclass(frozen=True)
class Tagging:
    """What is supposed of the fall, as a percentage, and of the tags."""

    fall: float
    tags: float
    tag_cost: float
    passes: float

    @property
    def in_use(self) -> list[str]:
        """A phrase for each that is not the default."""
        return [
            *settings_in_use.of_number(FALL, self.fall, "a fall of {}% a pass"),
            *settings_in_use.of_number(TAGS, self.tags, "up to {} tags"),
            *settings_in_use.of_number(TAG_COST, self.tag_cost, "a cost of {} a tag"),
            *settings_in_use.of_number(TAGGING_PASSES, self.passes, "{} passes' work to tag"),
        ]

    @property
    def assumed(self) -> str:
        passes = "one pass" if self.passes == 1 else f"{number(self.passes)} passes"
        return (
            f"This supposes that each pass catches a share {number(self.fall)}% smaller than the "
            f"last, and that tagging costs as much as {passes}, plus "
            f"{approximate_cost(self.tag_cost)} for each tag."
        )


def read() -> Tagging:
    fall, tags, passes = LINK.required(FALL, TAGS, TAGGING_PASSES)
    if not 0 <= fall < 100:
        raise InputError(FALL.key, fall, "it must be from 0 to below 100")
    return Tagging(fall, tags, inputs.costs()["tag_cost"], passes)


def options(goal: Goal, catchability: float, tagging: Tagging) -> list[planning.UnderFall]:
    return shared(_options, goal, catchability, tagging, *inputs.removal_costs())


def _options(
    goal: Goal, catchability: float, tagging: Tagging, pass_cost: float, catch_cost: float
) -> list[planning.UnderFall]:
    return planning.under_fall(
        (goal.low, goal.high),
        catchability,
        fall=tagging.fall / 100,
        tags=tagging.tags,
        level=goal.level,
        pass_cost=pass_cost,
        catch_cost=catch_cost,
        tag_cost=tagging.tag_cost,
        tagging_passes=tagging.passes,
    )


def is_worth_it(option: planning.UnderFall) -> bool:
    if option.sharper is None:
        return math.isinf(option.margin) and math.isfinite(option.margin_with_tags)
    return option.sharper >= _WORTH_TAGGING


def sentence(option: planning.UnderFall) -> str:
    """What tags would buy, in Markdown."""
    lead = "If they get harder to catch, as they often do,"
    with_tags = _margin(option.margin_with_tags)
    if not is_worth_it(option):
        return f"{lead} expect {_margin(option.margin)}, or {with_tags} with tags."
    gain = f"set an upper limit ({with_tags})"
    if option.sharper:
        gain = f"make the answer about {number(option.sharper, 2)} times as sharp ({with_tags})"
    price = approximate_cost(option.cost_of_tags)
    return f"{lead} **tag {count(option.tagged)} first** to {gain}, for {price} more."


def advice(option: planning.UnderFall, tagging: Tagging) -> list[str]:
    """The same for the printed plan, with how to go about it."""
    return [
        f"{sentence(option).replace('**', '')} {tagging.assumed}",
        "To tag: catch them in the closed-off site, tag or clip them, put them back, and let them "
        "recover. Then note how many of each pass's catch have a tag, counting them in the catch.",
    ]


def table(each: list[planning.UnderFall], tagging: Tagging, level: float) -> None:
    st.subheader("If they get harder to catch: more passes, or tags?", anchor=False)
    rows = [
        {
            "Passes": str(option.passes),
            "No tags": _margin(option.margin),
            "Cost": approximate_cost(option.cost),
            f"{count(option.tagged)} tagged": _margin(option.margin_with_tags),
            "Cost with tags": approximate_cost(option.cost_with_tags),
        }
        for option in each
    ]
    results.table(rows, alt="What to expect with tags and without, if catchability falls")
    shortfalls = [option.runs_low for option in each if option.runs_low is not None]
    ignored = ""
    if shortfalls and tagging.fall and shortfalls[-1] > 0:
        ignored = (
            f" Ignoring the fall leaves the estimate about {number(100 * shortfalls[-1], 2)}% too "
            f"low, even after {each[-1].passes} passes."
        )
    st.caption(
        f"Each is half the width of a typical {percent(level)} interval that allows for the fall."
        f"{ignored} {tagging.assumed} Change those under Options."
    )


def _margin(margin: float) -> str:
    return "no upper limit" if math.isinf(margin) else f"±{number(100 * margin, 2)}%"
