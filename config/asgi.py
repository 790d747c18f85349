"""The server: pages, sockets, and the background work that starts with them."""

from typing import Any

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application
from django.core.signals import request_finished
from django.db import connections
from twisted.logger import globalLogPublisher

from config import database, open_files
from config.cli import load_settings

load_settings()
pages = get_asgi_application()

from config.background import start_with_daphne  # noqa: E402
from config.backpressure import with_backpressure  # noqa: E402
from config.body_limit import limit_request_bodies  # noqa: E402
from config.solo import claim_installation  # noqa: E402
from games.api.waiting import with_long_polls  # noqa: E402
from games.live.routing import sockets  # noqa: E402

application = ProtocolTypeRouter({"http": with_backpressure(with_long_polls(pages)), "websocket": sockets})


def _close_connections(**kwargs: Any) -> None:
    # Each request has a thread of its own, whose connection would otherwise outlive it.
    connections.close_all()


request_finished.connect(_close_connections)
with database.faults_in_one_line():
    claim_installation()
limit_request_bodies()
open_files.raise_limit()
globalLogPublisher.addObserver(open_files.report_dropped_connections)  # type: ignore[arg-type]
start_with_daphne()
