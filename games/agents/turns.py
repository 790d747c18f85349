"""Plays one turn for a bot, a stand-in or a model."""

import asyncio
from contextlib import suppress
from random import Random, uniform

from django.conf import settings
from django.utils import timezone

from games.agents import health, kept_settings, ledger, tournaments
from games.agents.asking import ask, seconds_until
from games.agents.background_db import in_turn
from games.agents.ledger import Purpose
from games.agents.prompts import Prompt
from games.models import LanguageModel, Match, ModelCall, Move, Player
from games.play import clock, knowledge, moves, snapshot, statements
from games.play.errors import Refused
from games.play.knowledge import Knowledge
from games.play.occupants import BOT_PREFIX, USUAL_BOT
from games.rules import observation
from games.rules.referee import SeatView
from games.rules.replies import parted

_MOST_OF_THE_CLOCK = (0.6, 0.9)


async def take_turn(match_id: int, player_id: int, worker_id: int) -> None:
    # If the table has moved on meanwhile, the runner looks at it afresh.
    with suppress(Refused):
        await _take_turn(match_id, player_id, worker_id)


async def _take_turn(match_id: int, player_id: int, worker_id: int) -> None:
    player, known, paid_for = await in_turn(_load)(match_id, player_id)
    view = known.view
    if not (view and player.asked_at and player.is_played_by_server and known.is_asked):
        return
    reasoning = ""
    if player.model and not player.has_stand_in:
        call = paid_for or await _model_answer(player, known, view, worker_id)
        if call.outcome != ModelCall.Outcome.OK:
            if await _got_more_time(player):
                return
            if await in_turn(_pauses_tournament)(call, player.match.tournament_id):
                return
            await in_turn(clock.run_out)(player.match_id, player.seat, view.turn)
            if known.is_blind and player.deadline:
                # Keep the claim, or the turn would be tried again and again until its deadline.
                await asyncio.sleep(seconds_until(player.deadline) + clock.BEAT.total_seconds())
            return
        author, text, reasoning = Move.Author.MODEL, call.text, call.reasoning
    else:
        author = Move.Author.STAND_IN if player.has_stand_in else Move.Author.BOT
        text = bot_text(USUAL_BOT if player.has_stand_in else player.name, known, player.match.seed)

    # A match with no clock is a batch job that nobody is following.
    if turn_seconds := player.match.turn_seconds:
        pause = human_pace(text, turn_seconds) if known.is_blind else settings.BOT_PAUSE_SECONDS
        await asyncio.sleep(pause - (timezone.now() - player.asked_at).total_seconds())
    await in_turn(moves.play_text)(match_id, player.seat, view.turn, author, text, reasoning, player.match.erasures)


async def _got_more_time(player: Player) -> bool:
    """As when the machine has slept. The runner then takes the turn up afresh, with its new deadline."""
    if player.deadline is None:
        return False
    while not await in_turn(clock.is_running)():  # noqa: ASYNC110
        await asyncio.sleep(clock.BEAT.total_seconds())
    later = Player.objects.filter(pk=player.pk, asked_at=player.asked_at, deadline__gt=player.deadline)
    return await in_turn(later.exists)()


def _pauses_tournament(call: ModelCall, tournament_id: int | None) -> bool:
    stops = health.note_lost_turn(call) or call.outcome == ModelCall.Outcome.CAPPED
    return stops and tournament_id is not None and tournaments.pause_for(call, tournament_id)


def bot_text(name: str, known: Knowledge, seed: int) -> str:
    """The same match and turn always get the same answer."""
    assert known.view
    bot = known.game.bots[name.removeprefix(BOT_PREFIX)]
    return bot(known.view.game, known.events, Random(f"{seed}/{known.seat}/{known.view.turn}"))


def human_pace(text: str, turn_seconds: int) -> float:
    """Seconds from being asked to answering."""
    typing = len(parted(text).said) / uniform(*settings.BLIND_CHARACTERS_PER_SECOND)
    return min(uniform(*settings.BLIND_THINKING_SECONDS) + typing, turn_seconds * uniform(*_MOST_OF_THE_CLOCK))


def _load(match_id: int, player_id: int) -> tuple[Player, Knowledge, ModelCall | None]:
    """Also any answer that was paid for before a restart, and never became a move."""
    match, players = statements.match_and_players("id", match_id)
    player = next(each for each in players if each.pk == player_id)
    player.match, known = match, knowledge.of_seat(snapshot.with_events(match, players), player.seat)
    if not (player.model_id and known.view):
        return player, known, None
    (player.model,) = statements.select(LanguageModel, "id", player.model_id)
    return player, known, ledger.answer_to(player, known.view.turn)


async def _model_answer(player: Player, known: Knowledge, view: SeatView, worker_id: int) -> ModelCall:
    assert player.model
    referee = player.match.referee
    prompt = Prompt(
        observation.briefing(referee, view.game),
        tuple(observation.narrate(referee, event) for event in known.events),
        observation.closing(referee, view),
    )
    kept = await in_turn(kept_settings.of_seat)(player) if player.match.purpose in Match.STUDY_PURPOSES else {}
    purpose = Purpose(worker_id, player.match, player, view.turn, kept)
    return await ask(kept_settings.applied(player.model, kept), prompt, purpose, player.deadline)
