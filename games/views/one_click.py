"""Tables that are made in one click."""

import secrets

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from games.agents import availability
from games.models import LanguageModel, Match
from games.play import occupants
from games.play.errors import Refused
from games.play.lobby import shelf
from games.play.lobby.setup import create_casual_match, create_match, usual_referee
from games.rules.core import AnyGame
from games.rules.scenarios.option import FIRST_ROLE
from games.views.access import game_or_404
from games.views.lobby import new_host


def go_to(request: HttpRequest, url: str) -> HttpResponse:
    """A finished table's buttons come over its socket, with no form, so htmx sends them."""
    return HttpResponseClientRedirect(url) if request.headers.get("HX-Request") else redirect(url)


@require_POST
def play_now(request: HttpRequest, slug: str) -> HttpResponse:
    game = game_or_404(slug)
    try:
        if "scenario" in request.POST:
            match = _in_a_scenario(request, game)
        else:
            match = _against_a_model(request, game) if "model" in request.POST else _against_bots(request, game)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return go_to(request, reverse("lobby"))
    return go_to(request, match.get_absolute_url())


def _against_bots(request: HttpRequest, game: AnyGame) -> Match:
    level = request.POST.get("level")
    bot = occupants.bot_of_level(game, level) if level else occupants.casual_bot(game)
    host = new_host(request)
    bot = occupants.with_sites_voice(bot, game, host)
    return create_casual_match(game, [occupants.person(host), *[bot] * (game.usual_seats - 1)], host=host)


def _in_a_scenario(request: HttpRequest, game: AnyGame) -> Match:
    """In a role that is drawn at random."""
    entry = shelf.called(request.POST["scenario"], shelf.ready())
    if entry is None or entry.game is not game:
        raise Refused(f"{game.title} has no such scenario.")
    host = new_host(request)
    bot = occupants.with_sites_voice(occupants.casual_bot(game), game, host)
    options = {**entry.options, FIRST_ROLE.name: secrets.randbelow(len(entry.scenario["roles"]))}
    seats = [occupants.person(host), *[bot] * (game.usual_seats - 1)]
    return create_match(next(iter(game.variants)), seats, options=options, host=host)


def _against_a_model(request: HttpRequest, game: AnyGame) -> Match:
    """At the smallest table and in one seat, since each seat is paid for and reads all the others."""
    model = LanguageModel.objects.open_to(request.user).called(request.POST["model"])
    if model is None:
        raise Refused("That model is not open to you. It may need an account, or have been taken away.")
    host, seats = new_host(request), game.seats[0]
    if obstacle := availability.obstacle(model, host, usual_referee(game), seats=seats, held=1):
        raise Refused(obstacle)
    bots = [occupants.casual_bot(game)] * (seats - 2)
    return create_casual_match(game, [occupants.person(host), occupants.of_model(model), *bots], host=host)
