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
from uncounted.reading.doubts import OUTRANKED, PREFER, UNLIKELY, Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.layouts import _occasions, _row_groups, _tagging_columns
from uncounted.reading.layouts._reader import LayoutReader
from uncounted.reading.proposal import Proposal, Switch
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells, time_order, title_figures, vocabulary
from uncounted.reading.table.table import Table

_TAGS = ("released", "new-tags", "at-large", "tagged-so-far")
_ALL_TAGGED = Switch("untagged", "tagged", "every new animal was tagged")
_ONLY_FIRST = Switch("untagged", "returned", "only the first catch was tagged, and all went back")
_LOST = Switch("untagged", "lost", "those that got no tag were lost on capture")
_RETURNED = Switch("untagged", "returned", "those that got no tag were put back untagged")
_SEASON = 120
# Too far behind to be worth offering.
_UNOFFERED = OUTRANKED


def _propose(table: Table) -> Iterator[Proposal]:
    slots = (
        _tagging_columns.slot(table, _tagging_columns.CATCH),
        _tagging_columns.slot(table, ("recaptured", "percent-of-caught", "untagged")),
        _tagging_columns.slot(table, _TAGS, needed=False) + _standing(table),
        _tagging_columns.slot(table, ["lost"], needed=False),
    )
    dated = time_order.candidates(table) or time_order.unheaded(table)
    for counts in _tagging_columns.proposals(table, *slots):
        if not (counts.columns_with("caught") or counts.columns_with("recaptured")):
            continue
        occasion = next((each for each in dated if each not in counts.roles), None)
        proposal = counts.with_role([occasion] if occasion else [], "occasion")
        if any(map(proposal.columns_with, _TAGS)):
            yield from map(proposal.with_switch, (_LOST, _RETURNED))
        elif _titled(table):
            yield proposal.with_switch(_RETURNED)
            yield proposal.with_switch(_ALL_TAGGED, 1)
        else:
            yield from map(proposal.with_switch, (_ALL_TAGGED, _ONLY_FIRST))


def _standing(table: Table) -> _tagging_columns.Slot:
    """With recaptures from the first row on, a number that never changes could be the tags."""
    if not any(
        each.numbers[0] > 0
        for each in table.candidates_for("recaptured", max_doubt=0.5)
        if each.numeric
    ):
        return []
    return [
        (each, "at-large")
        for each in table.columns
        if each.unknown and each.constant and each.whole_numbers
    ]


def _titled(table: Table) -> title_figures.Figure | None:
    return title_figures.figure(
        table, lambda label: label.has(vocabulary.MARK) or label.symbol == "M"
    )


def _read(survey: Survey) -> None:
    reading = survey.reading
    survey.rows = _occasions.in_order(reading, survey.rows, reading.column("occasion"))
    caught, recaptured = _tagging_columns.catch_and_recaptures(survey)
    returned = reading.switch("untagged") == "returned"
    role = next((role for role in _TAGS if reading.columns(role)), "released")
    tags = survey.read_column("at_large" if returned else "released", role)
    if caught[0] is None and not recaptured[0] and tags and tags[0] and role != "released":
        # The row on which the marking was written down.
        caught[0] = tags[0]

    if not returned:
        survey.counts = Samples(
            caught, recaptured, _released(survey, role, tags, caught, recaptured)
        )
        if recaptured[0]:
            rule = (
                "no tags were at large yet. If some were put out beforehand, add a column "
                "“Tags at large”"
            )
            raise reading.cell_error(*survey.places["recaptured"][0], rule)
    elif not tags:
        survey.counts = Samples(
            caught, recaptured, at_large=_tagged_once(survey, caught, recaptured)
        )
    elif role == "at-large":
        standing = [tags[0] or 0]
        for each in tags[1:]:
            standing.append(standing[-1] if each is None else each)
        survey.counts = Samples(caught, recaptured, at_large=standing)
    else:
        new = _new_tags(survey, role, tags, caught, recaptured)
        at_large = accumulate([0, *(each or 0 for each in new[:-1])])
        survey.counts = Samples(caught, recaptured, at_large=list(at_large))
    if returned:
        survey.notes.append(
            Note(
                "put-back", "Every animal is taken as put back, and the untagged as still untagged."
            )
        )


