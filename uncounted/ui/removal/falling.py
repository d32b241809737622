"""What the removal page says of animals that get harder to catch, and of whether to go on."""

import math

import streamlit as st

from estimators.formatting import count, percent
from uncounted.charts.shares import shares_caught
from uncounted.kinds.number_text import with_limits
from uncounted.kinds.removal import falling_line, rounded_limit
from uncounted.ui.removal.inputs import Entry
from uncounted.ui.widgets import results

_ANCHOR = "harder-to-catch"
# From this margin on, the interval is too lopsided for a "±" to describe it.
_WIDEST_MARGIN = 1.0
_LEAST_MARGIN = 0.01


def other_answer(entry: Entry) -> str:
    """The line under the headline: what the other assumption about catchability would give."""
    if entry.fit.weighed:
        return ""
    if not entry.counts.has_tags:
        return falling_line(
            entry.falling, results.noun(entry.counting) if entry.counting else "they"
        )
    steady = entry.estimate(entry.method)
    if steady.value is None or entry.falling.value is None:
        return ""
    return (
        "The tags allow for their getting harder to catch. Taking every pass to catch the same "
        f"share gives {with_limits(steady, count)}."
    )


def with_link(entry: Entry, line: str) -> str:
    """The line, leading on to the chart if there is one."""
    return f"{line} [See why](#{_ANCHOR})." if line and _has_chart(entry) else line


def _has_chart(entry: Entry) -> bool:
    return entry.has_curves and entry.best.value is not None and math.isfinite(entry.falling.high)


def section(entry: Entry) -> None:
    """The chart that shows why, beside what to do next."""
    if not _has_chart(entry):
        stop_or_go_on(entry)
        return
    left, right = st.columns([5, 3], gap="medium")
    with left:
        _why(entry)
    with right:
        stop_or_go_on(entry)


def _why(entry: Entry) -> None:
    st.subheader("Do they get harder to catch?", anchor=_ANCHOR)
    results.chart(
        shares_caught(entry.fit, entry.best, entry.falling, entry.tags_fit),
        key="shares",
        title="The share of those left that each pass caught, for different totals",
    )
    if entry.counts.has_tags:
        reading = (
            "The number tagged is known, so their line shows the real shares, give or take luck. "
            "The estimate is the total whose line agrees with it."
        )
    else:
        reading = (
            "Every line gives exactly your catches, so the catches alone cannot choose. The "
            "headline takes the level one. But the easy ones go first, and the rest take fright: "
            "in one study of trout, passes caught 58%, 37% and 30% of those left."
        )
    if entry.counts.efforts:
        reading += " Each share is scaled to the largest effort."
    st.caption(reading)


def stop_or_go_on(entry: Entry) -> None:
    if not entry.fit.total:
        return
    st.subheader("Stop, or go on?", anchor=False)
    st.markdown(
        "\n\n".join(filter(None, [_as_it_stands(entry) + another_pass(entry), _tags(entry)]))
    )


def _as_it_stands(entry: Entry) -> str:
    margin = entry.outlook.margin
    if margin >= _WIDEST_MARGIN:
        return ""
    if not margin:
        return "The interval is down to one number. "
    return f"The {percent(entry.level)} interval is {_about(margin)}. "


def another_pass(entry: Entry) -> str:
    """A sentence on what one more pass would be expected to buy."""
    now = entry.outlook.margin
    after = entry.outlook.margin_after_pass
    if after is None:
        awaited = "a tag comes back" if entry.counts.has_tags else "the catches fall"
        return f"There can be no upper limit until {awaited}, so go on if you can."
    if math.isinf(after):
        return "Another pass would probably still leave no upper limit. It may take several."
    if after >= _WIDEST_MARGIN:
        return "Another pass would help, but would probably still leave a very wide interval."
    if len(entry.fit.passes) == 1 and not entry.counts.has_tags:
        return f"If a second pass caught half as many, that would give {_about(after)}."
    if after >= now or (now < _WIDEST_MARGIN and _about(after) == _about(now)):
        return "Another pass would hardly narrow this."
    return f"Another pass would narrow this to {_about(after)}."


def _tags(entry: Entry) -> str:
    """When tags would buy more than a pass, and where to enter them."""
    outlook = entry.outlook
    high = outlook.falling_high_after_pass
    if not outlook.tags_buy_more or outlook.margin_with_tags is None or high is None:
        return ""
    left_open = "no upper limit" if math.isinf(high) else f"room for {count(rounded_limit(high))}"
    gain = "a much firmer limit"
    if outlook.margin_with_tags < _WIDEST_MARGIN:
        gain = _about(outlook.margin_with_tags)
    return (
        "But if they get harder to catch, **tags buy more than passes.** Another pass would still "
        f"leave {left_open}, where {count(outlook.tags)} tagged before the first would give "
        f"{gain}. Enter tags under **Options**."
    )


def _about(margin: float) -> str:
    if margin < _LEAST_MARGIN:
        return f"within ±{percent(_LEAST_MARGIN)}"
    return f"about ±{percent(round(margin, 2))}"
