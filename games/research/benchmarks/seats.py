"""What each seat of some finished matches did, and the matches of people that can stand beside a benchmark's."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from django.db.models import Count, F, Q, QuerySet, Sum

from games.agents.benchmarks.suites import Stage
from games.agents.contests import schedules
from games.models import Match, ModelCall, Move, Player
from games.play.lobby import casual
from games.play.storage.pacing import chunks
from games.research import measures
from games.research.stats.pooling import Counted
from games.rules.referee import INVALID_RESULTS, Referee

_MATCHES_AT_ONCE = 500
_NO_USE: tuple[float | None, int, Counted] = (0, 0, Counted(0, 0))


@dataclass(frozen=True)
class Seat:
    score: int
    loss: float | None
    talk: Mapping[str, Counted]
    invalid: Counted
    # None if its model has no prices.
    dollars: float | None
    tokens: int
    # The seconds of its calls, out of their number.
    seconds: Counted


def of_matches(ids: Collection[int], *, may_wait: bool = True) -> dict[tuple[int, int], Seat]:
    """By match and seat. Unless it may wait, no seat has a loss while many are still to be worked out."""
    measured, talk = measures.with_counts(Match.objects.filter(pk__in=list(ids)), may_wait=may_wait)
    found = {}
    for some in chunks(sorted(ids), _MATCHES_AT_ONCE):
        moves = Move.objects.filter(match__in=some).values_list("player")
        replies = moves.annotate(invalid=Count("pk", filter=Q(result__in=INVALID_RESULTS)), all=Count("pk"))
        invalid, use = {player: Counted(*counts) for player, *counts in replies}, _use(some)
        for pk, match_id, seat, score in Player.objects.filter(match__in=some).values_list(
            "pk", "match", "seat", "score"
        ):
            loss = measured.get(match_id, {}).get(str(seat), {}).get(measures.LOSS)
            said, used = talk.get((match_id, seat), {}), use.get(pk, _NO_USE)
            found[match_id, seat] = Seat(score or 0, loss, said, invalid.get(pk, Counted(0, 0)), *used)
    return found


def _use(ids: Collection[int]) -> dict[int, tuple[float | None, int, Counted]]:
    """By player. A call that was interrupted has only an upper bound, which says nothing of its model."""
    is_answered = Q(outcome=ModelCall.Outcome.OK)
    calls = ModelCall.objects.filter(is_answered | Q(usage_is_estimated=False), match__in=ids, player__isnull=False)
    rows = calls.values_list("player").annotate(
        dollars=Sum("cost", default=0),
        unpriced=Count("pk", filter=is_answered & Q(cost=None)),
        tokens=Sum(F("input_tokens") + F("output_tokens")),
        milliseconds=Sum("latency_ms", filter=is_answered, default=0),
        timed=Count("latency_ms", filter=is_answered),
    )
    return {
        player: (None if unpriced else round(float(dollars), 10), tokens, Counted(milliseconds / 1000, timed))
        for player, dollars, unpriced, tokens, milliseconds, timed in rows
    }


def of_people(stage: Stage) -> dict[int, int]:
    """By match, the seat of a person who made all their own moves against the panel, under the stage's rules."""
    groups = {tuple(sorted(group)) for group in schedules.rivals(stage.panel, stage.players)}
    drawn = casual.stock(stage.game.slug)[0].keys() - stage.options.keys()
    wanted = {name: value for name, value in stage.referee.options.items() if name not in drawn}
    alike = {
        pk
        for pk, options, version in _played_openly(stage).values_list("pk", "options", "prompt_version")
        if wanted.items() <= Referee.of_stored(stage.variant, options, version).options.items()
    }
    tables: dict[int, list[tuple[int, str, str]]] = {pk: [] for pk in sorted(alike)}
    for some in chunks(list(tables), _MATCHES_AT_ONCE):
        for match_id, seat, kind, name in Player.objects.filter(match__in=some).values_list(
            "match", "seat", "kind", "name"
        ):
            tables[match_id].append((seat, kind, name))
    return {
        match_id: seat
        for match_id, players in tables.items()
        for seat, kind, _ in players
        if kind == Player.Kind.PERSON
        and len(players) == stage.players
        and tuple(sorted(name for _, other, name in players if other == Player.Kind.BOT)) in groups
    }


def _played_openly(stage: Stage) -> QuerySet[Match]:
    """Whoever chose the seed may have known the deal, and at a blind table nobody knew that they met bots."""
    matches = Match.objects.filter(
        variant=stage.variant,
        purpose=Match.Purpose.PLAY,
        ending=Match.Ending.COMPLETED,
        seed_was_chosen=False,
        is_blind=False,
    )
    matches = matches.exclude(players__help__in=Player.Help.values)
    return matches.exclude(moves__author__in=(Move.Author.CLOCK, Move.Author.STAND_IN))
