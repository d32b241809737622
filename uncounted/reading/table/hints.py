"""What a heading suggests: the roles that it could have, and what else it might be about.

Each role comes with the doubt of reading the heading that way, on the scale of `doubts`. The
numbers only rank a heading's meanings. Each rule below returns None for a heading that it has
nothing to say about, and no roles for one that it knows to have none.
"""

import re
from functools import lru_cache

from uncounted.reading.table import vocabulary
from uncounted.reading.table.headings import Heading

Hints = dict[str, float]
# The doubt of a role that a heading names outright, usually means, is likely to mean, or can mean.
CERTAIN = 0
USUAL = 0.25
LIKELY = 0.5
POSSIBLE = 1
# Such as "Recapture" for the whole second catch.
FAR_FETCHED = 1.5
# A role more doubtful than this is considered only where a layout asks for it.
REMOTE = 2
# As doubtful as a role that no heading suggests, so that using it raises a question.
LAST_RESORT = 3

# Textbooks disagree, so most letters have several meanings and the cells choose between them.
_LETTERS: dict[str, Hints] = {
    "n": {"caught": 0.25, "count": 0},
    "N": {"caught": 0.75, "count": 0},
    "c": {"caught": 0.25},
    "k": {"recaptured": 0.25, "times": 0.5},
    "K": {"tagged": 0.25, "recaptured": 0.75},
    "t": {"tagged": 0.25, "at-large": 0.5, "occasion": 0.25},
    "T": {"tagged": 0.25, "at-large": 0.5, "occasion": 0.5, "caught": 1},
    "m": {"recaptured": 0.25, "tagged": 0.25, "at-large": 0.5},
    "M": {"tagged": 0, "at-large": 0, "tagged-so-far": 0.5, "new-tags": 0.5, "recaptured": 1.5},
    "r": {"recaptured": 0.25, "released": 0.25, "tagged": 1},
    "u": {"untagged": 0.25, "new-tags": 0.5},
    "f": {"effort": 0.25, "count": 0.5},
    "e": {"effort": 0.25},
    "d": {"lost": 1},
    "i": {"occasion": 0.25, "times": 1},
    "j": {"occasion": 0.25, "times": 1},
    "x": {"times": 1},
    "w": {"weight": 0.5},
    "n1": {"tagged": 0.25},
    "m1": {"tagged": 0.5},
    "c1": {"tagged": 0.5},
    "n2": {"caught": 0.25},
    "c2": {"caught": 0.25},
    "m2": {"recaptured": 0.25},
    "r2": {"recaptured": 1},
    "u2": {"untagged": 0.25},
}
_NUMBERED: dict[str, Hints] = {"n": {"count": 1}, "w": {"weight": 0.5}}
_PLURAL_CAPTURES = ("captures", "capt", "caps", "cap", "sightings", "detections", "encounters")
_IN_A_SAMPLE = re.compile(r"(?i)\w[ _]in[ _]\w")
_TIME_UNITS = ("s", "sec", "secs", "min", "mins", "h", "hr", "hrs")
WEIGHT_UNITS = ("g", "gram", "grams", "kg", "mg", "lb", "lbs", "oz")
FISH_UNITS = ("mm", "cm", "in")
_LARGE_UNITS = ("m2", "ha", "hectares", "acres", "km2", "mi", "miles")
_COUNT_WORDS = vocabulary.NUMBER | vocabulary.ANIMALS | vocabulary.TOTAL
_TAGGING_WORDS = vocabulary.MARK | vocabulary.RECAPTURE | vocabulary.UNMARKED
_ID_WORDS = vocabulary.ID | {"no", "nr", "num", "number"}


