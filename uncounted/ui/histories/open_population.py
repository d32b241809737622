"""The answer when animals may come and go."""

import re
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, replace

import streamlit as st

from estimators import Estimate, InputError, Interval, Note, histories
from estimators.checks import Description
from estimators.formatting import chance, count, number, percent, span
from uncounted.charts import open_population
from uncounted.export.csv_rows import estimate_row, limit_columns
from uncounted.kinds import input_words
from uncounted.kinds.call import Call
from uncounted.kinds.histories import HISTORIES, Captures
from uncounted.kinds.jolly_seber import CAUGHT, KIND, RELEASED, TABLE, RecaptureTable
from uncounted.kinds.kind import Settings
from uncounted.kinds.links import Address
from uncounted.kinds.number_text import spell_number, with_limits
from uncounted.reading import occasion_names
from uncounted.runtime.memo import shared
from uncounted.ui.histories import inputs
from uncounted.ui.histories.inputs import LINK
from uncounted.ui.widgets import results, settings_in_use, share
from uncounted.ui.widgets.fields import COUNTING, LEVEL
from uncounted.ui.widgets.markdown import literal
from uncounted.ui.widgets.python_and_csv import Download
from uncounted.ui.widgets.results import equation, latex

ASSUMPTIONS = [
    ("All are equally easy to catch", "Some are easier", "**Too low**"),
    ("Tags stay on and are seen", "They fall off", "**Too high**, and survival too low"),
    ("Those that leave stay away", "They come and go again", "Of all that visit, or too high"),
    ("All survive alike", "Many only pass through", "**Too high**, and survival too low"),
    ("Each occasion is short", "Many come or go during it", "Of no one moment"),
]


@dataclass(frozen=True)
class Study:
    """`call` gave the `result`, `address` holds the data, and `remarks` say how they were read.

    `names` are the user's own for the occasions, unless those only count from 1.
    """

    result: histories.JollySeber
    call: Call
    address: Address
    remarks: tuple[Note, ...] = ()
    names: tuple[str, ...] = ()

    def label(self, occasion: int) -> str:
        """What a table calls an occasion, counted from 1, as Markdown."""
        return literal(self.names[occasion - 1]) if self.names else str(occasion)

    def when(self, occasion: int) -> str:
        """Such as "on occasion 4" or "in March", as plain text."""
        if self.names:
            return occasion_names.when(self.names[occasion - 1])
        return f"on occasion {occasion}"

    @property
    def notes(self) -> list[Note]:
        """The result's notes, with the occasions that they number called by their names."""

        def named(match: re.Match[str]) -> str:
            return ", ".join(self.when(int(number)) for number in match[1].split(","))

        if not self.names:
            return list(self.result.notes)
        return [
            replace(note, text=re.sub(r"on occasion (\d+(?:, \d+)*)", named, note.text))
            for note in self.result.notes
        ]


def read() -> Study:
    (level,) = LINK.required(LEVEL)
    settings = Settings(KIND.default_method, level)
    if st.session_state[inputs.HAVE.key] == "table":
        _, typed_table = LINK.required(inputs.CAUGHT, inputs.TABLE)
        LINK.values(inputs.RELEASED)
        table = RecaptureTable.from_link(LINK.spelled | {TABLE.key: typed_table})
        call = table.call(settings)
        return Study(shared(call.run), call, table.address(settings))
    counts, remarks, names = inputs.sightings_given()
    if not isinstance(counts, Captures):
        rule = "arrivals and deaths show only in who was seen when"
        raise InputError("what you have", Description("only how often each was seen"), rule)
    if any(note.code == occasion_names.ORDER_GUESSED for note in remarks):
        rule = (
            f"this answer depends on their order. Is it {occasion_names.listed(names)}? Number "
            "the occasions, or give their full dates"
        )
        raise InputError(inputs.HISTORIES.key, Description("of occasions in no clear order"), rule)
    # That note's advice is to come here.
    remarks = tuple(note for note in remarks if note.code != "years-apart")
    open_histories = KIND.convert(counts, settings)
    call = open_histories.call(settings)
    try:
        return Study(shared(call.run), call, open_histories.address(settings), remarks, names)
    except InputError as error:
        raise error.renamed(inputs.HISTORIES.key) from None


def card(study: Study) -> None:
    """Draw the answer for the latest occasion that has an estimate."""
    result = study.result
    things = results.noun(LINK.values(COUNTING)[0])
    sizes = {occasion: size for occasion, size in enumerate(result.sizes, 1) if size}
    estimated = {occasion: size.value for occasion, size in sizes.items() if size.value}
    occasion = max(estimated or sizes)
    latest, unrounded = results.for_headline(sizes[occasion])
    when = literal(study.when(occasion))
    if latest.value is None:
        sentence = (
            f"There were :primary[**at least {count(latest.low)}**] {things} {when}; "
            "no upper limit."
        )
    else:
        sentence = (
            f"About :primary[**{count(latest.value)}**] {things} {when}. "
            f"{percent(result.level)} interval: {span(latest.low, latest.high)}."
        )
    values = estimated.values()
    detail = (
        f"The size ran from about {span(min(values), max(values))}. " if len(values) > 1 else ""
    )
    using = [
        "the Jolly-Seber method",
        *input_words.not_at_default([RELEASED], study.address.inputs),
        *settings_in_use.of_level(result.level, sentence),
    ]
    detail += f"The first and the last occasion have no size. {unrounded}"
    results.card(sentence, detail.strip(), using=using)
    results.answer_notes((*study.notes, *study.remarks))
    share.describe(
        share.Description(
            data=_data_in_words(study),
            method="the Jolly-Seber method, which lets animals arrive, leave and die",
            level=result.level,
            assumptions=ASSUMPTIONS,
            source=KIND.source,
        )
    )


