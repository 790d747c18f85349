"""Keeps matches moving: runs the clock, plays the turns of bots and models, and answers for assistants."""

import asyncio
import time
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from channels.db import database_sync_to_async
from django.db import Error as DatabaseError
from django.db.models import Q
from django.utils import timezone

from games.agents.assistants import serving
from games.agents.background_db import in_turn
from games.agents.contests import tournaments
from games.agents.turns import take_turn
from games.models import Advice, ModelCall, Player, Tournament
from games.play import announce, clock
from games.play.errors import surviving
from games.play.hub import hub

_DRAIN_SECONDS = 8
_ADVANCE_SECONDS = 0.2
# Between steps, so that one step serves many wake-ups.
_GATHER_SECONDS = 0.05
_PAUSE_AFTER_ERROR_SECONDS = 1
# A request to an assistant is announced. This is in case that message is lost.
_REQUESTS_SECONDS = 3


class Runner:
    """Any number may run at once: each turn is claimed by a conditional update."""

    def __init__(self, *, runs_clock: bool = True, plays: bool = True, tournament_id: int | None = None) -> None:
        """With a tournament, it plays that one's turns and no others."""
        self.runs_clock, self.plays, self.tournament_id = runs_clock, plays, tournament_id
        self.worker_id: int | None = None
        self.playing: dict[int, asyncio.Task[None]] = {}
        self.advising: dict[int, asyncio.Task[None]] = {}
        self._wake = asyncio.Event()
        self._next_requests = 0.0
        self._next_beat = self._next_advance = 0.0
        self._tournament_ids: list[int] = []

    async def run(self) -> None:
        try:
            async with hub().listening(announce.RUNNERS, self._heard):
                while True:
                    self._wake.clear()
                    with surviving("The runner's step") as attempt:
                        await self.step()
                    await asyncio.sleep(_PAUSE_AFTER_ERROR_SECONDS if attempt.failed else _GATHER_SECONDS)
                    with suppress(TimeoutError):
                        due = (
                            min(self._next_beat, self._next_advance)
                            if self.plays and self._tournament_ids
                            else self._next_beat
                        )
                        async with asyncio.timeout(max(0, due - time.monotonic())):
                            await self._wake.wait()
        finally:
            tasks = [*self.playing.values(), *self.advising.values()]
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            if self.worker_id:
                with surviving("Releasing the runner's claims"):
                    await in_turn(clock.release)(self.worker_id)

    def _heard(self, message: dict[str, Any]) -> None:
        if message["type"] == announce.REQUEST:
            self._next_requests = 0
        if self.plays:
            self._wake.set()

    async def step(self) -> None:
        """Do what is due, and start a task for each turn that could be claimed."""
        worker_id, claimed = await database_sync_to_async(self._tend)(set(self.playing))
        for player_id, match_id in claimed.items():
            self.playing[player_id] = asyncio.create_task(self._play(match_id, player_id, worker_id))
        if self.plays and not self.tournament_id and time.monotonic() >= self._next_requests:
            self._next_requests = time.monotonic() + _REQUESTS_SECONDS
            for advice in await database_sync_to_async(serving.claim)(worker_id, set(self.advising)):
                self.advising[advice.pk] = asyncio.create_task(self._advise(advice, worker_id))

    def _tend(self, playing: Collection[int]) -> tuple[int, dict[int, int]]:
        now = time.monotonic()
        if self.worker_id is None or now >= self._next_beat:
            # An outage that begins after this is only given back by the next heartbeat.
            beat_at = timezone.now()
            self.worker_id = clock.heartbeat(self.worker_id, runs_clock=self.runs_clock)
            self._next_beat = now + clock.BEAT.total_seconds()
            self._tournament_ids = tournaments.playable(self.tournament_id)
            if self.runs_clock:
                clock.expire_turns(beat_at)
        if not self.plays:
            return self.worker_id, {}
        if now >= self._next_advance:
            is_behind = []
            for tournament_id in self._tournament_ids:
                with surviving(f"Advancing tournament {tournament_id}"):
                    is_behind.append(tournaments.advance(tournament_id))
            self._next_advance = now if any(is_behind) else now + _ADVANCE_SECONDS
        return self.worker_id, self._claim(self.worker_id, playing)

    def _claim(self, worker_id: int, playing: Collection[int]) -> dict[int, int]:
        """The match of each player that was claimed."""
        ours = Q(kind__in=(Player.Kind.BOT, Player.Kind.MODEL)) | Q(has_stand_in=True)
        ours |= Q(delegation=Player.Delegation.ON)
        running = Q(match__tournament__in=self._tournament_ids, match__tournament__status=Tournament.Status.RUNNING)
        ours &= running if self.tournament_id else running | Q(match__tournament=None)
        # A claim of our own with no task behind it was left by a failure, and is taken up again.
        free = clock.open_turns().filter(ours, Q(claimed_by=None) | Q(claimed_by=worker_id))
        wanted = {player: match for player, match in free.values_list("pk", "match") if player not in playing}
        if not wanted:
            return {}
        # No join here: PostgreSQL rechecks only the updated table's own conditions after waiting for a row.
        unclaimed = Player.objects.filter(Q(claimed_by=None) | Q(claimed_by=worker_id), asked_at__isnull=False)
        if unclaimed.filter(pk__in=wanted).update(claimed_by=worker_id) == len(wanted):
            return wanted
        return dict(Player.objects.filter(pk__in=wanted, claimed_by=worker_id).values_list("pk", "match"))

    async def _play(self, match_id: int, player_id: int, worker_id: int) -> None:
        try:
            with surviving(f"The turn of player {player_id}") as attempt:
                await take_turn(match_id, player_id, worker_id)
            if attempt.failed:
                await asyncio.sleep(_PAUSE_AFTER_ERROR_SECONDS)
        finally:
            del self.playing[player_id]
            self._wake.set()

    async def _advise(self, advice: Advice, worker_id: int) -> None:
        try:
            with surviving(f"The request for {advice}"):
                await serving.serve(advice, worker_id)
        finally:
            del self.advising[advice.pk]

    async def drain(self) -> None:
        """Take no more turns, and give the calls in flight, which are being paid for, a while to be answered."""
        self.plays = False
        in_flight = ModelCall.objects.filter(worker=self.worker_id or 0)
        with suppress(TimeoutError, DatabaseError):
            async with asyncio.timeout(_DRAIN_SECONDS):
                while await in_turn(in_flight.exists)():  # noqa: ASYNC110
                    await asyncio.sleep(0.1)
