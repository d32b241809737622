"""Repeated samples, with a row for each occasion.

Books keep track of the tags in four ways: those released, the new ones, and those at large before
or after each occasion. None of them says what became of an animal that got no tag.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from estimators import Note
from uncounted.kinds.kind import Numbers
from uncounted.kinds.repeated import KIND, Samples
from uncounted.reading.doubts import DISFAVOURED, ODD, OUTRANKED, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import (
    _occasions,
    _removal_tag_evidence,
    _row_groups,
    _tagging_columns,
)
from uncounted.reading.layouts._reader import LayoutReader, SurveysToRead
from uncounted.reading.proposal import Proposal, Switch
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, title_figures, vocabulary
from uncounted.reading.table.hints import LIKELY
from uncounted.reading.table.table import Table

_TAG_ROLES = ("released", "new-tags", "at-large", "tagged-so-far")
_ALL_TAGGED = Switch("untagged", "tagged", "every new animal was tagged")
_ONLY_FIRST = Switch("untagged", "returned", "only the first catch was tagged, and all went back")
_LOST = Switch("untagged", "lost", "those that got no tag were lost on capture")
_RETURNED = Switch("untagged", "returned", "those that got no tag were put back untagged")
# Rows that span more days than this are more likely separate surveys than one.
_SEASON_DAYS = 120
# The doubt where the numbers of tags cannot be of this kind.
_INCONSISTENT = 3 * DISFAVOURED
# The doubt where the first row could be the marking, though not all of its catch was tagged.
_PARTLY_MARKING = 0.5
# Tags at large can fall by up to this share from one occasion to the next, by known losses.
_TAG_LOSS = 0.1
# A difference in deviance beyond this decides between tagging once and tagging throughout.
_DECISIVE_DEVIANCE = 3
# A share that is level does not fit at all if its deviance is this much for each occasion.
_POOR_FIT = 2


def _propose(table: Table) -> Iterator[Proposal]:
    """A proposal for each choice of count columns, with each fate of the untagged."""
    slots = (
        _tagging_columns.slot(table, _tagging_columns.CATCH),
        _tagging_columns.slot(table, ("recaptured", "percent-of-caught", "untagged")),
        _tagging_columns.slot(table, _TAG_ROLES, needed=False) + _constant_tag_columns(table),
        _tagging_columns.slot(table, ["lost"], needed=False),
    )
    occasions = time_order.candidates(table) or time_order.unheaded(table)
    for counts in _tagging_columns.proposals(table, *slots):
        if not (counts.columns_with("caught") or counts.columns_with("recaptured")):
            continue
        occasion = next((column for column in occasions if column not in counts.roles), None)
        proposal = counts.with_role([occasion] if occasion else [], "occasion")
        if any(map(proposal.columns_with, _TAG_ROLES)):
            yield from map(proposal.with_switch, (_LOST, _RETURNED))
        elif _tags_in_title(table):
            yield proposal.with_switch(_RETURNED)
            yield proposal.with_switch(_ALL_TAGGED, ODD)
        else:
            yield from map(proposal.with_switch, (_ALL_TAGGED, _ONLY_FIRST))


def _constant_tag_columns(table: Table) -> _tagging_columns.Slot:
    """Columns that never change and could be the tags at large, if row 1 has recaptures."""
    if not any(
        column.numbers[0] > 0
        for column in table.candidates_for("recaptured", weakest_hint=LIKELY)
        if column.numeric
    ):
        return []
    return [
        (column, "at-large")
        for column in table.columns
        if column.unknown and column.constant and column.whole_numbers
    ]


def _tags_in_title(table: Table) -> title_figures.Figure | None:
    return title_figures.figure(
        table, lambda label: label.has(vocabulary.MARK) or label.symbol == "M"
    )


def _tag_role(reading: Reading) -> str | None:
    """How the file keeps track of its tags, if it does."""
    return next((role for role in _TAG_ROLES if reading.columns(role)), None)


def _read(survey: Survey) -> None:
    """Give the survey its catches, its recaptures, and the tags released or at large."""
    reading = survey.reading
    survey.rows = _occasions.in_order(reading, survey.rows, reading.column("occasion"))
    caught, recaptured = _tagging_columns.catch_and_recaptures(survey)
    returned = reading.switch("untagged") == "returned"
    role = _tag_role(reading) or "released"
    tags = survey.read_column("at_large" if returned else "released", role)
    if caught[0] is None and not recaptured[0] and tags and tags[0] and role != "released":
        # The row on which the marking was written down.
        caught[0] = tags[0]

    if returned:
        at_large = _at_large(survey, role, tags, caught, recaptured)
        survey.counts = Samples(caught, recaptured, at_large=at_large)
        text = "Every animal is taken as put back, and the untagged as still untagged."
        survey.notes.append(Note("put-back", text))
        return
    survey.counts = Samples(caught, recaptured, _released(survey, role, tags, caught, recaptured))
    if recaptured[0]:
        rule = (
            "no tags were at large yet. If some were put out beforehand, add a column "
            "“Tags at large”"
        )
        raise reading.cell_error(*survey.places["recaptured"][0], rule)


def _at_large(
    survey: Survey, role: str, tags: Numbers, caught: Numbers, recaptured: Numbers
) -> Numbers:
    """The tags at large before each occasion, from the column of this role."""
    if not tags:
        return _tagged_once(survey, caught, recaptured)
    if role == "at-large":
        # A blank means no change.
        at_large = [tags[0] or 0]
        for number in tags[1:]:
            at_large.append(at_large[-1] if number is None else number)
        return at_large
    new_tags = _new_tags(survey, role, tags, caught, recaptured)
    return list(accumulate([0, *_blanks_as_zeros(new_tags[:-1])]))


def _tagged_once(survey: Survey, caught: Numbers, recaptured: Numbers) -> Numbers:
    """The tags at large when all were put on at once: as the title says, or the first catch."""
    figure = _tags_in_title(survey.reading.table)
    if figure and (recaptured[0] or figure.value != caught[0]):
        survey.reading.remarks.append(
            f"The {figure.value:,.0f} tags at large were taken from row {figure.row}."
        )
        return [figure.value] * len(caught)
    return [0, *[caught[0]] * (len(caught) - 1)]


def _released(
    survey: Survey, role: str, tags: Numbers, caught: Numbers, recaptured: Numbers
) -> Numbers | None:
    """How many went back with tags on each occasion. None if all did."""
    if tags and role == "released":
        return tags
    if tags:
        new_tags = _new_tags(survey, role, tags, caught, recaptured)
        return _tagging_columns.plus_recaptures(new_tags, recaptured)
    if lost := survey.read_column("released", "lost"):
        return [catch and catch - (dead or 0) for catch, dead in zip(caught, lost, strict=True)]
    return None


def _new_tags(
    survey: Survey, role: str, tags: Numbers, caught: Numbers, recaptured: Numbers
) -> Numbers:
    """How many more tags each occasion left at large. The last cannot matter, and may be None."""
    reading = survey.reading
    column = reading.required_column(role)
    # The row to name if an occasion's number is wrong.
    rows = survey.rows
    if role == "released":
        new_tags = [
            None if released is None else released - (again or 0)
            for released, again in zip(tags, recaptured, strict=True)
        ]
    elif role == "new-tags":
        new_tags = list(tags) if any(tags[1:]) else [tags[0], *[0] * (len(tags) - 1)]
    elif role == "tagged-so-far":
        new_tags = _increases([0, *tags])
    else:
        if tags[0]:
            raise reading.cell_error(rows[0], column, "none had been tagged yet")
        new_tags = _increases([0, *tags[1:], None])
        rows = [*rows[1:], rows[-1]]

    for index, (row, new, catch, again) in enumerate(
        zip(rows, new_tags, caught, recaptured, strict=True)
    ):
        if new is None and index < len(rows) - 1:
            raise reading.cell_error(row, column, "a number is needed. A blank is not a zero")
        if new is None or catch is None:
            continue
        untagged = catch - (again or 0)
        if new > untagged >= 0:
            rule = f"that is {new:,.0f} new tags, and only {untagged:,.0f} were caught untagged"
            raise reading.cell_error(row, column, rule)
    return new_tags


def _increases(totals: Numbers) -> list[float | None]:
    """Each running total less the one before it."""
    return [None if after is None else after - (before or 0) for before, after in pairwise(totals)]


def _find(reading: Reading) -> SurveysToRead:
    _removal_tag_evidence.remark_if_could_be_removal(reading)
    return _row_groups.each_group(reading, _read)


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    """Evidence from surveys of one row, and the mean doubt of how the tags are accounted for."""
    single_rows = sum(len(survey.rows) == 1 for survey in surveys)
    if 2 * single_rows > len(surveys) and not _tags_in_title(reading.table):
        yield Doubt(UNLIKELY, "each survey would have only one occasion")
    doubts = [
        _doubt_of_tags(survey, survey.counts)
        for survey in surveys
        if not survey.problem and isinstance(survey.counts, Samples)
    ]
    yield Doubt(sum(doubts) / len(doubts) if doubts else 0)


def _doubt_of_tags(survey: Survey, counts: Samples) -> float:
    """How far one survey's numbers speak against this way of keeping track of its tags."""
    reading = survey.reading
    returned = counts.at_large is not None
    caught = _blanks_as_zeros(counts.caught)
    recaptured = _blanks_as_zeros(counts.recaptured)
    role = _tag_role(reading)
    if role is None:
        if not returned or _tags_in_title(reading.table):
            return 0
        return _doubt_of_tagging_once(reading, caught, recaptured)
    if counts.at_large:
        at_large = _blanks_as_zeros(counts.at_large)
        if at_large[0]:
            return _doubt_of_one_survey(survey, at_large, caught, recaptured)
        new_tags = [after - before for before, after in pairwise(at_large)]
    else:
        new_tags = _less_recaptures(_blanks_as_zeros(counts.released or caught), recaptured)[:-1]
    untagged = _less_recaptures(caught, recaptured)[:-1]
    return _doubt_of_fate(survey, role, new_tags, untagged, returned=returned)


