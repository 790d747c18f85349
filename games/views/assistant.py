"""A person's own panel for their assistant."""

import json
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from games.models import Match, Player
from games.play import assistance, knowledge
from games.play.errors import Refused
from games.play.knowledge import Knowledge
from games.play.storage.snapshot import Snapshot
from games.views.access import watchable


def panel(snapshot: Snapshot, known: Knowledge) -> dict[str, Any] | None:
    """All that table/assistant/panel.html needs. None for anyone who has no assistant here."""
    if known.help is None or known.view is None or known.seat is None:
        return None
    player = Player.objects.get(match=snapshot.match_id, seat=known.seat)
    is_running = known.status == Match.Status.RUNNING
    advice = player.advice.filter(turn__isnull=not is_running).last()
    latest = player.instructions.last()
    has_next = not known.continue_url or (hasattr(player, "participant") and player.participant.has_next_round)
    is_since = advice and not (latest and latest.created_at > (advice.answered_at or advice.asked_at))
    is_current = advice and is_since and (advice.turn in (None, known.view.turn) or player.delegation)
    return {
        "key": known.key,
        "terms": known.help,
        "kind": player.help,
        "delegation": player.delegation,
        "is_running": is_running,
        "may_look_back": known.status == Match.Status.FINISHED and player.help == Player.Help.COACH and has_next,
        "advice": advice if is_current else None,
        "left": assistance.requests_left(player, known.help),
        "instructions": latest.text if latest else "",
        "longest": assistance.LONGEST_INSTRUCTIONS,
    }


@never_cache
def assistant(request: HttpRequest, key: str) -> HttpResponse:
    snapshot, problem = watchable(request, key), ""
    if knowledge.of_user(snapshot, request.user.pk).help is None:
        raise PermissionDenied("You have no assistant at this table.")
    if request.method == "POST":
        try:
            _act(request, snapshot)
        except Refused as refusal:
            problem = str(refusal)
        snapshot = watchable(request, key)
    own = panel(snapshot, knowledge.of_user(snapshot, request.user.pk))
    if own is None or not request.headers.get("HX-Request"):
        return redirect("table", key)
    if problem:
        own |= {"problem": problem, "instructions": request.POST.get("instructions", own["instructions"])}
    return render(request, "table/assistant/panel.html", {"assistant": own})


def _act(request: HttpRequest, snapshot: Snapshot) -> None:
    who, given = (snapshot.match_id, request.user.pk), request.POST
    match given.get("act"):
        case "choose":
            assistance.choose(*who, given.get("kind", ""))
        case "ask":
            turn = given.get("turn", "")
            assistance.ask(
                *who, int(turn) if turn.isdecimal() and len(turn) < 9 else -1, _draft(given.get("draft", "{}"))
            )
        case "look_back":
            own = panel(snapshot, knowledge.of_user(snapshot, request.user.pk))
            if not (own and own["may_look_back"]):
                raise Refused("Your coach comments on a finished match, while there is another to play.")
            assistance.ask(*who, None, {})
        case "hand_over":
            assistance.hand_over(*who, given.get("instructions", ""))
        case "take_over":
            assistance.take_over(*who)
        case _:
            raise Refused("There is no such request.")


def _draft(sent: str) -> dict[str, str]:
    try:
        fields = json.loads(sent)
    except (ValueError, RecursionError):
        fields = None
    if not (isinstance(fields, dict) and all(isinstance(each, str) for each in fields.values())):
        raise Refused("A draft must be the fields of the form, in JSON.")
    return fields
