"""Whether it changed, and the charts that show why."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import streamlit as st

from estimators import Note, change
from estimators.formatting import number, percent, span
from uncounted.charts.change import over_time, ratios
from uncounted.export.csv_rows import estimate_row
from uncounted.kinds.number_text import spell_number, with_limits
from uncounted.ui.change.inputs import LINK, DatedSurvey
from uncounted.ui.widgets import frame, results, share
from uncounted.ui.widgets.fields import COUNTING
from uncounted.ui.widgets.python_and_csv import Download
from uncounted.ui.widgets.text import literal

# The sizes that the planner can start from.
_LEAST_PLANNED = 10
_MOST_PLANNED = 10**7
_MIXED = Note(
    "different-methods",
    "These surveys are of different kinds. Each kind has its own biases, and the gap between them "
    "can look like a change.",
)
_ASSUMPTIONS = [
    ("Each survey's own assumptions hold", "They fail alike every time", "Much the same"),
    ("Each survey's own assumptions hold", "They fail more in one year", "**A false change**"),
    ("The same place and season", "The area or the month differs", "**A false change**"),
    (
        "The surveys are independent",
        "Last year's tags are counted as this year's",
        "**A false fall**",
    ),
    ("Good and bad years come at random", "They come in runs", "**Too sure** of a trend"),
]


@dataclass(frozen=True)
class Comparison:
    """The surveys in order, the last against the first, and with three or more their trend."""

    surveys: Sequence[DatedSurvey]
    overall: change.Change
    trend: change.Trend | None

    @classmethod
    def of(cls, surveys: Sequence[DatedSurvey]) -> Self:
        years, found = [each.position for each in surveys], [each.estimate for each in surveys]
        level = found[0].level
        trend = change.trend(years, found, level=level) if len(found) > 2 else None
        return cls(surveys, change.between(found[0], found[-1], level=level), trend)

    @property
    def verdict(self) -> change.Change:
        return self.trend or self.overall

    @property
    def ends(self) -> str:
        return f"{self.surveys[-1].name} against {self.surveys[0].name.lower()}"


def card(found: Comparison) -> None:
    verdict, (first, *_, last) = found.verdict, found.surveys
    rest = verdict.sentence.removeprefix(verdict.headline)
    things = results.noun(LINK.values(COUNTING)[0])
    if found.trend:
        detail = (
            f"That is the trend over {len(found.surveys)} surveys. {found.ends}: "
            f"{found.overall.sentence}"
        )
    else:
        detail = (
            f"From {_size(first)} {things} in {first.name.lower()} to {_size(last)} in "
            f"{last.name.lower()}."
        )
    if verdict.direction is None:
        detail += " That does not show that nothing changed."
    results.card(f":primary[**{verdict.headline}**]{rest}", detail)
    if verdict.direction is None:
        _plan(last)
    each = "; ".join(
        f"{e.name}, {e.kind.title.lower()}: {with_limits(e.estimate, e.estimate.write)}"
        for e in found.surveys
    )
    how, source = (
        ("random-effects regression of the log total on the year", "Knapp and Hartung (2003)")
        if found.trend
        else ("the ratio of the totals, with limits recovered from theirs", "Zou and Donner (2008)")
    )
    share.describe(
        f"The surveys gave these totals and intervals. {each}.", how, _ASSUMPTIONS, source
    )
    mixed = len({each.kind for each in found.surveys}) > 1
    results.notes([*verdict.notes, *[_MIXED] * mixed], mild=("few-surveys",))


def _size(survey: DatedSurvey) -> str:
    found = survey.estimate
    if found.value is None or math.isinf(found.high):
        return f"at least {found.write(found.low)}"
    return f"about {found.write(found.value)}"


def _plan(last: DatedSurvey) -> None:
    found = last.estimate
    size = found.low if found.value is None or math.isinf(found.high) else found.value
    guess = spell_number(min(max(round(size), _LEAST_PLANNED), _MOST_PLANNED))
    query = {"low": guess, "high": guess, "ask": "decline"}
    query |= last.counts.planner_inputs(found)
    page = frame.PLANNER
    st.page_link(
        page.script, label="Plan surveys that could tell", icon=page.icon, query_params=query
    )


def charts(found: Comparison) -> None:
    st.subheader("How large could the change be?", anchor=False)
    rows: dict[str, change.Change] = {"The trend, a year": found.trend} if found.trend else {}
    results.chart(ratios(rows | {found.ends: found.overall}), key="ratios")
    st.caption("A bar to one side of the dashed line shows a change. One across it cannot tell.")
    st.subheader("How many were there each time?", anchor=False)
    places, names, each = zip(
        *((e.position, e.name, e.estimate) for e in found.surveys), strict=True
    )
    results.chart(over_time(places, names, each, found.trend), key="over_time")
    st.caption("Intervals can overlap although the change is real, so do not judge it by that.")


def each_survey(found: Comparison) -> None:
    rows = [
        {
            "Survey": f"[{each.name}]({each.counts.address(each.settings)})",
            "Method": each.kind.title,
            "Estimate": "none" if own.value is None else own.write(own.value),
            f"{percent(own.level)} interval": span(own.low, own.high, own.write),
        }
        for each in found.surveys
        for own in [each.estimate]
    ]
    results.table(rows, alt="Each survey's estimate and interval")
    st.caption("Each is by its page's default method, with no priors. Open one by its name.")
    noted = [f"- **{e.name}**: {literal(n.text)}" for e in found.surveys for n in e.estimate.notes]
    st.markdown("\n".join(noted))


def working(found: Comparison) -> None:
    first, last = found.surveys[0].estimate, found.surveys[-1].estimate
    if first.value and last.value and found.overall.ratio:
        st.markdown(f"**{found.ends}.** The ratio of the two totals:")
        sizes = (results.latex(each.write(each.value or 0)) for each in (last, first))
        results.equation(
            "R", r"\frac{{{}}}{{{}}}".format(*sizes), results.latex(number(found.overall.ratio))
        )
    st.markdown(
        "Its upper limit moves the later total up to its own limit and the earlier one down to "
        "its own, by the factors $u$ and $d$. Both would seldom be that far out at once, so they "
        "add as the sides of a right-angled triangle do. The lower limit is the other way round."
    )
    results.equation(r"\ln R_{\text{upper}}", r"\ln R + \sqrt{(\ln u)^2 + (\ln d)^2}")
    if found.trend and found.trend.swing is not None:
        st.markdown(
            "**The trend** is a straight line through the logarithms of the totals. Its interval "
            "allows for the luck of each catch and for real swings from year to year, which here "
            + (
                f"look like about ±{100 * found.trend.swing:.0f}%."
                if found.trend.swing
                else "do not show."
            )
        )


def assumptions() -> None:
    results.assumptions(_ASSUMPTIONS, moved="The answer is")


def download(comparison: Comparison) -> Download:
    surveys = comparison.surveys
    level = comparison.verdict.level
    lines = ["surveys = []", *("surveys.append({})" for _ in surveys)]
    if comparison.trend:
        years = ", ".join(spell_number(survey.position) for survey in surveys)
        lines.append(f"print(change.trend([{years}], surveys, level={level}))")
    else:
        lines.append(f"print(change.between(*surveys, level={level}))")
    calls = [survey.counts.call(survey.settings) for survey in surveys]
    return Download("change", "\n".join(lines), calls, lambda: _csv_rows(comparison), ["change"])


def _csv_rows(comparison: Comparison) -> list[dict[str, object]]:
    rows = [{"survey": each.name} | estimate_row(each.estimate) for each in comparison.surveys]
    for name, ratio in (("ratio", comparison.overall), ("yearly ratio", comparison.trend)):
        if ratio:
            limits = {"level": ratio.level, "low": ratio.low, "high": ratio.high}
            rows.append(
                {"method": name, "estimate": ratio.ratio, **limits, "notes": ratio.sentence}
            )
    return rows