def _doubt_of_fate(
    survey: Survey, role: str, new_tags: list[float], untagged: list[float], *, returned: bool
) -> float:
    """The doubt that those caught untagged and given no tag were `returned`, or else were lost."""
    reading = survey.reading
    if role == "tagged-so-far" and min(new_tags, default=0) < 0:
        return _INCONSISTENT
    lost = sum(
        cells.rough_number(row.cells[column.index], reading.decimal_mark) or 0
        for column in reading.columns("lost")
        for row in survey.rows[:-1]
    )
    # The share of the untagged that neither got a tag nor are recorded as lost.
    unexplained = max(sum(untagged) - sum(new_tags) - lost, 0) / max(sum(untagged), 1)
    if not unexplained:
        return OUTRANKED if returned else 0
    says_released = role == "released" and not reading.required_column(role).heading.has(
        vocabulary.MARK
    )
    tagged_only_at_first = len(new_tags) > 1 and not any(new_tags[1:]) and role != "released"
    if tagged_only_at_first:
        return 0 if returned else DISFAVOURED
    doubt = DISFAVOURED + DISFAVOURED * unexplained
    # A few without tags were likely lost. Where most got none, either fate is as likely.
    undecided = unexplained > 0.5 and not says_released
    return doubt + DISFAVOURED if returned and not undecided else doubt


