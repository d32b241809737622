"""`uncounted estimate FILE...`: the results on standard output."""

import argparse
import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from estimators import InputError, checks
from estimators.checks import Description
from uncounted.export import fall_lines, reports, sentences
from uncounted.kinds.kind import DEFAULT_LEVEL, Settings
from uncounted.kinds.number_text import read_list
from uncounted.reading import explanation, files
from uncounted.reading.files import Book, File
from uncounted.reading.kept_workbook import EVERYTHING, KeptSettings
from uncounted.reading.layouts import LAYOUTS
from uncounted.reading.limits import MOST_BYTES, FileError
from uncounted.reading.table.columns import listed
from uncounted.reading.table.roles import ROLES
from uncounted.reading.table.table import Table
from uncounted.reading.trial import Trial
from uncounted.reading.verdict import Choices, Verdict
from uncounted.season import changes, estimates, pools
from uncounted.season.analysis import Season, split_by_size

# The exit codes.
_ALL_READ = 0
_SOME_INVALID = 1
_REFUSED = 2

# For each option that could mend a file's error, how the command takes it.
_HINTS = {
    "column": f"Use --column NAME=ROLE for each, where ROLE is one of {', '.join(ROLES)}.",
    "decimal": "Use --decimal point or --decimal comma.",
    "encoding": "Or use --encoding.",
    "sheet": "",
    "": "",
}
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_STANDARD_INPUT = "standard input"
_SWITCHES = ("untagged", "weighed", "tare")


def run(options: argparse.Namespace) -> int:
    """Print the file's results, and give the exit code."""
    try:
        books = files.open_all(list(map(_read_file, options.files)), options.encoding)
        verdict = _decide(books, options)
        if verdict.trial is None:
            return _ask(verdict)
        kept_in, kept = files.kept_settings(books) or ("", None)
        season = _analyse(verdict.trial, options, kept)
    except OSError as error:
        return _refuse(f"{error.filename or _STANDARD_INPUT} cannot be opened: {error.strerror}.")
    except FileError as error:
        return _refuse(f"{error} {_HINTS[error.option]}")
    except InputError as error:
        flag = f"--{error.field.replace('_', '-')}"
        return _refuse(str(error.renamed(flag)))

    _print_results(season, options.format)
    if kept:
        _tell(f"Settings were taken from “{kept_in}”, except where a flag gives another.")
    _tell(*explanation.about(verdict), *_on_other_sheets(verdict, options))
    _tell(*season.about, *reports.cautions(season))
    _tell(*_on_the_whole(season))
    if verdict.options:
        _tell("It could also be read another way.", *_other_readings(verdict))
    _tell(*_suggestions(season))
    rows: list[estimates.Result | changes.SiteChange] = [
        *season.results,
        *season.wholes,
        *season.changes,
    ]
    problems = [f"Error in {row.name}. {row.problem}" for row in rows if row.problem]
    _tell(*problems)
    return _SOME_INVALID if problems else _ALL_READ


def _on_the_whole(season: Season) -> Iterator[str]:
    """The answer for each species, and then each note on those once."""
    yield from (" ".join(sentences.all_of(summary)) for summary in season.summaries)
    # A whole with a problem is listed among the errors.
    notes = sentences.notes(season.summaries)
    yield from (note.text for note in notes if note.code != sentences.NO_WHOLE)


def _print_results(season: Season, output_format: str) -> None:
    if output_format == "csv":
        sys.stdout.buffer.write(reports.to_csv(season, byte_order_mark=False))
    else:
        text = reports.to_json(season) if output_format == "json" else reports.to_text(season)
        # A label may have letters that this terminal's encoding lacks.
        encoding = sys.stdout.encoding or "utf-8"
        print(text.encode(encoding, "replace").decode(encoding))
    sys.stdout.flush()


def _analyse(trial: Trial, options: argparse.Namespace, kept: KeptSettings | None) -> Season:
    """Estimate each survey, and pool, add up and compare them as the flags or a workbook ask."""
    usual = kept or KeptSettings(estimates.default_method(trial), DEFAULT_LEVEL)

    def setting(name: str) -> Any:
        flag = getattr(options, name)
        return getattr(usual, name) if flag is None else flag

    trial = split_by_size(trial, read_list("sizes", setting("sizes")))
    settings = Settings(
        options.method or usual.method, *map(setting, ("level", "design", "scale_sd", "falling"))
    )
    season = _pooled(Season.alone(trial, settings, _show_progress), options, usual)
    labels = season.labels
    if options.total is not None:
        season = season.added_up(labels.matching("total", filter(None, options.total)))
    elif usual.total:
        season = _with_kept_totals(season, usual.total)
    if change := setting("change"):
        season = season.compared(*labels.matching("change", [change]))
    has_whole = any(each.survey and each.survey.whole for each in season.results)
    if options.whole is None and kept and (kept.whole or has_whole):
        season = season.summarised(kept.whole)
    if options.whole is not None:
        season = season.summarised(";".join(filter(None, options.whole)))
        if not season.wholes:
            rule = "no column of the file gives the whole's size. Give it, as in --whole 60km"
            raise InputError("whole", Description("given with no size"), rule)
    _show_progress("", 0, 0)
    return season


def _pooled(season: Season, options: argparse.Namespace, usual: KeptSettings) -> Season:
    labels = season.labels
    within = labels.matching("pool_within", options.pool_within)
    across = labels.matching("pool_across", options.pool_across)
    if options.pool is False or not (options.pool or within or across or usual.pool):
        return season
    separate = {*(usual.within if usual.pool else labels.animal_groups), *within} - set(across)
    return season.pooled([name for name in labels.all_names if name in separate], _show_progress)


