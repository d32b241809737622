"""The section that ends every page of results: the Python that gives them, and their CSV."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import ParamSpec

import streamlit as st

from uncounted.export.csv_rows import to_csv
from uncounted.kinds.call import Call
from uncounted.ui.widgets import results

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True)
class Download:
    """What the section holds.

    Attributes
    ----------
    name
        Of the CSV file, without its ending.
    script, calls
        Python with a ``{}`` where each of the calls goes.
    rows
        Called only if the file is asked for.
    more_imports
        What the script needs from `estimators`, besides what its calls do.
    """

    name: str
    script: str
    calls: Sequence[Call]
    rows: Callable[[], Sequence[Mapping[str, object]]]
    more_imports: Sequence[str] = ()

    def python(self) -> str:
        names = set(self.more_imports).union(*(call.imports for call in self.calls))
        script = self.script.format(*(call.python() for call in self.calls))
        return f"from estimators import {', '.join(sorted(names))}\n\n{script}"


def offer(
    prepare: Callable[_Arguments, Download],
    *arguments: _Arguments.args,
    **keywords: _Arguments.kwargs,
) -> None:
    """Draw the section, closed. `prepare` is called only while it is open."""
    results.expander("Python and CSV", lambda: _draw(prepare(*arguments, **keywords)))


def _draw(download: Download) -> None:
    # Streamlit's syntax colours are too faint to read.
    st.code(download.python(), language=None, wrap_lines=True)
    csv_button(download.rows, download.name)


def csv_button(rows: Callable[[], Sequence[Mapping[str, object]]], name: str) -> None:
    st.download_button(
        "Download the results (CSV)",
        lambda: to_csv(rows()),
        file_name=f"{name}.csv",
        mime="text/csv",
        on_click="ignore",
        icon=":material/download:",
    )
