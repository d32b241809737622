"""`uncounted estimate FILE`: a file's results on standard output."""

import argparse
import shlex
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from estimators import InputError
from uncounted.export import reports
from uncounted.kinds.kind import Settings
from uncounted.kinds.number_text import read_list
from uncounted.reading import explanation
from uncounted.reading.formats import sheets
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import MOST_BYTES, FileError
from uncounted.reading.table.columns import listed
from uncounted.reading.table.roles import ROLES
from uncounted.reading.table.table import Table
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Choices, Verdict, decide
from uncounted.season import changes, estimates, pools
from uncounted.season.analysis import Season, by_size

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
        season = _work_up(verdict.trial, options)
    except OSError as error:
        return _refuse(f"{options.file} cannot be opened: {error.strerror}.")
    except FileError as error:
        return _refuse(f"{error} {_HINTS[error.option]}")
    except InputError as error:
        return _refuse(str(error.renamed(f"--{error.field.replace('_', '-')}")))

    if options.format == "csv":
        sys.stdout.buffer.write(reports.to_csv(season, mark=False))
    else:
        text = reports.to_json(season) if options.format == "json" else reports.to_text(season)
        print(
            text.encode(sys.stdout.encoding or "utf-8", "replace").decode(
                sys.stdout.encoding or "utf-8"
            )
        )
    sys.stdout.flush()
    rows: list[estimates.Result | changes.Series] = [*season.results, *season.changes]
    problems = [f"Error in {each.name}. {each.problem}" for each in rows if each.problem]
    offers = ["It could also be read another way.", *_options(verdict)] if verdict.options else []
    _tell(*explanation.about(verdict), *season.about, *offers, *_more(season), *problems)
    return 1 if problems else 0


def _work_up(trial: Trial, options: argparse.Namespace) -> Season:
    trial = by_size(trial, read_list("sizes", options.sizes or ""))
    method = options.method or estimates.default_method(trial)
    settings = Settings(method, options.level, options.design, options.scale_sd)
    season = Season.alone(trial, settings, _progress)
    labels = season.labels
    within = labels.named("pool_within", options.pool_within)
    across = labels.named("pool_across", options.pool_across)
    if options.pool or within or across:
        apart = [name for name in labels.names if name in {*labels.kinds, *within} - {*across}]
        season = season.pooled(apart, _progress)
    if options.total is not None:
        season = season.added_up(labels.named("total", filter(None, options.total)))
    if options.change is not None:
        season = season.compared(*labels.named("change", [options.change]))
    _progress("", 0, 0)
    return season


def _progress(doing: str, done: int, of: int) -> None:
    if sys.stderr.isatty():
        text = f"{doing} {done:,} of {of:,}" if done < of else ""
        print(f"\r{text:40}\r", end="", file=sys.stderr, flush=True)


def _more(season: Season) -> Iterator[str]:
    """What else this file could give."""
    pooled = any(each.alone for each in season.results)
    if not pooled and (offer := pools.offer(season.results, season.labels.kinds)):
        yield f"{offer} Use --pool."
    for name in [] if season.changes else changes.offered(season.results, season.labels)[:1]:
        yield f"To see how each site changed, use {shlex.join(['--change', name])}."


def _verdict(options: argparse.Namespace) -> Verdict:
    with sys.stdin.buffer if options.file == "-" else Path(options.file).open("rb") as file:
        book = sheets.read(file.read(MOST_BYTES + 1), encoding=options.encoding)
    if options.layout not in (None, *LAYOUTS):
        raise InputError("layout", options.layout, f"it must be one of {', '.join(LAYOUTS)}")
    switches = {name: value for name in _SWITCHES if (value := getattr(options, name))}
    choices = Choices(options.sheet, options.layout, _MARKS.get(options.decimal), switches=switches)
    verdict = decide(book, choices)
    if options.column:
        roles = dict(_role(verdict.table, pair) for pair in options.column)
        verdict = decide(book, replace(choices, roles=roles))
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
    _tell(*explanation.about(verdict))
    if not verdict.options and verdict.refusal:
        raise verdict.refusal
    return _refuse(
        f"{explanation.question(verdict)} Run it again with its flags.", *_options(verdict)
    )


def _options(verdict: Verdict) -> Iterator[str]:
    for option in verdict.options:
        yield f"- {explanation.meaning(verdict, option)}. That gives {explanation.outcome(option)}."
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
