"""The three functions by which a layout is read."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from uncounted.reading.doubts import Doubt
from uncounted.reading.layout import Layout
from uncounted.reading.proposal import Proposal
from uncounted.reading.readings import Reading
from uncounted.reading.survey import Survey
from uncounted.reading.table.table import Table

# Each survey with only its rows and labels, and the function that fills in its counts.
SurveysToRead = Iterator[tuple[Survey, Callable[[Survey], None]]]


@dataclass(frozen=True)
class LayoutReader:
    """How a table of one layout becomes surveys.

    Attributes
    ----------
    propose
        Gives each set of roles that the headings and cells allow.
    find
        Groups a reading's rows into surveys.
    review
        Gives the evidence that shows only once some surveys have been read.
    """

    layout: Layout
    propose: Callable[[Table], Iterable[Proposal]]
    find: Callable[[Reading], SurveysToRead]
    review: Callable[[Reading, Sequence[Survey]], Iterable[Doubt]] = lambda *_: ()
