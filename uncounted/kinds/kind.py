"""What each kind of survey says about itself."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from estimators import Estimate, InputError
from uncounted.kinds.call import Call
from uncounted.kinds.links import Address, Inputs, Parameter
from uncounted.kinds.number_text import spell_number

DEFAULT_LEVEL = 0.95

# A column of numbers, with None for each blank.
Numbers = Sequence[float | None]
# What one survey gives: its estimates, which are usually just one, or what is wrong with it.
Outcome = Sequence[Estimate] | InputError


class Page(NamedTuple):
    script: str
    title: str
    icon: str


class Method(NamedTuple):
    label: str
    advice: str = ""


# What a user can do with the animals, by its name in a link to the start page.
ACTIONS = {
    "mark": "Mark them and let them go",
    "remove": "Catch them and keep them out",
    "weigh": "Weigh them",
    "list": "Nothing, but I have lists of them",
}


class Guide(NamedTuple):
    """How the start page's questions lead to a kind.

    `action` is one of `ACTIONS`, and `situation` sets this kind apart from
    others with that action.
    """

    action: str
    situation: str
    instructions: str


@dataclass(frozen=True)
class Settings:
    """How the user wants a survey estimated. Each name is also its key in a link."""

    method: str
    level: float = DEFAULT_LEVEL
    design: str = "collect"
    scale_sd: float = 0
    falling: bool = False

    def inputs(self, default_method: str) -> dict[str, str]:
        """The method and the level as a link has them, which leaves out a default."""
        method = {} if self.method == default_method else {"method": self.method}
        return method | self.level_input()

    def level_input(self) -> dict[str, str]:
        return {} if self.level == DEFAULT_LEVEL else {"level": spell_number(self.level)}


class Counts:
    """One survey's numbers, under the names that `estimators` has for them. A blank is None."""

    def check(self) -> object:
        """Raise `InputError` if they are impossible."""
        raise NotImplementedError

    def call(self, settings: Settings) -> Call:
        """The call that estimates them."""
        raise NotImplementedError

    def posterior_call(self, settings: Settings) -> Call:
        """The call that gives their posterior, if their page lets the user set a prior."""
        raise NotImplementedError

    def address(self, settings: Settings) -> Address:
        """The link that opens them on their page."""
        raise NotImplementedError

    def estimate(self, settings: Settings) -> Estimate:
        estimate: Estimate = self.call(settings).run()
        return estimate

    def input_columns(self, settings: Settings) -> dict[str, object]:
        """The numbers as cells, to stand beside the results in a page's CSV."""
        return {}

    def uncalibrated(self) -> "Counts":
        """Without any counts that correct a bias which other surveys of its kind keep."""
        return self

    @property
    def bias_in_a_change(self) -> str:
        """What its kind's usual bias does to a comparison, where that has been measured."""
        return ""

    def planner_inputs(self, estimate: Estimate) -> dict[str, str]:
        """What the planner's link needs, besides the size, to plan more surveys like this one."""
        return {}

    @property
    def required_method(self) -> str | None:
        """The method that these numbers need, if the default cannot take them."""
        return None

    def allows_for_fall(self, settings: Settings) -> bool:
        """Whether their estimate allows for animals that get harder to catch."""
        return False


@dataclass(frozen=True)
class Form:
    """One way in which a link gives a survey of a kind.

    Attributes
    ----------
    key
        Its name in a link to /change.
    required, optional
        The parameters that must be filled in, and the others.
    read
        Gives the survey's counts from the link's inputs.
    qualifier
        What follows the kind's title, to tell this form from its others.
    """

    key: str
    required: tuple[Parameter, ...]
    optional: tuple[Parameter, ...]
    read: Callable[[Inputs], Counts]
    qualifier: str = ""

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (*self.required, *self.optional)


@dataclass(frozen=True)
class Pooling:
    """How surveys of a kind can be pooled.

    Attributes
    ----------
    switch, explanation
        What the page's switch says, in a warden's words, and what it does.
    shared, members, shortcoming
        For a sentence: what is shared, among what, and what those have that it `would_help`.
    is_informative
        Whether a survey's counts say anything about what is shared.
    pool
        Gives an estimate for each, with the method ``pooled`` unless it stands alone. It may call
        its last argument with the number done.
    """

    switch: str
    explanation: str
    shared: str
    members: str
    shortcoming: str
    would_help: Callable[[Estimate], bool]
    is_informative: Callable[[Any], bool]
    pool: Callable[[Sequence[Any], Settings, Callable[[int], object]], Sequence[Estimate]]


