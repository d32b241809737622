"""The sections under the charts on the page for known animals."""

import streamlit as st

from estimators.formatting import count, number, span
from uncounted.kinds.histories import KIND, Captures
from uncounted.ui.histories.inputs import Entry
from uncounted.ui.widgets import results
from uncounted.ui.widgets.results import equation, latex

_NO_RESPONSE = "Being caught changes nothing"
_ASSUMPTIONS = [
    ("Every animal could be caught", "Some never can, or live out of reach", "**Too low**"),
    ("Catchability varies smoothly", "There are two kinds, one very shy", "**Too low**"),
    (_NO_RESPONSE, "They come back for the bait", "**Too low**"),
    (_NO_RESPONSE, "They learn to avoid the trap", "**Too high**"),
    ("No animal arrives or leaves", "Some do", "**Too high** for any one time"),
    ("Each is always recognised", "One is taken for two, or loses its tag", "**Too high**"),
]
_STEADY_EFFORT = (
    "If they respond to the trap, the occasions are alike",
    "The effort or the weather changes as well",
    "**Too high or too low**",
)
_QUESTIONS = {
    "animals_differ": "Are some animals easier to catch?",
    "occasions_differ": "Did some occasions catch more?",
    "trap_happy": "Do they like the trap, or are newcomers arriving?",
    "trap_shy": "Do they avoid the trap?",
    "leaving": "Do animals die or leave?",
}
_VERDICTS = {True: "**Yes**", False: "No clear sign", None: "These data cannot say"}


def may_respond(entry: Entry) -> bool:
    """Whether the data suggest a response to the trap, so that the interval allows for one."""
    verdicts = entry.fit.checks
    return bool(verdicts.trap_happy or verdicts.trap_shy or verdicts.trend)


def assumptions(entry: Entry) -> list[tuple[str, str, str]]:
    """What the interval rests on, which leaves out a response that it allows for."""
    if not may_respond(entry):
        return _ASSUMPTIONS
    return [*(row for row in _ASSUMPTIONS if row[0] != _NO_RESPONSE), _STEADY_EFFORT]


def checks(entry: Entry) -> None:
    verdicts = entry.fit.checks
    answers = {name: _VERDICTS[getattr(verdicts, name)] for name in _QUESTIONS}
    if verdicts.trend:
        response = "trap_happy" if verdicts.trend > 0 else "trap_shy"
        answers |= dict.fromkeys((response, "occasions_differ"), "**Perhaps**")
    rows = [
        {"Question": question, "Answer": answers[name]} for name, question in _QUESTIONS.items()
    ]
    results.table(rows, alt="What the data say about each assumption")
    how = (
        "A response to the trap, or coming and going, hides the answers to the other questions."
        if isinstance(entry.counts, Captures)
        else "Only the first can be judged without knowing who was seen when."
    )
    st.markdown(
        f"{how} No clear sign is no proof: small surveys miss most faults. That is why the "
        "interval always allows for animals that differ."
    )


def methods(entry: Entry) -> None:
    rows = []
    for name in entry.methods:
        estimate = entry.estimate(name)
        rows.append(
            {
                "Model": KIND.labels[name],
                "Estimate": "none" if estimate.value is None else number(estimate.value, 4),
                "Its own interval": span(*estimate.own_interval)
                if estimate.own_interval
                else "none",
            }
        )
    figures, words = st.columns(2, gap="medium")
    with figures:
        results.table(rows, alt="Each model's estimate for this survey")
    words.markdown("\n".join("- **{}.** {}".format(*KIND.methods[name]) for name in entry.methods))
    st.markdown(
        "Whichever model you quote, use the interval from the answer: "
        f"**{span(entry.chosen.low, entry.chosen.high)}**. The others are here so that you can "
        "match other reports."
    )


def working(entry: Entry) -> None:
    once, twice = [*entry.fit.frequencies.tolist(), 0][:2]
    if twice:
        st.markdown("**By hand.** Chao's bound needs only those seen at all, once and twice:")
        seen, f1, f2 = (latex(count(each)) for each in (entry.fit.certain, once, twice))
        figures = rf"{seen} + \frac{{{f1}^2}}{{2 \times {f2}}}"
        equation("N", r"S + \frac{f_1^2}{2 f_2}", figures, latex(number(entry.best.chao, 4)))
    st.markdown("**The model.** Each animal has its own odds of capture, with $z$ a Normal draw:")
    equation(r"\log \frac{p}{1 - p}", r"\mu + \sigma z")
    st.markdown(
        "Each μ and σ is weighted by how well it explains the times caught, and by a prior: "
        "Normal(0, 2.5) for μ and half-Normal(1) for σ. Each then implies a number never seen. "
        "The estimate is the median.\n\n**The interval** spans that model's and the one for "
        "animals that are all alike, so that it holds either way."
    )
    if may_respond(entry):
        st.markdown(
            "These data suggest a response to the trap, so it also spans the interval from first "
            "captures alone (Mb), which fall off as a removal's catches do. If the animals may "
            "like the trap, it allows too for the easy ones being caught first."
        )
