"""Starts daphne by forking a process that has already imported the libraries, which is most of a server's start."""

import multiprocessing
import os
import sys

# Nothing here may read the settings, or install Twisted's reactor: each server has its own.
_PRELOADED = """
    anthropic asgiref.server autobahn.websocket.protocol channels_redis.core genai_prices httpx2 markdown_it openai
    openai.resources.chat openskill.models psycopg pydantic.main segno twisted.internet.asyncioreactor
    twisted.internet.endpoints twisted.web.http django.contrib.admin django.core.handlers.asgi django.db.migrations
    django.template.defaulttags django.views.generic games.rules tests.support.forked
"""
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(_PRELOADED.split())


def _serve(env, log_path, port):
    os.environ.clear()
    os.environ.update(env)
    with open(log_path, "a") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
    from daphne.cli import CommandLineInterface

    CommandLineInterface().run(["-v0", "--port", str(port), "config.asgi:application"])


class ForkedDaphne:
    """As much of a `subprocess.Popen` as the tests use."""

    def __init__(self, env, log_path, port):
        self._process = _FORKS.Process(target=_serve, args=(env, log_path, port))
        self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def wait(self, seconds=None):
        self._process.join(seconds)
        assert self.returncode is not None, "the server did not stop"
