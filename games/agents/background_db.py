"""The agents' way to the database thread, which they share with people's sockets."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import lru_cache
from typing import ParamSpec, TypeVar

from channels.db import database_sync_to_async

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@lru_cache(maxsize=1)
def _line(loop: asyncio.AbstractEventLoop) -> asyncio.Lock:
    return asyncio.Lock()


def in_turn(work: Callable[Arguments, Result]) -> Callable[Arguments, Awaitable[Result]]:
    """Agents queue here, not on the thread, so a person's move waits behind one of them at most."""

    async def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        async with _line(asyncio.get_running_loop()):
            return await database_sync_to_async(work)(*args, **kwargs)

    return run
