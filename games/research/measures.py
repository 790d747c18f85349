"""Each finished match's measures: the game's own, and those that all games share.

The loss against the expert is costly: it takes dozens of times as long as all the others together. A page may
store a match's other measures without it, and leave the rest to the chore.
"""

import json
import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from django.db import DatabaseError, transaction
from django.db.models import QuerySet

from games.models import Code, Guess, Match, Move, Player
from games.play import occupants, readings
from games.play.afterwards import reviews
from games.play.storage import codec, positions
from games.play.storage.pacing import Pace, batches
from games.research import help_measures, talk_measures
from games.research.claims import verdicts
from games.rules.core import AnyGame, Measure, Measured, ratio
from games.rules.referee import INVALID_RESULTS, Result

logger = logging.getLogger(__name__)

WHOLE_MATCH = "match"
_FAILED = "measures_failed"
_UNFINISHED = "measures_unfinished"
_MOVES_PER_BATCH, _MATCHES_PER_BATCH = 500, 50
# The expert goes through this many in about a second.
_MOVES_WORTH_WAITING_FOR = 200
_FIRST = {"win": Measure("Win rate", is_rate=True), "score": Measure("Score")}
LOSS = "loss_to_expert"
COSTLY = {LOSS: Measure("Loss against the expert (points of score)")}
_LAST = {
    "thinking_seconds": Measure("Thinking time per move (s)", low=0),
    "invalid_moves": Measure("Invalid moves", low=0),
    "guess_accuracy": Measure("Accuracy of its human-or-AI guesses", is_rate=True),
    "taken_for_human": Measure("Share of guesses that took it for a person", is_rate=True),
}
_OF_A_VOICE = {"voiced_lines": Measure("Share of its lines that were in its model's words", is_rate=True)}
_OF_A_MOVE = ("match_id", "player_id", "author", "result", "events", "is_inherited", "asked_at", "created_at", "meant")

# By seat number as text, or WHOLE_MATCH; then by measure.
Values = dict[str, dict[str, float]]
# Counts of moves, by match.
_Sizes = dict[int, int]

# The matches that pages and exports of this process are measuring now. The chore takes others.
_claims: list[_Sizes] = []


def definitions(game: AnyGame) -> dict[str, Measure]:
    """With every code of every codebook."""
    return fixed_definitions(game) | _OF_A_VOICE | help_measures.MEASURES | talk_measures.of_codes(Code.objects.all())


def fixed_definitions(game: AnyGame) -> dict[str, Measure]:
    costly = COSTLY if _counts_loss(game) else {}
    return {**_FIRST, **game.measures, **costly, **_LAST, **talk_measures.of_claims(game)}


def _counts_loss(game: AnyGame) -> bool:
    return game.engine is not None and game.engine.counts_loss


def has_failed(values: Mapping[str, float]) -> bool:
    """Whether a match's own values say that its game could not measure it."""
    return _FAILED in values


def is_unfinished(values: Mapping[str, float]) -> bool:
    """Whether a match's own values say that its costly measures are still to come."""
    return _UNFINISHED in values


def measure_new_matches() -> int:
    """One batch, in full. The newest go first, so that a class that has just played is not behind a large import."""
    claimed = {pk for claim in _claims.copy() for pk in claim}
    newest = Match.objects.filter(status=Match.Status.FINISHED).order_by("-pk").values_list("pk", "move_count")
    # Apart, so that each is read from its own index.
    lacking = (newest.filter(measures__isnull=True), newest.filter(lacks_costly_measures=True))
    found = {row for rows in lacking for row in rows[: len(claimed) + _MATCHES_PER_BATCH]}
    due = {pk: moves for pk, moves in sorted(found, reverse=True) if pk not in claimed}
    measured = _store(_batches(due)[:1], in_full=True)
    if measured:
        verdicts.stored(Match.objects.filter(pk__in=list(measured)), "counts")
    return len(measured)


def of_matches(matches: QuerySet[Match], *, may_wait: bool = True) -> dict[int, Values]:
    return with_counts(matches, may_wait=may_wait)[0]


