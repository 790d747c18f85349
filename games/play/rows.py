"""Turns the rules' events into rows. Messages are the same in every game; each game has its own for the rest."""

from games.models import Message, Move
from games.models.folding import for_search
from games.play.locking import Table
from games.records import records_of
from games.rules.core import Event


def store_deal(table: Table, events: list[Event]) -> None:
    writers = records_of(table.referee.game).of_deal
    for event in events:
        if writer := writers.get(event.kind):
            writer(table, event)


def store_move(table: Table, move: Move, events: list[Event]) -> None:
    writers = records_of(table.referee.game).of_move
    for event in events:
        if event.kind == "message":
            _message(table, move, event)
        elif event.kind == "end":
            store_close(table)
        elif writer := writers.get(event.kind):
            writer(table, move, event)


def store_close(table: Table) -> None:
    records_of(table.referee.game).at_close(table)


def _message(table: Table, move: Move, event: Event) -> None:
    recipient = None if event.data["to"] is None else table.players[event.data["to"]].pk
    where = {"match_id": move.match_id, "move_id": move.pk, "sender_id": move.player_id, "recipient_id": recipient}
    table.new_rows.append(Message(**where, text=event.data["text"], folded=for_search(event.data["text"])))
