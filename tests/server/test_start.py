"""`manage.py run` with the real settings, on an empty data folder."""

import os
import re
import subprocess
import sys
from socket import create_connection
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.support.server import ROOT, Server, eventually

RUN = [sys.executable, "manage.py", "run"]


@pytest.fixture
def env(tmp_path):
    ours = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL")
    return {name: value for name, value in os.environ.items() if name not in ours} | {
        "PARLEY_DATA_DIR": str(tmp_path / "data")
    }


def get(url, **headers):
    return build_opener(ProxyHandler({})).open(Request(url, headers=headers))


def started(server):
    runs = server.log.count("Parley is running") if server.log_path.exists() else 0
    server.start()
    eventually(lambda: server.log.count("Parley is running") > runs)
    eventually(server.is_listening)


def test_the_first_run_sets_everything_up_once(tmp_path, env):
    server = Server(tmp_path / "log", env, RUN)
    keys = []
    for _ in range(2):
        started(server)
        try:
            page = get(server.url).read().decode()
            assets = re.findall(r'(?:src|href)="(/static/[^"#]+)', page)
            assert len(assets) > 5
            assert {get(server.url + asset).status for asset in assets} == {200}
            assert not re.search(r'<(script|link)[^>]*"(https?:)?//', page)
            busy = subprocess.run([*RUN, "--port", str(server.port)], cwd=ROOT, env=env, capture_output=True, text=True)
            assert f"Cannot listen on 127.0.0.1, port {server.port}" in busy.stderr
        finally:
            server.stop()
        keys.append((tmp_path / "data" / "secret_key").read_text())
    assert keys[0] == keys[1]
    assert len(re.findall(r"password: \w{20}\n", server.log)) == 1
    assert "Traceback" not in server.log


def test_a_classroom_reaches_pages_and_sockets_by_any_name(tmp_path, env):
    server = Server(tmp_path / "log", env, [*RUN, "--host", "0.0.0.0"])
    started(server)
    name = f"teachers-laptop.test:{server.port}"

    def lobby(origin):
        connection = create_connection(("127.0.0.1", server.port))
        return connect(f"ws://{name}/ws/lobby/", sock=connection, origin=origin)

    try:
        assert get(server.url, Host=name).status == 200
        with lobby(f"http://{name}") as socket:
            assert "Open tables" in socket.recv(timeout=30)
        with pytest.raises(InvalidStatus):
            lobby("http://elsewhere.test")
    finally:
        server.stop()


@pytest.mark.parametrize(
    ("variable", "cause"),
    [
        ({"DATABASE_URL": "mysql://x"}, "DATABASE_URL must start with postgres://"),
        ({"REDIS_URL": "localhost:6379"}, "REDIS_URL must start with redis://"),
        ({"EMAIL_URL": "smtp://localhost"}, "EMAIL_URL needs PARLEY_URL"),
    ],
)
def test_a_bad_variable_is_named(env, variable, cause):
    result = subprocess.run(RUN, cwd=ROOT, env=env | variable, capture_output=True, text=True)
    assert result.returncode == 1
    assert cause in result.stderr
    assert "Traceback" not in result.stderr
