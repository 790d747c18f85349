"""Commands and servers with the real settings, on a data folder of their own."""

import os
import subprocess
import sys
from contextlib import contextmanager

from tests.support.server import ROOT, Server, eventually

RUN = [sys.executable, "manage.py", "run"]
DAPHNE = [sys.executable, "-m", "daphne", "-v0", "config.asgi:application"]


def fresh_environment(folder):
    ours = ("DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "PARLEY_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {"PARLEY_DATA_DIR": str(folder / "data")}


def execute(env, *command):
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=120)


def manage(env, *arguments):
    return execute(env, sys.executable, "manage.py", *arguments)


def refusal(result):
    """The one line with which a command failed."""
    assert (result.returncode, len(result.stderr.splitlines())) == (1, 1), result.stderr
    return result.stderr


def started(server):
    runs = server.log.count("Parley is running") if server.log_path.exists() else 0
    server.start()
    eventually(lambda: server.log.count("Parley is running") > runs)
    eventually(server.is_listening)


@contextmanager
def serving(folder, env, command=RUN):
    server = Server(folder / "log", env, command)
    try:
        if "daphne" not in command:
            started(server)
        else:
            assert manage(env, "migrate").returncode == 0
            server.start()
        yield server
        # Before the stop, which Django may log as an aborted request.
        assert "Traceback" not in server.log, server.log
    finally:
        if hasattr(server, "process"):
            server.stop()
