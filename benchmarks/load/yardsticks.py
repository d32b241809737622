"""What the product is measured beside: Streamlit's own command, on the app and on a bare page."""

from pathlib import Path

from tests.loopback import ROOT, Program

_STREAMLIT = (
    *("-m", "streamlit", "run", "app.py"),
    *("--server.address=127.0.0.1", "--server.fileWatcherType=none"),
    *("--runner.postScriptGC=false", "--browser.gatherUsageStats=false", "--server.port"),
)
PLAIN = Program(ROOT, _STREAMLIT)
BARE = Program(Path(__file__).with_name("bare"), _STREAMLIT)