def _doubt_of_one_survey(
    survey: Survey, at_large: list[float], caught: list[float], recaptured: list[float]
) -> float:
    """The doubt that rows with tags out from the first are one survey, and not one each."""
    occasion = survey.reading.column("occasion")
    column = survey.reading.required_column("at-large")
    steps = [after - before for before, after in pairwise(at_large)]
    untagged = _less_recaptures(caught, recaptured)[:-1]
    says_at_large = column.given == "at-large" or column.heading.has(vocabulary.AT_LARGE)
    some_tagged = all(0 <= step <= most for step, most in zip(steps, untagged, strict=True))
    some_lost = all(-_TAG_LOSS * at_large[0] <= step <= 0 for step in steps)
    if says_at_large or not any(steps) or steps == untagged:
        doubt = 0.0
    elif some_tagged or some_lost:
        doubt = DISFAVOURED
    else:
        doubt = _INCONSISTENT
    if not recaptured[0] and at_large[0] <= caught[0]:
        # The first row may be the marking itself.
        doubt += OUTRANKED if at_large[0] == caught[0] else _PARTLY_MARKING
    if occasion is None:
        return doubt + DISFAVOURED
    days = time_order.days_spanned([row.cells[occasion.index] for row in survey.rows])
    return doubt + OUTRANKED if days > _SEASON_DAYS else doubt


