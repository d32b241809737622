"""The SQLite file: where it lives, its schema, and transactions on it."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path

import platformdirs

# The columns whose names do not say what they hold:
#
# classes.pond      the simulated pond's size, such as "small", or NULL for a real jar
# classes.counting  what is being counted, such as "beans"
# classes.closed    1 while the teacher takes no more entries
# classes.changes   how many times the class has been written to, so the board knows to redraw
# classes.used      when it was last used, in seconds since 1970
# rounds.truth      the true total, or NULL if the teacher has not given a jar's
# rounds.size       in a pond, the catch or the recaptures at which each student stops
# attempts.kind     which rate limit the attempt counts against
# attempts.what     a hash of the class code that was made or tried, so that a repeat counts once
# attempts.at       when it was made, in seconds since 1970
#
# Step i takes a file from version i to i + 1. A released step never changes: add another.
_MIGRATIONS = (
    """
    CREATE TABLE classes (
        code TEXT PRIMARY KEY,
        key_hash TEXT NOT NULL,
        pond TEXT,
        design TEXT NOT NULL,
        counting TEXT NOT NULL,
        closed INTEGER NOT NULL DEFAULT 0,
        names_hidden INTEGER NOT NULL DEFAULT 0,
        changes INTEGER NOT NULL DEFAULT 0,
        used REAL NOT NULL
    );
    CREATE TABLE rounds (
        code TEXT NOT NULL REFERENCES classes ON DELETE CASCADE,
        round INTEGER NOT NULL,
        truth INTEGER,
        tagged INTEGER,
        size INTEGER,
        revealed INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (code, round)
    );
    CREATE TABLE entries (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        code TEXT NOT NULL,
        round INTEGER NOT NULL,
        student_hash TEXT NOT NULL,
        name TEXT NOT NULL,
        tagged INTEGER NOT NULL,
        caught INTEGER NOT NULL,
        recaptured INTEGER NOT NULL,
        UNIQUE (code, round, student_hash),
        FOREIGN KEY (code, round) REFERENCES rounds ON DELETE CASCADE
    );
    CREATE TABLE attempts (
        kind TEXT NOT NULL,
        visitor_hash TEXT NOT NULL,
        what TEXT NOT NULL,
        at REAL NOT NULL,
        PRIMARY KEY (kind, visitor_hash, what)
    )
    """,
)
# How long a connection waits for another process to release the file.
_BUSY_TIMEOUT_SECONDS = 20
# SQLite makes waiting writers poll. Within one process they can queue instead.
_WRITING = threading.Lock()


class StorageError(Exception):
    """The file cannot be used. The message is fit for a visitor."""


def default_path() -> Path:
    """The file in the folder UNCOUNTED_DATA, or else in the user's data folder."""
    folder = os.environ.get("UNCOUNTED_DATA") or platformdirs.user_data_dir(
        "uncounted", appauthor=False
    )
    return Path(folder).expanduser() / "classes.sqlite"


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, and on the disk by the time that the block ends."""
    try:
        with (
            _WRITING if write else nullcontext(),
            closing(
                sqlite3.connect(path, _BUSY_TIMEOUT_SECONDS, isolation_level=None)
            ) as connection,
        ):
            connection.row_factory = sqlite3.Row
            if write:
                connection.execute("PRAGMA foreign_keys = ON")
                connection.execute("PRAGMA secure_delete = ON")
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield connection
            connection.execute("COMMIT")
    except sqlite3.Error as error:
        raise _unusable(str(error)) from error


def prepare(path: Path) -> None:
    """Create the file or bring it up to date, and prove that it can be written."""
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(error.strerror or "its folder cannot be made") from error
    with transaction(path, write=True) as connection:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > len(_MIGRATIONS):
            raise StorageError(
                "The class board's file was written by a later version of Uncounted. Upgrade to "
                "open it; it has not been changed."
            )
        for step in _MIGRATIONS[version:]:
            for statement in step.split(";"):
                connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {len(_MIGRATIONS)}")


def _unusable(reason: str) -> StorageError:
    return StorageError(
        f"The class board cannot use its file on this server ({reason.lower()}). Whoever runs it "
        "can set UNCOUNTED_DATA to a folder that can be written. Every other page still works."
    )
