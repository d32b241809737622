"""What the layouts with columns of tagged, caught and recaptured have in common."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators import Note
from uncounted.reading.doubts import ASK, DISFAVOURED, ODD, RULED_OUT, Doubt
from uncounted.reading.proposal import Proposal
from uncounted.reading.survey import Survey
from uncounted.reading.table import time_order
from uncounted.reading.table.columns import GUESS, Column
from uncounted.reading.table.hints import CERTAIN, POSSIBLE
from uncounted.reading.table.table import Table

CATCH = ("caught", "untagged")
PERCENTS = ("percent-of-caught", "percent-of-tagged")
RECAPTURES = ("recaptured", *PERCENTS, "untagged")
NOTED_IF_UNUSED = (
    "tagged",
    "caught",
    "recaptured",
    "untagged",
    "released",
    "lost",
    "new-tags",
    "at-large",
)

# The ways to supply one quantity, such as the catch: each a column and its role, or no column.
Slot = list[tuple[Column | None, str]]

# Every combination of the slots is tried, so each holds only its likeliest columns.
_MOST_OPTIONS = 6
# A slot with more roles than this holds twice as many.
_FEW_ROLES = 3
# With this many rows, nothing but 0 and 1 is too much luck for a catch.
_MANY_ROWS = 10
# One column may be guessed, and only if the others' doubts add up to no more than this.
_DOUBT_BESIDE_A_GUESS = 0.75
# Of two readings that agree, this puts first the one that uses more of the file.
_LEAVES_A_COLUMN_OUT = 0.3
# Half of a percentage's last digit, and a little for the error of floating point.
_HALF_A_DIGIT = 0.5001


def slot(table: Table, roles: Sequence[str], *, needed: bool = True) -> Slot:
    """The columns that could fill one of these roles, the likeliest first.

    If a column is `needed` and no heading clearly offers one, any column of counts is a candidate.
    If none is needed, going without is a candidate too.
    """
    hinted = [
        (column, role)
        for role in roles
        for column in table.candidates_for(role)
        if column.given or column.numeric or (role in PERCENTS and column.tally)
        if not _numbers_occasions(column)
    ]
    hinted.sort(key=lambda pair: pair[0].hints[pair[1]])
    options: Slot = [*hinted]
    if needed and not any(
        column.hints[role] < POSSIBLE and role != "untagged" for column, role in hinted
    ):
        options += [
            (column, roles[0])
            for column in table.columns
            if column.unknown and column.whole_numbers and not column.serial
        ]
    limit = 2 * _MOST_OPTIONS if len(roles) > _FEW_ROLES else _MOST_OPTIONS
    return options[:limit] if needed else [*options[:limit], (None, "")]


def _numbers_occasions(column: Column) -> bool:
    return "occasion" in column.hints and len(column.cells) > 2 and time_order.counts_up(column)


def proposals(table: Table, *slots: Slot) -> Iterator[Proposal]:
    """Each way to fill the slots with different columns."""
    for combination in product(*slots):
        chosen = [(column, role) for column, role in combination if column]
        columns = {column for column, _ in chosen}
        roles = {role for _, role in chosen}
        if len(columns) < len(chosen) or len(roles) < len(chosen):
            continue
        doubts = [column.hints.get(role, GUESS) for column, role in chosen]
        if GUESS in doubts and sum(doubts) > GUESS + _DOUBT_BESIDE_A_GUESS:
            continue
        proposal = Proposal()
        for column, role in chosen:
            proposal = proposal.with_hinted_role(column, role)
        redundant = list(_redundant_columns(table, proposal))
        if any(column.hints for column in redundant):
            proposal = proposal.with_doubts(Doubt(_LEAVES_A_COLUMN_OUT))
        yield proposal.with_doubts(*_doubts(table, proposal)).with_redundant(redundant)


def _doubts(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    """Evidence against a catch of only 0 and 1, and against working out a count that is there."""
    for column in proposal.columns_with("caught"):
        if column.binary and len(column.cells) >= _MANY_ROWS:
            yield Doubt(RULED_OUT, f"{column} holds only 0 and 1, so it is no catch", [column])
    # A count is better than the same worked out from other columns.
    if not proposal.columns_with("recaptured"):
        yield Doubt(ODD)
    if not proposal.columns_with("caught") and any(
        column.numeric for column in table.candidates_for("caught", weakest_hint=CERTAIN)
    ):
        yield Doubt(DISFAVOURED)


def _redundant_columns(table: Table, proposal: Proposal) -> Iterator[Column]:
    """Unused columns that follow from the used ones, as the untagged or a running total do."""
    derived, new_tags = _derived_counts(proposal, len(table.rows))
    for column in table.columns:
        all_numbers = column.numeric and column.filled == np.isfinite(column.numbers).sum()
        if not all_numbers or column in proposal.roles or column.given:
            continue
        if any(_agree(column.numbers, counts) for counts in derived) or any(
            _agree(rise, new) for rise in _rises(column.numbers) for new in new_tags
        ):
            yield column


def _derived_counts(proposal: Proposal, rows: int) -> tuple[list[ArrayLike], list[ArrayLike]]:
    """The columns that could be worked out from the used ones: all, and those of new tags."""
    used = {role: np.nan_to_num(column.numbers) for column, role in proposal.roles.items()}
    recaptured = used.get("recaptured", used.get("caught", 0) - used.get("untagged", 0))
    caught = used.get("caught", used.get("untagged", 0) + recaptured)
    untagged = caught - recaptured
    lost = used.get("lost", 0)
    derived = [caught, recaptured, untagged, caught - lost, np.zeros(rows)]
    new_tags = [untagged, untagged - lost]
    if "released" in used:
        new_tags.append(used["released"] - recaptured)
        derived.append(caught - used["released"])
    if "new-tags" in used:
        new_tags.append(used["new-tags"])
    if "at-large" in used:
        new_tags.append(np.diff(used["at-large"], append=np.nan))
    if "tagged-so-far" in used:
        new_tags.append(np.diff(used["tagged-so-far"], prepend=0))
    for new in new_tags:
        derived += [new, new + recaptured, untagged - new]
    return [*derived], [*new_tags]


def _rises(totals: NDArray[np.float64]) -> tuple[ArrayLike, ArrayLike]:
    """Each row's addition to a running total: if the total includes that row, and if not."""
    since = np.diff(totals, prepend=0)
    until = np.diff(totals, append=0)
    # A running total drops only where the next survey begins.
    return np.where(since < 0, totals, since), np.where(until == -totals, np.nan, until)


