"""Removal, with a row for each site and a column for each pass."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from uncounted.kinds.removal import KIND, Passes
from uncounted.reading.doubts import (
    ASK,
    DISFAVOURED,
    NAMED_IN_A_DOUBT,
    RULED_OUT,
    UNLIKELY,
    Doubt,
)
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import (
    _numbered_columns,
    _removal_evidence,
    _removal_tag_evidence,
    _removal_tags,
    _row_groups,
    _tagging_columns,
    _tags_across,
)
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.layouts._tags_across import TagColumns
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.hints import LIKELY
from uncounted.reading.table.table import Table

# A column is the mean of others if it is within rounding of that on more than this share of rows.
_ROUNDING = 0.5
_SHARE_AGREEING = 0.8
# With this share of 0 and 1, the cells are ticks with a few slips.
_SHARE_BINARY = 0.9
# With more animals than this, in more series than this, catches that do not fall are not bad luck.
_FEW_ANIMALS = 50
_FEW_SERIES = 2

# The words of a pass's heading that are no part of a species' name.
_NOT_SPECIES_WORDS = (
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
    """The species that a numbered heading names, as in "Trout pass 2". Empty if none."""
    return "" if column.heading.number is None else column.heading.without(_NOT_SPECIES_WORDS)


def _tagged_species(column: Column) -> str:
    """The species that a heading about tags names, as in "Trout recaps 2". Empty if none."""
    return column.heading.without(_NOT_SPECIES_WORDS | _tags_across.TAG_WORDS | vocabulary.TOTAL)


def _says_pass(column: Column) -> bool:
    """Whether a heading names a pass or a catch, or is only a word such as "First"."""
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
    """The proposals that make no use of tags, and then those that do."""
    catches = list(filter(_could_be_catch, table.columns))
    yield from _propose_passes(table, catches, table.given_as("pass"))
    for recaptured in _tags_across.recapture_choices(table):
        yield from _propose_with_tags(table, catches, recaptured)


def _propose_with_tags(
    table: Table, catches: list[Column], recaptured: list[Column]
) -> Iterator[Proposal]:
    """With these recaptures: the catches as they stand, or else the untagged fish of each pass."""
    untagged = [
        column for column in _tags_across.untagged_catches(table) if column not in recaptured
    ]
    catches = [column for column in catches if column not in recaptured + untagged]
    given = table.given_as("pass") + table.given_as("untagged")
    proposals = list(_propose_passes(table, catches, given))
    whole_catches = [each for each in proposals if len(each.columns_with("pass")) >= len(untagged)]
    if untagged and not whole_catches:
        proposals = list(_propose_passes(table, [], [*dict.fromkeys(given + untagged)]))
    for proposal in proposals:
        passes = proposal.columns_with("pass")
        proposal = proposal.with_role(set(passes) & set(untagged), "untagged")
        proposal = proposal.with_redundant(untagged)
        for tagged in _choices_of_tagged(table, recaptured):
            roles = dict.fromkeys(tagged, "tagged") | dict.fromkeys(recaptured, "recaptured")
            with_tags = _removal_tag_evidence.with_roles(proposal, roles)
            if roles.keys().isdisjoint(proposal.roles) and _tag_columns(table, with_tags):
                yield with_tags
                if len(passes) == len(recaptured) and not untagged:
                    yield from _removal_tag_evidence.if_catches_lack_the_tagged(
                        with_tags, passes, recaptured
                    )


def _choices_of_tagged(table: Table, recaptured: Sequence[Column]) -> list[list[Column]]:
    """The columns for the number tagged: one for each species, any one, or none."""
    columns = _removal_tag_evidence.numbers_tagged(table)
    if len(set(map(_tagged_species, recaptured))) > 1:
        return [columns]
    return [[column] for column in columns] or [[]]


def _tag_columns(table: Table, proposal: Proposal) -> dict[str, TagColumns]:
    """The columns of each species that had tags. Empty unless they match its passes one to one."""
    runs = _passes_by_species(proposal)
    tagged = proposal.columns_with("tagged")
    recaptured = proposal.columns_with("recaptured")
    found = {}
    for species, run in runs.items():
        its_tagged = _of_species(tagged, species, runs)
        its_recaptured = _of_species(recaptured, species, runs)
        if not its_tagged and len(set(map(_tagged_species, recaptured))) == 1:
            # Only one species had tags, so the number tagged need not name it.
            its_tagged = tagged
        has_number = len(its_tagged) == 1 or (not tagged and _tags_across.has_title(table))
        if has_number and len(its_recaptured) == len(run):
            found[species] = TagColumns(next(iter(its_tagged), None), its_recaptured)
    all_used = sum(len(columns.recaptured) for columns in found.values()) == len(recaptured)
    return found if all_used else {}


def _of_species(
    columns: Sequence[Column], species: str, runs: Mapping[str, object]
) -> Sequence[Column]:
    if len(runs) == 1:
        return columns
    return [each for each in columns if _tagged_species(each).casefold() == species.casefold()]


def _propose_passes(table: Table, catches: list[Column], given: list[Column]) -> Iterator[Proposal]:
    """A proposal for each numbered run of `catches`, with and without efforts."""
    runs = [
        run for run in _numbered_columns.runs_of(catches, _species) if _could_be_passes(table, run)
    ]
    effort_runs = _numbered_columns.runs_of(
        column
        for column in table.columns
        if _is_effort(column) and (column.numeric or not column.tally)
    )
    for guessed in _pass_choices(runs) or [[]]:
        passes = guessed + given
        if not passes:
            continue
        proposal = _with_passes(table, passes, runs)
        if effort_runs and not table.given_as("effort"):
            for run in effort_runs:
                doubt = Doubt(run[0].hints.get("effort", 0))
                yield proposal.with_role(run, "effort").with_doubts(doubt)
        yield proposal.with_doubts(Doubt(DISFAVOURED if effort_runs else 0))
        if not effort_runs:
            for run in runs:
                if run[0] not in passes and len(run) == len(passes) and _could_be_efforts(run):
                    yield proposal.with_role(run, "effort")


def _could_be_passes(table: Table, run: Sequence[Column]) -> bool:
    """Whether a run holds numbers, and starts where passes do."""
    first = min(column.heading.number or 0 for column in run)
    # The user may have named the first pass, which takes it out of the run.
    latest_start = 2 if table.given else 1
    starts_well = 0 < first <= latest_start or (first == 0 and _says_pass(run[0]))
    return starts_well and any(column.numeric for column in run)


def _pass_choices(runs: list[list[Column]]) -> list[list[Column]]:
    """The sets of columns that could be the passes: of no species, or else of every species."""
    plain = [column for run in runs if not _species(run[0]) for column in run]
    if plain:
        # "Run 1, Run 2" beside "Catch 1, Catch 2" are rivals, and "Pass 1, Run 2" are one series.
        numbers_repeat = len({column.heading.number for column in plain}) < len(plain)
        return _numbered_columns.runs_of(plain) if numbers_repeat else [plain]
    species = [run for run in runs if not run[0].heading.has(vocabulary.TOTAL)] or runs
    likely = [run for run in species if _says_pass(run[0]) or _could_be_species(run)]
    return [[column for run in likely or species for column in run]]


def _with_passes(table: Table, passes: list[Column], runs: list[list[Column]]) -> Proposal:
    """The proposal of these passes, in which any other that could be one is flagged."""
    others = [
        column
        for run in runs
        for column in run
        if column not in passes and not column.heading.has(vocabulary.TOTAL)
    ]
    proposal = Proposal().with_role(passes, "pass")
    proposal = proposal.with_flagged([*others, *_unnumbered_passes(table, passes)])
    proposal = proposal.with_doubts(*_doubts(table, proposal))
    return proposal.with_redundant(
        column for column in table.columns if column.heading.number is None
    )


def _could_be_efforts(run: Sequence[Column]) -> bool:
    """Whether a run with a name that says nothing is as level as efforts are."""
    first, last = (np.nanmean(np.append(column.numbers, 1)) for column in (run[0], run[-1]))
    named = run[0].heading.has(vocabulary.CREATURES, vocabulary.TOTAL)
    return not (named or any((column.numbers == 0).any() for column in run)) and last > first / 2


def _could_be_species(run: Sequence[Column]) -> bool:
    """Whether a run holds whole numbers that vary as catches do."""
    return all(
        column.whole_numbers or not column.tally for column in run
    ) and not _removal_evidence.is_steady(run)


def _unnumbered_passes(table: Table, passes: Sequence[Column]) -> Iterator[Column]:
    """Columns such as "Extra pass", or a number of passes that the filled cells contradict."""
    made = sum(~np.isnan(column.numbers) for column in passes) / len(set(map(_species, passes)))
    for column in table.columns:
        if column not in passes and column.heading.has(vocabulary.PASS) and column.whole_numbers:
            unnumbered = column.heading.number is None and not column.heading.has(vocabulary.TOTAL)
            if unnumbered and not column.topic and (column.numbers != made).any():
                yield column


def _doubts(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    """Evidence that the columns are repeated counts, ticks or measurements, and not catches."""
    passes = proposal.columns_with("pass")
    names = listed(passes, NAMED_IN_A_DOUBT)
    says_pass = _says_pass(passes[0])
    yield from _tagging_columns.unused_recaptures(table, proposal)
    if not says_pass:
        for bulk in table.candidates_for("bulk", weakest_hint=LIKELY):
            yield Doubt(ASK, f"{bulk} suggests a count by weight", [bulk])
    for column in table.with_topic("derived"):
        if _is_mean_of(column, passes):
            reason = f"{column} is their mean, so {names} are repeated counts"
            yield Doubt(RULED_OUT, reason, passes)
    if _are_binary(passes):
        reason = f"{names} hold only 0 and 1, which are no catches"
        if len(table.rows) >= _removal_evidence.MANY_ROWS:
            yield Doubt(RULED_OUT, reason, passes)
        elif not table.with_topic("place"):
            yield Doubt(ASK, reason, passes)
    elif not says_pass and _removal_evidence.is_steady(passes):
        yield Doubt(RULED_OUT, f"{names} vary too little to be catches", passes)
    elif not says_pass and not all(column.whole_numbers or not column.tally for column in passes):
        yield Doubt(ASK, f"{names} are not whole numbers", passes)


def _is_mean_of(column: Column, passes: Sequence[Column]) -> bool:
    if not column.heading.has("mean", "avg", "average"):
        return False
    means = sum(np.nan_to_num(column.numbers) for column in passes) / len(passes)
    return bool((abs(column.numbers - means) <= _ROUNDING).mean() > _SHARE_AGREEING)


def _are_binary(passes: Sequence[Column]) -> bool:
    """Whether nearly all of their cells are 0 or 1."""
    binary = sum(
        column.share(lambda cell: cells.key(cell) in ("0", "1")) * column.filled
        for column in passes
    )
    filled = sum(column.filled for column in passes)
    return filled > 0 and binary >= _SHARE_BINARY * filled


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    has_tags = bool(_tag_columns(reading.table, reading.proposal))
    if has_tags:
        yield from _removal_tag_evidence.of_passes_across(reading)
    else:
        yield from _removal_tag_evidence.of_idle_roles(reading)
    yield from _doubts_of_removal(_catch_columns(reading.proposal), surveys)


def _doubts_of_removal(passes: Sequence[Column], surveys: Sequence[Survey]) -> Iterator[Doubt]:
    """Evidence from how the catches fall. The less the headings say, the more they must."""
    trend = _removal_evidence.Trend.of(surveys)
    names = listed(passes, NAMED_IN_A_DOUBT)
    no_fall = f"the numbers in {names} do not fall as the catches of a removal do"
    says_counts = passes[0].heading.has(
        vocabulary.REPLICATE, vocabulary.EGGS, vocabulary.SIGHTED, "visit", "survey"
    )
    if _says_pass(passes[0]):
        enough = trend.series > _FEW_SERIES and trend.early + trend.late > _FEW_ANIMALS
        if enough and not trend.falls:
            yield Doubt(ASK, no_fall, passes)
    elif says_counts:
        reason = f"{names} look like repeated counts, and not like catches that were removed"
        yield Doubt(ASK if trend.clearly_falls else RULED_OUT, reason, passes)
    elif not trend.falls:
        yield Doubt(UNLIKELY, no_fall, passes)
    elif _species(passes[0]) and not (_has_creature(passes) or trend.falls_steeply):
        yield Doubt(ASK, f"nothing says that {names} are passes", passes)
    elif trend.series > 1 and not trend.falls_in_most_series:
        yield Doubt(ASK, no_fall, passes)


def _has_creature(passes: Sequence[Column]) -> bool:
    return any(column.heading.has(vocabulary.CREATURES) for column in passes)


def _find(reading: Reading) -> SurveysToRead:
    """A survey for each row, and within it for each species that the headings name."""
    efforts = _numbered_columns.by_number_without_gaps(reading.columns("effort"))
    runs = _passes_by_species(reading.proposal)
    tags = _tag_columns(reading.table, reading.proposal)
    if tags:
        _removal_tags.remark_on_use(reading)
    else:
        _removal_tags.remark_on_disuse(reading, "a column of recaptures for each pass")
    label = "species" if _row_groups.free_label(reading) == "species" else "passes"
    by_species = []
    for species, run in runs.items():
        passes = _numbered_columns.by_number_without_gaps(run)
        read = partial(_read, passes, efforts, tags.get(species))
        extra_labels = {label: species} if len(runs) > 1 else {}
        by_species.append(_row_groups.each_row(reading, read, **extra_labels))
    for surveys in zip(*by_species, strict=True):
        (row,) = surveys[0][0].rows
        # A species with every pass blank has no survey of its own there.
        looked_for = [
            survey
            for survey, run in zip(surveys, runs.values(), strict=True)
            if not all(cells.is_blank(row.cells[column.index]) for column in run)
        ]
        yield from looked_for or surveys[:1]


def _catch_columns(proposal: Proposal) -> list[Column]:
    """Each pass's catch. Beside recaptures, that may be only its untagged fish."""
    columns = proposal.columns_with("pass")
    if proposal.columns_with("recaptured"):
        columns += proposal.columns_with("untagged")
    return sorted(columns, key=lambda column: column.index)


