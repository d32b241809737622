"""Whether it changed, and the charts that show why."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import streamlit as st

from estimators import InputError, Note, change, with_empty_sites
from estimators.checks import Description
from estimators.formatting import number, percent, span
from uncounted.charts.change import over_time, ratios
from uncounted.export.csv_rows import estimate_row
from uncounted.kinds import input_words
from uncounted.kinds.number_text import LONGEST_LIST, spell_number, with_limits
from uncounted.ui.change.inputs import LINK, SURVEYS, DatedSurvey
from uncounted.ui.widgets import frame, results, settings_in_use, share
from uncounted.ui.widgets.fields import COUNTING
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.python_and_csv import Download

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
        years = [survey.position for survey in surveys]
        estimates = [survey.estimate for survey in surveys]
        level = estimates[0].level
        weighed = [survey for survey in surveys if getattr(survey.estimate, "weighed", False)]
        if 0 < len(weighed) < len(surveys):
            rule = "a weight cannot be compared with a count"
            raise InputError(weighed[0].name, Description("a total weight"), rule)
        trend = change.trend(years, estimates, level=level) if len(estimates) > 2 else None
        if trend and not trend.direction and not (estimates[0].certain and estimates[-1].certain):
            # A line through the logs cannot reach none, and must not hide a loss or an arrival.
            trend = None
        return cls(surveys, change.between(estimates[0], estimates[-1], level=level), trend)

    @property
    def verdict(self) -> change.Change:
        return self.trend or self.overall

    @property
    def ends(self) -> str:
        """Such as "2025 against 2024"."""
        return f"{self.surveys[-1].name} against {self.surveys[0].name.lower()}"


def card(comparison: Comparison) -> None:
    verdict = comparison.verdict
    first, *_, last = comparison.surveys
    rest = verdict.sentence.removeprefix(verdict.headline)
    things = results.noun(LINK.values(COUNTING)[0])
    if comparison.trend:
        detail = (
            f"That is the trend over {len(comparison.surveys)} surveys. "
            f"{comparison.ends}: {comparison.overall.sentence}"
        )
    else:
        detail = (
            f"From {_size_in_words(first, f' {things}')} in {first.name.lower()} "
            f"to {_size_in_words(last)} in {last.name.lower()}."
        )
    if verdict.direction is None:
        detail += " That does not show that nothing changed."
    if len(comparison.surveys) > 2:
        before = comparison.surveys[-2]
        latest = change.between(before.estimate, last.estimate, level=verdict.level)
        detail += f" {last.name} against {before.name.lower()}: {latest.sentence}"
    sentence = f":primary[**{verdict.headline}**]{rest}"
    using = [
        *_options_in_use(comparison.surveys),
        *settings_in_use.of_level(verdict.level, sentence),
    ]
    results.card(sentence, detail, using=using)
    if verdict.direction is None:
        _offer_planner(last)
    notes = list(verdict.notes)
    if len({survey.kind for survey in comparison.surveys}) > 1:
        notes.append(_MIXED)
    if left_out := [survey.name.lower() for survey in comparison.surveys if survey.tags_left_out]:
        notes.append(_tags_left_out(left_out))
    results.answer_notes(notes, mild=("few-surveys",))
    _describe(comparison)


def _tags_left_out(names: Sequence[str]) -> Note:
    return Note(
        "unlike-estimates",
        f"The tags of {', '.join(names)} are left out here, to compare like with like. Tags "
        "correct a total that runs low, so using them for only some surveys would show a false "
        "change.",
    )


def _options_in_use(surveys: Sequence[DatedSurvey]) -> list[str]:
    """A phrase for each thing that is set under a survey's More, with the surveys that have it."""
    names_by_option = defaultdict(list)
    for survey in surveys:
        for option in input_words.options_set(survey.kind, survey.counts, survey.settings):
            names_by_option[option].append(survey.name.lower())
    return [
        f"{option} ({'every survey' if len(names) == len(surveys) else ', '.join(names)})"
        for option, names in names_by_option.items()
    ]


def _describe(comparison: Comparison) -> None:
    if comparison.trend:
        method = "random-effects regression of the log total on the year"
        source = "Knapp and Hartung (2003)"
    else:
        method = "the ratio of the totals, with limits recovered from theirs"
        source = "Zou and Donner (2008)"
    is_in_link = len(LINK.spelled[SURVEYS.key]) <= LONGEST_LIST
    surveys = " ".join(_in_a_report(survey, is_in_link=is_in_link) for survey in comparison.surveys)
    share.describe(
        share.Description(
            data=f"The surveys gave these totals and intervals. {surveys}",
            method=method,
            level=comparison.verdict.level,
            assumptions=_ASSUMPTIONS,
            source=source,
        )
    )


