"""Program MARK's input format, as a table.

Each record is a history, a count for each group, any covariates and a semicolon. Comments stand
between /* and */. The file does not say where the groups end and the covariates begin.
"""

import re

from uncounted.reading.limits import Cell

_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
_RECORD = re.compile(r"\s*[01.]{2,}[ \t](\s*[-+]?[\d.]+(?![\d.]))+\s*")


def rows(text: str) -> list[list[Cell]]:
    """A row of headings and one for each record. None at all if the text is of another format."""
    *records, _ = _COMMENT.sub(" ", text[:20_000]).split(";")
    if 2 * sum(bool(_RECORD.fullmatch(each[:2000])) for each in records) <= len(records):
        return []
    found = [each.split() for each in _COMMENT.sub(" ", text).split(";") if each.strip()]
    width = max(map(len, found)) - 1
    groups = _groups([each[1:] for each in found], width)
    names = [f"Group {number + 1}" for number in range(groups)] if groups > 1 else ["Animals"]
    covariates = [f"Covariate {number + 1}" for number in range(width - groups)]
    return [["History", *names, *covariates], *map(list[Cell], found)]


def _groups(numbers: list[list[str]], width: int) -> int:
    """Covariates need a record for each animal, so they begin once each has its one animal."""
    animals = [0] * len(numbers)
    for column in range(width):
        counts = [each[column].lstrip("-+") if column < len(each) else "0" for each in numbers]
        if not all(count.isdecimal() and len(count) < 12 for count in counts):
            return max(column, 1)
        animals = [before + int(count) for before, count in zip(animals, counts, strict=True)]
        if set(animals) == {1}:
            return column + 1
    return width
