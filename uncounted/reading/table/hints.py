"""What a heading suggests: the roles that it could have, and what else it might be about.

Each role comes with the doubt of reading the heading that way, on the scale of `readings`.
"""

import re
from functools import lru_cache

from uncounted.reading.table import vocabulary as w
from uncounted.reading.table.headings import Heading

Hints = dict[str, float]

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
_COUNTING = w.NUMBER | w.ANIMALS | w.TOTAL
_TAGGING = w.MARK | w.RECAPTURE | w.UNMARKED
_NAMING = w.ID | {"no", "nr", "num", "number"}


@lru_cache(maxsize=4096)
def topic(heading: Heading) -> str:
    """What a heading is about, where that is not a count. Empty if it does not say."""
    has = heading.has
    if has(w.REMARK) or heading.words == ("time",):
        return "remark"
    if has(w.DERIVED - {"x"}, w.SHARE, w.RUNNING, "per") and not has("trap", "pass"):
        return "derived"
    if has(w.DATE):
        return "date"
    if has(w.SPECIES):
        return "species"
    if has(w.CLASS):
        return "class"
    if has(w.SETTING, "time") or (has(w.FREQUENCY) and heading.unit == "hz"):
        return "setting"
    if has(w.MEASURE, w.WEIGHT) or heading.unit in FISH_UNITS + WEIGHT_UNITS:
        return "setting" if has(w.PLACE) and not has(w.WEIGHT) else "measure"
    if heading.stem == ("w",):
        return "measure"
    if has(w.PERIOD):
        return "period"
    if has(w.PLACE):
        return "place"
    if has(w.ID, w.INDIVIDUAL) and not has(w.CATCH, _TAGGING):
        return "id"
    return "setting" if heading.unit in ("m", "ft", "km") and not heading.symbol else ""


@lru_cache(maxsize=4096)
def hints(heading: Heading) -> Hints:
    letter = _LETTERS.get(heading.symbol) or _LETTERS.get(heading.symbol.lower(), {})
    if heading.symbol and heading.words[:1] == (heading.symbol[0].lower(),):
        return letter | _NUMBERED.get(heading.words[0], {}) if heading.number else letter
    if heading.has(w.REMARK):
        return {}
    for rule in (_working, _weight, _tagging, _size, _effort, _sample, _occasion, _count):
        if (found := rule(heading)) is not None:
            return _identity(heading) | found
    return _identity(heading) or ({} if topic(heading) else letter)


def _working(heading: Heading) -> Hints | None:
    """Figures worked out from the counts. Only a share of recaptures can stand in for one."""
    has = heading.has
    if has(w.SHARE) and has(w.RECAPTURE, w.MARK) and not has(w.UNMARKED):
        if has(w.RECAPTURE) and not has(w.CATCH, w.MARK, "sample"):
            return {"percent-of-caught": 0.5, "percent-of-tagged": 1}
        if heading.words[-1] in w.RECAPTURE and has(w.MARK):
            return {"percent-of-tagged": 0.5, "percent-of-caught": 1}
        return {"percent-of-caught": 0.5}
    if has(w.RUNNING) and not has(w.MARK):
        return {}
    per_occasion = has("per") and has(w.PASS, w.OCCASION)
    return {} if has(w.DERIVED, w.SHARE, "per") and not per_occasion else None


def _size(heading: Heading) -> Hints | None:
    if heading.has("area", "areal", "surface"):
        return {"area": 0}
    if not heading.has("length", "len"):
        return None
    of_site = heading.has(w.PLACE, "fished", "sampled") or len(heading.words) == 1
    return {"length": 0} if of_site and heading.unit not in FISH_UNITS else {}


