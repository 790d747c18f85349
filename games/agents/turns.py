"""Plays one turn for a bot, a stand-in or a model."""

import asyncio
from contextlib import suppress
from random import Random, uniform

from channels.db import database_sync_to_async
from django.conf import settings
from django.utils import timezone

from games.agents import ledger, tournaments
from games.agents.asking import Prompt, ask, seconds_until
from games.agents.ledger import Purpose
from games.models import ModelCall, Move, Player
from games.play import clock, knowledge, moves, snapshot
from games.play.errors import Refused
from games.play.knowledge import Knowledge
from games.play.occupants import BOT_PREFIX, USUAL_BOT
from games.rules import observation
from games.rules.referee import SeatView
from games.rules.text import split_reasoning

_MOST_OF_THE_CLOCK = (0.6, 0.9)


async def take_turn(player_id: int, worker_id: int) -> None:
    player, known, pause = await database_sync_to_async(_load)(player_id)
    view = known.view
    if not (view and player.asked_at and player.is_played_by_server and known.is_asked):
        return
    reasoning = ""
    if player.model and not player.has_stand_in:
        call = await _model_answer(player, known, view, worker_id)
        if call.outcome != ModelCall.Outcome.OK:
            if await database_sync_to_async(tournaments.pause_for)(call, player.match.tournament_id):
                return
            await database_sync_to_async(clock.run_out)(player.match_id, player.seat, view.turn)
            if known.is_blind and player.deadline:
                # Keep the claim, or the turn would be tried again and again until its deadline.
                await asyncio.sleep(seconds_until(player.deadline) + clock.BEAT.total_seconds())
            return
        author, text, reasoning = Move.Author.MODEL, call.text, call.reasoning
    else:
        author = Move.Author.STAND_IN if player.has_stand_in else Move.Author.BOT
        text = bot_text(USUAL_BOT if player.has_stand_in else player.name, known, player.match.seed)

    if known.is_blind and player.match.turn_seconds:
        pause = human_pace(text, player.match.turn_seconds)
    await asyncio.sleep(pause - (timezone.now() - player.asked_at).total_seconds())
    with suppress(Refused):
        await database_sync_to_async(moves.play_text)(player.match_id, player.seat, view.turn, author, text, reasoning)


def bot_text(name: str, known: Knowledge, seed: int) -> str:
    """The same match and turn always get the same answer."""
    assert known.view
    bot = known.game.bots[name.removeprefix(BOT_PREFIX)]
    return bot(known.view.game, known.events, Random(f"{seed}/{known.seat}/{known.view.turn}"))


def human_pace(text: str, turn_seconds: int) -> float:
    """Seconds from being asked to answering."""
    typing = len(split_reasoning(text)[0]) / uniform(*settings.BLIND_CHARACTERS_PER_SECOND)
    return min(uniform(*settings.BLIND_THINKING_SECONDS) + typing, turn_seconds * uniform(*_MOST_OF_THE_CLOCK))


def _load(player_id: int) -> tuple[Player, Knowledge, float]:
    player = Player.objects.select_related("match", "model").get(pk=player_id)
    now = snapshot.load(pk=player.match_id)
    # A match with no clock is a batch job that nobody is following.
    pause = settings.BOT_PAUSE_SECONDS if now.turn_seconds else 0
    return player, knowledge.of_seat(now, player.seat), pause


async def _model_answer(player: Player, known: Knowledge, view: SeatView, worker_id: int) -> ModelCall:
    assert player.model
    if paid_for := await database_sync_to_async(ledger.unplayed_answer)(player, view.turn):
        return paid_for
    referee = player.match.referee
    prompt = Prompt(
        observation.briefing(referee, view.game),
        tuple(observation.narrate(referee, event) for event in known.events),
        observation.closing(referee, view),
    )
    return await ask(player.model, prompt, Purpose(worker_id, player.match, player, view.turn), player.deadline)
