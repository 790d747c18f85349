"""`manage.py run` with the real settings, on an empty data folder."""

import re
import signal
import subprocess
import sys
from socket import create_connection
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.server.installation import RUN, fresh_environment, manage, migrated_environment, refusal, serving, started
from tests.support.server import ROOT, Server, eventually, free_port


@pytest.fixture
def env(tmp_path):
    return migrated_environment(tmp_path)


def get(url, **headers):
    return build_opener(ProxyHandler({})).open(Request(url, headers=headers))


def test_the_first_run_sets_everything_up_once(tmp_path):
    env = fresh_environment(tmp_path)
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
    ("flags", "cause"),
    [
        (["--port", "eighty"], "--port takes a number"),
        (["--port", "80000"], "--port takes a number"),
        (["--host", "127.0.0.1:8000"], "--host takes a name or an address alone"),
        (["--host", "http://localhost"], "--host takes a name or an address alone"),
        (["--host", "é" * 70], "Cannot listen on"),
    ],
)
def test_a_bad_flag_is_named(env, flags, cause):
    assert cause in refusal(manage(env, "run", *flags))


def test_quoted_flags_and_any_free_port(tmp_path, env):
    log = tmp_path / "log"
    with log.open("w") as output:
        process = subprocess.Popen([*RUN, "--host", " '127.0.0.1' ", "--port=0"], cwd=ROOT, env=env, stdout=output)
    try:
        assert get(eventually(lambda: re.search(r"running at (\S+)\n", log.read_text()), 120)[1]).status == 200
    finally:
        process.kill()
        process.wait()


WITHOUT_POSIX = """
import asyncio, os, signal, sys
# The standard library and Twisted choose their POSIX parts on import, by the platform's name.
import daphne.server
for name in "link symlink fork getuid geteuid fchmod chown killpg setsid mkfifo O_NOFOLLOW".split():
    delattr(os, name)
for name in "SIGHUP SIGKILL SIGUSR1 SIGALRM alarm setitimer".split():
    delattr(signal, name)
sys.modules.update(dict.fromkeys(["resource", "fcntl", "pwd", "grp", "termios"]))
asyncio.SelectorEventLoop.add_signal_handler = asyncio.AbstractEventLoop.add_signal_handler
from config.cli import main
main()
"""


def test_the_server_needs_no_posix_call(tmp_path, env):
    with serving(tmp_path, env, [sys.executable, "-c", WITHOUT_POSIX, "run"]) as server:
        assert get(server.url).status == 200
    assert server.process.returncode == 0


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_worker_needs_no_posix_call(env, stop):
    command, env["REDIS_URL"] = [sys.executable, "-c", WITHOUT_POSIX, "runagents"], f"redis://127.0.0.1:{free_port()}"
    with subprocess.Popen(command, cwd=ROOT, env=env, stdout=subprocess.PIPE, text=True) as worker:
        try:
            assert worker.stdout.readline().startswith("Playing")
            worker.send_signal(stop)
            assert worker.wait(60) == 0
        finally:
            worker.kill()
