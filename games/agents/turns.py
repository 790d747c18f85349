"""Plays one turn for a bot, a stand-in, a model or a delegate."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import uniform

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from games.agents import health, kept_settings, ledger, pace
from games.agents.asking import ask, seconds_until
from games.agents.assistants import serving
from games.agents.background_db import in_turn
from games.agents.contests import tournaments
from games.agents.ledger import Purpose
from games.agents.prompting import answers, notes, seat_prompts
from games.agents.talk.voice import Voice
from games.agents.thinking import think
from games.models import Match, ModelCall, Move, Player, Preparation, SeatNotes
from games.play import clock, knowledge, moves, occupants
from games.play.errors import Refused
from games.play.knowledge import Knowledge
from games.play.occupants import BOT_PREFIX, USUAL_BOT, VOICED_BY
from games.play.readings import Hearing, Spoken
from games.play.storage import snapshot
from games.play.storage.snapshot import Snapshot
from games.rules import bots
from games.rules.core import Replies
from games.rules.meanings import BotMove
from games.rules.reader import json_replies
from games.rules.reader.replies import parted
from games.rules.referee import SeatView

_MOST_OF_THE_CLOCK = (0.6, 0.9)


async def take_turn(match_id: int, player_id: int, worker_id: int) -> None:
    # If the table has moved on meanwhile, the runner looks at it afresh.
    with suppress(Refused):
        await _take_turn(match_id, player_id, worker_id)


async def _take_turn(match_id: int, player_id: int, worker_id: int) -> None:
    player, whole, preparation, paid_for = await in_turn(_load)(match_id, player_id)
    known = knowledge.of_seat(whole, player.seat)
    view = known.view
    if not (view and player.asked_at and player.is_played_by_server and known.is_asked):
        return
    new_notes, erasures = None, player.match.erasures
    if player.is_delegated:
        await _play_for_its_person(player, is_disguised=known.is_blind or not known.notice, worker_id=worker_id)
        return
    if player.model and not player.has_stand_in:
        call = paid_for or await _model_answer(player, preparation, known, view, worker_id)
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
        text, reasoning = call.text, call.reasoning
        if preparation and preparation.has_memory:
            noted = notes.taken_from_json(text) if player.replies == Replies.SCHEMA else notes.taken_from(text)
            text, reasoning, new_notes = noted.rest, "\n".join(filter(None, (reasoning, noted.private))), noted.notes
        play = partial(moves.play_text, match_id, player.seat, view.turn, Move.Author.MODEL, text, reasoning, erasures)
    else:
        author = Move.Author.STAND_IN if player.has_stand_in else Move.Author.BOT
        spoken = await _bot_answer(player, whole, known, worker_id)
        text = spoken.move.text
        play = partial(moves.play_bot, match_id, player.seat, view.turn, author, spoken, erasures)

    await _pause(player, text, is_disguised=known.is_blind)
    await in_turn(play if new_notes is None else partial(_play_with_notes, play, new_notes))()


async def _play_for_its_person(player: Player, *, is_disguised: bool, worker_id: int) -> None:
    if advice := await serving.delegates_move(player.match_id, player.pk, worker_id):
        await _pause(player, " ".join(advice.fields.values()), is_disguised=is_disguised)
        await in_turn(serving.play)(advice)


async def _pause(player: Player, text: str, *, is_disguised: bool) -> None:
    # A match with no clock is a batch job that nobody is following.
    if (turn_seconds := player.match.turn_seconds) and player.asked_at:
        pause = human_pace(text, turn_seconds, player.replies) if is_disguised else settings.BOT_PAUSE_SECONDS
        await asyncio.sleep(pause - (timezone.now() - player.asked_at).total_seconds())


@transaction.atomic
def _play_with_notes(play: Callable[[], Move], text: str) -> None:
    """In one commit, so that neither the next turn nor a withdrawal finds the move without its notes."""
    SeatNotes.objects.get_or_create(move=play(), defaults={"text": text})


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


async def _bot_answer(player: Player, whole: Snapshot, known: Knowledge, worker_id: int) -> Spoken:
    voice = await _voice_of(player, whole, known, worker_id)
    if voice:
        await voice.listen()
    favourites = await voice.judge() if voice else ()
    if any(chair.kind == Player.Kind.BOT and VOICED_BY in chair.name for chair in whole.chairs):
        known = await in_turn(_as_heard)(player, whole)
    name = USUAL_BOT if player.has_stand_in else player.name
    move = await think(player.match, partial(bot_move, name, known, player.match.seed, favourites))
    return Spoken(move, await voice.word(move.lines), favourites, "\n".join(voice.remarks)) if voice else Spoken(move)


async def _voice_of(player: Player, whole: Snapshot, known: Knowledge, worker_id: int) -> Voice | None:
    if not (player.voice and known.view) or player.voice.is_down or player.has_stand_in:
        return None
    purpose = Purpose(worker_id, player.match, player, known.view.turn, await _kept_settings(player))
    return Voice(player.voice, player, known, whole.events, purpose)


def _as_heard(player: Player, whole: Snapshot) -> Knowledge:
    hearing = Hearing(player.match, list(player.match.players.all()), player.seat)
    return knowledge.of_seat(replace(whole, events=hearing.retold(whole.events)), player.seat)


def bot_move(name: str, known: Knowledge, seed: int, favourites: tuple[int, ...] = ()) -> BotMove:
    """The same match and turn always get the same answer."""
    assert known.view
    assert known.seat is not None
    name, view = occupants.parted(name)[0].removeprefix(BOT_PREFIX), known.view
    return bots.move(
        known.game, name, view.game, known.events, seed=seed, seat=known.seat, turn=view.turn, favourites=favourites
    )


def human_pace(text: str, turn_seconds: int, replies: str = Replies.TEXT) -> float:
    """Seconds from being asked to answering."""
    found = json_replies.find(text) if replies == Replies.SCHEMA else None
    # A person types neither the JSON nor their thinking.
    said = str(found.fields.get(json_replies.MESSAGE, "")) if found else parted(text).said
    typing = len(said) / uniform(*settings.BLIND_CHARACTERS_PER_SECOND)
    return min(uniform(*settings.BLIND_THINKING_SECONDS) + typing, turn_seconds * uniform(*_MOST_OF_THE_CLOCK))


def _load(match_id: int, player_id: int) -> tuple[Player, Snapshot, Preparation | None, ModelCall | None]:
    """Also any answer that was paid for before a restart, and never became a move."""
    # The match first, so that its players are never older than it is.
    match = Match.everything.get(pk=match_id)
    players = list(match.players.select_related("model", "voice").order_by("seat"))
    player = next(each for each in players if each.pk == player_id)
    whole = snapshot.with_events(match, players)
    if not (player.model_id and whole.position):
        return player, whole, None, None
    preparation = Preparation.objects.filter(player=player).first()
    return player, whole, preparation, ledger.answer_to(player, whole.position.entries[player.seat])


async def _kept_settings(player: Player) -> kept_settings.Settings:
    return await in_turn(kept_settings.of_seat)(player) if kept_settings.may_have_any(player.match) else {}


async def _model_answer(
    player: Player, preparation: Preparation | None, known: Knowledge, view: SeatView, worker_id: int
) -> ModelCall:
    assert player.model
    prompt = seat_prompts.of_match(player.referee, known)
    if player.replies == Replies.SCHEMA:
        has_memory = bool(preparation and preparation.has_memory)
        prompt = seat_prompts.with_schema(prompt, player.model, known, has_memory=has_memory)
    if preparation and preparation.has_memory:
        # Read after the match was, so that the ledger notices a withdrawal that this has missed.
        prompt = await in_turn(seat_prompts.with_memory)(prompt, player, preparation, view.turn)
    kept = await _kept_settings(player)
    instructions = preparation.prompt if preparation else ""
    if player.match.continue_url:
        instructions, prompt = await in_turn(answers.filled)(instructions, prompt, player__match=player.match_id)
    model = seat_prompts.instructed(kept_settings.applied(player.model, kept), instructions)
    if player.deadline and not known.is_blind:
        await in_turn(pace.fit_clock)(model, player, prompt)
    return await ask(model, prompt, Purpose(worker_id, player.match, player, view.turn, kept), player.deadline)
