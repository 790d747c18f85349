"""Checks a socket's origin and identity, and hands it to its consumer."""

from importlib import import_module
from typing import Any
from urllib.parse import urlsplit

from channels.db import database_sync_to_async
from channels.routing import URLRouter
from channels.security.websocket import WebsocketDenier
from django.conf import settings
from django.contrib.auth import get_user
from django.db import Error as DatabaseError
from django.http import HttpRequest, parse_cookie
from django.http.request import split_domain_port, validate_host
from django.urls import path, re_path

from games.live.consumers import LobbyConsumer, TableConsumer
from games.live.waiting import WaitingConsumer

_deny: Any = WebsocketDenier.as_asgi()
_routes: list[Any] = [
    re_path(r"^ws/m/(?P<key>[A-Za-z0-9]{16})/\Z", TableConsumer.as_asgi()),  # type: ignore[arg-type]
    path("ws/lobby/", LobbyConsumer.as_asgi()),  # type: ignore[arg-type]
    path("ws/s/<slug:slug>/", WaitingConsumer.as_asgi()),  # type: ignore[arg-type]
    re_path("", _deny),
]
_router = URLRouter(_routes)


async def sockets(scope: Any, receive: Any, send: Any) -> None:
    identity = await _admit({name: value.decode("latin-1") for name, value in scope["headers"]})
    await (_router(scope | identity, receive, send) if identity else _deny(scope, receive, send))


async def _admit(headers: dict[bytes, str]) -> dict[str, Any] | None:
    if not _is_same_origin(headers.get(b"origin", "").lower(), headers.get(b"host", "").lower()):
        return None
    session_key = parse_cookie(headers.get(b"cookie", "")).get(settings.SESSION_COOKIE_NAME)
    try:
        user_id, password = await database_sync_to_async(_user)(session_key) if session_key else (None, "")
    except DatabaseError:
        return None
    return {"user_id": user_id, "password": password, "session_key": session_key if user_id else None}


def _user(session_key: str) -> tuple[int | None, str]:
    """Only the id and the password's hash: Channels' middleware would hold a session and a user for each socket."""
    request = HttpRequest()
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(session_key)
    user = get_user(request)
    return user.pk, getattr(user, "password", "")


def _is_same_origin(origin: str, host: str) -> bool:
    """Channels' own check compares with ALLOWED_HOSTS, which lets any site in when a classroom allows every host."""
    if origin and origin == settings.PUBLIC_ORIGIN.lower():
        return True
    try:
        same = bool(host) and urlsplit(origin).netloc == host
    except ValueError:
        return False
    return same and validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS)