@lru_cache(maxsize=4096)
def topic(heading: Heading) -> str:
    """What a heading is about, where that is not a count. Empty if it does not say."""
    has = heading.has
    if has(vocabulary.REMARK) or heading.words == ("time",):
        return "remark"
    if has(vocabulary.DERIVED - {"x"}, vocabulary.SHARE, vocabulary.RUNNING, "per") and not has(
        "trap", "pass"
    ):
        return "derived"
    if has(vocabulary.DATE):
        return "date"
    if has(vocabulary.SPECIES):
        return "species"
    if has(vocabulary.CLASS):
        return "class"
    if has(vocabulary.SETTING, "time") or (has(vocabulary.FREQUENCY) and heading.unit == "hz"):
        return "setting"
    if has(vocabulary.MEASURE, vocabulary.WEIGHT) or heading.unit in FISH_UNITS + WEIGHT_UNITS:
        return "setting" if has(vocabulary.PLACE) and not has(vocabulary.WEIGHT) else "measure"
    if heading.stem == ("w",):
        return "measure"
    if has(vocabulary.PERIOD):
        return "period"
    if has(vocabulary.PLACE):
        return "place"
    if has(vocabulary.ID, vocabulary.INDIVIDUAL) and not has(vocabulary.CATCH, _TAGGING_WORDS):
        return "id"
    is_a_whole = has(vocabulary.WHOLE, vocabulary.STRATUM) and heading.unit in _LARGE_UNITS
    is_a_distance = heading.unit in ("m", "ft", "km") and not heading.symbol
    return "setting" if is_a_whole or is_a_distance else ""


@lru_cache(maxsize=4096)
def hints(heading: Heading) -> Hints:
    """The roles that a heading could have, from its letter or the first rule that applies."""
    letter = _LETTERS.get(heading.symbol) or _LETTERS.get(heading.symbol.lower(), {})
    if heading.symbol and heading.words[:1] == (heading.symbol[0].lower(),):
        return letter | _NUMBERED.get(heading.words[0], {}) if heading.number else letter
    if heading.has(vocabulary.REMARK):
        return {}
    for rule in (
        _derived_figure,
        _weight,
        _tagging,
        _site_size,
        _effort,
        _first_or_second_sample,
        _occasion,
        _count,
    ):
        if (roles := rule(heading)) is not None:
            return _identity(heading) | roles
    return _identity(heading) or ({} if topic(heading) else letter)


def _derived_figure(heading: Heading) -> Hints | None:
    """Figures worked out from the counts. Only a share of recaptures can stand in for one."""
    has = heading.has
    if (
        has(vocabulary.SHARE)
        and has(vocabulary.RECAPTURE, vocabulary.MARK)
        and not has(vocabulary.UNMARKED)
    ):
        if has(vocabulary.RECAPTURE) and not has(vocabulary.CATCH, vocabulary.MARK, "sample"):
            return {"percent-of-caught": 0.5, "percent-of-tagged": 1}
        if heading.words[-1] in vocabulary.RECAPTURE and has(vocabulary.MARK):
            return {"percent-of-tagged": 0.5, "percent-of-caught": 1}
        return {"percent-of-caught": 0.5}
    if has(vocabulary.RUNNING) and not has(vocabulary.MARK):
        return {}
    per_occasion = has("per") and has(vocabulary.PASS, vocabulary.OCCASION)
    return {} if has(vocabulary.DERIVED, vocabulary.SHARE, "per") and not per_occasion else None


def _site_size(heading: Heading) -> Hints | None:
    """The area or the length of the site, as against the length of a fish."""
    if heading.has("area", "areal", "surface"):
        return {"area": 0}
    if not heading.has("length", "len"):
        return None
    of_site = heading.has(vocabulary.PLACE, "fished", "sampled") or len(heading.words) == 1
    return {"length": 0} if of_site and heading.unit not in FISH_UNITS else {}


def _weight(heading: Heading) -> Hints | None:
    """A tare, the weight of a subsample, or that of the bulk."""
    has = heading.has
    weighed = has(vocabulary.WEIGHT) or heading.unit in WEIGHT_UNITS
    if has("tare") or (
        weighed
        and has(vocabulary.TARE)
        and not has(vocabulary.ANIMALS, vocabulary.EGGS, "with", "gross", "plus", "full")
    ):
        return {"tare": 0}
    if not weighed:
        return {"bulk": 0} if heading.stem == ("bulk",) else None
    if has(vocabulary.NUMBER - {"counted"}, "per") and not has(vocabulary.WEIGHT):
        return {}
    if has(vocabulary.REPLICATE, "counted"):
        return {"weight": 0}
    if has(vocabulary.REST, vocabulary.EGGS):
        return {"bulk": 0, "weight": 0.5}
    if has("gross", "net") and not has(vocabulary.WHOLE):
        return {"weight": 0}
    if has(vocabulary.BODY) and not has(vocabulary.TARE):
        return {
            "weight": 0.5,
            "bulk": 0.5 if has(vocabulary.WHOLE) and not has("body") else LAST_RESORT,
        }
    return {"weight": 0, "bulk": 0.5 if has(vocabulary.WHOLE) else 2}


