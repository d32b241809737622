from streamlit import config

from estimators import recapture
from tests.pages.driver import open_page, plain, text


def test_a_fault_of_ours_shows_no_traceback_even_on_a_host_that_would(monkeypatch):
    app = open_page("recapture", "t=21&n=30&k=7")
    monkeypatch.setattr(recapture, "likelihood", lambda *_, **__: 1 / 0)
    config.set_option("client.showErrorDetails", "stacktrace")
    app.run()
    assert not app.exception
    assert "went wrong on our side" in plain(app.error)
    assert "Zero" not in text(app)
    assert app.text_input(key="t").value == "21"
