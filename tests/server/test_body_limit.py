"""Large requests, sent straight to the server."""

import json
import re
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from socket import create_connection

import pytest

from tests.server.installation import DAPHNE, RUN, migrated_environment, serving
from tests.support.server import eventually

LIMIT = 2_621_440
MEGABYTE = b"x" * 2**20
API = "/api/v1/matches"
REFUSAL = {"detail": "The request is over the limit of 2.5 MB."}


@pytest.fixture(scope="module", params=[RUN, DAPHNE], ids=["run", "daphne"])
def site(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with serving(folder, migrated_environment(folder), request.param) as server:
        yield server


def post(site, path, pieces, *, chunked):
    headers = {} if chunked else {"Content-Length": sum(map(len, pieces))}
    with closing(HTTPConnection("127.0.0.1", site.port, timeout=60)) as connection:
        connection.request("POST", path, iter(pieces), headers)
        response = connection.getresponse()
        return response.status, response.read()


def counter(site, file, name):
    return int(re.search(rf"{name}:\s+(\d+)", Path(f"/proc/{site.process.pid}/{file}").read_text())[1])


@pytest.mark.skipif(sys.platform != "linux", reason="reads the server's memory from /proc")
@pytest.mark.parametrize("chunked", [False, True])
def test_a_huge_body_is_answered_and_held_nowhere(site, chunked):
    assert post(site, API, [b"{}"], chunked=False)[0] == 401
    peak_kib, written = counter(site, "status", "VmHWM"), counter(site, "io", "wchar")
    status, body = post(site, API, [MEGABYTE] * 200, chunked=chunked)
    assert (status, json.loads(body)) == (400, REFUSAL)
    # The margins are for the background work.
    assert counter(site, "status", "VmHWM") - peak_kib < 10 * 1024
    assert counter(site, "io", "wchar") - written < 2 * LIMIT


@pytest.mark.parametrize("chunked", [False, True])
def test_the_limit_is_exact(site, chunked):
    assert post(site, API, [b"x" * LIMIT], chunked=chunked)[0] == 401
    assert post(site, API, [b"x" * LIMIT, b"x"], chunked=chunked)[0] == 400


def test_a_page_is_refused_with_a_page(site):
    status, body = post(site, "/accounts/login/", [MEGABYTE] * 3, chunked=False)
    assert (status, b"<h1>Bad request</h1>" in body) == (400, True)


@pytest.mark.parametrize(
    "rest",
    [
        b"Content-Length: 200000000\r\n\r\n",
        b"Content-Length: 200000000\r\n\r\nthe start",
        b"Content-Length: 200000000\r\nExpect: 100-continue\r\n\r\n",
        b"Content-Length: 200000000\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n",
        b"Transfer-Encoding: chunked\r\n\r\nbebc200\r\n" + MEGABYTE * 3,
    ],
    ids=["headers", "part", "expect", "upgrade", "part of a chunk"],
)
def test_an_unfinished_request_is_answered(site, rest):
    with create_connection(("127.0.0.1", site.port), timeout=20) as client, client.makefile("rb") as answer:
        client.sendall(f"POST {API} HTTP/1.1\r\nHost: localhost\r\n".encode() + rest)
        head, _, body = answer.read().partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 400 ")
    assert json.loads(body) == REFUSAL


def test_a_client_that_never_stops_is_cut_off(tmp_path):
    impatient = "from config import body_limit, cli; body_limit.DISCARD_SECONDS = 0.2; cli.main()"
    with (
        serving(tmp_path, migrated_environment(tmp_path), [sys.executable, "-c", impatient, "run"]) as server,
        create_connection(("127.0.0.1", server.port)) as client,
    ):
        client.sendall(b"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 200000000\r\n\r\n")
        with pytest.raises(ConnectionError):
            eventually(lambda: client.sendall(b"more"))
