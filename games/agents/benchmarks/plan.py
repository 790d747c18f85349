"""The tables that a benchmark needs, and the stored matches that serve them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import QuerySet

from games.agents.benchmarks import roster, suites
from games.agents.benchmarks.roster import Agent
from games.agents.contests import schedules
from games.agents.contests.schedules import Lineup
from games.models import Benchmark, BenchmarkMatch, Match
from games.rules.core import Deal
from games.rules.referee import Referee


@dataclass(frozen=True, slots=True)
class Table:
    # Its place in the suite.
    stage: int
    deal: int
    # By key.
    lineup: Lineup
    # The agent's seat against the panel. None at a meeting, where every seat is an agent's.
    tested: int | None
    signature: str

    @property
    def seats(self) -> Sequence[int]:
        return range(len(self.lineup)) if self.tested is None else [self.tested]


def setting(variant: str, referee: Referee, prompt_version: int, seed: int, deal: Deal) -> str:
    """A digest. It leaves out the options that are as usual, so that a later release's new ones change nothing."""
    usual = Referee.of(variant, {}, forgiving=True).options
    unusual = {name: value for name, value in referee.options.items() if value != usual[name]}
    return roster.digest(variant, unusual, prompt_version, seed, deal)


def signature(of_setting: str, lineup: Sequence[str]) -> str:
    return roster.digest(of_setting, list(lineup))


def tables(benchmark: Benchmark) -> Sequence[Table]:
    """Deal by deal. Two may have one signature, as when an agent is on the panel too."""
    keys = tuple(each["key"] for each in benchmark.roster)
    return _tables(benchmark.suite, benchmark.deals, keys, tuple(benchmark.circle))


@lru_cache(maxsize=8)
def _tables(text: str, deals: int, keys: Lineup, circle: Lineup) -> list[Table]:
    suite, found = suites.read(text), []
    for deal in range(deals):
        for number, stage in enumerate(suite.games):
            seed, options = suite.dealt(stage, deal)
            referee = Referee.of(stage.variant, options, forgiving=True)
            rules = setting(stage.variant, referee, suite.prompt_version, seed, referee.deal(stage.players, seed))
            for tested, lineup in _lineups(stage, deal, seed, keys, circle):
                found.append(Table(number, deal, lineup, tested, signature(rules, lineup)))
    return found


def _lineups(
    stage: suites.Stage, deal: int, seed: int, keys: Lineup, circle: Lineup
) -> Iterator[tuple[int | None, Lineup]]:
    for key in keys:
        yield from schedules.against(key, stage.panel, stage.players, deal)
    if stage.meet and len(circle) > 1:
        # Where the meetings decide strength, who follows whom is balanced within each deal.
        lots = {key: key for key in circle}
        for lineup in schedules.in_a_ring(lots, stage.players, str(seed), both_ways=not stage.panel):
            yield None, lineup


def most_tables(suite: suites.Suite, deals: int, agents: int) -> int:
    """Without making the plan."""
    panels = (len(schedules.rivals(stage.panel, stage.players)) * stage.players for stage in suite.games)
    return deals * agents * (sum(panels) + sum(stage.meet * (1 if stage.panel else 2) for stage in suite.games))


def stored() -> QuerySet[BenchmarkMatch]:
    """Without those of an import that is under way."""
    return BenchmarkMatch.objects.filter(match__in=Match.objects.filter(is_replaced=False))


def sound() -> dict[str, int]:
    """By signature, the match that counts. If two labs have played one, that is the older."""
    rows = stored().filter(match__status=Match.Status.FINISHED, match__is_spoilt=False)
    return dict(rows.order_by("-match__created_at", "match__uid").values_list("signature", "match"))


def playable(benchmark: Benchmark) -> dict[str, Table]:
    """By signature, in order: all that needs no agent from elsewhere."""
    absent = {each["key"] for each in benchmark.roster if not each["is_here"]}
    return {table.signature: table for table in tables(benchmark) if absent.isdisjoint(table.lineup)}


def circle_of(benchmark: Benchmark) -> list[str]:
    """Everyone meets, if they can. With agents that are not here, it is whichever company has most whole meetings."""
    agents = roster.of_benchmark(benchmark)
    everyone, absent = [each.key for each in agents], {each.key for each in agents if not each.is_here}
    if not absent:
        return everyone
    have = sound()

    def whole_meetings(circle: list[str]) -> int:
        rings: defaultdict[tuple[int, int], list[bool]] = defaultdict(list)
        for table in _tables(benchmark.suite, benchmark.deals, (), tuple(circle)):
            rings[table.stage, table.deal].append(table.signature in have or absent.isdisjoint(table.lineup))
        return sum(len(ring) for ring in rings.values() if all(ring))

    companies = [everyone, *_companies(agents, absent), [key for key in everyone if key not in absent]]
    return max(companies, key=whole_meetings)


def _companies(agents: Sequence[Agent], absent: Collection[str]) -> list[list[str]]:
    """The circles of these agents in which an absent one has played."""
    contexts = stored().values_list("context__circle", flat=True)
    keys = {each.key for each in agents}
    circles = {tuple(circle) for circle in contexts if circle and keys.issuperset(circle)}
    return [list(circle) for circle in sorted(circles) if not set(circle).isdisjoint(absent)]
