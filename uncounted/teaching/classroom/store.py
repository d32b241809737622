"""Classes and their entries. Each method checks its own permission, so no page can forget to."""

import secrets
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from estimators import checks, recapture
from estimators.pond import Tagging
from estimators.recapture import DESIGNS
from uncounted.teaching import ponds
from uncounted.teaching.classroom import database, guards
from uncounted.teaching.classroom.guards import RefusedError, hashed

_HOUR = 3600
_DAY = 24 * _HOUR
_LATEST_ROUND = (
    "SELECT * FROM classes JOIN rounds USING (code) WHERE code = ? AND used > ? "
    "ORDER BY round DESC LIMIT 1"
)
_UNKNOWN = (
    "There is no class with that code. Check it with your teacher. A class is deleted "
    f"{guards.KEPT_DAYS} days after its last use."
)


@dataclass(frozen=True)
class Entry:
    """One student's sample. `counts` are the numbers tagged, caught and recaptured."""

    id: int
    round: int
    name: str
    counts: tuple[int, int, int]


@dataclass(frozen=True)
class ClassState:
    """A class in its latest round.

    Attributes
    ----------
    pond
        The size of the simulated pond, or None for a real jar.
    truth
        None until it is revealed, and if the teacher never gave it.
    changes
        How many times the class has been written to, which tells the board when to redraw.
    plan
        How the pond is sampled. It knows the hidden total, so it must stay on the server.
    """

    code: str
    pond: str | None
    design: str
    counting: str
    round: int
    closed: bool
    names_hidden: bool
    revealed: bool
    truth: int | None
    has_truth: bool
    changes: int = field(compare=False)
    plan: Tagging | None = field(repr=False)


