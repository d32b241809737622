"""Overlapping lists."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from urllib.parse import quote, unquote

from estimators import Estimate, InputError, lists
from estimators.checks import Description
from estimators.formatting import chance
from uncounted.kinds.call import Call
from uncounted.kinds.kind import (
    Counts,
    Form,
    Guide,
    Kind,
    Method,
    Settings,
)
from uncounted.kinds.links import Address, Inputs, Parameter

# Two lists that may depend on each other, counted from 0.
Pairs = tuple[tuple[int, int], ...]

MOST = 6
LONGEST_NAME = 30

_ROUTE = "lists"
_OVERLAP = re.compile(
    rf"([01]{{2,{MOST}}}):(-?(?:\d{{1,20}}\.?\d{{0,20}}|\.\d{{1,20}})(?:e[+-]?\d\d?)?)"
)
_PAIR = re.compile(rf"([1-{MOST}])(?!\1)[1-{MOST}]")

OVERLAPS = Parameter(
    "overlaps",
    "The overlaps",
    "text",
    phrase="overlaps (1 for on a list, then after a colon how many) {}",
    placeholder="10:13 01:23 11:7",
)
NAMES = Parameter("names", "The lists' names", "text")
PAIRS = Parameter("pairs", "Which lists may go together?", "text")


@dataclass(frozen=True)
class Overlaps(Counts):
    """How many are on each set of lists. With no `pairs` named, any may depend on each other."""

    overlaps: Mapping[str, float]
    names: Sequence[str]
    pairs: Pairs | None = None

    @classmethod
    def from_link(cls, inputs: Inputs) -> "Overlaps":
        overlaps = read_overlaps(OVERLAPS.text(inputs))
        how_many = len(next(iter(overlaps)))
        names = distinct_names([unquote(name) for name in NAMES.text(inputs).split(",")], how_many)
        if PAIRS.key not in inputs:
            return cls(overlaps, names)
        pairs = read_pairs(PAIRS.text(inputs))
        if any(second >= how_many for _, second in pairs):
            given = Description(spell_pairs(pairs))
            raise InputError(PAIRS.key, given, f"there are only {how_many} lists")
        return cls(overlaps, names, pairs)

    def check(self) -> lists.Fit:
        return lists.fit(self.overlaps, self.names)

    def call(self, settings: Settings) -> Call:
        call = Call(lists.estimate, {"overlaps": self.overlaps, "names": list(self.names)})
        pairs = self._pairs(settings)
        return call.adding(pairs=None if pairs is None else list(pairs), level=settings.level)

    def address(self, settings: Settings) -> Address:
        inputs = {
            OVERLAPS.key: spell_overlaps(self.overlaps),
            NAMES.key: ",".join(quote(name[:LONGEST_NAME], safe=" ") for name in self.names),
        }
        if (pairs := self._pairs(settings)) is not None:
            inputs[PAIRS.key] = spell_pairs(pairs)
        return Address(_ROUTE, inputs | settings.level_input())

    def _pairs(self, settings: Settings) -> Pairs | None:
        return () if settings.method == "independent" else self.pairs


def spell_overlaps(overlaps: Mapping[str, float]) -> str:
    return ",".join(f"{pattern}:{cases:.15g}" for pattern, cases in overlaps.items())


def read_overlaps(text: str) -> dict[str, float]:
    """From such as 100:69,110:21, or the same with spaces. A pattern that is left out has none."""
    entries = text.replace(",", " ").split()
    matches = filter(None, map(_OVERLAP.fullmatch, entries))
    overlaps = {match[1]: float(match[2]) for match in matches}
    each_once = len(overlaps) == len(entries)
    same_lists = len(set(map(len, overlaps))) == 1
    if not (each_once and same_lists and all("1" in pattern for pattern in overlaps)):
        rule = f"it must give each overlap of 2 to {MOST} lists once, as in 10:13,01:23,11:7"
        raise InputError(OVERLAPS.key, text, rule)
    return overlaps


def spell_pairs(pairs: Pairs) -> str:
    return ",".join(f"{first + 1}{second + 1}" for first, second in pairs) or "none"


def read_pairs(text: str) -> Pairs:
    """From such as 12,23, which counts the lists from 1, or from none."""
    if text == "none":
        return ()
    entries = text.split(",")
    if not all(map(_PAIR.fullmatch, entries)):
        raise InputError(PAIRS.key, text, "it must be none, or pairs of lists such as 12,23")
    ends = (sorted(int(digit) - 1 for digit in entry) for entry in entries)
    return tuple(sorted({(first, second) for first, second in ends}))


def distinct_names(given: Sequence[str], how_many: int) -> list[str]:
    """A name for each list: a letter where none is given, and a number on any that repeats."""
    names = list(ascii_uppercase[:how_many])
    for index, name in enumerate(given[:how_many]):
        names[index] = name.strip()[:LONGEST_NAME] or names[index]
    return [
        f"{name} ({number})" if names.count(name) > 1 else name
        for number, name in enumerate(names, 1)
    ]


def _text_columns(estimate: Estimate, _: Address) -> dict[str, str]:
    completeness = getattr(estimate, "completeness", ())
    shares = [share.value for share in completeness if share.value is not None]
    return {"Each list holds": ", ".join(map(chance, shares))} if shares else {}


KIND = Kind(
    route=_ROUTE,
    title="Overlapping lists",
    icon=":material/join:",
    source="Fienberg (1972)",
    guide=Guide(
        "list",
        "I have lists that overlap",
        "Match two to six lists of the same cases, people or web pages. How much they overlap "
        "tells you how many are on none.",
    ),
    methods={
        "log-linear": Method("Any two lists may go together"),
        "independent": Method("The lists are independent"),
    },
    forms=(Form("lists", (OVERLAPS,), (), Overlaps.from_link),),
    intervals="from the profile likelihood, or for two lists exact",
    batch_size=20,
    text_columns=_text_columns,
    has_density=False,
)