def _tagging(heading: Heading) -> Hints | None:
    """Numbers tagged, untagged, recaptured, released or lost."""
    has = heading.has
    if has(vocabulary.DATE):
        return None
    if has(vocabulary.LOST) and not has(vocabulary.MARK):
        return {"lost": 0}
    if has(vocabulary.LOST) and not has(vocabulary.NEW, vocabulary.RELEASE):
        return {"lost": LAST_RESORT}
    if has(vocabulary.UNMARKED) and has(vocabulary.MARK):
        return {"caught": 0, "mark": 0}
    if has(vocabulary.UNMARKED) or (has(vocabulary.MARK) and has(vocabulary.NOT - {"no"})):
        return {"untagged": 0}
    if (
        has(vocabulary.MARK)
        and heading.name.lower().startswith(("no tag", "no mark", "no clip"))
        and (not has("tagged", "marked", "clipped"))
    ):
        return {"untagged": 0}
    if has(vocabulary.RECAPTURE) and has(vocabulary.MARK):
        return {"recaptured": 0, "mark": 0, "occasion": 0.5}
    if has(vocabulary.RECAPTURE):
        # In a school lab the whole second sample is often "the recapture".
        if has(vocabulary.TOTAL, vocabulary.CATCH, vocabulary.OCCASION, vocabulary.PASS, "size"):
            return {"recaptured": 0.5, "caught": 0.5, "mark": 0}
        return {"recaptured": 0, "caught": 1.5, "mark": 0}
    if has(vocabulary.MARK):
        return _marked_animals(heading) | {"mark": 0.25}
    if has(vocabulary.AT_LARGE - {"population", "pop"}) and len(heading.words) == 1:
        return {"at-large": 0, "tagged": 0}
    if has(vocabulary.RELEASE):
        return {"released": 0, "tagged": 0.5}
    if has(vocabulary.EARLIER) and (
        has(vocabulary.CATCH, vocabulary.SIGHTED) or heading.words in (("old",), ("known",))
    ):
        return {"recaptured": 0.25, "mark": 0.25}
    if has(vocabulary.NEW) and topic(heading) in ("", "id"):
        return {"untagged": 0, "new-tags": 0.5}
    return None


def _first_or_second_sample(heading: Heading) -> Hints | None:
    """The first of two samples is the one that was tagged."""
    counts = (
        heading.has(
            vocabulary.CATCH, vocabulary.SIGHTED, vocabulary.OCCASION, vocabulary.PASS, _COUNT_WORDS
        )
        or not heading.stem
    )
    if counts and (topic(heading) in ("", "id") or heading.has("size")):
        if heading.has(vocabulary.FIRST) or heading.number == 1:
            return {"tagged": 0.75}
        if heading.has(vocabulary.LATER) or heading.number == 2:
            return {"caught": 0.25}
    return None


def _marked_animals(heading: Heading) -> Hints:
    """Which of the numbers of marked animals a heading with a word for marks could be."""
    has = heading.has
    first = has(vocabulary.FIRST) or heading.number == 1
    second = has(vocabulary.LATER) or heading.number == 2
    sampled = has(
        vocabulary.CATCH, vocabulary.SIGHTED, vocabulary.OCCASION, vocabulary.PASS, "counted"
    )
    if has(vocabulary.NEW):
        return {"new-tags": 0, "tagged": 0, "untagged": 0.5}
    if has(vocabulary.AT_LARGE, vocabulary.RUNNING, "area", "present"):
        return {"at-large": 0, "tagged-so-far": 0.25, "tagged": 0}
    if has(vocabulary.EARLIER):
        return {"at-large": 0.25, "recaptured": 0.25, "tagged": 0.5}
    if first:
        return {"tagged": 0, "at-large": 0}
    if has("returned", "ret", "back"):
        return {"released": 0, "tagged": 0, "new-tags": 2}
    if has(vocabulary.RELEASE):
        return {"tagged": 0, "released": 0, "new-tags": 0.25, "at-large": 0.5}
    if has("examined", "checked"):
        return {"caught": 0}
    if second or has(vocabulary.WITH):
        return {"recaptured": 0}
    if sampled:
        # "Caught and marked" is the first sample, and "marked caught" is part of the second.
        caught_first = heading.words[-1] in vocabulary.MARK
        return (
            {"recaptured": 0.5, "tagged": 0.25} if caught_first else {"recaptured": 0, "tagged": 1}
        )
    return {"tagged": 0, "at-large": 0, "new-tags": 0, "tagged-so-far": 0.25, "recaptured": 1}