@dataclass(frozen=True)
class Store:
    """The classes in one SQLite file.

    In its methods, `code` names a class, `key` is its teacher's secret, and `visitor` is the
    address that a rate limit counts against.
    """

    path: Path
    clock: Callable[[], float] = time.time

    def __post_init__(self) -> None:
        database.prepare(self.path)
        with database.transaction(self.path, write=True) as connection:
            self._expire(connection)

    def start(
        self,
        visitor: str,
        *,
        design: str,
        counting: str,
        pond: str | None = None,
        tagged: object = None,
        size: object = None,
        truth: object = None,
    ) -> tuple[str, str]:
        """Start a class on a `pond`, or on a jar, whose `truth` may wait. Gives code and key."""
        checks.choice("design", design, DESIGNS)
        counting = guards.checked_text("counting", counting, guards.LONGEST_NOUN)
        first_round = _round_settings(pond, design, tagged, size, truth)
        key = guards.new_secret()
        with database.transaction(self.path, write=True) as connection:
            self._expire(connection)
            guards.NEW_CLASSES.check(connection, visitor, self.clock())
            (classes,) = connection.execute("SELECT count(*) FROM classes").fetchone()
            if classes >= guards.MOST_CLASSES:
                raise RefusedError(
                    f"This server already holds {guards.MOST_CLASSES:,} classes, which is its "
                    "limit. Delete an old one, or try another day."
                )
            code = _unused_code(connection)
            connection.execute(
                "INSERT INTO classes (code, key_hash, pond, design, counting, used) "
                "VALUES (?, ?, ?, ?, ?, ?)",
                (code, hashed(key), pond, design, counting, self.clock()),
            )
            connection.execute("INSERT INTO rounds VALUES (?, 1, ?, ?, ?, 0)", (code, *first_round))
            guards.NEW_CLASSES.count(connection, visitor, code, self.clock())
        return code, key

    def join(self, visitor: str, code: str) -> ClassState:
        """The class whose code has just been typed or scanned. Wrong codes are rate-limited."""
        with database.transaction(self.path) as connection:
            guards.WRONG_CODES.check(connection, visitor, self.clock())
        try:
            return self.state(code)
        except RefusedError:
            with database.transaction(self.path, write=True) as connection:
                guards.WRONG_CODES.count(connection, visitor, code, self.clock())
            raise

    def state(self, code: str) -> ClassState:
        """The class as it stands. Looking counts as a use, which is written at most hourly."""
        with database.transaction(self.path) as connection:
            row = self._current(connection, code)
        if row["used"] < self.clock() - _HOUR:
            with database.transaction(self.path, write=True) as connection:
                connection.execute(
                    "UPDATE classes SET used = ? WHERE code = ?", (self.clock(), code)
                )
        plan = None
        if row["pond"]:
            plan = ponds.tagging(row["truth"], row["design"], row["tagged"], row["size"])
        return ClassState(
            code=row["code"],
            pond=row["pond"],
            design=row["design"],
            counting=row["counting"],
            round=row["round"],
            closed=bool(row["closed"]),
            names_hidden=bool(row["names_hidden"]),
            revealed=bool(row["revealed"]),
            truth=row["truth"] if row["revealed"] else None,
            has_truth=row["truth"] is not None,
            changes=row["changes"],
            plan=plan,
        )

    def submit(
        self, code: str, round: int, student: str, name: str, counts: tuple[object, object, object]
    ) -> None:
        """Add a student's entry for this round, or correct it. `student` is their own secret."""
        name = guards.checked_text("name", name, guards.LONGEST_NAME)
        tagged = checks.positive_whole("tagged", counts[0], most=guards.MOST_COUNTED)
        caught = checks.positive_whole("caught", counts[1], most=guards.MOST_COUNTED)
        recaptured = checks.whole("recaptured", counts[2], most=guards.MOST_COUNTED)
        with self._changing(code) as (connection, row):
            _check_takes_entries(row, round)
            # Fitting refuses counts that the design cannot give.
            recapture.fit(tagged, caught, recaptured, design=row["design"])
            student_hash = hashed(student)
            _check_against_others(connection, code, round, student_hash, name)
            connection.execute(
                "INSERT INTO entries VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) "
                "ON CONFLICT (code, round, student_hash) DO UPDATE SET "
                "name = excluded.name, tagged = excluded.tagged, "
                "caught = excluded.caught, recaptured = excluded.recaptured",
                (code, round, student_hash, name, tagged, caught, recaptured),
            )

    def own_entry(self, code: str, round: int, student: str) -> Entry | None:
        with database.transaction(self.path) as connection:
            row = connection.execute(
                "SELECT * FROM entries WHERE code = ? AND round = ? AND student_hash = ?",
                (code, round, hashed(student)),
            ).fetchone()
        return _entry(row) if row else None

    def teaches(self, code: str, key: str) -> bool:
        """Whether `key` is the teacher's key of this class."""
        try:
            with database.transaction(self.path) as connection:
                self._current(connection, code, key)
        except RefusedError:
            return False
        return True

    def entries(self, code: str, key: str, round: int | None = None) -> list[Entry]:
        """The entries of one round, or of all."""
        with database.transaction(self.path) as connection:
            self._current(connection, code, key)
            query = (
                "SELECT * FROM entries WHERE code = ? AND round = coalesce(?, round) "
                "ORDER BY round, id"
            )
            return [_entry(row) for row in connection.execute(query, (code, round))]

    def truths(self, code: str, key: str) -> dict[int, int | None]:
        """The true counts that have been revealed, by round."""
        with database.transaction(self.path) as connection:
            self._current(connection, code, key)
            return dict(
                connection.execute(
                    "SELECT round, truth FROM rounds WHERE code = ? AND revealed", (code,)
                ).fetchall()
            )

    def reveal(self, code: str, key: str, truth: object = None) -> None:
        """Show the true count. `truth` is for a jar whose count was not given, or was wrong."""
        with self._changing(code, key) as (connection, row):
            if row["pond"] or (truth is None and row["truth"]):
                true_count = row["truth"]
            else:
                true_count = checks.positive_whole("truth", truth)
            connection.execute(
                "UPDATE rounds SET revealed = 1, truth = ? WHERE code = ? AND round = ?",
                (true_count, code, row["round"]),
            )

    def next_round(self, code: str, key: str, tagged: object = None, size: object = None) -> None:
        """A pond is restocked with a new hidden number. A jar keeps its count, hidden again."""
        with self._changing(code, key) as (connection, row):
            if row["round"] >= guards.MOST_ROUNDS:
                raise RefusedError(
                    f"A class can have {guards.MOST_ROUNDS} rounds. Start a new class for more."
                )
            settings = _round_settings(row["pond"], row["design"], tagged, size, row["truth"])
            connection.execute(
                "INSERT INTO rounds VALUES (?, ?, ?, ?, ?, 0)", (code, row["round"] + 1, *settings)
            )
            connection.execute("UPDATE classes SET closed = 0 WHERE code = ?", (code,))

    def set_closed(self, code: str, key: str, closed: bool) -> None:
        self._command(code, key, "UPDATE classes SET closed = ? WHERE code = ?", closed)

    def set_names_hidden(self, code: str, key: str, hidden: bool) -> None:
        self._command(code, key, "UPDATE classes SET names_hidden = ? WHERE code = ?", hidden)

    def remove(self, code: str, key: str, entry: int) -> None:
        self._command(code, key, "DELETE FROM entries WHERE id = ? AND code = ?", entry)

    def delete(self, code: str, key: str) -> None:
        self._command(code, key, "DELETE FROM classes WHERE code = ?")

    def _command(self, code: str, key: str, statement: str, *values: object) -> None:
        """Run one statement as the teacher. Its last parameter is the class's code."""
        with self._changing(code, key) as (connection, _):
            connection.execute(statement, (*values, code))

    @contextmanager
    def _changing(
        self, code: str, key: str | None = None
    ) -> Iterator[tuple[sqlite3.Connection, sqlite3.Row]]:
        """A write transaction, with the class's current row, that counts as a change and a use."""
        with database.transaction(self.path, write=True) as connection:
            yield connection, self._current(connection, code, key)
            connection.execute(
                "UPDATE classes SET changes = changes + 1, used = ? WHERE code = ?",
                (self.clock(), code),
            )

    def _current(
        self, connection: sqlite3.Connection, code: str, key: str | None = None
    ) -> sqlite3.Row:
        """The class joined to its latest round. A `key`, if given, must be the teacher's."""
        row: sqlite3.Row | None = connection.execute(
            _LATEST_ROUND, (code, self._expiry_cutoff)
        ).fetchone()
        if row is None:
            raise RefusedError(_UNKNOWN)
        if key is not None and not secrets.compare_digest(hashed(key), row["key_hash"]):
            raise RefusedError("Only the teacher's link can do that.")
        return row

    def _expire(self, connection: sqlite3.Connection) -> None:
        """Delete the classes and the attempts that are too old to keep."""
        connection.execute("DELETE FROM classes WHERE used <= ?", (self._expiry_cutoff,))
        # No rate limit looks back further than an hour.
        connection.execute("DELETE FROM attempts WHERE at <= ?", (self.clock() - _HOUR,))

    @property
    def _expiry_cutoff(self) -> float:
        """A class last used at or before this time has expired."""
        return self.clock() - guards.KEPT_DAYS * _DAY


