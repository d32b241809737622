"""What a user should know about one survey's estimate."""

from collections.abc import Iterator

from estimators._core.results import Note, below_certain
from estimators.formatting import count
from estimators.recapture._methods import METHODS
from estimators.recapture._two_samples import TwoSamples

# The usual rule of thumb. Below it, one recapture fewer moves tn/k by a fifth or more.
_ENOUGH_RECAPTURES = 7


def on_the_data(survey: TwoSamples) -> Iterator[Note]:
    """The notes that hold whatever the method."""
    if survey.tagged == 0 or survey.caught == 0:
        missing = "tagged" if survey.tagged == 0 else "caught in the second sample"
        yield Note(
            "empty-sample",
            f"Nothing was {missing}, so there are "
            "no two samples to compare and the total is only known to be at least those seen. "
            "Both samples need animals in them.",
        )
    else:
        yield from on_the_recaptures(survey.recaptured)


def on_the_recaptures(recaptured: int) -> Iterator[Note]:
    if recaptured == 0:
        yield Note(
            "no-recaptures",
            "No tagged animal was caught again. That rules out a small total but not a huge one, "
            "so there is a lower limit and no upper limit. Tag more or catch more.",
        )
    elif recaptured < _ENOUGH_RECAPTURES:
        yield Note(
            "few-recaptures",
            f"Only {recaptured} {'was' if recaptured == 1 else 'were'} recaptured. With fewer than "
            f"{_ENOUGH_RECAPTURES}, one more or less moves the estimate a long way. Give the "
            "interval whenever you quote it, and tag or catch more if you can.",
        )


def on_the_method(survey: TwoSamples, name: str, value: float | None) -> Iterator[Note]:
    """The notes on the method `name`, and on the `value` that it gave."""
    method = METHODS[name]
    if survey.design.name not in method.made_for:
        if method.exclusive:
            yield Note(
                "method-does-not-apply",
                "An unbiased estimate exists only if you go on until a chosen number of tags turn "
                "up. For one batch, Chapman's or Bailey's comes close.",
            )
        else:
            yield Note(
                "method-for-other-design",
                "This method was made for another way of taking the second sample, so its bias "
                "and standard error are different here. The interval is still right for yours.",
            )
    if name == "mle" and len(survey.peaks) == 2:
        reported, other = survey.peaks
        if count(reported) != count(other):
            tie = f"{count(other)} and {count(reported)} explain the data equally well"
        else:
            tie = "Two neighbouring totals explain the data equally well"
        yield Note(
            "tied-maximum",
            f"{tie}, because t × n ÷ k is a whole number. The larger is reported; either will do.",
        )
    if value is not None and value < survey.smallest:
        yield below_certain(count(survey.smallest))


NO_TOTAL_FITS = Note(
    "poor-fit",
    "No whole number of animals makes this share of tags likely, so the interval shows the nearest "
    "ones. Check the counts, and whether tagged animals are easier or harder to catch.",
)
