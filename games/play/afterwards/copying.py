"""Writes a recorded log into a new match, for forks and imports."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from games.models import SeatNotes
from games.play import moves
from games.play.locking import Table, locked
from games.play.storage import codec
from games.play.storage.pacing import Pace
from games.play.storage.positions import rule_again

# The fields of a Move that make up an entry, beside its seat.
ENTRY_FIELDS = (
    "author",
    "result",
    "action",
    "events",
    "raw_text",
    "reasoning",
    "is_marked",
    "meant",
    "cause",
    "fault",
    "asked_at",
    "created_at",
    "is_inherited",
)
_KEPT = ENTRY_FIELDS[4:]
MOVES_PER_STEP = 20

Entry = Mapping[str, Any]


def copy_entries(table: Table, entries: Iterable[Entry]) -> None:
    """Each entry is judged again, so the rows that it leaves are those of a real match."""
    position = table.position
    for entry in entries:
        seat = entry["seat"]
        ruling = rule_again(table.referee, position, seat, entry["result"], entry["action"], entry["cause"])
        position = ruling.position
        # The recorded events also hold the text reader's remarks, which a typed move does not.
        ruling = replace(ruling, events=codec.load_events(entry["events"]))
        kept = {name: entry[name] for name in _KEPT}
        move = moves.append(table, table.players[seat], entry["author"], ruling, **kept)
        if entry.get("notes") is not None:
            SeatNotes.objects.create(move=move, text=entry["notes"])


def copy_log_in_steps(match_id: int, count: int, read: Callable[[int, int], Iterable[Entry]], pace: Pace) -> None:
    """For a staged match. `read` gives the entries from one place up to another, and is called under the lock."""
    for start in pace(range(0, count, MOVES_PER_STEP)):
        with locked(match_id) as table:
            copy_entries(table, read(start, min(count, start + MOVES_PER_STEP)))


def open_copy(match_id: int) -> None:
    """Show a staged match whose log is whole, and ask for its next moves."""
    with locked(match_id) as table:
        table.match.staging_id = None
        table.advance_to(table.position)
