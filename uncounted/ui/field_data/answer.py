"""Every survey's result: the card, the settings, the chart and the downloads."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from estimators import Note
from estimators.formatting import count
from uncounted.charts import sites
from uncounted.export import fall_lines, reports
from uncounted.kinds import input_words
from uncounted.kinds.kind import Settings
from uncounted.kinds.number_text import read_list, spell_number
from uncounted.reading import explanation
from uncounted.reading.trial import Trial
from uncounted.season import estimates
from uncounted.season.analysis import Season, split_by_size
from uncounted.season.estimates import Result
from uncounted.ui.field_data import fall, result_tables, season_steps
from uncounted.ui.field_data.open_file import OpenFile, progress
from uncounted.ui.field_data.source import LINK, METHOD, OPTIONS, SIZES
from uncounted.ui.widgets import results, settings_in_use, share
from uncounted.ui.widgets.fields import LEVEL
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.number_fields import Number

_MOST_PROBLEMS = 8
_URGENT = (
    "column-not-used",
    "near-tags",
    "order-guessed",
    "years-apart",
    "same-first-line",
    "tags-not-used",
    "tags-for-each",
    "too-few-sites",
    "too-few-tanks",
    "too-little-depletion",
)
_HOW_TO_OPEN = "Open any survey by its name, to see its charts and notes in full."


def show(file: OpenFile, trial: Trial, card: DeltaGenerator) -> None:
    """Draw everything that follows from a reading. The answer goes into `card`, further up."""
    choices, files = st.columns([3, 2], vertical_alignment="bottom")
    with choices, st.container(horizontal=True, vertical_alignment="bottom"):
        settings, sizes = _settings(trial)
    with card:
        headline = st.container()
        with headline:
            season = file.remembered(
                "alone",
                (file.encoding, file.choices, settings, sizes),
                lambda: _estimate_each(split_by_size(trial, sizes), settings),
            )
        season = season_steps.pooled(file, season)
        with headline:
            _card(file, season, _settings_in_use(trial, settings, sizes))
            fall.draw_switch(trial, season)
    result_tables.draw(season.results, settings.level, "Survey")
    season = season_steps.compared(file, season_steps.added_up(file, season))
    with files, st.container(horizontal=True):
        _downloads(file, season)
    if any(each.is_pooled for each in season.results):
        season_steps.draw_pooling(season.results)
    elif (
        len(estimated := [(each.name, each.estimate) for each in season.results if each.estimate])
        > 1
    ):
        st.subheader("All surveys, with their intervals", anchor=False)
        results.chart(
            sites.intervals(estimated), key="sites", title="Each survey's estimate and interval"
        )
        result_tables.caption_if_sampled(sites.MOST_DRAWN, len(estimated))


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
    settings = fall.as_switched(trial, settings)
    return settings, read_list(SIZES.key, sizes) if length_columns else []


def _draw_method(methods: Sequence[str]) -> None:
    if st.session_state[METHOD.key] not in (None, *methods):
        st.session_state[METHOD.key] = None
    labels = {name: METHOD.options[name] for name in methods}
    replace(METHOD, options=labels, placeholder=labels[methods[0]], help=None).draw()


def _estimate_each(trial: Trial, settings: Settings) -> Season:
    with progress() as report:
        return Season.alone(trial, settings, report)


def _settings_in_use(trial: Trial, settings: Settings, sizes: Sequence[float]) -> list[str]:
    phrases = input_words.not_at_default(trial.reading.layout.kind.options, LINK.spelled)
    default_method, *_ = estimates.methods(trial)
    if settings.method != default_method:
        phrases.append(settings_in_use.of_method(METHOD.options[settings.method]))
    if sizes:
        lengths = ", ".join(map(spell_number, sorted(set(sizes))))
        phrases.append(f"size classes split at {lengths}")
    return phrases + settings_in_use.of_level(settings.level)


def _card(file: OpenFile, season: Season, using: Sequence[str]) -> None:
    failed = [result for result in season.results if result.problem]
    valid = len(season.results) - len(failed)
    sentence = f":primary[**{count(valid)} {'survey' if valid == 1 else 'surveys'}**] worked up."
    if failed:
        sentence += f" {count(len(failed))} {'needs' if len(failed) == 1 else 'need'} mending."
    detail = literal(" ".join(season.remarks))
    if not detail and any(result.link for result in season.results):
        detail = _HOW_TO_OPEN
    if file.source.is_example:
        detail = f"This is an example. {detail}"
    else:
        share.shown().left_out = "It holds your settings, but never your file."
    if line := fall_lines.of_surveys(season):
        detail = f"{detail}\n\n{literal(line)}"
    results.card(sentence, detail, using=using)
    if notes := [*season.notes, *_urgent_notes(season.results)]:
        results.notes(notes)
    if failed:
        _draw_problems(failed)


def _draw_problems(failed: Sequence[Result]) -> None:
    text = "\n".join(
        f"- **{result_tables.short_name(result.name)}**: {literal(result.problem)}"
        for result in failed[:_MOST_PROBLEMS]
    )
    if len(failed) > _MOST_PROBLEMS:
        text += "\n\nThe downloads list the rest."
    st.error(text, icon=":material/error:")


def _urgent_notes(surveys: Sequence[Result]) -> list[Note]:
    """Those that must be in sight: a lone survey's, and any that doubt the file or its pools."""
    notes = (note for survey in surveys for note in survey.notes)
    if len(surveys) == 1:
        return list(notes)
    return list({note.code: note for note in notes if note.code in _URGENT}.values())


def _downloads(file: OpenFile, season: Season) -> None:
    about = [f"From {file.source.name}.", *explanation.about(file.verdict())]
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
