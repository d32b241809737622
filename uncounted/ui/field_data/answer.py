"""Every survey's result: the card, the settings, the chart and the downloads."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from estimators import Note
from estimators.formatting import count
from uncounted.charts import sites
from uncounted.export import reports
from uncounted.kinds.kind import Settings
from uncounted.kinds.number_text import read_list
from uncounted.reading import explanation
from uncounted.reading.trial import Trial
from uncounted.season import estimates
from uncounted.season.analysis import Season, split_by_size
from uncounted.season.estimates import Result
from uncounted.ui.field_data import listing, whole
from uncounted.ui.field_data.source import LINK, METHOD, OPTIONS, SIZES
from uncounted.ui.field_data.work import Work, progress
from uncounted.ui.widgets import results, share
from uncounted.ui.widgets.fields import LEVEL, Number
from uncounted.ui.widgets.text import literal

_MOST_PROBLEMS = 8
_URGENT = (
    "column-not-used",
    "near-tags",
    "catchability-falls",
    "too-few-sites",
    "too-few-tanks",
    "too-little-depletion",
)
_OPEN = "Open any survey by its name, to see its charts and notes in full."


def show(work: Work, trial: Trial, card: DeltaGenerator) -> None:
    choices, files = st.columns([3, 2], vertical_alignment="bottom")
    with choices, st.container(horizontal=True, vertical_alignment="bottom"):
        settings, sizes = _settings(trial)
    with card:
        verdict = st.container()
        with verdict:
            season = work.once(
                "alone",
                (work.encoding, work.choices, settings, sizes),
                lambda: _alone(split_by_size(trial, sizes), settings),
            )
        season = whole.pooled(work, season)
        with verdict:
            _card(work, season)
    listing.results(season.results, settings.level, "Survey")
    season = whole.compared(work, whole.added_up(work, season))
    with files, st.container(horizontal=True):
        _downloads(work, season)
    if any(each.is_pooled for each in season.results):
        whole.draw_pooling(season.results)
    elif len(good := [(each.name, each.estimate) for each in season.results if each.estimate]) > 1:
        st.subheader("All surveys, with their intervals", anchor=False)
        results.chart(sites.intervals(good), key="sites")
        listing.say_sampled(sites.MOST_DRAWN, len(good))


def _settings(trial: Trial) -> tuple[Settings, list[float]]:
    """Draw the settings that suit this file. Gives them, and the lengths that split its fish."""
    kind = trial.reading.layout.kind
    methods = list(estimates.methods(trial))
    options = [OPTIONS[option] for option in kind.options]
    # A number is a measurement that only the user has, so it stays in sight.
    in_sight = [field for field in options if isinstance(field, Number)]
    for field in in_sight:
        field.draw()
    if len(methods) > 1:
        _draw_method(methods)
    length_columns = trial.reading.columns("fish-length")
    if length_columns:
        unit = length_columns[0].heading.unit
        replace(SIZES, label=f"{SIZES.label} ({literal(unit)})" if unit else SIZES.label).draw()
    LINK.draw_options(LEVEL, *(field for field in options if field not in in_sight))

    (level,) = LINK.required(LEVEL)
    method, sizes, *_ = LINK.values(METHOD, SIZES, *OPTIONS.values())
    settings = kind.settings_from(LINK.spelled, method if method in methods else methods[0], level)
    return settings, read_list(SIZES.key, sizes) if length_columns else []


def _draw_method(methods: Sequence[str]) -> None:
    if st.session_state[METHOD.key] not in (None, *methods):
        st.session_state[METHOD.key] = None
    labels = {name: METHOD.options[name] for name in methods}
    replace(METHOD, options=labels, placeholder=labels[methods[0]], help=None).draw()


def _alone(trial: Trial, settings: Settings) -> Season:
    with progress() as report:
        return Season.alone(trial, settings, report)


def _card(work: Work, season: Season) -> None:
    found = season.results
    problems = [result for result in found if result.problem]
    good = len(found) - len(problems)
    mend = (
        f" {count(len(problems))} {'needs' if len(problems) == 1 else 'need'} mending."
        if problems
        else ""
    )
    if not work.source.is_example:
        share.shown().left_out = "It holds your settings, but never your file."
    example = "This is an example. " if work.source.is_example else ""
    detail = literal(" ".join(season.remarks)) or _OPEN * any(result.link for result in found)
    results.card(
        f":primary[**{count(good)} {'survey' if good == 1 else 'surveys'}**] worked up.{mend}",
        example + detail,
    )
    if notes := _on_the_reading(found):
        results.notes(notes)
    if problems:
        lines = [
            f"- **{literal(result.name[:80])}**: {literal(result.problem)}"
            for result in problems[:_MOST_PROBLEMS]
        ]
        st.error(
            "\n".join(lines)
            + ("\n\nThe downloads list the rest." if len(problems) > _MOST_PROBLEMS else ""),
            icon=":material/error:",
        )


def _on_the_reading(found: Sequence[Result]) -> list[Note]:
    """Those that must not wait in a fold: a lone survey's, and any that doubt the file."""
    notes = (note for result in found for note in result.notes)
    if len(found) == 1:
        return list(notes)
    return list({note.code: note for note in notes if note.code in _URGENT}.values())


def _downloads(work: Work, season: Season) -> None:
    about = [f"From {work.source.name}.", *explanation.about(work.verdict())]
    files = {
        "Report": ("html", "text/html", lambda: reports.to_html(season, about)),
        "Excel": (
            "xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            lambda: reports.to_xlsx(season, about),
        ),
        "CSV": ("csv", "text/csv", lambda: reports.to_csv(season)),
    }
    for label, (ending, mime, make) in files.items():
        st.download_button(
            label,
            make,
            file_name=f"estimates.{ending}",
            mime=mime,
            on_click="ignore",
            icon=":material/download:",
        )
