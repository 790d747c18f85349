"""The socket of a study's waiting room. The page answers each tick, which needs no timer that a browser could slow."""

import asyncio
import json
from collections.abc import Collection
from typing import Any

from channels.db import database_sync_to_async
from django.utils import timezone

from games.live.consumers import RECONNECT, Consumer
from games.models import Participant, Study
from games.play.errors import surviving
from games.play.outages import Outages
from games.studies.participation import enrolment
from games.studies.seating import presence

_TICK_SECONDS = 1

_open: set["WaitingConsumer"] = set()


class WaitingConsumer(Consumer):
    participant_id: int
    has_answered = False
    is_waiting = False

    async def connect(self) -> None:
        scope: Any = self.scope
        if not await self.may_connect(scope["user_id"]):
            return
        found = await database_sync_to_async(_arrive)(scope["url_route"]["kwargs"]["slug"], scope["user_id"])
        await self.accept()
        if found is None:
            # A refusal would look like a network that blocks sockets.
            await self.send(json.dumps({"step": ""}))
            await self.close()
            return
        self.participant_id, self.is_waiting = found.pk, found.step == Participant.Step.WAITING
        _open.add(self)
        self.until_closed.callback(_open.discard, self)
        await self.send(_tick(found, await database_sync_to_async(Outages.lately)()))

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        self.has_answered = True

    async def disconnect(self, code: int) -> None:
        _open.discard(self)
        if self.is_waiting:
            # At once, so that nobody is seated with someone who has gone. Another tab of theirs will renew it.
            gone = timezone.now() - presence.PRESENT_FOR
            await database_sync_to_async(presence.note_presence)([self.participant_id], gone)


def _arrive(slug: str, user_id: int | None) -> Participant | None:
    study = Study.objects.filter(slug=slug).first()
    if participant := enrolment.find(study, user_id) if study else None:
        presence.note_presence([participant.pk], timezone.now())
    return participant


def _tick(participant: Participant, outages: Outages) -> str:
    is_waiting = participant.step == Participant.Step.WAITING
    left = presence.time_left(participant, outages) if is_waiting else ""
    return json.dumps({"step": participant.step, "left": left})


async def keep_ticking() -> None:
    while True:
        await asyncio.sleep(_TICK_SECONDS)
        with surviving("The waiting room's tick"):
            await _tick_all()


async def _tick_all() -> None:
    if not (sockets := list(_open)):
        return
    answered = {socket.participant_id for socket in sockets if socket.has_answered}
    for socket in sockets:
        socket.has_answered = False
    ticks = await database_sync_to_async(_look)({socket.participant_id for socket in sockets}, answered)
    for socket in sockets:
        tick = ticks.get(socket.participant_id)
        await (socket.send(tick) if tick else socket.close(RECONNECT))


def _look(listening: Collection[int], answered: Collection[int]) -> dict[int, str]:
    if answered:
        presence.note_presence(answered, timezone.now())
    people = Participant.objects.filter(pk__in=listening, user__is_active=True).select_related("study")
    outages = Outages.lately()
    return {
        each.pk: _tick(each, outages) for each in people.only("step", "queued_at", "session", "study__wait_seconds")
    }
