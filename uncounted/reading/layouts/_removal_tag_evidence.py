"""Which columns could hold a removal's tags, and whether the counts bear that out.

Tags beside catches more often belong to another kind of survey, or were put on during this one. So
a reading with tags is either borne out, and beats every other, or is ruled out until the user
chooses its layout.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from uncounted.kinds.removal import Passes
from uncounted.reading.doubts import (
    ASK,
    BORNE_OUT,
    DISFAVOURED,
    NAMED_IN_A_DOUBT,
    RULED_OUT,
    UNLIKELY,
    Doubt,
)
from uncounted.reading.layouts import _removal_evidence, _removal_tags
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.table.columns import Column, listed
from uncounted.reading.table.hints import LIKELY, POSSIBLE
from uncounted.reading.table.table import Table

# Unlike a run or a haul, these are seldom said of animals that are put back.
_KEPT_OUT = frozenset(("pass", "passes", "removal", "removals", "removed", "depletion", "shock"))
_ONLY_SEEN = vocabulary.SIGHTED - {"found"} | {"resighted", "resightings", "resights", "resight"}
_PUT_IN = frozenset(("put", "seeded", "planted", "introduced"))
_CAME_BACK = frozenset(("back", "returned", "returns"))
# Each doubles the readings to try.
_MOST_CANDIDATES = 3


def numbers_tagged(table: Table) -> list[Column]:
    """The columns that could say how many were tagged before the first pass."""
    return (
        table.given_as("tagged")
        or [
            column
            for column in table.columns
            if not column.given and column.whole_numbers and _says_number_tagged(column)
        ][:_MOST_CANDIDATES]
    )


def _says_number_tagged(column: Column) -> bool:
    heading = column.heading
    if heading.number is not None:
        return heading.has(vocabulary.MARK) and heading.has("before", "prior", "pre")
    if heading.has(_PUT_IN) and column.topic == "":
        return True
    named = heading.has(vocabulary.MARK, vocabulary.RELEASE) or heading.symbol in ("M", "T")
    # "Tag no." is an id, and a number released may be of any fish.
    is_id = heading.has("tag", "mark") and heading.has(vocabulary.ID, "no", "nr", "number")
    return named and not is_id and column.suggests("tagged", LIKELY)


def tags_down(table: Table) -> Iterator[dict[Column, str]]:
    """Each choice of columns for the recaptures, and the number tagged unless a title gives it."""
    for back in _recaptures(table):
        others = [column for column in numbers_tagged(table) if column is not back]
        yield from ({tagged: "tagged", back: "recaptured"} for tagged in others)
        if not others and _removal_tags.in_title(table):
            yield {back: "recaptured"}


def _recaptures(table: Table) -> list[Column]:
    """The columns that could say how many of a row's catch had a tag."""
    return (
        table.given_as("recaptured")
        or [
            column
            for column in table.columns
            if not column.given and column.whole_numbers and column.heading.number is None
            if column.suggests("recaptured", POSSIBLE) or says_came_back(column)
        ][:_MOST_CANDIDATES]
    )


def says_came_back(column: Column) -> bool:
    """Whether a heading is such as "Tags back"."""
    return column.heading.has(vocabulary.MARK) and column.heading.has(_CAME_BACK)


def with_roles(proposal: Proposal, roles: Mapping[Column, str]) -> Proposal:
    """The proposal with the columns of its tags, less the doubts that came of leaving them out."""
    doubts = tuple(
        doubt
        for doubt in proposal.doubts
        if not (doubt.columns and all(column in roles for column in doubt.columns))
    )
    return replace(proposal, roles={**proposal.roles, **roles}, doubts=doubts)


def if_catches_lack_the_tagged(
    proposal: Proposal, catches: Sequence[Column], recaptured: Sequence[Column]
) -> Iterator[Proposal]:
    """The proposal to offer beside this one, in which the catches count only untagged fish.

    There is none where recaptures outnumber a catch, or it would hide that slip.
    """
    pairs = zip(catches, recaptured, strict=False)
    outnumbered = any(np.any(back.numbers > catch.numbers) for catch, back in pairs)
    settled = any(
        column.given or column.heading.has(vocabulary.TOTAL) or proposal.roles[column] == "untagged"
        for column in catches
    )
    if not (outnumbered or settled):
        reason = f"nothing says that {listed(catches, NAMED_IN_A_DOUBT)} leave out the tagged fish"
        doubt = Doubt(DISFAVOURED, reason, catches, guess=True)
        yield proposal.with_role(catches, "untagged").with_doubts(doubt)


