"""Installing the product away from the checkout, and starting it on loopback."""

import asyncio
import os
import subprocess
import sys
import sysconfig
import venv
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from tests.loopback import free_port, once_ready

ROOT = Path(__file__).resolve().parent.parent
_SCRIPTS = "Scripts" if os.name == "nt" else "bin"


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def awaited(coroutine):
    """On a thread of its own, since Playwright keeps a loop running on this one."""
    with ThreadPoolExecutor(1) as apart:
        return apart.submit(asyncio.run, coroutine).result()


def install(source, folder):
    """Install `source` into a new environment, and return its `uncounted` command.

    The environment borrows the other packages from this one, so nothing is downloaded.
    """
    venv.create(folder)
    python = folder / _SCRIPTS / "python"
    packages = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip()
    Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", source, cwd=folder)
    return folder / _SCRIPTS / "uncounted"


def build_wheel(folder):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


@contextmanager
def serving(*command, cwd, port=None, path=""):
    """Run `command` with a port as its last argument, yield the server's address, then kill it."""
    port = port or free_port()
    address = f"http://127.0.0.1:{port}"
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true", "PYTHONPATH": ""}
    server = subprocess.Popen([*map(str, command), str(port)], cwd=cwd, env=environment)
    try:
        once_ready(f"127.0.0.1:{port}{path}", server)
        yield address
    finally:
        server.kill()
        server.wait()