def _data_in_words(study: Study) -> str:
    occasions = f"Known animals were caught on {len(study.result.sizes)} occasions"
    given = study.address.inputs
    if TABLE.key in given:
        return f"{occasions}. The data: {input_words.in_full([CAUGHT, TABLE], [RELEASED], given)}."
    caught = ", ".join(spell_number(each.caught) for each in study.result.textbook)
    if not study.address.has_page:
        return f"{occasions} ({caught}). Their histories are {input_words.TOO_LONG}."
    return f"{occasions} ({caught}). The data: {input_words.in_full([HISTORIES], [], given)}."


def charts(study: Study) -> None:
    result = study.result
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("How many were there each time?", anchor=False)
        caught = [each.caught for each in result.textbook]
        results.chart(
            open_population.sizes(result.sizes, caught, percent(result.level), study.names),
            key="sizes",
            title="The population's size on each occasion",
        )
        st.caption(
            "A size needs tags from before, and captures after to show how many of those were "
            "still alive. So the first occasion has none, and nor has the last."
        )
    with right:
        st.subheader("How many stayed until the next?", anchor=False)
        results.chart(
            open_population.survivals(result.survivals, study.names),
            key="survivals",
            title="Survival from each occasion to the next",
        )
        st.caption(
            "This *survival* cannot tell death from leaving for good: either way they are gone."
        )


def each_occasion(study: Study) -> None:
    result = study.result

    def cell(figure: Estimate | Interval | None, write: Callable[[float], str] = count) -> str:
        return with_limits(figure, write) if figure else ""

    rows = [
        {
            "Occasion": study.label(occasion),
            "Size": cell(size),
            "Survival": cell(survival, chance),
            "Newcomers": cell(newcomers),
        }
        for occasion, (size, survival, newcomers) in enumerate(
            zip(result.sizes, result.survivals, result.newcomers, strict=True), 1
        )
    ]
    with st.container(key="results_occasions"):
        results.table(
            rows, alt="Each occasion's size, and the survival and newcomers until the next"
        )
    st.caption(
        f"Survival and newcomers are until the next occasion. {percent(result.level)} intervals "
        "are in brackets."
    )


def working(study: Study) -> None:
    result = study.result
    st.markdown(
        "Of $n$ caught, $m$ had a tag and $R$ were released. $r$ of those were caught again, and "
        "$z$ others were caught before and after but not then. The tagged ones alive "
        f"{literal(study.when(2))} were:"
    )
    second = result.textbook[1]
    n, m, released, r, z = (latex(count(each)) for each in astuple(second)[:5])
    tagged, size = (latex(number(each or 0, 5)) for each in (second.tagged, second.size))
    equation(
        "M",
        r"m + \frac{(R + 1) z}{r + 1}",
        rf"{m} + \frac{{({released} + 1) {z}}}{{{r} + 1}} = {tagged}",
    )
    equation("N", r"\frac{(n + 1) M}{m + 1}", rf"\frac{{({n} + 1) {tagged}}}{{{m} + 1}} \to {size}")
    st.markdown("$N$ is raised to $n$ if it is below it. With a prime for the next occasion:")
    equation(r"\phi", r"\frac{M'}{M - m + R}")
    equation("B", r"N' - \phi (N - n + R)")
    headings = ("n", "m", "R", "r", "z", "M", "N", "SE of N", "φ", "SE of φ", "B")
    rows = [
        {"i": study.label(occasion)}
        | {
            heading: "" if figure is None else number(figure, 4)
            for heading, figure in zip(headings, astuple(each), strict=True)
        }
        for occasion, each in enumerate(result.textbook, 1)
    ]
    with st.container(key="wide_textbook"):
        results.table(rows, alt="The textbook's figures for each occasion")
    st.caption(
        "These are the textbook's raw figures, for checking your own. They can give a survival "
        "over 1, negative newcomers or no error at all, so quote the ones above."
    )


def download(study: Study) -> Download:
    script = 'study = {}\nprint(*study.sizes, sep="\\n")'
    return Download(
        "jolly-seber", script, [study.call], lambda: _csv_rows(study.result, study.names)
    )


def _csv_rows(study: histories.JollySeber, names: Sequence[str]) -> list[dict[str, object]]:
    rows = []
    for index, size in enumerate(study.sizes):
        row: dict[str, object] = {"occasion": index + 1}
        if names:
            row["name"] = names[index]
        if size:
            row |= estimate_row(size)
        changes = {"survival": study.survivals[index], "newcomers": study.newcomers[index]}
        for name, figure in changes.items():
            if figure:
                row |= limit_columns(name, figure.value, figure.low, figure.high)
        rows.append(row)
    return rows
