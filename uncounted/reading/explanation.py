"""How a file was read, or how it could be, in the user's terms."""

from collections.abc import Sequence

from estimators.formatting import count, span
from uncounted.reading import preview
from uncounted.reading.readings import Reading
from uncounted.reading.survey import group_name
from uncounted.reading.table.columns import listed
from uncounted.reading.table.roles import ROLES
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Option, Verdict

_MARKS = {
    ".": "A point marks decimals, as in 1,234.5",
    ",": "A comma marks decimals, as in 1.234,5",
}
_MOST_REMARKS, _MOST_NAMED = 12, 4


def source(verdict: Verdict) -> str:
    """Where the table was found, and its layout if that is settled."""
    table, trial = verdict.table, verdict.trial
    headed = f"headings in row {table.heading_row}" if table.heading_row else "no headings"
    headed = "headings down the side" if table.transposed else headed
    commas = " Decimal commas." if trial and trial.reading.decimal_mark == "," else ""
    layout = f" Layout: {trial.reading.layout.name}." if trial else ""
    return f"Read as {table.sheet.source}, with {headed}.{commas}{layout}"


def roles(reading: Reading) -> str:
    """Each column under its role, those not used last."""
    parts = [
        f"{words}: {listed(named, len(named))}"
        for role, words in sorted(ROLES.items(), key=lambda pair: pair[0] == "ignore")
        if (named := [each for each in reading.columns(role) if each.heading.name or each.tally])
    ]
    return f"{'; '.join(parts)}."


def remarks(verdict: Verdict) -> list[str]:
    """What was assumed or left out, for the user to check."""
    found, rows = list(verdict.remarks), [str(row.number) for row in verdict.table.left_out]
    if rows and not (verdict.trial and verdict.trial.reading.layout.row == "ids"):
        found.append(
            f"Left out as totals, headings or remarks: {'row' if len(rows) == 1 else 'rows'} "
            f"{', '.join(rows[:10])}{' …' * (len(rows) > 10)}."
        )
    if verdict.trial:
        reading = verdict.trial.reading
        letters = [
            f"{column} as {ROLES[role].lower()}"
            for column, role in reading.proposal.roles.items()
            if column.heading.symbol == column.name and not column.given and len(column.hints) > 1
            if role in column.hints
        ]
        if letters and "recaptured" in reading.roles:
            found.append(f"Books differ on letters. The numbers fit {', '.join(letters)}.")
        if reading.given_but_unused:
            found.append(
                f"This layout has no use for the role given to {listed(reading.given_but_unused)}."
            )
        if any(_other_switches(option, reading) for option in verdict.options):
            found += [f"Assumed: {each.says}." for each in reading.proposal.switches]
        found += list(dict.fromkeys(reading.remarks))[:_MOST_REMARKS]
    return found


def _other_switches(option: Option, reading: Reading) -> bool:
    other = option.trial.reading
    return other.layout is reading.layout and other.proposal.switches != reading.proposal.switches


def about(verdict: Verdict) -> list[str]:
    """All of it, for a report or a terminal."""
    used = [roles(verdict.trial.reading)] if verdict.trial else []
    return [source(verdict), *used, *remarks(verdict)]


def question(verdict: Verdict) -> str:
    if verdict.refusal:
        return str(verdict.refusal)
    if len(verdict.options) > 1:
        return f"This file can be read in {len(verdict.options)} ways. Which is right?"
    doubts = [each for each in verdict.options[0].trial.doubts if each.reason]
    worst = max(doubts, key=lambda each: each.weight).reason
    return f"This may be the way to read the file, but {worst}. Is it right?"


def meaning(verdict: Verdict, option: Option) -> str:
    """What sets one reading apart from the others."""
    if verdict.refusal and option.choices.decimal:
        return _MARKS[option.choices.decimal]
    reading = option.trial.reading
    trials = [each.trial for each in verdict.options] + ([verdict.trial] if verdict.trial else [])
    others = [each.reading for each in trials if each is not option.trial]
    alike = [each for each in others if each.layout is reading.layout]
    parts = _columns(option.trial, alike) if len(alike) == len(others) or alike else []
    parts += [
        switch.says
        for switch in reading.proposal.switches
        if any(each.switch(switch.name) != switch.value for each in others)
    ]
    text = "; ".join(parts)
    if others and len(alike) == len(others) and text:
        return text[0].upper() + text[1:]
    return f"{reading.layout.name}: {text}" if text else reading.layout.name


def _columns(trial: Trial, others: Sequence[Reading]) -> list[str]:
    reading = trial.reading
    doubted = {column for each in trial.doubts if each.weight >= 1 for column in each.columns}
    by_role = {
        role: [
            column
            for column in reading.columns(role)
            if any(each.roles[column.index] != role for each in others)
            or (not others and column in doubted)
        ]
        for role in ROLES
    }
    return [
        f"{listed(columns, _MOST_NAMED)} as {ROLES[role].lower()}"
        for role, columns in by_role.items()
        if columns
    ]


def outcome(option: Option) -> str:
    """What a reading would give."""
    surveys = option.trial.surveys()
    first = next((each for each in surveys if not each.problem), surveys[0])
    found = preview.estimate(first)
    if isinstance(found, str):
        return f"an error. {found.removesuffix('.')}"
    limits = span(found.low, found.high, found.write)
    figure = limits if found.value is None else f"about {found.write(found.value)} ({limits})"
    if len(surveys) == 1:
        return figure
    return f"{count(len(surveys))} surveys, such as {group_name(first.group)[:60]} with {figure}"
