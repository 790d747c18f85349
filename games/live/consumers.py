"""The sockets of a table and of the lobby."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from autobahn.exception import Disconnected
from channels.consumer import get_handler_name
from channels.db import database_sync_to_async
from channels.exceptions import StopConsumer
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import Error as DatabaseError
from django.utils import timezone

from accounts import limits
from games.live import fragments, lobby
from games.live.batching import SignedOut, commit
from games.live.feed import Feed
from games.live.frames import Allowance, Frame, read_frame
from games.models import Match
from games.play import announce, knowledge, moves
from games.play.afterwards import guessing
from games.play.errors import Refused
from games.play.hub import hub
from games.play.lobby import seating
from games.play.storage import snapshot
from games.play.storage.snapshot import Snapshot
from games.rules.core import InvalidMove

logger = logging.getLogger(__name__)

# The page reconnects after either close code.
RECONNECT = 4000
FLOODING = 4008

# This process's open tables, for `sweep`.
open_tables: set["TableConsumer"] = set()
_running: set[asyncio.Task[None]] = set()


class Consumer(AsyncWebsocketConsumer):
    """Hears the channel layer through the process's hub, which costs an idle socket nothing."""

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        self.scope, self.base_send = scope, send
        self.allowance = Allowance()
        async with AsyncExitStack() as self.until_closed:
            with suppress(StopConsumer):
                while True:
                    await self.dispatch(await receive())

    async def dispatch(self, message: Any) -> None:
        if message["type"] == "websocket.receive" and not self.allowance.spend():
            await self.send(fragments.reply("refused", "Too many messages at once. Wait a moment."))
            await self.close(FLOODING)
            await self.disconnect(FLOODING)
            raise StopConsumer
        try:
            await getattr(self, get_handler_name(message))(message)
        except DatabaseError as error:
            # A move may or may not be in. The page sends it again when it reconnects, and it counts once.
            logger.warning("A socket is closed because the database failed: %s", error)
            await self.close(RECONNECT)
            raise StopConsumer from None

    async def send(self, *args: Any, **kwargs: Any) -> None:
        # daphne raises this while a socket is closing, before the consumer has been told.
        with suppress(Disconnected):
            await super().send(*args, **kwargs)

    async def websocket_disconnect(self, message: Any) -> None:
        await self.disconnect(message["code"])
        raise StopConsumer

    def soon(self, work: Any) -> None:
        """Run a coroutine from a listener, which cannot wait for it."""
        task = asyncio.create_task(work)
        _running.add(task)
        task.add_done_callback(_running.discard)

    async def may_connect(self, user_id: int | None) -> bool:
        scope: Any = self.scope
        if limits.allows_socket(user_id, (scope.get("client") or [""])[0]):
            return True
        await self.close()
        return False


