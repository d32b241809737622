"""What each kind of survey says about itself."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import urlencode

from estimators import Density, Estimate, InputError, Interval
from estimators.formatting import number, span
from uncounted.kinds.number_text import spell_number

Numbers = Sequence[float | None]


class Page(NamedTuple):
    script: str
    title: str
    icon: str


class Method(NamedTuple):
    label: str
    advice: str = ""


@dataclass(frozen=True)
class Settings:
    """How the user wants a file's surveys estimated."""

    method: str
    level: float = 0.95
    design: str = "collect"
    scale_sd: float = 0


@dataclass(frozen=True)
class Address:
    """One survey on its own page. `kind` is the page's route.

    With `has_method`, the inputs already say the method in the page's own way.
    """

    kind: str
    inputs: Mapping[str, str]
    has_page: bool = True
    has_method: bool = False

    def __str__(self) -> str:
        return f"{self.kind}?{urlencode(self.inputs, safe=',')}" if self.has_page else ""


class Counts:
    """One survey's numbers as a file gives them, by the names of `estimators`. A blank is None."""

    def check(self) -> object:
        """Raise `InputError` if they are impossible."""
        raise NotImplementedError

    def address(self, settings: Settings) -> Address:
        raise NotImplementedError

    @property
    def simpler(self) -> "Counts | None":
        """The same survey as the kind `Kind.simpler` takes it, if it is of that kind too."""
        return None

    @property
    def method(self) -> str | None:
        """The method that these numbers need, if the default cannot take them."""
        return None


@dataclass(frozen=True)
class Sharing:
    """How surveys of a kind can be pooled.

    Attributes
    ----------
    what, parts, lack
        For a sentence: what is shared, among what, and what those have that it `helps`.
    teaches
        Whether a survey's counts show anything to share.
    pool
        Gives an estimate for each, with the method ``pooled`` unless it stands alone. It may call
        its last argument with the number done.
    """

    what: str
    parts: str
    lack: str
    helps: Callable[[Estimate], bool]
    teaches: Callable[[Any], bool]
    pool: Callable[[Sequence[Any], Settings, Callable[[int], object]], Sequence[Estimate]]


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of survey.

    Attributes
    ----------
    key
        Its route, and its name in JSON.
    source
        What a report cites for it.
    way, guide
        For the start page's questions: what the user can do with the animals, what sets this apart
        among kinds with that answer, and how it is done.
    methods
        The default first.
    intervals, details
        For a report: what the intervals are, and the settings that matter besides the method.
    estimate, batch
        What estimates many surveys, and how many it is given between two reports of progress.
    options
        What its page takes beside the method and the level: `design`, `scale_sd` or `size`.
    columns, figures, words
        The attributes of its estimates that are extra columns of results, those that have limits of
        their own, and the same in words.
    coarser, simpler
        A kind whose methods take the same counts, and one whose methods take `Counts.simpler`.
    opened
        A kind that takes the same counts, and lets animals come and go.
    each_occasion
        In place of `estimate`, for a kind that gives an estimate for each occasion.
    """

    key: str
    title: str
    icon: str
    source: str
    way: str
    guide: tuple[str, str]
    methods: Mapping[str, Method]
    intervals: str
    estimate: Callable[[Sequence[Any], Settings], Iterable[Estimate | InputError]]
    batch: int
    options: tuple[str, ...] = ()
    details: Callable[[Settings], str] = lambda _: ""
    columns: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    words: Callable[[Any, Address], dict[str, str]] = lambda *_: {}
    has_density: bool = True
    coarser: "Kind | None" = None
    simpler: "Kind | None" = None
    opened: "Kind | None" = None
    each_occasion: Callable[[Any, Settings], Sequence[Estimate]] | None = None
    sharing: Sharing | None = None

    @property
    def page(self) -> Page:
        return Page(f"pages/{self.key}.py", self.title, self.icon)

    @property
    def default_method(self) -> str:
        return next(iter(self.methods))

    @property
    def labels(self) -> dict[str, str]:
        return {name: method.label for name, method in self.methods.items()}


def one_by_one(many: Sequence[Any], given: Settings) -> Iterator[Estimate | InputError]:
    """A `Kind.estimate` for counts that have an `estimate` of their own."""
    for each in many:
        try:
            yield each.estimate(given)
        except InputError as error:
            yield error


def brief(found: Estimate | Density | Interval, write: Callable[[float], str] = number) -> str:
    """A figure with its limits in brackets, for a table."""
    endless = math.isinf(found.high)
    limits = f"at least {write(found.low)}" if endless else span(found.low, found.high, write)
    return limits if found.value is None else f"{write(found.value)} ({limits})"


def listed(**columns: Iterable[float | None] | None) -> dict[str, str]:
    """As a link spells them. Those not given are left out."""
    return {
        name: ",".join("" if each is None else spell_number(each) for each in values)
        for name, values in columns.items()
        if values is not None
    }