def _with_kept_totals(season: Season, chosen: Sequence[str]) -> Season:
    """The page can give the total of everything beside those by label."""
    by = [name for name in season.labels.all_names if name in chosen]
    added = season.added_up(by)
    if by and EVERYTHING in chosen:
        return replace(added, totals=[*added.totals, *season.added_up([]).totals])
    return added


def _on_other_sheets(verdict: Verdict, options: argparse.Namespace) -> Iterator[str]:
    if verdict.has_other_sheets and options.sheet is None:
        yield "To read the sheets as one table, use --all-sheets."


def _show_progress(doing: str, done: int, of: int) -> None:
    """Write over one line of the terminal, and clear it when all are done."""
    if sys.stderr.isatty():
        text = f"{doing} {done:,} of {of:,}" if done < of else ""
        print(f"\r{text:40}\r", end="", file=sys.stderr, flush=True)


def _suggestions(season: Season) -> Iterator[str]:
    """What else this file could give."""
    is_classical = any(result.estimate and not result.allows_for_fall for result in season.results)
    if is_classical and fall_lines.of_surveys(season):
        yield "To allow for animals that get harder to catch, use --falling."
    is_pooled = any(result.alone for result in season.results)
    if not is_pooled and (offer := pools.suggestion(season.results, season.labels.animal_groups)):
        yield f"{offer} Use --pool."
    if not season.wholes and any(each.survey and each.survey.whole for each in season.results):
        yield "To scale the sites up to the whole that the file gives, use --whole."
    elif not season.wholes and any(each.density for each in season.totals):
        yield (
            "A total's density is that of its sites only, so do not multiply it up. For a whole "
            "river or wood, use --whole with its size."
        )
    if not season.changes and (times := changes.comparable_times(season.results, season.labels)):
        yield f"To see how each site changed, use {shlex.join(['--change', times[0]])}."


def _read_file(path: str) -> File:
    if path == "-":
        return File(_STANDARD_INPUT, sys.stdin.buffer.read(MOST_BYTES + 1))
    with Path(path).open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    # Files such as 2024/trout.csv and 2025/trout.csv differ only by their folders.
    folder = Path(path).parent.name
    return File(f"{folder}/{Path(path).name}" if folder.isdecimal() else Path(path).name, data)


def _decide(books: Sequence[Book], options: argparse.Namespace) -> Verdict:
    if options.layout is not None:
        checks.choice("layout", options.layout, LAYOUTS)
    switches = {name: value for name in _SWITCHES if (value := getattr(options, name))}
    decimal = _DECIMAL_MARKS.get(options.decimal)
    sheet = files.ALL_SHEETS if options.all_sheets else options.sheet
    choices = Choices(sheet, options.layout, decimal, switches=switches)
    # Programs count on a lone workbook being read by one sheet.
    verdict = files.decide(books, choices, join_years=False)
    if options.column:
        # The columns can be named only once the table has been found.
        roles = dict(_role(verdict.table, pair) for pair in options.column)
        verdict = files.decide(books, replace(choices, roles=roles), join_years=False)
    return verdict


def _role(table: Table, pair: str) -> tuple[int, str]:
    """The column and the role that a --column NAME=ROLE gives."""
    name, _, role = pair.rpartition("=")
    if role not in ROLES:
        raise InputError(
            "column", pair, f"it must be NAME=ROLE, with a role among {', '.join(ROLES)}"
        )
    if (index := _column_index(table, name)) is None:
        raise InputError("column", pair, f"the columns are {listed(table.columns)}")
    return index, role


def _column_index(table: Table, name: str) -> int | None:
    """By its heading as written, or in any case, or by its number."""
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
    """Print the question that a file raises, with the flags for each answer."""
    _tell(*explanation.about(verdict))
    if not verdict.options and verdict.refusal:
        raise verdict.refusal
    return _refuse(
        f"{explanation.question(verdict)} Run it again with its flags.", *_other_readings(verdict)
    )


def _other_readings(verdict: Verdict) -> Iterator[str]:
    for option in verdict.options:
        yield f"- {explanation.meaning(verdict, option)}. That gives {explanation.outcome(option)}."
        yield f"    {shlex.join(_flags(verdict.table, option.choices))}"


def _flags(table: Table, choices: Choices) -> Iterator[str]:
    """The words of a command line that make these choices."""
    if choices.layout:
        yield from ("--layout", choices.layout)
    for index, role in sorted(choices.roles.items()):
        yield from ("--column", f"{_name_for_flag(table, index)}={role}")
    for name, value in choices.switches.items():
        yield from (f"--{name}", value)
    for name, mark in _DECIMAL_MARKS.items():
        if mark == choices.decimal:
            yield from ("--decimal", name)


def _name_for_flag(table: Table, index: int) -> str:
    """The plainest name that leads back to this column."""
    heading = table.headings[index].name
    names = [str(index + 1), f"#{index + 1}"]
    if heading and heading.isprintable() and not heading.startswith("-"):
        names.insert(0, heading)
    return next(name for name in names if _column_index(table, name) == index)


def _tell(*lines: str) -> None:
    for line in lines:
        print(reports.for_terminal(line.rstrip()), file=sys.stderr)


def _refuse(*lines: str) -> int:
    _tell(*lines)
    return _REFUSED
