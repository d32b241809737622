"""The answer from overlapping lists, and what shows why."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import streamlit as st

from estimators import Note, lists
from estimators.formatting import chance, count, number, percent, span
from uncounted.charts import overlaps
from uncounted.export.csv_rows import estimate_row
from uncounted.kinds import input_words
from uncounted.kinds.call import Call
from uncounted.kinds.lists import KIND, OVERLAPS, Pairs, spell_overlaps
from uncounted.runtime.memo import shared
from uncounted.ui.lists import inputs, pasted_lists
from uncounted.ui.lists.fields import LATER_COUNTS, LINK
from uncounted.ui.widgets import results, share
from uncounted.ui.widgets.fields import COUNTING
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.python_and_csv import Download

# This note holds for any data, so it goes under the inputs.
_ALWAYS = "pairs-only"
ASSUMPTIONS = [
    (
        "Lists depend on each other only in pairs",
        "Some cases are easy to find by every means",
        "Either way",
    ),
    ("Every case could be listed", "Some never can", "**Too low**"),
    ("Entries are matched without error", "One case is taken for two", "**Too high**"),
    ("Entries are matched without error", "Two are taken for one", "**Too low**"),
    ("The lists cover one place and time", "They cover different ones", "**Too high**"),
]


# Notes that explain rather than warn.
_MILD = ("two-lists", "repeats-in-list", "headings-left-out")
# With more lists than these, the working by hand is too long, and not every model is solved.
_MOST_LISTS_BY_HAND = 3
_MOST_LISTS_WITH_EVERY_MODEL = 4
# An odds ratio beyond this comes of an empty overlap, and its size means nothing.
_LARGEST_ODDS_RATIO = 1e5


@dataclass(frozen=True)
class Answer:
    """`pairs` are the lists that may depend on each other, and `remarks` are on pasted entries."""

    fit: lists.Fit
    pairs: Pairs | None
    estimate: lists.ListsEstimate
    call: Call
    remarks: Sequence[Note]

    @classmethod
    def from_inputs(cls) -> Self:
        overlaps, settings, remarks = inputs.read()
        fit = shared(overlaps.check)
        # The page draws them all, and solving them together costs little more than solving one.
        fit.models(settings.level)
        estimate = fit.estimate(overlaps.pairs, settings.level)
        return cls(fit, overlaps.pairs, estimate, overlaps.call(settings), remarks)

    def name(self, model: lists.Model, list_names: Sequence[str] = ()) -> str:
        """A model by the pairs of lists that it lets depend on each other."""
        if len(model.pairs) == math.comb(len(self.fit.names), 2):
            return "Every pair"
        pairs = (inputs.pair_name(pair, list_names or self.fit.names) for pair in model.pairs)
        return ", ".join(pairs) or "No pair"


def card(answer: Answer) -> None:
    (counting,) = LINK.values(COUNTING)
    notes = tuple(note for note in answer.estimate.notes if note.code != _ALWAYS)
    results.answer_card(
        replace(answer.estimate, notes=notes),
        counting=counting or "in all",
        detail=_other_assumption(answer),
        using=_pairs_in_use(answer),
        mild=_MILD,
    )
    results.answer_notes(answer.remarks, _MILD)
    pasted_lists.offer_other_first_lines(answer.remarks)
    _describe(answer)


def _pairs_in_use(answer: Answer) -> list[str]:
    """A phrase on which lists may go together, if the user has narrowed that."""
    if answer.pairs is None or answer.estimate.model is None:
        return []
    if not answer.pairs:
        return ["lists taken as independent"]
    pairs = ", ".join(inputs.pair_name(pair, answer.fit.names) for pair in answer.pairs)
    return [f"only {pairs} going together"]


def _other_assumption(answer: Answer) -> str:
    """A sentence on what the lists would give if they were independent, or if they were not."""
    if answer.estimate.model is None:
        return ""
    if answer.pairs is None:
        how = "Taking the lists as independent"
        other = answer.fit.estimate([], answer.estimate.level)
    else:
        how = "Letting any pair go together"
        other = answer.fit.estimate(None, answer.estimate.level)
    point = "" if other.value is None else f"**{count(other.value)}** "
    return f"{how} would have given {point}({span(other.low, other.high)})."


def _describe(answer: Answer) -> None:
    fit = answer.fit
    sizes = (f"{name} {count(size)}" for name, size in zip(fit.names, fit.sizes, strict=True))
    overlaps_given = {OVERLAPS.key: spell_overlaps(fit.overlaps)}
    data = (
        f"{len(fit.names)} lists ({', '.join(sizes)}) held {count(fit.certain)} different entries. "
        f"The data: {input_words.in_full([OVERLAPS], [], overlaps_given)}."
    )
    if model := answer.estimate.model:
        # The names of the lists are the user's, and keep their capitals.
        pairs = ", ".join(inputs.pair_name(pair, fit.names) for pair in model.pairs) or "none"
        method = f"a log-linear model with these lists depending on each other: {pairs}"
    else:
        method = "maximum likelihood, taking them as independent"
    share.describe(
        share.Description(
            data=data,
            method=method,
            level=answer.estimate.level,
            assumptions=ASSUMPTIONS,
            source=KIND.source,
        )
    )


def picture(answer: Answer) -> None:
    st.subheader("How many are on no list?", anchor=False)
    results.chart(
        overlaps.picture(answer.fit, answer.estimate),
        key="overlaps_chart",
        title="How the lists overlap, and how many are on none",
    )
    if sum(map(bool, answer.fit.overlaps.values())) > overlaps.MOST_BARS:
        st.caption(f"These are the {overlaps.MOST_BARS} largest overlaps.")


def completeness_and_models(answer: Answer) -> None:
    fit = answer.fit
    estimate = answer.estimate
    results.notes((note for note in estimate.notes if note.code == _ALWAYS), mild=[_ALWAYS])
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How complete is each list?", anchor=False)
        rows = [
            {
                "List": literal(name),
                "Holds": count(size),
                "Share of all": "none" if share.value is None else chance(share.value),
                f"{percent(estimate.level)} interval": span(share.low, share.high, chance),
            }
            for name, size, share in zip(fit.names, fit.sizes, estimate.completeness, strict=True)
        ]
        results.table(rows, alt="Each list's size, and its share of the total")
        if estimate.model:
            st.subheader("Which lists go together?", anchor=False)
            st.markdown(_dependence_in_words(fit))
            inputs.draw_model()
    if estimate.model:
        with right:
            st.subheader("What does each model say?", anchor=False)
            numbers = [str(index + 1) for index in range(len(fit.names))]
            named = [(answer.name(each, numbers), each) for each in fit.models(estimate.level)]
            truth = LATER_COUNTS.get(st.session_state["_example"])
            results.chart(
                overlaps.models(named, estimate, truth),
                key="models",
                title="Each model's estimate and interval",
            )
            which = (
                "the likelier ones" if len(fit.names) > _MOST_LISTS_WITH_EVERY_MODEL else "each set"
            )
            st.caption(
                f"A line for {which} of the pairs of lists that could go together. Each holds "
                "only if its model does, and picking the one that fits best often misses the "
                "truth."
            )


def _dependence_in_words(fit: lists.Fit) -> str:
    lines = []
    for (first, second), odds_ratio in fit.together.items():
        line = f"- **{literal(fit.names[first])}** and **{literal(fit.names[second])}** "
        line += "go together" if odds_ratio > 1 else "keep apart"
        if 1 / _LARGEST_ODDS_RATIO < odds_ratio < _LARGEST_ODDS_RATIO:
            does = "multiplies" if odds_ratio > 1 else "divides"
            factor = max(odds_ratio, 1 / odds_ratio)
            line += f": being on one {does} the odds of the other by {number(factor, 2)}"
        lines.append(f"{line}.")
    return (
        "\n".join(lines) or "No pair clearly does. That is no proof, since small overlaps hide it."
    )


def models(answer: Answer) -> None:
    rows = [
        {
            "Go together": literal(answer.name(each)),
            "Estimate": "none" if each.value is None else count(each.value),
            "Its own interval": span(each.low, each.high),
            "Poisson estimate": "none" if each.poisson is None else count(each.poisson),
            "Deviance": f"{each.deviance:.2f}",
            "AIC": f"{each.aic:.2f}",
        }
        for each in answer.fit.models(answer.estimate.level)
    ]
    with st.container(key="results_models"):
        results.table(rows, alt="Each model's estimate and fit")
    st.caption("A lower AIC is a better fit. Other programs print the Poisson estimate.")


def _by_hand(overlaps: Mapping[str, float]) -> None:
    """The overlaps of an odd number of lists multiplied, over those of an even number."""
    odd = {pattern: cases for pattern, cases in overlaps.items() if pattern.count("1") % 2}
    even = {pattern: cases for pattern, cases in overlaps.items() if pattern not in odd}
    if not all(even.values()):
        return
    letters = [" ".join(f"n_{{{pattern}}}" for pattern in side) for side in (odd, even)]
    figures = [
        r" \times ".join(results.latex(count(cases)) for cases in side.values())
        for side in (odd, even)
    ]
    unseen = math.prod(odd.values()) / math.prod(even.values())
    st.markdown("**By hand.** With $n$ for each overlap, the number on no list is close to:")
    steps = (rf"\frac{{{above}}}{{{below}}}" for above, below in (letters, figures))
    results.equation("n_0", *steps, results.latex(number(unseen, 4)))


def working(answer: Answer) -> None:
    if len(answer.fit.names) <= _MOST_LISTS_BY_HAND:
        _by_hand(answer.fit.overlaps)
    st.markdown(
        "**The model.** The logarithm of each overlap's expected count is a constant, plus a term "
        "for each list that it is on, plus one for each pair of those that may go together. The "
        "constant alone then gives the number on no list."
    )


def download(answer: Answer) -> Download:
    def rows() -> list[dict[str, object]]:
        models = answer.fit.models(answer.estimate.level)
        return [estimate_row(answer.estimate), *(_model_row(answer, model) for model in models)]

    return Download(KIND.route, "estimate = {}\nprint(estimate)", [answer.call], rows)


def _model_row(answer: Answer, model: lists.Model) -> dict[str, object]:
    row = vars(model) | {"pairs": answer.name(model)}
    row["estimate"] = row.pop("value")
    return row
