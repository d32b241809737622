"""A season as a whole: its surveys, pooled if wanted, with their totals and their changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from estimators import InputError
from estimators.checks import Description, item, positive
from estimators.formatting import percent
from uncounted.kinds.kind import Settings
from uncounted.reading.trial import Trial
from uncounted.season import changes, estimates, pools, totals
from uncounted.season.changes import Series
from uncounted.season.estimates import OCCASION, Result
from uncounted.season.labels import Labels

# What is being done, how many are done, and of how many.
Progress = Callable[[str, int, int], object]

_MOST_CLASSES = 20


def by_size(trial: Trial, limits: Sequence[float]) -> Trial:
    """The same reading, with a survey for each size class. Each limit begins a new one."""
    if not limits:
        return trial
    if not trial.reading.columns("fish-length"):
        raise InputError(
            "sizes", Description("given"), "that needs a row for each fish, with its length"
        )
    if len(limits) > _MOST_CLASSES:
        raise InputError(
            "sizes", Description(f"{len(limits)} long"), f"the most is {_MOST_CLASSES}"
        )
    for index, limit in enumerate(limits):
        positive(item("sizes", index), limit)
    return Trial(replace(trial.reading, remarks=[], size_classes=sorted(set(limits))))


@dataclass(frozen=True)
class Season:
    """`remarks` say what was done beyond estimating each survey alone."""

    settings: Settings
    results: Sequence[Result]
    labels: Labels
    totals: Sequence[Result] = ()
    changes: Sequence[Series] = ()
    summed_changes: Sequence[str] = ()
    remarks: Sequence[str] = ()

    @classmethod
    def alone(cls, trial: Trial, settings: Settings, progress: Progress = lambda *_: None) -> Self:
        found: list[Result] = []
        for done, batch in enumerate(estimates.estimate_all(trial, settings), 1):
            found += batch
            progress("Estimated", done * batch[0].kind.batch, len(trial.surveys()))
        return cls(settings, found, Labels.of(trial.reading, found))

    def pooled(self, within: Sequence[str], progress: Progress = lambda *_: None) -> Self:
        if self.results[0].kind.sharing is None:
            raise InputError(
                "pool", Description("given"), "only removal sites and tanks can be pooled"
            )
        many = len(self.results)
        found = pools.share(
            self.results, within, self.settings, lambda n: progress("Pooled", n, many)
        )
        return replace(self, results=found, remarks=[*self.remarks, pools.about(found, within)])

    def added_up(self, by: Sequence[str]) -> Self:
        found = totals.add_up(self.results, by, self.labels, self.settings.level)
        return replace(self, totals=found)

    def compared(self, column: str) -> Self:
        if column == OCCASION and self.results[0].kind.each_occasion:
            rule = "the occasions of one study share their animals, so they cannot be compared so"
            raise InputError("change", column, rule)
        found = changes.along(self.results, column, self.labels, self.settings.level)
        luck = changes.by_luck(found, self.settings.level)
        summed = changes.together(found, self.labels, self.settings.level)
        remarks = [*self.remarks, f"Change by {column}. {luck}", *summed]
        return replace(self, changes=found, summed_changes=summed, remarks=remarks)

    @property
    def about(self) -> list[str]:
        settings, kind = self.settings, self.results[0].kind
        spelled = " (maximum likelihood)" if settings.method == "mle" else ""
        method = (
            f"Method: {settings.method}{spelled}{kind.details(settings)}. The "
            f"{percent(settings.level)} intervals are {kind.intervals}."
        )
        pooled = any(each.is_pooled for each in self.results)
        return [method + " Those of pooled surveys are credible intervals." * pooled, *self.remarks]
