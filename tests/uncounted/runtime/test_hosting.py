"""The server as `uncounted` starts it, seen from the network."""

import asyncio
import gzip
import random
import re
import socket
import time
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests import large_files
from tests.loopback import NGINX, PRODUCT, proxy, serving
from tests.servers import awaited
from tests.websocket_tab import Tab
from uncounted.teaching.classroom import guards

pytestmark = pytest.mark.xdist_group("hosting")


@pytest.fixture(scope="module")
def server():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UNCOUNTED_UPLOAD_MB", "60")
        with serving(PRODUCT, base="/uncounted") as running:
            yield running


def get(server, path, encoding="identity"):
    with closing(HTTPConnection(server.site.split("/")[0], timeout=30)) as connection:
        connection.request("GET", f"/uncounted/{path}", headers={"Accept-Encoding": encoding})
        response = connection.getresponse()
        return response.headers, response.read()


def test_plotly_is_announced_and_comes_compressed_to_those_who_can_take_it(server):
    (path,) = re.findall(r"<\./(.*?)>", get(server, "recapture")[0]["Link"])
    headers, packed = get(server, path, "gzip, deflate")
    _, whole = get(server, path)
    assert gzip.decompress(packed) == whole == get(server, path, "gzip;q=0")[1]
    assert len(packed) < len(whole) / 3
    assert "javascript" in headers["Content-Type"]
    assert "Link" not in get(server, "classroom")[0]


def status_of_a_long_link(site):
    host, port = site.split("/")[0].split(":")
    request = (
        f"GET /uncounted/histories?histories={'0110,' * 6000} HTTP/1.1\r\nHost: {host}\r\n\r\n"
    )
    with socket.create_connection((host, int(port)), timeout=30) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for start in range(0, len(request), 1400):
            connection.sendall(request[start : start + 1400].encode())
            time.sleep(0.005)
        return connection.recv(12).split()[1]


def test_a_long_link_may_arrive_in_pieces(server):
    assert status_of_a_long_link(server.site) == b"200"


@pytest.mark.skipif(not NGINX, reason="needs nginx")
def test_a_long_link_gets_through_nginx_beside_a_default_site(server, tmp_path):
    with proxy([server.site.split("/")[0]] * 2, tmp_path) as site:
        assert status_of_a_long_link(site) == b"200"


def test_uploads_past_the_bound_are_refused_until_their_holder_leaves(server):
    large = "\n".join(large_files.log(random.Random(0)).split("\n")[:6000]).encode()

    async def visit():
        first, second, third = [await Tab.open(server.site, "field_data") for _ in range(3)]
        found = [await first.upload("a.csv", large), await second.upload("b.csv", large)]
        found.append(await third.upload("c.csv", b"Site,Pass 1,Pass 2,Pass 3\nA,90,60,40\n"))
        await first.socket.close()
        found.append(await second.upload("b.csv", large))
        found.append(await second.upload("d.csv", large_files.log(random.Random(0)).encode()))
        return found

    held, refused, small, later, vast = awaited(visit())
    assert "was not read" in refused.text
    assert not refused.answered
    assert "this server allows 48" in vast.text
    assert [(each.answered, each.errors) for each in (held, small, later)] == [(True, 0)] * 3


def test_under_a_crowd_a_replaced_input_is_dropped_and_the_wait_is_explained(server):
    async def visit():
        ours = await Tab.open(server.site, "recapture?t=20&n=30&k=7")
        others = [await Tab.open(server.site, "removal") for _ in range(130)]
        for at, tab in enumerate(others):
            await tab.change(catches=f"{100 + at} 60 40 {at % 7} 1")
        await ours.change(t=21.0)
        await asyncio.sleep(0.5)
        await ours.change(t=28.0)
        response = await ours.response()
        await asyncio.gather(*(tab.response() for tab in others))
        return response

    response = awaited(visit())
    assert "About :primary[**120**]" in response.text
    assert (response.dropped, response.told_busy, response.errors) == (1, True, 0)


@pytest.mark.parametrize(
    ("peer", "forwarded", "counted"),
    [
        ("93.184.216.34", "", "93.184.216.34"),
        ("93.184.216.34", "10.1.1.1", "93.184.216.34"),
        ("192.168.4.7", "", "192.168.4.7"),
        ("192.168.4.7", "192.168.4.7", "192.168.4.7"),
        ("172.17.0.1", "93.184.216.34", None),
        ("10.0.0.2", "93.184.216.34, 10.0.0.2", None),
        ("::1", "", None),
        (None, "93.184.216.34", None),
    ],
)
def test_an_address_that_all_visitors_may_share_is_not_counted(peer, forwarded, counted):
    assert guards.own_address(peer, forwarded) == counted
