"""Programs test a note by its code, so docs/python.md must list every one."""

import ast
import re

from tests.servers import ROOT

CODE = re.compile(r"[a-z]+(-[a-z]+)*")


def called(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", None)


def codes_in(source):
    """The text given as the first argument of `Note`, or of a function that starts with `code`."""
    nodes = list(ast.walk(ast.parse(source)))
    makers = {"Note"} | {
        node.name
        for node in nodes
        if isinstance(node, ast.FunctionDef) and [arg.arg for arg in node.args.args[:1]] == ["code"]
    }
    for node in nodes:
        if isinstance(node, ast.Call) and called(node) in makers:
            arguments = node.args[:1] + [each.value for each in node.keywords if each.arg == "code"]
            for argument in arguments:
                texts = (getattr(each, "value", None) for each in ast.walk(argument))
                yield from (
                    text for text in texts if isinstance(text, str) and CODE.fullmatch(text)
                )


def test_every_note_code_is_documented():
    table = (ROOT / "docs" / "python.md").read_text(encoding="utf-8").split("## Note codes")[1]
    first_cells = " ".join(re.findall(r"^\|([^|]*)\|", table, re.MULTILINE))
    codes = {
        code
        for folder in ("estimators", "uncounted", "pages")
        for path in (ROOT / folder).rglob("*.py")
        for code in codes_in(path.read_text(encoding="utf-8"))
    }
    assert {"no-recaptures", "cap-cuts-mass", "pooled"} <= codes
    assert codes - set(re.findall(r"`([^`]+)`", first_cells)) == set()
