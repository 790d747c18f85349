from typing import Any
from urllib.parse import urlsplit

from channels.auth import AuthMiddlewareStack
from channels.routing import URLRouter
from channels.security.websocket import WebsocketDenier
from django.conf import settings
from django.http.request import split_domain_port, validate_host
from django.urls import path, re_path

from games.live.consumers import LobbyConsumer, TableConsumer

_deny: Any = WebsocketDenier.as_asgi()
_routes: list[Any] = [
    path("ws/m/<slug:key>/", AuthMiddlewareStack(TableConsumer.as_asgi())),  # type: ignore[arg-type]
    path("ws/lobby/", LobbyConsumer.as_asgi()),  # type: ignore[arg-type]
    re_path("", _deny),
]
_router = URLRouter(_routes)


async def sockets(scope: Any, receive: Any, send: Any) -> None:
    headers = {name: value.decode("latin-1").lower() for name, value in scope["headers"]}
    ours = is_same_origin(headers.get(b"origin", ""), headers.get(b"host", ""))
    await (_router if ours else _deny)(scope, receive, send)


def is_same_origin(origin: str, host: str) -> bool:
    """Channels' own check compares with ALLOWED_HOSTS, which lets any site in when a classroom allows every host."""
    if origin and origin == settings.PUBLIC_ORIGIN.lower():
        return True
    try:
        same = bool(host) and urlsplit(origin).netloc == host
    except ValueError:
        return False
    return same and validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS)
