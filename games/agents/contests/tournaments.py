"""Schedules a tournament's matches, a few at a time. The runner plays them like any others."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import comb
from random import Random
from typing import NamedTuple

from django.db import transaction
from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet
from django.utils import timezone

from games.agents import health
from games.agents.benchmarks import playing
from games.agents.contests import entrants, schedules
from games.models import Entrant, LanguageModel, Match, ModelCall, Player, Tournament
from games.play import control, occupants
from games.play.errors import Refused
from games.play.lobby import casual, neighbours
from games.play.lobby.setup import create_match, prompt_version_of
from games.play.occupants import Occupant, parted
from games.rules import game_of
from games.rules.deals import MAX_SEED
from games.rules.options import Options
from games.rules.referee import Referee, check_seed

Meetings = Tournament.Meetings

MAX_MATCHES = 100_000
MAX_CONCURRENCY = 500
MAX_ROUNDS = 50
# More would keep people's moves waiting for the database.
_STARTED_AT_ONCE = 5


class Place(NamedTuple):
    """The matches of one deal and seating are a series."""

    deal: int
    seating: int
    # From 1.
    round: int


def usual_meetings(agents: Sequence[str], panel: Sequence[str]) -> str:
    return Meetings.ALL if not panel else Meetings.RING if len(agents) > 1 else Meetings.NONE


def usual_players(tournament: Tournament) -> int:
    """Where matches are to grow only in proportion to the agents, the table does not grow with them."""
    seats = game_of(tournament.variant).seats
    wanted = len(tournament.agents) if tournament.meetings == Meetings.ALL else len(tournament.panel) + 1
    return min(max(wanted, seats[0]), seats[-1])


def deals_to_balance(tournament: Tournament) -> int:
    """After so many, each agent has followed each other one equally often."""
    met = len(tournament.agents) if tournament.meetings == Meetings.ALL else 1
    is_mirrored = tournament.players > 2 and len(tournament.panel) > 1
    return max(len(neighbours.rings(min(met, tournament.players))), 1 + is_mirrored)


def matches_per_deal(tournament: Tournament) -> int:
    """In all of its rounds."""
    agents, players = len(tournament.agents), tournament.players
    meetings = {
        Meetings.ALL: comb(agents, players) * players if agents > players else agents,
        Meetings.RING: 2 * agents if agents > 2 else agents,
        Meetings.NONE: 0,
    }[Meetings(tournament.meetings)]
    return (meetings + agents * len(schedules.rivals(tournament.panel, players)) * players) * tournament.rounds


def place_of(tournament: Tournament, fixture: int) -> Place:
    deal, within = divmod(fixture, matches_per_deal(tournament))
    seating, earlier = divmod(within, tournament.rounds)
    return Place(deal, seating, earlier + 1)


def alike(tournament: Tournament, fields: Iterable[str]) -> list[Tournament]:
    """Newest first. Options are compared here, because SQLite would mind the order of their keys."""
    wanted = {name: getattr(tournament, name) for name in fields if name != "options"}
    return [each for each in Tournament.objects.filter(**wanted).order_by("-pk") if each.options == tournament.options]


def size(tournament: Tournament) -> int:
    """Not for a benchmark, whose schedule is its suite's."""
    return tournament.deals * matches_per_deal(tournament)


def matches_done(tournament: Tournament) -> int:
    return tournament.matches.filter(is_replaced=False).exclude(status=Match.Status.RUNNING).count()


def spoilt_matches(tournament: Tournament) -> QuerySet[Match]:
    """With those that staff aborted: all that resuming would play again."""
    return tournament.matches.filter(Q(is_spoilt=True) | Q(status=Match.Status.CANCELLED), is_replaced=False)


def models_of(tournament: Tournament) -> QuerySet[LanguageModel]:
    prompted = Entrant.objects.filter(tournament=tournament.pk or 0).values("model")
    named = [parted(name)[1] for name in tournament.agents]
    return LanguageModel.objects.filter(Q(name__in=named) | Q(pk__in=prompted)).playable()


