"""Commands and servers with the real settings, on a data folder of their own."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from tests.support import forked
from tests.support.server import ROOT, Server, eventually

RUN = [sys.executable, "manage.py", "run"]
DAPHNE = [sys.executable, "-m", "daphne", "-v0", "config.asgi:application"]


def fresh_environment(folder):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(forked.SETTINGS_VARIABLES)}
    return inherited | {"PARLEY_DATA_DIR": str(folder / "data")}


def migrated_once():
    """A data folder that all of a run's workers copy, since migrating from nothing is slow."""
    shared = Path(os.environ["PYTEST_SHARED_FOLDER"])
    with FileLock(shared / "migrating"):
        if not (shared / "data").exists():
            done = execute(fresh_environment(shared / "unfinished"), sys.executable, "manage.py", "migrate")
            assert done.returncode == 0, done.stderr
            (shared / "unfinished/data").rename(shared / "data")
    return shared / "data"


def migrated_environment(folder):
    """For a test that is not about the first start."""
    shutil.copytree(migrated_once(), folder / "data")
    return fresh_environment(folder)


def execute(env, *command):
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, timeout=300)


def manage(env, *arguments):
    return forked.manage(env, *arguments)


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
            server.start()
        yield server
        # Before the stop, which Django may log as an aborted request.
        assert "Traceback" not in server.log, server.log
    finally:
        if server.process:
            server.stop()
