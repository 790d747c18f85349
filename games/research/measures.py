"""Each finished match's measures: the game's own, and those that all games share."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import Any

from django.db.models import QuerySet

from games.models import Guess, Match, Move, Player
from games.play import codec
from games.rules.core import AnyGame, Measure
from games.rules.referee import INVALID_RESULTS, Result

WHOLE_MATCH = "match"
_BATCH = 20
_FIRST = {"win": Measure("Win rate", is_rate=True), "score": Measure("Score")}
_LAST = {
    "thinking_seconds": Measure("Thinking time per move (s)"),
    "invalid_moves": Measure("Invalid moves"),
    "guess_accuracy": Measure("Accuracy of its human-or-AI guesses", is_rate=True),
    "taken_for_human": Measure("Share of guesses that took it for a person", is_rate=True),
}

# By seat number as text, or WHOLE_MATCH; then by measure.
Values = dict[str, dict[str, float]]


def definitions(game: AnyGame) -> dict[str, Measure]:
    return {**_FIRST, **game.measures, **_LAST}


def measure_new_matches() -> int:
    return _store(Match.objects.filter(status=Match.Status.FINISHED, measures__isnull=True).order_by("pk")[:_BATCH])


def of_matches(matches: QuerySet[Match]) -> dict[int, Values]:
    """For the finished ones among them. Guesses can come late, so they are read afresh."""
    finished = matches.filter(status=Match.Status.FINISHED)
    _store(finished.filter(measures__isnull=True).iterator(100))
    measured: dict[int, Any] = dict(finished.values_list("pk", "measures"))
    answers: defaultdict[tuple[int, int, str], list[bool]] = defaultdict(list)
    guesses = Guess.objects.filter(guesser__match__in=finished.values("pk"))
    for match_id, guesser, subject, kind, says_human in guesses.values_list(
        "guesser__match", "guesser__seat", "subject__seat", "subject__kind", "says_human"
    ):
        answers[match_id, guesser, "guess_accuracy"].append(says_human == (kind == Player.Kind.PERSON))
        answers[match_id, subject, "taken_for_human"].append(says_human)
    for (match_id, seat, name), values in answers.items():
        if measured.get(match_id):
            measured[match_id][str(seat)][name] = fmean(values)
    return {match_id: values for match_id, values in measured.items() if values}


def _store(matches: Iterable[Match]) -> int:
    return sum(Match.objects.filter(pk=match.pk).update(measures=_measure(match)) for match in matches)


def _measure(match: Match) -> Values:
    referee, players = match.referee, list(match.players.order_by("seat"))
    moves = list(match.moves.defer("raw_text", "reasoning", "action").order_by("number"))
    start = referee.start(len(players), match.deal or {})
    end = codec.load_position(referee.game, match.position)
    measured = referee.game.measure(start.state, end.state, codec.load_events([e for m in moves for e in m.events]))
    for player in players:
        mine = [move for move in moves if move.player_id == player.pk and not move.is_inherited]
        own = [move for move in mine if move.author == player.kind]
        waits = [(move.created_at - move.asked_at).total_seconds() for move in own if move.result == Result.PLAYED]
        if any(move.is_inherited and move.player_id == player.pk for move in moves):
            # In a fork, the seat's conduct was partly someone else's.
            measured[player.seat] = {}
        measured[player.seat] |= {
            "win": int(player.reward == 1),
            "score": player.score,
            "thinking_seconds": fmean(waits) if waits else None,
            "invalid_moves": sum(move.result in INVALID_RESULTS for move in own),
            "stand_in_moves": sum(move.author == Move.Author.STAND_IN for move in mine),
        }
    return {
        WHOLE_MATCH if seat is None else str(seat): {name: value for name, value in values.items() if value is not None}
        for seat, values in measured.items()
    }
