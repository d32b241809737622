"""The last release's command beside today's, each in a process that has already started."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from tests.releases import unpack

RELEASE = "1d1fbdc"
_ROOT = Path(__file__).parents[1]
_WORKER = """
import contextlib, io, json, sys
from uncounted.cli import main
for line in sys.stdin:
    for path in json.loads(line):
        out = io.TextIOWrapper(io.BytesIO())
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(out):
            try:
                main(["estimate", path, "--format", "json"])
            except SystemExit as stop:
                assert stop.code < 2
    print(flush=True)
"""

Command = Callable[[Sequence[Path]], None]


@contextmanager
def _command(root: Path) -> Iterator[Command]:
    with subprocess.Popen(
        [sys.executable, "-c", _WORKER], cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as worker:

        def run(paths: Sequence[Path]) -> None:
            assert worker.stdin
            assert worker.stdout
            worker.stdin.write(json.dumps(list(map(str, paths))).encode() + b"\n")
            worker.stdin.flush()
            assert worker.stdout.readline()

        yield run


@contextmanager
def commands(folder: Path) -> Iterator[tuple[Command, Command]]:
    with _command(unpack(folder, RELEASE)) as then, _command(_ROOT) as now:
        yield then, now
