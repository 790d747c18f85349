"""The list of public tables. It is the same for every visitor."""

import asyncio
from functools import lru_cache

from channels.db import database_sync_to_async
from django.db.models import Count, Exists, OuterRef, Q
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString

from games.models import Match, Player
from games.play.afterwards.guessing import seats_yet_to_guess
from games.play.knowledge import GUESSING_TIME

_MOST_LISTED = 20


def listing() -> SafeString:
    # Only a person asks for a rematch, so it stays off the list until onlookers know who was who.
    guessing = seats_yet_to_guess().filter(
        match__rematch=OuterRef("pk"), match__finished_at__gte=timezone.now() - GUESSING_TIME
    )
    public = (
        Match.objects.filter(~Exists(guessing), is_public=True)
        .annotate(seats=Count("players"), free=Count("players", filter=Q(players__kind=Player.Kind.OPEN)))
        .select_related("host")
        .order_by("-created_at")
    )
    context = {
        "waiting": public.filter(status=Match.Status.WAITING, free__gt=0)[:_MOST_LISTED],
        "running": public.filter(status=Match.Status.RUNNING)[:_MOST_LISTED],
    }
    return render_to_string("lobby/tables.html", context)


@lru_cache(maxsize=16)
def listing_after(change: str) -> asyncio.Future[SafeString]:
    """One query and one render for each change, however many lobbies are open."""
    return asyncio.ensure_future(database_sync_to_async(listing)())
