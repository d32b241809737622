"""The `uncounted` command."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any

_ESTIMATE = (
    "Print a row for each survey in a file, or in several as one table. How it was read, and any "
    "errors, go to standard error. Exits with 0 if every row was read, 1 if some were invalid, and "
    "2 if the file could not be read, or could be read in more ways than one."
)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="uncounted", description="Start the Uncounted dashboard.")
    parser.add_argument("--port", type=_port, help="default: 8501, or the next one that is free")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="default: 127.0.0.1, this machine only. 0.0.0.0 shares it with your network",
    )
    commands = parser.add_subparsers(dest="command")
    _add_estimate_flags(
        commands.add_parser(
            "estimate", help="estimate every survey in a file", description=_ESTIMATE
        )
    )
    options, rest = parser.parse_known_args(arguments)
    # A file that comes after a flag is left over.
    if rest and (options.command is None or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    # Imported only now, so that --help does not wait for them.
    if options.command is None:
        from uncounted.cli import serve

        serve.run(options.host, options.port)
    else:
        from uncounted.cli import estimate

        options.files += rest
        sys.exit(estimate.run(options))


def _add_estimate_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="CSV, TSV, xlsx, xls, ods or MARK's .inp; - reads standard input. Several are joined "
        "into one table. A workbook from the dashboard brings its settings, which flags override",
    )
    add("--format", choices=("table", "csv", "json"), default="table")
    add("--method", help="such as chapman; default: mle, or for known animals varied")
    add("--level", type=float, help="default: 0.95")
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME=ROLE",
        help="a column's role, such as R=recaptured; NAME may be its number. Repeat for each",
    )
    add("--layout", help="such as two-sample or passes-down; default: from the columns")
    add(
        "--untagged",
        choices=("tagged", "lost", "returned"),
        help="in repeated samples, what became of those caught with no tag; default: from the file",
    )
    add(
        "--weighed",
        choices=("rest", "all"),
        help="whether a bulk was weighed without its subsamples, or with; default: from its name",
    )
    add("--tare", choices=("subsamples", "bulk", "both"), help="what a lone tare comes off")
    sheets = parser.add_mutually_exclusive_group()
    sheets.add_argument("--sheet", help="default: the first visible sheet with counts")
    sheets.add_argument(
        "--all-sheets", action="store_true", help="join a workbook's sheets, such as one a year"
    )
    add("--decimal", choices=("point", "comma"), help="default: from the numbers")
    add("--encoding", help="such as cp1250; default: from the text")
    add(
        "--design",
        choices=("release", "collect", "release-until", "collect-until"),
        help="for two-sample rows; default: collect",
    )
    add("--scale-sd", type=float, help="the scale's error, for weights; default: 0")
    add(
        "--pool",
        action=argparse.BooleanOptionalAction,
        help="let removal sites share their catchability, or tanks their spread of weights, within "
        "each species and size class",
    )
    add(
        "--falling",
        action=argparse.BooleanOptionalAction,
        help="for removal, allow for animals that get harder to catch with each pass. The "
        "classical answer is then given beside it, as steady",
    )
    labels: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
    add("--pool-within", **labels, default=[], help="pool only within this label too, such as Crew")
    add(
        "--pool-across",
        **labels,
        default=[],
        help="pool across this label, even if it is a species",
    )
    add(
        "--total",
        **labels,
        nargs="?",
        help=(
            "add a total for each value of this label, or with none, of everything. May be repeated"
        ),
    )
    add(
        "--change",
        metavar="COLUMN",
        help="add how each site changed along this label, such as Year",
    )
    add(
        "--whole",
        action="append",
        nargs="?",
        metavar="SIZE",
        help="scale fairly chosen sites up to a whole river or wood of this length or area, such "
        "as 60km, or Upper=20km for each stratum. With no SIZE, a column of the file gives it",
    )
    add("--sizes", metavar="LENGTHS", help="split a list of fish at these lengths, such as 80,150")


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 65535")
    return int(text)
