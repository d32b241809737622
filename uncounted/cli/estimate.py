"""`uncounted estimate FILE`: a file's results on standard output."""

import argparse
import shlex
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from estimators import InputError
from uncounted.checks import worded
from uncounted.kinds.kind import Settings
from uncounted.tables import changes, pooling, reports, season, telling
from uncounted.tables.numbers import read_list
from uncounted.tables.reading import sheets
from uncounted.tables.reading.columns import listed
from uncounted.tables.reading.layouts import LAYOUTS
from uncounted.tables.reading.limits import MOST_BYTES, FileError
from uncounted.tables.reading.roles import ROLES
from uncounted.tables.reading.table import Table
from uncounted.tables.reading.trial import Trial
from uncounted.tables.reading.verdict import Choices, Verdict, decide
from uncounted.tables.workup import Workup, by_size

_HINTS = {
    "column": f"Use --column NAME=ROLE for each, where ROLE is one of {', '.join(ROLES)}.",
    "decimal": "Use --decimal point or --decimal comma.",
    "encoding": "Or use --encoding.",
    "sheet": "",
    "": "",
}
_MARKS = {"point": ".", "comma": ","}
_SWITCHES = ("untagged", "weighed", "tare")


def run(options: argparse.Namespace) -> int:
    """Returns 0 if every survey was read, 1 if some were invalid, and 2 if the file was."""
    try:
        verdict = _verdict(options)
        if verdict.trial is None:
            return _ask(verdict)
        workup = _work_up(verdict.trial, options)
    except OSError as error:
        return _refuse(f"{options.file} cannot be opened: {error.strerror}.")
    except FileError as error:
        return _refuse(f"{error} {_HINTS[error.option]}")
    except InputError as error:
        return _refuse(worded(error, f"--{error.field.replace('_', '-')}"))

    if options.format == "csv":
        sys.stdout.buffer.write(reports.to_csv(workup, mark=False))
    else:
        text = reports.to_json(workup) if options.format == "json" else reports.to_text(workup)
        print(
            text.encode(sys.stdout.encoding or "utf-8", "replace").decode(
                sys.stdout.encoding or "utf-8"
            )
        )
    sys.stdout.flush()
    rows: list[season.Result | changes.Series] = [*workup.results, *workup.changes]
    problems = [f"Error in {each.name}. {each.problem}" for each in rows if each.problem]
    offers = ["It could also be read another way.", *_options(verdict)] if verdict.options else []
    _tell(*telling.about(verdict), *workup.about, *offers, *_more(workup), *problems)
    return 1 if problems else 0


def _work_up(trial: Trial, options: argparse.Namespace) -> Workup:
    trial = by_size(trial, read_list("sizes", options.sizes or ""))
    method = options.method or season.usual_method(trial)
    settings = Settings(method, options.level, options.design, options.scale_sd)
    workup = Workup.alone(trial, settings, _progress)
    labels = workup.labels
    within = labels.named("pool_within", options.pool_within)
    across = labels.named("pool_across", options.pool_across)
    if options.pool or within or across:
        apart = [name for name in labels.names if name in {*labels.kinds, *within} - {*across}]
        workup = workup.pooled(apart, _progress)
    if options.total is not None:
        workup = workup.added_up(labels.named("total", filter(None, options.total)))
    if options.change is not None:
        workup = workup.compared(*labels.named("change", [options.change]))
    _progress("", 0, 0)
    return workup


def _progress(doing: str, done: int, of: int) -> None:
    if sys.stderr.isatty():
        text = f"{doing} {done:,} of {of:,}" if done < of else ""
        print(f"\r{text:40}\r", end="", file=sys.stderr, flush=True)


def _more(workup: Workup) -> Iterator[str]:
    """What else this file could give."""
    pooled = any(each.alone for each in workup.results)
    if not pooled and (offer := pooling.offer(workup.results, workup.labels.kinds)):
        yield f"{offer} Use --pool."
    for name in [] if workup.changes else changes.offered(workup.results, workup.labels)[:1]:
        yield f"To see how each site changed, use {shlex.join(['--change', name])}."


def _verdict(options: argparse.Namespace) -> Verdict:
    with sys.stdin.buffer if options.file == "-" else Path(options.file).open("rb") as file:
        book = sheets.read(file.read(MOST_BYTES + 1), encoding=options.encoding)
    if options.layout not in (None, *LAYOUTS):
        raise InputError("layout", options.layout, f"it must be one of {', '.join(LAYOUTS)}")
    switches = {name: value for name in _SWITCHES if (value := getattr(options, name))}
    choices = Choices(options.sheet, options.layout, _MARKS.get(options.decimal), switches=switches)
    verdict = decide(book, choices, season.alike)
    if options.column:
        roles = dict(_role(verdict.table, pair) for pair in options.column)
        verdict = decide(book, replace(choices, roles=roles), season.alike)
    return verdict


def _role(table: Table, pair: str) -> tuple[int, str]:
    name, _, role = pair.rpartition("=")
    if role not in ROLES:
        raise InputError(
            "column", pair, f"it must be NAME=ROLE, with a role among {', '.join(ROLES)}"
        )
    if (index := _column(table, name)) is None:
        raise InputError("column", pair, f"the columns are {listed(table.columns)}")
    return index, role


def _column(table: Table, name: str) -> int | None:
    names = [each.name for each in table.headings]
    for spellings, wanted in (
        (names, name),
        ([each.casefold() for each in names], name.casefold()),
        ([str(index + 1) for index in range(len(names))], name.removeprefix("#")),
    ):
        if wanted in spellings:
            return spellings.index(wanted)
    return None


def _ask(verdict: Verdict) -> int:
    _tell(*telling.about(verdict))
    if not verdict.options and verdict.refusal:
        raise verdict.refusal
    return _refuse(f"{telling.question(verdict)} Run it again with its flags.", *_options(verdict))


def _options(verdict: Verdict) -> Iterator[str]:
    for option in verdict.options:
        yield f"- {telling.meaning(verdict, option)}. That gives {telling.outcome(option)}."
        yield f"    {shlex.join(_flags(verdict.table, option.choices))}"


def _flags(table: Table, choices: Choices) -> Iterator[str]:
    if choices.layout:
        yield from ("--layout", choices.layout)
    for index, role in sorted(choices.roles.items()):
        name = table.headings[index].name
        plain = name.isprintable() and name[:1] not in ("", "-")
        spellings = [name] * plain + [str(index + 1), f"#{index + 1}"]
        yield "--column"
        yield f"{next(each for each in spellings if _column(table, each) == index)}={role}"
    for name, value in choices.switches.items():
        yield from (f"--{name}", value)
    for name, mark in _MARKS.items():
        yield from ("--decimal", name) if mark == choices.decimal else ()


def _tell(*lines: str) -> None:
    for line in lines:
        print(reports.for_terminal(line.rstrip()), file=sys.stderr)


def _refuse(*lines: str) -> int:
    _tell(*lines)
    return 2