def of_idle_roles(reading: Reading) -> Iterator[Doubt]:
    """For a reading that uses no tags: a doubt for each role of tags that the user gave."""
    for role in ("tagged", "untagged", *_removal_tags.RECAPTURE_ROLES):
        yield from (Doubt(UNLIKELY) for _ in reading.columns(role))


def of_passes_across(reading: Reading) -> Iterator[Doubt]:
    """The evidence on tags, where no other layout could have these columns."""
    recaptured = reading.columns("recaptured")
    first_passes = [
        column for column in recaptured if column.heading.number == recaptured[0].heading.number
    ]
    back, tagged = (
        sum(np.nan_to_num(column.numbers) for column in reading.columns(role))
        for role in ("recaptured", "tagged")
    )
    reason = _against_tagging_first(
        recaptured,
        any_in_first_pass=any((column.numbers > 0).any() for column in first_passes),
        all_came_back=np.array_equal(back, tagged),
    )
    # Two passes with no tag in the first are two samples. With more, only the user can tell.
    worth_asking = (
        len(recaptured) > 2 and recaptured[0].heading.has(vocabulary.RECAPTURE) and np.any(back)
    )
    if reason:
        yield Doubt(ASK if worth_asking else RULED_OUT, reason, recaptured)
    if not reason or worth_asking:
        yield Doubt(BORNE_OUT)


def of_passes_down(
    reading: Reading, recaptured: Column, surveys: Sequence[Survey]
) -> Iterator[Doubt]:
    """The evidence on tags, where the same rows could be samples that were put back."""
    tags = [
        (counts.tagged, [back or 0 for back in counts.recaptured])
        for counts in (survey.counts for survey in surveys)
        if isinstance(counts, Passes) and counts.recaptured
    ]
    reason = _against_removal(reading, surveys)
    # With none among the first surveys, the tags are further down, or have a slip to report.
    if not reason and (tags or not _has_any(recaptured) or not reading.columns("tagged")):
        reason = _against_tagging_first(
            [recaptured],
            any_in_first_pass=any(back[0] for _, back in tags),
            all_came_back=all(sum(back) == tagged for tagged, back in tags),
        )
    yield Doubt(RULED_OUT, reason) if reason else Doubt(BORNE_OUT)
    if not tags:
        # It loses to a rival that finds some, as when two columns could each be the tagged.
        yield Doubt(DISFAVOURED)


def _has_any(recaptured: Column) -> bool:
    return any(cells.tick(cell) is not False for cell in recaptured.tally)


def _against_tagging_first(
    recaptured: Sequence[Column], *, any_in_first_pass: bool, all_came_back: bool
) -> str:
    """Why the tags do not seem to have been out before the first pass. Empty if they do."""
    names = listed(recaptured, NAMED_IN_A_DOUBT)
    if not any_in_first_pass:
        return f"no first pass has a tagged fish in {names}"
    if all_came_back and not recaptured[0].heading.has(vocabulary.RECAPTURE, "r"):
        return f"the tags in {names} add up to the number tagged, as if put on during the passes"
    return ""


def _against_removal(reading: Reading, surveys: Sequence[Survey]) -> str:
    """Why the animals do not seem to have been kept out. Empty if they do."""
    if 2 * sum(survey.counts is None for survey in surveys) > len(surveys):
        return "most surveys would have no one number tagged before the first pass"
    columns = [
        column
        for role in ("occasion", "caught", "untagged", "recaptured")
        for column in reading.columns(role)
    ]
    words = {word for column in columns for word in column.heading.words}
    for occasion in reading.columns("occasion"):
        if occasion.names_passes:
            words |= {"run", *occasion.keys[0].rstrip("0123456789").split()}
    if words & _ONLY_SEEN or not words & (_KEPT_OUT | vocabulary.PASS):
        return "nothing says that the animals were kept out"
    trend = _removal_evidence.Trend.of(surveys)
    # Samples that are put back say nothing without tags, so nobody takes those.
    some_untagged = any(
        isinstance(survey.counts, Passes) and not survey.counts.tagged for survey in surveys
    )
    falls = trend.falls if words & _KEPT_OUT or some_untagged else trend.falls_steeply
    return "" if trend.series and falls else "the catches do not fall as a removal's do"


def remark_if_could_be_removal(reading: Reading) -> None:
    """For samples that were put back: say so if they could be passes of a removal with tags."""
    passes = [column for column in reading.columns("occasion") if column.implies_removal]
    back = reading.columns("recaptured")
    if passes and back and reading.columns("at-large") and back[0].numbers[0] > 0:
        reading.remarks.append(
            "Each catch is taken to have been put back. If it was kept out, choose the layout "
            "“Removal, a row a pass” (passes-down)."
        )
