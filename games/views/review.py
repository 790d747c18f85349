"""The expert's review of one's own play, and a second try from any move."""

from dataclasses import dataclass, replace
from itertools import groupby

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import limits
from accounts.guests import signed_in
from games.models import Match, Move
from games.play import knowledge
from games.play.afterwards import reviews, second_tries
from games.play.errors import Refused
from games.play.knowledge import Knowledge
from games.play.storage.pacing import Pace
from games.rules.review import Comparison
from games.views.access import watchable

_NOT_THEIR_OWN: dict[str, str] = {
    Move.Author.CLOCK: "Your time ran out, so the safe move was played.",
    Move.Author.STAND_IN: "A stand-in played this for you.",
    Move.Author.DELEGATE: "Your delegate played this for you.",
}


@dataclass(frozen=True)
class Turn:
    decision: int
    comparisons: list[Comparison]
    remark: str


def own_match(request: HttpRequest, key: str) -> tuple[Match, Knowledge, int]:
    """The seat is their own, or else, or if the address says so, their agent's."""
    snapshot = watchable(request, key)
    known, match = knowledge.of_user(snapshot, request.user.pk), Match.objects.get(pk=snapshot.match_id)
    own = [seat for seat in (known.seat, *known.own_agents) if seat is not None]
    if not own:
        raise PermissionDenied("A review is of your own play, and you have no seat at this table.")
    if not known.has_review:
        raise PermissionDenied("This match has no review.")
    return match, known, next((seat for seat in own if str(seat) == request.GET.get("seat")), own[0])


def not_yet(known: Knowledge) -> HttpResponse | None:
    if known.status != Match.Status.FINISHED:
        return redirect("table", known.key)
    # A second try shows who was who. A study has none.
    return None if known.knows_who_is_who or known.seat is None or known.continue_url else redirect("guess", known.key)


@never_cache
def review(request: HttpRequest, key: str) -> HttpResponse:
    match, known, seat = own_match(request, key)
    if elsewhere := not_yet(known):
        return elsewhere
    players = list(match.players.order_by("seat"))
    (mine,) = reviews.of_players(match, [players[seat]], Pace())
    found, authors = mine.review, mine.authors
    in_order = sorted(found.comparisons, key=lambda each: each.decision)
    context = {
        "known": known,
        "reviewed": replace(known, seat=seat),
        "review": found,
        "counts_loss": any(each.loss is not None for each in in_order),
        "turns": [
            Turn(decision, list(own), _NOT_THEIR_OWN.get(authors[decision], ""))
            for decision, own in groupby(in_order, lambda each: each.decision)
        ],
        "agent": None if seat == known.seat else players[seat],
        "has_decisions": bool(authors) and seat == known.seat and not known.continue_url,
        "keeps_secrets": bool(second_tries.seats_with_secrets(match, players, seat)),
    }
    return render(request, "afterwards/review.html", context)


@require_POST
def try_again(request: HttpRequest, key: str, decision: int) -> HttpResponse:
    match, known, seat = own_match(request, key)
    if elsewhere := not_yet(known):
        return elsewhere
    if seat != known.seat:
        raise PermissionDenied("A second try is of your own play, not your agent's.")
    if known.continue_url:
        raise PermissionDenied("A study's match has no second try.")
    limits.spend(request, "matches_per_account")
    try:
        again = second_tries.try_again(match, signed_in(request), seat, decision)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("review", key)
    messages.info(request, "This is a second try, and it is unrated.")
    return redirect(again)
