"""A season as a whole: its surveys, pooled if wanted, with their totals and their changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from estimators import InputError, checks
from estimators.checks import Description
from estimators.formatting import percent
from uncounted.kinds.kind import Settings
from uncounted.reading.trial import Trial
from uncounted.season import changes, estimates, pools, totals
from uncounted.season.changes import SiteChange
from uncounted.season.estimates import Result
from uncounted.season.labels import Labels

# What is being done, how many are done, and of how many.
Progress = Callable[[str, int, int], object]

# Each size class multiplies the surveys, and more than this leaves too few fish in any.
_MOST_SIZE_CLASSES = 20


def split_by_size(trial: Trial, lengths: Sequence[float]) -> Trial:
    """The same reading, with a survey for each size class. Each length begins a new one."""
    if not lengths:
        return trial
    if not trial.reading.columns("fish-length"):
        rule = "that needs a row for each fish, with its length"
        raise InputError("sizes", Description("given"), rule)
    if len(lengths) > _MOST_SIZE_CLASSES:
        rule = f"the most is {_MOST_SIZE_CLASSES}"
        raise InputError("sizes", Description(f"{len(lengths)} long"), rule)
    for index, length in enumerate(lengths):
        checks.positive(checks.item("sizes", index), length)
    return Trial(replace(trial.reading, remarks=[], size_classes=sorted(set(lengths))))


@dataclass(frozen=True)
class Season:
    """A file's results. Begin with `alone`; each further step gives a new `Season`.

    Attributes
    ----------
    summed_changes
        A sentence for each species, on the change in its sites added up.
    remarks
        What was done beyond estimating each survey alone.
    """

    settings: Settings
    results: Sequence[Result]
    labels: Labels
    totals: Sequence[Result] = ()
    changes: Sequence[SiteChange] = ()
    summed_changes: Sequence[str] = ()
    remarks: Sequence[str] = ()

    @classmethod
    def alone(cls, trial: Trial, settings: Settings, progress: Progress = lambda *_: None) -> Self:
        """With each survey estimated by itself."""
        results: list[Result] = []
        for batches_done, batch in enumerate(estimates.estimate_all(trial, settings), 1):
            results += batch
            progress("Estimated", batches_done * batch[0].kind.batch_size, len(trial.surveys()))
        return cls(settings, results, Labels.of(trial.reading, results))

    def pooled(self, within: Sequence[str], progress: Progress = lambda *_: None) -> Self:
        """With a pool for each value of the labels `within`."""

        def report_done(done: int) -> None:
            progress("Pooled", done, len(self.results))

        results = pools.pool(self.results, within, self.settings, report_done)
        return replace(
            self, results=results, remarks=[*self.remarks, pools.summary(results, within)]
        )

    def added_up(self, by: Sequence[str]) -> Self:
        """With a total for each value of the labels `by`."""
        return replace(
            self, totals=totals.add_up(self.results, by, self.labels, self.settings.level)
        )

    def compared(self, time: str) -> Self:
        """With each site's change along the label `time`."""
        level = self.settings.level
        sites = changes.of_each_site(self.results, time, self.labels, level)
        summed = changes.of_sites_together(sites, self.labels, level)
        remarks = [*self.remarks, f"Change by {time}. {changes.tally(sites, level)}", *summed]
        return replace(self, changes=sites, summed_changes=summed, remarks=remarks)

    @property
    def about(self) -> list[str]:
        """The method, and what else was done, for a report."""
        kind = self.results[0].kind
        method = self.settings.method
        if method == "mle":
            method += " (maximum likelihood)"
        text = (
            f"Method: {method}{kind.describe_options(self.settings)}. The "
            f"{percent(self.settings.level)} intervals are {kind.intervals}."
        )
        if any(result.is_pooled for result in self.results):
            text += " Those of pooled surveys are credible intervals."
        return [text, *self.remarks]
