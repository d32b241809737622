"""`uncounted`: the dashboard."""

import os
import socket
from pathlib import Path

import psutil

from uncounted.runtime import server

_DEFAULT_PORT = 8501
# How the names of adapters begin that lead to containers, virtual machines and tunnels.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "tailscale")


def run(host: str, port: int | None) -> None:
    flags = [f"--server.address={host}", "--server.fileWatcherType=none"]
    is_shared = host in ("0.0.0.0", "::")
    if is_shared and "STREAMLIT_BROWSER_SERVER_ADDRESS" not in os.environ:
        port = port or _DEFAULT_PORT
        _announce(port)
        flags.append(f"--browser.serverAddress={_best_address() or 'localhost'}")
    if port is not None:
        flags.append(f"--server.port={port}")
    server.run(_launcher(), flags, _best_address)


def _announce(port: int) -> None:
    addresses = _network_addresses()
    for address in addresses:
        print(f"Share this address with the room: http://{address}:{port}", flush=True)
    if not addresses:
        print("This machine is on no network, so nobody else can reach it yet.", flush=True)


def _best_address() -> str | None:
    return next(iter(_network_addresses()), None)


def _network_addresses() -> list[str]:
    """This machine's addresses on its networks, real ones first. It needs no internet."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    ranked = []
    for adapter, addresses in psutil.net_if_addrs().items():
        for each in addresses:
            is_loopback = each.address.startswith("127.")
            if adapter in up and each.family == socket.AF_INET and not is_loopback:
                is_virtual = adapter.lower().startswith(_VIRTUAL)
                is_self_assigned = each.address.startswith("169.254.")
                ranked.append((is_virtual, is_self_assigned, each.address))
    return [address for *_, address in sorted(ranked)]


def _launcher() -> Path:
    """server.py: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "server.py"
    return installed if installed.exists() else package.parent / "server.py"
