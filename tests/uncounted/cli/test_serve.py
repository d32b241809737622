import socket
from types import SimpleNamespace

import psutil
import pytest
from streamlit import config, net_util
from streamlit.testing.v1.util import patch_config_options
from streamlit.web import bootstrap, cli
from streamlit.web.server import server_util

from uncounted.cli import main


@pytest.fixture(autouse=True)
def no_look_ups(monkeypatch):
    for lookup in ("get_internal_ip", "get_external_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: pytest.fail("It asked the internet."))


def test_a_websocket_from_an_unknown_origin_makes_no_look_up(monkeypatch):
    monkeypatch.setattr(cli, "main", lambda *_, **__: None)
    main([])
    assert not server_util.is_url_from_allowed_origins("https://elsewhere.invalid")


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ([], {"--server.address=127.0.0.1"}),
        (["--host", "::1", "--port", "9000"], {"--server.address=::1", "--server.port=9000"}),
    ],
)
def test_the_server_binds_loopback_unless_told_otherwise(monkeypatch, arguments, flags):
    calls = []
    monkeypatch.setattr(cli, "main", lambda words, **_: calls.append(words))
    main(arguments)
    assert flags <= set(calls[0])


def test_a_bad_port_is_named(capsys):
    with pytest.raises(SystemExit):
        main(["--port", "70000"])
    assert "'70000' is not a whole number from 1 to 65535" in capsys.readouterr().err


def test_a_room_with_no_internet_is_told_the_address_and_nothing_is_looked_up(monkeypatch, capsys):
    cards = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.4.2", "eth0": "10.0.0.9"}
    monkeypatch.setattr(
        psutil,
        "net_if_addrs",
        lambda: {
            name: [SimpleNamespace(family=socket.AF_INET, address=address)]
            for name, address in cards.items()
        },
    )
    monkeypatch.setattr(
        psutil,
        "net_if_stats",
        lambda: {name: SimpleNamespace(isup=name != "eth0") for name in cards},
    )

    def start(words, **_):
        options = dict(word.removeprefix("--").split("=") for word in words[2:])
        with patch_config_options(options), monkeypatch.context() as patch:
            patch.setattr(config, "is_manually_set", options.__contains__)
            bootstrap._print_url(False)

    monkeypatch.setattr(cli, "main", start)
    main(["--host", "0.0.0.0"])
    printed = capsys.readouterr().out
    assert printed.startswith("Share this address with the room: http://192.168.4.2:8501")
    assert "10.0.0.9" not in printed
