"""What staff can do to a running match, and the one way to end it with no result."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from games.models import Match
from games.play import announce, rows
from games.play.errors import Refused
from games.play.locking import Table, locked


@contextmanager
def _running(match_id: int) -> Iterator[Table]:
    with locked(match_id) as table:
        table.require(Match.Status.RUNNING)
        yield table


def _extend(table: Table, by: timedelta) -> None:
    for player in table.players:
        if player.deadline:
            player.deadline += by


def pause(match_id: int) -> None:
    with _running(match_id) as table:
        table.match.paused_at = table.match.paused_at or table.now


def resume(match_id: int) -> None:
    with _running(match_id) as table:
        if table.match.paused_at:
            _extend(table, table.now - table.match.paused_at)
            table.excuse(table.now - table.match.paused_at)
            table.match.paused_at = None
            announce.turn_for_runner()


def add_time(match_id: int, extra: timedelta) -> None:
    with _running(match_id) as table:
        _extend(table, extra)


def put_in_stand_in(match_id: int, seat: int) -> None:
    with _running(match_id) as table:
        if seat not in range(len(table.players)):
            raise Refused(f"There is no seat {seat}.")
        table.players[seat].has_stand_in = True


def abort(match_id: int) -> None:
    with _running(match_id) as table:
        call_off(table, Match.Ending.ABORTED)


def call_off(table: Table, ending: Match.Ending) -> None:
    table.close(Match.Status.CANCELLED, ending)
    rows.store_close(table)
