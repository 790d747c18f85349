"""Shorthand for setting matches up and moving in them."""

from contextlib import suppress
from random import Random

from django.test import Client

from accounts.models import User
from games.models import LanguageModel, Match, Player
from games.play import knowledge, moves, occupants
from games.play.errors import StaleTurn
from games.play.lobby.setup import create_match
from games.play.occupants import Occupant
from games.play.storage import snapshot

BOT = occupants.STOCK_BOT
OPEN = occupants.NOBODY

# Each seat's numbers are its own, so that a leak can be found by searching for them.
AUCTION_DEAL = {
    "items": ["Jade Frog", "Brass Globe"],
    "values": [[70101, 70102], [70201, 70202], [70301, 70302], [70401, 70402]],
}
TRADE_DEAL = {
    "quantities": [dict.fromkeys(["Wheat", "Wood", "Sheep", "Brick", "Ore"], held) for held in (12, 9)],
    "values": [
        {"Wheat": 4, "Wood": 11, "Sheep": 17, "Brick": 23, "Ore": 47},
        {"Wheat": 6, "Wood": 9, "Sheep": 13, "Brick": 29, "Ore": 37},
    ],
}


def occupant(who):
    if isinstance(who, User):
        return occupants.person(who)
    if isinstance(who, LanguageModel):
        return Occupant(Player.Kind.MODEL, who.name, model_id=who.pk)
    return who


def seat(variant, *who, **settings):
    settings.setdefault("host", who[0] if isinstance(who[0], User) else None)
    return create_match(variant, [occupant(each) for each in who], **settings)


def auction(*who, rounds=1, options=None, **settings):
    deal = AUCTION_DEAL | {"values": AUCTION_DEAL["values"][: len(who)]}
    options = {"num_items": 2, "conversation_rounds": rounds, **(options or {})}
    return seat("BlindAuction-v0", *who, deal=deal, options=options, **settings)


def negotiation(*who, turns=4, options=None, **settings):
    return seat("Negotiation-v0", *who, deal=TRADE_DEAL, options={"max_turns": turns, **(options or {})}, **settings)


def conclave(*who, budget=100, **settings):
    return seat("CharacterConclave-v0", *who, options={"character_budget": budget}, **settings)


def known(match, seat):
    return knowledge.of_seat(snapshot.load(pk=match.pk), seat)


def say(match, seat, text):
    """Play text for any seat, as its own kind of author."""
    author = match.players.get(seat=seat).kind
    return moves.play_text(match.pk, seat, known(match, seat).view.turn, author, text)


def submit(match, user, **fields):
    turn = knowledge.of_user(snapshot.load(pk=match.pk), user.pk).view.turn
    return moves.play_form(match.pk, user.pk, turn, {name.replace("_", "-"): value for name, value in fields.items()})


def play_out(match, bot="greedy"):
    """Finish a match with a bot's choices in every seat."""
    while waiting := knowledge.of_seat(now := snapshot.load(pk=match.pk), None).view.waiting:
        mine = knowledge.of_seat(now, waiting[0])
        text = mine.game.bots[bot](mine.view.game, mine.events, Random(len(mine.events)))
        # A live server plays its own bots, and may be first.
        with suppress(StaleTurn):
            moves.play_text(match.pk, mine.seat, mine.view.turn, now.chairs[mine.seat].kind, text)
    match.refresh_from_db()
    return match


def is_finished(match):
    return Match.objects.filter(pk=match.pk, status=Match.Status.FINISHED).exists()


def client_of(user):
    client = Client()
    if user:
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def session_of(user):
    return client_of(user).cookies["sessionid"].value
