"""A workbook's sheets, read by a process of its own.

A small workbook can claim billions of cells, and the reader then aborts, which would take the
whole server with it.
"""

import io
import json
import subprocess
import sys
import threading
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from uncounted.reading.limits import ACCEPTED, MOST_UNPACKED, Broken, Cell, FileError

# Other visitors' workbooks wait for this one, so it gets only so long.
_MOST_SECONDS = 30
_DAMAGED = (
    "The workbook cannot be opened. It may be damaged, have cells far from the data, or be "
    f"another kind of file. {ACCEPTED}"
)
# One workbook at a time, so that visitors together cannot fill a small host's memory.
_UNPACKING = threading.Lock()


@dataclass(frozen=True)
class Worksheet:
    name: str
    hidden: bool
    rows: list[list[Cell]]


def read(data: bytes) -> tuple[list[Worksheet], list[str]]:
    """The sheets, and a remark on each that was too large to read."""
    _check_unpacked_size(data)
    sheets: list[Worksheet] = []
    skipped: dict[str, str] = {}
    with _UNPACKING:
        deadline = time.monotonic() + _MOST_SECONDS
        start = 0
        finished = False
        # If a sheet ends the process, another process goes on from the next sheet.
        while not finished:
            messages, finished = _unpack(data, start, deadline)
            for message in messages:
                if "refusal" in message:
                    raise FileError(message["refusal"])
                # A sheet is announced before it is read, in case that is the reader's last word.
                start = message["index"] + 1
                skipped[message["name"]] = message.get("problem", _DAMAGED)
                if "rows" in message:
                    del skipped[message["name"]]
                    rows = [list(map(_cell, row)) for row in message["rows"]]
                    sheets.append(Worksheet(message["name"], message["hidden"], rows))
    if skipped and not any(sheet.rows for sheet in sheets):
        raise FileError(next(iter(skipped.values())))
    return sheets, [
        f"Sheet “{name}” was skipped: it is damaged or too large, or has cells far from the data."
        for name in skipped
    ]


def _cell(sent: Cell | list[str]) -> Cell:
    return Broken(sent[0]) if isinstance(sent, list) else sent


def _check_unpacked_size(data: bytes) -> None:
    if not data.startswith(b"PK"):
        return
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise FileError(_DAMAGED) from None
    if size > MOST_UNPACKED:
        raise FileError(
            f"The workbook unpacks to more than {MOST_UNPACKED // 2**20} MB, which is the "
            "limit. Save the sheet with the counts on its own."
        )


def _unpack(data: bytes, start: int, deadline: float) -> tuple[list[dict[str, Any]], bool]:
    """What the reader said of the sheets from `start` on, and whether it got to the end."""
    try:
        process = subprocess.run(
            [sys.executable, "-m", "uncounted.reading.formats.workbook_process", str(start)],
            input=data,
            capture_output=True,
            timeout=max(deadline - time.monotonic(), 0),
            cwd=Path(__file__).parents[3],
        )
    except subprocess.SubprocessError:
        raise FileError(_DAMAGED) from None
    lines = process.stdout.split(b"\n")[:-1]
    if process.returncode and not lines:
        raise FileError(_DAMAGED)
    return list(map(json.loads, lines)), process.returncode == 0
