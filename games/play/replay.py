"""Rebuilds a match from its options, its deal and its log."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from games.models import Match, Move
from games.play import codec, snapshot
from games.play.snapshot import Snapshot
from games.rules.referee import INVALID_RESULTS, Position, Referee, Result, Ruling


def rule_again(referee: Referee, position: Position[Any], seat: int, result: str, action: Any, cause: str) -> Ruling:
    """From the typed move, not the text, so that a better reader never changes an old match."""
    if result == Result.PLAYED:
        return referee.play(position, seat, codec.load_move(referee.game, action))
    if result in INVALID_RESULTS:
        return referee.refuse(position, seat, cause)
    if result == Result.TIMED_OUT:
        return referee.time_out(position, seat)
    return referee.resign(position, seat)


def positions(match: Match, seats: int, moves: Iterable[Move]) -> Iterator[Position[Any]]:
    """The starting position, and the one after each move."""
    referee = match.referee
    position = referee.start(seats, match.deal or {})
    yield position
    for move in moves:
        position = rule_again(referee, position, move.player.seat, move.result, move.action, move.cause).position
        yield position


def snapshot_at(match: Match, number: int) -> Snapshot:
    """A started match as it stood after a move. Seats and status are today's."""
    players = list(match.players.order_by("seat"))
    moves = list(match.moves.filter(number__lte=number).select_related("player").order_by("number"))
    *_, position = positions(match, len(players), moves)
    events = codec.load_events([event for move in moves for event in move.events])
    return replace(
        snapshot.capture(match, players, 0, events),
        stored_position=codec.dump_position(match.referee.game, position),
        move_count=len(moves),
    )
