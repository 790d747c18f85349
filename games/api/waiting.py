"""The long poll. It waits in front of Django, which would keep a thread for the length of the request."""

import asyncio
import re
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs

from channels.db import database_sync_to_async
from channels.layers import get_channel_layer
from django.db.models import Q

from accounts import tokens
from games.api.seats import seats_of
from games.models import Match, Player
from games.play import announce, seating

MAX_WAIT_SECONDS = 30
# The channel layer may lose a message.
_RECHECK_SECONDS = 3
_MATCH_PATH = re.compile(r"/api/v1/matches/([A-Za-z0-9]{16})")


def with_long_polls(pages: Any) -> Any:
    async def application(scope: Any, receive: Any, send: Any) -> None:
        path = _MATCH_PATH.fullmatch(scope["path"]) if scope["method"] == "GET" else None
        wait = parse_qs(scope["query_string"].decode("latin-1")).get("wait", [""])[-1] if path else ""
        if not (path and re.fullmatch(r"[0-9]{1,2}", wait) and 0 < int(wait) <= MAX_WAIT_SECONDS):
            await pages(scope, receive, send)
            return

        unread = [await receive()]
        bearer = dict(scope["headers"]).get(b"authorization", b"").decode("latin-1").partition(" ")[2]
        hung_up = asyncio.ensure_future(receive())
        waiting = asyncio.ensure_future(_until_asked(bearer, path[1]))
        await asyncio.wait([hung_up, waiting], timeout=int(wait), return_when=asyncio.FIRST_COMPLETED)
        has_left = hung_up.done()
        hung_up.cancel()
        waiting.cancel()
        # Whatever went wrong in the wait, Django meets it too, and answers it properly.
        await asyncio.gather(hung_up, waiting, return_exceptions=True)

        async def receive_again() -> Any:
            return unread.pop() if unread else await receive()

        if not has_left:
            await pages(scope, receive_again, send)

    return application


async def _until_asked(bearer: str, key: str) -> None:
    layer, group = get_channel_layer(), announce.table_group(key)
    player_id = await database_sync_to_async(_attend)(bearer, key)
    if player_id is None or layer is None:
        return
    channel = await layer.new_channel()
    # One receive outlives each recheck, since cancelling it would unsubscribe the channel.
    message = asyncio.ensure_future(layer.receive(channel))
    try:
        await layer.group_add(group, channel)
        while await database_sync_to_async(_must_wait)(player_id):
            await asyncio.wait([message], timeout=_RECHECK_SECONDS)
            if message.done():
                message = asyncio.ensure_future(layer.receive(channel))
    finally:
        message.cancel()
        with suppress(Exception):
            await layer.group_discard(group, channel)


def _attend(bearer: str, key: str) -> int | None:
    token = tokens.find(bearer)
    player = seats_of(token).filter(match__key=key, match__finished_at=None).first() if token else None
    if player is None:
        return None
    seating.agent_attends(player.match_id, player.pk)
    return player.pk


def _must_wait(player_id: int) -> bool:
    still_open = (Match.Status.WAITING, Match.Status.RUNNING)
    idle = Q(asked_at=None) | Q(match__paused_at__isnull=False)
    return Player.objects.filter(idle, pk=player_id, match__status__in=still_open).exists()
