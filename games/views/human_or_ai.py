"""The wait for a blind table with strangers."""

from dataclasses import asdict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from games.live import seeking
from games.models import Seeker
from games.play.lobby import casual
from games.play.lobby.setup import usual_referee
from games.views.access import game_or_404
from games.views.lobby import new_host
from games.views.one_click import go_to


@require_POST
def seek(request: HttpRequest, slug: str) -> HttpResponse:
    game = game_or_404(slug)
    seeking.enter(new_host(request), game)
    return go_to(request, reverse("seeking"))


@never_cache
def wait(request: HttpRequest) -> HttpResponse:
    seeker = Seeker.objects.filter(user=request.user.pk or 0).select_related("user").first()
    if seeker is None:
        return redirect("lobby")
    game = game_or_404(seeker.game)
    # The table will draw these for itself, so the rules leave them unsaid.
    _, drawn = casual.draw(game)
    context = {
        "game": game,
        "options": {name: value for name, value in usual_referee(game).public_options.items() if name not in drawn},
        "rivals": game.seats[0] - 1,
        "has_model": seeking.model_for(seeker.user, game) is not None,
        "terms": {"is_blind": True},
    }
    return render(request, "lobby/seeking.html", context)


@require_POST
def report(request: HttpRequest) -> HttpResponse:
    if "gone" in request.POST:
        seeking.step_away(request.user.pk or 0)
        return HttpResponse(status=204)
    standing = seeking.report(request.user.pk or 0)
    return JsonResponse(asdict(standing)) if standing else HttpResponse(status=204)


@require_POST
def cancel(request: HttpRequest) -> HttpResponse:
    if seeking.cancel(request.user.pk or 0):
        return redirect("lobby")
    messages.info(request, "Your table had already been made. You can leave it from there.")
    return redirect("seeking")