def _tagged_once(survey: Survey, caught: Numbers, recaptured: Numbers) -> Numbers:
    figure = _titled(survey.reading.table)
    if figure and (recaptured[0] or figure.value != caught[0]):
        survey.reading.remarks.append(
            f"The {figure.value:,.0f} tags at large were taken from row {figure.row}."
        )
        return [figure.value] * len(caught)
    return [0, *[caught[0]] * (len(caught) - 1)]


def _released(
    survey: Survey, role: str, tags: Numbers, caught: Numbers, recaptured: Numbers
) -> Numbers | None:
    if tags and role == "released":
        return tags
    if tags:
        new = _new_tags(survey, role, tags, caught, recaptured)
        return [n if n is None else n + (k or 0) for n, k in zip(new, recaptured, strict=True)]
    if lost := survey.read_column("released", "lost"):
        return [n and n - (dead or 0) for n, dead in zip(caught, lost, strict=True)]
    return None


def _new_tags(
    survey: Survey, role: str, tags: Numbers, caught: Numbers, recaptured: Numbers
) -> Numbers:
    """How many more tags each occasion left at large. The last cannot matter, and may be None."""
    column, rows = survey.reading.required_column(role), survey.rows
    if role == "released":
        new = [n if n is None else n - (k or 0) for n, k in zip(tags, recaptured, strict=True)]
    elif role == "new-tags":
        new = list(tags) if any(tags[1:]) else [tags[0], *[0] * (len(tags) - 1)]
    else:
        if role == "at-large" and tags[0]:
            raise survey.reading.cell_error(rows[0], column, "none had been tagged yet")
        totals = [0, *tags] if role == "tagged-so-far" else [0, *tags[1:], None]
        rows = rows if role == "tagged-so-far" else [*rows[1:], rows[-1]]
        new = [None if b is None else b - (a or 0) for a, b in pairwise(totals)]
    for at, (row, more, n, k) in enumerate(zip(rows, new, caught, recaptured, strict=True)):
        if more is None and at < len(rows) - 1:
            raise survey.reading.cell_error(
                row, column, "a number is needed. A blank is not a zero"
            )
        if more is not None and n is not None and more > n - (k or 0) >= 0:
            rule = (
                f"that is {more:,.0f} new tags, and only {n - (k or 0):,.0f} were caught untagged"
            )
            raise survey.reading.cell_error(row, column, rule)
    return new


def _review(reading: Reading, surveys: Sequence[Survey]) -> Iterator[Doubt]:
    if 2 * sum(len(each.rows) == 1 for each in surveys) > len(surveys) and not _titled(
        reading.table
    ):
        yield Doubt(UNLIKELY, "each survey would have only one occasion")
    sound = [each for each in surveys if not each.problem]
    leans = [_lean(each, each.counts) for each in sound if isinstance(each.counts, Samples)]
    yield Doubt(sum(leans) / len(leans) if leans else 0)