def check(tournament: Tournament, prompted: Sequence[Entrant] = ()) -> None:
    """Spells the agents' names as they are stored. Raises ValueError, naming what is wrong.

    `prompted` are the entrants of one that is not saved yet.
    """
    referee = Referee.of(tournament.variant, tournament.options, forgiving=True)
    referee.game.check_seats(tournament.players)
    check_seed(tournament.seed)
    for entrant in prompted:
        entrants.check_room(entrant, referee, tournament.players)
    try:
        agents = entrants.seated(tournament, prompted or entrants.of_tournament(tournament))
    except Refused as refusal:
        raise ValueError(str(refusal)) from None
    tournament.agents = [agent.name for agent in agents]
    tournament.replies = {agent.name: agent.replies for agent in agents if agent.model_id}
    models = LanguageModel.objects.filter(pk__in=[agent.called_model_id or 0 for agent in agents]).order_by("name")
    if not agents:
        raise ValueError("Nobody would play. Give at least one bot, model or prompt.")
    if not 1 <= tournament.rounds <= MAX_ROUNDS:
        raise ValueError(f"Rounds must be from 1 to {MAX_ROUNDS}.")
    if tournament.has_memory and not tournament.replies:
        raise ValueError("Only a model can have memory, and these agents are all bots.")
    if len(set(tournament.agents)) < len(tournament.agents):
        raise ValueError("Name each agent once. With fewer agents than seats, they take several each.")
    _check_panel(tournament)
    if not 1 <= size(tournament) <= MAX_MATCHES:
        way_out = " A ring of meetings, or a panel, takes fewer." * (size(tournament) > MAX_MATCHES)
        raise ValueError(f"That makes {size(tournament):,} matches; a tournament has 1 to {MAX_MATCHES:,}.{way_out}")
    check_limits(tournament, models)


def _check_panel(tournament: Tournament) -> None:
    tournament.panel = occupants.panel_of(tournament.panel, game_of(tournament.variant))
    if tournament.meetings == Meetings.NONE and not tournament.panel:
        raise ValueError("Agents who do not meet each other need a panel.")
    if both := [name for name in tournament.panel if name in tournament.agents]:
        raise ValueError(f"{both[0]} is on the panel, so it cannot be an agent too.")


def check_limits(tournament: Tournament, models: QuerySet[LanguageModel]) -> None:
    if not 1 <= tournament.concurrency <= MAX_CONCURRENCY:
        raise ValueError(f"Concurrency must be from 1 to {MAX_CONCURRENCY}.")
    if min(tournament.cap_dollars or 0, tournament.cap_tokens or 0) < 0:
        raise ValueError("A cap cannot be negative.")
    unpriced = models.filter(input_price=None).first()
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
    most = min(tournament.concurrency - in_play, _STARTED_AT_ONCE)
    try:
        if tournament.is_benchmark:
            started, awaited = playing.start_more(tournament.benchmark, most)
        else:
            started, awaited = _start_more(tournament, most), 0
    except Refused as refusal:
        pause(tournament_id, str(refusal))
        return False
    if not (started or in_play or awaited):
        Tournament.objects.filter(pk=tournament_id).update(status=Tournament.Status.FINISHED)
    return bool(started)


def _start_more(tournament: Tournament, most: int) -> int:
    if not (fixtures := _next_fixtures(tournament, most)):
        return 0
    seated = entrants.seated(tournament, entrants.of_tournament(tournament))
    agents = dict(zip(tournament.agents, seated, strict=True))
    agents |= {name: Occupant(Player.Kind.BOT, name) for name in tournament.panel}
    if not tournament.order:
        # By name, so that the order in which they were given decides nothing. It is kept, since names can change.
        tournament.order = sorted(range(len(tournament.agents)), key=tournament.agents.__getitem__)
        tournament.save(update_fields=["order"])
    prompt_version = prompt_version_of(tournament.matches.all())
    for fixture in fixtures:
        place = place_of(tournament, fixture)
        seats = [agents[name] for name in _lineup(tournament, place)]
        # A first round has the deal that a tournament without rounds would.
        later = f"/{place.round}" if place.round > 1 else ""
        create_match(
            tournament.variant,
            _remembering(tournament, fixture, seats) if tournament.has_memory else seats,
            options=_options(tournament, place),
            seed=Random(f"{tournament.seed}/{place.deal}{later}").randrange(MAX_SEED),
            # With no clock, an interrupted tournament waits, and a queue for the model costs it nothing.
            turn_seconds=None,
            purpose=Match.Purpose.TOURNAMENT,
            tournament=tournament,
            fixture=fixture,
            prompt_version=prompt_version,
        )
    return len(fixtures)


def _lineup(tournament: Tournament, place: Place) -> schedules.Lineup:
    """A deal's tables against the panel come first."""
    players, deal = tournament.players, place.deal
    if tournament.only_rotates:
        return schedules.everyone(tournament.agents, players)[place.seating]
    agents = [tournament.agents[number] for number in tournament.order]
    lineups = [lineup for agent in agents for _, lineup in schedules.against(agent, tournament.panel, players, deal)]
    if tournament.meetings == Meetings.ALL:
        lineups += schedules.everyone(agents, players, deal)
    elif tournament.meetings == Meetings.RING:
        lots = {agent: str(number) for number, agent in enumerate(agents)}
        lineups += schedules.in_a_ring(lots, players, f"{tournament.seed}/{deal}", both_ways=True)
    return lineups[place.seating]


def _options(tournament: Tournament, place: Place) -> Options:
    if tournament.only_rotates:
        return dict(tournament.options)
    # A first round has the topic that a tournament without rounds would.
    number = place.deal + tournament.deals * (place.round - 1)
    return casual.for_deal(game_of(tournament.variant), tournament.options, tournament.seed, number)


