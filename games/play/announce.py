"""Tells listeners that something was committed. A message may be lost: listeners also read the database."""

import asyncio
import logging
import secrets
from functools import lru_cache
from typing import Any

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.db import transaction
from pydantic import TypeAdapter

from games.play.storage.snapshot import Snapshot

logger = logging.getLogger(__name__)

LOBBY = "lobby"
RUNNERS = "runners"
REQUEST = "request"
_SNAPSHOT = TypeAdapter(Snapshot)
_SEND_SECONDS = 2

_loop: asyncio.AbstractEventLoop | None = None


def use_loop(loop: asyncio.AbstractEventLoop | None) -> None:
    """Send from this loop. The in-memory layer is safe on no other, and the database thread need not wait."""
    global _loop
    _loop = loop


def table_group(key: str) -> str:
    # By key, not id: Redis's pub/sub is shared by all its databases, and so perhaps by two installations.
    return f"table.{key}"


def table_changed(snapshot: Snapshot) -> None:
    """The snapshot rides along, which saves every socket of the table a query."""
    message = {"type": "table.changed", "snapshot": _SNAPSHOT.dump_json(snapshot)}
    _after_commit(table_group(snapshot.key), message)


@lru_cache(maxsize=64)
def read_snapshot(payload: bytes) -> Snapshot:
    return _SNAPSHOT.validate_json(payload)


def lobby_changed() -> None:
    _after_commit(LOBBY, {"type": "lobby.changed", "change": secrets.token_hex(8)})


def turn_for_runner() -> None:
    _after_commit(RUNNERS, {"type": "wake"})


def request_for_assistants() -> None:
    _after_commit(RUNNERS, {"type": REQUEST})


def _after_commit(group: str, message: dict[str, Any]) -> None:
    def dispatch() -> None:
        if _loop:
            asyncio.run_coroutine_threadsafe(_send(group, message), _loop)
        else:
            async_to_sync(_send)(group, message)

    transaction.on_commit(dispatch, robust=True)


async def _send(group: str, message: dict[str, Any]) -> None:
    try:
        async with asyncio.timeout(_SEND_SECONDS):
            if layer := get_channel_layer():
                await layer.group_send(group, message | {"group": group})
    except Exception as error:
        logger.warning("Could not notify %s (%r). Its listeners will catch up from the database.", group, error)
