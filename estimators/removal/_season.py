"""The checked arguments of a pool: each site's catches, efforts and tags."""

from collections.abc import Iterable, Sized
from dataclasses import dataclass
from numbers import Real
from typing import Self

from estimators._core import checks
from estimators._core.checks import Description, InputError
from estimators.removal._series import MOST_PASSES, Series
from estimators.removal._sites import Sites
from estimators.removal._tags import Tags

# Caps on the time and the memory that one pool takes.
MOST_SITES = 20_000
_MOST_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Season:
    """Every site's series and tags one by one, and as `sites` side by side."""

    series: list[Series]
    tags: list[Tags | None]
    sites: Sites

    @classmethod
    def checked(cls, catches: object, efforts: object, tagged: object, recaptured: object) -> Self:
        """Check every site. An error names it."""
        rows = checks.items("catches", checks.rows(catches), most=MOST_SITES)
        effort_rows = _efforts_by_site(efforts, len(rows))
        tagged_by_site = _one_for_each_site("tagged", tagged, len(rows))
        recaptured_rows = _one_for_each_site("recaptured", recaptured, len(rows))
        series = []
        tags = []
        for index, row in enumerate(rows):
            try:
                site = _checked_series(row, effort_rows[index])
                tags.append(_checked_tags(site, tagged_by_site[index], recaptured_rows[index]))
            except InputError as error:
                name, *rest = error.field.split(", ")
                raise error.renamed(", ".join([name, f"site {index + 1}", *rest])) from None
            series.append(site)
        longest = max(map(len, series))
        if len(series) * longest > _MOST_CELLS:
            size = Description(f"{len(series):,} sites of up to {longest:,} passes")
            raise InputError("catches", size, f"sites times passes can be at most {_MOST_CELLS:,}")
        return cls(series, tags, Sites.of(series, [row is not None for row in effort_rows], tags))


def _efforts_by_site(efforts: object, site_count: int) -> list[object]:
    """Each site's efforts or None, from a series for each site or one series for them all."""
    if efforts is None:
        return [None] * site_count
    rows = checks.items("efforts", checks.rows(efforts), most=MOST_SITES)
    if not any(row is None or isinstance(row, Iterable) for row in rows):
        return [rows] * site_count
    if len(rows) != site_count:
        rule = f"each of the {site_count:,} sites needs its own series"
        raise InputError("efforts", Description(f"{len(rows):,} series"), rule)
    return rows


def _one_for_each_site(field: str, values: object, site_count: int) -> list[object]:
    if values is None:
        return [None] * site_count
    listed = checks.items(field, checks.rows(values), most=MOST_SITES)
    if len(listed) != site_count:
        rule = f"each of the {site_count:,} sites needs its own, or None where it had no tags"
        raise InputError(field, Description(f"{len(listed):,} long"), rule)
    return listed


def _is_blank(cell: object) -> bool:
    return cell is None or str(cell) in ("nan", "<NA>")


def _is_blank_or_zero(cell: object) -> bool:
    return _is_blank(cell) or (isinstance(cell, Real) and cell == 0)


def _checked_series(catches: object, efforts: object) -> Series:
    passes = checks.items("catches", catches, most=MOST_PASSES)
    columns = len(passes)
    # A table has blanks for the passes that were not made.
    while len(passes) > 1 and _is_blank(passes[-1]):
        passes.pop()
    if efforts is not None and len(passes) < columns:
        efforts = checks.items("efforts", efforts, most=MOST_PASSES)[: len(passes)]
    return Series.checked(passes, efforts)


def _checked_tags(series: Series, tagged: object, recaptured: object) -> Tags | None:
    """A table has blanks or zeros for the sites with no tags, and for the passes not made."""
    tagged = None if _is_blank(tagged) else tagged
    has_no_tags = _is_blank_or_zero(tagged)
    if _is_blank(recaptured) or (
        has_no_tags and isinstance(recaptured, Sized) and not len(recaptured)
    ):
        return Tags.checked(series, tagged, None)
    passes = checks.items("recaptured", recaptured, most=MOST_PASSES)
    if has_no_tags and all(map(_is_blank_or_zero, passes)):
        return None
    while len(passes) > series.passes_given and _is_blank_or_zero(passes[-1]):
        passes.pop()
    return Tags.checked(series, tagged, passes)
