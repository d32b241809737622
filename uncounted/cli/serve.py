"""`uncounted`: the dashboard."""

import os
import socket
from functools import cache
from pathlib import Path

import psutil
from streamlit import net_util
from streamlit.web import cli

_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "tailscale")


def run(host: str, port: int | None) -> None:
    # Streamlit would ask the internet for these at start-up, and for any websocket from an origin
    # that it does not know.
    net_util.get_internal_ip = lambda: next(iter(_network_addresses()), None)
    net_util.get_external_ip = cache(lambda: None)
    flags = [f"--server.address={host}", "--server.fileWatcherType=none"]
    if host in ("0.0.0.0", "::") and "STREAMLIT_BROWSER_SERVER_ADDRESS" not in os.environ:
        port, addresses = port or 8501, _network_addresses()
        for address in addresses:
            print(f"Share this address with the room: http://{address}:{port}", flush=True)
        if not addresses:
            print("This machine is on no network, so nobody else can reach it yet.", flush=True)
        flags.append(f"--browser.serverAddress={next(iter(addresses), 'localhost')}")
    if port is not None:
        flags.append(f"--server.port={port}")
    cli.main(["run", str(_launcher()), *flags], prog_name="streamlit")


def _network_addresses() -> list[str]:
    """This machine's addresses on its networks, real ones first. It needs no internet."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), each.address.startswith("169.254."), each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if name in up and each.family == socket.AF_INET and not each.address.startswith("127.")
    ]
    return [address for *_, address in sorted(found)]


def _launcher() -> Path:
    """server.py: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "server.py"
    return installed if installed.exists() else package.parent / "server.py"