def _in_a_report(survey: DatedSurvey, *, is_in_link: bool) -> str:
    kind = survey.kind
    method = f"{kind.title.lower()} ({kind.labels[survey.settings.method]})"
    figures = with_limits(survey.estimate, survey.estimate.write)
    data = input_words.all_inputs(kind, survey.counts, survey.settings, is_in_link=is_in_link)
    return f"{survey.name}, {method}: {figures}, from {data}."


def _size_in_words(survey: DatedSurvey, things: str = "") -> str:
    estimate = survey.estimate
    if not estimate.certain:
        return "none caught"
    if estimate.value is None or math.isinf(estimate.high):
        return f"at least {estimate.write(estimate.low)}{things}"
    return f"about {estimate.write(estimate.value)}{things}"


def _offer_planner(last: DatedSurvey) -> None:
    """Link to a plan for noticing a decline, in a population like the last survey's."""
    estimate = last.estimate
    size = estimate.low if estimate.value is None or math.isinf(estimate.high) else estimate.value
    guess = spell_number(min(max(round(size), _LEAST_PLANNED), _MOST_PLANNED))
    query = {"low": guess, "high": guess, "ask": "decline"}
    query |= last.counts.planner_inputs(estimate)
    page = frame.PLANNER
    st.page_link(
        page.script, label="Plan surveys that could tell", icon=page.icon, query_params=query
    )


def charts(comparison: Comparison) -> None:
    st.subheader("How large could the change be?", anchor=False)
    rows: dict[str, change.Change] = (
        {"The trend, a year": comparison.trend} if comparison.trend else {}
    )
    results.chart(
        ratios(rows | {comparison.ends: comparison.overall}),
        key="ratios",
        title="The size of the change, with its interval",
    )
    st.caption("A bar to one side of the dashed line shows a change. One across it cannot tell.")
    st.subheader("How many were there each time?", anchor=False)
    places, names, each = zip(
        *((survey.position, survey.name, survey.estimate) for survey in comparison.surveys),
        strict=True,
    )
    results.chart(
        over_time(places, names, with_empty_sites(each), comparison.trend),
        key="over_time",
        title="Each survey's estimate and interval, over time",
    )
    st.caption("Intervals can overlap although the change is real, so do not judge it by that.")
    bias, *others = {survey.counts.bias_in_a_change for survey in comparison.surveys}
    if bias and not others:
        st.caption(bias)


def _survey_row(survey: DatedSurvey) -> dict[str, str]:
    estimate = survey.estimate
    return {
        "Survey": f"[{survey.name}]({survey.counts.address(survey.settings)})",
        "Method": survey.kind.title,
        "Estimate": "none" if estimate.value is None else estimate.write(estimate.value),
        f"{percent(estimate.level)} interval": span(estimate.low, estimate.high, estimate.write),
    }


def each_survey(comparison: Comparison) -> None:
    rows = [_survey_row(survey) for survey in comparison.surveys]
    results.table(rows, alt="Each survey's estimate and interval")
    st.caption("Each is by its page's default method, with no priors. Open one by its name.")
    noted = [
        f"- **{survey.name}**: {literal(note.text)}"
        for survey in comparison.surveys
        for note in survey.estimate.notes
    ]
    st.markdown("\n".join(noted))


def working(comparison: Comparison) -> None:
    first = comparison.surveys[0].estimate
    last = comparison.surveys[-1].estimate
    if first.value and last.value and comparison.overall.ratio:
        st.markdown(f"**{comparison.ends}.** The ratio of the two totals:")
        sizes = (results.latex(each.write(each.value or 0)) for each in (last, first))
        results.equation(
            "R",
            r"\frac{{{}}}{{{}}}".format(*sizes),
            results.latex(number(comparison.overall.ratio)),
        )
    st.markdown(
        "Its upper limit moves the later total up to its own limit and the earlier one down to "
        "its own, by the factors $u$ and $d$. Both would seldom be that far out at once, so they "
        "add as the sides of a right-angled triangle do. The lower limit is the other way round."
    )
    results.equation(r"\ln R_{\text{upper}}", r"\ln R + \sqrt{(\ln u)^2 + (\ln d)^2}")
    if comparison.trend and comparison.trend.swing is not None:
        st.markdown(
            "**The trend** is a straight line through the logarithms of the totals. Its interval "
            "allows for the luck of each catch and for real swings from year to year, which here "
            + (
                f"look like about ±{100 * comparison.trend.swing:.0f}%."
                if comparison.trend.swing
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
