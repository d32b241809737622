"""The class board's limits, secrets and names."""

import hashlib
import ipaddress
import secrets
import sqlite3
import unicodedata
from dataclasses import dataclass

from estimators import InputError
from estimators.checks import Description

# In characters.
LONGEST_NAME = 24
LONGEST_NOUN = 40
# Anyone may start a class, so these bound the size of the file.
MOST_ENTRIES = 500
MOST_ROUNDS = 20
MOST_CLASSES = 5000
# The largest number that an entry may hold.
MOST_COUNTED = 10_000
# A class is deleted this long after its last use.
KEPT_DAYS = 30

# No vowels, so that no code spells a word, and nothing that looks like something else.
_CODE_LETTERS = "BCDFGHJKMNPQRSTVWXZ23456789"
_CODE_LENGTH = 6
# Of a typed code, only this many characters are read.
_LONGEST_TYPED_CODE = 40
# These make a secret of 32 characters.
_SECRET_BYTES = 24
# Unicode's control, format and surrogate characters.
_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Cs")
# Invisible too, but many emoji are written with it.
_ZERO_WIDTH_JOINER = "\u200d"
_ADJECTIVES = "Bold Brisk Calm Deft Eager Keen Lucky Merry Nimble Quiet Swift Wise"
_ANIMALS = "Carp Crane Eel Frog Heron Newt Otter Perch Pike Swan Tench Vole"


class RefusedError(Exception):
    """Something that the class board will not do. The message is fit for a visitor."""


@dataclass(frozen=True)
class Rate:
    """A rate limit: one address may do this `kind` of thing `most` times in so many `minutes`.

    A whole school may share an address.
    """

    kind: str
    most: int
    minutes: int

    def check(self, connection: sqlite3.Connection, visitor: str, now: float) -> None:
        """Raise `RefusedError` if the visitor has reached the limit."""
        (attempts,) = connection.execute(
            "SELECT count(*) FROM attempts WHERE kind = ? AND visitor_hash = ? AND at > ?",
            (self.kind, hashed(visitor), now - 60 * self.minutes),
        ).fetchone()
        if attempts >= self.most:
            raise RefusedError(
                f"There have been {self.most} {self.kind} from your network in {self.minutes} "
                "minutes, which is the limit. Wait a little, and try again."
            )

    def count(self, connection: sqlite3.Connection, visitor: str, what: str, now: float) -> None:
        """Record an attempt at the class code `what`.

        The same code counts once, so a typo that a whole class shares costs little.
        """
        connection.execute(
            "DELETE FROM attempts WHERE kind = ? AND at <= ?", (self.kind, now - 60 * self.minutes)
        )
        connection.execute(
            "INSERT OR IGNORE INTO attempts VALUES (?, ?, ?, ?)",
            (self.kind, hashed(visitor), hashed(what), now),
        )


NEW_CLASSES = Rate("new classes", most=100, minutes=60)
WRONG_CODES = Rate("wrong codes", most=600, minutes=10)


def own_address(peer: object, forwarded: str) -> str | None:
    """The address that a visitor came from, unless it is missing or a proxy's.

    `forwarded` is the header X-Forwarded-For, which the server copies to `peer` only from a proxy
    that it trusts. Anyone on the internet can write the header, so a public peer always counts.
    """
    try:
        address = ipaddress.ip_address(str(peer))
    except ValueError:
        return None
    # Behind two proxies the peer is in the header too, but the visitor comes first.
    first_forwarded = forwarded.split(",")[0].strip()
    is_proxy = not address.is_global and forwarded and first_forwarded != str(peer)
    return None if address.is_loopback or is_proxy else str(peer)


def hashed(secret: str) -> str:
    """The SHA-256 digest. A fast hash is enough for secrets that are random, not chosen."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_secret() -> str:
    return secrets.token_urlsafe(_SECRET_BYTES)


def new_code() -> str:
    return "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH))


def tidy_code(typed: str) -> str:
    """A typed code in capitals, without spaces or punctuation."""
    return "".join(letter for letter in typed[:_LONGEST_TYPED_CODE].upper() if letter.isalnum())


def new_name() -> str:
    """A random nickname, such as "Brisk Otter 42"."""
    adjective = secrets.choice(_ADJECTIVES.split())
    animal = secrets.choice(_ANIMALS.split())
    return f"{adjective} {animal} {secrets.randbelow(990) + 10}"


def checked_text(field: str, typed: str, longest: int) -> str:
    """One line, without characters that hide or reorder their neighbours."""
    text = " ".join("".join(filter(_is_allowed, typed)).split())
    if not text.strip(_ZERO_WIDTH_JOINER):
        raise InputError(field, Description("blank"), "one is needed")
    if len(text) > longest:
        raise InputError(field, text, f"it cannot be longer than {longest} characters")
    return text


def _is_allowed(character: str) -> bool:
    return (
        character.isspace()
        or character == _ZERO_WIDTH_JOINER
        or unicodedata.category(character) not in _INVISIBLE_CATEGORIES
    )
