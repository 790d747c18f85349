"""CharacterConclave's votes."""

from games.models import Move, Vote
from games.play.locking import Table
from games.records import Plot, Records
from games.records.sheets import SEAT, of_model
from games.rules.conclave.rules import State
from games.rules.core import Event


def _vote(table: Table, move: Move, event: Event) -> None:
    if event.data["candidate"] is not None:
        Vote.objects.create(move=move, player=move.player, candidate=table.players[event.data["candidate"]])


def _dots(end: State) -> list[tuple[int, int, int]]:
    return [(seat, seat, end.votes.count(seat)) for seat in range(len(end.votes))]


_PLOT = Plot("Votes against the order of speaking", "Seat", "Votes received", _dots)
_SHEETS = [
    of_model(
        "votes", Vote, "player__match__", seat=("player__seat", "The voter."), candidate=("candidate__seat", SEAT)
    ),
]

RECORDS = Records(of_move={"vote": _vote}, sheets=_SHEETS, plot=_PLOT)
