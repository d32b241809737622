"""What the layouts with columns of tagged, caught and recaptured have in common."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from estimators import Note
from uncounted.reading.doubts import ASK, PREFER, RULED_OUT, Doubt
from uncounted.reading.proposal import Proposal
from uncounted.reading.survey import Survey
from uncounted.reading.table import time_order
from uncounted.reading.table.columns import GUESS, Column
from uncounted.reading.table.table import Table

CATCH = ("caught", "untagged")
PERCENTS = ("percent-of-caught", "percent-of-tagged")
RECAPTURES = ("recaptured", *PERCENTS, "untagged")
MINDS = ("tagged", "caught", "recaptured", "untagged", "released", "lost", "new-tags", "at-large")

Slot = list[tuple[Column | None, str]]

_MOST_OPTIONS, _MANY_ROWS = 6, 10


def slot(table: Table, roles: Sequence[str], *, needed: bool = True) -> Slot:
    """The columns that could fill one of these roles. With no other, any column of counts could."""
    found = [
        (column, role)
        for role in roles
        for column in table.candidates_for(role)
        if column.given or column.numeric or (role in PERCENTS and column.tally)
    ]
    found = [pair for pair in found if not _numbers_occasions(pair[0])]
    found.sort(key=lambda pair: pair[0].hints[pair[1]])
    if needed and not any(each.hints[role] < 1 and role != "untagged" for each, role in found):
        unknown = [
            each
            for each in table.columns
            if each.unknown and each.whole_numbers and not each.serial
        ]
        found += [(column, roles[0]) for column in unknown]
    options: Slot = [*found[: 2 * _MOST_OPTIONS if len(roles) > 3 else _MOST_OPTIONS]]
    return options if needed else [*options, (None, "")]


def _numbers_occasions(column: Column) -> bool:
    return "occasion" in column.hints and len(column.cells) > 2 and time_order.counts_up(column)


def proposals(table: Table, *slots: Slot) -> Iterator[Proposal]:
    """Each way to fill the slots with different columns."""
    for chosen in product(*slots):
        columns, roles = (
            [each for each, _ in chosen if each],
            [role for each, role in chosen if each],
        )
        if len(set(columns)) < len(columns) or len(set(roles)) < len(roles):
            continue
        doubts = [each.hints.get(role, GUESS) for each, role in chosen if each]
        # One column may be guessed, and only if the others are plain.
        if GUESS in doubts and sum(doubts) > GUESS + 0.75:
            continue
        proposal = Proposal()
        for column, role in chosen:
            proposal = proposal.with_hinted_role(column, role)
        spare = list(_repeats(table, proposal))
        # Of two readings that agree, the one to show is the one that uses more of the file.
        unshown = Doubt(0.3 * any(each.hints for each in spare))
        yield proposal.with_doubts(unshown, *_doubts(table, proposal)).with_redundant(spare)


def _doubts(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    for column in proposal.columns_with("caught"):
        if column.binary and len(column.cells) >= _MANY_ROWS:
            yield Doubt(RULED_OUT, f"{column} holds only 0 and 1, so it is no catch", [column])
    # A count is better than the same worked out from other columns.
    yield Doubt(0 if proposal.columns_with("recaptured") else 1)
    if not proposal.columns_with("caught") and any(
        each.numeric for each in table.candidates_for("caught", max_doubt=0)
    ):
        yield Doubt(PREFER)


def _repeats(table: Table, proposal: Proposal) -> Iterator[Column]:
    """Unused columns that follow from the used ones, as the untagged or a running total do."""
    known = {role: np.nan_to_num(column.numbers) for column, role in proposal.roles.items()}
    old = known.get("recaptured", known.get("caught", 0) - known.get("untagged", 0))
    caught = known.get("caught", known.get("untagged", 0) + old)
    sums = [caught, old, caught - old, caught - known.get("lost", 0), np.zeros(len(table.rows))]
    news = [caught - old, caught - old - known.get("lost", 0)]
    if "released" in known:
        news += [known["released"] - old]
        sums += [caught - known["released"]]
    news += [known[role] for role in ("new-tags",) if role in known]
    for role, ends in (("at-large", {"append": np.nan}), ("tagged-so-far", {"prepend": 0})):
        news += [np.diff(known[role], **ends)] if role in known else []
    sums += [*news, *(new + old for new in news), *(caught - old - new for new in news)]
    for column in table.columns:
        sound = column.numeric and column.filled == np.isfinite(column.numbers).sum()
        if sound and column not in proposal.roles and not column.given:
            numbers = column.numbers
            # A running total drops only where the next survey begins.
            since, until = np.diff(numbers, prepend=0), np.diff(numbers, append=0)
            rises = np.where(since < 0, numbers, since), np.where(until == -numbers, np.nan, until)
            if any(_agree(numbers, each) for each in sums) or any(
                _agree(rise, new) for rise in rises for new in news
            ):
                yield column


def _agree(one: np.typing.ArrayLike, other: np.typing.ArrayLike) -> bool:
    gaps = np.atleast_1d(np.subtract(one, other))
    # The last release is blank or 0 by custom.
    gaps = gaps[:-1] if len(gaps) > 2 else gaps
    return bool((gaps == 0).any() and not np.nan_to_num(gaps).any())


def unused_recaptures(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    """A reading that passes over recaptures is likely of the wrong method altogether."""
    for column in table.candidates_for("recaptured", max_doubt=0):
        if column not in proposal.roles and column.numeric and np.nansum(column.numbers) > 0:
            yield Doubt(ASK, f"it makes no use of the recaptures in {column}", [column])


def could_be_recaptures(column: Column, catch: Column) -> bool:
    """Whether the cells have the shape of recaptures, under a heading that does not deny it."""
    if not ((column.unknown or "recaptured" in column.hints) and column.whole_numbers):
        return False
    numbers = np.nan_to_num(column.numbers)
    grows = len(numbers) > 1 and numbers[0] == 0 and (numbers[1:] > 0).mean() >= 0.5
    return bool(grows and (numbers <= np.nan_to_num(catch.numbers)).all())


def catch_and_recaptures(
    survey: Survey, tagged: Sequence[float | None] = ()
) -> tuple[list[float | None], list[float | None]]:
    """Each row's numbers caught and recaptured, from whichever two columns give them."""
    reading = survey.reading

    def numbers(name: str, role: str) -> list[float | None]:
        return survey.read_cells(
            name, [(row, reading.required_column(role)) for row in survey.rows]
        )

    if not reading.columns("caught"):
        new, old = numbers("caught", "untagged"), numbers("recaptured", "recaptured")
        return [n if n is None else n + (k or 0) for n, k in zip(new, old, strict=True)], old
    caught = numbers("caught", "caught")
    if reading.columns("recaptured"):
        return caught, numbers("recaptured", "recaptured")
    for role, wholes in zip(PERCENTS, (caught, tagged), strict=True):
        if reading.columns(role):
            return caught, _from_percents(survey, role, numbers("recaptured", role), wholes)
    new = numbers("recaptured", "untagged")
    return caught, [
        None if n is None or u is None else n - u for n, u in zip(caught, new, strict=True)
    ]


def _from_percents(
    survey: Survey, role: str, percents: Sequence[float | None], wholes: Sequence[float | None]
) -> list[float | None]:
    column, found = survey.reading.required_column(role), list[float | None]()
    # A cell formatted as a percentage holds its fraction.
    fractions = column.numeric and np.nanmax(column.numbers, initial=0) <= 1 and not column.binary
    for row, percent, whole in zip(survey.rows, percents, wholes, strict=True):
        if percent is None or whole is None:
            found.append(None)
            continue
        exact = whole * percent / (1 if fractions else 100)
        digits = len(f"{percent:.10g}".partition(".")[2])
        rounding = whole * 0.5001 * 10**-digits / (1 if fractions else 100)
        if abs(exact - round(exact)) > rounding:
            rule = f"that share of {whole:,.0f} is no whole number. Give the number recaptured"
            raise survey.reading.cell_error(row, column, rule)
        found.append(float(round(exact)))
    of = "catch" if role == PERCENTS[0] else "number tagged"
    share = "a fraction" if fractions else "a percentage"
    text = f"The recaptures were worked out from column {column}, as {share} of the {of}."
    survey.notes.append(Note("from-percent", text))
    survey.reading.remarks.append(text)
    return found
