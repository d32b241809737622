"""A season as a whole: its surveys, pooled if wanted, with their totals and their changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from estimators import InputError, Note, checks
from estimators.checks import Description
from estimators.formatting import percent
from uncounted.kinds.kind import Settings
from uncounted.reading.trial import Trial
from uncounted.season import changes, empty_sites, estimates, falls, pools, summaries, totals, years
from uncounted.season.changes import SiteChange
from uncounted.season.estimates import Result
from uncounted.season.labels import Labels
from uncounted.season.summaries import Summary
from uncounted.season.wholes import Whole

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
    summaries
        The answer for each species, with the whole river's if its size is known.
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
    summaries: Sequence[Summary] = ()
    _shared_parts: list[Result] = field(default_factory=list, repr=False, compare=False)

    @classmethod
    def alone(cls, trial: Trial, settings: Settings, progress: Progress = lambda *_: None) -> Self:
        """With each survey estimated by itself."""
        results: list[Result] = []
        for batches_done, batch in enumerate(estimates.estimate_all(trial, settings), 1):
            results += batch
            progress("Estimated", batches_done * batch[0].kind.batch_size, len(trial.surveys()))
        dated, labels = years.with_years(results, Labels.of(trial.reading, results))
        notes = falls.signs_before_pooling(dated, labels.animal_groups, settings)
        return cls(settings, falls.with_other_answers(dated, settings), labels, notes=notes)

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
            _shared_parts=[],
        )

    def added_up(self, by: Sequence[str]) -> Self:
        """With a total for each value of the labels `by`."""
        added = totals.add_up(self._parts, by, self.labels, self.settings.level)
        return replace(self, totals=added)

    def summarised(self, whole: str | None = "") -> Self:
        """With each species' total and change.

        `whole` is the river's size as typed. Left blank it is the file's, and None is no whole.
        """
        extent = None if whole is None else Whole.of(whole, self.results, self.labels)
        found = summaries.of(self._parts, self.labels, extent, self.settings.level)
        if whole and whole.strip() and not found:
            rule = "that needs sites with an estimate each, and of different animals"
            raise InputError("whole", whole.strip(), rule)
        return replace(self, summaries=found)

    @property
    def wholes(self) -> list[Result]:
        """The whole river's total, for each species and period."""
        periods = [period for summary in self.summaries for period in summary.periods]
        return [period.whole for period in periods if period.whole]

    @property
    def whole_changes(self) -> list[SiteChange]:
        return [summary.whole_change for summary in self.summaries if summary.whole_change]

    def compared(self, time: str) -> Self:
        """With each site's change along the label `time`."""
        level = self.settings.level
        results = self._parts if self._allows_for_fall else self._counted(self.results)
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

    @property
    def _parts(self) -> list[Result]:
        """The results as parts of totals. Every later step of one season shares the one list."""
        if not self._shared_parts:
            needs_pools = self._allows_for_fall or (
                falls.is_quick(self.results, self.within)
                and any(result.falling for result in self.results)
            )
            parts = self.results
            if needs_pools:
                parts = falls.with_falling_pools(self.results, self.within, self.settings)
            self._shared_parts[:] = self._counted(parts)
        return self._shared_parts

    def _counted(self, results: Sequence[Result]) -> list[Result]:
        return empty_sites.counted_as_none(results, self.labels)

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