def with_counts(matches: QuerySet[Match], *, may_wait: bool = True) -> tuple[dict[int, Values], talk_measures.Counts]:
    """For the finished ones among them, with the counts behind their measures of talk.

    Unless it may wait, it leaves any long work on costly measures to the chore. Then no match has them, since a mean
    over those that happen to be done would mislead, and each that is still to be done `is_unfinished`.
    """
    finished = matches.filter(status=Match.Status.FINISHED)
    measured: dict[int, Any] = {}
    failed: _Sizes = {}
    due: _Sizes = {}
    # Never write under an open cursor: SQLite refuses a write from a reader whose view has gone stale.
    for pk, values, lacks, moves in finished.values_list("pk", "measures", "lacks_costly_measures", "move_count"):
        measured[pk] = values
        if values is None or lacks:
            due[pk] = moves
        elif has_failed(values.get(WHOLE_MATCH, {})):
            # Its game may have been mended since.
            failed[pk] = moves
    if may_wait or sum(due.values()) <= _MOVES_WORTH_WAITING_FOR:
        measured |= _store_now(failed | due, in_full=True)
    else:
        measured |= {pk: _marked_unfinished(measured[pk]) for pk in due if measured[pk]}
        measured |= _store_now({pk: moves for pk, moves in due.items() if not measured[pk]}, in_full=False)
        measured |= _store_now(failed, in_full=True)
    measured = {pk: values for pk, values in measured.items() if values}
    if any(is_unfinished(values.get(WHOLE_MATCH, {})) for values in measured.values()):
        measured = {pk: _without_costly(values) for pk, values in measured.items()}
    _add_guesses(finished, measured)
    for (pk, seat), of_help in help_measures.of_matches(finished).items():
        if pk in measured:
            measured[pk][str(seat)] |= of_help
    counts = talk_measures.counts(finished)
    for (pk, seat), own in counts.items():
        if pk in measured:
            measured[pk][str(seat)] |= {name: each.hits / each.out_of for name, each in own.items() if each.out_of}
    return measured, counts


def _marked_unfinished(values: Values) -> Values:
    return values | {WHOLE_MATCH: values.get(WHOLE_MATCH, {}) | {_UNFINISHED: 1}}


def _without_costly(values: Values) -> Values:
    return {seat: {name: value for name, value in own.items() if name not in COSTLY} for seat, own in values.items()}


def _add_guesses(finished: QuerySet[Match], measured: dict[int, Values]) -> None:
    """They come after the end, so they are read afresh."""
    answers: defaultdict[tuple[int, int, str], list[bool]] = defaultdict(list)
    guesses = Guess.objects.filter(guesser__match__in=finished.values("pk"), is_late=False)
    for match_id, guesser, subject, kind, says_human, stand_in in guesses.values_list(
        "guesser__match", "guesser__seat", "subject__seat", "subject__kind", "says_human", "stand_in"
    ):
        if (is_right := Guess.judged(says_human, kind, stand_in)) is not None:
            answers[match_id, guesser, "guess_accuracy"].append(is_right)
        answers[match_id, subject, "taken_for_human"].append(says_human)
    for (match_id, seat, name), values in answers.items():
        if match_id in measured:
            measured[match_id][str(seat)][name] = fmean(values)


def _batches(sizes: _Sizes) -> list[list[int]]:
    return batches(sizes.items(), _MOVES_PER_BATCH, _MATCHES_PER_BATCH)


def _store_now(sizes: _Sizes, *, in_full: bool) -> dict[int, Values]:
    _claims.append(sizes)
    try:
        return _store(_batches(sizes), in_full=in_full)
    finally:
        _claims.remove(sizes)


