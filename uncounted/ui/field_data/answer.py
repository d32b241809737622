"""Every survey's result: the table, the chart and the downloads."""

from collections import defaultdict
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from estimators import Note
from estimators.formatting import count
from uncounted.charts import sites
from uncounted.kinds.kind import Settings
from uncounted.tables import export, reports, season, telling
from uncounted.tables.reading.trial import Trial
from uncounted.tables.season import Result
from uncounted.ui import results, turns
from uncounted.ui.field_data.source import LINK, METHOD
from uncounted.ui.field_data.work import Work
from uncounted.ui.fields import LEVEL, touch
from uncounted.ui.recapture.inputs import DESIGN
from uncounted.ui.text import literal
from uncounted.ui.weight.inputs import SCALE_SD

_ROWS_A_PAGE, _MOST_PROBLEMS = 20, 8
_URGENT = ("column-not-used", "near-tags")
_OPEN = "Open any survey by its name, to see its charts and notes in full."


def show(work: Work, trial: Trial, card: DeltaGenerator) -> None:
    choices, files = st.columns(2, vertical_alignment="bottom")
    with choices, st.container(horizontal=True, vertical_alignment="bottom"):
        settings = _settings(trial)
    with card:
        found = work.once(
            "results", (work.encoding, work.choices, settings), lambda: _estimate(trial, settings)
        )
        _card(work, found)
    with files, st.container(horizontal=True):
        _downloads(work, found, settings)
    _table(found, settings.level)
    if len(good := [(result.name, result.estimate) for result in found if result.estimate]) > 1:
        st.subheader("All surveys, with their intervals", anchor=False)
        results.chart(sites.intervals(good), key="sites")
        if len(good) > sites.MOST_DRAWN:
            st.caption(
                f"These are {sites.MOST_DRAWN} of the {count(len(good))}, evenly spaced from the "
                "largest to the smallest."
            )


def _settings(trial: Trial) -> Settings:
    methods, options = list(season.methods(trial)), trial.reading.layout.kind.options
    if "scale_sd" in options:
        SCALE_SD.draw()
    if len(methods) > 1:
        if st.session_state[METHOD.key] not in (None, *methods):
            st.session_state[METHOD.key] = None
        labels = {name: METHOD.options[name] for name in methods}
        replace(METHOD, options=labels, placeholder=labels[methods[0]], help=None).draw()
    LINK.draw_options(LEVEL, *[DESIGN] * ("design" in options))
    (level, design), (method, scale_sd) = (
        LINK.required(LEVEL, DESIGN),
        LINK.values(METHOD, SCALE_SD),
    )
    return Settings(method if method in methods else methods[0], level, design, scale_sd or 0)


def _estimate(trial: Trial, settings: Settings) -> list[Result]:
    surveys, bar = trial.surveys(), st.empty()
    found: list[Result] = []
    for batch in season.estimate_all(trial, settings):
        found += batch
        if len(found) < len(surveys):
            bar.progress(
                len(found) / len(surveys), f"Estimated {count(len(found))} of {count(len(surveys))}"
            )
            turns.give_way()
    bar.empty()
    return found


def _card(work: Work, found: list[Result]) -> None:
    problems = [result for result in found if result.problem]
    good = len(found) - len(problems)
    mend = (
        f" {count(len(problems))} {'needs' if len(problems) == 1 else 'need'} mending."
        if problems
        else ""
    )
    example = "This is an example. " if work.source.is_example else ""
    results.card(
        f":primary[**{count(good)} {'survey' if good == 1 else 'surveys'}**] worked up.{mend}",
        example + _OPEN * any(result.link for result in found),
    )
    with st.container():
        results.notes(_on_the_reading(found))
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


def _on_the_reading(found: list[Result]) -> list[Note]:
    """Those that must not wait in a fold: a lone survey's, and any that doubt the file."""
    notes = (note for result in found if result.estimate for note in result.estimate.notes)
    if len(found) == 1:
        return list(notes)
    return list({note.code: note for note in notes if note.code in _URGENT}.values())


def _table(found: list[Result], level: float) -> None:
    table, page = st.container(key="results"), 1
    if len(found) > _ROWS_A_PAGE:
        page = st.pagination(
            -(-len(found) // _ROWS_A_PAGE), key=f"_results_{len(found)}", on_change=touch
        )
    shown = found[(page - 1) * _ROWS_A_PAGE :][:_ROWS_A_PAGE]
    rows = [
        {
            "Survey": f"[{literal(result.name[:80])}]({result.link})"
            if result.link
            else literal(result.name[:80])
        }
        | words
        | {"Notes": ", ".join(reports.codes(result))}
        for result, words in zip(shown, reports.in_words(shown, level), strict=True)
    ]
    with table:
        results.table(rows, alt="Each survey's estimate and interval")
    if noted := [
        (result.name, note.text)
        for result in shown
        if result.estimate
        for note in result.estimate.notes
    ]:
        results.fold("What the notes mean", _list, noted)


def _list(noted: list[tuple[str, str]]) -> None:
    names = defaultdict(list)
    for name, text in noted:
        names[text].append(f"**{literal(name[:80])}**")
    st.markdown("\n".join(f"- {', '.join(each)}: {literal(text)}" for text, each in names.items()))


def _downloads(work: Work, found: list[Result], settings: Settings) -> None:
    about = [
        f"From {work.source.name}.",
        *telling.about(work.verdict()),
        reports.method(found[0].kind, settings),
    ]
    files = {
        "Report": ("html", "text/html", lambda: reports.to_html(found, about, settings.level)),
        "Excel": (
            "xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            lambda: reports.to_xlsx(found, about),
        ),
        "CSV": ("csv", "text/csv", lambda: export.to_csv(reports.records(found))),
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
