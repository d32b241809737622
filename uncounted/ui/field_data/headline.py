"""The answer that leads the page: each species' total and change, in words and in a chart."""

import math
from collections import defaultdict
from collections.abc import Sequence

import streamlit as st

from estimators import InputError, Note
from estimators.formatting import count
from uncounted.charts import sites
from uncounted.charts.change import over_time
from uncounted.export import fall_lines, sentences
from uncounted.season.analysis import Season
from uncounted.season.estimates import Result
from uncounted.season.summaries import Summary
from uncounted.ui.field_data import result_tables, season_steps
from uncounted.ui.field_data.open_file import OpenFile
from uncounted.ui.field_data.source import WHOLE
from uncounted.ui.widgets import results, share
from uncounted.ui.widgets.markdown import literal

# The card and its charts give this many species. The rest are folded away.
_MOST_SPECIES = 3
_MOST_FOLDED = 200
_MOST_PROBLEMS = 8
_MOST_GROUPS_NAMED = 4
_TRY_POOLING = ":material/lightbulb: For an upper limit, turn on the first switch below."
# Notes on single surveys that must be in sight, since they doubt the file or its pools.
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
# Notes on the headline that explain, and so go under it in small print.
_SMALL_PRINT = ("fair-sample", "allows-for-fall", "last-visit")


def summarised(file: OpenFile, season: Season, whole: str) -> tuple[Season, InputError | None]:
    """With its summaries. A whole that cannot be used costs only the whole."""

    def summarise() -> tuple[Season, InputError | None]:
        try:
            return season.summarised(whole), None
        except InputError as error:
            return season.summarised(None), error.renamed(f"“{WHOLE.label}”")

    with st.spinner("Adding up"):
        return file.remembered("summaries", (file.inputs_of("pooled"), whole), summarise)


def draw_card(
    file: OpenFile, season: Season, using: Sequence[str], error: InputError | None
) -> None:
    """The card, and what must be known beside it."""
    shown = season.summaries[:_MOST_SPECIES]
    failed = [result for result in season.results if result.problem]
    count_line = _count_line(len(season.results) - len(failed), len(failed))
    if file.source.is_example:
        count_line = f"This is an example. {count_line}"
    else:
        share.shown().left_out = "It holds your settings, but never your file."
    # The headline says so itself, and the table shows which surveys are the cause.
    notes = [note for note in sentences.notes(shown) if note.code != "no-upper-limit"]
    small_print = [count_line, *season.remarks]
    small_print += [note.text for note in notes if note.code in _SMALL_PRINT]

    if shown:
        paragraphs = [_after_headline(shown[0]), *map(_other_species, shown[1:])]
        if season_steps.could_pool(file) and any(map(_has_no_upper_limit, shown)):
            paragraphs.append(_TRY_POOLING)
        if not has_line_on_falling(season):
            small_print.append(fall_lines.of_surveys(season))
        paragraphs.append(f":small[{literal(' '.join(small_print))}]")
        results.card(_headline(shown[0]), "\n\n".join(filter(None, paragraphs)), using=using)
    else:
        results.card(literal(count_line), literal(" ".join(season.remarks)), using=using)

    if error:
        st.error(literal(str(error)), icon=":material/error:")
    boxed = [note for note in notes if note.code not in _SMALL_PRINT]
    if failed:
        # The list of errors says more.
        boxed = [note for note in boxed if note.code != "parts-left-out"]
        _draw_problems(failed)
    if boxed := [*boxed, *season.notes, *_urgent_notes(season)]:
        results.notes(boxed)


def has_line_on_falling(season: Season) -> bool:
    """Whether the card has one for its total. If not, it gives that of the single surveys."""
    return bool(season.summaries and sentences.if_falling(season.summaries[0]))


def _has_no_upper_limit(summary: Summary) -> bool:
    return any(note.code == "no-upper-limit" for note in sentences.leading(summary).notes)


def _count_line(valid: int, failed: int) -> str:
    line = f"{count(valid)} {'survey' if valid == 1 else 'surveys'} worked up."
    if failed:
        line += f" {count(failed)} {'needs' if failed == 1 else 'need'} mending."
    return line


def _headline(summary: Summary) -> str:
    before, figure, after = sentences.how_many_in_parts(summary)
    space_before = " " if before else ""
    space_after = " " if after.startswith(" ") else ""
    return f"{literal(before)}{space_before}:primary[**{figure}**]{space_after}{literal(after)}"


