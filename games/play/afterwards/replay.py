"""A match as it stood earlier."""

from dataclasses import replace

from games.models import Match
from games.play.storage import codec, snapshot
from games.play.storage.positions import positions
from games.play.storage.snapshot import Snapshot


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
