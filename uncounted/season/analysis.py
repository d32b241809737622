"""A season as a whole: its surveys, pooled if wanted, with their totals and their changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from estimators import InputError, Note, checks
from estimators.checks import Description
from estimators.formatting import percent
from uncounted.kinds.kind import Settings
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.trial import Trial
from uncounted.season import changes, estimates, falls, pools, totals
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
    notes
        What the surveys show only together.
    pooled_within
        The labels that part the pools. None until it is pooled.
    """

    settings: Settings
    results: Sequence[Result]
    labels: Labels
    totals: Sequence[Result] = ()
    changes: Sequence[SiteChange] = ()
    summed_changes: Sequence[str] = ()
    remarks: Sequence[str] = ()
    notes: Sequence[Note] = ()
    pooled_within: Sequence[str] | None = None

    @classmethod
    def alone(cls, trial: Trial, settings: Settings, progress: Progress = lambda *_: None) -> Self:
        """With each survey estimated by itself."""
        results: list[Result] = []
        for batches_done, batch in enumerate(estimates.estimate_all(trial, settings), 1):
            results += batch
            progress("Estimated", batches_done * batch[0].kind.batch_size, len(trial.surveys()))
        labels = Labels.of(trial.reading, results)
        notes = falls.signs_before_pooling(results, labels.animal_groups, settings)
        return cls(settings, falls.with_other_answers(results, settings), labels, notes=notes)

    def pooled(self, within: Sequence[str], progress: Progress = lambda *_: None) -> Self:
        """With a pool for each value of the labels `within`."""

        def report_done(done: int) -> None:
            progress("Pooled", done, len(self.results))

        results = pools.pool(self.results, within, self.settings, report_done)
        return replace(
            self,
            results=falls.with_other_answers(results, self.settings, within),
            remarks=[*self.remarks, pools.summary(results, within)],
            notes=falls.signs(results, within),
            pooled_within=within,
        )

    def added_up(self, by: Sequence[str]) -> Self:
        """With a total for each value of the labels `by`."""
        needs_pools = self._allows_for_fall or (
            falls.is_quick(self.results, self.within)
            and any(result.falling for result in self.results)
        )
        parts = self._with_falling_pools if needs_pools else self.results
        return replace(self, totals=totals.add_up(parts, by, self.labels, self.settings.level))

    def compared(self, time: str) -> Self:
        """With each site's change along the label `time`."""
        level = self.settings.level
        results = self._with_falling_pools if self._allows_for_fall else self.results
        sites = changes.of_each_site(results, time, self.labels, self.settings)
        summed = changes.of_sites_together(sites, self.labels, level)
        remarks = [*self.remarks, f"Change by {time}. {changes.tally(sites, level)}", *summed]
        return replace(self, changes=sites, summed_changes=summed, remarks=remarks)

    @property
    def _allows_for_fall(self) -> bool:
        return any(result.allows_for_fall for result in self.results)

    @property
    def within(self) -> Sequence[str]:
        """The labels that part its pools, or would."""
        return self.labels.animal_groups if self.pooled_within is None else self.pooled_within

    @cached_property
    def _with_falling_pools(self) -> list[Result]:
        return falls.with_falling_pools(self.results, self.within, self.settings)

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
        if kind.fall and self._allows_for_fall:
            text += (
                " Figures that allow for animals that get harder to catch are by the method "
                "falling instead: a posterior median, with its credible interval. Beside each is "
                f"the answer if {kind.fall.assumption}."
            )
        return [text, *self.remarks]
