"""A column's heading taken apart, whatever its case, spacing, units or abbreviation."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from uncounted.reading.table import vocabulary

_UNITS = "m2|sqm|m|km2|km|cm|mm|ha|hectares?|acres?|ft2|ft|mi|miles?|metres?|meters?"
_UNITS += "|g|grams?|kg|mg|t|lbs?|oz|s|secs?|mins?|h|hrs?"
_ORDINALS = {
    word: number
    for words in (
        "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
        "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth",
        "one two three four five six seven eight nine ten eleven twelve",
        "i ii iii iv v vi",
        "once twice thrice",
    )
    for number, word in enumerate(words.split(), 1)
}
_ROMAN_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
# A textbook's letter, with or without its subscript: n, Ci, M_t, n(j), m2.
_SYMBOL = re.compile(r"([A-Za-z])[ _]?(?:[(\[{]?[itj][)\]}]?|(\d\d?))?")
# The textbook's working: CtMt, n*M, C x M².
_PRODUCT = re.compile(r"[CnRm]_?[it]? ?[*×x]? ?M_?[it]?.{0,2}|M_?[it]? ?[*×x]? ?[CnR]_?[it]?")
_SHORT_ENDINGS = ("id", "no", "nr", "wt")
_NUMBERED_THINGS = vocabulary.PASS | vocabulary.OCCASION | vocabulary.REPLICATE
_LETTERED_THINGS = _NUMBERED_THINGS | vocabulary.WEIGHT | {"count", "counted", "eggs"}
_KNOWN_WORDS = vocabulary.KNOWN | {"area", "time", "times", "net", "ear"} | set(_ORDINALS)


# These bound the time that an odd heading can take, and the size of its number.
_LONGEST_HEADING = 200
_LONGEST_COMPOUND = 30
_MOST_DIGITS = 9


@dataclass(frozen=True)
class Heading:
    """One heading.

    Attributes
    ----------
    words
        In lower case, without the unit or any filler.
    symbol
        A textbook's letter, if the heading is or ends with one.
    stem, number
        A numbered heading, such as "Trout pass 2", in its two parts.
    """

    name: str
    words: tuple[str, ...]
    unit: str
    symbol: str
    stem: tuple[str, ...]
    number: int | None

    def has(self, *meanings: frozenset[str] | str) -> bool:
        """Whether any word has one of these meanings, or is one of these words."""
        return any(
            meaning in self.words
            if isinstance(meaning, str)
            else not meaning.isdisjoint(self.words)
            for meaning in meanings
        )

    def without(self, common: frozenset[str]) -> str:
        """The stem as it was written, less the `common` words."""
        own = [word for word in self.stem if word not in common]
        written = {word.casefold(): word for word in _split_words(self.name)}
        return " ".join(written.get(word, word) for word in own)


def _split_words(name: str) -> list[str]:
    """The words and numbers of a name, also where it is in camelCase. "2nd" gives "2"."""
    plain = re.sub(r"(?i)(\d)(st|nd|rd|th)(?![a-z])", r"\1", name)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", plain)
    return re.findall(r"[0-9]+|[^\W\d_]+", spaced)


def _split_compound(word: str) -> list[str]:
    """Known words that were run together, as in "newmarks", or else the word itself."""
    if word not in _KNOWN_WORDS and len(word) < _LONGEST_COMPOUND:
        for cut in range(len(word) - 2, 0, -1):
            if word[:cut] in _KNOWN_WORDS and (cut > 2 or word[:cut] in ("n", "no")):
                rest = _split_compound(word[cut:])
                if all(
                    part in _KNOWN_WORDS and (len(part) > 2 or part in _SHORT_ENDINGS)
                    for part in rest
                ):
                    return [word[:cut], *rest]
    return [word]


@lru_cache(maxsize=4096)
def heading(name: str) -> Heading:
    """The heading with this text."""
    plain = _standard_spelling(name)
    if symbol := _symbol(plain):
        unit = ""
        if not plain[-1].isdigit():
            # A subscript such as i or t says nothing.
            plain = plain[0]
    else:
        plain, unit, symbol = _without_unit(plain)
    if _PRODUCT.fullmatch(name):
        plain = "product"
    words = _meaningful_words(plain)
    number_index = _index_of_number(words)
    number = None
    if number_index is not None:
        written = words[number_index]
        number = _ORDINALS.get(written) or int(written[:_MOST_DIGITS])
    stem = tuple(word for index, word in enumerate(words) if index != number_index)
    return Heading(name, tuple(words), unit, symbol, stem, number)


def _standard_spelling(name: str) -> str:
    """With "sq m" as "m2", "re-caught" as "recaught", "1+" as "age 1" and "No./" as "No. per"."""
    plain = unicodedata.normalize("NFKC", name[:_LONGEST_HEADING]).replace("^2", "2").strip()
    plain = re.sub(r"(?i)(?<![a-z])sq\.?\s*(m|km|ft)\b", r"\g<1>2", plain)
    plain = re.sub(r"(?i)\b(re|un|sub)[- ](?=ca|si|tr|ma|ta|sa)", r"\1", plain)
    plain = re.sub(r"(?<!\d)(?<!age )(\d)\+(?!\+)", r" age \1 ", plain)
    # "Mass/g" is a weight in grams, and "Fish/kg" is not.
    return re.sub(r"(?i)^(fish|no\.?|number|eggs|#|n|catch) ?/ ?(?!.{0,1}$)", r"\1 per ", plain)


def _meaningful_words(plain: str) -> list[str]:
    """The words in lower case, without filler unless there is nothing else."""
    spelled = plain.replace("%", " percent ").replace("#", " number ")
    words = [part for word in _split_words(spelled) for part in _split_compound(word.casefold())]
    words = _letters_as_numbers(words)
    return [word for word in words if word not in vocabulary.FILLER] or words


def _symbol(text: str) -> str:
    """The textbook's letter that the text is, with any digits after it. Empty if it is none."""
    match = _SYMBOL.fullmatch(text.strip())
    if not match or text in ("CI", "at", "Wt", "wt"):
        return ""
    return match[1] + (match[2] or "")


