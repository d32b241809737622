"""The plans that can be pinned, and how a link spells them."""

import re
from dataclasses import astuple, dataclass
from typing import ClassVar

from estimators.formatting import count
from uncounted.ui.widgets.fields import Field

LETTERS = "ABCD"


@dataclass(frozen=True)
class TaggingPin:
    tagged: int
    caught: int
    spelling: ClassVar[str] = "{}x{}"

    def __str__(self) -> str:
        return f"tag {count(self.tagged)}, catch {count(self.caught)}"


@dataclass(frozen=True)
class RemovalPin:
    passes: int
    spelling: ClassVar[str] = "{}p"

    def __str__(self) -> str:
        return f"{count(self.passes)} passes"


@dataclass(frozen=True)
class RiverPin:
    sites: int
    passes: int
    tagged_sites: int
    spelling: ClassVar[str] = "{}s{}p{}t"

    def __str__(self) -> str:
        tags = f"tags at {count(self.tagged_sites)}" if self.tagged_sites else "no tags"
        return f"{count(self.sites)} sites, {count(self.passes)} passes, {tags}"


Pin = TaggingPin | RemovalPin | RiverPin
# Each plan with its letter, in the order of the letters.
Pins = tuple[tuple[str, Pin], ...]

_RULE = f"it must be up to {len(LETTERS)} plans, such as 190x212,150x280"


class PinList(Field):
    """A plan has the letter after the last one's, unless it gives its own, as in B-20x30.

    Buttons set it, so it has no widget.
    """

    @property
    def blank(self) -> Pins:
        return ()

    def read(self, text: str) -> Pins:
        entries = text.split(",") if text else []
        if len(entries) > len(LETTERS):
            raise ValueError(_RULE)
        pins: dict[str, Pin] = {}
        for entry in entries:
            letter, _, spelled = entry.rpartition("-")
            pin = _read_pin(spelled)
            if pin in pins.values():
                continue
            free = _letters_after(max(pins, default=""))
            if not free or (letter and letter not in free):
                raise ValueError(f"its letters must be in order, from A to {LETTERS[-1]}")
            pins[letter or free[0]] = pin
        return tuple(pins.items())

    def spell(self, value: Pins) -> str:
        entries = []
        last = ""
        for letter, pin in value:
            spelled = pin.spelling.format(*astuple(pin))
            entries.append(spelled if letter == _letters_after(last)[0] else f"{letter}-{spelled}")
            last = letter
        return ",".join(entries)


def _letters_after(last: str) -> list[str]:
    return [letter for letter in LETTERS if letter > last]


def _read_pin(text: str) -> Pin:
    for kind in (TaggingPin, RemovalPin, RiverPin):
        if found := re.fullmatch(kind.spelling.replace("{}", "([0-9]{1,8})"), text):
            return kind(*map(int, found.groups()))
    raise ValueError(_RULE)
