"""Everything between a fresh checkout and a running server."""

import ipaddress
import os
import re
import socket
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from daphne.server import Server
from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection
from django.utils.crypto import get_random_string

from accounts.models import User
from config.database import open_session
from config.solo import claim_installation
from config.variables import unwrapped
from games.agents.local import hosting, sources


class Command(BaseCommand):
    help = "Migrate the database, create the first admin, and serve Parley."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="The address to listen on; 0.0.0.0 serves the network.")
        parser.add_argument("--port", default="8000", help="The port to listen on; 0 takes any free one.")
        parser.add_argument(
            "--model",
            metavar="FILE_OR_NAME",
            help="Also start a local model: a .gguf file, a Hugging Face repository, or a name in Ollama's library.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        host = _host(options["host"])
        address, port = _free_address(host, _port(str(options["port"])))
        claim_installation()
        with _one_process_at_a_time():
            call_command("migrate", interactive=False, verbosity=0)
            self._create_first_admin()
        if not settings.HAS_REDIS:
            # With Redis, another process may be running one.
            hosting.close_all()
        with ExitStack() as running:
            if options["model"] is not None:
                self._start_model(unwrapped(options["model"]), running)
            self._serve(host, address, port)

    def _start_model(self, typed: str, running: ExitStack) -> None:
        # scripts/run has moved to the project's root, and says where the command was typed.
        folder = Path(os.environ.get("PARLEY_TYPED_IN", "."))
        try:
            running.enter_context(hosting.hosting(sources.named(typed, folder), self._say))
        except sources.CannotStart as error:
            raise CommandError(error) from error
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=130) from None

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()

    def _serve(self, host: str, address: ipaddress.IPv4Address | ipaddress.IPv6Address, port: int) -> None:
        if not settings.PUBLIC_ORIGIN and not address.is_loopback:
            # A classroom reaches this machine by whatever name or number its network gives it.
            settings.ALLOWED_HOSTS = ["*"]
        elif not address.is_unspecified:
            settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, _in_url(host)]

        from config.asgi import application

        connection.close()
        interface = str(address).replace(":", r"\:")
        server = Server(
            application,
            [f"tcp{'6' if address.version == 6 else ''}:port={port}:interface={interface}:backlog=1024"],
            proxy_forwarded_address_header="X-Forwarded-For" if settings.BEHIND_TLS else None,
            # The default of 5 s is too short when a whole class connects at once.
            websocket_handshake_timeout=30,
            websocket_connect_timeout=30,
            ready_callable=lambda: self._say_where(host, port, everywhere=address.is_unspecified),
        )
        server.run()
        if not server.listening_addresses:
            raise CommandError(f"Could not listen on {host}, port {port}.")

    def _create_first_admin(self) -> None:
        if User.objects.filter(is_superuser=True).exists() or User.objects.filter(username="admin").exists():
            return
        password = get_random_string(20)
        User.objects.create_superuser("admin", password=password)
        self.stdout.write("Created the admin account. Its password is shown only this once.\n  username: admin")
        self.stdout.write(f"  password: {password}")

    def _say_where(self, host: str, port: int, *, everywhere: bool) -> None:
        here = f"http://{'127.0.0.1' if everywhere else _in_url(host)}:{port}"
        self.stdout.write(f"Parley is running at {settings.PUBLIC_ORIGIN or here}/")
        if everywhere and not settings.PUBLIC_ORIGIN:
            self.stdout.write(f"Others join at this machine's network address, on port {port}.")
        self.stdout.flush()


@contextmanager
def _one_process_at_a_time() -> Iterator[None]:
    """Several web processes may start together on an empty database."""
    if connection.vendor != "postgresql":
        yield
        return
    with open_session() as session, session.transaction():
        session.execute("SELECT pg_advisory_xact_lock(hashtext('parley set-up'))")
        yield


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _host(typed: str) -> str:
    host = unwrapped(typed)
    if "/" in host or "@" in host or re.fullmatch(r"(\[.*\]|[^:]*):[^:]*", host):
        raise CommandError("--host takes a name or an address alone, as in --host 0.0.0.0 --port 8000.")
    return host.removeprefix("[").removesuffix("]")


def _port(typed: str) -> int:
    with suppress(ValueError):
        if 0 <= (port := int(unwrapped(typed))) <= 65535:
            return port
    raise CommandError("--port takes a number up to 65535, as in --port 8000.")


def _free_address(host: str, port: int) -> tuple[ipaddress.IPv4Address | ipaddress.IPv6Address, int]:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            address, bound_port = probe.getsockname()[:2]
            return ipaddress.ip_address(address), bound_port
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        raise CommandError(f"Cannot listen on {host}, port {port}: {error}. Try another --host or --port.") from error
