"""Removal, with a row for each site and a column for each pass."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from uncounted.kinds.removal import KIND, Passes
from uncounted.reading.doubts import (
    ASK,
    NAMED_IN_A_DOUBT,
    PREFER,
    RULED_OUT,
    UNLIKELY,
    Doubt,
)
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import (
    _numbered_columns,
    _removal_evidence,
    _row_groups,
    _tagging_columns,
)
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.table import Table

_COMMON = (
    vocabulary.PASS
    | vocabulary.OCCASION
    | vocabulary.CATCH
    | vocabulary.NUMBER
    | vocabulary.ANIMALS
    | {"ef", "electrofishing", "trap", *"pcrytxov"}
)
_NOT_CATCHES = (
    vocabulary.MARK
    | vocabulary.RECAPTURE
    | vocabulary.UNMARKED
    | vocabulary.LOST
    | vocabulary.RELEASE
)


def _species(column: Column) -> str:
    return "" if column.heading.number is None else column.heading.without(_COMMON)


def _says_pass(column: Column) -> bool:
    heading = column.heading
    spelled = not heading.stem and not heading.name.isdecimal()
    return bool(column.given) or spelled or heading.has(vocabulary.PASS, vocabulary.CATCH, "p")


def _is_effort(column: Column) -> bool:
    return "effort" in column.hints or column.heading.stem in (("e",), ("f",), ("min",), ("hr",))


def _could_be_catch(column: Column) -> bool:
    if column.given or _is_effort(column) or column.heading.has(_NOT_CATCHES):
        return False
    if column.topic in ("class", "place", "period", "species"):
        return column.heading.has(vocabulary.PASS, "p")
    return column.topic in ("", "id") and not column.heading.has("times", "once", "twice")


def _propose(table: Table) -> Iterator[Proposal]:
    runs = [
        run
        for run in _numbered_columns.runs_of(filter(_could_be_catch, table.columns), _species)
        if (first := min(each.heading.number or 0 for each in run)) <= 1 + bool(table.given)
        and (first or _says_pass(run[0]))
        and any(each.numeric for each in run)
    ]
    given = [each for each in table.columns if each.given == "pass"]
    plain = [each for run in runs if not _species(run[0]) for each in run]
    if plain:
        # "Run 1, Run 2" beside "Catch 1, Catch 2" are rivals, and "Pass 1, Run 2" are one series.
        apart = len({each.heading.number for each in plain}) < len(plain)
        choices = _numbered_columns.runs_of(plain) if apart else [plain]
    else:
        kinds = [run for run in runs if not run[0].heading.has(vocabulary.TOTAL)] or runs
        likely = [run for run in kinds if _says_pass(run[0]) or _could_be_species(run)]
        choices = [[each for run in likely or kinds for each in run]]
    efforts = _numbered_columns.runs_of(
        each for each in table.columns if _is_effort(each) and (each.numeric or not each.tally)
    )
    for passes in filter(None, [[*choice, *given] for choice in choices or [[]]]):
        others = [each for run in runs for each in run if each not in passes]
        proposal = Proposal().with_role(passes, "pass")
        proposal = proposal.with_flagged(
            each for each in others if not each.heading.has(vocabulary.TOTAL)
        )
        proposal = proposal.with_flagged(_stragglers(table, passes)).with_doubts(
            *_doubts(table, proposal)
        )
        proposal = proposal.with_redundant(
            each for each in table.columns if each.heading.number is None
        )
        for run in efforts if not any(each.given == "effort" for each in table.columns) else ():
            yield proposal.with_role(run, "effort").with_doubts(
                Doubt(run[0].hints.get("effort", 0))
            )
        yield proposal.with_doubts(Doubt(PREFER if efforts else 0))
        for run in runs if not efforts else ():
            if run[0] not in passes and len(run) == len(passes) and _could_be_efforts(run):
                yield proposal.with_role(run, "effort")


def _could_be_efforts(run: Sequence[Column]) -> bool:
    """Whether a run with a name that says nothing is as level as efforts are."""
    first, last = (np.nanmean(np.append(each.numbers, 1)) for each in (run[0], run[-1]))
    named = run[0].heading.has(vocabulary.CREATURES, vocabulary.TOTAL)
    return not (named or any((each.numbers == 0).any() for each in run)) and last > first / 2


def _could_be_species(run: Sequence[Column]) -> bool:
    return all(
        each.whole_numbers or not each.tally for each in run
    ) and not _removal_evidence.is_steady(run)


def _stragglers(table: Table, passes: Sequence[Column]) -> Iterator[Column]:
    """Columns such as "Extra pass", or a number of passes that the filled cells contradict."""
    made = sum(~np.isnan(each.numbers) for each in passes) / len(set(map(_species, passes)))
    for column in table.columns:
        if column not in passes and column.heading.has(vocabulary.PASS) and column.whole_numbers:
            unnumbered = column.heading.number is None and not column.heading.has(vocabulary.TOTAL)
            if unnumbered and not column.topic and (column.numbers != made).any():
                yield column


def _doubts(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    passes = proposal.columns_with("pass")
    yield from _tagging_columns.unused_recaptures(table, proposal)
    for bulk in table.candidates_for("bulk", max_doubt=0.5) if not _says_pass(passes[0]) else ():
        yield Doubt(ASK, f"{bulk} suggests a count by weight", [bulk])
    means = sum(np.nan_to_num(each.numbers) for each in passes) / len(passes)
    for column in table.with_topic("derived"):
        if (
            column.heading.has("mean", "avg", "average")
            and (abs(column.numbers - means) <= 0.5).mean() > 0.8
        ):
            yield Doubt(
                RULED_OUT,
                f"{column} is their mean, so {listed(passes, NAMED_IN_A_DOUBT)} "
                "are repeated counts",
                passes,
            )
    marks = sum(
        each.share(lambda cell: cells.key(cell) in ("0", "1")) * each.filled for each in passes
    )
    if marks >= 0.9 * sum(each.filled for each in passes) > 0:
        many = len(table.rows) >= _removal_evidence.MANY_ROWS
        weight = RULED_OUT if many else ASK * (not table.with_topic("place"))
        yield Doubt(
            weight,
            f"{listed(passes, NAMED_IN_A_DOUBT)} hold only 0 and 1, which are no catches",
            passes,
        )
    elif not _says_pass(passes[0]) and _removal_evidence.is_steady(passes):
        yield Doubt(
            RULED_OUT, f"{listed(passes, NAMED_IN_A_DOUBT)} vary too little to be catches", passes
        )
    elif not _says_pass(passes[0]) and not all(
        each.whole_numbers or not each.tally for each in passes
    ):
        yield Doubt(ASK, f"{listed(passes, NAMED_IN_A_DOUBT)} are not whole numbers", passes)


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    passes, trend = reading.columns("pass"), _removal_evidence.Trend.of(surveys)
    heading, names = passes[0].heading, listed(passes, NAMED_IN_A_DOUBT)
    level = f"the numbers in {names} do not fall as the catches of a removal do"
    if _says_pass(passes[0]):
        if trend.series > 2 and trend.early + trend.late > 50 and not trend.falls:
            yield Doubt(ASK, level, passes)
    elif heading.has(vocabulary.REPLICATE, vocabulary.EGGS, vocabulary.SIGHTED, "visit", "survey"):
        reason = f"{names} look like repeated counts, and not like catches that were removed"
        yield Doubt(ASK if trend.clearly_falls else RULED_OUT, reason, passes)
    elif not trend.falls:
        yield Doubt(UNLIKELY, level, passes)
    elif _species(passes[0]) and not (_has_creature(passes) or trend.falls_steeply):
        yield Doubt(ASK, f"nothing says that {names} are passes", passes)
    elif not trend.clearly_falls and trend.series > 1 and trend.falling < 0.7 * trend.series:
        yield Doubt(ASK, level, passes)


def _has_creature(passes: Sequence[Column]) -> bool:
    return any(each.heading.has(vocabulary.CREATURES) for each in passes)


def _find(reading: Reading) -> SurveysToRead:
    runs, efforts = (
        defaultdict(list),
        _numbered_columns.by_number_without_gaps(reading.columns("effort")),
    )
    for column in reading.columns("pass"):
        runs[_species(column)].append(column)
    if len(runs) > 1 and max(map(len, runs.values())) == 1:
        runs = defaultdict(list, {"": reading.columns("pass")})
    key = "species" if _row_groups.free_label(reading) == "species" else "passes"
    readers = [
        _row_groups.each_row(
            reading,
            partial(_read, _numbered_columns.by_number_without_gaps(run), efforts),
            **({key: species} if len(runs) > 1 else {}),
        )
        for species, run in runs.items()
    ]
    for found in zip(*readers, strict=True):
        # A species with every pass blank was not looked for there.
        filled = [
            pair
            for pair, run in zip(found, runs.values(), strict=True)
            if not all(cells.is_blank(pair[0].rows[0].cells[column.index]) for column in run)
        ]
        yield from filled or found[:1]


def _read(passes: Sequence[Column], efforts: Sequence[Column], survey: Survey) -> None:
    (row,) = survey.rows
    # Blanks at the end are passes that were not made.
    made = max(
        (at + 1 for at, column in enumerate(passes) if not cells.is_blank(row.cells[column.index])),
        default=1,
    )
    if any(row.cells[column.index] == "#N/A" for column in passes[made:]):
        survey.reading.remarks.append("A last pass of #N/A was taken as a pass that was not made.")
    catches = survey.read_cells("catches", [(row, column) for column in passes[:made]])
    spent = None
    if len(efforts) > 1 and not all(cells.is_blank(row.cells[each.index]) for each in efforts):
        spent = survey.read_cells("efforts", [(row, column) for column in efforts[:made]])
    survey.counts = Passes(catches, spent)


LAYOUT = Layout(
    key="passes-across",
    name="Removal, passes across columns",
    kind=KIND,
    row="survey",
    required_roles=("pass",),
    optional_roles=("effort",),
    noted_if_unused=("effort",),
    typical_columns=("pass",),
    requirement="a column for each of two passes or more, such as “Pass 1” and “Pass 2”",
    template="""Stream,Site,Pass 1,Pass 2,Pass 3,Area (m²)
Hazel Beck,Ford,90,60,40,420
Hazel Beck,Weir,34,13,6,260
Hazel Beck,Gorge,52,19,,310
Otter Burn,Meadow,12,4,0,150
Otter Burn,Bridge,61,38,17,380
Otter Burn,Culvert,10,12,15,200
""",
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find, review=_review)
