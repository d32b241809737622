"""One survey on its page, and what every kind of page does with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Generic, TypeVar

from estimators import Estimate
from uncounted.export.csv_rows import estimate_row
from uncounted.kinds.kind import Kind
from uncounted.ui.widgets import results, share

_Found = TypeVar("_Found", bound=Estimate)


@dataclass(frozen=True)
class Reported(Generic[_Found]):
    """How the user wants a survey reported. Each page adds its counts, and `estimate`."""

    kind: ClassVar[Kind]
    # Notes that are no warning here, since the interval allows for them.
    allowed_for: ClassVar[tuple[str, ...]] = ()
    method: str
    level: float
    counting: str

    def estimate(self, method: str) -> _Found:
        raise NotImplementedError

    @cached_property
    def chosen(self) -> _Found:
        return self.estimate(self.method)

    @cached_property
    def best(self) -> _Found:
        """By the default method, which the charts mark."""
        return (
            self.chosen
            if self.method == self.kind.default_method
            else self.estimate(self.kind.default_method)
        )

    @property
    def methods(self) -> Iterable[str]:
        return self.kind.methods

    def rows(self) -> list[dict[str, object]]:
        return [estimate_row(self.estimate(name)) for name in self.methods]

    def describe(self, data: str, assumptions: Sequence[Sequence[str]]) -> None:
        how = f"{self.kind.title.lower()} ({self.kind.labels[self.method]})"
        share.describe(
            data,
            f"{how}, with intervals that are {self.kind.intervals}",
            assumptions,
            self.kind.source,
        )

    def card(self, detail: str, *, things: str = "") -> None:
        if self.method != self.kind.default_method:
            detail += f" Method: {self.kind.labels[self.method]}."
        counting = self.counting or things
        results.answer_card(self.chosen, counting=counting, detail=detail, mild=self.allowed_for)

    def method_table(self) -> None:
        estimates = {name: self.estimate(name) for name in self.methods}
        results.method_table(self.kind, estimates, chosen=self.chosen)
