"""Group commit: moves that arrive while the database is busy share its next transaction."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from channels.db import database_sync_to_async
from django.db import transaction

from games.play.locking import all_or_nothing
from games.play.storage import statements

_LARGEST_BATCH = 24

# A user's id, and the hash of their password when they opened the socket.
SignIn = tuple[int, str]


class SignedOut(Exception):
    """The account was deactivated, or its password changed, after the socket was opened."""


@dataclass
class _Change:
    match_id: int
    make: Callable[[], object]
    done: asyncio.Future[None]
    sign_in: SignIn | None
    error: Exception | None = None


class _Batcher:
    def __init__(self) -> None:
        self.waiting: list[_Change] = []
        self.task: asyncio.Task[None] | None = None

    async def drain(self) -> None:
        while batch := self.waiting[:_LARGEST_BATCH]:
            del self.waiting[:_LARGEST_BATCH]
            try:
                await database_sync_to_async(_make_all)(batch)
            except Exception as error:
                for change in batch:
                    change.error = error
            for change in batch:
                if change.done.cancelled():
                    continue
                if change.error:
                    change.done.set_exception(change.error)
                else:
                    change.done.set_result(None)


def _make_all(batch: list[_Change]) -> None:
    passwords = statements.passwords({change.sign_in[0] for change in batch if change.sign_in})
    for change in batch:
        if change.sign_in and passwords.get(change.sign_in[0]) != change.sign_in[1]:
            change.error = SignedOut()
    # In order of match, so that two processes never wait for each other's locks.
    allowed = sorted((change for change in batch if not change.error), key=lambda change: change.match_id)
    # Nearly always all of them succeed, and a savepoint for each would nearly double the round trips.
    try:
        with all_or_nothing():
            for change in allowed:
                change.make()
    except Exception as error:
        if len(allowed) == 1:
            allowed[0].error = error
        else:
            _make_each(allowed)


def _make_each(batch: list[_Change]) -> None:
    with transaction.atomic():
        for change in batch:
            try:
                change.make()
            except Exception as error:
                # Its own savepoint has undone it.
                change.error = error
        if transaction.get_rollback():
            raise next(change.error for change in batch if change.error)


@lru_cache(maxsize=1)
def _batcher(loop: asyncio.AbstractEventLoop) -> _Batcher:
    return _Batcher()


async def commit(match_id: int, make: Callable[[], object], sign_in: SignIn | None = None) -> None:
    """Make one change under `play.table.locked`. Returns once it is committed, or raises what it raised."""
    loop = asyncio.get_running_loop()
    batcher, change = _batcher(loop), _Change(match_id, make, loop.create_future(), sign_in)
    batcher.waiting.append(change)
    if batcher.task is None or batcher.task.done():
        batcher.task = asyncio.create_task(batcher.drain())
    await change.done
