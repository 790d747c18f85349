"""Processes that start with macOS's default of 256 open files."""

import resource
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection
from socket import create_connection

import pytest

from config import open_files
from tests.server.installation import DAPHNE, RUN, execute, fresh_environment, migrated_environment, serving
from tests.support.server import ROOT, eventually, free_port

SOFT_LIMIT = ["sh", "-c", 'ulimit -Sn 256 && exec "$@"', "sh"]
HARD_LIMIT = ["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh"]
REPORT = "The limit on open files is reached"


def connect(server, stack):
    return stack.enter_context(closing(HTTPConnection("127.0.0.1", server.port, timeout=30)))


def status(connection, path="/static/icons.svg"):
    connection.request("GET", path)
    with connection.getresponse() as response:
        response.read()
        return response.status


@pytest.fixture(autouse=True)
def _room_for_the_clients():
    open_files.raise_limit()


@pytest.mark.parametrize("command", [RUN, DAPHNE], ids=["run", "daphne"])
def test_a_low_soft_limit_is_raised(tmp_path, command):
    with serving(tmp_path, migrated_environment(tmp_path), [*SOFT_LIMIT, *command]) as server, ExitStack() as stack:
        assert {status(connect(server, stack)) for _ in range(300)} == {200}
    assert REPORT not in server.log


def test_a_hard_limit_is_logged_once_and_outlived(tmp_path):
    with serving(tmp_path, migrated_environment(tmp_path), [*HARD_LIMIT, *RUN]) as server:
        with ExitStack() as stack:
            early = connect(server, stack)
            assert status(early, "/") == 200
            for _ in range(400):
                stack.enter_context(create_connection(("127.0.0.1", server.port)))
            eventually(lambda: REPORT in server.log)
            for _ in range(5):
                status(early, "/")

        def serves():
            with suppress(OSError), ExitStack() as stack:
                return status(connect(server, stack), "/") == 200

        eventually(serves)
    assert server.log.count(REPORT) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="reads another process's limit")
def test_a_worker_raises_its_limit_and_says_when_it_is_met(tmp_path):
    env, log = migrated_environment(tmp_path) | {"REDIS_URL": f"redis://127.0.0.1:{free_port()}"}, tmp_path / "log"
    command = [*SOFT_LIMIT, sys.executable, "manage.py", "runagents"]
    with log.open("w") as file, subprocess.Popen(command, cwd=ROOT, env=env, stdout=file, stderr=file) as worker:
        try:
            eventually(lambda: "Playing" in log.read_text(), 120)
            assert resource.prlimit(worker.pid, resource.RLIMIT_NOFILE)[0] > 256
            resource.prlimit(worker.pid, resource.RLIMIT_NOFILE, (4, 4))
            eventually(lambda: REPORT in log.read_text())
        finally:
            worker.kill()


def test_an_unlimited_hard_limit_that_is_refused(tmp_path):
    like_macos = """
import resource
from config.open_files import raise_limit
def set_limit(kind, limits):
    if not 0 < limits[0] <= 10_240:
        raise ValueError("current limit exceeds maximum limit")
    print(limits[0])
resource.getrlimit, resource.setrlimit = lambda kind: (256, resource.RLIM_INFINITY), set_limit
raise_limit()
"""
    assert execute(fresh_environment(tmp_path), sys.executable, "-c", like_macos).stdout == "10240\n"
