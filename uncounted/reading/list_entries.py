"""Matching the entries of several lists, which are ids or web addresses."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl, unquote, urlsplit

from estimators import Note
from estimators.formatting import count
from uncounted.reading.table import vocabulary
from uncounted.reading.table.headings import heading

# Parameters that mail programs, adverts and social sites add to links.
TRACKERS = ("utm_", "fbclid", "gclid", "mc_", "igshid", "msclkid")
_ADDRESS = re.compile(r"(?i)https?://|www\.|[\w-]+(\.[\w-]+)*\.[a-z]{2,}(/|$)")
_ZEROS_AND_PUNCTUATION = re.compile(r"(?<!\d)0+(?=\d)|[\W_]")
_TOTAL = re.compile(r"(?i)(grand )?totals?\b[\s:=,]*\d*")
_HEADING_WORDS = frozenset().union(
    vocabulary.ID,
    vocabulary.NUMBER,
    vocabulary.CASE,
    vocabulary.INDIVIDUAL,
    vocabulary.TAG,
    vocabulary.SOURCE,
    ("ids", "names", "codes", "links", "pages", "addresses", "identifier", "identifiers", "key"),
    ("surname", "full", "first", "last", "unique", "web", "email", "doi", "pmid", "title", "ref"),
    ("reference", "subject", "participant", "entry", "entries", "results", "nhs", "mrn", "uid"),
)
# A list may have a title or two above its heading.
_MOST_HEADING_LINES = 3
# Entries are of one form if this share of them are, and there are at least so many.
_SHARE_OF_ONE_FORM = 0.9
_FEWEST_FOR_A_FORM = 2
# The form of a list is judged on so many of its entries.
_ENTRIES_JUDGED = 200
# A note quotes so many characters of a line.
_LONGEST_QUOTE = 30
# A word with digits in it, other than a year or a range of years.
_NUMBERED_WORD = re.compile(r"(?<!\w)(?!(?:19|20)\d\d(?:[-–/]\d\d(?:\d\d)?)?(?!\w))\w*\d[\w/-]*")
# Such as P101, AB-0042 or 48213.
_ID = re.compile(r"[^\W\d_][-_/]?(?!(?:19|20)\d\d(?!\d))\d{3}|\d{5}|@\w+\.")


@dataclass(frozen=True)
class Lists:
    """Several lists, with their headings told from their entries.

    Attributes
    ----------
    left_out
        The lines that were taken as headings or totals.
    shared_first
        A first line that every list has and that was counted, though it could be a heading.
    """

    entries: list[list[str]]
    left_out: list[str]
    shared_first: str = ""

    @property
    def notes(self) -> list[Note]:
        notes = []
        if self.left_out:
            quoted = ", ".join(
                f"“{line[:_LONGEST_QUOTE]}”" for line in dict.fromkeys(self.left_out)
            )
            notes.append(Note("headings-left-out", f"Left out as headings or totals: {quoted}."))
        if self.shared_first:
            text = (
                "Every list starts with the same line, which was counted as a case on all of "
                "them. If it is a heading, the estimate is wrong."
            )
            notes.append(Note("same-first-line", text))
        return notes


def lines_of(text: str) -> list[str]:
    """A pasted list's lines. A single line is parted at tabs, semicolons, commas or spaces."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) != 1:
        return lines
    separator = next((mark for mark in "\t;," if mark in lines[0]), None)
    return [entry.strip() for entry in lines[0].split(separator) if entry.strip()]


def without_headings(lists: Sequence[Sequence[str]], names: Sequence[str]) -> Lists:
    """The lists less the headings and totals that their words, or their odd form, give away."""
    entries = []
    left_out: list[str] = []
    for lines, name in zip(lists, names, strict=True):
        start = _heading_lines(lines, name, lists)
        has_total = len(lines) > start + 1 and _TOTAL.fullmatch(lines[-1])
        end = len(lines) - 1 if has_total else len(lines)
        entries.append(list(lines[start:end]))
        left_out += [*lines[:start], *lines[end:]]
    first_lines = {key(lines[0]) if lines else "" for lines in lists}
    first = lists[0][0] if len(first_lines) == 1 and lists[0] else ""
    could_be_heading = first and first not in left_out and not _is_coded(first)
    return Lists(entries, left_out, first if could_be_heading else "")


def _heading_lines(lines: Sequence[str], name: str, lists: Sequence[Sequence[str]]) -> int:
    """How many lines at the top of one of the `lists` are not entries."""
    for count_so_far, line in enumerate(lines[: min(_MOST_HEADING_LINES, len(lines) - 1)]):
        is_name = count_so_far == 0 and line.casefold() == name.casefold() and len(line) > 1
        below = lines[count_so_far + 1 : _ENTRIES_JUDGED]
        if not (is_name or _is_heading(line, below)) or _is_listed_lower_down(line, lists):
            return count_so_far
    return max(min(_MOST_HEADING_LINES, len(lines) - 1), 0)


def _is_heading(line: str, below: Sequence[str]) -> bool:
    """Whether a line is made of the words of headings, or is unlike the entries below it."""
    if _ADDRESS.match(line) or is_like(line, below):
        return False
    words = heading(line).stem
    if words and all(word in _HEADING_WORDS for word in words):
        return True
    others = [entry for entry in below[: _MOST_HEADING_LINES - 1] if _is_coded(entry)]
    others += below[_MOST_HEADING_LINES - 1 :]
    if len(others) < _FEWEST_FOR_A_FORM:
        return False
    if not _is_coded(line) and _nearly_all(map(_is_coded, others)):
        return True
    return (
        " " in line and _nearly_all(" " not in entry for entry in others) and not _ID.search(line)
    )


def is_like(line: str, entries: Sequence[str]) -> bool:
    """Whether a line with digits differs only by those from one of these, as P1 does from P20."""
    form = _form(line)
    return "0" in form and any(_form(entry) == form for entry in entries[:_ENTRIES_JUDGED])


def _form(entry: str) -> str:
    return re.sub(r"\d+", "0", key(entry))


def _is_coded(entry: str) -> bool:
    """Whether it has a digit or is an address, as few headings do."""
    return any(map(str.isdigit, entry)) or "@" in entry or bool(_ADDRESS.match(entry))


def _nearly_all(tests: Iterable[bool]) -> bool:
    outcomes = list(tests)
    return sum(outcomes) >= _SHARE_OF_ONE_FORM * len(outcomes)


def _is_listed_lower_down(line: str, lists: Sequence[Sequence[str]]) -> bool:
    """Whether a list that does not start with it has it among its entries."""
    return any(
        line not in lines[:_MOST_HEADING_LINES] and line in lines[_MOST_HEADING_LINES:]
        for lines in lists
    )


def looks_like_entries(name: str, lists: Sequence[Sequence[str]] = ()) -> bool:
    """Whether what was given as a list's name is ids, web addresses, or entries of the `lists`."""
    parts = [part.strip() for part in re.split(r"[\t\n;,]", name) if part.strip()]
    if len(parts) > 2 or len(_NUMBERED_WORD.findall(name)) > 1 or _ID.search(name):
        return True
    if re.search(r"(?i)https?://|www\.|\.[a-z]{2,}/", name):
        return True
    entries = {key(entry) for lines in lists for entry in lines[1:]}
    words = name.split()
    are_all_entries = len(words) > 1 and all(key(word) in entries for word in words)
    return are_all_entries or any(key(part) in entries and len(part) > 1 for part in parts)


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