def _weight(heading: Heading) -> Hints | None:
    has = heading.has
    weighed = has(w.WEIGHT) or heading.unit in WEIGHT_UNITS
    if has("tare") or (
        weighed and has(w.TARE) and not has(w.ANIMALS, w.EGGS, "with", "gross", "plus", "full")
    ):
        return {"tare": 0}
    if not weighed:
        return {"bulk": 0} if heading.stem == ("bulk",) else None
    if has(w.NUMBER - {"counted"}, "per") and not has(w.WEIGHT):
        return {}
    if has(w.REPLICATE, "counted"):
        return {"weight": 0}
    if has(w.REST, w.EGGS):
        return {"bulk": 0, "weight": 0.5}
    if has("gross", "net") and not has(w.WHOLE):
        return {"weight": 0}
    if has(w.BODY) and not has(w.TARE):
        return {"weight": 0.5, "bulk": 0.5 if has(w.WHOLE) and not has("body") else 3}
    return {"weight": 0, "bulk": 0.5 if has(w.WHOLE) else 2}


def _tagging(heading: Heading) -> Hints | None:
    has = heading.has
    if has(w.DATE):
        return None
    if has(w.LOST) and not has(w.MARK):
        return {"lost": 0}
    if has(w.LOST) and not has(w.NEW, w.RELEASE):
        return {"lost": 3}
    if has(w.UNMARKED) and has(w.MARK):
        return {"caught": 0, "mark": 0}
    if has(w.UNMARKED) or (has(w.MARK) and has(w.NOT - {"no"})):
        return {"untagged": 0}
    if (
        has(w.MARK)
        and heading.name.lower().startswith(("no tag", "no mark", "no clip"))
        and (not has("tagged", "marked", "clipped"))
    ):
        return {"untagged": 0}
    if has(w.RECAPTURE) and has(w.MARK):
        return {"recaptured": 0, "mark": 0, "occasion": 0.5}
    if has(w.RECAPTURE):
        # In a school lab the whole second sample is often "the recapture".
        whole = has(w.TOTAL, w.CATCH, w.OCCASION, w.PASS, "size")
        return {"recaptured": 0.5 * whole, "caught": 0.5 if whole else 1.5, "mark": 0}
    if has(w.MARK):
        return _marked(heading) | {"mark": 0.25}
    if has(w.AT_LARGE - {"population", "pop"}) and len(heading.words) == 1:
        return {"at-large": 0, "tagged": 0}
    if has(w.RELEASE):
        return {"released": 0, "tagged": 0.5}
    if has(w.EARLIER) and (has(w.CATCH, w.SIGHTED) or heading.words in (("old",), ("known",))):
        return {"recaptured": 0.25, "mark": 0.25}
    if has(w.NEW) and topic(heading) in ("", "id"):
        return {"untagged": 0, "new-tags": 0.5}
    return None


def _sample(heading: Heading) -> Hints | None:
    """The first of two samples is the one that was tagged."""
    counts = heading.has(w.CATCH, w.SIGHTED, w.OCCASION, w.PASS, _COUNTING) or not heading.stem
    if counts and (topic(heading) in ("", "id") or heading.has("size")):
        if heading.has(w.FIRST) or heading.number == 1:
            return {"tagged": 0.75}
        if heading.has(w.LATER) or heading.number == 2:
            return {"caught": 0.25}
    return None


def _marked(heading: Heading) -> Hints:
    has = heading.has
    first = has(w.FIRST) or heading.number == 1
    second = has(w.LATER) or heading.number == 2
    sampled = has(w.CATCH, w.SIGHTED, w.OCCASION, w.PASS, "counted")
    if has(w.NEW):
        return {"new-tags": 0, "tagged": 0, "untagged": 0.5}
    if has(w.AT_LARGE, w.RUNNING, "area", "present"):
        return {"at-large": 0, "tagged-so-far": 0.25, "tagged": 0}
    if has(w.EARLIER):
        return {"at-large": 0.25, "recaptured": 0.25, "tagged": 0.5}
    if first:
        return {"tagged": 0, "at-large": 0}
    if has("returned", "ret", "back"):
        return {"released": 0, "tagged": 0, "new-tags": 2}
    if has(w.RELEASE):
        return {"tagged": 0, "released": 0, "new-tags": 0.25, "at-large": 0.5}
    if has("examined", "checked"):
        return {"caught": 0}
    if second or has(w.WITH):
        return {"recaptured": 0}
    if sampled:
        # "Caught and marked" is the first sample, and "marked caught" is part of the second.
        caught_first = heading.words[-1] in w.MARK
        return {"recaptured": 0.5 * caught_first, "tagged": 0.25 if caught_first else 1}
    return {"tagged": 0, "at-large": 0, "new-tags": 0, "tagged-so-far": 0.25, "recaptured": 1}