def _remembering(tournament: Tournament, fixture: int, seats: list[Occupant]) -> list[Occupant]:
    """Each seat has a memory of its own, also where one model holds several."""
    before = Player.objects.filter(match__tournament=tournament, match__fixture=fixture - 1, match__is_replaced=False)
    held = dict(before.values_list("seat", "pk")) if fixture % tournament.rounds else {}
    return [
        replace(each, has_memory=True, remembers=held.get(seat)) if each.model_id else each
        for seat, each in enumerate(seats)
    ]


def _next_fixtures(tournament: Tournament, most: int) -> list[int]:
    """Series that have begun come first, then matches to be played again. Without memory, no match awaits another."""
    length = tournament.rounds if tournament.has_memory else 1
    matches = tournament.matches.alias(earlier=F("fixture") % length).order_by("fixture")
    standing = tournament.matches.filter(is_replaced=False)
    going_on: list[int] = []
    if length > 1:
        # A series stops at a spoilt match, so that nobody remembers one that is then played again.
        sound = matches.filter(earlier__lt=length - 1, is_spoilt=False, is_replaced=False).exclude(finished_at=None)
        latest = sound.filter(~Exists(standing.filter(fixture=OuterRef("fixture") + 1)))
        going_on = [(fixture or 0) + 1 for fixture in latest.values_list("fixture", flat=True)[:most]]
    vacant = matches.filter(is_replaced=True, earlier=0).exclude(fixture__in=standing.values("fixture"))
    again = vacant.values_list("fixture", flat=True).distinct()[:most]
    last = tournament.matches.aggregate(last=Max("fixture"))["last"]
    new = range(0 if last is None else (last // length + 1) * length, size(tournament), length)
    return [*going_on, *(fixture or 0 for fixture in again), *new[:most]][:most]


def pause(tournament_id: int, reason: str) -> None:
    running = Tournament.objects.filter(pk=tournament_id, status=Tournament.Status.RUNNING)
    running.update(status=Tournament.Status.PAUSED, pause_reason=reason)


def resume(tournament_id: int, *, in_server: bool) -> int:
    """Also sets the spoilt matches aside, so that they are played again. Returns how many."""
    tournament = Tournament.objects.get(pk=tournament_id)
    for match_id in list(_to_set_aside(tournament).filter(status=Match.Status.RUNNING).values_list("pk", flat=True)):
        with suppress(Refused):
            control.abort(match_id)
    with transaction.atomic():
        tournament = Tournament.objects.select_for_update(no_key=True).get(pk=tournament_id)
        replaced = _to_set_aside(tournament).exclude(status=Match.Status.RUNNING).update(is_replaced=True)
        if tournament.status == Tournament.Status.PAUSED or not tournament.is_run_by_server:
            # Nobody was playing its open turns, so that time is not thinking time.
            open_turns = Player.objects.filter(match__tournament=tournament, asked_at__isnull=False, claimed_by=None)
            open_turns.update(excused_until=timezone.now())
        # A benchmark may still have messages to read.
        if replaced or tournament.status != Tournament.Status.FINISHED or tournament.is_benchmark:
            tournament.status, tournament.pause_reason = Tournament.Status.RUNNING, ""
            tournament.is_run_by_server = in_server
            tournament.save(update_fields=["status", "pause_reason", "is_run_by_server"])
    if tournament.is_benchmark:
        playing.take_over(tournament.benchmark)
    models_of(tournament).update(turns_lost=0)
    return replaced


def _to_set_aside(tournament: Tournament) -> QuerySet[Match]:
    """A series goes on past an aborted match, so the rounds that remember it are played again too."""
    if not tournament.has_memory:
        return spoilt_matches(tournament)
    first = OuterRef("fixture") - OuterRef("fixture") % tournament.rounds
    so_far = spoilt_matches(tournament).filter(fixture__gte=first, fixture__lte=OuterRef("fixture"))
    found = tournament.matches.filter(Exists(so_far), is_replaced=False).values_list("pk", flat=True)
    return tournament.matches.filter(pk__in=list(found))


def pause_for(call: ModelCall, tournament_id: int) -> bool:
    """Stop for a fault that would spoil every match to come, and leave its turn open. Returns whether it did."""
    if call.outcome == ModelCall.Outcome.BAD_REQUEST and not health.is_failing_throughout(call.model):
        calls = call.model.calls.filter(match__tournament=tournament_id, player__isnull=False)
        earlier = calls.filter(player=call.player, turn=call.turn, outcome=call.outcome).exclude(pk=call.pk)
        # One prompt that a working model always refuses must not stop the tournament for good.
        if earlier.exists() and calls.filter(outcome=ModelCall.Outcome.OK).exists():
            return False
    pause(tournament_id, f"{call.model}: {health.explained(call)}")
    return True
