"""Without Redis, one process serves an installation: a second would not hear the first one's moves."""

import os
import sqlite3
from functools import cache

from django.conf import settings

from config.database import open_session, require_writable

REASON = (
    "Parley is already running on this database. Without REDIS_URL, moves are announced inside one process only, "
    "so a second one would leave its players waiting. Stop the other process, or set REDIS_URL for both."
)


@cache
def claim_installation() -> object:
    """Returns the lock, which the cache holds until the process ends, however it ends."""
    require_writable()
    if settings.HAS_REDIS:
        return None
    database = settings.DATABASES["default"]
    if "sqlite" in database["ENGINE"]:
        # SQLite's own file lock works on every system.
        path = f"{database['NAME']}.lock"
        # SQLite would open it for reading, and lock nobody out.
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise SystemExit(f"Cannot use the database: {path} is read-only for this user.")
        lock = sqlite3.connect(path, timeout=1, check_same_thread=False)
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise SystemExit(REASON) from None
        return lock
    session = open_session()
    if session.execute("SELECT pg_try_advisory_lock(hashtext('parley server'))").fetchone() != (True,):
        raise SystemExit(REASON)
    return session
