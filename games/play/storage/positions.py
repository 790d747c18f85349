"""Works a match's positions out from its options, its deal and its log."""

from collections.abc import Iterable, Iterator
from typing import Any

from games.models import Match, Move
from games.play.storage import codec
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


def bring_up_to_date(match: Match, seats: int) -> None:
    """Rebuild a stored position that an older state class wrote."""
    game = match.referee.game
    if not match.position or codec.is_current(game, match.position):
        return
    log = match.moves.filter(number__lte=match.move_count).select_related("player").order_by("number")
    *_, position = positions(match, seats, log.defer("raw_text", "reasoning", "events"))
    match.position = codec.dump_position(game, position)
    Match.everything.filter(pk=match.pk, move_count=match.move_count).update(position=match.position)
