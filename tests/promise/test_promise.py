"""What was written against a release still works. Each folder here is one release's record."""

import json
import math
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from tests.promise import observe

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
todays_names = cache(observe.names)


def recorded(kind):
    return pytest.mark.parametrize(
        ("case", "then"),
        [
            pytest.param(case, then, id=f"{release.name} {case}")
            for release in RELEASES
            for case, then in json.loads((release / f"{kind}.json").read_bytes()).items()
        ],
    )


def breaks(then, now, path=()):
    """Each way in which `now` has lost or changed something. Additions are no break."""
    key = path[-1] if path else None
    if isinstance(then, dict) and isinstance(now, dict) and key != "group":
        for name, value in then.items():
            yield from breaks(value, now.get(name, "<missing>"), (*path, name))
        return
    if not (isinstance(then, list) and isinstance(now, list)):
        holds = same(then, now)
    elif key in ("notes", "details", "flags", "bases", "union"):
        holds = Counter(then) <= Counter(now)
    elif key == "columns":
        holds = now[: len(then)] == then
    elif key == "parameters":
        holds = takes_the_same_arguments(then, now)
    elif holds := len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from breaks(*pair, (*path, index))
    if not holds:
        yield f"{'.'.join(map(str, path))} was {then}, and is {now}"


def same(then, now):
    if isinstance(then, float) and type(now) in (int, float):
        return math.isclose(then, now, rel_tol=1e-7, abs_tol=1e-12)
    return type(then) is type(now) and then == now


def takes_the_same_arguments(then, now):
    placed = [each for each in then if each["kind"] != "keyword_only"]
    return (
        now[: len(placed)] == placed
        and [each for each in now if each in then] == then
        and all("default" in each for each in now if each not in then)
    )


def unrounded(then, now):
    """Today's headline, with the old figure wherever it is rounded there and in full below."""

    def is_rounded(old, new):
        return old in now["details"] and math.isclose(float(old), float(new), rel_tol=0.03)

    if len(then) != len(now["answer"]):
        return now["answer"]
    pairs = zip(then, now["answer"], strict=True)
    return [old if old != new and is_rounded(old, new) else new for old, new in pairs]


def check(then, now):
    found = list(breaks(then, now))
    assert not found, "\n".join(found)


@recorded("names")
def test_a_name_keeps_its_signature(case, then):
    check(then, todays_names()[case])


@recorded("calls")
def test_a_call_keeps_its_result(case, then):
    check(then, observe.call(case))


@recorded("links")
def test_a_link_keeps_its_figures(case, then):
    now = observe.link(case)
    if case.startswith("/field_data"):
        # A headline that only counted the surveys must be among the details under today's.
        then = {name: value for name, value in then.items() if name != "answer"} | {
            "details": then["answer"] + then["details"]
        }
        check(then, now | {"details": now["answer"] + now["details"]})
        return
    check(then, now | {"answer": unrounded(then["answer"], now)})


@recorded("commands")
def test_a_command_keeps_its_output(case, then):
    check(then, observe.command(case))


def test_there_is_a_record():
    assert RELEASES


A, B = ({"name": name, "kind": "positional_or_keyword"} for name in "ab")


@pytest.mark.parametrize(
    ("key", "then", "allowed", "broken"),
    [
        ("value", 85.0, 85.000000001, 85.001),
        ("low", 55, 55, 55.0),
        ("gives", {"se": None}, {"se": None, "new": 1}, {}),
        ("answer", ["85", "55"], ["85", "55"], ["55", "85"]),
        ("surveys", [1], [1], [1, 2]),
        ("group", {"site": "A"}, {"site": "A"}, {"site": "A", "sex": "F"}),
        ("notes", ["poor-fit"], ["new", "poor-fit"], ["new"]),
        ("columns", ["low", "high"], ["low", "high", "new"], ["low", "new", "high"]),
        ("parameters", [A], [A, B | {"default": "1"}], [A, B]),
        ("parameters", [A], [A], [B | {"default": "1"}, A]),
        ("parameters", [A], [A], [A | {"kind": "keyword_only"}]),
        ("parameters", [A | {"default": "1"}], [A | {"default": "1"}], [A | {"default": "2"}]),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(key, then, allowed, broken):
    assert not list(breaks({key: then}, {key: allowed}))
    assert list(breaks({key: then}, {key: broken}))
