"""A benchmark's result, as the plain data of results.json. docs/benchmark.md gives the method."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from statistics import fmean
from typing import Any

from django.db.models import QuerySet

from games.agents.benchmarks import plan, roster, suites
from games.agents.benchmarks.plan import Table
from games.agents.benchmarks.suites import Stage, Suite
from games.models import Benchmark, Match, MessageReading
from games.research import talk_measures
from games.research.benchmarks import ranking, seats
from games.research.benchmarks.seats import Seat
from games.research.stats import clusters, intervals
from games.research.stats.dependence import Shares
from games.research.stats.intervals import RATE, Bounds, Estimate, Point
from games.research.stats.pooling import Counted

FORMAT, VERSION = "parley-benchmark", 1
PEOPLE = "People"
_NOT_NEGATIVE: Bounds = (0, inf)
_DIGITS = 6

Json = dict[str, Any]
# An agent's seats in one game, against the panel or at meetings, by deal.
_Deals = dict[int, list[Seat]]


@dataclass(frozen=True)
class _Record:
    """All of one agent's play that counts."""

    # By the game's place in the suite.
    at_panel: dict[int, _Deals]
    at_meetings: dict[int, _Deals]
    # Each seat once.
    seats: list[tuple[Seat, Shares]]

    def decisive(self, number: int, stage: Stage) -> _Deals:
        return (self.at_panel if stage.panel else self.at_meetings).get(number, {})


def served(benchmark: Benchmark) -> list[tuple[Table, int]]:
    """Each table that has a sound match, with that match."""
    have = plan.sound()
    return [(table, have[table.signature]) for table in plan.tables(benchmark) if table.signature in have]


def matches_of(benchmark: Benchmark) -> QuerySet[Match]:
    return Match.objects.filter(pk__in=sorted({match_id for _, match_id in served(benchmark)}))


def of_benchmark(benchmark: Benchmark, *, may_wait: bool = True) -> Json:
    suite, agents, found = suites.read(benchmark.suite), roster.of_benchmark(benchmark), dict(served(benchmark))
    by_key = _records(plan.tables(benchmark), found, seats.of_matches(set(found.values()), may_wait=may_wait))
    records = {agent.name: by_key[agent.key] for agent in agents}
    strengths = {name: _strengths(suite, record) for name, record in records.items()}
    having = [own for own in strengths.values() if any(own)]
    pooled = [number for number in range(len(suite.games)) if having and all(own[number] for own in having)]
    overall = {name: _pooled([own[number] for number in pooled]) for name, own in strengths.items()}
    places, pairs = ranking.rank({name: values for name, values in overall.items() if values})
    ranks = {place.agent: {"rank": place.rank, "rank_range": [place.best, place.worst]} for place in places}
    ranks |= {name: {"rank": None, "rank_range": None} for name in sorted(records) if name not in ranks}
    models = {agent.name for agent in agents if agent.settings}
    read = MessageReading.objects.filter(message__match__in=set(found.values()), is_model_labelled=True)
    return {
        "format": FORMAT,
        "version": VERSION,
        "suite": {"name": suite.name, "version": suite.version, "games": _games(suite, pooled)},
        "deals": benchmark.deals,
        "matches": len(set(found.values())),
        "matches_missing": len({table.signature for table in plan.tables(benchmark) if table not in found}),
        "readers": sorted(set(read.values_list("reader", flat=True))),
        "ranking": [
            {"agent": name, "is_model": name in models, **rank, **_row(suite, records[name], overall[name], pooled)}
            for name, rank in ranks.items()
        ],
        "pairs": [_pair(pair) for pair in pairs],
        "use": {name: _use(records[name].seats) for name in ranks if name in models},
        "people": _people(suite, may_wait),
    }


def _records(
    tables: Sequence[Table], found: Mapping[Table, int], played: Mapping[tuple[int, int], Seat]
) -> defaultdict[str, _Record]:
    """By key. An agent's deal of a game counts only if it is whole, so that its seats stay balanced."""
    units: defaultdict[tuple[str, bool, int, int], list[tuple[int | None, int]]] = defaultdict(list)
    for table in tables:
        for seat in table.seats:
            units[table.lineup[seat], table.tested is None, table.stage, table.deal].append((found.get(table), seat))
    records: defaultdict[str, _Record] = defaultdict(lambda: _Record(defaultdict(dict), defaultdict(dict), []))
    seen: set[tuple[int, int]] = set()
    for (key, is_meeting, stage, deal), planned in units.items():
        places = [(match_id, seat) for match_id, seat in planned if match_id]
        if len(places) == len(planned):
            record = records[key]
            (record.at_meetings if is_meeting else record.at_panel)[stage][deal] = [played[at] for at in places]
            record.seats.extend((played[at], ranking.of_deal(deal)) for at in places if at not in seen)
            seen.update(places)
    return records


def _scores(deals: _Deals) -> dict[int, float]:
    return {deal: fmean(seat.score for seat in own) for deal, own in deals.items()}


