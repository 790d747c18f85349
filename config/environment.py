"""Reads the environment variables that configure an installation."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qs, unquote, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured


def data_dir(default: Path) -> Path:
    path = Path(os.environ.get("PARLEY_DATA_DIR") or default).expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"PARLEY_DATA_DIR: cannot use {path}: {error.strerror}.") from error
    return path


def secret_key(directory: Path) -> str:
    if key := os.environ.get("PARLEY_SECRET_KEY"):
        return key
    path = directory / "secret_key"
    if not path.exists():
        # Moved into place whole, so that a process starting at the same moment never reads half a key.
        with tempfile.NamedTemporaryFile("w", dir=directory) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def url(name: str, *schemes: str) -> SplitResult | None:
    if not (value := os.environ.get(name)):
        return None
    parts = urlsplit(value)
    if parts.scheme not in schemes:
        raise ImproperlyConfigured(f"{name} must start with {' or '.join(f'{scheme}://' for scheme in schemes)}.")
    return parts


def database(directory: Path) -> dict[str, Any]:
    if url("DATABASE_URL", "postgres", "postgresql"):
        postgres = dict(dj_database_url.parse(os.environ["DATABASE_URL"], conn_max_age=0, conn_health_checks=True))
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
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }


def channel_layer() -> dict[str, Any]:
    if url("REDIS_URL", "redis", "rediss", "unix"):
        host = {"address": os.environ["REDIS_URL"], "socket_connect_timeout": 2}
        return {"BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer", "CONFIG": {"hosts": [host]}}
    # One channel carries all of a process's tables, and stays in its groups for as long as it runs.
    limits = {"capacity": 10_000, "expiry": 10**9, "group_expiry": 10**9}
    return {"BACKEND": "config.layers.LocalChannelLayer", "CONFIG": limits}


def email() -> dict[str, Any]:
    server = url("EMAIL_URL", "smtp", "smtps")
    if server is None:
        return {"EMAIL_BACKEND": "django.core.mail.backends.console.EmailBackend"}
    if not os.environ.get("PARLEY_URL"):
        raise ImproperlyConfigured("EMAIL_URL needs PARLEY_URL, so that links in mail cannot be pointed elsewhere.")
    implicit_tls = server.scheme == "smtps"
    return {
        "EMAIL_HOST": server.hostname,
        "EMAIL_PORT": server.port or (465 if implicit_tls else 587),
        "EMAIL_HOST_USER": unquote(server.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(server.password or ""),
        "EMAIL_USE_SSL": implicit_tls,
        "EMAIL_USE_TLS": not implicit_tls and bool(server.username),
        "EMAIL_TIMEOUT": 20,
        "DEFAULT_FROM_EMAIL": parse_qs(server.query).get("from", [f"parley@{server.hostname}"])[0],
    }
