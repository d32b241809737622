"""The same survey made many times over."""

import streamlit as st

from estimators import Estimates
from estimators.formatting import chance, count, percent
from estimators.pond import Removing, Tagging, Tracking
from estimators.recapture import DESIGNS, Design
from uncounted.charts import repeats
from uncounted.charts.arrays import Floats
from uncounted.runtime import memo
from uncounted.ui.pond.inputs import Setting
from uncounted.ui.pond.play import Play, most_repeats
from uncounted.ui.pond.sampling import reveal_button
from uncounted.ui.widgets import results
from uncounted.ui.widgets.fields import LEVEL, touch

# Only the latest intervals are stacked, so that each can be made out.
MOST_STACKED = 40
_BUTTON_SIZES = (10, 100, 1000)
_WHY_FOR_FIXED = (
    "Pooling adds up all the counts first, and estimates once. The average differs because a "
    "sample with few recaptures overshoots by more than one with many undershoots, and because "
    "it must leave out any sample with no estimate."
)
_WHY_FOR_REMOVAL = (
    "Pooling adds up each pass's catches first, and estimates once. The average differs because "
    "catches that happen to fall slowly give huge estimates, and because it must leave out any "
    "series with no estimate."
)
_WHY_FOR_UNTIL = (
    "Pooling adds up all the counts first, and takes t × n ÷ k once. Here k is the same every "
    "time, so nothing random is divided by, and the two differ only by the method's own "
    "correction."
)


def draw_buttons(setting: Setting, play: Play) -> None:
    most = most_repeats(setting)

    def repeat(more: int) -> None:
        touch()
        play.repeats = min(play.repeats + more, most)

    def clear() -> None:
        touch()
        play.repeats = 0

    with st.container(horizontal=True):
        for more in _BUTTON_SIZES:
            if more <= most:
                st.button(
                    f"Repeat {more}",
                    key=f"repeat_{more}",
                    on_click=repeat,
                    args=(more,),
                    disabled=play.repeats >= most,
                )
        if play.repeats:
            st.button("Clear", type="tertiary", on_click=clear)


def draw(setting: Setting, play: Play) -> None:
    if not play.repeats:
        st.caption(
            "Each repeat is a whole new survey of this pond. You can make up to "
            f"{count(most_repeats(setting))}."
        )
        return
    plan = setting.plan
    counts, estimates = play.repeated(setting)
    assert not isinstance(plan, Tracking)
    truth = setting.total if play.revealed else None
    if isinstance(plan, Tagging):
        recaptured = counts[:, 2]
        failures = f"**{count((recaptured == 0).sum())}** had no recapture."
        why = why_they_differ(DESIGNS[plan.design])
    else:
        failures = f"**{count(len(estimates) - len(estimates.found))}** gave no estimate."
        why = _WHY_FOR_REMOVAL
    with st.container(border=True, key="tally", gap="xsmall"):
        st.markdown(
            f"**{count(len(estimates))}** samples. {failures} "
            f"{tally(estimates, truth, st.session_state[LEVEL.key])}"
        )
        st.markdown(averages(estimates, plan.pooled(counts), truth))
        if truth is None:
            reveal_button(play, key="reveal_repeats")
        elif isinstance(plan, Removing) and setting.flaws.falling:
            st.markdown(_tally_if_falling(plan, counts[-MOST_STACKED:]))
    left, right = st.columns(2, gap="medium")
    with left:
        results.chart(
            repeats.histogram(estimates, truth),
            key="histogram",
            title="The estimates from repeated surveys of the pond",
        )
        st.caption(why)
    with right:
        latest = estimates[-MOST_STACKED:]
        results.chart(
            repeats.stack(latest, truth, end=repeats.reach(estimates, truth)),
            key="stack",
            title="The intervals from the latest surveys of the pond",
        )
        st.caption(
            f"The latest {len(latest)} intervals. An arrowhead means that one runs on past the "
            "edge."
        )


def _tally_if_falling(plan: Removing, counts: Floats) -> str:
    """A sentence on the intervals that allow for the fall, which are too slow to make for all."""
    key = ("pond, falling", plan, counts.tobytes())
    estimates = memo.under(key, lambda: plan.estimates_if_falling(counts))
    return (
        "Wider intervals that allow for fish growing wary caught it in "
        f"**{count(estimates.hits(plan.population).sum())} of the latest {len(counts)}**."
    )


def why_they_differ(design: Design) -> str:
    """Why the average of the estimates differs from the estimate from the pooled counts."""
    return _WHY_FOR_UNTIL if design.stops_at_recaptures else _WHY_FOR_FIXED


def tally(estimates: Estimates, truth: float | None, level: float) -> str:
    """A sentence on how many of the intervals hold the truth."""
    if truth is None:
        return "Reveal the truth to see which intervals caught it."
    hits = int(estimates.hits(truth).sum())
    return (
        f"**{count(hits)} of {count(len(estimates))}** intervals caught the truth: "
        f"**{chance(hits / len(estimates))}**, where {percent(level)} is promised."
    )


def averages(estimates: Estimates, pooled: float | None, truth: float | None) -> str:
    """The average estimate and the pooled one in words, with their errors if the truth is out."""

    def worded(value: float | None) -> str:
        if value is None:
            return "**none yet**"
        bias = "" if truth is None else f" ({100 * (value / truth - 1):+z.1f}%)".replace("-", "−")
        return f"**{count(value)}**{bias}"

    return (
        f"Average of the estimates: {worded(estimates.average)}. From the pooled counts: "
        f"{worded(pooled)}."
    )
