"""After the last move: guesses, results and the replay."""

from dataclasses import replace
from typing import NamedTuple
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from accounts.guests import signed_in
from games.live import fragments
from games.models import Guess, Match, Move
from games.play import knowledge
from games.play.afterwards import guessing
from games.play.afterwards.replay import snapshot_at
from games.rules.referee import Result
from games.views.access import absolute, watchable
from games.views.forms import GuessForm

ALL_SEATS = "all"
SENT_BACK = "again"


class Standing(NamedTuple):
    other: knowledge.Neighbour
    score: int
    is_winner: bool
    guess: Guess | None
    stand_in: Guess.StandIn | None
    # How a bot made a choice that takes a judge.
    judged: str


@never_cache
def guess(request: HttpRequest, key: str) -> HttpResponse:
    snapshot = watchable(request, key)
    known = knowledge.of_user(snapshot, request.user.pk)
    results_url = reverse("results", args=[key])
    if (
        known.status != Match.Status.FINISHED
        or known.seat is None
        or known.knows_who_is_who
        or snapshot.chairs[known.seat].has_guessed
    ):
        # Back, or a second tab, must not show a participant who was who before their survey.
        return redirect(known.continue_url if known.continue_url and known.seat is not None else results_url)
    others = [other.seat for other in known.seats if not other.is_me]
    if request.method != "POST":
        form = GuessForm(others, request.GET if SENT_BACK in request.GET else None)
        return render(request, "afterwards/guess.html", {"known": known, "form": form})
    form = GuessForm(others, request.POST)
    if not form.is_valid():
        # Back would ask the browser to send the form again, if this were a page.
        return redirect(f"{request.path}?{urlencode({SENT_BACK: 1} | form.chosen)}")
    guessing.record_guesses(snapshot.match_id, signed_in(request), form.guesses)
    return redirect(known.continue_url or results_url)


@never_cache
def results(request: HttpRequest, key: str) -> HttpResponse:
    snapshot = watchable(request, key)
    known = knowledge.of_user(snapshot, request.user.pk)
    if known.view is None or known.view.outcome is None:
        return redirect("table", key)
    outcome = known.view.outcome
    made = Guess.objects.filter(guesser__match=snapshot.match_id).select_related("subject", "guesser")
    guesses = {each.subject.seat: each for each in made if each.guesser.seat == known.seat and known.knows_who_is_who}
    stand_ins = guessing.stand_ins(snapshot.match_id, [Move.Author.STAND_IN]) if known.knows_who_is_who else {}
    judged, revealed = _how_judged(snapshot.match_id, known), knowledge.secrets_are_revealed(snapshot)
    open_hands = [knowledge.of_seat(snapshot, other.seat).view for other in known.seats if revealed or other.is_me]
    context = {
        "known": known,
        "view": known.view.game,
        "hands": [hand.game for hand in open_hands if hand],
        "standings": [
            Standing(
                other,
                outcome.scores[other.seat],
                other.seat in outcome.winners,
                guesses.get(other.seat),
                stand_ins.get(other.seat),
                judged.get(other.seat, ""),
            )
            for other in sorted(known.seats, key=lambda other: -outcome.scores[other.seat])
        ],
        "guessed": len(guesses),
        "guessed_right": sum(each.is_right is not False for each in guesses.values()),
        "guessed_late": any(each.is_late for each in guesses.values()),
        # The seed gives away every seat's deal.
        "seed": Match.objects.get(pk=snapshot.match_id).seed if revealed else None,
    }
    return render(request, "afterwards/results.html", context)


def _how_judged(match_id: int, known: knowledge.Knowledge) -> dict[int, str]:
    judging = known.game.talk.judging if known.game.talk else None
    if judging is None or known.ending != Match.Ending.COMPLETED:
        return {}
    by_model = set(
        Move.objects.filter(match=match_id, meant__has_key="favourites").values_list("player__seat", flat=True)
    )
    return {
        each.seat: judging.by_model if each.seat in by_model else judging.by_rule for each in known.seats if each.level
    }


@never_cache
def replay(request: HttpRequest, key: str) -> HttpResponse:
    snapshot = watchable(request, key)
    viewer = knowledge.of_user(snapshot, request.user.pk)
    if viewer.status != Match.Status.FINISHED:
        return redirect("table", key)
    revealed = knowledge.secrets_are_revealed(snapshot)
    seats = {str(other.seat): other.seat for other in viewer.seats}
    chosen = request.GET.get("seat", ALL_SEATS) if revealed else ""
    sees_all = revealed and chosen not in seats
    seat = seats.get(chosen) if revealed else viewer.seat

    match = Match.objects.get(pk=snapshot.match_id)
    # Refused attempts are no steps: their count is one seat's secret.
    steps = [0, *match.moves.exclude(result=Result.REFUSED).order_by("number").values_list("number", flat=True)]
    asked = request.GET.get("move", "")
    step = min(int(asked), len(steps) - 1) if asked.isdecimal() and len(asked) < 9 else len(steps) - 1
    then = snapshot_at(match, steps[step])

    def as_known_to(holder: int | None) -> knowledge.Knowledge:
        # Whoever's eyes they borrow, the viewer knows who was who only as far as they do themselves.
        return replace(knowledge.of_seat(then, holder), seats=viewer.seats)

    known = as_known_to(seat)
    hands = list(map(as_known_to, seats.values())) if sees_all else [known]
    if revealed and (sees_all or seat != viewer.seat):
        events = knowledge.revealed_events(then)
        known = replace(known, events=[event for event in events if sees_all or event.is_known_to(seat)])
    context = {
        "known": viewer,
        "panels": [(hand.seat, fragments.panel(hand)) for hand in hands],
        "lines": fragments.lines(known, known.events, threaded=False).get(fragments.PUBLIC_THREAD, ""),
        "step": step,
        "last_step": len(steps) - 1,
        "chosen": ALL_SEATS if sees_all else chosen,
        "link": absolute(request, reverse("replay", args=[key])) if revealed else "",
    }
    is_slide = request.headers.get("HX-Request")
    return render(request, "afterwards/replay_board.html" if is_slide else "afterwards/replay.html", context)
