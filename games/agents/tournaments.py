"""Schedules a tournament's matches, a few at a time. The runner plays them like any others."""

from contextlib import suppress
from itertools import combinations
from math import comb
from random import Random

from django.db import transaction
from django.db.models import Max, QuerySet

from games.agents import health
from games.agents.caps import calls_of
from games.models import LanguageModel, Match, ModelCall, Tournament
from games.play import control, occupants
from games.play.errors import Refused
from games.play.setup import create_match, prompt_version_of
from games.rules.deals import MAX_SEED
from games.rules.referee import Referee, check_seed

MAX_MATCHES = 100_000
MAX_CONCURRENCY = 500
# More would keep people's moves waiting for the database.
_STARTED_AT_ONCE = 5


def lineups(agents: list[str], players: int) -> list[list[str]]:
    """The seatings of one deal. Every agent sits in every seat equally often."""
    groups = combinations(agents, players) if len(agents) > players else [tuple(agents)]
    return [
        [group[(seat + shift) % len(group)] for seat in range(players)]
        for group in groups
        for shift in range(len(group))
    ]


def matches_per_deal(tournament: Tournament) -> int:
    agents, players = len(tournament.agents), tournament.players
    return comb(agents, players) * players if agents > players else agents


def size(tournament: Tournament) -> int:
    return tournament.deals * matches_per_deal(tournament)


def matches_done(tournament: Tournament) -> int:
    return tournament.matches.filter(is_replaced=False).exclude(status=Match.Status.RUNNING).count()


def spoilt_matches(tournament: Tournament) -> QuerySet[Match]:
    """Those that resuming would play again."""
    return tournament.matches.filter(is_spoilt=True, is_replaced=False)


def models_of(tournament: Tournament) -> QuerySet[LanguageModel]:
    return LanguageModel.objects.filter(name__in=tournament.agents).order_by("name")


def check(tournament: Tournament) -> None:
    """Spells the agents' names as they are stored. Raises ValueError, naming what is wrong."""
    game = Referee.of(tournament.variant, tournament.options).game
    game.check_seats(tournament.players)
    check_seed(tournament.seed)
    try:
        tournament.agents = [occupants.named(name, game, None).name for name in tournament.agents]
    except Refused as refusal:
        raise ValueError(str(refusal)) from None
    if len(set(tournament.agents)) < len(tournament.agents):
        raise ValueError("Name each agent once. With fewer agents than seats, they take several each.")
    if not 1 <= size(tournament) <= MAX_MATCHES:
        raise ValueError(f"That makes {size(tournament):,} matches; a tournament has 1 to {MAX_MATCHES:,}.")
    if not 1 <= tournament.concurrency <= MAX_CONCURRENCY:
        raise ValueError(f"Concurrency must be from 1 to {MAX_CONCURRENCY}.")
    if min(tournament.cap_dollars or 0, tournament.cap_tokens or 0) < 0:
        raise ValueError("A cap cannot be negative.")
    unpriced = models_of(tournament).filter(input_price=None).first()
    if unpriced and tournament.cap_dollars is not None and tournament.cap_tokens is None:
        raise ValueError(f"{unpriced} has no prices, so a cap in dollars would not hold it. Cap the tokens too.")


def playable(only: int | None) -> list[int]:
    running = Tournament.objects.filter(status=Tournament.Status.RUNNING)
    ours = running.filter(pk=only) if only else running.filter(is_run_by_server=True)
    return list(ours.values_list("pk", flat=True))


@transaction.atomic
def advance(tournament_id: int) -> bool:
    """Start a few more matches, up to the concurrency, or mark the tournament finished. True if it started any."""
    tournament = Tournament.objects.select_for_update(no_key=True).get(pk=tournament_id)
    in_play = tournament.matches.filter(status=Match.Status.RUNNING).count()
    if tournament.status != Tournament.Status.RUNNING or in_play >= tournament.concurrency:
        return False
    fixtures = _next_fixtures(tournament, min(tournament.concurrency - in_play, _STARTED_AT_ONCE))
    if not fixtures:
        if not in_play:
            Tournament.objects.filter(pk=tournament_id).update(status=Tournament.Status.FINISHED)
        return False
    game = Referee.of(tournament.variant, {}).game
    try:
        entrants = {name: occupants.named(name, game, None) for name in tournament.agents}
    except Refused as refusal:
        pause(tournament_id, str(refusal))
        return False
    seatings = lineups(tournament.agents, tournament.players)
    prompt_version = prompt_version_of(tournament.matches.all())
    for fixture in fixtures:
        deal, seating = divmod(fixture, len(seatings))
        create_match(
            tournament.variant,
            [entrants[name] for name in seatings[seating]],
            options=tournament.options,
            seed=Random(f"{tournament.seed}/{deal}").randrange(MAX_SEED),
            # With no clock, an interrupted tournament waits, and a queue for the model costs it nothing.
            turn_seconds=None,
            purpose=Match.Purpose.TOURNAMENT,
            tournament=tournament,
            fixture=fixture,
            prompt_version=prompt_version,
        )
    return True


def _next_fixtures(tournament: Tournament, most: int) -> list[int]:
    """Those to be played again come first."""
    standing = tournament.matches.filter(is_replaced=False)
    vacant = tournament.matches.filter(is_replaced=True).exclude(fixture__in=standing.values("fixture"))
    again = vacant.order_by("fixture").values_list("fixture", flat=True).distinct()[:most]
    last = tournament.matches.aggregate(last=Max("fixture"))["last"]
    new = range(0 if last is None else last + 1, size(tournament))
    return [*(fixture or 0 for fixture in again), *new[:most]][:most]


def pause(tournament_id: int, reason: str) -> None:
    running = Tournament.objects.filter(pk=tournament_id, status=Tournament.Status.RUNNING)
    running.update(status=Tournament.Status.PAUSED, pause_reason=reason)


def resume(tournament_id: int, *, in_server: bool) -> int:
    """Also sets the spoilt matches aside, so that they are played again. Returns how many."""
    tournament = Tournament.objects.get(pk=tournament_id)
    for match_id in list(spoilt_matches(tournament).filter(status=Match.Status.RUNNING).values_list("pk", flat=True)):
        with suppress(Refused):
            control.abort(match_id)
    with transaction.atomic():
        tournament = Tournament.objects.select_for_update(no_key=True).get(pk=tournament_id)
        replaced = spoilt_matches(tournament).exclude(status=Match.Status.RUNNING).update(is_replaced=True)
        if replaced or tournament.status != Tournament.Status.FINISHED:
            tournament.status, tournament.pause_reason = Tournament.Status.RUNNING, ""
            tournament.is_run_by_server = in_server
            tournament.save(update_fields=["status", "pause_reason", "is_run_by_server"])
    models_of(tournament).update(turns_lost=0)
    return replaced


def pause_for(call: ModelCall, tournament_id: int) -> bool:
    """Stop for a fault that would spoil every match to come, and leave its turn open. Returns whether it did."""
    if call.outcome == ModelCall.Outcome.BAD_REQUEST and not health.is_failing_throughout(call.model):
        calls = calls_of(Tournament(pk=tournament_id)).filter(model=call.model)
        earlier = calls.filter(player=call.player, turn=call.turn, outcome=call.outcome).exclude(pk=call.pk)
        # One prompt that a working model always refuses must not stop the tournament for good.
        if earlier.exists() and calls.filter(outcome=ModelCall.Outcome.OK).exists():
            return False
    pause(tournament_id, f"{call.model}: {health.explained(call)}")
    return True