def _after_headline(summary: Summary) -> str:
    """The change in bold, and then the rest. A change leaves no room for the density."""
    moved = sentences.since_last(summary)
    rest = (
        [sentences.losses(summary), sentences.trend(summary, in_brief=True)]
        if moved
        else [sentences.density(summary)]
    )
    text = literal(" ".join([*rest, sentences.if_falling(summary)]))
    return f"**{literal(moved)}** {text}" if moved else text


def _other_species(summary: Summary) -> str:
    rest = sentences.since_last(summary), sentences.losses(summary)
    return f"**{literal(sentences.how_many(summary))}** {literal(' '.join(rest))}"


def _draw_others(summaries: Sequence[Summary]) -> None:
    lines = [f"- {_other_species(summary)}" for summary in summaries[:_MOST_FOLDED]]
    if len(summaries) > _MOST_FOLDED:
        lines.append("- The report has the rest.")
    st.markdown("\n".join(lines))
    notes = sentences.notes(summaries[:_MOST_FOLDED])
    st.caption(literal(" ".join(note.text for note in notes)))


def _draw_problems(failed: Sequence[Result]) -> None:
    text = "\n".join(
        f"- **{result_tables.short_name(result.name)}**: {literal(result.problem)}"
        for result in failed[:_MOST_PROBLEMS]
    )
    text += "\n\nThe totals leave these out."
    if len(failed) > _MOST_PROBLEMS:
        text += " The downloads list the rest."
    st.error(text, icon=":material/error:")


def _urgent_notes(season: Season) -> list[Note]:
    """A lone survey's notes, or each urgent one once, with its group unless it is of all."""
    surveys = [survey for survey in season.results if survey.estimate]
    if len(season.results) == 1:
        return [note for survey in surveys for note in survey.notes]
    noted = defaultdict[str, list[tuple[Result, Note]]](list)
    for survey in surveys:
        for note in survey.notes:
            if note.code in _URGENT:
                noted[note.code].append((survey, note))
    return [_with_its_group(pairs, len(surveys), season) for pairs in noted.values()]


def _with_its_group(pairs: Sequence[tuple[Result, Note]], surveys: int, season: Season) -> Note:
    note = pairs[0][1]
    is_one_text = all(other == note for _, other in pairs)
    if len(pairs) == surveys and is_one_text:
        return note
    if not is_one_text:
        names = [pairs[0][0].name]
        return Note(note.code, f"{names[0]}: {note.text} {len(pairs) - 1:,} more have such a note.")
    is_of_pools = note.code.startswith("too-") and season.pooled_within
    names = [
        " · ".join(map(survey.label, season.within)) if is_of_pools else survey.name
        for survey, _ in pairs
    ]
    names = list(dict.fromkeys(names))
    more = " …" if len(names) > _MOST_GROUPS_NAMED else ""
    return Note(note.code, f"{'; '.join(names[:_MOST_GROUPS_NAMED])}{more}: {note.text}")


def draw_charts(season: Season) -> None:
    """Each species over time. With only one period, the species side by side."""
    _draw_charts(season)
    if others := season.summaries[_MOST_SPECIES:]:
        results.expander(f"{count(len(others))} more species", _draw_others, others)


def _draw_charts(season: Season) -> None:
    runs = [(each, run) for each in season.summaries[:_MOST_SPECIES] if (run := each.over_time)]
    if runs:
        # A lone chart of a few years would be lost across the whole page.
        columns = st.columns(max(len(runs), 2), gap="medium")
        for index, (summary, run) in enumerate(runs):
            title = sentences.over_time_title(summary)
            with columns[index]:
                st.subheader(literal(title), anchor=False)
                drawing = over_time(run.positions, run.names, run.totals, run.trend)
                results.chart(drawing, key=f"years_{index}", title=f"Over time: {title}")
        return
    leading = [(each.name, sentences.leading(each)) for each in season.summaries]
    totals = [(name, result.estimate) for name, result in leading if result.estimate]
    has_dots = any(estimate.high < math.inf for _, estimate in totals)
    if len(totals) > 1 and has_dots and any(result.parts != 1 for _, result in leading):
        st.subheader("Each species", anchor=False)
        results.chart(sites.intervals(totals), key="species", title="Each species' total")
