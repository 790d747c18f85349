"""Starts daphne or a command by forking a process that has already imported the libraries, which is most of a start."""

import multiprocessing
import os
import sys
from pathlib import Path
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory

# Nothing here may read the settings, or install Twisted's reactor: each server has its own.
_PRELOADED = """
    anthropic asgiref.server autobahn.websocket.protocol channels_redis.core genai_prices httpx2 markdown_it openai
    openai.resources.chat openskill.models psycopg pydantic.main segno twisted.internet.asyncioreactor
    twisted.internet.endpoints twisted.web.http django.contrib.admin django.core.handlers.asgi django.db.migrations
    django.template.defaulttags django.views.generic games.rules tests.support.forked
"""
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(_PRELOADED.split())
# Only keeps a failing test from hanging.
_PATIENCE_SECONDS = 600


def _run(program, arguments, env, out_path, error_path):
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

    def __init__(self, *arguments):
        self._process = _FORKS.Process(target=_run, args=arguments)
        self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def wait(self, seconds=None):
        self._process.join(seconds)
        assert self.returncode is not None, "the process did not stop"


def daphne(env, log_path, port):
    return Forked(_daphne, ["-v0", "--port", str(port), "config.asgi:application"], env, log_path, log_path)


def manage(env, *arguments):
    """Like `subprocess.run` of manage.py, with its output as text."""
    with TemporaryDirectory() as folder:
        paths = Path(folder, "out"), Path(folder, "error")
        process = Forked(_manage, list(map(str, arguments)), env, *paths)
        try:
            process.wait(_PATIENCE_SECONDS)
        finally:
            process.kill()
        return CompletedProcess(arguments, process.returncode, *(path.read_text("utf-8") for path in paths))
