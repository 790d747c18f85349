"""Each finished match's measures: the game's own, and those that all games share."""

import json
import logging
import threading
from collections import defaultdict
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import Any

from django.db import DatabaseError, transaction
from django.db.models import QuerySet

from games.models import Guess, Match, Move, Player
from games.play.afterwards import reviews
from games.play.storage import codec, positions, statements
from games.play.storage.pacing import Pace, chunks
from games.rules.core import AnyGame, Measure, Measured
from games.rules.referee import INVALID_RESULTS, Result

logger = logging.getLogger(__name__)

WHOLE_MATCH = "match"
_FAILED = "measures_failed"
_BATCH = 20
# The threads that are measuring for a page or an export. The chore would only repeat their work and crowd out tables.
_readers_at_work: set[int] = set()
_FIRST = {"win": Measure("Win rate", is_rate=True), "score": Measure("Score")}
_LOSS = "loss_to_expert"
_LAST = {
    "thinking_seconds": Measure("Thinking time per move (s)", low=0),
    "invalid_moves": Measure("Invalid moves", low=0),
    "guess_accuracy": Measure("Accuracy of its human-or-AI guesses", is_rate=True),
    "taken_for_human": Measure("Share of guesses that took it for a person", is_rate=True),
}

# By seat number as text, or WHOLE_MATCH; then by measure.
Values = dict[str, dict[str, float]]


def definitions(game: AnyGame) -> dict[str, Measure]:
    against_expert = {_LOSS: Measure("Loss against the expert (points of score)")} if _counts_loss(game) else {}
    return {**_FIRST, **game.measures, **against_expert, **_LAST}


def _counts_loss(game: AnyGame) -> bool:
    return game.engine is not None and game.engine.counts_loss


def measure_new_matches() -> int:
    if _readers_at_work:
        return 0
    due = Match.objects.filter(status=Match.Status.FINISHED, measures__isnull=True).order_by("pk")[:_BATCH]
    return len(_store(due, Pace()))


def has_failed(values: Mapping[str, float]) -> bool:
    """Whether a match's own values say that its game could not measure it."""
    return _FAILED in values


def of_matches(matches: QuerySet[Match]) -> dict[int, Values]:
    """For the finished ones among them. Guesses come after the end, so they are read afresh."""
    finished = matches.filter(status=Match.Status.FINISHED)
    measured: dict[int, Any] = dict(finished.values_list("pk", "measures"))
    # A game that failed to measure a match may have been mended since.
    due = [pk for pk, values in measured.items() if values is None or has_failed(values.get(WHOLE_MATCH, {}))]
    # Never under an open cursor: SQLite refuses a write from a reader whose view has gone stale.
    measured |= _store_now(due)
    answers: defaultdict[tuple[int, int, str], list[bool]] = defaultdict(list)
    guesses = Guess.objects.filter(guesser__match__in=finished.values("pk"), is_late=False)
    for match_id, guesser, subject, kind, says_human in guesses.values_list(
        "guesser__match", "guesser__seat", "subject__seat", "subject__kind", "says_human"
    ):
        answers[match_id, guesser, "guess_accuracy"].append(says_human == (kind == Player.Kind.PERSON))
        answers[match_id, subject, "taken_for_human"].append(says_human)
    for (match_id, seat, name), values in answers.items():
        if measured.get(match_id):
            measured[match_id][str(seat)][name] = fmean(values)
    return {match_id: values for match_id, values in measured.items() if values}


def _store_now(match_ids: list[int]) -> dict[int, Values]:
    measured: dict[int, Values] = {}
    pace = Pace()
    _readers_at_work.add(threading.get_ident())
    try:
        for ids in chunks(match_ids, _BATCH):
            measured |= _store(Match.objects.filter(pk__in=ids), pace)
    finally:
        _readers_at_work.discard(threading.get_ident())
    return measured


def _store(matches: Iterable[Match], pace: Pace) -> dict[int, Values]:
    measured = {match: _measure(match, pace) for match in pace(matches)}
    if measured:
        with transaction.atomic():
            for match in sorted(measured, key=lambda match: match.pk):
                statements.update({match: {"measures": measured[match]}})
    return {match.pk: values for match, values in measured.items()}


def _games_own(match: Match, players: list[Player], moves: list[Move], pace: Pace) -> Measured:
    """A game's fault costs this match its own measures, and nothing else."""
    seats = len(players)
    try:
        positions.bring_up_to_date(match, seats)
        referee, events = match.referee, codec.load_events([event for move in moves for event in move.events])
        end = codec.load_position(referee.game, match.position)
        measured = referee.game.measure(referee.start(seats, match.deal or {}).state, end.state, events)
        heirs = {move.player_id for move in moves if move.is_inherited}
        reviewed = [player for player in players if player.pk not in heirs]
        # Whoever ends a match early has had fewer chances to lose.
        if reviewed and _counts_loss(referee.game) and match.ending == Match.Ending.COMPLETED:
            steps = reviews.steps_of(match, players, moves)
            for player in reviewed:
                measured.setdefault(player.seat, {})[_LOSS] = reviews.own_loss(match, steps, moves, player, pace)
        # No database takes a value that is not a finite number.
        json.dumps(list(measured.values()), allow_nan=False)
    except DatabaseError:
        raise
    except Exception:
        logger.exception("%s could not be measured by its game.", match)
        return {None: {_FAILED: 1}}
    return measured


def _measure(match: Match, pace: Pace) -> Values:
    players = list(match.players.order_by("seat"))
    moves = reviews.log_of(match)
    measured: Measured = {player.seat: {} for player in players}
    measured |= _games_own(match, players, moves, pace)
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