def _unused_code(connection: sqlite3.Connection) -> str:
    while True:
        code = guards.new_code()
        if not connection.execute("SELECT 1 FROM classes WHERE code = ?", (code,)).fetchone():
            return code


def _check_takes_entries(row: sqlite3.Row, round: int) -> None:
    """Refuse an entry if the class is closed, or this round is over."""
    if row["closed"]:
        raise RefusedError("This class is closed, so it takes no more entries.")
    if row["round"] != round:
        raise RefusedError("A new round has begun, so that entry was not taken.")
    if row["revealed"]:
        raise RefusedError(
            "The truth is out, so this round takes no more entries. Wait for the next."
        )


def _check_against_others(
    connection: sqlite3.Connection, code: str, round: int, student_hash: str, name: str
) -> None:
    """Refuse an entry if other students fill the round, or if one of them has its nickname."""
    others = connection.execute(
        "SELECT name FROM entries WHERE code = ? AND round = ? AND student_hash != ?",
        (code, round, student_hash),
    ).fetchall()
    if len(others) >= guards.MOST_ENTRIES:
        raise RefusedError(
            f"This class already has {guards.MOST_ENTRIES} entries, which is the limit. "
            "Join another group."
        )
    if name.casefold() in [other.casefold() for (other,) in others]:
        raise RefusedError("Someone else in this class has that nickname. Choose another.")


def _round_settings(
    pond: str | None, design: str, tagged: object, size: object, truth: object
) -> tuple[int | None, int | None, int | None]:
    """A new round's true count, number to tag and sample size. A jar has only the first."""
    if pond is None:
        true_count = None if truth is None else checks.positive_whole("truth", truth)
        return true_count, None, None
    least, most = checks.choice("pond", pond, ponds.SIZES)
    # Checked against the fewest that such a pond may hold, so that no error gives its total away.
    to_tag = checks.positive_whole("tagged", tagged, most=least)
    sample_size = checks.positive_whole(ponds.set_in_advance(design), size, most=least)
    ponds.tagging(least, design, to_tag, sample_size)
    return least + secrets.randbelow(most - least + 1), to_tag, sample_size


def _entry(row: sqlite3.Row) -> Entry:
    return Entry(
        row["id"], row["round"], row["name"], (row["tagged"], row["caught"], row["recaptured"])
    )
