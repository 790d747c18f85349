"""Looks after all of this process's sockets with a few queries, however many there are."""

import asyncio
from collections.abc import Collection

from channels.db import database_sync_to_async
from django.contrib.sessions.models import Session
from django.utils import timezone

from accounts.models import User
from games.live.consumers import RECONNECT, open_tables
from games.models import Match, Player
from games.play.errors import surviving
from games.play.lobby.seating import PRESENCE

SWEEP_SECONDS = 3


async def keep_sweeping() -> None:
    while True:
        await asyncio.sleep(SWEEP_SECONDS)
        with surviving("The sweep of open sockets"):
            await _sweep()


async def _sweep() -> None:
    """Catch up the sockets that missed a message, close those whose sign-in has ended, and renew presence."""
    if not (sockets := list(open_tables)):
        return
    revisions, sessions = await database_sync_to_async(_look)(
        {socket.match_id for socket in sockets},
        {socket.session_key for socket in sockets if socket.session_key},
        {(socket.match_id, socket.feed.user_id) for socket in sockets if socket.shows_presence},
    )
    passwords = await database_sync_to_async(_passwords)({socket.feed.user_id or 0 for socket in sockets})
    for socket in sockets:
        is_signed_in = socket.session_key in sessions and passwords.get(socket.feed.user_id or 0) == socket.password
        if socket.match_id not in revisions or (socket.session_key and not is_signed_in):
            await socket.close(RECONNECT)
        elif socket in open_tables and revisions[socket.match_id] > socket.feed.revision:
            with surviving(f"Catching up a socket of match {socket.match_id}"):
                await socket.catch_up()


def _passwords(user_ids: Collection[int]) -> dict[int, str]:
    return dict(User.objects.filter(pk__in=user_ids, is_active=True).values_list("pk", "password"))


def _look(
    match_ids: Collection[int], session_keys: Collection[str], present: Collection[tuple[int, int | None]]
) -> tuple[dict[int, int], set[str]]:
    now = timezone.now()
    fading = Player.objects.filter(
        match__in={match_id for match_id, _ in present}, present_until__range=(now, now + PRESENCE / 3)
    )
    renewed = [pk for pk, *who in fading.values_list("pk", "match", "user") if tuple(who) in present]
    fading.filter(pk__in=renewed).update(present_until=now + PRESENCE)
    revisions = dict(Match.objects.filter(pk__in=match_ids).values_list("pk", "revision"))
    return revisions, set(Session.objects.filter(pk__in=session_keys).values_list("pk", flat=True))
