"""How a file was read, or how it could be, in the user's terms."""

from collections.abc import Sequence

from estimators.formatting import count, span
from uncounted.reading import preview
from uncounted.reading.doubts import ODD
from uncounted.reading.readings import Reading
from uncounted.reading.survey import group_name
from uncounted.reading.table.columns import listed
from uncounted.reading.table.roles import ROLES
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Option, Verdict

_DECIMAL_MARKS = {
    ".": "A point marks decimals, as in 1,234.5",
    ",": "A comma marks decimals, as in 1.234,5",
}
# Limits that keep the account short enough to read.
_MOST_REMARKS = 12
_MOST_COLUMNS_NAMED = 4
_MOST_ROWS_NAMED = 10
_LONGEST_SURVEY_NAME = 60


def source(verdict: Verdict) -> str:
    """Where the table was found, and its layout if that is settled."""
    table = verdict.table
    if table.transposed:
        headings = "headings down the side"
    elif table.heading_row:
        headings = f"headings in row {table.heading_row}"
    else:
        headings = "no headings"
    sentences = [f"Read as {table.sheet.source}, with {headings}."]
    if table.sheet.is_joined:
        sentences = [f"Read as {table.sheet.source}."]
    if verdict.trial:
        reading = verdict.trial.reading
        if reading.decimal_mark == ",":
            sentences.append("Decimal commas.")
        sentences.append(f"Layout: {reading.layout.name}.")
    return " ".join(sentences)


def roles(reading: Reading) -> str:
    """Each column under its role, those not used last."""
    parts = []
    for role in sorted(ROLES, key=lambda role: role == "ignore"):
        columns = [
            column for column in reading.columns(role) if column.heading.name or column.tally
        ]
        if columns:
            parts.append(f"{ROLES[role]}: {listed(columns, len(columns))}")
    return f"{'; '.join(parts)}."


def remarks(verdict: Verdict) -> list[str]:
    """What was assumed or left out, for the user to check."""
    said = list(verdict.remarks)
    reading = verdict.trial.reading if verdict.trial else None
    # Columns of ids take back the rows that only looked like remarks.
    if verdict.table.left_out and not (reading and reading.layout.row == "ids"):
        said.append(_rows_left_out([row.number for row in verdict.table.left_out]))
    if reading is None:
        return said
    letters = _ambiguous_letters(reading)
    if letters and "recaptured" in reading.roles:
        said.append(f"Books differ on letters. The numbers fit {', '.join(letters)}.")
    if unused := reading.given_but_unused:
        said.append(f"This layout has no use for the role given to {listed(unused)}.")
    if any(_has_other_switches(option, reading) for option in verdict.options):
        said += [f"Assumed: {switch.says}." for switch in reading.proposal.switches]
    return said + list(dict.fromkeys(reading.remarks))[:_MOST_REMARKS]


def _rows_left_out(numbers: Sequence[int]) -> str:
    noun = "row" if len(numbers) == 1 else "rows"
    named = ", ".join(map(str, numbers[:_MOST_ROWS_NAMED]))
    more = " …" if len(numbers) > _MOST_ROWS_NAMED else ""
    return f"Left out as totals, headings or remarks: {noun} {named}{more}."


def _ambiguous_letters(reading: Reading) -> list[str]:
    """How each heading was taken that is a textbook's letter with several meanings."""
    return [
        f"{column} as {ROLES[role].lower()}"
        for column, role in reading.proposal.roles.items()
        if column.heading.symbol == column.name and not column.given and len(column.hints) > 1
        if role in column.hints
    ]


def _has_other_switches(option: Option, reading: Reading) -> bool:
    other = option.trial.reading
    return other.layout is reading.layout and other.proposal.switches != reading.proposal.switches


def about(verdict: Verdict) -> list[str]:
    """The source, the roles and the remarks, for a report or a terminal."""
    used = [roles(verdict.trial.reading)] if verdict.trial else []
    return [source(verdict), *verdict.origin.remarks, *used, *remarks(verdict)]


def question(verdict: Verdict) -> str:
    """What to tell the user when no reading is settled: a refusal, or a question."""
    if verdict.refusal:
        return str(verdict.refusal)
    if len(verdict.options) > 1:
        return f"This file can be read in {len(verdict.options)} ways. Which is right?"
    doubts = [doubt for doubt in verdict.options[0].trial.doubts if doubt.reason]
    worst = max(doubts, key=lambda doubt: doubt.weight).reason
    return f"This may be the way to read the file, but {worst}. Is it right?"


def meaning(verdict: Verdict, option: Option) -> str:
    """What sets one reading apart from the others."""
    if verdict.refusal and option.choices.decimal:
        return _DECIMAL_MARKS[option.choices.decimal]
    reading = option.trial.reading
    trials = [offered.trial for offered in verdict.options]
    if verdict.trial:
        trials.append(verdict.trial)
    others = [trial.reading for trial in trials if trial is not option.trial]
    same_layout = [other for other in others if other.layout is reading.layout]
    parts = _distinguishing_roles(option.trial, same_layout) if same_layout or not others else []
    parts += [
        switch.says
        for switch in reading.proposal.switches
        if any(other.switch(switch.name) != switch.value for other in others)
    ]
    text = "; ".join(parts)
    if not text:
        return reading.layout.name
    if others and len(same_layout) == len(others):
        return text[0].upper() + text[1:]
    return f"{reading.layout.name}: {text}"


def _distinguishing_roles(trial: Trial, others: Sequence[Reading]) -> list[str]:
    """The roles that the other readings give differently. With no others, those in doubt."""
    doubted = {column for doubt in trial.doubts if doubt.weight >= ODD for column in doubt.columns}
    phrases = []
    for role, role_name in ROLES.items():
        columns = [
            column
            for column in trial.reading.columns(role)
            if any(other.roles[column.index] != role for other in others)
            or (not others and column in doubted)
        ]
        if columns:
            phrases.append(f"{listed(columns, _MOST_COLUMNS_NAMED)} as {role_name.lower()}")
    return phrases


def outcome(option: Option) -> str:
    """What a reading would give, shown by its first sound survey."""
    surveys = option.trial.surveys()
    first = next((survey for survey in surveys if not survey.problem), surveys[0])
    estimate = preview.estimate(first)
    if isinstance(estimate, str):
        return f"an error. {estimate.removesuffix('.')}"
    figure = span(estimate.low, estimate.high, estimate.write)
    if estimate.value is not None:
        figure = f"about {estimate.write(estimate.value)} ({figure})"
    if len(surveys) == 1:
        return figure
    name = group_name(first.group)[:_LONGEST_SURVEY_NAME]
    return f"{count(len(surveys))} surveys, such as {name} with {figure}"