def _effort(heading: Heading) -> Hints | None:
    has = heading.has
    if heading.number is not None and has("times"):
        return {}
    if has("times") or (has("nights", "days", "occasions") and has(w.CATCH, w.SIGHTED)):
        return {"times": 0}
    if has("start", "end", "stop", w.DATE, w.CATCH - {"trapped", "netted"}):
        return None
    if _IN_A_SAMPLE.search(heading.name) and has("traps", "trap", "nets", "net", "pots"):
        return {"caught": 0.5, "count": 0.5}
    if has("trap", "net", "pot") and has("night", "day"):
        return {"effort": 0, "occasion": 0.25}
    if has(w.EFFORT, "lifts"):
        return {"effort": 0}
    if has("time") and (heading.unit in _TIME_UNITS or has(w.PASS, "shocking", "fished", "ef")):
        return {"effort": 0.25}
    if heading.unit in _TIME_UNITS and not topic(heading):
        return {"effort": 0.5}
    return {"effort": 3} if has("time") else None


def _occasion(heading: Heading) -> Hints | None:
    if heading.has(w.DATE):
        return {"occasion": 0.5}
    own = set(heading.words) - _NAMING - {"type", "survey", "electrofishing", "ef", "trap"}
    if own - w.PASS - w.OCCASION <= {"capture", "trapping"} and own & (w.PASS | w.OCCASION):
        counts = {"caught": 1} if own == {"sample"} and heading.has("number", "no") else {}
        return counts | {"occasion": 0 if own & w.PASS else 0.25}
    named = [word for word in heading.words if word not in _NAMING][-1:]
    if named and named[0] in w.PASS | w.OCCASION and not topic(heading):
        if _IN_A_SAMPLE.search(heading.name):
            return {"caught": 0.5, "count": 0.5}
        if not heading.has(w.CATCH, w.SIGHTED, _COUNTING):
            return {"occasion": 0.5}
    return {"occasion": 0.5} if own and own <= w.REPLICATE - w.PLACE else None


def _count(heading: Heading) -> Hints | None:
    has = heading.has
    if has("size") and has("sample", "catch"):
        return {"caught": 0, "count": 0.5}
    if topic(heading) not in ("", "id", "place") or has(w.ID):
        return None
    if has(w.FREQUENCY):
        if has(w.CATCH, w.SIGHTED, w.RECAPTURE):
            return {"times": 0, "count": 1}
        return {"count": 0, "times": 1, "caught": 1.5}
    if has(w.CATCH, w.SIGHTED):
        times = {"times": 0.5} if has(*_PLURAL_CAPTURES) else {}
        return times | {"caught": 0, "count": 0.5}
    if topic(heading) == "place" and not has(w.TOTAL, "count"):
        return None
    if has(w.NUMBER, w.ANIMALS, w.EGGS):
        return {"count": 0, "caught": 0.5}
    return {"caught": 1, "count": 1} if has(w.TOTAL) else None


def _identity(heading: Heading) -> Hints:
    has = heading.has
    if has(w.HISTORY):
        return {"seen": 0}
    if has(w.TAG) or (has("mark") and has(_NAMING)):
        return {"animal": 0}
    counts = heading.words[0] in w.NUMBER if heading.words else False
    if topic(heading) == "id" and not has(w.PASS, w.OCCASION) and not counts:
        return {"animal": 0.5 if has("animal", "fish", "individual") else 1}
    return {}
