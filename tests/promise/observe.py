"""What a program, a link or a command gets from the code that is being run, as plain JSON.

The recorder runs this inside a release and the tests run it here, so it uses only what is public.
"""

import csv
import dataclasses
import inspect
import io
import json
import math
import re
import runpy
import shlex
import sys
import typing
from collections.abc import Mapping, Set
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qs

import numpy as np

import estimators
from tests.pages.driver import open_page, plain, press

FILES = Path(__file__).with_name("files")
_LONGEST_ARRAY = 12
_FIGURE = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?")


def _exports(module):
    return {name: getattr(module, name) for name in module.__all__}


def names(module=estimators):
    """Each public name, with its parameters or its members."""
    found = {}
    for short, thing in _exports(module).items():
        name = f"{module.__name__}.{short}"
        if inspect.ismodule(thing):
            found |= names(thing)
        elif inspect.isclass(thing):
            found[name] = {
                "parameters": _parameters(thing),
                "bases": [base.__name__ for base in thing.__mro__[1:] if _is_public(base)],
            }
            for member in _members(thing):
                value = getattr(thing, member, None)
                method = inspect.isfunction(value)
                found[f"{name}.{member}"] = {"parameters": _parameters(value) if method else None}
        elif members := typing.get_args(thing):
            found[name] = {"union": [each.__name__ for each in members]}
        else:
            found[name] = {"parameters": _parameters(thing) if callable(thing) else None}
    return found


def _is_public(kind):
    return kind.__module__ == "builtins" or kind in _exports(estimators).values()


def _members(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    every = {*dir(kind), *(field.name for field in fields)} - {*dir(Exception)}
    return sorted(name for name in every if not name.startswith("_"))


def _parameters(function):
    return [
        {"name": each.name, "kind": each.kind.name.lower()}
        | ({} if each.default is each.empty else {"default": _default(each.default)})
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def _default(value):
    """A function's own `repr` holds its address in memory."""
    return value.__name__ if inspect.isfunction(value) else repr(value)


def call(expression):
    scope = _exports(estimators) | {"inf": math.inf, "nan": math.nan, "rng": np.random.default_rng}
    try:
        return {"gives": _data(eval(expression, scope))}
    except estimators.InputError as error:
        return {"field": error.field, "value": _data(error.value), "has_rule": bool(error.rule)}


def _data(value):
    if isinstance(value, np.ndarray) and value.size > _LONGEST_ARRAY:
        return {"least": _data(value.min()), "most": _data(value.max())}
    if isinstance(value, np.ndarray | np.generic):
        return _data(value.tolist())
    if isinstance(value, estimators.Note):
        return value.code
    if isinstance(value, estimators.InputError):
        return {"field": value.field}
    if isinstance(value, estimators.recapture.Design):
        return [value.name, value.goes_back, value.stops_at_recaptures, value.with_fixed_catch.name]
    if isinstance(value, Mapping):
        return {str(key): _data(each) for key, each in value.items()}
    if isinstance(value, Set):
        return sorted(map(_data, value))
    if isinstance(value, list | tuple):
        return [_data(each) for each in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else str(value)
    if value is None or isinstance(value, int | str):
        return value
    held = {name: getattr(value, name) for name in _members(type(value))}
    found = {name: _data(each) for name, each in held.items() if not callable(each)}
    if "interval" in held and not isinstance(value, estimators.removal.Line):
        found["interval()"] = _data(value.interval())
    return found


def link(address):
    """The figures of the answer and of the text, notes, tables and charts, and the address.

    A page takes a parameter at its default out of the address, so "kept" also holds the defaults.
    """
    route, _, query = address.removeprefix("/").partition("?")
    app = open_page(route, query)
    if route == "pond" and not app.error:  # The link fixes the hidden count, not the samples.
        press(app, "Reveal")
    tables = [
        str(cell) for table in app.main.table for row in table.value.to_numpy() for cell in row
    ]
    charts = [chart.proto.alt for chart in app.get("plotly_chart")]
    return {
        "answer": _figures(plain(app.main.header, app.main.success)),
        "details": _figures(
            " ".join([plain(app.main.markdown, app.warning, app.info), *tables, *charts])
        ),
        "refused": bool(app.error),
        "kept": {key: app.query_params.get(key) for key in parse_qs(query)},
    }


def _figures(markdown):
    visible = re.sub(r"\]\(\S*\)", "]", markdown)
    return [figure.replace(",", "") for figure in _FIGURE.findall(visible)]


def command(line):
    """Run a command line among the files. It may end in `< FILE`."""
    line, _, source = line.partition(" < ")
    words, out = shlex.split(line), io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    given = io.TextIOWrapper(io.BytesIO((FILES / source).read_bytes() if source else b""))
    with (
        chdir(FILES),
        mock.patch.multiple(sys, argv=words, stdin=given),
        redirect_stdout(out),
        redirect_stderr(io.StringIO()),
    ):
        found = {"exit": 0}
        try:
            runpy.run_module("uncounted", run_name="__main__")
        except SystemExit as stop:
            found["exit"] = stop.code or 0
    out.seek(0)
    printed = out.read()
    if "--help" in words:
        found["flags"] = sorted(set(re.findall(r"--[a-z-]+", printed)))
    elif printed and "json" in words:
        found["surveys"] = [_survey(row) for row in json.loads(printed)]
    elif printed and "csv" in words:
        rows = csv.DictReader(io.StringIO(printed))
        found["columns"] = rows.fieldnames
        found["rows"] = [_numbers(row) for row in rows]
    elif printed:
        found["details"] = _figures(printed)
    return found


def _survey(row):
    return _data(row) | {"notes": [note["code"] for note in row["notes"]]}


def _numbers(row):
    return {
        column: _data(float(cell))
        for column, cell in row.items()
        if re.fullmatch(r"[\d.]+(e[-+]\d+)?", cell)
    }
