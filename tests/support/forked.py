"""Starts daphne or a command by forking a process that has already done the imports, which are most of a start."""

import gc
import multiprocessing
import os
import sys
from functools import cache
from multiprocessing import forkserver
from pathlib import Path
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory
from unittest.mock import patch

from django.db import connection

# Nothing here may read the settings, or install Twisted's reactor: each server has its own.
_LIBRARIES = """
    anthropic asgiref.server autobahn.websocket.protocol channels_redis.core genai_prices httpx2 markdown_it openai
    openai.resources.chat openskill.models psycopg pydantic.main segno twisted.internet.asyncioreactor
    twisted.internet.endpoints twisted.web.http django.contrib.admin django.core.handlers.asgi django.db.migrations
    django.template.defaulttags django.views.generic games.rules tests.support.forked
"""
# How the variables begin that the settings read. Libraries set others as they are imported.
SETTINGS_VARIABLES = ("DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "PARLEY_")
_BEFORE_ANY_TEST = dict(os.environ)
# Only keeps a failing test from hanging.
_PATIENCE_SECONDS = 600


def on_the_test_database(inherited):
    database = str(connection.settings_dict["NAME"])
    kept = {name: value for name, value in inherited.items() if name != "DJANGO_ALLOW_ASYNC_UNSAFE"}
    return kept | {"DJANGO_SETTINGS_MODULE": "tests.settings", "PARLEY_TEST_DATABASE": database}


def _parent_for(env):
    """With the settings that most tests use, the project is already set up in it too."""
    different = env.items() ^ on_the_test_database(_BEFORE_ANY_TEST).items()
    is_usual = not any(name.startswith(SETTINGS_VARIABLES) for name, _ in different)
    return _parent(env["PARLEY_TEST_DATABASE"] if is_usual else None)


@cache
def _parent(set_up_on):
    parent = forkserver.ForkServer()
    parent.set_forkserver_preload(_LIBRARIES.split() + ["tests.support.set_up"] * bool(set_up_on))
    with patch.dict(os.environ, on_the_test_database(_BEFORE_ANY_TEST), clear=True):
        parent.ensure_running()
    return parent


def _run(program, arguments, env, out_path, error_path):
    # A collection would touch, and so copy, all the memory that is shared with the parent.
    gc.freeze()
    os.environ.clear()
    os.environ.update(env)
    for stream, path in ((sys.stdout, out_path), (sys.stderr, error_path)):
        with open(path, "a") as file:
            os.dup2(file.fileno(), stream.fileno())
    program(arguments)


def _daphne(arguments):
    from daphne.cli import CommandLineInterface

    CommandLineInterface().run(arguments)


def _manage(arguments):
    from config.cli import main

    sys.argv = ["manage.py", *arguments]
    main()


class Forked:
    """As much of a `subprocess.Popen` as the tests use."""

    def __init__(self, program, arguments, env, *paths):
        self._process = multiprocessing.get_context("forkserver").Process(
            target=_run, args=(program, arguments, env, *paths)
        )
        # By itself, multiprocessing keeps only one parent.
        with patch.object(forkserver, "connect_to_new_process", _parent_for(env).connect_to_new_process):
            self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def send_signal(self, number):
        os.kill(self.pid, number)

    def wait(self, seconds=None):
        self._process.join(seconds)
        assert self.returncode is not None, "the process did not stop"


def daphne(env, log_path, port):
    return Forked(_daphne, ["-v0", "--port", str(port), "config.asgi:application"], env, log_path, log_path)


def manage(env, *arguments, meanwhile=None):
    """Like `subprocess.run` of manage.py, with its output as text. `meanwhile` is given the process."""
    with TemporaryDirectory() as folder:
        paths = Path(folder, "out"), Path(folder, "error")
        process = Forked(_manage, list(map(str, arguments)), env, *paths)
        try:
            if meanwhile:
                meanwhile(process)
            process.wait(_PATIENCE_SECONDS)
        finally:
            process.kill()
        return CompletedProcess(arguments, process.returncode, *(path.read_text("utf-8") for path in paths))
