"""A real server in a process of its own."""

import os
import signal
import subprocess
import time

from tests.load.cluster import ROOT, free_port, is_listening
from tests.support import clock, forked


def eventually(check, seconds=120):
    """Wait for a truthy result. The limit only keeps a failing test from hanging."""
    give_up = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < give_up, f"gave up waiting for {check}"
        time.sleep(0.05)
    return result


def outlast_dead_workers():
    """Until their claims have lapsed."""
    from games.play.clock import LEASE

    clock.stall(LEASE.total_seconds() + 1)


def server_environment(**extra):
    return forked.on_the_test_database(os.environ) | extra


def interrupted(*arguments, by, once):
    """Runs a command, and sends it a signal as soon as `once` holds."""

    def interrupt(process):
        eventually(once)
        process.send_signal(by)

    return forked.manage(server_environment(), *arguments, meanwhile=interrupt)


class Server:
    def __init__(self, log_path, env=None, command=None, port=None):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log_path = log_path
        self.env = env or server_environment()
        self.command = command
        self.process = None

    @property
    def log(self):
        return self.log_path.read_text()

    def start(self):
        if self.command:
            with self.log_path.open("a") as log:
                command = [*self.command, "--port", str(self.port)]
                self.process = subprocess.Popen(command, cwd=ROOT, env=self.env, stdout=log, stderr=log)
            eventually(self.is_listening, 300)
        else:
            self._fork()
        return self

    def _fork(self):
        from games.models import Worker

        if self.process and self.process.returncode == -signal.SIGKILL:
            outlast_dead_workers()
        its_own = Worker.objects.exclude(pk__in=list(Worker.objects.values_list("pk", flat=True)))
        self.process = forked.daphne(self.env, self.log_path, self.port)
        # Until its first heartbeat, a server cannot tell that time has stalled.
        eventually(lambda: self.is_listening() and its_own.exists(), 300)

    def is_listening(self):
        assert self.process.poll() is None, self.log
        return is_listening(self.port)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(120)
        finally:
            self.kill()
