"""The answer card, notes, charts and expanders that every page shares."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Literal, ParamSpec

import pyarrow as pa
import streamlit as st

from estimators import Estimate, Note
from estimators.formatting import number, percent, rounded, span
from uncounted.charts.arrays import Floats
from uncounted.charts.likelihood import likelihood_curve
from uncounted.charts.template import Chart
from uncounted.kinds.kind import Kind
from uncounted.kinds.number_text import with_limits
from uncounted.ui.widgets import settings_in_use, share
from uncounted.ui.widgets.fields import touch
from uncounted.ui.widgets.markdown import literal

_Arguments = ParamSpec("_Arguments")

LIKELIHOOD_TITLE = "How well each total fits what was seen"

# Notes that explain rather than warn.
_MILD = {
    "cv-prior-sets-width",
    "tied-maximum",
    "how-read",
    "occasions-unknown",
    "occasions-differ",
    "lost-on-capture",
    "method-for-other-design",
    "no-posterior",
    "no-posterior-sd",
    "surveyed-only",
}
# Notes that say why a method gives no figure, or one that is not to be trusted.
_NOTES_ON_A_METHOD = (
    "method-does-not-apply",
    "no-estimate",
    "unsupported-number",
    "below-certain",
    "outside-interval",
)
# Notes that advise against quoting the single number, which then stays out of the headline.
_NOT_TO_QUOTE = ("no-upper-limit", "no-depletion")
_CHART_CONFIG = {
    "displaylogo": False,
    "modeBarButtons": [["zoom2d", "resetScale2d"]],
    "showTips": False,
}


def noun(counting: str) -> str:
    """What is being counted, as Markdown."""
    return literal(counting) or "animals"


def answer_card(
    estimate: Estimate,
    *,
    counting: str,
    detail: str = "",
    last_word: str = "",
    using: Sequence[str] = (),
    mild: Sequence[str] = (),
) -> None:
    """The answer as a sentence, with `detail` and `using` as for `card`, and then the notes.

    `last_word` is Markdown to end the detail with, after any unrounded figures.
    """
    if estimate.value is not None and any(note.code in _NOT_TO_QUOTE for note in estimate.notes):
        detail += f" The formula gives {estimate.write(estimate.value)}, but do not rely on it."
        estimate = replace(estimate, value=None)
    estimate, unrounded = for_headline(estimate)
    detail = " ".join(filter(None, [detail.strip(), unrounded, last_word])) if estimate.low else ""
    sentence = _answer_sentence(estimate, noun(counting))
    card(sentence, detail, using=[*using, *settings_in_use.of_level(estimate.level, sentence)])
    answer_notes(estimate.notes, mild)


def _answer_sentence(estimate: Estimate, things: str) -> str:
    level = percent(estimate.level)
    write = estimate.write
    interval = span(estimate.low, estimate.high, write)
    certain = f"{write(estimate.certain)} {'is' if estimate.certain == 1 else 'are'} certain"
    if estimate.value is not None:
        about = f"About :primary[**{write(estimate.value)}**] {things}"
        return f"{about}. {level} interval: {interval}. At least {certain}."
    if math.isfinite(estimate.high):
        return f"{level} interval: :primary[**{interval}**] {things}. At least {certain}."
    if estimate.low == 0:
        return "No estimate: nothing was caught."
    at_least = f"There are :primary[**at least {write(estimate.low)}**] {things}; no upper limit"
    if estimate.low > estimate.certain:
        return f"{at_least} ({level} interval). Only {certain}."
    return f"{at_least}."


def for_headline(estimate: Estimate) -> tuple[Estimate, str]:
    """The estimate rounded to suit its interval, and a sentence with the unrounded figures."""
    value, low, high = rounded(estimate.value, estimate.low, estimate.high)
    short = replace(estimate, value=value, low=max(low, estimate.certain), high=high)
    if short == estimate:
        return estimate, ""
    return short, f"Unrounded: {with_limits(estimate, estimate.write)}."


def card(sentence: str, detail: str = "", *, using: Sequence[str] = ()) -> None:
    """Draw the box that holds a page's answer. `sentence` and `detail` are Markdown.

    `using` has a phrase of plain text for each setting that changes the answer, is not at its
    default, and is named in neither of those.
    """
    share.shown().answer = sentence
    with st.container(border=True, key="answer", gap="xsmall"):
        st.header(sentence, anchor=False)
        if detail:
            st.markdown(detail)
        if using:
            st.markdown(settings_in_use.line(using))


def answer_notes(all_notes: Sequence[Note], mild: Sequence[str] = ()) -> None:
    """Draw notes on the card's answer. Share's paragraph repeats the warnings among them."""
    share.shown().warnings += [note.text for note in all_notes if _is_warning(note, mild)]
    notes(all_notes, mild)


def notes(all_notes: Iterable[Note], mild: Sequence[str] = ()) -> None:
    """Draw each as a warning, or as information if it only explains or its code is in `mild`."""
    # One container however many notes there are, so that what follows keeps its place.
    with st.container():
        for note in all_notes:
            if _is_warning(note, mild):
                st.warning(literal(note.text), icon=":material/warning:")
            else:
                st.info(literal(note.text), icon=":material/info:")


def _is_warning(note: Note, mild: Sequence[str]) -> bool:
    return note.code not in _MILD and note.code not in mild


def chart(drawing: Chart, *, key: str, title: str) -> None:
    """Draw a chart. `title` is plain text that says what it shows, for when it is saved."""
    share.shown().chart_titles[key] = title
    st.plotly_chart(drawing.figure, key=key, alt=drawing.alt, config=_CHART_CONFIG)


def likelihood(
    best: Estimate, curve: Callable[[Floats], Floats], measure: str = "Relative likelihood"
) -> None:
    st.subheader("Which totals fit what you saw?", anchor=False)
    chart(likelihood_curve(best, curve, measure=measure), key="likelihood", title=LIKELIHOOD_TITLE)


def expander(
    label: str,
    draw: Callable[_Arguments, None],
    *arguments: _Arguments.args,
    **keywords: _Arguments.kwargs,
) -> None:
    """A closed section that costs nothing until it is opened."""
    section = st.expander(label, key=f"_expander_{label}", on_change=touch)
    if section.open:
        with section:
            draw(*arguments, **keywords)


def table(
    rows: Sequence[Mapping[str, str]], *, alt: str, width: Literal["stretch", "content"] = "stretch"
) -> None:
    """A table whose cells are Markdown. Every row has the same columns."""
    # Streamlit would take several times as long, by way of pandas.
    st.table(
        pa.Table.from_pylist(list(rows)), border="horizontal", hide_index=True, width=width, alt=alt
    )


def assumptions(failures: Sequence[tuple[str, str, str]], moved: str = "The estimate is") -> None:
    """Each assumption, a way in which it fails, and which way that moves the estimate."""
    expander("Assumptions, and what happens when they fail", _failures, failures, moved)


def _failures(failures: Sequence[tuple[str, str, str]], moved: str) -> None:
    columns = ("The method assumes", "If instead", moved)
    rows = [dict(zip(columns, failure, strict=True)) for failure in failures]
    table(rows, alt="Each assumption, and which way its failure moves the estimate")
    st.markdown("The interval allows for luck. It does not allow for any of these.")


def method_table(kind: Kind, estimates: Mapping[str, Estimate], *, chosen: Estimate) -> None:
    """Every method's figures, when to prefer each, and why any gives none."""
    rows = [{"Method": kind.labels[name], **_cells(each)} for name, each in estimates.items()]
    lines = [
        "- **{}.** {}".format(*kind.methods[name])
        + "".join(f" *{note}*" for note in each.notes if note.code in _NOTES_ON_A_METHOD)
        for name, each in estimates.items()
    ]
    figures, words = st.columns(2, gap="medium")
    with figures:
        table(rows, alt="Each method's estimate for this survey")
    # Beside the table rather than in it, where a phone would squeeze it to a word a line.
    words.markdown("\n".join(lines))
    _textbook_caption(chosen)


