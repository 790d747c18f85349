"""Checks the order for a benchmark, and says what it would cost."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from games.agents.benchmarks import plan, playing, roster, suites
from games.agents.benchmarks.roster import Agent
from games.agents.contests import entrants, tournament_forecast, tournaments
from games.agents.contests.tournament_forecast import Estimate, Sitting
from games.models import Benchmark, Entrant, LanguageModel
from games.play.errors import Refused

MAX_AGENTS = 200
# A query names them all, and some builds of SQLite take only 32,766 values.
MAX_MATCHES = 20_000


def prepare(
    benchmark: Benchmark, names: Sequence[str], prompted: Sequence[Entrant], shared: Sequence[Agent] = ()
) -> None:
    """Fills in a new one's roster and circle. `shared` are from another lab's result. Raises ValueError."""
    suite = suites.read(benchmark.suite)
    try:
        # Each must be able to play every game.
        own, *_ = ([roster.find(name, stage.game, prompted) for name in names] for stage in suite.games)
    except Refused as refusal:
        known = ", ".join(each.name for each in roster.imported())
        raise ValueError(f"{refusal}{f' Imported: {known}.' * bool(known)}") from None
    roster.enter(benchmark, own)
    agents = roster.joined(own, shared, suite.games[0].game)
    if not 1 <= len(agents) <= MAX_AGENTS:
        raise ValueError(f"A benchmark takes 1 to {MAX_AGENTS} agents, and this has {len(agents)}.")
    for entrant in prompted:
        for stage in suite.games:
            entrants.check_room(entrant, stage.referee, stage.players)
    if benchmark.deals < 1:
        raise ValueError("Give at least one deal.")
    if (size := plan.most_tables(suite, benchmark.deals, len(agents))) > MAX_MATCHES:
        raise ValueError(f"That makes {size:,} matches, and the limit is {MAX_MATCHES:,}.")
    roster.enter(benchmark, agents)
    benchmark.players, benchmark.circle = 0, plan.circle_of(benchmark)


def check_limits(benchmark: Benchmark, prompted: Sequence[Entrant]) -> None:
    """Raises ValueError."""
    try:
        seated = playing.seats_of(benchmark, playing.left(benchmark), prompted).values()
    except Refused as refusal:
        raise ValueError(str(refusal)) from None
    called = [benchmark.reader_id or 0, *(each.called_model_id or 0 for each in seated)]
    tournaments.check_limits(benchmark, LanguageModel.objects.filter(pk__in=called).order_by("name"))


def same_as(benchmark: Benchmark) -> Benchmark | None:
    """The latest that was ordered with the same suite, agents and deals."""
    alike = Benchmark.objects.filter(suite=benchmark.suite, deals=benchmark.deals).defer("published").order_by("-pk")
    wanted = (benchmark.agents, benchmark.roster, benchmark.circle)
    return next((each for each in alike if (each.agents, each.roster, each.circle) == wanted), None)


@dataclass(frozen=True)
class Forecast:
    needed: int
    stored: int
    to_play: int
    estimates: list[Estimate]
    remarks: list[str]

    def __str__(self) -> str:
        return f"Matches to play: {self.to_play:,} of {self.needed:,}. Here already: {self.stored:,}."


def forecast(benchmark: Benchmark, prompted: Sequence[Entrant]) -> Forecast:
    """It need not be saved. Raises Refused."""
    games, left = suites.read(benchmark.suite).games, playing.left(benchmark)
    seated = playing.seats_of(benchmark, left, prompted)
    sittings = [
        Sitting(seated[key], games[stage].referee, games[stage].players, times)
        for (key, stage), times in Counter((key, table.stage) for table in left for key in table.lineup).items()
    ]
    estimates = tournament_forecast.of_sittings(sittings, benchmark.reader if left else None)
    needed = {table.signature for table in plan.tables(benchmark)}
    stored = len(needed & plan.sound().keys())
    remarks = tournament_forecast.remarks(estimates) if left else []
    if left and benchmark.reader:
        remarks.append(f"The row of {benchmark.reader} includes its reading of the new matches.")
    remarks += [
        f"{agent.name} has matches under other settings, which do not count for it."
        for agent in roster.of_benchmark(benchmark)
        if left and agent.is_here and roster.has_played_otherwise(agent)
    ]
    if lacking := len(needed) - stored - len(left):
        remarks.append(f"Matches that cannot be played, since they need an imported agent: {lacking:,}.")
    return Forecast(len(needed), stored, len(left), estimates, remarks)
