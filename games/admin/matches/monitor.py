"""Running tables, who is holding them up, and what staff can do about it."""

from collections.abc import Callable
from datetime import timedelta

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from games.admin.shared.base import desk_page, readable_match, readable_matches
from games.models import Match
from games.play import control as act
from games.play.errors import Refused

_EXTRA_TIME = timedelta(minutes=2)
_MOST_LISTED = 200


def monitor(request: HttpRequest) -> HttpResponse:
    running = readable_matches(request).filter(status=Match.Status.RUNNING)
    longest_waiting = (
        running.select_related("tournament").prefetch_related("players").order_by("changed_at")[:_MOST_LISTED]
    )
    # In an order that no move changes.
    listed = sorted(longest_waiting, key=lambda match: match.pk)
    return desk_page(request, "matches/monitor", "Live tables", matches=listed, count=running.count())


@require_POST
def control(request: HttpRequest, pk: int) -> HttpResponse:
    match, seat = readable_match(request, pk, "control_match"), request.POST.get("seat", "")
    acts: dict[str, tuple[str, Callable[[], None]]] = {
        "pause": ("Paused.", lambda: act.pause(pk)),
        "resume": ("Resumed.", lambda: act.resume(pk)),
        "add_time": ("Added two minutes.", lambda: act.add_time(pk, _EXTRA_TIME)),
        "stand_in": (f"Put a stand-in in seat {seat}.", lambda: act.put_in_stand_in(pk, int(seat))),
        "abort": ("Aborted.", lambda: act.abort(pk)),
    }
    chosen = request.POST.get("act", "stand_in")
    if chosen not in acts or (chosen == "stand_in" and not (seat.isdecimal() and len(seat) < 3)):
        return HttpResponseBadRequest("There is no such act.")
    record, carry_out = acts[chosen]
    try:
        carry_out()
    except Refused as refusal:
        messages.error(request, f"{match}: {refusal}")
    else:
        admin.site.get_model_admin(Match).log_change(request, match, record)
        messages.success(request, f"{match}: {record}")
    return redirect("admin:desk_monitor")
