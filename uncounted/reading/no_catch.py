"""The ways in which a file says that a site was fished and nothing was caught."""

import re
from functools import lru_cache
from weakref import WeakKeyDictionary

from uncounted.reading.limits import Cell, Row
from uncounted.reading.readings import Reading
from uncounted.reading.table import cells, roles, vocabulary
from uncounted.reading.table.columns import Column

# These say so in any column.
_PHRASE = re.compile(
    r"(no|zero|nil|0) ?(fish|fishes|catch|catches|captures?|animals)"
    r"( (were |was )?(caught|captured|collected|found|seen|observed|present|taken|recorded))?"
    r"|(nothing|none) (was )?(caught|captured|collected|found)|fishless|nfc"
    r"|ingen (fisk|fangst|fångst)|inga fiskar|ikke fisk|fisktomt?|keine? (fische?|fang)"
    r"|geen (vis|vissen|vangst)|(aucun|pas de) poissons?|(aucune|pas de) captures?"
    r"|sin (peces|capturas?)"
)
# These say so only in place of a species or a catch. Under "Fin clip", they are about the clip.
_WORDS = frozenset(
    [
        "nil",
        "none",
        "nothing",
        "empty",
        "zero",
        "ingen",
        "inga",
        "inget",
        "intet",
        "keine",
        "nichts",
        "geen",
        "aucun",
        "rien",
        "ninguno",
        "nada",
    ]
)
# A longer cell is a remark about something else.
_LONGEST_PHRASE = 40
_CATCH_ROLES = ("pass", "caught", "untagged", "count")


@lru_cache(maxsize=4096)
def _plain(cell: Cell) -> str:
    """In lower case, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", cells.key(cell)[: _LONGEST_PHRASE + 1]))


def _is_phrase(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_PHRASE.fullmatch(_plain(cell)))


def is_said_by(cell: Cell) -> bool:
    """Whether a cell in place of a species or a catch is such as "No fish", "nil" or "no trout"."""
    first, _, rest = _plain(cell).partition(" ")
    names_the_absent = first == "no" and rest.removesuffix(" caught") in vocabulary.CREATURES
    return _is_phrase(cell) or _plain(cell) in _WORDS or names_the_absent


def species_key(column: Column, cell: Cell) -> str:
    """A species' or a class's name to match by. Empty for a blank, or for words such as "no fish".

    Among names of species, 0 is none. Among ages or numbered codes, it is one of them.
    """
    is_zero = cells.key(cell) == "0" and _has_names(column)
    return "" if is_zero or cells.is_blank(cell) or is_said_by(cell) else cells.key(cell)


def _has_names(column: Column) -> bool:
    """Whether it is a column of species with no number in it but 0."""
    return column.heading.has(vocabulary.SPECIES) and all(
        cells.key(cell) == "0" or not cells.is_number(cell) for cell in column.tally
    )


def measures(reading: Reading) -> list[Column]:
    """The columns that measure a fish, and not its site."""
    return [
        column
        for column in reading.table.with_topic("measure")
        if reading.roles[column.index] not in roles.SIZES
    ]


class _RowTest:
    """Tells the rows of one reading that only say that nothing was caught."""

    def __init__(self, reading: Reading) -> None:
        catches = [column for role in _CATCH_ROLES for column in reading.columns(role)]
        of_fish = measures(reading) if reading.layout.row == "fish" else []
        self._amounts = [column.index for column in catches + of_fish]
        self._saying: dict[int, set[Cell]] = {}
        for column in reading.table.columns:
            role = reading.roles[column.index]
            if role == "species":
                saying = {cell for cell in set(column.cells) if _stands_for_none(column, cell)}
            elif column in catches or role == "occasion":
                saying = set(filter(is_said_by, _words_in(column)))
            elif column in of_fish or column.topic == "remark":
                # A length of "none" was not taken, and a remark of "nil" was not made.
                saying = {
                    cell
                    for cell in _words_in(column)
                    if is_said_by(cell) and _plain(cell) not in _WORDS
                    if _is_phrase(cell) or not reading.columns("species")
                }
            else:
                saying = set(filter(_is_phrase, _words_in(column))) if role != "label" else set()
            if saying:
                self._saying[column.index] = saying

    def __bool__(self) -> bool:
        """Whether any row could."""
        return bool(self._saying)

    def __call__(self, row: Row) -> bool:
        says_so = any(row.cells[index] in saying for index, saying in self._saying.items())
        return says_so and not any(
            cells.rough_number(row.cells[index], None) for index in self._amounts
        )


_ROW_TESTS = WeakKeyDictionary[Reading, _RowTest]()


def row_test(reading: Reading) -> _RowTest:
    """A test of whether a row only says that nothing was caught. It is false if no row does."""
    if reading not in _ROW_TESTS:
        _ROW_TESTS[reading] = _RowTest(reading)
    return _ROW_TESTS[reading]


def _stands_for_none(column: Column, cell: Cell) -> bool:
    """Of a class, such as an origin, "none" says only that the fish has none."""
    if column.topic == "class":
        return _is_phrase(cell)
    return is_said_by(cell) or not (cells.is_blank(cell) or species_key(column, cell))


def _words_in(column: Column) -> list[str]:
    """Its distinct cells that are not plainly numbers."""
    return [cell for cell in column.tally if isinstance(cell, str) and not cell[-1].isdigit()]
