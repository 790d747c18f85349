"""This process's one ear on the channel layer. Sockets, long polls and the runner listen through it."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from functools import lru_cache
from typing import Any

from channels.layers import get_channel_layer

logger = logging.getLogger(__name__)

Listener = Callable[[dict[str, Any]], None]

_PATIENCE_SECONDS = 2
_RETRY_SECONDS = 2


class Hub:
    """If the layer is down, listening still succeeds: everyone who listens also reads the database now and then."""

    def __init__(self) -> None:
        self._layer: Any = get_channel_layer()
        self._listeners: dict[str, set[Listener]] = {}
        self._channel: str | None = None
        self._unjoined: set[str] = set()
        self._tasks: list[asyncio.Task[None]] = []

    @asynccontextmanager
    async def listening(self, group: str, listener: Listener) -> AsyncIterator[None]:
        self._tasks = self._tasks or [asyncio.create_task(self._receive()), asyncio.create_task(self._rejoin())]
        self._listeners.setdefault(group, set()).add(listener)
        try:
            await self._join(group)
            yield
        finally:
            self._listeners[group].discard(listener)
            if not self._listeners[group]:
                del self._listeners[group]
                self._unjoined.discard(group)
                with suppress(Exception):
                    async with asyncio.timeout(_PATIENCE_SECONDS):
                        await self._layer.group_discard(group, self._channel)

    async def _join(self, group: str) -> bool:
        self._unjoined.add(group)
        if self._channel is None:
            # The receiver has just been started, and has no channel yet.
            await asyncio.sleep(0)
        with suppress(Exception):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await self._layer.group_add(group, self._channel)
            self._unjoined.discard(group)
        return group not in self._unjoined

    async def _rejoin(self) -> None:
        while True:
            await asyncio.sleep(_RETRY_SECONDS)
            for group in list(self._unjoined):
                if group in self._listeners and not await self._join(group):
                    logger.warning("The channel layer is out of reach. Tables update slowly until it is back.")
                    break

    async def _receive(self) -> None:
        while True:
            try:
                if self._channel is None:
                    self._channel = await self._layer.new_channel()
                    for group in list(self._unjoined):
                        await self._join(group)
                message = await self._layer.receive(self._channel)
            except Exception as error:
                logger.warning("Cannot listen on the channel layer (%r); trying again.", error)
                await asyncio.sleep(_RETRY_SECONDS)
                continue
            for listener in list(self._listeners.get(message["group"], ())):
                try:
                    listener(message)
                except Exception:
                    logger.exception("A listener of %s failed.", message["group"])


@lru_cache(maxsize=1)
def _hub_of(loop: asyncio.AbstractEventLoop) -> Hub:
    return Hub()


def hub() -> Hub:
    return _hub_of(asyncio.get_running_loop())
