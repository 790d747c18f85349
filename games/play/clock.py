"""The server's clock: deadlines, and the heartbeat that tells an outage from a slow player."""

import logging
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from games.models import Advice, ModelCall, Player, Worker
from games.play import moves, outages
from games.play.errors import surviving
from games.play.locking import locked
from games.play.outages import GRACE, OUTAGE

logger = logging.getLogger(__name__)

# A worker that has been silent this long is taken for dead.
LEASE = timedelta(seconds=8)
BEAT = timedelta(seconds=1)


def open_turns() -> QuerySet[Player]:
    return Player.objects.filter(asked_at__isnull=False, match__paused_at=None)


def heartbeat(worker_id: int | None, *, runs_clock: bool = True) -> int:
    """Report a worker alive, and free the claims of dead ones. Returns its id, a new one if its own had lapsed."""
    with transaction.atomic():
        workers = list(Worker.objects.select_for_update(no_key=True).order_by("pk"))
        now = timezone.now()
        silence = now - max((worker.seen_at for worker in workers if worker.runs_clock), default=now)
        if worker_id is None or not Worker.objects.filter(pk=worker_id).update(seen_at=now):
            worker_id = Worker.objects.create(seen_at=now, runs_clock=runs_clock).pk
        if runs_clock and silence > OUTAGE:
            outages.record(now - silence, now)
            _give_back(silence)
        for worker in workers:
            if worker.pk != worker_id and now - worker.seen_at > LEASE:
                release(worker.pk)
                # A dead clock's row says when the outage began, so it waits for the next clock.
                if runs_clock or not worker.runs_clock:
                    worker.delete()
    return worker_id


def is_running() -> bool:
    """False from an outage until the next heartbeat, which gives the time back."""
    return Worker.objects.filter(runs_clock=True, seen_at__gt=timezone.now() - OUTAGE).exists()


def release(worker_id: int) -> None:
    """Let others take this worker's turns. Its unanswered calls stay on the books, since they may be billed."""
    Player.objects.filter(claimed_by=worker_id).update(claimed_by=None)
    Advice.objects.filter(claimed_by=worker_id).update(claimed_by=None)
    ModelCall.objects.filter(worker=worker_id).update(worker=None, outcome=ModelCall.Outcome.LOST)


def _give_back(outage: timedelta) -> None:
    logger.info("No clock ran for %.0f s. Open turns get that time back.", outage.total_seconds())
    timed = open_turns().filter(deadline__isnull=False).order_by("match")
    for match_id in timed.values_list("match", flat=True).distinct():
        with surviving(f"Giving time back to match {match_id}"), locked(match_id) as table:
            for player in table.players:
                if player.deadline and player.asked_at:
                    player.deadline += min(outage, table.now - player.asked_at) + GRACE
            table.excuse(outage)


def expire_turns(due_by: datetime | None = None) -> None:
    for match_id, seat in open_turns().filter(deadline__lte=due_by or timezone.now()).values_list("match", "seat"):
        # One broken match must not stop every other table's clock.
        with surviving(f"Timing out seat {seat} of match {match_id}"):
            moves.time_out(match_id, seat)


def allow(player: Player, needed: timedelta, likely_seconds: int | None) -> None:
    """Leaves a model's open turn at least this long, and tells the table what to expect. Updates `player` too."""
    if player.deadline and player.deadline >= timezone.now() + needed and likely_seconds == player.likely_seconds:
        return
    with locked(player.match_id) as table:
        seat = table.players[player.seat]
        if seat.deadline and seat.asked_at == player.asked_at:
            # A pause gives its length back, so time is counted from its start.
            player.deadline = seat.deadline = max(seat.deadline, (table.match.paused_at or table.now) + needed)
            seat.likely_seconds = likely_seconds


def run_out(match_id: int, seat: int, turn: int) -> None:
    """End a turn that will get no move. A blind table waits for the deadline, as it would for a person."""
    with locked(match_id) as table:
        player = table.players[seat]
        if player.asked_at and table.position.entries[seat] == turn and not (table.match.is_blind and player.deadline):
            player.deadline = table.now
    moves.time_out(match_id, seat)
