"""Services and Parley processes of our own, on loopback, in a scratch folder."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg

ROOT = Path(__file__).resolve().parents[2]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Process:
    def __init__(self, command, log, port=None, cwd=ROOT, ready="", **options):
        """`ready` is what it logs once it serves. Parley also listens briefly before that, to try the port."""
        self.ready = ready
        self.command, self.log, self.port, self.options = (
            [str(word) for word in command],
            log,
            port,
            options | {"cwd": cwd},
        )

    def start(self, wait=True):
        logged = self.log.stat().st_size if self.log.exists() else 0
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command, stdout=log, stderr=log, start_new_session=True, **self.options
            )
        give_up = time.monotonic() + 120
        while (
            wait
            and self.port
            and not (self.ready.encode() in self.log.read_bytes()[logged:] and is_listening(self.port))
        ):
            if self.process.poll() is not None or time.monotonic() > give_up:
                raise RuntimeError(f"{self.command} did not start:\n{self.log.read_text()[-2000:]}")
            time.sleep(0.05)
        return self

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, 9)
        self.process.wait()

    def processor_seconds(self):
        user, system = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def kib(self, field="VmRSS"):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0])


class Postgres:
    def __init__(self, folder):
        found = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")) or [shutil.which("pg_ctl")]
        if not found[-1]:
            raise SystemExit("This needs PostgreSQL's server programs (pg_ctl).")
        self.bin, self.data, self.port = Path(found[-1]).parent, folder / "postgres", free_port()
        self.data.mkdir()
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.data, self.user)
        self._run("initdb", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "--username=postgres", "--no-sync")

    def _run(self, program, *arguments, check=True):
        command = [self.bin / program, "-D", self.data, *arguments]
        subprocess.run(command, user=self.user, cwd="/", check=check, stdout=subprocess.DEVNULL)

    def start(self):
        self._run("pg_ctl", "start", "--wait", "-l", self.data / "log", "-o", f"-p {self.port} -k {self.data}")
        return self

    def kill(self):
        """A crash: no checkpoint, so the next start recovers from its log."""
        self._run("pg_ctl", "stop", "-m", "immediate", check=False)

    def new_database(self, name):
        url = f"postgresql://postgres@127.0.0.1:{self.port}"
        with psycopg.connect(f"{url}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{url}/{name}"


class Cluster:
    def __init__(self, folder, cleanup):
        self.folder, self.cleanup, self._postgres, self._redis = folder, cleanup, None, None

    def keep(self, running):
        self.cleanup.callback(running.kill)
        return running

    @property
    def postgres(self):
        self._postgres = self._postgres or self.keep(Postgres(self.folder).start())
        return self._postgres

    @property
    def redis(self):
        if not self._redis:
            port = free_port()
            command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", self.folder]
            self._redis = self.keep(Process(command, self.folder / "redis.log", port).start())
        return self._redis

    def installation(self, name, *, services, **extra):
        """The environment of a new, migrated Parley with its real settings."""
        ours = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL", "PARLEY_")
        env = {key: value for key, value in os.environ.items() if not key.startswith(ours)} | extra
        env |= {"PARLEY_DATA_DIR": str(self.folder / name), "DJANGO_SETTINGS_MODULE": "config.settings"}
        if services:
            env |= {
                "DATABASE_URL": self.postgres.new_database(f"parley_{name}"),
                "REDIS_URL": f"redis://127.0.0.1:{self.redis.port}",
            }
        subprocess.run([sys.executable, "manage.py", "migrate", "-v0"], cwd=ROOT, env=env, check=True)
        return env

    def web(self, env):
        port = free_port()
        command = [sys.executable, "manage.py", "run", "--port", port]
        return self.keep(
            Process(command, self.folder / f"web-{port}.log", port, ready="Parley is running", env=env).start()
        )

    def worker(self, env, number):
        command = [sys.executable, "manage.py", "runagents"]
        return self.keep(Process(command, self.folder / f"worker-{number}.log", env=env).start())


@contextmanager
def cluster():
    with tempfile.TemporaryDirectory(prefix="parley-load-") as folder, ExitStack() as cleanup:
        os.chmod(folder, 0o755)
        try:
            yield Cluster(Path(folder), cleanup)
        except Exception:
            # The folder is about to go, and with it the cause.
            for log in sorted(Path(folder).glob("*.log")):
                print(f"== {log.name}\n{log.read_text()[-2000:]}", file=sys.stderr)
            raise
