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
_ZEROS_AND_PUNCTUATION = re.compile(r"(?<!\d)0+(?=\d)|[\W_]")
_HEADINGS = frozenset(("id", "ids", "url", "urls", "name", "names", "address", "case", "patient"))


def entries(text: str, name: str = "") -> list[str]:
    """A pasted list's entries, without any heading.

    They are one a line, or on a single line, parted by tabs, semicolons, commas or spaces.
    """
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) == 1:
        separator = next((mark for mark in "\t;," if mark in lines[0]), None)
        lines = [entry.strip() for entry in lines[0].split(separator) if entry.strip()]
    has_heading = len(lines) > 1 and lines[0].casefold() in (name.casefold(), *_HEADINGS)
    return lines[1:] if has_heading else lines


def key(entry: str) -> str:
    """The same for two ways of writing one id, or one page's address."""
    text = " ".join(unicodedata.normalize("NFKC", entry).strip(" \"',;").split())
    if " " not in text and _ADDRESS.match(text):
        return _page_key(text)
    return text.casefold().removesuffix(".0")


def _page_key(address: str) -> str:
    """Without the scheme, "www.", a last slash, trackers or the order of the parameters."""
    has_scheme = address.lower().startswith(("http://", "https://"))
    try:
        parts = urlsplit(address if has_scheme else f"//{address}")
    except ValueError:
        return address
    parameters = parse_qsl(parts.query, keep_blank_values=True)
    query = sorted((name, value) for name, value in parameters if not name.startswith(TRACKERS))
    host = parts.netloc.lower().removeprefix("www.")
    return f"{host}{unquote(parts.path).rstrip('/')}{query or ''}"


def overlaps(lists: Sequence[Iterable[str]]) -> tuple[dict[str, float], list[Note]]:
    """How many are on each set of lists. The notes never quote an entry."""
    keyed_lists = [Counter(filter(None, map(key, entries))) for entries in lists]
    everyone = set().union(*keyed_lists)
    patterns = Counter(
        "".join("1" if entry in keyed else "0" for keyed in keyed_lists) for entry in everyone
    )
    cases = {pattern: float(patterns[pattern]) for pattern in sorted(patterns, reverse=True)}
    return cases, list(_notes(keyed_lists, everyone))


def _notes(keyed_lists: Sequence[Counter[str]], everyone: set[str]) -> Iterator[Note]:
    if repeats := sum(keyed.total() - len(keyed) for keyed in keyed_lists):
        text = f"Entries that a list repeats were counted once there: {count(repeats)} in all."
        yield Note("repeats-in-list", text)
    if near := _near_matches(keyed_lists, everyone):
        yield Note(
            "near-tags",
            f"Some entries differ between lists only by punctuation, case or leading zeros: "
            f"{count(near)} in all. They were counted as different, which raises the estimate. If "
            "they are the same, write them alike.",
        )


def _near_matches(keyed_lists: Sequence[Counter[str]], everyone: set[str]) -> int:
    """How many cases seem to be spelled one way on one list, and another way on another."""
    spellings_of = defaultdict(list)
    for entry in everyone:
        spellings_of[_ZEROS_AND_PUNCTUATION.sub("", entry.casefold())].append(entry)
    near = 0
    for spellings in spellings_of.values():
        if len(spellings) > 1:
            # Two spellings on one list are two different entries.
            on_each_list = (sum(entry in keyed for entry in spellings) for keyed in keyed_lists)
            near += max(on_each_list) < 2
    return near
