"""The sockets of a table and of the lobby."""

import logging
import time
from typing import Any
from urllib.parse import parse_qsl

from channels.consumer import get_handler_name
from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import DatabaseError

from games.live import fragments, lobby
from games.live.feed import Feed
from games.live.frames import Frame, read_frame
from games.models import Match
from games.play import announce, knowledge, moves, seating, snapshot
from games.play.errors import Refused
from games.play.snapshot import Snapshot
from games.rules.core import InvalidMove

logger = logging.getLogger(__name__)

# The page reconnects after this close code.
RECONNECT = 4000

# This process's open tables, for `sweep`.
open_tables: set["TableConsumer"] = set()


class Consumer(AsyncWebsocketConsumer):
    async def dispatch(self, message: Any) -> None:
        # Channels would first queue on the database thread, even for a message that needs no query.
        await getattr(self, get_handler_name(message))(message)


class TableConsumer(Consumer):
    match_id: int
    feed: Feed
    session_key: str | None
    # Whether others are being shown that this person is here.
    shows_presence = False

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            open_tables.discard(self)

    async def connect(self) -> None:
        scope: Any = self.scope
        page = dict(parse_qsl(scope["query_string"].decode("latin-1")))
        seen = page.get("seen", "")
        user_id = scope["user"].pk
        self.session_key = scope["session"].session_key if user_id else None
        self.feed = Feed(
            user_id, page.get("stage", ""), page.get("form", ""), int(seen) if seen.isdecimal() and len(seen) < 9 else 0
        )
        try:
            first = await database_sync_to_async(snapshot.load)(key=scope["url_route"]["kwargs"]["key"])
        except Match.DoesNotExist:
            first = None
        if first is None or not knowledge.may_watch(first, user_id):
            await self.close()
            return

        self.match_id = first.match_id
        self.groups = [announce.table_group(first.key)]
        await self.channel_layer.group_add(self.groups[0], self.channel_name)
        await self.accept()
        open_tables.add(self)
        await self._show(first)
        # For whatever happened before the group was joined.
        await self.catch_up()

    async def disconnect(self, code: int) -> None:
        open_tables.discard(self)
        if self.shows_presence:
            await self._set_presence(present=False)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        try:
            reply = await self._handle(read_frame(text_data))
        except InvalidMove as mistake:
            reply = fragments.reply("refused", mistake.cause, mistake.field)
        except Refused as refusal:
            reply = fragments.reply("refused", str(refusal))
        except DatabaseError:
            # The move may or may not be in. The page sends it again when it reconnects, and it counts once.
            logger.exception("The database failed during a move in match %s.", self.match_id)
            await self.close(RECONNECT)
            return
        await self.send(reply)

    async def _handle(self, frame: Frame) -> str:
        if frame.kind == "ping":
            return fragments.reply("pong", str(round(time.time() * 1000)))
        if frame.kind == "back":
            await database_sync_to_async(seating.come_back)(self.match_id, self.feed.user_id)
            return fragments.reply("back")
        await database_sync_to_async(moves.play_form)(self.match_id, self.feed.user_id, frame.turn, frame.fields)
        return fragments.reply("played")

    async def table_changed(self, message: dict[str, Any]) -> None:
        changed = announce.read_snapshot(message["snapshot"])
        if changed.revision <= self.feed.revision:
            return
        if changed.after == self.feed.move_count:
            await self._show(changed)
        else:
            await self.catch_up()

    async def catch_up(self) -> None:
        latest = await database_sync_to_async(snapshot.load)(self.feed.move_count, pk=self.match_id)
        # The sweep calls this from its own task, so the feed may have moved on meanwhile.
        if latest.revision > self.feed.revision and latest.after == self.feed.move_count:
            await self._show(latest)

    async def _show(self, latest: Snapshot) -> None:
        if frame := self.feed.frame(latest):
            await self.send(frame)
        seat = latest.seat_of(self.feed.user_id)
        self.shows_presence = seat is not None and latest.finished_at is None
        # Also after another of this person's tabs has closed.
        if seat is not None and self.shows_presence and not latest.chairs[seat].is_present:
            await self._set_presence(present=True)

    async def _set_presence(self, *, present: bool) -> None:
        if self.feed.user_id:
            await database_sync_to_async(seating.set_presence)(self.match_id, self.feed.user_id, present=present)


class LobbyConsumer(Consumer):
    groups = [announce.LOBBY]

    async def connect(self) -> None:
        await self.accept()
        await self.send(await database_sync_to_async(lobby.listing)())

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        await self.send(fragments.reply("refused", "The lobby's socket takes no messages."))

    async def lobby_changed(self, message: dict[str, Any]) -> None:
        await self.send(await lobby.listing_after(message["change"]))
