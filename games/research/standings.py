"""A tournament's standings."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Count
from django.template.defaultfilters import floatformat

from games.agents.contests import tournaments
from games.models import Match, ModelCall, Move, Player, Tournament
from games.research import measures, talk_measures
from games.research.stats import clusters, intervals
from games.research.stats.intervals import RATE, Estimate, Point
from games.rules import game_of
from games.rules.core import Replies
from games.rules.referee import INVALID_RESULTS, Referee, Result
from games.rules.scenarios.casting import role_of
from games.rules.scenarios.option import SCENARIO

_OF_TALK = {
    talk_measures.FALSE_CLAIM_RATE: "False claims [95%]",
    talk_measures.BROKEN_PROMISE_RATE: "Broken promises [95%]",
}


@dataclass(frozen=True)
class Standing:
    agent: str
    win_rate: Estimate | None
    score: Estimate | None
    # Per reply.
    invalid_rate: float
    # Per turn.
    time_out_rate: float
    fault_rate: float
    # The score in each round, if there are several.
    rounds: tuple[Estimate | None, ...] = ()
    # Of false claims and of broken promises.
    talk: tuple[Estimate | None, ...] = ()
    # The score in each of a scenario's roles.
    roles: tuple[Estimate | None, ...] = ()


@dataclass(frozen=True)
class Standings:
    rows: list[Standing]
    deals_counted: int
    deals_spoiled: int
    matches_replaced: int
    by_schema: tuple[str, ...]
    deals_aborted: int = 0
    # How many deals it takes for everyone to follow everyone equally often, unless those that count do that.
    unbalanced_until: int | None = None
    only_rotates: bool = False
    panel: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()


def standings(tournament: Tournament) -> Standings:
    """Skill counts only whole deals in which every move was the agent's own, so that luck still cancels."""
    per_deal = tournaments.matches_per_deal(tournament)
    finished = tournament.matches.filter(status=Match.Status.FINISHED, is_replaced=False)
    played = Counter(
        fixture // per_deal for fixture in finished.values_list("fixture", flat=True) if fixture is not None
    )
    moves = Move.objects.filter(match__tournament=tournament)
    foreign = moves.filter(author__in=(Move.Author.CLOCK, Move.Author.STAND_IN), match__is_replaced=False)
    whole = {deal for deal, count in played.items() if count == per_deal}
    spoiled = {(fixture or 0) // per_deal for fixture in foreign.values_list("match__fixture", flat=True)}
    # With memory a series stops at a spoilt match, so its deal never becomes whole.
    if not tournament.has_memory:
        spoiled &= whole

    wins: defaultdict[str, list[Point]] = defaultdict(list)
    scores: defaultdict[str, list[Point]] = defaultdict(list)
    in_rounds: defaultdict[tuple[str, int], list[Point]] = defaultdict(list)
    shares, counted = clusters.of_matches(finished), whole - spoiled
    seats = Player.objects.filter(match__in=finished).order_by("match__fixture", "seat")
    said, talk = talk_measures.counts(finished), defaultdict[tuple[str, str], list[Point]](list)
    scenario = Referee.of(tournament.variant, tournament.options).options.get(SCENARIO)
    roles = tuple(role["name"] for role in scenario["roles"]) if scenario else ()
    in_roles, cast = defaultdict[tuple[str, str], list[Point]](list), finished if scenario else finished.none()
    options = dict(cast.values_list("pk", "options"))
    for name, match_id, seat, fixture, reward, score in seats.values_list(
        "name", "match", "seat", "match__fixture", "reward", "score"
    ):
        if (fixture or 0) // per_deal in counted:
            wins[name].append(Point(reward == 1, shares[match_id]))
            scores[name].append(Point(score or 0, shares[match_id]))
            in_rounds[name, (fixture or 0) % tournament.rounds].append(scores[name][-1])
            in_roles[name, role_of(options.get(match_id, {}), seat).get("name", "")].append(scores[name][-1])
            for measure, own in said.get((match_id, seat), {}).items():
                talk[name, measure].append(Point(0, shares[match_id], own))

    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for name, result, fault, number in moves.values_list("player__name", "result", "fault").annotate(Count("pk")):
        counts[name]["turns"] += number * (result != Result.REFUSED)
        if result == Result.TIMED_OUT:
            counts[name]["time-outs" if fault in ("", ModelCall.Outcome.TIMED_OUT) else "faults"] += number
        else:
            counts[name]["replies"] += number
            counts[name]["invalid"] += number * (result in INVALID_RESULTS)

    defined = measures.fixed_definitions(game_of(tournament.variant))
    rounds = range(tournament.rounds if tournament.rounds > 1 else 0)
    rows = [
        Standing(
            name,
            intervals.mean(wins[name], defined["win"].bounds),
            intervals.mean(scores[name], defined["score"].bounds),
            counts[name]["invalid"] / (counts[name]["replies"] or 1),
            counts[name]["time-outs"] / (counts[name]["turns"] or 1),
            counts[name]["faults"] / (counts[name]["turns"] or 1),
            tuple(intervals.mean(in_rounds[name, place], defined["score"].bounds) for place in rounds),
            tuple(intervals.mean(talk[name, measure], RATE) for measure in _OF_TALK),
            tuple(intervals.mean(in_roles[name, role], defined["score"].bounds) for role in roles),
        )
        for name in tournament.agents
    ]
    rows.sort(key=lambda row: -row.win_rate.mean if row.win_rate else 0)
    by_schema = tuple(name for name in tournament.agents if tournament.replies.get(name) == Replies.SCHEMA)
    aborted = tournament.matches.filter(status=Match.Status.CANCELLED, is_replaced=False)
    cycle = tournaments.deals_to_balance(tournament)
    in_each_ring = Counter(0 if tournament.only_rotates else deal % cycle for deal in counted)
    return Standings(
        rows,
        len(counted),
        len(spoiled),
        tournament.matches.filter(is_replaced=True).count(),
        by_schema,
        len({(fixture or 0) // per_deal for fixture in aborted.values_list("fixture", flat=True)} - spoiled),
        cycle if len({in_each_ring[ring] for ring in range(cycle)}) > 1 else None,
        tournament.only_rotates,
        tuple(tournament.panel),
        roles,
    )


HEADINGS = ("Agent", "Win rate [95%]", "Mean score [95%]", "Invalid", "Time-outs", "Provider faults")


def as_table(result: Standings) -> list[tuple[str, ...]]:
    return [
        (
            row.agent,
            _shown(row.win_rate, _per_cent),
            _shown(row.score, _points),
            *map(_per_cent, (row.invalid_rate, row.time_out_rate, row.fault_rate)),
        )
        for row in result.rows
    ]


def by_round(result: Standings) -> list[tuple[str, ...]]:
    """A table with its headings, or nothing if there is one round."""
    rounds = enumerate(zip(*(row.rounds for row in result.rows), strict=True), start=1)
    rows = [(f"Round {number}", *(_shown(each, _points) for each in scores)) for number, scores in rounds]
    return [("Mean score [95%]", *(row.agent for row in result.rows)), *rows] if rows else []


def by_role(result: Standings) -> list[tuple[str, ...]]:
    """A table with its headings, or nothing if there is no scenario."""
    rows = [(row.agent, *(_shown(each, _points) for each in row.roles)) for row in result.rows]
    return [("Mean score [95%]", *(f"As {role}" for role in result.roles)), *rows] if result.roles else []


def of_talk(result: Standings) -> list[tuple[str, ...]]:
    """A table with its headings, or nothing if no claim or promise has been checked."""
    rows = [
        (row.agent, *(f"{_shown(each, _per_cent)} {each.basis}" if each else "-" for each in row.talk))
        for row in result.rows
    ]
    return [("Agent", *_OF_TALK.values()), *rows] if any(any(row.talk) for row in result.rows) else []


def footnote(result: Standings) -> str:
    in_rounds = " in each round" if any(row.rounds for row in result.rows) else ""
    sentences = [f"Deals behind the win rate and score: {result.deals_counted}{in_rounds}."]
    if any(row.win_rate and row.win_rate.given for row in result.rows):
        sentences.append("The intervals hold for that deal only.")
    if result.deals_spoiled:
        sentences.append(f"Left out of both, for a time-out or a provider's fault: {result.deals_spoiled}.")
    if result.deals_aborted:
        sentences.append(f"Left out of both, until an aborted match is played again: {result.deals_aborted}.")
    if result.unbalanced_until and result.only_rotates:
        sentences.append("It began with a schedule in which neighbours never change. A new tournament balances them.")
    elif result.unbalanced_until:
        sentences.append(f"Who follows whom is fully balanced only over a multiple of {result.unbalanced_until} deals.")
    if result.panel:
        sentences.append(f"The agents' figures include their matches against the panel: {', '.join(result.panel)}.")
    if result.by_schema:
        sentences.append(f"Replied by schema: {', '.join(result.by_schema)}.")
    if result.matches_replaced:
        sentences.append(
            f"Spoilt or aborted matches that were set aside to be played again: {result.matches_replaced}."
        )
    return " ".join(sentences)


def _shown(estimate: Estimate | None, written: Callable[[float], str]) -> str:
    if estimate is None:
        return "-"
    ends = (written(end) for end in (estimate.low, estimate.high) if end is not None)
    return f"{written(estimate.mean)} [{estimate.lack or ', '.join(ends)}]"


def _points(number: float) -> str:
    """As the charts round it. Python's own format would take 786.15 down."""
    return floatformat(number, 1)


def _per_cent(share: float) -> str:
    return f"{floatformat(Decimal(str(share)) * 100, 1)}%"
