"""One survey on its page, and what every kind of page does with it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Generic, TypeVar, cast

from estimators import Estimate, Posterior, priors
from uncounted.export.csv_rows import estimate_row, posterior_row
from uncounted.kinds import input_words
from uncounted.kinds.call import Call
from uncounted.kinds.kind import Counts, Kind, Settings
from uncounted.runtime.memo import shared
from uncounted.ui.widgets import results, settings_in_use, share
from uncounted.ui.widgets.python_and_csv import Download

_Counts = TypeVar("_Counts", bound=Counts)
_Estimate = TypeVar("_Estimate", bound=Estimate)

_FLAT_PRIOR = priors.Uniform(0, math.inf)


@dataclass(frozen=True)
class SurveyEntry(Generic[_Counts, _Estimate]):
    """A survey's counts, and how the user wants them reported. `counting` is the plural noun."""

    kind: ClassVar[Kind]
    # Notes that are no warning here, since the interval allows for them.
    allowed_for: ClassVar[tuple[str, ...]] = ()

    counts: _Counts
    settings: Settings
    counting: str

    @property
    def method(self) -> str:
        return self.settings.method

    @property
    def level(self) -> float:
        return self.settings.level

    @property
    def methods(self) -> Iterable[str]:
        """Those that suit these counts."""
        return self.kind.methods

    def estimate(self, method: str) -> _Estimate:
        return cast(_Estimate, shared(self.counts.estimate, replace(self.settings, method=method)))

    def posterior(self, prior: priors.Prior | None) -> Posterior:
        posterior: Posterior = shared(self._posterior_call(prior).run)
        return posterior

    @cached_property
    def chosen(self) -> _Estimate:
        """By the user's method."""
        return self.estimate(self.method)

    @cached_property
    def best(self) -> _Estimate:
        """By the default method, which the charts mark."""
        default = self.kind.default_method
        return self.chosen if self.method == default else self.estimate(default)

    def settings_in_use(self, unit: str = "") -> list[str]:
        """A phrase for the method and each optional input, where it is not the default."""
        phrases = input_words.options_set(self.kind, self.counts, self.settings, unit)
        if self.method != self.kind.default_method:
            phrases.append(settings_in_use.of_method(self.kind.labels[self.method]))
        return phrases

    def data_in_words(self, unit: str = "") -> str:
        """A sentence for a report, with every input that the survey's link has."""
        return f"The data: {input_words.all_inputs(self.kind, self.counts, self.settings, unit)}."

    @property
    def method_in_words(self) -> str:
        """What ends the sentence "The method was"."""
        method = f"{self.kind.title.lower()} ({self.kind.labels[self.method]})"
        return f"{method}, with intervals that are {self.kind.intervals}"

    @property
    def source(self) -> str:
        """What a report cites."""
        return self.kind.source

    def card(self, detail: str, *, things: str = "", last_word: str = "") -> None:
        """Draw the answer. `things` is the noun to use if the user gave none."""
        results.answer_card(
            self.chosen,
            counting=self.counting or things,
            detail=detail,
            last_word=last_word,
            using=self.settings_in_use(),
            mild=self.allowed_for,
        )

    def describe(
        self,
        assumptions: Sequence[Sequence[str]],
        *,
        more_data: str = "",
        further_results: str = "",
    ) -> None:
        """Give Share what its paragraph needs. `more_data` follows the survey's own inputs."""
        share.describe(
            share.Description(
                data=f"{self.data_in_words()} {more_data}".strip(),
                method=self.method_in_words,
                level=self.level,
                assumptions=assumptions,
                source=self.source,
                further_results=further_results,
            )
        )

    def method_table(self) -> None:
        estimates = {name: self.estimate(name) for name in self.methods}
        results.method_table(self.kind, estimates, chosen=self.chosen)

    def calls(self) -> dict[str, Call]:
        """The calls behind the page, by the names that a script gives their results."""
        return {"estimate": self.counts.call(self.settings)}

    def method_rows(self) -> list[dict[str, object]]:
        """A row of CSV for each method."""
        return [estimate_row(self.estimate(name)) for name in self.methods]

    def download(self, posterior: Posterior | None = None) -> Download:
        """The Python, and a CSV of every method, with the posterior added if there is one."""
        calls = self.calls()
        lines = [f"{name} = {{}}\nprint({name})" for name in calls]
        posterior_rows = []
        if posterior and posterior.exists:
            prior = None if posterior.prior == _FLAT_PRIOR else posterior.prior
            calls["posterior"] = self._posterior_call(prior)
            lines.append(posterior_script(self.level))
            posterior_rows.append(posterior_row(posterior, self.level))

        def rows() -> list[dict[str, object]]:
            inputs = {"counting": self.counting, **self.counts.input_columns(self.settings)}
            return [inputs | row for row in (*self.method_rows(), *posterior_rows)]

        return Download(self.kind.route, "\n".join(lines), list(calls.values()), rows)

    def _posterior_call(self, prior: priors.Prior | None) -> Call:
        return self.counts.posterior_call(self.settings).adding(prior=prior)


def posterior_script(level: float) -> str:
    """For `Download.script`."""
    return f"posterior = {{}}\nprint(posterior.mode, posterior.interval({level}))"
