"""Servers on loopback, for the length of a block."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")


@dataclass(frozen=True)
class Program:
    """Python's arguments, which a port follows."""

    folder: Path
    arguments: Sequence[str]


PRODUCT = Program(ROOT, ("-m", "uncounted", "--port"))


@dataclass(frozen=True)
class Server:
    """`site` is its address, without the scheme."""

    site: str
    processes: Sequence[psutil.Process]
    data: Path

    def megabytes(self) -> float:
        """Resident memory, with that of any process that is opening a workbook."""
        every = (each for one in self.processes for each in (one, *one.children(recursive=True)))
        return float(sum(each.memory_info().rss for each in every) / 2**20)

    def processor_seconds(self) -> float:
        return float(sum(sum(each.cpu_times()[:2]) for each in self.processes))


@contextmanager
def serving(program: Program, data: Path | None = None, base: str = "") -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as own:
        port, data = free_port(), data or Path(own)
        settings = {
            "UNCOUNTED_DATA": str(data),
            "STREAMLIT_SERVER_HEADLESS": "true",
            "STREAMLIT_LOGGER_LEVEL": "warning",
            "STREAMLIT_SERVER_BASE_URL_PATH": base.strip("/"),
        }
        process = subprocess.Popen(
            [sys.executable, *program.arguments, str(port)],
            cwd=program.folder,
            env=os.environ | settings,
            stdout=subprocess.DEVNULL,
        )
        try:
            yield Server(
                once_ready(f"127.0.0.1:{port}{base}", process), [psutil.Process(process.pid)], data
            )
        finally:
            process.kill()
            process.wait()


@contextmanager
def hall(program: Program) -> Iterator[Server]:
    """Two processes behind the shipped nginx file."""
    with ExitStack() as stack:
        data = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        both = [stack.enter_context(serving(program, data, "/uncounted")) for _ in range(2)]
        site = stack.enter_context(proxy([each.site.split("/")[0] for each in both], data))
        yield Server(site, [each.processes[0] for each in both], data)


@contextmanager
def proxy(upstreams: Sequence[str], folder: Path) -> Iterator[str]:
    """The shipped nginx file, beside a default site as on Debian. Its log goes in `folder`."""
    address = f"127.0.0.1:{free_port()}"
    changes = {
        "127.0.0.1:8501": upstreams[0],
        "127.0.0.1:8502": upstreams[1],
        "listen 80;": f"listen {address}; server_name 127.0.0.1;",
        "/var/log/nginx": str(folder),
    }
    shipped = (ROOT / "deploy" / "nginx.conf").read_text()
    names = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid pid; events { worker_connections 1024; } "
        f"http {{ access_log off; {''.join(f'{name}_temp_path {name};' for name in names)}\n"
        f"server {{ listen {address} default_server; return 404; }}\n"
        f"{re.sub('|'.join(changes), lambda match: changes[match[0]], shipped)} }}"
    )
    process = subprocess.Popen([NGINX or "nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    try:
        yield once_ready(f"{address}/uncounted", process)
    finally:
        process.terminate()
        process.wait()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def once_ready(site: str, process: subprocess.Popen[bytes]) -> str:
    host = site.split("/")[0]
    for _ in range(3000):
        if process.poll() is not None:
            break
        connection = HTTPConnection(host, timeout=60)
        try:
            connection.request("GET", f"{site.removeprefix(host)}/_stcore/health")
            if connection.getresponse().status == 200:
                return site
        except OSError:
            pass
        finally:
            connection.close()
        time.sleep(0.02)
    raise TimeoutError("The server did not start.")
