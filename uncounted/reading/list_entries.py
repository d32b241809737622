"""Matching the entries of several lists, which are ids or web addresses."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import parse_qsl, unquote, urlsplit

from estimators import Note
from estimators.formatting import count

# Parameters that mail programs, adverts and social sites add to links.
TRACKERS = ("utm_", "fbclid", "gclid", "mc_", "igshid", "msclkid")
_ADDRESS = re.compile(r"(?i)https?://|www\.|[\w-]+(\.[\w-]+)*\.[a-z]{2,}(/|$)")
_HEADINGS = frozenset(("id", "ids", "url", "urls", "name", "names", "address", "case", "patient"))


def entries(text: str, name: str = "") -> list[str]:
    """One a line, or on a single line, parted by tabs, semicolons, commas or spaces."""
    found = [line.strip() for line in text.splitlines() if line.strip()]
    if len(found) == 1:
        mark = next((each for each in "\t;," if each in found[0]), None)
        found = [each.strip() for each in found[0].split(mark) if each.strip()]
    headed = len(found) > 1 and found[0].casefold() in (name.casefold(), *_HEADINGS)
    return found[headed:]


def key(entry: str) -> str:
    """The same for two ways of writing one id, or one page's address."""
    text = " ".join(unicodedata.normalize("NFKC", entry).strip(" \"',;").split())
    if " " not in text and _ADDRESS.match(text):
        try:
            parts = urlsplit(text if "://" in text[:9] else f"//{text}")
        except ValueError:
            return text
        query = sorted(
            each for each in parse_qsl(parts.query, True) if not each[0].startswith(TRACKERS)
        )
        host = parts.netloc.lower().removeprefix("www.")
        return f"{host}{unquote(parts.path).rstrip('/')}{query or ''}"
    return text.casefold().removesuffix(".0")


def overlaps(lists: Sequence[Iterable[str]]) -> tuple[dict[str, float], list[Note]]:
    """How many are on each set of lists. The notes never quote an entry."""
    keyed = [Counter(filter(None, map(key, each))) for each in lists]
    every = set().union(*keyed)
    found = Counter("".join("01"[entry in each] for each in keyed) for entry in every)
    return {each: float(found[each]) for each in sorted(found, reverse=True)}, list(
        _notes(keyed, every)
    )


def _notes(keyed: Sequence[Counter[str]], every: set[str]) -> Iterator[Note]:
    if twice := sum(each.total() - len(each) for each in keyed):
        text = f"Entries that a list repeats were counted once there: {count(twice)} in all."
        yield Note("repeats-in-list", text)
    alike = defaultdict(list)
    for entry in every:
        alike[re.sub(r"(?<!\d)0+(?=\d)|[\W_]", "", entry.casefold())].append(entry)
    # Two spellings on one list are two different entries.
    near = sum(
        len(e) > 1 and all(sum(x in one for x in e) < 2 for one in keyed) for e in alike.values()
    )
    if near:
        yield Note(
            "near-tags",
            f"Some entries differ between lists only by punctuation, case or leading zeros: "
            f"{count(near)} in all. They were counted as different, which raises the estimate. If "
            "they are the same, write them alike.",
        )
