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
        "first second third fourth fifth sixth seventh eighth ninth tenth",
        "one two three four five six seven eight nine ten",
        "i ii iii iv v vi",
        "once twice thrice",
    )
    for number, word in enumerate(words.split(), 1)
}
# A textbook's letter, with or without its subscript: n, Ci, M_t, n(j), m2.
_SYMBOL = re.compile(r"([A-Za-z])[ _]?(?:[(\[{]?[itj][)\]}]?|(\d\d?))?")
# The textbook's working: CtMt, n*M, C x M².
_PRODUCT = re.compile(r"[CnRm]_?[it]? ?[*×x]? ?M_?[it]?.{0,2}|M_?[it]? ?[*×x]? ?[CnR]_?[it]?")
_SHORT = ("id", "no", "nr", "wt")
_COUNTERS = vocabulary.PASS | vocabulary.OCCASION | vocabulary.REPLICATE
_LETTERED = _COUNTERS | vocabulary.WEIGHT | {"count", "counted", "eggs"}
_COMPOUNDED = vocabulary.KNOWN | {"area", "time", "times", "net", "ear"} | set(_ORDINALS)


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
            each in self.words if isinstance(each, str) else not each.isdisjoint(self.words)
            for each in meanings
        )

    def without(self, common: frozenset[str]) -> str:
        """The stem as it was written, less the `common` words."""
        own = [word for word in self.stem if word not in common]
        written = {word.casefold(): word for word in _split(self.name)}
        return " ".join(written.get(word, word) for word in own)


def _split(name: str) -> list[str]:
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})",
        " ",
        re.sub(r"(?i)(\d)(st|nd|rd|th)(?![a-z])", r"\1", name),
    )
    return re.findall(r"[0-9]+|[^\W\d_]+", spaced)


def _parted(word: str) -> list[str]:
    """Known words that were run together, as in "newmarks", or else the word itself."""
    if word not in _COMPOUNDED and len(word) < 30:
        for cut in range(len(word) - 2, 0, -1):
            if word[:cut] in _COMPOUNDED and (cut > 2 or word[:cut] in ("n", "no")):
                rest = _parted(word[cut:])
                if all(each in _COMPOUNDED and (len(each) > 2 or each in _SHORT) for each in rest):
                    return [word[:cut], *rest]
    return [word]


@lru_cache(maxsize=4096)
def heading(name: str) -> Heading:
    plain = unicodedata.normalize("NFKC", name[:200]).replace("^2", "2").strip()
    plain = re.sub(r"(?i)(?<![a-z])sq\.?\s*(m|km|ft)\b", r"\g<1>2", plain)
    plain = re.sub(r"(?i)\b(re|un|sub)[- ](?=ca|si|tr|ma|ta|sa)", r"\1", plain)
    plain = re.sub(r"(?<!\d)(?<!age )(\d)\+(?!\+)", r" age \1 ", plain)
    # "Mass/g" is a weight in grams, and "Fish/kg" is not.
    plain = re.sub(r"(?i)^(fish|no\.?|number|eggs|#|n|catch) ?/ ?(?!.{0,1}$)", r"\1 per ", plain)
    if symbol := _symbol(plain):
        plain, unit = plain if plain[-1].isdigit() else plain[0], ""
    else:
        plain, unit, symbol = _without_unit(plain)
    if _PRODUCT.fullmatch(name):
        plain = "product"
    plain = plain.replace("%", " percent ").replace("#", " number ")
    words = [part for word in _split(plain) for part in _parted(word.casefold())]
    words = _lettered(words)
    words = [word for word in words if word not in vocabulary.FILLER] or words
    at = _place_at(words)
    place = None if at is None else _ORDINALS.get(words[at]) or int(words[at][:9])
    stem = tuple(word for index, word in enumerate(words) if index != at)
    return Heading(name, tuple(words), unit, symbol, stem, place)


def _symbol(text: str) -> str:
    found = _SYMBOL.fullmatch(text.strip())
    return found[1] + (found[2] or "") if found and text not in ("CI", "at", "Wt", "wt") else ""


def _without_unit(plain: str) -> tuple[str, str, str]:
    """The words that matter, the unit, and any letter that comes with the words."""
    if bracket := re.search(r"[(\[]([^)\]]*)[)\]]", plain):
        inside, outside = bracket[1].strip(), plain.replace(bracket[0], " ").strip()
        if re.fullmatch(rf"(?i){_UNITS}", inside) or _symbol(inside):
            return outside, inside.casefold(), _symbol(inside) or _symbol(outside)
        if symbol := _symbol(outside):
            return f"{inside} {outside if outside[-1].isdigit() else ''}", "", symbol
        # "Caught (unmarked)" says what the column is. "Marked (less deaths)" only explains it.
        inner = _split(inside.casefold())
        if len(inner) <= 2 and all(word in _COMPOUNDED or word.isdecimal() for word in inner):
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


def _lettered(words: list[str]) -> list[str]:
    """Pass B as pass 2."""
    return [
        str("abcdef".index(word) + 1) if before in _LETTERED and word in tuple("abcdef") else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _place_at(words: list[str]) -> int | None:
    """Which word numbers the heading. Of two, as in "Age 0, pass 2", it is the pass's."""
    numbers = [at for at, word in enumerate(words) if word.isdecimal() or word in _ORDINALS]
    if len(numbers) > 1 and words[numbers[0]] in ("i", "v"):
        del numbers[0]
    if len(numbers) > 1:
        numbers = [at for at in numbers if at and words[at - 1] in _COUNTERS | {"p", "r"}]
    return numbers[0] if len(numbers) == 1 else None


def ordinal(text: str) -> int | None:
    """The number in the name of an occasion, such as "Pass 2" or "second"."""
    if re.fullmatch(r"\d{1,9}([.,]\d{1,9})?(e\+?\d\d?)?", text):
        number = float(text.replace(",", "."))
        return int(number) if number.is_integer() else None
    found = heading(text)
    stem = set(found.stem) - vocabulary.NUMBER
    return found.number if len(stem) <= 1 and stem <= _COUNTERS | set("pcrytxovds") else None


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(rf"(?i)[(\[].*[)\]]|{_UNITS}|m²|n|no\.?|#", text))