def _cells(estimate: Estimate) -> dict[str, str]:
    return {
        "Estimate": "none" if estimate.value is None else number(estimate.value, 4),
        "Standard error": "none" if estimate.se is None else number(estimate.se),
        "Textbook interval": _textbook_interval(estimate),
    }


def _textbook_interval(estimate: Estimate) -> str:
    if estimate.textbook_interval is None:
        return "none"
    low, high = estimate.textbook_interval
    interval = span(low, high, estimate.write)
    return f"{interval}†" if low < estimate.certain else interval


def _textbook_caption(estimate: Estimate) -> None:
    """What the textbook intervals in a table of methods are, and are not, good for."""
    st.markdown(
        f"Whichever method you quote, use the {percent(estimate.level)} interval from the answer: "
        f"**{span(estimate.low, estimate.high, estimate.write)}**. The textbook interval is the "
        "estimate ± "
        f"{estimate.z:.2f} standard errors, cut off at zero. It is here so "
        f"that you can match other reports, but it often misses the truth. A † marks one that "
        f"reaches below the {estimate.write(estimate.certain)} that are certain."
    )


def equation(left: str, *steps: str) -> None:
    """Show LaTeX a step a line, so that it fits a phone."""
    lines = r" \\[0.4em] ".join(f"&= {step}" for step in steps)
    st.latex(rf"\small \begin{{aligned}} {left} {lines} \end{{aligned}}", width="content")


def latex(figure: str) -> str:
    """A formatted number, ready for an equation."""
    return rf"\text{{{figure}}}" if "×" in figure else figure.replace(",", "{,}")