def _effort(heading: Heading) -> Hints | None:
    """An effort, or how many times an animal was caught."""
    has = heading.has
    if heading.number is not None and has("times"):
        return {}
    if has("times") or (
        has("nights", "days", "occasions") and has(vocabulary.CATCH, vocabulary.SIGHTED)
    ):
        return {"times": 0}
    if has("start", "end", "stop", vocabulary.DATE, vocabulary.CATCH - {"trapped", "netted"}):
        return None
    if _IN_A_SAMPLE.search(heading.name) and has("traps", "trap", "nets", "net", "pots"):
        return {"caught": 0.5, "count": 0.5}
    if has("trap", "net", "pot") and has("night", "day"):
        return {"effort": 0, "occasion": 0.25}
    if has(vocabulary.EFFORT, "lifts"):
        return {"effort": 0}
    if has("time") and (
        heading.unit in _TIME_UNITS or has(vocabulary.PASS, "shocking", "fished", "ef")
    ):
        return {"effort": 0.25}
    if heading.unit in _TIME_UNITS and not topic(heading):
        return {"effort": 0.5}
    return {"effort": LAST_RESORT} if has("time") else None


def _occasion(heading: Heading) -> Hints | None:
    """A column that says which pass, occasion or date a row is."""
    if heading.has(vocabulary.DATE):
        return {"occasion": 0.5}
    own = set(heading.words) - _ID_WORDS - {"type", "survey", "electrofishing", "ef", "trap"}
    if own - vocabulary.PASS - vocabulary.OCCASION <= {"capture", "trapping"} and own & (
        vocabulary.PASS | vocabulary.OCCASION
    ):
        counts = {"caught": 1} if own == {"sample"} and heading.has("number", "no") else {}
        return counts | {"occasion": 0 if own & vocabulary.PASS else 0.25}
    named = [word for word in heading.words if word not in _ID_WORDS][-1:]
    if named and named[0] in vocabulary.PASS | vocabulary.OCCASION and not topic(heading):
        if _IN_A_SAMPLE.search(heading.name):
            return {"caught": 0.5, "count": 0.5}
        if not heading.has(vocabulary.CATCH, vocabulary.SIGHTED, _COUNT_WORDS):
            return {"occasion": 0.5}
    return {"occasion": 0.5} if own and own <= vocabulary.REPLICATE - vocabulary.PLACE else None


def _count(heading: Heading) -> Hints | None:
    """A number of animals, with nothing said of tags."""
    has = heading.has
    if has("size") and has("sample", "catch"):
        return {"caught": 0, "count": 0.5}
    if topic(heading) not in ("", "id", "place") or has(vocabulary.ID):
        return None
    if has(vocabulary.FREQUENCY):
        if has(vocabulary.CATCH, vocabulary.SIGHTED, vocabulary.RECAPTURE):
            return {"times": 0, "count": 1}
        return {"count": 0, "times": 1, "caught": 1.5}
    if has(vocabulary.CATCH, vocabulary.SIGHTED):
        times = {"times": 0.5} if has(*_PLURAL_CAPTURES) else {}
        return times | {"caught": 0, "count": 0.5}
    if topic(heading) == "place" and not has(vocabulary.TOTAL, "count"):
        return None
    if has(vocabulary.NUMBER, vocabulary.ANIMALS, vocabulary.EGGS):
        return {"count": 0, "caught": 0.5}
    return {"caught": 1, "count": 1} if has(vocabulary.TOTAL) else None


def _identity(heading: Heading) -> Hints:
    """A capture history, or an animal's tag or id."""
    has = heading.has
    if has(vocabulary.HISTORY):
        return {"seen": 0}
    if has(vocabulary.TAG) or (has("mark") and has(_ID_WORDS)):
        return {"animal": 0}
    counts = heading.words[0] in vocabulary.NUMBER if heading.words else False
    if topic(heading) == "id" and not has(vocabulary.PASS, vocabulary.OCCASION) and not counts:
        return {"animal": 0.5 if has("animal", "fish", "individual") else 1}
    return {}