def _agree(one: ArrayLike, other: ArrayLike) -> bool:
    """Whether two columns are equal wherever both have a number, and on one row at least."""
    gaps = np.atleast_1d(np.subtract(one, other))
    # The last release is blank or 0 by custom.
    gaps = gaps[:-1] if len(gaps) > 2 else gaps
    return bool((gaps == 0).any() and not np.nan_to_num(gaps).any())


def unused_recaptures(table: Table, proposal: Proposal) -> Iterator[Doubt]:
    """Doubts of a reading that passes over recaptures, and so is likely of the wrong method."""
    for column in table.candidates_for("recaptured", weakest_hint=CERTAIN):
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
        untagged = numbers("caught", "untagged")
        recaptured = numbers("recaptured", "recaptured")
        return plus_recaptures(untagged, recaptured), recaptured
    caught = numbers("caught", "caught")
    if reading.columns("recaptured"):
        return caught, numbers("recaptured", "recaptured")
    for role, wholes in zip(PERCENTS, (caught, tagged), strict=True):
        if reading.columns(role):
            return caught, _from_percents(survey, role, numbers("recaptured", role), wholes)
    untagged = numbers("recaptured", "untagged")
    return caught, [
        None if catch is None or new is None else catch - new
        for catch, new in zip(caught, untagged, strict=True)
    ]


def plus_recaptures(
    counts: Sequence[float | None], recaptured: Sequence[float | None]
) -> list[float | None]:
    """Each count with its row's recaptures added. A blank count stays blank."""
    return [
        None if count is None else count + (again or 0)
        for count, again in zip(counts, recaptured, strict=True)
    ]


def _from_percents(
    survey: Survey, role: str, percents: Sequence[float | None], wholes: Sequence[float | None]
) -> list[float | None]:
    """The recaptures that these shares stand for. Each must be whole, to within its rounding."""
    column = survey.reading.required_column(role)
    # A cell formatted as a percentage holds its fraction.
    fractions = column.numeric and np.nanmax(column.numbers, initial=0) <= 1 and not column.binary
    scale = 1 if fractions else 100
    recaptured: list[float | None] = []
    for row, percent, whole in zip(survey.rows, percents, wholes, strict=True):
        if percent is None or whole is None:
            recaptured.append(None)
            continue
        exact = whole * percent / scale
        decimals = len(f"{percent:.10g}".partition(".")[2])
        if abs(exact - round(exact)) > whole * _HALF_A_DIGIT * 10**-decimals / scale:
            rule = f"that share of {whole:,.0f} is no whole number. Give the number recaptured"
            raise survey.reading.cell_error(row, column, rule)
        recaptured.append(float(round(exact)))
    base = "catch" if role == "percent-of-caught" else "number tagged"
    share = "a fraction" if fractions else "a percentage"
    text = f"The recaptures were worked out from column {column}, as {share} of the {base}."
    survey.notes.append(Note("from-percent", text))
    survey.reading.remarks.append(text)
    return recaptured
