"""An outside agent's seat, and the match as that seat knows it."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.urls import reverse
from pydantic_core import to_jsonable_python

from accounts.models import ApiToken
from games.api import schemas
from games.models import Match, Player
from games.play import knowledge
from games.play.storage import snapshot
from games.rules.observation import observation
from games.views.access import absolute


def seats_of(token: ApiToken) -> QuerySet[Player]:
    return Player.objects.filter(kind=Player.Kind.AGENT, user=token.user_id, name=str(token)).select_related("match")


def seat_in(token: ApiToken, key: str) -> Player:
    player = seats_of(token).filter(match__key=key).first() if key.isascii() and key.isalnum() else None
    if player is None:
        raise Http404("This agent has no seat in a match with that key.")
    return player


def state(request: HttpRequest, token: ApiToken, match_id: int) -> schemas.State:
    now = snapshot.load(pk=match_id)
    mine = (Player.Kind.AGENT, token.user_id, str(token))
    seat = next((chair.seat for chair in now.chairs if (chair.kind, chair.user_id, chair.name) == mine), None)
    if seat is None:
        raise Http404("This agent no longer has a seat in that match.")
    known = knowledge.of_seat(now, seat)
    view = known.view
    results: Any = None
    if now.position and (outcome := now.position.outcome):
        results = [result | {"reward": outcome.rewards[each]} for each, result in enumerate(now.position.results())]
    is_waiting = now.status == Match.Status.WAITING
    return schemas.State(
        key=now.key,
        variant=now.variant,
        options=dict(known.options),
        status=now.status,
        url=absolute(request, reverse("table", args=[now.key])),
        invite_url=absolute(request, reverse("join", args=[now.invite])) if is_waiting else None,
        seat=seat,
        seats=[schemas.Seat(seat=each.seat, kind=each.kind or None, name=each.name or None) for each in known.seats],
        your_turn=known.seats[seat].is_asked,
        turn=view.turn if view else 0,
        deadline=known.deadline,
        observation=observation(now.referee, view, known.events, known.notice) if view else "",
        view=to_jsonable_python(view.game) if view else None,
        events=[{"kind": event.kind, "actor": event.actor, **event.data} for event in known.events],
        results=results,
    )
