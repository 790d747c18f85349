"""Gets withdrawn words out of SQLite's files: its log, its free pages, and the gaps in its other pages."""

import secrets
import sqlite3
from contextlib import closing
from datetime import timedelta

from django.db import connection, transaction
from django.utils import timezone

from games.models import Match, Participant, Player

# Writers wait while the file is rewritten. Up to this size that is too brief to hold a table up.
SMALL_FILE_BYTES = 20_000_000
# Writers also wait while readers are waited for.
_PATIENCE_SECONDS = 0.1
# The file's own `user_version` says what is owed, so that it commits with a withdrawal and outlives a restart.
# Any value above these two stands for one withdrawal.
_SCRUBBED, _NEVER_SCRUBBED = -1, 0


def scrub_after_commit() -> None:
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute(f"PRAGMA user_version = {1 + secrets.randbelow(2**31 - 1)}")
        transaction.on_commit(lambda: _scrub(whatever_its_size=False), robust=True)


def finish_scrubbing() -> None:
    """Whatever a reader, a restart, the file's size or an earlier release has left undone."""
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        (owed,) = cursor.execute("PRAGMA user_version").fetchone()
    withdrawn = Participant.objects.filter(step=Participant.Step.WITHDRAWN)
    if owed > _NEVER_SCRUBBED or (owed == _NEVER_SCRUBBED and withdrawn.exists()):
        _scrub(whatever_its_size=not _is_anyone_playing())


def _is_anyone_playing() -> bool:
    tables = Match.objects.filter(status__in=(Match.Status.WAITING, Match.Status.RUNNING))
    at_a_table = Player.objects.filter(match__in=tables, present_until__gt=timezone.now())
    # A live session keeps people waiting long after they have closed the page.
    lately_seen = Participant.objects.filter(seen_at__gt=timezone.now() - timedelta(minutes=1))
    return at_a_table.exists() or lately_seen.filter(step=Participant.Step.WAITING).exists()


def _scrub(*, whatever_its_size: bool) -> None:
    # Django's connection would wait far longer for a reader.
    path = connection.settings_dict["NAME"]
    with closing(sqlite3.connect(path, timeout=_PATIENCE_SECONDS, isolation_level=None)) as file:
        try:
            owed, size = _pragma(file, "user_version"), _pragma(file, "page_count") * _pragma(file, "page_size")
            if not (_empty_log(file) and (whatever_its_size or size <= SMALL_FILE_BYTES)):
                return
            # secure_delete misses what was freed without it, and the copies left when rows move between pages.
            file.execute("VACUUM")
            if _empty_log(file):
                file.execute("BEGIN IMMEDIATE")
                if _pragma(file, "user_version") == owed:
                    file.execute(f"PRAGMA user_version = {_SCRUBBED}")
                file.execute("COMMIT")
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise


def _pragma(file: sqlite3.Connection, name: str) -> int:
    return int(file.execute(f"PRAGMA {name}").fetchall()[0][0])


def _empty_log(file: sqlite3.Connection) -> bool:
    # The first does most of the copying, and keeps no writer waiting.
    _pragma(file, "wal_checkpoint(PASSIVE)")
    is_blocked = _pragma(file, "wal_checkpoint(TRUNCATE)")
    return not is_blocked