@dataclass(frozen=True)
class Fall:
    """How surveys of a kind allow for animals that get harder to catch.

    Its batches and pools do so if `Settings.falling` is set, or if tags measure the fall.

    Attributes
    ----------
    switch, assumption
        What asks for it, and what the classical answer takes for granted instead.
    line
        What to say under a classical answer, given the one that allows for a fall.
    obstacle
        Why a file's counts cannot allow for it. Empty if they can.
    """

    switch: str
    assumption: str
    line: Callable[[Estimate], str]
    obstacle: Callable[[Sequence[Any], Settings], str]


def one_at_a_time(surveys: Sequence[Counts], settings: Settings) -> Iterator[Outcome]:
    for counts in surveys:
        try:
            yield [counts.estimate(settings)]
        except InputError as error:
            yield error


def as_outcomes(estimates: Iterable[Estimate | InputError]) -> list[Outcome]:
    """From what a package's `estimate_many` gives."""
    return [each if isinstance(each, InputError) else [each] for each in estimates]


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    """A kind of survey.

    Attributes
    ----------
    route, opens_with
        Its page, and for a kind that shares another's page, the inputs that choose it there.
    source
        What a report cites for it.
    methods
        The default first.
    forms
        How a link gives one survey, for those that /change can compare.
    options
        The parameters that set `Settings`, besides the method and the level.
    intervals, describe_options
        For a report: what the intervals are, and how the `options` were set.
    estimate_batch, batch_size
        What estimates many surveys, and how many it is given between two reports of progress.
    row_label
        What numbers the estimates of one survey, if it gives several.
    alternatives
        Given all of a file's counts: the kinds whose methods suit them, in order. None stands for
        this kind alone.
    convert
        Turns a file's counts into those that this kind estimates.
    columns, interval_columns, text_columns
        The attributes of its estimates that are extra columns of results, those that have limits of
        their own, and the same in words.
    has_density, size_inputs
        Whether a site's size gives a density, and how a link holds that size and its unit.
    """

    route: str
    opens_with: Inputs = field(default_factory=dict)
    title: str
    icon: str
    source: str
    guide: Guide

    methods: Mapping[str, Method]
    forms: tuple[Form, ...] = ()
    options: tuple[Parameter, ...] = ()
    intervals: str
    describe_options: Callable[[Settings], str] = lambda _: ""

    estimate_batch: Callable[[Sequence[Any], Settings], Iterable[Outcome]] = one_at_a_time
    batch_size: int
    row_label: str | None = None
    alternatives: Callable[[Sequence[Any]], Sequence["Kind"]] | None = None
    convert: Callable[[Any, Settings], Counts] = lambda counts, _: counts
    pooling: Pooling | None = None
    fall: Fall | None = None

    columns: tuple[str, ...] = ()
    interval_columns: tuple[str, ...] = ()
    text_columns: Callable[[Any, Address], dict[str, str]] = lambda *_: {}
    has_density: bool = True
    size_inputs: Callable[[float, str], dict[str, str]] = lambda *_: {}

    @property
    def page(self) -> Page:
        return Page(f"pages/{self.route}.py", self.title, self.icon)

    @property
    def key(self) -> str:
        """Its name in a link. One that shares a page goes by its method."""
        return self.default_method if self.opens_with else self.route

    @property
    def default_method(self) -> str:
        return next(iter(self.methods))

    @property
    def labels(self) -> dict[str, str]:
        return {name: method.label for name, method in self.methods.items()}

    def methods_for(self, surveys: Sequence[Counts]) -> dict[str, "Kind"]:
        """The methods that suit a file's counts, the default first, each with its kind."""
        kinds = self.alternatives(surveys) if self.alternatives else [self]
        suited: dict[str, Kind] = {}
        for kind in kinds:
            for method in kind.methods:
                suited.setdefault(method, kind)
        return suited

    def settings_from(self, inputs: Inputs, method: str, level: float) -> Settings:
        """With its `options` as a link sets them."""
        options: dict[str, Any] = {
            each.key: (each.number(inputs) or 0) if each.holds == "number" else each.text(inputs)
            for each in self.options
        }
        return Settings(method, level, **options)
