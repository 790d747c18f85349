"""Without Redis, one process serves an installation: a second would not hear the first one's moves."""

import os
import sqlite3
from functools import cache

import psycopg
from django.conf import settings

REASON = (
    "Parley is already running on this database. Without REDIS_URL, moves are announced inside one process only, "
    "so a second one would leave its players waiting. Stop the other process, or set REDIS_URL for both."
)


@cache
def claim_installation() -> object:
    """Returns the lock, which the cache holds until the process ends, however it ends."""
    if settings.HAS_REDIS:
        return None
    database = settings.DATABASES["default"]
    if "sqlite" in database["ENGINE"]:
        # SQLite's own file lock works on every system.
        lock = sqlite3.connect(f"{database['NAME']}.lock", timeout=1, check_same_thread=False)
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise SystemExit(REASON) from None
        return lock
    session = psycopg.connect(os.environ["DATABASE_URL"], dbname=database["NAME"], autocommit=True)
    if session.execute("SELECT pg_try_advisory_lock(hashtext('parley server'))").fetchone() != (True,):
        raise SystemExit(REASON)
    return session