def _lean(survey: Survey, counts: Samples) -> float:
    """How far one survey's numbers speak against this way of keeping track of its tags."""
    reading, returned = survey.reading, counts.at_large is not None
    n, k = _plain(counts.caught), _plain(counts.recaptured)
    role = next((role for role in _TAGS if reading.columns(role)), None)
    if role is None:
        if not returned or _titled(reading.table):
            return 0
        evidence = -math.inf if reading.columns("lost") else _for_tagging_once(n, k)
        return _UNOFFERED if evidence <= -3 else PREFER * (evidence <= 3)
    if counts.at_large:
        tags = _plain(counts.at_large)
        if tags[0]:
            return _lean_with_tags_out(survey, tags, n, k)
        new = [after - before for before, after in pairwise(tags)]
    else:
        new = [back - old for back, old in zip(_plain(counts.released or n), k, strict=True)][:-1]

    if role == "tagged-so-far" and min(new, default=0) < 0:
        return 3 * PREFER
    untagged = [caught - old for caught, old in zip(n, k, strict=True)][:-1]
    dead = [row.cells[each.index] for each in reading.columns("lost") for row in survey.rows[:-1]]
    lost = sum(cells.rough_number(cell, reading.decimal_mark) or 0 for cell in dead)
    unexplained = max(sum(untagged) - sum(new) - lost, 0) / max(sum(untagged), 1)
    if not unexplained:
        return _UNOFFERED * returned
    says_released = role == "released" and not reading.required_column(role).heading.has(
        vocabulary.MARK
    )
    if len(new) > 1 and not any(new[1:]) and role != "released":
        return PREFER * (not returned)
    undecided = unexplained > 0.5 and not says_released
    return PREFER + 2 * unexplained + PREFER * (returned and not undecided)


def _lean_with_tags_out(survey: Survey, tags: list[float], n: list[float], k: list[float]) -> float:
    """With tags out from the first row, the rows could as well be separate surveys."""
    occasion, column = survey.reading.column("occasion"), survey.reading.required_column("at-large")
    steps = [after - before for before, after in pairwise(tags)]
    room = [caught - old for caught, old in zip(n, k, strict=True)][:-1]
    if column.given == "at-large" or not any(steps) or steps == room:
        lean = 0.0
    elif all(0 <= step <= most for step, most in zip(steps, room, strict=True)) or (
        column.heading.has(vocabulary.AT_LARGE)
        or all(abs(step) <= 0.1 * tags[0] and step <= 0 for step in steps)
    ):
        lean = 0 if column.heading.has(vocabulary.AT_LARGE) else PREFER
    else:
        lean = 3 * PREFER
    if not k[0] and tags[0] <= n[0]:
        # The first row may be the marking itself.
        lean += OUTRANKED if tags[0] == n[0] else 0.5
    if occasion is None:
        return lean + PREFER
    days = time_order.days_spanned([row.cells[occasion.index] for row in survey.rows])
    return lean + OUTRANKED * (days > _SEASON)


def _for_tagging_once(n: list[float], k: list[float]) -> float:
    """How much better, in deviance, a level share with tags fits than one that grows."""
    n_first, recaptures = n[0], sum(k)
    tags = list(accumulate(caught - old for caught, old in zip(n, k, strict=True)))[:-1]
    if len(n) < 3 or not (recaptures and min(tags) > 0) or max(k) > n_first:
        return -math.inf

    def deviance(shares: list[float]) -> float:
        """Of the later recaptures, shared out in proportion to these."""
        expected = [recaptures * each / sum(shares) for each in shares]
        pairs = zip(k[1:], expected, strict=True)
        return 2 * sum(seen * math.log(seen / mean) for seen, mean in pairs if seen)

    level = deviance(n[1:])
    growing = deviance([caught * out for caught, out in zip(n[1:], tags, strict=True)])
    return growing - level if level < 2 * len(n) else -math.inf


def _plain(numbers: Numbers) -> list[float]:
    return [each or 0 for each in numbers]


LAYOUT = Layout(
    key="repeated",
    name="Repeated samples, a row an occasion",
    kind=KIND,
    row="occasion",
    required_roles=("caught", "recaptured"),
    optional_roles=("occasion", "untagged", "percent-of-caught", "lost", "tagged", *_TAGS),
    noted_if_unused=(*_tagging_columns.MINDS, "unknown"),
    typical_columns=("recaptured", "at-large", "occasion"),
    requirement="the numbers caught and recaptured on each occasion",
    template="""Site,Occasion,Caught,Recaptured,Released
Old orchard,1,18,,18
Old orchard,2,22,5,22
Old orchard,3,25,11,24
Old orchard,4,21,12,
""",
)
READER = LayoutReader(
    LAYOUT,
    propose=_propose,
    find=lambda reading: _row_groups.each_group(reading, _read),
    review=_review,
)