class TableConsumer(Consumer):
    match_id: int
    feed: Feed
    session_key: str | None
    # Its hash when the socket was opened.
    password: str
    # Whether others are being shown that this person is here.
    shows_presence = False

    async def connect(self) -> None:
        scope: Any = self.scope
        page, key = dict(parse_qsl(scope["query_string"].decode("latin-1"))), scope["url_route"]["kwargs"]["key"]
        seen, user_id = page.get("seen", ""), scope["user_id"]
        self.session_key, self.password = scope["session_key"], scope["password"]
        self._unsent: list[str] = []
        self.feed = Feed(
            user_id, page.get("stage", ""), page.get("form", ""), int(seen) if seen.isdecimal() and len(seen) < 9 else 0
        )
        if not await self.may_connect(user_id):
            return
        self._early: list[dict[str, Any]] | None = []
        await self.until_closed.enter_async_context(hub().listening(announce.table_group(key), self._heard))
        try:
            first = await database_sync_to_async(_unless_hidden)(key, user_id)
        except Match.DoesNotExist:
            first = None
        if first is None or not knowledge.may_watch(first, user_id):
            if first and user_id is None and self.feed.stage[-1:].isdigit():
                # The page had a seat, so its user has been signed out. A refusal would have it try for ever.
                await self.accept()
                await self.send(fragments.reply("reload"))
            await self.close()
            return

        self.match_id = first.match_id
        await self.accept()
        open_tables.add(self)
        self.until_closed.callback(open_tables.discard, self)
        early, self._early = self._early, None
        await self._show(first)
        for message in early:
            await self._changed(message)

    async def disconnect(self, code: int) -> None:
        open_tables.discard(self)
        if self.shows_presence:
            await self._set_presence(present=False)

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        try:
            reply = await self._handle(read_frame(text_data))
        except InvalidMove as mistake:
            reply = fragments.reply("refused", mistake.cause, mistake.field)
        except SignedOut:
            await self.close(RECONNECT)
            return
        except Refused as refusal:
            reply = fragments.reply("refused", str(refusal))
        await self.send(reply)

    async def _handle(self, frame: Frame) -> str:
        if frame.kind == "ping":
            return fragments.reply("pong", str(round(timezone.now().timestamp() * 1000)))
        if frame.kind == "back":
            await self._commit(partial(seating.come_back, self.match_id, self.feed.user_id))
            return fragments.reply("back")
        await self._commit(partial(moves.play_form, self.match_id, self.feed.user_id, frame.turn, frame.fields))
        return fragments.reply("played")

    async def _commit(self, change: Callable[[], object]) -> None:
        await commit(self.match_id, change, (self.feed.user_id, self.password) if self.feed.user_id else None)

    def _heard(self, message: dict[str, Any]) -> None:
        if self._early is None:
            self.soon(self._changed(message))
        else:
            self._early.append(message)

    async def _changed(self, message: dict[str, Any]) -> None:
        changed = announce.read_snapshot(message["snapshot"])
        if changed.revision <= self.feed.revision or self not in open_tables:
            return
        # If the database is down, the sweep catches up later.
        with suppress(DatabaseError):
            await (self._show(changed) if changed.after == self.feed.move_count else self.catch_up())

    async def catch_up(self) -> None:
        latest = await database_sync_to_async(snapshot.load)(self.feed.move_count, pk=self.match_id)
        # The feed may have moved on meanwhile.
        if latest.revision > self.feed.revision and latest.after == self.feed.move_count and self in open_tables:
            await self._show(latest)

    async def _show(self, latest: Snapshot) -> None:
        # Through one queue, so that the frames of two changes cannot overtake each other.
        self._unsent += self.feed.frames(latest)
        while self._unsent:
            await self.send(self._unsent.pop(0))
        seat = latest.seat_of(self.feed.user_id)
        self.shows_presence = seat is not None and latest.finished_at is None
        # Also after another of this person's tabs has closed.
        if seat is not None and self.shows_presence and not latest.chairs[seat].is_present:
            await self._set_presence(present=True)

    async def _set_presence(self, *, present: bool) -> None:
        if self.feed.user_id:
            with suppress(Match.DoesNotExist):
                await commit(
                    self.match_id, partial(seating.set_presence, self.match_id, self.feed.user_id, present=present)
                )


def _unless_hidden(key: str, user_id: int | None) -> Snapshot | None:
    found = snapshot.load(key=key)
    return None if guessing.owed_before(found, user_id) else found


class LobbyConsumer(Consumer):
    _shown = ""

    async def connect(self) -> None:
        if await self.may_connect(None):
            await self.accept()
            await self.until_closed.enter_async_context(hub().listening(announce.LOBBY, self._heard))
            await self._send_if_new(await database_sync_to_async(lobby.listing)())

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        await self.send(fragments.reply("refused", "The lobby's socket takes no messages."))

    def _heard(self, message: dict[str, Any]) -> None:
        self.soon(self._show(message["change"]))

    async def _show(self, change: str) -> None:
        with suppress(DatabaseError):
            await self._send_if_new(await lobby.listing_after(change))

    async def _send_if_new(self, listing: str) -> None:
        # The same list again would tell of a table that it leaves out.
        if listing != self._shown:
            self._shown = listing
            await self.send(listing)