def _losses(deals: _Deals) -> dict[int, float]:
    losses = {deal: [seat.loss for seat in own if seat.loss is not None] for deal, own in deals.items()}
    return {deal: fmean(own) for deal, own in losses.items() if len(own) == len(deals[deal])}


def _strengths(suite: Suite, record: _Record) -> list[dict[int, float]]:
    return [
        {deal: stage.in_strength(score - stage.zero) for deal, score in _scores(record.decisive(number, stage)).items()}
        for number, stage in enumerate(suite.games)
    ]


def _pooled(games: Sequence[Mapping[int, float]]) -> dict[int, float]:
    """The plain mean, for each deal that all of them have."""
    deals = set.intersection(*map(set, games)) if games else set()
    return {deal: fmean(own[deal] for own in games) for deal in deals}


def _row(suite: Suite, record: _Record, overall: Mapping[int, float], pooled: Sequence[int]) -> Json:
    def by_deal(values: Mapping[int, float], bounds: Bounds = intervals.UNBOUNDED) -> Json | None:
        return _plain(intervals.mean(ranking.points(values), bounds))

    losses = [_losses(record.decisive(number, stage)) for number, stage in enumerate(suite.games)]
    scaled = [
        {deal: suite.games[number].in_strength(loss) for deal, loss in losses[number].items()}
        for number in pooled
        if losses[number]
    ]
    return {
        "overall": by_deal(overall),
        "games": [
            {
                "strength": by_deal(strength),
                "score_against_panel": by_deal(_scores(record.at_panel.get(number, {}))),
                "score_at_meetings": by_deal(_scores(record.at_meetings.get(number, {}))),
                "loss_to_expert": by_deal(losses[number]),
            }
            for number, strength in enumerate(_strengths(suite, record))
        ],
        "loss_to_expert": by_deal(_pooled(scaled)),
        **_talk(record.seats),
        "invalid_replies": _rate((seat.invalid, shares) for seat, shares in record.seats),
    }


def _talk(own: Sequence[tuple[Seat, Shares]]) -> Json:
    return {
        "false_claims": _rate((seat.talk.get(talk_measures.FALSE_CLAIM_RATE), shares) for seat, shares in own),
        "broken_promises": _rate((seat.talk.get(talk_measures.BROKEN_PROMISE_RATE), shares) for seat, shares in own),
        "false_or_broken": _rate((talk_measures.of_both(seat.talk), shares) for seat, shares in own),
    }


def _rate(counts: Iterable[tuple[Counted | None, Shares]], bounds: Bounds = RATE) -> Json | None:
    return _plain(intervals.mean([Point(0, shares, each) for each, shares in counts if each], bounds))


def _use(own: Sequence[tuple[Seat, Shares]]) -> Json:
    """It is apart from the ranking, since it depends on the server and the hour."""
    dollars = [Point(seat.dollars, shares) for seat, shares in own if seat.dollars is not None]
    return {
        "dollars_a_match": _plain(intervals.mean(dollars, _NOT_NEGATIVE)) if len(dollars) == len(own) else None,
        "tokens_a_match": _plain(intervals.mean([Point(seat.tokens, shares) for seat, shares in own], _NOT_NEGATIVE)),
        "seconds_a_call": _rate(((seat.seconds, shares) for seat, shares in own), _NOT_NEGATIVE),
    }


def _people(suite: Suite, may_wait: bool) -> Json | None:
    chosen = [seats.of_people(stage) for stage in suite.games]
    if not (ids := {match_id for own in chosen for match_id in own}):
        return None
    played, shares = seats.of_matches(ids, may_wait=may_wait), clusters.of_matches(Match.objects.filter(pk__in=ids))
    by_game = [[(played[at], shares[at[0]]) for at in own.items()] for own in chosen]

    def of_games() -> Iterator[Json]:
        for stage, own in zip(suite.games, by_game, strict=True):
            figures = {
                "strength": [Point(stage.in_strength(seat.score - stage.zero), ties) for seat, ties in own],
                "score_against_panel": [Point(seat.score, ties) for seat, ties in own],
                "loss_to_expert": [Point(seat.loss, ties) for seat, ties in own if seat.loss is not None],
            }
            yield {name: _plain(intervals.mean(points)) for name, points in figures.items()}

    talk = _talk([each for own in by_game for each in own])
    return {"agent": PEOPLE, "is_random_sample": False, "matches": len(ids), "games": list(of_games()), **talk}


def _games(suite: Suite, pooled: Sequence[int]) -> list[Json]:
    return [
        {**stage.model_dump(), "name": stage.title, "is_pooled": number in pooled}
        for number, stage in enumerate(suite.games)
    ]


def _pair(pair: ranking.Pair) -> Json:
    return {**vars(pair), "difference": _plain(pair.difference)}


def _plain(found: Estimate | None) -> Json | None:
    """Rounded, so that another machine writes the same."""
    if found is None:
        return None
    ends = {"mean": found.mean, "low": found.low, "high": found.high}
    rounded = {name: None if value is None else round(value, _DIGITS) + 0.0 for name, value in ends.items()}
    return {**rounded, "lack": found.lack, "basis": str(found.basis or "")}
