"""Starts the matches that a benchmark lacks. They are a tournament's like any other, and the runner plays them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from games.agents import caps
from games.agents.benchmarks import plan, roster, suites
from games.agents.benchmarks.plan import Table
from games.agents.contests import entrants
from games.models import Benchmark, BenchmarkMatch, CodingRun, Entrant, Match, Player, Tally, Tournament
from games.play.lobby.setup import create_match
from games.play.locking import exclusively
from games.play.occupants import Occupant

# Two benchmarks that need one match must not both start it.
_LOCK = "benchmark matches"


def left(benchmark: Benchmark) -> list[Table]:
    """What it can play, and has no sound match for."""
    have = plan.sound()
    return [table for signature, table in plan.playable(benchmark).items() if signature not in have]


def start_more(benchmark: Benchmark, most: int) -> tuple[int, int]:
    """How many it started, and how many of its matches are in play, for it or for another. Raises Refused."""
    with exclusively(_LOCK):
        _adopt(benchmark, Tournament.objects.filter(status=Tournament.Status.PAUSED))
        wanted = plan.playable(benchmark)
        is_good = Q(match__is_spoilt=False) & ~Q(match__status=Match.Status.CANCELLED)
        # One of its own that was spoilt waits until it is resumed.
        rows = plan.stored().filter(is_good | Q(match__tournament=benchmark.pk))
        taken = dict(rows.values_list("signature", "match__status"))
        due = [(number, table) for number, table in enumerate(wanted.values()) if table.signature not in taken][:most]
        for fixture, table in due:
            _start(benchmark, fixture, table)
    return len(due), sum(taken.get(signature) == Match.Status.RUNNING for signature in wanted)


def seats_of(benchmark: Benchmark, tables: Iterable[Table], prompted: Sequence[Entrant]) -> dict[str, Occupant]:
    """By key, all who sit at these tables. Raises Refused."""
    games = suites.read(benchmark.suite).games
    agents, seated = {each.key: each for each in roster.of_benchmark(benchmark)}, {}
    for key, stage in {key: table.stage for table in tables for key in table.lineup}.items():
        agent = agents.get(key, roster.Agent(key, key))
        found = roster.occupant(agent.name, games[stage].game, prompted)
        seated[key] = replace(found, replies=agent.settings["replies"]) if found.model_id else found
    return seated


def _start(benchmark: Benchmark, fixture: int, table: Table) -> None:
    suite, seated = suites.read(benchmark.suite), seats_of(benchmark, [table], entrants.of_tournament(benchmark))
    stage = suite.games[table.stage]
    seed, options = suite.dealt(stage, table.deal)
    match = create_match(
        stage.variant,
        [seated[key] for key in table.lineup],
        options=options,
        seed=seed,
        turn_seconds=None,
        purpose=Match.Purpose.TOURNAMENT,
        tournament_id=benchmark.pk,
        fixture=fixture,
        prompt_version=suite.prompt_version,
    )
    settings = {each["key"]: each["settings"] for each in benchmark.roster}
    context = {
        "suite": str(suite),
        "deal": table.deal,
        "agents": [{"key": key, "settings": settings.get(key, {})} for key in table.lineup],
        "circle": benchmark.circle if table.tested is None else [],
    }
    BenchmarkMatch.objects.create(match=match, signature=table.signature, context=context)


@transaction.atomic
def take_over(benchmark: Benchmark) -> None:
    """On resuming. A command that was killed leaves its benchmark marked as running, with nobody to play it."""
    with exclusively(_LOCK):
        _adopt(benchmark, Tournament.objects.exclude(status=Tournament.Status.RUNNING, is_run_by_server=True))
    # So that what is new, or could not be read, is read afterwards.
    benchmark.readings.exclude(status=CodingRun.Status.RUNNING, is_run_by_server=True).delete()


def _adopt(benchmark: Benchmark, idle: QuerySet[Tournament]) -> None:
    """Half-played matches go on, in place of being paid for again."""
    fixtures = {signature: number for number, signature in enumerate(plan.playable(benchmark))}
    begun = plan.stored().filter(match__status=Match.Status.RUNNING, match__is_spoilt=False, match__tournament__in=idle)
    rows = begun.exclude(match__tournament=benchmark.pk).values_list("signature", "match", "match__tournament")
    for signature, match_id, owner in list(rows):
        if signature in fixtures and not benchmark.matches.filter(fixture=fixtures[signature], is_replaced=False):
            Match.objects.filter(pk=match_id).update(tournament=benchmark.pk, fixture=fixtures[signature])
            Player.objects.filter(match=match_id, asked_at__isnull=False).update(excused_until=timezone.now())
            # They start again from the calls, some of which have just changed hands.
            Tally.objects.filter(key__in=[caps.tally_of(owner), caps.tally_of(benchmark.pk)]).delete()
