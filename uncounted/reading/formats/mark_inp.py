"""Program MARK's input format, as a table.

Each record is a history, a count for each group, any covariates and a semicolon. Comments stand
between /* and */. The file does not say where the groups end and the covariates begin.
"""

import re

from uncounted.reading.limits import Cell

_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
# A history, then one or more numbers. The lookahead makes each number take all of its digits, so
# that a record which does not match fails at once, without trying every way to split them.
_RECORD = re.compile(r"\s*[01.]{2,}[ \t](\s*[-+]?[\d.]+(?![\d.]))+\s*")


# The format is told from the start of the text and of each record, which bounds the time taken.
_SAMPLE_CHARACTERS = 20_000
_RECORD_CHARACTERS = 2000
# A number with more digits than this is no count of animals.
_MOST_DIGITS = 11


def rows(text: str) -> list[list[Cell]]:
    """A row of headings and one for each record. Empty if the text is of another format."""
    if not _is_inp(text):
        return []
    records = [record.split() for record in _COMMENT.sub(" ", text).split(";") if record.strip()]
    width = max(map(len, records)) - 1
    groups = _count_groups([record[1:] for record in records], width)
    names = [f"Group {number + 1}" for number in range(groups)] if groups > 1 else ["Animals"]
    covariates = [f"Covariate {number + 1}" for number in range(width - groups)]
    return [["History", *names, *covariates], *map(list[Cell], records)]


def _is_inp(text: str) -> bool:
    """Whether most of the first records are a history and some numbers."""
    *records, _ = _COMMENT.sub(" ", text[:_SAMPLE_CHARACTERS]).split(";")
    matching = sum(bool(_RECORD.fullmatch(record[:_RECORD_CHARACTERS])) for record in records)
    return 2 * matching > len(records)


def _count_groups(records: list[list[str]], width: int) -> int:
    """How many of the numbers after a history are counts of groups, and not covariates.

    Covariates need a record for each animal, so they begin once each record has its one animal.
    """
    animals = [0] * len(records)
    for column in range(width):
        counts = [
            record[column].lstrip("-+") if column < len(record) else "0" for record in records
        ]
        if not all(count.isdecimal() and len(count) <= _MOST_DIGITS for count in counts):
            return max(column, 1)
        animals = [before + int(count) for before, count in zip(animals, counts, strict=True)]
        if set(animals) == {1}:
            return column + 1
    return width
