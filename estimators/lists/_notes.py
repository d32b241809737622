"""What a user should know about an estimate from lists."""

from collections.abc import Iterator

import numpy as np

from estimators._core.results import Note
from estimators.lists._overlaps import Overlaps

TWO_LISTS = Note(
    "two-lists",
    "Two lists cannot show whether being on one makes it likelier to be on the other. If it "
    "does, as it often does, the true total is higher than this. A third list would show it.",
)
ALL_AT_ONCE = Note(
    "pairs-only",
    "This allows for any two lists going together. No data can show whether all of them go "
    "together in some further way, or whether some could never be listed, and either moves the "
    "answer.",
)
ASSUMED = Note(
    "model-assumed",
    "This holds only if the other pairs of lists are independent. That narrows the interval, but "
    "lists seldom are, and a good fit does not prove it.",
)
NO_UPPER_LIMIT = Note(
    "no-upper-limit",
    "With so few on several lists, these counts fit a far larger total as well. Quote the lower "
    "limit, or assume that some lists are independent if you know that they are.",
)
POOR_FIT = Note(
    "poor-fit",
    "The counts stray from this model by more than luck explains, so the lists depend on each "
    "other in a way that it leaves out. Its interval may be wrong.",
)


def on_the_lists(overlaps: Overlaps) -> Iterator[Note]:
    """Notes on a list that shares nothing with the others, or that lies inside another."""
    shared, names = overlaps.shared, overlaps.names
    sizes = np.diag(shared)
    isolated = [names[index] for index in np.flatnonzero(shared.sum(axis=1) == sizes)]
    if isolated:
        yield Note(
            "list-apart",
            f"Nothing on {' or '.join(isolated)} is on any other list. It may cover a different "
            "group, or write its ids differently. Check that, or leave it out.",
        )
    nested = [
        (inner, outer)
        for inner, outer in np.argwhere(shared == sizes[:, None])
        if inner != outer and sizes[inner]
    ]
    if nested:
        inner, outer = nested[0]
        yield Note(
            "list-inside",
            f"Everything on {names[inner]} is also on {names[outer]}. If one is made from the "
            "other, they are one source: leave the smaller out.",
        )
