"""Runs a bot's thinking off the event loop, which serves every table's sockets."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from games.models import Match

Thought = TypeVar("Thought")

# More threads would only take the interpreter from the sockets. A person's bot never queues behind a tournament's.
_LIVE = ThreadPoolExecutor(1)
_IN_BATCHES = ThreadPoolExecutor(1)


async def think(match: Match, work: Callable[[], Thought]) -> Thought:
    return await asyncio.get_running_loop().run_in_executor(_LIVE if match.turn_seconds else _IN_BATCHES, work)
