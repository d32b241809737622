"""What a user is told when a search ends without converging.

A search that only places a grid leaves an answer that is still roughly right, so that gets the
note. A search whose result is the answer raises the error.
"""

from estimators._core.checks import Description, InputError
from estimators._core.results import Note

NOT_CONVERGED = Note(
    "not-converged",
    "The numerical search behind this answer did not converge, so its figures may be inexact. "
    "Check the data for a slip, and compare with another method.",
)


def not_converged(sought: str) -> InputError:
    """The error for when the search for `sought`, such as "the best fit", runs out of steps."""
    rule = f"an answer needs {sought}, and the search for it did not converge. Check for a slip"
    return InputError("this survey", Description("too extreme"), rule)
