"""A removal's visit that caught nothing at all, and does not say in how many passes."""

import statistics
from collections import Counter
from collections.abc import Collection, Sequence

from estimators import Note
from uncounted.kinds.removal import KIND, Passes
from uncounted.reading import no_catch
from uncounted.reading.survey import Survey
from uncounted.reading.table import cells


def lacks_only_its_passes(survey: Survey) -> bool:
    """Whether it could not be read, but every row of it says that nothing was caught."""
    reading = survey.reading
    if not survey.problem or reading.layout.kind is not KIND:
        return False
    if all(map(no_catch.row_test(reading), survey.rows)):
        return True
    # With no pass and no species, a catch of 0 says the same.
    row, *others = survey.rows
    naming = [*reading.columns("species"), *reading.columns("occasion")]
    catches = [*reading.columns("caught"), *reading.columns("count")]
    return (
        bool(catches and reading.columns("occasion"))
        and not others
        and all(cells.is_blank(row.cells[column.index]) for column in naming)
        and all(cells.key(row.cells[column.index]) == "0" for column in catches)
    )


def give_usual_passes(surveys: Sequence[Survey], without_passes: Collection[Survey]) -> None:
    """Give those `without_passes` the commonest number, and the median efforts."""
    sound = (
        list(filter(None, map(sound_passes, filter(caught_any, surveys)))) if without_passes else []
    )
    if not sound:
        return
    ((usual, _),) = Counter(len(each.catches) for each in sound).most_common(1)
    efforts = [each.efforts for each in sound if each.efforts and len(each.efforts) == usual]
    medians = [
        statistics.median(each[index] or 0 for each in efforts) for index in range(usual) if efforts
    ]
    passes = f"{usual} passes" if usual > 1 else "one pass"
    taken = f"is taken to have had the file's usual {passes}{' and efforts' if medians else ''}."
    for survey in without_passes:
        survey.counts = Passes([0.0] * usual, medians or None)
        survey.problem = ""
        survey.notes = [Note("usual-passes", f"Nothing was caught, and this visit {taken}")]
    surveys[0].reading.remarks.append(f"A visit that caught nothing and gives no passes {taken}")


def sound_passes(survey: Survey) -> Passes | None:
    """Its counts, unless anything is wrong with them."""
    passes = survey.counts
    if survey.problem or not isinstance(passes, Passes):
        return None
    has_gap = None in passes.catches or not all(passes.efforts or ())
    return None if has_gap else passes


def caught_any(survey: Survey) -> bool:
    return isinstance(survey.counts, Passes) and any(survey.counts.catches)
