"""A table's page, and the buttons that are not moves."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from accounts import limits
from accounts.guests import signed_in, user_or_new_guest
from accounts.models import User
from games.live import fragments
from games.live.frames import MAX_FRAME_BYTES
from games.models import Match
from games.play import knowledge, occupants
from games.play.afterwards import guessing
from games.play.errors import Refused
from games.play.lobby import bot_tables, seating, setup
from games.play.storage.snapshot import Snapshot
from games.rules.options import Text
from games.rules.text import MAX_CHAT_LENGTH, MAX_DIGITS, MAX_MOVE_LENGTH, digit_zeros
from games.views import assistant, guest_name
from games.views.access import absolute, snapshot_or_404, watchable
from games.views.forms import CLOCKS, agent_choices


def _terms(snapshot: Snapshot) -> dict[str, Any]:
    """What a player is told before sitting down."""
    game = snapshot.referee.game
    options = [
        (option.label, option.shown(value))
        for option in game.options
        # A text is too long for this list. The game's rules give it.
        if option.is_in_forms
        and not (option.secret or isinstance(option, Text))
        and (value := snapshot.referee.options[option.name]) is not None
    ]
    seconds = snapshot.turn_seconds
    # A blind table must not show that its host has deleted their account.
    was_hosted = snapshot.host_id is not None or (snapshot.is_blind and not snapshot.continue_url)
    return {
        "game": game,
        "variant": snapshot.variant,
        "seats": len(snapshot.chairs),
        "clock": CLOCKS.get(seconds, f"{seconds} seconds") if seconds else "No clock",
        "options": options,
        "in_force": snapshot.referee.public_options,
        # Before the start, only whoever chose the deal knows what it is like.
        "is_unusual_deal": not game.is_usual(snapshot.position.state)
        if snapshot.position
        else snapshot.seed_was_chosen,
        "allows_help": snapshot.help is not None and not snapshot.help.is_secret,
        "is_public": snapshot.is_public,
        "is_blind": snapshot.is_blind,
        "reveal_afterwards": snapshot.reveal_afterwards,
        "seed_was_chosen": snapshot.seed_was_chosen and was_hosted and not snapshot.is_fork,
    }


def _script_settings(snapshot: Snapshot) -> dict[str, Any]:
    """What the page needs to time a form, and to read it as the server will."""
    return {
        "turnSeconds": snapshot.turn_seconds,
        "zeros": digit_zeros(),
        "maxDigits": MAX_DIGITS,
        "maxFieldLength": MAX_CHAT_LENGTH,
        "maxMoveLength": MAX_MOVE_LENGTH,
    }


@never_cache
def table(request: HttpRequest, key: str) -> HttpResponse:
    snapshot = watchable(request, key)
    if earlier := guessing.owed_before(snapshot, request.user.pk):
        return redirect("guess", earlier)
    known = knowledge.of_user(snapshot, request.user.pk)
    context = {
        "known": known,
        "terms": _terms(snapshot),
        "stage": fragments.stage(known),
        "regions": fragments.regions(known),
        "script_settings": _script_settings(snapshot),
    }
    if known.view is None:
        link = absolute(request, reverse("join", args=[known.invite])) if known.invite else ""
        context |= {
            "link": link,
            "link_is_local": urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1"),
            "agents": agent_choices(known.game, request.user),
            "may_sit": known.invite and (known.seat is None or not snapshot.chairs[known.seat].is_seated),
        }
        return render(request, "table/room.html", context)

    lines = fragments.lines(known, known.events)
    whispers = known.has_whispers and known.seat is not None
    others = [neighbour.seat for neighbour in known.seats if whispers and not neighbour.is_me]
    context |= {
        "public_lines": lines.get(fragments.PUBLIC_THREAD, ""),
        "whisper_threads": [(other, lines.get(str(other), "")) for other in others],
        "cursor": fragments.cursor(len(known.events)),
        "form": fragments.form(known),
        "assistant": assistant.panel(snapshot, known),
        "max_frame_bytes": MAX_FRAME_BYTES,
        "may_stop": known.is_host and bot_tables.stoppable_by(signed_in(request)).filter(key=key).exists(),
    }
    return render(request, "table/table.html", context)


@never_cache
def join(request: HttpRequest, invite: str) -> HttpResponse:
    snapshot = snapshot_or_404(invite=invite)
    if earlier := guessing.owed_before(snapshot, request.user.pk):
        return redirect("guess", earlier)
    seat = snapshot.seat_of(request.user.pk)
    if seat is not None and snapshot.chairs[seat].is_seated:
        return redirect("table", snapshot.key)
    is_open = snapshot.status == Match.Status.WAITING
    if form := guest_name.form_for(request):
        # A phone's keyboard would cover the invitation.
        form.fields["name"].widget.attrs.pop("autofocus")
    if request.method == "POST" and is_open and (form is None or not form.is_bound or form.is_valid()):
        try:
            user = user_or_new_guest(request)
            if form and form.is_bound:
                guest_name.save(request, form)
            seating.join(snapshot.match_id, occupants.person(user))
        except Refused as refusal:
            messages.error(request, str(refusal))
            return redirect("join", invite)
        return redirect("table", snapshot.key)
    context = {
        "terms": _terms(snapshot),
        "is_open": is_open,
        # The host of a blind table may well be a player at it.
        "host": None if snapshot.is_blind else User.objects.filter(pk=snapshot.host_id or 0).first(),
        "form": form,
        "was_cancelled": snapshot.status == Match.Status.CANCELLED,
        "watch_key": snapshot.key if knowledge.may_watch(snapshot, request.user.pk) else "",
    }
    return render(request, "table/join.html", context)


def _button(action: Callable[..., str | None]) -> Callable[..., HttpResponse]:
    """A POST that acts on a match. It leads where the action says, or back to the table with any refusal."""

    @require_POST
    @wraps(action)
    def view(request: HttpRequest, key: str, **arguments: Any) -> HttpResponse:
        match = get_object_or_404(Match, key=key)
        user_id = request.user.pk
        if user_id is None or not (match.host_id == user_id or match.players.filter(user=user_id).exists()):
            raise PermissionDenied("You have no seat at this table.")
        try:
            target = action(request, match, **arguments)
        except Refused as refusal:
            messages.error(request, str(refusal))
            target = match.get_absolute_url()
        if not request.headers.get("HX-Request"):
            return redirect(target or match)
        # With nowhere to go, the socket brings the change.
        return HttpResponseClientRedirect(target) if target else HttpResponse(status=204)

    return view


@_button
def fill(request: HttpRequest, match: Match) -> None:
    seating.fill(match.pk, signed_in(request), request.POST.get("agent", ""), every="every" in request.POST)


@_button
def remove(request: HttpRequest, match: Match, seat: int) -> None:
    seating.remove(match.pk, signed_in(request), seat)


@_button
def start(request: HttpRequest, match: Match) -> None:
    seating.start_now(match.pk, signed_in(request))


@_button
def cancel(request: HttpRequest, match: Match) -> str:
    seating.cancel(match.pk, signed_in(request))
    return reverse("lobby")


@_button
def leave(request: HttpRequest, match: Match) -> str | None:
    seating.leave(match.pk, signed_in(request))
    resigned = match.status == Match.Status.RUNNING and match.leaving_resigns
    return None if resigned else reverse("lobby")


@_button
def call_off(request: HttpRequest, match: Match) -> str | None:
    seating.call_off(match.pk, signed_in(request))
    # A list of tables has no socket to bring the change.
    listed_at = request.POST.get("listed_at")
    return reverse(listed_at) if listed_at in ("lobby", "profile") else None


@_button
def rematch(request: HttpRequest, match: Match) -> str:
    limits.spend(request, "matches_per_account")
    user = signed_in(request)
    following = setup.rematch(match.pk, user)
    try:
        seating.join(following.pk, occupants.person(user))
    except Refused:
        if Match.objects.filter(pk=following.pk, status=Match.Status.WAITING).exists():
            raise
        # That page says that it began without them, and offers a table of their own.
        return reverse("join", args=[following.invite])
    return following.get_absolute_url()
