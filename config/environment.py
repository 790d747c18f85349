"""Turns the environment variables that name addresses and services into settings."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qs, unquote

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from config import service_urls, variables

_LONGEST_POSTGRES_NAME = 63


def public_origin() -> str:
    """PARLEY_URL as a browser writes it in the Origin header."""
    if not (url := service_urls.read("PARLEY_URL", "http", "https")):
        return ""
    host = _host("PARLEY_URL", url)
    if url.path.strip("/"):
        variables.warn("PARLEY_URL's path is ignored: Parley is served at the root of its address.")
    port = "" if url.port in (None, 443 if url.scheme == "https" else 80) else f":{url.port}"
    return f"{url.scheme}://{f'[{host}]' if ':' in host else host}{port}"


def _host(name: str, url: SplitResult) -> str:
    try:
        host = (url.hostname or "").encode("idna").decode()
    except UnicodeError:
        host = ""
    # A colon belongs to an IPv6 address. A scheme as the host comes from typing it twice.
    if not re.fullmatch(r"[\w.:-]+", host) or url.netloc in ("http:", "https:"):
        raise ImproperlyConfigured(f"{name} needs one host name after {url.scheme}://, such as example.org.")
    return host


def _written(url: SplitResult) -> str:
    # geturl() drops the slashes before an empty host, as in unix:///run/redis.sock.
    return f"{url.scheme}://{url.netloc}{url.path}{f'?{url.query}' if url.query else ''}"


def database(directory: Path) -> dict[str, Any]:
    if url := service_urls.read("DATABASE_URL", "postgres", "postgresql"):
        name = unquote(url.path[1:])
        if len(name) > _LONGEST_POSTGRES_NAME or not (name or "service" in parse_qs(url.query)):
            raise ImproperlyConfigured(
                "DATABASE_URL must end in a database's name: postgres://user:password@host/name."
            )
        postgres = dict(dj_database_url.parse(_written(url), conn_max_age=0, conn_health_checks=True))
        pool = {"min_size": 2, "max_size": 16, "timeout": 10}
        return postgres | {"OPTIONS": {**postgres.get("OPTIONS", {}), "pool": pool}}  # type: ignore[dict-item]
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": directory / "parley.sqlite3",
        # The sockets' thread keeps its connection; config.asgi closes those of requests.
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
        },
    }


def redis_url() -> str:
    if not (url := service_urls.read("REDIS_URL", "redis", "rediss", "unix")):
        return ""
    # Imported late, since most installations never need it.
    from redis import RedisError
    from redis.asyncio import ConnectionPool

    try:
        # This checks the options, and connects to nothing.
        ConnectionPool.from_url(_written(url)).make_connection()  # type: ignore[no-untyped-call]
    except (TypeError, ValueError, RedisError):
        raise ImproperlyConfigured(
            "REDIS_URL has an unknown option, or a bad value, after its question mark."
        ) from None
    return _written(url)


def web_plays_agents(*, has_redis: bool) -> bool:
    agents = variables.text("PARLEY_AGENTS").lower()
    if agents not in ("", "workers"):
        variables.warn("PARLEY_AGENTS is ignored: its only value is workers.")
    elif agents and not has_redis:
        variables.warn("PARLEY_AGENTS is ignored: workers need REDIS_URL.")
    return not (has_redis and agents == "workers")


def channel_layer(redis: str) -> dict[str, Any]:
    if redis:
        host = {"address": redis, "socket_connect_timeout": 2}
        return {"BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer", "CONFIG": {"hosts": [host]}}
    # One channel carries all of a process's tables, and stays in its groups for as long as it runs.
    limits = {"capacity": 10_000, "expiry": 10**9, "group_expiry": 10**9}
    return {"BACKEND": "config.layers.LocalChannelLayer", "CONFIG": limits}


def email() -> dict[str, Any]:
    server = service_urls.read("EMAIL_URL", "smtp", "smtps")
    if server is None:
        return {"EMAIL_BACKEND": "django.core.mail.backends.console.EmailBackend"}
    if not variables.text("PARLEY_URL"):
        raise ImproperlyConfigured("EMAIL_URL needs PARLEY_URL, so that links in mail cannot be pointed elsewhere.")
    implicit_tls = server.scheme == "smtps"
    return {
        "EMAIL_HOST": _host("EMAIL_URL", server),
        "EMAIL_PORT": server.port or (465 if implicit_tls else 587),
        "EMAIL_HOST_USER": unquote(server.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(server.password or ""),
        "EMAIL_USE_SSL": implicit_tls,
        "EMAIL_USE_TLS": not implicit_tls and bool(server.username),
        "EMAIL_TIMEOUT": 20,
        "DEFAULT_FROM_EMAIL": parse_qs(server.query).get("from", [f"parley@{server.hostname}"])[0],
    }
