"""Known animals that come and go, with a size for each occasion."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from estimators import Estimate, InputError, Interval, Note, checks, histories
from estimators.formatting import chance, count
from uncounted.kinds import history_text
from uncounted.kinds.call import Call
from uncounted.kinds.kind import Counts, Guide, Kind, Method, Outcome, Settings
from uncounted.kinds.links import Address, Inputs, Parameter
from uncounted.kinds.number_text import LONGEST_LIST, read_list, spell_lists, with_limits

_ROUTE = "histories"
_OPENS_WITH = {"open": "yes"}
_FIRST_OR_LAST = Note(
    "first-or-last",
    "A size needs tags from before and captures after, so the first and last occasions have none.",
)

CAUGHT = Parameter(
    "caught",
    "Caught each time (n)",
    "numbers",
    phrase="caught {}",
    default="",
    placeholder="39 48 51 20",
)
RELEASED = Parameter(
    "released",
    "Released (R)",
    "numbers",
    phrase="released {}",
    phrase_if_blank="none lost on capture",
    default="",
    placeholder="all",
)
TABLE = Parameter(
    "table",
    "Last caught on, caught again on",
    "text",
    phrase="of those last caught on each occasion, next caught on each later one {}",
    default="",
    help="A line for each occasion but the last. On it, of those last caught then: how many were "
    "next caught one occasion later, two later, and so on to the end.",
)


@dataclass(frozen=True, eq=False)
class OpenHistories(Counts):
    seen: history_text.Seen
    animals: history_text.Animals

    def check(self) -> histories.JollySeber:
        return histories.jolly_seber(self.seen, self.animals)

    def call(self, settings: Settings) -> Call:
        arguments = history_text.as_arguments(self.seen, self.animals)
        return Call(histories.jolly_seber, arguments | {"level": settings.level})

    def address(self, settings: Settings) -> Address:
        spelled = history_text.spell(self.seen, self.animals)
        if len(spelled) > LONGEST_LIST:
            return Address(_ROUTE, settings.level_input(), has_page=False)
        return Address(_ROUTE, {"histories": spelled} | _OPENS_WITH | settings.level_input())


@dataclass(frozen=True)
class RecaptureTable(Counts):
    """`table` has a row for each occasion but the last, of those next caught on each later one."""

    caught: Sequence[float]
    table: Sequence[Sequence[float]]
    released: Sequence[float] | None = None

    @classmethod
    def from_link(cls, inputs: Inputs) -> "RecaptureTable":
        caught = CAUGHT.numbers(inputs)
        lines = table_lines(TABLE.text(inputs))
        table = [read_list(checks.item(TABLE.key, row), line) for row, line in enumerate(lines)]
        return cls(caught, table, RELEASED.numbers(inputs) or None)

    def check(self) -> histories.JollySeber:
        return histories.jolly_seber_from_table(**vars(self))

    def call(self, settings: Settings) -> Call:
        return Call(histories.jolly_seber_from_table, vars(self) | {"level": settings.level})

    def address(self, settings: Settings) -> Address:
        counts = spell_lists(caught=self.caught, released=self.released)
        table = ";".join(spell_lists(row=row)["row"] for row in self.table)
        return Address(_ROUTE, counts | {TABLE.key: table} | _OPENS_WITH | settings.level_input())


def table_lines(text: str) -> list[str]:
    """The table's lines, without the blanks or dashes that lead each line of a pasted triangle."""
    padding = r"^[\s,–—.-]*(?<![-.])|^[\s–—-]*$"
    lines = (re.sub(padding, "", line) for line in re.split(r"[;\n]", text))
    return [line for line in lines if line.strip()]


@dataclass(frozen=True, kw_only=True, repr=False)
class OccasionEstimate(Estimate):
    """The size on one occasion, with what happened until the next."""

    survival: Interval | None
    newcomers: Interval | None


def _estimate_batch(surveys: Sequence[OpenHistories], settings: Settings) -> Iterator[Outcome]:
    for counts in surveys:
        try:
            study = histories.jolly_seber(counts.seen, counts.animals, level=settings.level)
        except InputError as error:
            yield error
        else:
            yield list(_occasions(study))


def _occasions(study: histories.JollySeber) -> Iterator[OccasionEstimate]:
    figures = zip(study.sizes, study.survivals, study.newcomers, study.textbook, strict=True)
    for size, survival, newcomers, textbook in figures:
        size = size or _at_least(textbook.caught, study.level)
        yield OccasionEstimate(**vars(size), survival=survival, newcomers=newcomers)


def _at_least(caught: float, level: float) -> Estimate:
    """All that is known of the first and the last occasion."""
    return Estimate(
        value=None,
        low=caught,
        high=math.inf,
        se=None,
        level=level,
        method=KIND.default_method,
        certain=caught,
        notes=(_FIRST_OR_LAST,),
    )


def _text_columns(occasion: Estimate, _: Address) -> dict[str, str]:
    columns = {}
    if survival := getattr(occasion, "survival", None):
        columns["Survival"] = with_limits(survival, chance)
    if newcomers := getattr(occasion, "newcomers", None):
        columns["Newcomers"] = with_limits(newcomers, count)
    return columns


KIND = Kind(
    route=_ROUTE,
    opens_with=_OPENS_WITH,
    title="Known animals that come and go",
    icon=":material/swap_horiz:",
    source="Jolly (1965) and Seber (1982)",
    guide=Guide(
        "mark",
        "Over months or years, as animals come and go",
        "With births, deaths and moves allowed for, each occasion gets its own size.",
    ),
    methods={"jolly-seber": Method("Animals come and go (Jolly-Seber)")},
    intervals="for each occasion's size, and for survival and newcomers until the next",
    estimate_batch=_estimate_batch,
    batch_size=20,
    row_label="occasion",
    convert=lambda captures, _: OpenHistories(captures.seen, captures.animals),
    interval_columns=("survival", "newcomers"),
    text_columns=_text_columns,
)
