import ast
import importlib
import sys
import tomllib
from functools import cache

import grimp
import pytest
from packaging.requirements import Requirement

import estimators
from tests.servers import ROOT


def test_the_pins_are_in_step_with_the_package():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = dict(line.split(";")[0].split("==") for line in lines if not line.startswith("#"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [Requirement(line) for line in project["dependencies"]]
    assert {need.name for need in needs} == set(pins)
    assert all(pins[need.name] in need.specifier for need in needs)


def test_estimators_imports_only_numpy_and_scipy():
    graph = grimp.build_graph("estimators", include_external_packages=True, cache_dir=None)
    imported = {module.split(".")[0] for module in graph.modules}
    assert imported - sys.stdlib_module_names == {"estimators", "numpy", "scipy"}


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module


def test_the_tests_import_nothing_from_the_benchmarks():
    imports = [
        (path, module) for path in ROOT.glob("tests/**/*.py") for module in imported_modules(path)
    ]
    assert (ROOT / "tests" / "test_project.py", "grimp") in imports
    assert [path for path, module in imports if module.split(".")[0] == "benchmarks"] == []


@cache
def private_names():
    trees = [
        ast.parse(path.read_text(encoding="utf-8")) for path in ROOT.glob("estimators/**/*.py")
    ]
    kinds = ("name", "attr", "id")
    names = {getattr(node, kind, "") for tree in trees for node in ast.walk(tree) for kind in kinds}
    return {name for name in names if name and name.startswith("_") and not name.endswith("__")}


def trespasses(source, private):
    """Each use of something in `estimators` that its `__all__` does not promise."""
    modules = {}
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (
                each.name
                for each in node.names
                if each.name.startswith("estimators.") and "._" in each.name
            )
            modules |= {each.name: estimators for each in node.names if each.name == "estimators"}
        elif isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == "estimators":
            module = importlib.import_module(node.module)
            for each in node.names:
                if "._" in node.module or each.name not in module.__all__:
                    yield f"{node.module}.{each.name}"
                elif type(found := getattr(module, each.name)) is type(module):
                    modules[each.asname or each.name] = found
        elif isinstance(node, ast.Attribute):
            owner = getattr(node.value, "id", None)
            unlisted = (
                owner in modules
                and hasattr(modules[owner], node.attr)
                and node.attr not in modules[owner].__all__
            )
            if unlisted or (node.attr in private and owner not in ("self", "cls")):
                yield node.attr
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "getattr":
            yield from {getattr(node.args[1], "value", None)} & private


def test_only_its_own_tests_use_what_is_private_in_estimators():
    private, folders = private_names(), ("uncounted", "pages", "benchmarks", "tests")
    paths = [ROOT / "app.py", *(path for each in folders for path in (ROOT / each).rglob("*.py"))]
    found = {
        str(path): used
        for path in paths
        if not path.is_relative_to(ROOT / "tests" / "estimators")
        if (used := list(trespasses(path.read_text(encoding="utf-8"), private)))
    }
    assert found == {}


@pytest.mark.parametrize(
    "source",
    [
        "import estimators._core.checks",
        "from estimators._core.checks import whole",
        "from estimators import _core",
        "from estimators.recapture import Floats",
        "from estimators import weight\nweight.Gamma",
        "region._shape",
        "getattr(tank, '_model')",
    ],
)
def test_that_check_finds_each_way_in(source):
    assert list(trespasses(source, private_names()))


def test_the_shared_settings_report_nothing_and_fetch_nothing():
    text = (ROOT / ".streamlit" / "config.toml").read_text()
    settings = tomllib.loads(text)
    assert settings["browser"]["gatherUsageStats"] is False
    assert "address" not in settings["server"]
    assert "//" not in text
