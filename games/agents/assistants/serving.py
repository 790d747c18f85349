"""Answers people's requests to their assistants. Any number of processes may: each request is claimed first."""

import logging
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from functools import partial

from channels.db import database_sync_to_async
from django.db import Error as DatabaseError
from django.db.models import Q
from django.utils import timezone

from games.agents.assistants import expert
from games.agents.assistants.model import Assistant
from games.agents.assistants.seat import Counsel, Seat
from games.agents.background_db import in_turn
from games.agents.thinking import think
from games.models import Advice, Player
from games.play import assistance, moves
from games.play.errors import Refused
from games.play.locking import locked
from games.rules.core import Fields

logger = logging.getLogger(__name__)

_OUT_OF_ORDER = Counsel(fault="it is out of order")


def claim(worker_id: int, under_way: set[int]) -> list[Advice]:
    """A claim of our own with no task behind it was left by a failure, and is taken up again."""
    free = Advice.objects.filter(Q(claimed_by=None) | Q(claimed_by=worker_id), answered_at=None)
    waiting = [each for each in free.select_related("player") if each.pk not in under_way]
    return [each for each in waiting if free.filter(pk=each.pk).update(claimed_by=worker_id)]


async def serve(advice: Advice, worker_id: int) -> None:
    # After a withdrawal in the meantime, it is claimed and asked afresh.
    with suppress(Refused):
        seat = await in_turn(Seat.load)(advice.player.match_id, advice.player_id)
        is_wanted = seat.player.user_id and advice.turn in (None, seat.view.turn if seat.player.asked_at else None)
        draft = advice.fields if advice.turn is not None else None
        counsel = await _counsel(seat, advice.turn, draft, worker_id) if is_wanted else Counsel()
        given = asdict(counsel) | ({"fields": advice.fields} if advice.kind == Player.Help.COACH else {})
        await in_turn(assistance.answer)(advice, seat.player.match.erasures, **given)


async def delegates_move(match_id: int, player_id: int, worker_id: int) -> Advice | None:
    """Not yet played or stored. If there is none, the seat has gone back to its person."""
    seat = await in_turn(Seat.load)(match_id, player_id)
    if not (seat.player.is_delegated and seat.player.asked_at):
        return None
    asked_at = timezone.now()
    counsel = await _counsel(seat, seat.view.turn, None, worker_id)
    if counsel.fault:
        await in_turn(_hand_back)(seat, counsel.fault, asked_at)
        return None
    given = {"fields": counsel.fields, "text": counsel.text, "asked_at": asked_at}
    return Advice(player=seat.player, kind=Player.Help.DELEGATE, turn=seat.view.turn, **given)


def play(advice: Advice) -> None:
    moves.play_delegated(advice, advice.player.match.erasures)


def _hand_back(seat: Seat, fault: str, asked_at: datetime) -> None:
    with locked(seat.player.match_id) as table:
        player = table.players[seat.player.seat]
        if player.is_delegated and player.asked_at == seat.player.asked_at:
            assistance.hand_back(table, player, fault, asked_at)


async def _counsel(seat: Seat, turn: int | None, draft: Fields | None, worker_id: int) -> Counsel:
    """Whatever goes wrong in an assistant, its person is told and plays on."""
    try:
        if seat.terms.is_the_experts:
            return await _of_the_expert(seat, draft)
        assistant = await in_turn(Assistant.at)(seat, turn, worker_id)
        if assistant is None:
            return _OUT_OF_ORDER
        return await (assistant.comment(draft) if seat.player.help == Player.Help.COACH else assistant.propose())
    except (Refused, DatabaseError):
        raise
    except Exception:
        logger.exception("The assistant of player %s failed.", seat.player.pk)
        return _OUT_OF_ORDER


async def _of_the_expert(seat: Seat, draft: Fields | None) -> Counsel:
    if seat.player.help != Player.Help.COACH:
        return await think(seat.player.match, partial(expert.propose, seat))
    if draft is None:
        # A review reads the database, and rests as it goes.
        return await database_sync_to_async(expert.look_back, thread_sensitive=False)(seat)
    return await think(seat.player.match, partial(expert.comment, seat, draft))
