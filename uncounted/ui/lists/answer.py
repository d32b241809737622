"""The answer from overlapping lists, and what shows why."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import streamlit as st

from estimators import lists
from estimators.formatting import chance, count, number, percent, span
from uncounted.charts import overlaps
from uncounted.export.csv_rows import estimate_row
from uncounted.kinds.call import Call
from uncounted.kinds.lists import KIND, Pairs
from uncounted.runtime.memo import shared
from uncounted.ui.lists import inputs
from uncounted.ui.lists.inputs import LINK
from uncounted.ui.widgets import results, share
from uncounted.ui.widgets.fields import COUNTING
from uncounted.ui.widgets.python_and_csv import Download
from uncounted.ui.widgets.text import literal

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


@dataclass(frozen=True)
class Answer:
    fit: lists.Fit
    pairs: Pairs | None
    found: lists.ListsEstimate
    call: Call

    @classmethod
    def shown(cls) -> Self:
        """From the inputs, with its card."""
        given, settings, remarks = inputs.read()
        fit = shared(given.check)
        # The page draws them all, and solving them together costs little more than solving one.
        fit.models(settings.level)
        answer = cls(
            fit, given.pairs, fit.estimate(given.pairs, settings.level), given.call(settings)
        )
        counting = LINK.values(COUNTING)[0] or "in all"
        mild = ("two-lists", "repeats-in-list")
        urgent = tuple(note for note in answer.found.notes if note.code != _ALWAYS)
        results.answer_card(
            replace(answer.found, notes=urgent), counting=counting, detail=answer.beside, mild=mild
        )
        results.notes(remarks, mild)
        sizes = ", ".join(
            f"{name} {count(n)}" for name, n in zip(fit.names, fit.sizes, strict=True)
        )
        how = (
            "a log-linear model"
            if answer.found.model
            else "maximum likelihood, taking them as independent"
        )
        if model := answer.found.model:
            how += f" with these lists depending on each other: {answer.name(model).lower()}"
        data = f"{len(fit.names)} lists ({sizes}) held {count(fit.certain)} different entries."
        share.describe(data, how, ASSUMPTIONS, KIND.source)
        return answer

    def name(self, model: lists.Model, called: Sequence[str] = ()) -> str:
        if len(model.pairs) == math.comb(len(self.fit.names), 2):
            return "Every pair"
        return (
            ", ".join(inputs.pair_name(p, called or self.fit.names) for p in model.pairs)
            or "No pair"
        )

    @property
    def beside(self) -> str:
        """What the other assumption would have given."""
        if self.found.model is None:
            return ""
        other = self.fit.estimate([] if self.pairs is None else None, self.found.level)
        how = (
            "Taking the lists as independent"
            if self.pairs is None
            else "Letting any pair go together"
        )
        point = "" if other.value is None else f"**{count(other.value)}** "
        return f"{how} would have given {point}({span(other.low, other.high)})."


def picture(answer: Answer) -> None:
    st.subheader("How many are on no list?", anchor=False)
    results.chart(overlaps.picture(answer.fit, answer.found), key="overlaps_chart")
    if sum(map(bool, answer.fit.overlaps.values())) > overlaps.MOST_BARS:
        st.caption(f"These are the {overlaps.MOST_BARS} largest overlaps.")


def why(answer: Answer) -> None:
    fit, found = answer.fit, answer.found
    results.notes((note for note in found.notes if note.code == _ALWAYS), mild=[_ALWAYS])
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How complete is each list?", anchor=False)
        rows = [
            {
                "List": literal(name),
                "Holds": count(size),
                "Share of all": "none" if share.value is None else chance(share.value),
                f"{percent(found.level)} interval": span(share.low, share.high, chance),
            }
            for name, size, share in zip(fit.names, fit.sizes, found.completeness, strict=True)
        ]
        results.table(rows, alt="Each list's size, and its share of the total")
        if found.model:
            st.subheader("Which lists go together?", anchor=False)
            st.markdown(_together(fit))
            inputs.draw_model()
    if found.model:
        with right:
            st.subheader("What does each model say?", anchor=False)
            numbers = [str(at + 1) for at in range(len(fit.names))]
            named = [(answer.name(each, numbers), each) for each in fit.models(found.level)]
            truth = inputs.LATER_COUNTS.get(st.session_state["_example"])
            results.chart(overlaps.models(named, found, truth), key="models")
            which = "the likelier ones" if len(fit.names) > 4 else "each set"
            st.caption(
                f"A line for {which} of the pairs of lists that could go together. Each holds "
                "only if its model does, and picking the one that fits best often misses the "
                "truth."
            )


def _together(fit: lists.Fit) -> str:
    lines = []
    for (a, b), ratio in fit.together.items():
        way, times = ("go together", ratio) if ratio > 1 else ("keep apart", 1 / max(ratio, 1e-300))
        size = ""
        if times < 1e5:
            does = "multiplies" if ratio > 1 else "divides"
            size = f": being on one {does} the odds of the other by {number(times, 2)}"
        lines.append(f"- **{literal(fit.names[a])}** and **{literal(fit.names[b])}** {way}{size}.")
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
        for each in answer.fit.models(answer.found.level)
    ]
    with st.container(key="results_models"):
        results.table(rows, alt="Each model's estimate and fit")
    st.caption("A lower AIC is a better fit. Other programs print the Poisson estimate.")


def working(answer: Answer) -> None:
    cells = {pattern: results.latex(count(many)) for pattern, many in answer.fit.overlaps.items()}
    above = [each for each in cells if each.count("1") % 2]
    below = [each for each in cells if each not in above]
    if len(answer.fit.names) <= 3 and all(answer.fit.overlaps[each] for each in below):
        st.markdown("**By hand.** With $n$ for each overlap, the number on no list is close to:")
        letters = (" ".join(f"n_{{{each}}}" for each in side) for side in (above, below))
        figures = (r" \times ".join(cells[each] for each in side) for side in (above, below))
        unseen = math.prod(map(answer.fit.overlaps.__getitem__, above)) / math.prod(
            map(answer.fit.overlaps.__getitem__, below)
        )
        steps = (r"\frac{{{}}}{{{}}}".format(*each) for each in (letters, figures))
        results.equation("n_0", *steps, results.latex(number(unseen, 4)))
    st.markdown(
        "**The model.** The logarithm of each overlap's expected count is a constant, plus a term "
        "for each list that it is on, plus one for each pair of those that may go together. The "
        "constant alone then gives the number on no list."
    )


def download(answer: Answer) -> Download:
    def rows() -> list[dict[str, object]]:
        models = answer.fit.models(answer.found.level)
        return [estimate_row(answer.found), *(_model_row(answer, model) for model in models)]

    return Download(KIND.route, "estimate = {}\nprint(estimate)", [answer.call], rows)


def _model_row(answer: Answer, model: lists.Model) -> dict[str, object]:
    row = vars(model) | {"pairs": answer.name(model)}
    row["estimate"] = row.pop("value")
    return row
