from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from games.models import Player, Rating
from games.research.ratings import PROVISIONAL_BELOW
from games.rules import GAMES
from games.templatetags.charts import Scale
from games.views.access import game_or_404
from games.views.benchmarks import published

_SIGMAS = 1.96
_MOST_LISTED = 200


def leaderboard(request: HttpRequest, slug: str = next(iter(GAMES))) -> HttpResponse:
    game, is_clean = game_or_404(slug), "clean" in request.GET
    ratings = list(
        Rating.objects.filter(game=slug, is_clean=is_clean)
        .filter(Q(user=None) | Q(user__is_guest=False) | Q(user=request.user.pk or 0))
        .annotate(low=F("mu") - _SIGMAS * F("sigma"), high=F("mu") + _SIGMAS * F("sigma"))
        .select_related("user")
        .order_by("-low")[:_MOST_LISTED]
    )
    scale = Scale.covering(end for rating in ratings for end in (rating.low, rating.high))
    rows = [
        {
            "rating": rating,
            "name": rating.user.display_name if rating.user and rating.kind == Player.Kind.PERSON else rating.name,
            "margin": _SIGMAS * rating.sigma,
            "is_provisional": rating.matches < PROVISIONAL_BELOW,
            "x": [scale.across(value) for value in (rating.low, rating.mu, rating.high)],
        }
        for rating in ratings
    ]
    context = {"game": game, "games": GAMES.values(), "rows": rows, "is_clean": is_clean, "enough": PROVISIONAL_BELOW}
    return render(request, "lobby/leaderboard.html", {**context, "benchmark": published().first()})
