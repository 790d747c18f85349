"""The results of benchmarks that staff have published."""

import secrets

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from games.agents.benchmarks import suites
from games.agents.contests import schedules
from games.models import Benchmark, Player
from games.play import occupants
from games.play.errors import Refused
from games.play.lobby.setup import create_match
from games.play.occupants import Occupant
from games.rules import GAMES
from games.views.lobby import new_host

_MOST_LISTED = 20


def published() -> QuerySet[Benchmark]:
    return Benchmark.objects.exclude(published_at=None).only("variant", "published_at").order_by("-published_at")


def result(request: HttpRequest, pk: int) -> HttpResponse:
    benchmark = get_object_or_404(published(), pk=pk)
    stages = enumerate(suites.read(benchmark.suite).games)
    context = {
        "benchmark": benchmark,
        "result": benchmark.published,
        "games": GAMES.values(),
        "panels": [(number, stage.title) for number, stage in stages if stage.panel],
        "others": published().exclude(pk=pk)[:_MOST_LISTED],
    }
    return render(request, "benchmarks/published.html", context)


@require_POST
def play_the_panel(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """In a seat that is drawn by lot, and on a fresh deal, since the suite's own are public."""
    stage = dict(enumerate(suites.read(get_object_or_404(published(), pk=pk).suite).games)).get(number)
    if stage is None or not stage.panel:
        raise Http404
    own, lineup = secrets.choice(schedules.against("", stage.panel, stage.players, secrets.randbelow(2)))
    try:
        host = new_host(request)
        seats = [
            occupants.person(host) if at == own else Occupant(Player.Kind.BOT, bot) for at, bot in enumerate(lineup)
        ]
        return redirect(create_match(stage.variant, seats, options=stage.options, host=host))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("benchmark", pk)
