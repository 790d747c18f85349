"""The way in: the lobby, the rules, and new matches."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from accounts import limits
from accounts.guests import user_or_new_guest
from accounts.models import User
from games.live.lobby import listing
from games.models import LanguageModel, Match, Player
from games.play.afterwards import guessing
from games.play.errors import Refused
from games.play.lobby import bot_tables, shelf
from games.play.lobby.setup import create_match, usual_referee
from games.rules import GAMES
from games.views.access import game_or_404
from games.views.forms import NewMatchForm

# Staff have no limit.
_MOST_LISTED = 100


def own_tables(user: User) -> dict[str, Any]:
    """For the list “Your tables”."""
    watched = bot_tables.stoppable_by(user).defer("position").order_by("-created_at")
    return {"open_seats": _open_seats(user), "bot_tables": watched[:_MOST_LISTED]}


def _open_seats(user: User) -> QuerySet[Player]:
    still_open = (Match.Status.WAITING, Match.Status.RUNNING)
    seats = user.seats.filter(kind=Player.Kind.PERSON, match__status__in=still_open)
    seats = seats.exclude(is_reserved=True, match__in=guessing.hidden_rematches(user.pk))
    # When a table of strangers was made could say who sits at it, so it is listed only from its start.
    seats = seats.exclude(match__purpose=Match.Purpose.PLAY, match__reading_until__gt=timezone.now())
    return seats.select_related("match").order_by("-match__created_at")


@never_cache
def lobby(request: HttpRequest) -> HttpResponse:
    context = {
        "games": GAMES.values(),
        "listing": listing(),
        "scenarios": shelf.ready(),
        "models": _on_offer(request),
        "needs_account": _models_need_an_account(request),
    }
    if request.user.is_authenticated:
        context |= own_tables(request.user)
    return render(request, "lobby/lobby.html", context)


def _on_offer(request: HttpRequest) -> QuerySet[LanguageModel]:
    """Only the first few are in view, so those that work come first, and of those the one that Parley runs."""
    return LanguageModel.objects.open_to(request.user).order_by("is_down", "-local_source", "name")


def _models_need_an_account(request: HttpRequest) -> bool:
    is_visitor = not request.user.is_authenticated or request.user.is_guest
    return is_visitor and LanguageModel.objects.filter(access=LanguageModel.Access.MEMBERS).exists()


def rules(request: HttpRequest, slug: str) -> HttpResponse:
    game = game_or_404(slug)
    context = {
        "game": game,
        "options": usual_referee(game).public_options,
        "models": _on_offer(request),
        "treatments": [option for option in game.options if option.is_treatment],
    }
    return render(request, "lobby/rules.html", context)


def new_host(request: HttpRequest) -> User:
    limits.spend(request, "matches_per_address")
    user = user_or_new_guest(request)
    limits.spend(request, "matches_per_account")
    return user


def new_match(request: HttpRequest, slug: str) -> HttpResponse:
    form = NewMatchForm(game_or_404(slug), request.user, request.POST or None)
    if form.is_valid():
        host = new_host(request)
        chosen = ("seed", "turn_seconds", "is_public", "is_blind", "reveal_afterwards")
        try:
            match = create_match(
                form.cleaned_data["variant"],
                form.occupants(host),
                options=form.options,
                host=host,
                help=form.help,
                **{name: form.cleaned_data[name] for name in chosen},
            )
        except Refused as refusal:
            messages.error(request, str(refusal))
        else:
            return redirect(match)
    context = {"form": form, "games": GAMES.values(), "needs_account": _models_need_an_account(request)}
    return render(request, "lobby/new_match.html", context)
