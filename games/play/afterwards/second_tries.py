"""“Try again from here”: a player's own fork of a finished match."""

import secrets
from collections.abc import Sequence

from django.db import transaction
from django.db.models import F

from accounts.models import User
from games.models import Fork, LanguageModel, Match, Player, Staging
from games.play import occupants
from games.play.afterwards import reviews
from games.play.afterwards.copying import ENTRY_FIELDS, Entry, copy_log_in_steps, open_copy
from games.play.erasure.words import rewritten
from games.play.errors import Refused
from games.play.lobby.setup import USUAL_TURN_SECONDS, create_match
from games.play.occupants import Occupant
from games.play.storage.pacing import Pace
from games.rules import reviewing
from games.rules.cast import Level
from games.rules.core import Deal
from games.rules.reviewing import Step

_IN_A_PERSONS_PLACE = Occupant(Player.Kind.BOT, occupants.BOT_PREFIX + Level.MEDIUM)
_UNHEARD = "…"


def seats_with_secrets(match: Match, players: Sequence[Player], seat: int) -> list[int]:
    """The rivals whose secrets a second try must not use: it could be played until it had given them all away."""
    if match.reveal_afterwards:
        return []
    return [each.seat for each in players if each.seat != seat and each.kind in (Player.Kind.PERSON, Player.Kind.AGENT)]


def try_again(parent: Match, user: User, seat: int, decision: int) -> Match:
    """From just before one of the seat's decisions, counted from 0."""
    players, steps = list(parent.players.order_by("seat")), reviews.stored_steps(parent)
    places = reviewing.places_of_decisions(steps, seat)
    if decision not in range(len(places)):
        raise Refused("That is not one of your moves in this match.")
    after_move = reviewing.start_of_turn(parent.referee.game, steps, places[decision])
    hidden = seats_with_secrets(parent, players, seat)
    seats = [occupants.person(user) if player.seat == seat else _in_place_of(player, user) for player in players]

    def inherited(start: int, end: int) -> list[Entry]:
        shared = parent.moves.filter(number__gt=start, number__lte=end).order_by("number")
        entries = [each | {"is_inherited": True} for each in shared.values(*ENTRY_FIELDS, seat=F("player__seat"))]
        fields = parent.referee.game.word_fields
        return [_as_heard_by(seat, entry, fields) if hidden else entry for entry in entries]

    deal = _deal(parent, steps[:after_move], seat, hidden)
    # A deleted account's name must not stay behind in the fork.
    agents = [Player.Kind.PERSON if each.user_id else each.name for each in seats]
    with transaction.atomic():
        staging = Staging.objects.create()
        match = create_match(
            parent.variant,
            seats,
            options=parent.referee.options,
            # So its bots are the same characters, and answer the same play in the same way.
            seed=parent.seed,
            deal=deal,
            turn_seconds=parent.turn_seconds or USUAL_TURN_SECONDS,
            host=user,
            purpose=Match.Purpose.FORK,
            fork=Fork.objects.create(parent=parent, after_move=after_move, agents=agents),
            prompt_version=parent.prompt_version,
            staging_id=staging.pk,
        )
    copy_log_in_steps(match.pk, after_move, inherited, Pace())
    open_copy(match.pk)
    staging.delete()
    return match


def _in_place_of(player: Player, user: User) -> Occupant:
    if player.kind == Player.Kind.BOT:
        return occupants.same_bot(player, user)
    if model := LanguageModel.objects.open_to(user).filter(pk=player.model_id or 0, is_down=False).first():
        return occupants.of_model(model)
    return _IN_A_PERSONS_PLACE


def _deal(parent: Match, steps: Sequence[Step], seat: int, hidden: Sequence[int]) -> Deal:
    referee, deal = parent.referee, parent.deal or {}
    if not (hidden and referee.game.engine):
        return deal
    known = [event for step in steps for event in step.ruling.events if event.is_known_to(seat)]
    return referee.game.engine.redeal(referee.options, deal, hidden, known, secrets.SystemRandom())


def _as_heard_by(seat: int, entry: Entry, word_fields: tuple[str, ...]) -> Entry:
    """Without the words that others whispered among themselves."""
    if entry["seat"] == seat:
        return entry
    messages = [event for event in entry["events"] if event["kind"] == "message"]
    heard = {each["data"]["text"] for each in messages if each["audience"] is None or seat in each["audience"]}
    unheard = {each["data"]["text"] for each in messages} - heard
    told = {
        name: rewritten(entry[name], lambda text: _UNHEARD if text in unheard else text, word_fields)
        for name in ("action", "events")
    }
    return {**entry, **told, "raw_text": "", "reasoning": ""}
