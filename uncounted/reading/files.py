"""All that a user gave, as one verdict: one file or several, their sheets, and a kept workbook."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations
from pathlib import PurePath
from typing import NamedTuple

from uncounted.reading import kept_data, kept_workbook, verdict
from uncounted.reading.formats import sheets
from uncounted.reading.formats.sheets import Sheet
from uncounted.reading.joining import joined, origins, parts
from uncounted.reading.joining.parts import Part
from uncounted.reading.kept_workbook import Kept, KeptSettings
from uncounted.reading.limits import MOST_BYTES, MOST_CELLS, MOST_ROWS, FileError
from uncounted.reading.verdict import Choices, Origin, Verdict

# As `Choices.sheet`, this asks for every sheet with counts. No sheet can have it as its name.
ALL_SHEETS = "*"
# This bounds the time taken, since each workbook is opened by a process of its own.
MOST_FILES = 50
_MOST_ROWS_NAMED = 6


class File(NamedTuple):
    name: str
    data: bytes


class Book(NamedTuple):
    """A file that has been opened."""

    name: str
    sheets: Sequence[Sheet]


def check_together(files: Sequence[File]) -> None:
    """Refuse files that are too many, or too large together."""
    if len(files) > MOST_FILES:
        raise FileError(f"That makes {len(files):,} files, and the limit is {MOST_FILES}.")
    if len(files) > 1 and sum(len(file.data) for file in files) > MOST_BYTES:
        raise FileError(
            f"Together the files are larger than {MOST_BYTES // 2**20} MB, which is the limit."
        )


def open_all(files: Sequence[File], encoding: str | None = None) -> list[Book]:
    """Their cells. Among several files, `encoding` is only for those that are not Unicode."""
    check_together(files)
    if len(files) == 1:
        return [Book(files[0].name, sheets.read(files[0].data, encoding=encoding))]
    books = []
    cells = 0
    for file in files:
        with _naming(file.name):
            its_encoding = None if sheets.is_unicode(file.data) else encoding
            books.append(Book(file.name, sheets.read(file.data, encoding=its_encoding)))
        cells += sum(len(row) for sheet in books[-1].sheets for row in sheet.rows)
        if cells > MOST_CELLS:
            raise FileError(
                f"Together the files have more than {MOST_CELLS:,} cells, which is the limit."
            )
    return books


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise FileError(f"“{name}”: {error}", error.option) from None


def kept_settings(books: Sequence[Book]) -> tuple[str, KeptSettings] | None:
    """The name and the settings of the first workbook among them that we wrote."""
    for book in books:
        if kept := kept_workbook.read(book.sheets):
            return book.name, kept.settings
    return None


def decide(books: Sequence[Book], choices: Choices, *, join_years: bool = True) -> Verdict:
    """The verdict on them all.

    With `join_years`, a lone workbook whose sheets are plainly the years of one table is read
    whole, and not by its first sheet.
    """
    if len(books) == 1:
        return _decide_one(books[0], choices, join_years)
    names = [sheet.name for book in books for sheet in book.sheets]
    if choices.sheet not in (None, ALL_SHEETS, *names):
        raise FileError(f"None of the files has a sheet “{choices.sheet}”.", "sheet")
    found: list[Part] = []
    remarks: list[str] = []
    for book in books:
        with _naming(book.name):
            found += _parts(book, choices.sheet, remarks, is_alone=False)
        if sum(len(part.rows) for part in found) > MOST_ROWS:
            break
    return _join(found, choices, remarks)


def _decide_one(book: Book, choices: Choices, join_years: bool) -> Verdict:
    kept = kept_workbook.read(book.sheets)
    others = kept_workbook.users_sheets(book.sheets)
    if kept and choices.sheet not in [sheet.name for sheet in others]:
        return _decide_kept(book, kept, choices)
    remarks: list[str] = []
    if choices.sheet == ALL_SHEETS:
        found = _parts(book, ALL_SHEETS, remarks, is_alone=True)
        if len(found) > 1:
            return _join(found, choices, remarks)
        choices = replace(choices, sheet=None)
    elif join_years and choices.sheet is None and len(others) > 1:
        candidates = _sheet_parts(book, others, is_alone=True)
        if years := _years_among(candidates):
            try:
                return _join(years, choices, _on_sheets_left(book, candidates, years))
            except FileError as error:
                remarks = [f"The sheets look like years, but only one was read. {error}"]
    alone = verdict.decide(others, choices)
    names = _names(book, alone.table.sheet)
    return replace(alone, origin=Origin(names, remarks=remarks[:1]))


def _decide_kept(book: Book, kept: Kept, choices: Choices) -> Verdict:
    if choices.sheet not in (None, ALL_SHEETS, kept.data.name):
        raise FileError(
            f"There is no sheet “{choices.sheet}” with counts. They are on “{kept.data.name}”.",
            "sheet",
        )
    remarks: list[str] = []
    if kept_workbook.users_sheets(book.sheets) and choices.sheet != kept.data.name:
        found = _parts(book, choices.sheet, remarks, is_alone=True)
        if len(found) > 1:
            return _join(found, choices, remarks)
    data = kept_data.unpack(kept, book.sheets)
    origin = Origin(_kept_names(book, data), data.when, remarks)
    found_verdict = verdict.following(data.table, data.precedent, choices)
    return replace(found_verdict, origin=origin, remarks=kept.data.remarks)


def _kept_names(book: Book, data: kept_data.Unpacked) -> list[str]:
    return [name for name in (data.season, _stem(book.name)) if name]


def _stem(file_name: str) -> str:
    return file_name.removesuffix(PurePath(file_name).suffix) or file_name


def _names(book: Book, sheet: Sheet) -> list[str]:
    """Its sheet's name comes first if that is one of several, or has the year."""
    if not sheet.name:
        return [_stem(book.name)]
    names = [sheet.name, _stem(book.name)]
    return names if origins.year_in(sheet.name) else names[::-1]


