"""Reaches the database outside Django's pool, and says in one line why it cannot be used."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg
from django import db

_CONNECT_SECONDS = 10


def open_session() -> psycopg.Connection[Any]:
    """A PostgreSQL connection that fails with the cause, where the pool would only time out."""
    patience: dict[str, Any] = {"connect_timeout": os.environ.get("PGCONNECT_TIMEOUT", _CONNECT_SECONDS)}
    return psycopg.connect(**(patience | db.connection.get_connection_params()), autocommit=True)


def require_reachable() -> None:
    if db.connection.vendor == "postgresql":
        open_session().close()


def require_writable() -> None:
    """For processes that would otherwise start, and then fail at every write."""
    if path := _read_only_path():
        raise SystemExit(f"Cannot use the database: {path} is read-only for this user.")


@contextmanager
def faults_in_one_line() -> Iterator[None]:
    try:
        yield
    except (db.IntegrityError, db.DataError):
        raise  # These are about the data, not the installation.
    except (db.Error, psycopg.Error, sqlite3.Error) as error:
        raise SystemExit(f"Cannot use the database: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    name = db.connection.settings_dict["NAME"]
    said = str(error).strip().partition("\n")[0]
    if "no such table" in said or isinstance(error.__cause__, psycopg.errors.UndefinedTable):
        return f"{said}. Run the migrate command first."
    if path := _read_only_path():
        return f"{path} is read-only for this user."
    if db.connection.vendor == "sqlite":
        return f"{name}: {said}."
    if "@" in name:
        # The host and name that the driver quotes may be pieces of a password.
        return "check that DATABASE_URL ends in @host/name, and that the server is up."
    return f"{said.rstrip('.')}. Check DATABASE_URL."


def _read_only_path() -> Path | None:
    if db.connection.vendor != "sqlite":
        return None
    file = Path(db.connection.settings_dict["NAME"])
    needed = (file.parent, *(Path(f"{file}{suffix}") for suffix in ("", "-wal", "-shm")))
    return next((path for path in needed if os.path.exists(path) and not os.access(path, os.W_OK)), None)
