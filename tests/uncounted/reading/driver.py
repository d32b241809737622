"""Reading a file as the page and the command do."""

from uncounted.export import workbook
from uncounted.kinds.kind import Settings
from uncounted.reading import explanation, files
from uncounted.reading.formats import sheets
from uncounted.reading.kept_workbook import KeptSettings
from uncounted.reading.limits import FileError
from uncounted.reading.verdict import Choices, decide
from uncounted.season import estimates
from uncounted.season.analysis import Season, split_by_size


def judge(data, **choices):
    book = sheets.read(data.encode() if isinstance(data, str) else data)
    return decide(book, Choices(**choices))


def settled(data, **choices):
    verdict = judge(data, **choices)
    if verdict.trial is None:
        raise FileError(explanation.question(verdict))
    return verdict.trial


def read(data, **choices):
    """Each survey's labels, and its problem or its numbers."""
    return [
        (tuple(each.group.values()), each.problem or numbers(each.counts))
        for each in settled(data, **choices).surveys()
    ]


def numbers(counts):
    counts = counts.as_samples() if hasattr(counts, "as_samples") else counts
    return {
        name: value
        for name, value in vars(counts).items()
        if value is not None and value is not False
    }


def work_up(data, sizes=(), **choices):
    trial = split_by_size(settled(data, **choices), sizes)
    return Season.alone(trial, Settings(estimates.default_method(trial)))


def estimate(data, **choices):
    return work_up(data, **choices).results


def codes(data, **choices):
    return [[note.code for note in each.estimate.notes] for each in estimate(data, **choices)]


def asked(data):
    """What each of a question's options would give."""
    verdict = judge(data)
    assert verdict.trial is None
    return [explanation.outcome(option) for option in verdict.options]


def together(named, **choices):
    """The verdict on several files, given as their contents by their names."""
    given = [
        files.File(name, data.encode() if isinstance(data, str) else data)
        for name, data in (named.items() if isinstance(named, dict) else named)
    ]
    return files.decide(files.open_all(given), Choices(**choices))


def written(verdict, season=None, about=(), **settings):
    """The workbook for a verdict, with these settings."""
    kept = KeptSettings(**{"method": estimates.default_method(verdict.trial)} | settings)
    season = season or Season.alone(verdict.trial, Settings(kept.method))
    return workbook.to_xlsx(season, about, verdict, kept)