def _passes_by_species(proposal: Proposal) -> dict[str, list[Column]]:
    """If every pass has a name of its own, those are not species, and all are one series."""
    runs = defaultdict(list)
    for column in _catch_columns(proposal):
        is_untagged = proposal.roles[column] == "untagged"
        runs[_tagged_species(column) if is_untagged else _species(column)].append(column)
    if len(runs) > 1 and max(map(len, runs.values())) == 1:
        return {"": _catch_columns(proposal)}
    return runs


def _read(
    passes: Sequence[Column], efforts: Sequence[Column], tags: TagColumns | None, survey: Survey
) -> None:
    (row,) = survey.rows
    # Blanks at the end are passes that were not made.
    made = max(
        (
            index + 1
            for index, column in enumerate(passes)
            if not cells.is_blank(row.cells[column.index])
        ),
        default=1,
    )
    if any(row.cells[column.index] == "#N/A" for column in passes[made:]):
        survey.reading.remarks.append("A last pass of #N/A was taken as a pass that was not made.")
    catches = survey.read_cells("catches", [(row, column) for column in passes[:made]])
    spent = None
    if len(efforts) > 1 and not all(cells.is_blank(row.cells[column.index]) for column in efforts):
        spent = survey.read_cells("efforts", [(row, column) for column in efforts[:made]])
    counts = Passes(catches, spent)
    survey.counts = tags.added_to(counts, passes, survey) if tags else counts


LAYOUT = Layout(
    key="passes-across",
    name="Removal, passes across columns",
    kind=KIND,
    row="survey",
    required_roles=("pass",),
    optional_roles=("effort", "tagged", "recaptured", "untagged"),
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
