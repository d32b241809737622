"""Running a page without a browser."""

import contextlib
import io
import json
import re
from functools import cache
from urllib.parse import parse_qs

import plotly.graph_objects as go
from streamlit import config
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Block

from tests.servers import ROOT

# Every AppTest searches the installed packages for components, which takes longer than the page.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


def open_page(name, query=""):
    config.set_option("client.showErrorDetails", "full")
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60).switch_page(f"pages/{name}.py")
    app.query_params.update(parse_qs(query, keep_blank_values=True))
    return checked(app.run())


def checked(app):
    """Fail on a traceback, a NaN, or a figure that Plotly's own checks refuse."""
    assert not app.exception, [(error.message, error.stack_trace[-3:]) for error in app.exception]
    assert not re.search(r"\b(nan|inf|None(?! (were )?caught))\b", text(app))
    for element in app.get("plotly_chart"):
        go.Figure(json.loads(element.proto.spec))
        assert element.proto.alt
    return app


def unfold(app):
    for section in app.expander:
        app.session_state[f"_expander_{section.label}"] = True
    return checked(app.run())


def plain(*elements):
    markdown = "\n".join(element.value for group in elements for element in group)
    return re.sub(r":primary\[(.*?)\]", r"\1", re.sub(r"\\(?=\W)|\*\*|:gray\[\]", "", markdown))


def text(app):
    words = plain(app.header, app.markdown, app.caption, app.error, app.warning, app.info)
    return "\n".join([words, *(table.value.to_csv() for table in app.table)])


def card(app):
    """The words in the answer's box."""
    (box,) = (
        block
        for block in app.main
        if isinstance(block, Block) and getattr(block.proto, "id", "").endswith("-answer")
    )
    return plain(box.header, box.markdown)


def press(app, *labels):
    for label in labels:
        checked(
            next(button for button in app.button if button.label.startswith(label)).click().run()
        )
    return app


def in_full(app):
    """The headline, with the unrounded figures from beneath it."""
    headline = plain(app.header)
    if found := re.search(r"Unrounded: (\S+) \((.*?)\)", text(app)):
        headline = re.sub(r"About \S+", f"About {found[1]}", headline, count=1)
        return re.sub(r"(?<=interval: )\S+ to [\d,]+", found[2], headline, count=1)
    return headline


def printed(app):
    """What the page's own Python prints."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(app.code[0].value, {})
    return output.getvalue()
