"""Group commit: moves that arrive while the database is busy share its next transaction."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from channels.db import database_sync_to_async
from django.db import transaction

_LARGEST_BATCH = 24


@dataclass
class _Change:
    match_id: int
    make: Callable[[], object]
    done: asyncio.Future[None]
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
    if len(batch) == 1:
        batch[0].make()
        return
    with transaction.atomic():
        # In order of match, so that two processes never wait for each other's locks.
        for change in sorted(batch, key=lambda change: change.match_id):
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


async def commit(match_id: int, make: Callable[[], object]) -> None:
    """Make one change under `play.table.locked`. Returns once it is committed, or raises what it raised."""
    loop = asyncio.get_running_loop()
    batcher, change = _batcher(loop), _Change(match_id, make, loop.create_future())
    batcher.waiting.append(change)
    if batcher.task is None or batcher.task.done():
        batcher.task = asyncio.create_task(batcher.drain())
    await change.done
