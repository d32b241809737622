"""The class board's limits, secrets and names."""

import hashlib
import ipaddress
import secrets
import sqlite3
import unicodedata
from dataclasses import dataclass

from estimators import InputError
from estimators.checks import Description

LONGEST_NAME, LONGEST_NOUN = 24, 40
MOST_ENTRIES, MOST_ROUNDS, MOST_CLASSES = 500, 20, 5000
MOST_COUNTED = 10_000
KEPT_DAYS = 30

# No vowels, so that no code spells a word, and nothing that looks like something else.
_CODE_LETTERS, _CODE_LENGTH = "BCDFGHJKMNPQRSTVWXZ23456789", 6
_ADJECTIVES = "Bold Brisk Calm Deft Eager Keen Lucky Merry Nimble Quiet Swift Wise"
_ANIMALS = "Carp Crane Eel Frog Heron Newt Otter Perch Pike Swan Tench Vole"


class RefusedError(Exception):
    """Something that the class board will not do. The message is fit for a visitor."""


@dataclass(frozen=True)
class Rate:
    """How often one address may do something. A whole school may share an address."""

    kind: str
    most: int
    minutes: int

    def check(self, connection: sqlite3.Connection, visitor: str, now: float) -> None:
        query = "SELECT count(*) FROM attempts WHERE kind = ? AND visitor_hash = ? AND at > ?"
        if (
            connection.execute(
                query, (self.kind, hashed(visitor), now - 60 * self.minutes)
            ).fetchone()[0]
            >= self.most
        ):
            raise RefusedError(
                f"There have been {self.most} {self.kind} from your network in {self.minutes} "
                "minutes, which is the limit. Wait a little, and try again."
            )

    def count(self, connection: sqlite3.Connection, visitor: str, what: str, now: float) -> None:
        """The same `what` counts once, so a room that mistypes alike costs little."""
        connection.execute(
            "DELETE FROM attempts WHERE kind = ? AND at <= ?", (self.kind, now - 60 * self.minutes)
        )
        connection.execute(
            "INSERT OR IGNORE INTO attempts VALUES (?, ?, ?, ?)",
            (self.kind, hashed(visitor), hashed(what), now),
        )


NEW_CLASSES, WRONG_CODES = Rate("new classes", 100, 60), Rate("wrong codes", 600, 10)


def own_address(peer: object, forwarded: str) -> str | None:
    """The address that a visitor came from, unless it is missing or a proxy's.

    `forwarded` is the header X-Forwarded-For, which the server copies to `peer` only from a proxy
    that it trusts. Anyone on the internet can write the header, so a public peer always counts.
    """
    try:
        found = ipaddress.ip_address(str(peer))
    except ValueError:
        return None
    # Behind two proxies the peer is in the header too, but the visitor comes first.
    is_proxy = not found.is_global and forwarded and forwarded.split(",")[0].strip() != str(peer)
    return None if found.is_loopback or is_proxy else str(peer)


def hashed(secret: str) -> str:
    """A fast hash is enough for secrets that are random rather than chosen."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def new_code() -> str:
    return "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH))


def tidy_code(typed: str) -> str:
    return "".join(letter for letter in typed[:40].upper() if letter.isalnum())


def new_name() -> str:
    adjective, animal = (secrets.choice(words.split()) for words in (_ADJECTIVES, _ANIMALS))
    return f"{adjective} {animal} {secrets.randbelow(990) + 10}"


def checked_text(field: str, typed: str, longest: int) -> str:
    """One line, without characters that hide or reorder their neighbours."""
    text = " ".join(
        "".join(
            each
            for each in typed
            if each.isspace()
            or each == "\u200d"
            or unicodedata.category(each) not in ("Cc", "Cf", "Cs")
        ).split()
    )
    if not text.strip("\u200d"):
        raise InputError(field, Description("blank"), "one is needed")
    if len(text) > longest:
        raise InputError(field, text, f"it cannot be longer than {longest} characters")
    return text