def _without_unit(plain: str) -> tuple[str, str, str]:
    """The words that matter, the unit, and any letter that comes with the words."""
    if bracket := re.search(r"[(\[]([^)\]]*)[)\]]", plain):
        inside = bracket[1].strip()
        outside = plain.replace(bracket[0], " ").strip()
        if re.fullmatch(rf"(?i){_UNITS}", inside) or _symbol(inside):
            return outside, inside.casefold(), _symbol(inside) or _symbol(outside)
        if symbol := _symbol(outside):
            return f"{inside} {outside if outside[-1].isdigit() else ''}", "", symbol
        # "Caught (unmarked)" says what the column is. "Marked (less deaths)" only explains it.
        inner = _split_words(inside.casefold())
        if len(inner) <= 2 and all(word in _KNOWN_WORDS or word.isdecimal() for word in inner):
            return plain, inside.casefold(), ""
        return outside or inside, inside.casefold(), ""
    ending = re.search(
        rf"(?:(?<=\S)[\s_.,/-]+|(?<=[a-z]{{2}})(?=[A-Z])|(?i:(?<=area)))((?i:{_UNITS}))$", plain
    )
    if plain.casefold() in ("kg", "lb", "lbs", "oz", "mg"):
        return "weight", plain.casefold(), ""
    if ending:
        return plain[: ending.start()], ending[1].casefold(), ""
    if len(parts := plain.split()) > 1 and parts[-1] in ("Ci", "Ct", "Ri", "Rt", "Mi", "Mt", "Ut"):
        return " ".join(parts[:-1]), "", parts[-1][0]
    return plain, "", ""


def _letters_as_numbers(words: list[str]) -> list[str]:
    """Pass B as pass 2."""
    return [
        str("abcdef".index(word) + 1)
        if before in _LETTERED_THINGS and word in tuple("abcdef")
        else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _index_of_number(words: list[str]) -> int | None:
    """Which word numbers the heading. Of two, as in "Age 0, pass 2", it is the pass's."""
    indices = [index for index, word in enumerate(words) if word.isdecimal() or word in _ORDINALS]
    if len(indices) > 1 and words[indices[0]] in ("i", "v"):
        del indices[0]
    if len(indices) > 1:
        indices = [
            index
            for index in indices
            if index and words[index - 1] in _NUMBERED_THINGS | {"p", "r"}
        ]
    return indices[0] if len(indices) == 1 else None


def ordinal(text: str) -> int | None:
    """The number in the name of an occasion, such as "Pass 2" or "second"."""
    if re.fullmatch(r"\d{1,9}([.,]\d{1,9})?(e\+?\d\d?)?", text):
        number = float(text.replace(",", "."))
        return int(number) if number.is_integer() else None
    if text.casefold() in _ROMAN_NUMERALS:
        # As headings, "ii" and "vi" are letters with a subscript.
        return _ROMAN_NUMERALS.index(text.casefold()) + 1
    parsed = heading(text)
    stem = set(parsed.stem) - vocabulary.NUMBER
    return (
        parsed.number if len(stem) <= 1 and stem <= _NUMBERED_THINGS | set("pcrytxovds") else None
    )


def is_unit(text: str) -> bool:
    """Whether a text is only a unit, as in a row of units under the headings."""
    return bool(re.fullmatch(rf"(?i)[(\[].*[)\]]|{_UNITS}|m²|n|no\.?|#", text))