def _title(book: Book, sheet: Sheet, *, is_alone: bool) -> str:
    if is_alone:
        return f"sheet “{sheet.name}”"
    return f"“{book.name}”" if len(book.sheets) == 1 else f"sheet “{sheet.name}” in “{book.name}”"


def _parts(book: Book, wanted: str | None, remarks: list[str], *, is_alone: bool) -> list[Part]:
    """Those of a file's sheets that belong in the season's table."""
    kept = kept_workbook.read(book.sheets)
    others = kept_workbook.users_sheets(book.sheets)
    remarks += (f"“{book.name}”: {remark}" for remark in book.sheets[0].remarks)
    candidates = _sheet_parts(book, others, is_alone=is_alone)
    with_counts = [part for part in candidates if part.trial and not part.table.sheet.hidden]
    if named := [part for part in candidates if part.table.sheet.name == wanted]:
        chosen = named
    elif kept:
        chosen = [
            part
            for part in with_counts
            if wanted == ALL_SHEETS or origins.year_in(part.table.sheet.name)
        ]
    elif years := _years_among(candidates):
        chosen = years
    elif wanted == ALL_SHEETS and len(with_counts) > 1:
        chosen = with_counts
        for part in chosen:
            name = part.table.sheet.name
            part.names = [name if is_alone else f"{_stem(book.name)} {name}", *part.names]
    else:
        ranked = sorted(with_counts, key=lambda part: not part.is_sure)
        chosen = (ranked or sorted(candidates, key=lambda part: -len(part.columns)))[:1]
    remarks += _on_sheets_left(book, candidates, chosen)
    return [_kept_part(book, kept, is_alone=is_alone), *chosen] if kept else chosen


def _sheet_parts(book: Book, its_sheets: Sequence[Sheet], *, is_alone: bool) -> list[Part]:
    return [
        parts.of(_title(book, sheet, is_alone=is_alone), _names(book, sheet), *verdict.alone(sheet))
        for sheet in its_sheets[: verdict.MOST_SHEETS]
    ]


def _kept_part(book: Book, kept: Kept, *, is_alone: bool) -> Part:
    data = kept_data.unpack(kept, book.sheets)
    found = verdict.following(data.table, data.precedent, Choices())
    title = _title(book, kept.data, is_alone=is_alone)
    part = parts.of(title, _kept_names(book, data), found.table, found.trial, bool(found.trial))
    part.is_kept = True
    if data.when:
        part.year_column = next(each for each in part.columns if each.heading.name == data.when)
    return part


def _years_among(candidates: Sequence[Part]) -> list[Part]:
    """The visible sheets that are plainly years, by their names or else by their rows."""
    visible = [part for part in candidates if part.rows and not part.table.sheet.hidden]
    named = [part for part in visible if origins.year_in(part.table.sheet.name)]
    # A sheet that cannot be read by itself may be by the roles of those with the same headings.
    headings = [_heading_words(part) for part in named]
    named = [
        part
        for part, words in zip(named, headings, strict=True)
        if part.trial or (any(words) and headings.count(words) > 1)
    ]
    if len({origins.year_in(part.table.sheet.name) for part in named}) > 1:
        return named
    dated = {part: set(origins.own_years(part)) for part in visible if part.trial}
    dated = {part: years for part, years in dated.items() if years}
    overlap = any(one & other for one, other in combinations(dated.values(), 2))
    return list(dated) if len(dated) > 1 and not overlap else []


def _heading_words(part: Part) -> set[tuple[str, ...]]:
    return {column.heading.words for column in part.columns}


def _on_sheets_left(book: Book, candidates: Sequence[Part], chosen: Sequence[Part]) -> list[str]:
    """Name each sheet that is not read, if it has counts or a year, or was never looked at."""
    left = [
        part.table.sheet
        for part in candidates
        if part not in chosen and (part.trial or origins.year_in(part.table.sheet.name))
    ]
    left += kept_workbook.users_sheets(book.sheets)[verdict.MOST_SHEETS :]
    names = [f"“{sheet.name}” (hidden)" if sheet.hidden else f"“{sheet.name}”" for sheet in left]
    return [f"Not read from “{book.name}”: {', '.join(names)}."] if names else []


def _join(found: Sequence[Part], choices: Choices, remarks: Sequence[str]) -> Verdict:
    for part in found:
        if not part.rows:
            raise FileError(f"There are headings in {part.title}, but no rows of counts.")
    whole = joined.of(found)
    together = verdict.following(whole.table, whole.precedent, choices)
    if together.trial and choices == Choices(choices.sheet):
        whole.check(together.trial.surveys())
    joining = [f"Joined {parts.listed(whole.parts)}."] if len(whole.parts) > 1 else []
    said = list(dict.fromkeys([*joining, *whole.remarks, *remarks]))
    origin = Origin(whole.parts[0].names, whole.when, said)
    return replace(together, origin=origin, remarks=[*whole.matches, *_on_each(whole.parts)])


def _on_each(found: Sequence[Part]) -> Iterator[str]:
    """What would have been said of each part by itself."""
    for part in found:
        if part.table.sheet.separator and not part.table.sheet.source.startswith("UTF"):
            yield f"{part.title} is {part.table.sheet.source}."
        if numbers := [str(row.number) for row in part.table.left_out]:
            named = ", ".join(numbers[:_MOST_ROWS_NAMED])
            more = " …" if len(numbers) > _MOST_ROWS_NAMED else ""
            noun = "row" if len(numbers) == 1 else "rows"
            yield f"Left out of {part.title} as totals, headings or remarks: {noun} {named}{more}."
