"""The long poll. It waits in front of Django, which would keep a thread for the length of the request."""

import asyncio
import re
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs

from channels.db import database_sync_to_async
from django.db.models import Q

from accounts import tokens
from games.api.seats import seats_of
from games.models import Match, Player
from games.play import announce
from games.play.hub import hub
from games.play.lobby import seating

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
    player_id, changed = await database_sync_to_async(_attend)(bearer, key), asyncio.Event()
    if player_id is None:
        return
    async with hub().listening(announce.table_group(key), lambda message: changed.set()):
        while await database_sync_to_async(_must_wait)(player_id):
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), _RECHECK_SECONDS)
            changed.clear()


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