def _doubt_of_tagging_once(reading: Reading, caught: list[float], recaptured: list[float]) -> float:
    """The doubt that only the first catch was tagged, where no column counts the tags."""
    if reading.columns("lost"):
        return OUTRANKED
    evidence = evidence_for_tagging_once(caught, recaptured)
    if evidence <= -_DECISIVE_DEVIANCE:
        return OUTRANKED
    return DISFAVOURED if evidence <= _DECISIVE_DEVIANCE else 0


def evidence_for_tagging_once(caught: list[float], recaptured: list[float]) -> float:
    """How much better, in deviance, a level share with tags fits than one that grows.

    It is minus infinity where the counts cannot say, or a level share does not fit at all.
    """
    recaptures = sum(recaptured)
    growing_tags = list(accumulate(_less_recaptures(caught, recaptured)))[:-1]
    if len(caught) < 3 or not (recaptures and min(growing_tags) > 0) or max(recaptured) > caught[0]:
        return -math.inf

    def deviance(shares: list[float]) -> float:
        """The deviance of the later recaptures, if they are expected in proportion to these."""
        expected = [recaptures * share / sum(shares) for share in shares]
        pairs = zip(recaptured[1:], expected, strict=True)
        return 2 * sum(seen * math.log(seen / mean) for seen, mean in pairs if seen)

    level = deviance(caught[1:])
    growing = deviance([catch * tags for catch, tags in zip(caught[1:], growing_tags, strict=True)])
    return growing - level if level < _POOR_FIT * len(caught) else -math.inf


def _less_recaptures(counts: list[float], recaptured: list[float]) -> list[float]:
    return [count - again for count, again in zip(counts, recaptured, strict=True)]


def _blanks_as_zeros(numbers: Numbers) -> list[float]:
    return [number or 0 for number in numbers]


LAYOUT = Layout(
    key="repeated",
    name="Repeated samples, a row an occasion",
    kind=KIND,
    row="occasion",
    required_roles=("caught", "recaptured"),
    optional_roles=("occasion", "untagged", "percent-of-caught", "lost", "tagged", *_TAG_ROLES),
    noted_if_unused=(*_tagging_columns.NOTED_IF_UNUSED, "unknown"),
    typical_columns=("recaptured", "at-large", "occasion"),
    requirement="the numbers caught and recaptured on each occasion",
    template="""Site,Occasion,Caught,Recaptured,Released
Old orchard,1,18,,18
Old orchard,2,22,5,22
Old orchard,3,25,11,24
Old orchard,4,21,12,
""",
)
READER = LayoutReader(LAYOUT, propose=_propose, find=_find, review=_review)
