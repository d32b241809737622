"""Results as rows of CSV."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence

from estimators import Density, Estimate, Posterior

# Where a formula could begin. A spreadsheet that splits on semicolons or tabs, as in much of
# Europe, starts a cell there too, and then takes no notice of our quotes around a line break.
_FORMULA = re.compile(r"""(?:^|[;\t\r\n])(?=[\s"]*[=+@-])""")


def to_csv(rows: Sequence[Mapping[str, object]], *, byte_order_mark: bool = True) -> bytes:
    """CSV that is safe in a spreadsheet. A blank cell is no estimate or no upper limit."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    # Without the byte-order mark, Excel reads the file in a local code page.
    return text.getvalue().encode("utf-8-sig" if byte_order_mark else "utf-8")


def estimate_row(estimate: Estimate) -> dict[str, object]:
    textbook_low, textbook_high = estimate.textbook_interval or (None, None)
    return {
        "method": estimate.method,
        "estimate": estimate.value,
        "se": estimate.se,
        "level": estimate.level,
        "low": estimate.low,
        "high": estimate.high,
        "textbook_low": textbook_low,
        "textbook_high": textbook_high,
        "notes": " ".join(note.text for note in estimate.notes),
    }


def density_row(density: Density) -> dict[str, object]:
    return {
        "density": density.value,
        "density_low": density.low,
        "density_high": density.high,
        "density_per": density.per,
    }


def limit_columns(name: str, value: float | None, low: float, high: float) -> dict[str, object]:
    return {name: value, f"{name}_low": low, f"{name}_high": high}


def posterior_row(posterior: Posterior, level: float) -> dict[str, object]:
    estimate = posterior.estimate(level)
    return {
        "method": "posterior mode",
        "estimate": posterior.mode,
        "level": level,
        "low": estimate.low,
        "high": estimate.high,
        "prior": str(posterior.prior),
        "posterior_mean": posterior.mean,
        "posterior_sd": posterior.sd,
        "posterior_median": posterior.median,
        "notes": " ".join(note.text for note in estimate.notes),
    }


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isinf(value) else f"{value:.15g}"
    # An apostrophe keeps a spreadsheet from running the text as a formula.
    return _FORMULA.sub(r"\g<0>'", value) if isinstance(value, str) else value