def _store(id_batches: list[list[int]], *, in_full: bool) -> dict[int, Values]:
    measured: dict[int, Values] = {}
    pace = Pace()
    for ids in id_batches:
        found = {match.pk: _measure(match, seats, log, pace, in_full) for match, seats, log in pace(_read(ids))}
        # Whoever has measured a match in full meanwhile is not to be undone.
        rows = Match.everything.all() if in_full else Match.everything.filter(measures__isnull=True)
        with transaction.atomic():
            for pk, (values, lacks) in sorted(found.items()):
                rows.filter(pk=pk).update(measures=values, lacks_costly_measures=lacks)
        measured |= {pk: _marked_unfinished(values) if lacks else values for pk, (values, lacks) in found.items()}
    return measured


def _read(ids: list[int]) -> list[tuple[Match, list[Player], list[Any]]]:
    """Each match with its players and its log, in three queries."""
    found: dict[int, tuple[Match, list[Player], list[Any]]]
    found = {match.pk: (match, [], []) for match in Match.objects.filter(pk__in=ids)}
    for player in Player.objects.filter(match__in=list(found)).order_by("seat"):
        found[player.match_id][1].append(player)
    for move in Move.objects.filter(match__in=list(found)).order_by("number").values_list(*_OF_A_MOVE, named=True):
        found[move.match_id][2].append(move)
    return list(found.values())


def _measure(
    match: Match, players: list[Player], moves: Sequence[Any], pace: Pace, in_full: bool
) -> tuple[Values, bool]:
    """Also whether its costly measures are still to come."""
    heirs = {move.player_id for move in moves if move.is_inherited}
    measured: Measured = {player.seat: {} for player in players}
    try:
        # Whoever ends a match early has had fewer chances to lose.
        has_loss = _counts_loss(match.referee.game) and match.ending == Match.Ending.COMPLETED
        reviewed = [player for player in players if has_loss and player.pk not in heirs]
        measured |= _games_own(match, len(players), moves, reviewed if in_full else [], pace)
    except DatabaseError:
        raise
    except Exception:
        # A game's fault costs this match its own measures, and nothing else.
        logger.exception("%s could not be measured by its game.", match)
        measured[None], reviewed = {_FAILED: 1}, []
    for player in players:
        # In a fork, the seat's conduct was partly someone else's.
        measured[player.seat] = ({} if player.pk in heirs else measured[player.seat]) | _shared(player, moves)
    values = {
        WHOLE_MATCH if seat is None else str(seat): {name: value for name, value in each.items() if value is not None}
        for seat, each in measured.items()
    }
    return values, bool(reviewed) and not in_full


def _games_own(match: Match, seats: int, moves: Sequence[Any], reviewed: list[Player], pace: Pace) -> Measured:
    positions.bring_up_to_date(match, seats)
    referee, events = match.referee, codec.load_events([event for move in moves for event in move.events])
    end = codec.load_position(referee.game, match.position)
    measured = referee.game.measure(referee.start(seats, match.deal or {}).state, end.state, events)
    for player, review in zip(reviewed, reviews.of_players(match, reviewed, pace), strict=True):
        measured.setdefault(player.seat, {})[LOSS] = review.own_loss
    # No database takes a value that is not a finite number.
    json.dumps(list(measured.values()), allow_nan=False)
    return measured


def _shared(player: Player, moves: Sequence[Any]) -> dict[str, float | None]:
    mine = [move for move in moves if move.player_id == player.pk and not move.is_inherited]
    own = [move for move in mine if move.author == player.kind]
    waits = [(move.created_at - move.asked_at).total_seconds() for move in own if move.result == Result.PLAYED]
    is_voiced = player.kind == Player.Kind.BOT and occupants.parted(player.name)[1]
    lines = [line for move in own if is_voiced for line in readings.load_meant(move.meant).lines]
    return {
        "voiced_lines": ratio(sum(bool(line.stock) for line in lines), len(lines)),
        "win": int(player.reward == 1),
        "score": player.score,
        "thinking_seconds": fmean(waits) if waits else None,
        "invalid_moves": sum(move.result in INVALID_RESULTS for move in own),
        "stand_in_moves": sum(move.author == Move.Author.STAND_IN for move in mine),
    }
