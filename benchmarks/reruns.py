"""A page's rerun without a browser, as the yardstick for work that should feel instant."""

import logging
from collections.abc import Callable
from pathlib import Path
from urllib.parse import parse_qsl

from streamlit.testing.v1 import AppTest

from uncounted.runtime import memo

_APP = Path(__file__).parent.parent / "app.py"


def rerun(page: str, query: str = "") -> Callable[[], object]:
    logging.disable(logging.WARNING)
    app = AppTest.from_file(_APP, default_timeout=60).switch_page(f"pages/{page}.py")
    app.query_params.update(parse_qsl(query))
    if app.run().exception or app.error:
        raise RuntimeError(f"/{page}?{query} gives no answer")

    def afresh() -> object:
        memo.forget()
        return app.run()

    return afresh
