"""The lock under which every change to a match is made."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from typing import Any

from django.db import connection, models, transaction
from django.utils import timezone

from games.models import Match, Player
from games.play import announce
from games.play.errors import Refused
from games.play.storage import codec, positions, snapshot, statements
from games.rules.core import Event
from games.rules.referee import Position

logger = logging.getLogger(__name__)

_stands_alone = ContextVar("stands_alone", default=True)
# What guesses, a rematch, a change to an account and a withdrawal write. All else is fixed once a match is over.
_OPEN_AFTERWARDS = {"has_guessed", "rematch_id", "host_id", "sponsor_id", "user_id", "name", "erasures", "position"}


class Table:
    """A locked match and its players. Change their fields; `locked` saves what changed and announces it."""

    def __init__(self, match: Match, players: list[Player]) -> None:
        positions.bring_up_to_date(match, len(players))
        self.match = match
        self.players = players
        self.referee = match.referee
        self.now = timezone.now()
        self.events: list[Event] = []
        # Inserted with the changes.
        self.new_rows: list[models.Model] = []
        self._moves_before = match.move_count
        self._loaded: dict[models.Model, dict[str, Any]] = {row: vars(row).copy() for row in (match, *players)}

    @property
    def position(self) -> Position[Any]:
        return codec.load_position(self.referee.game, self.match.position)

    @property
    def is_over(self) -> bool:
        return self.match.finished_at is not None

    def person(self, user_id: int | None) -> Player | None:
        for player in self.players:
            if user_id is not None and player.user_id == user_id and player.kind == Player.Kind.PERSON:
                return player
        return None

    def seat_of(self, user_id: int | None) -> Player:
        if player := self.person(user_id):
            return player
        raise Refused("You have no seat at this table.")

    def require(self, status: Match.Status) -> None:
        if self.match.status != status:
            raise Refused(_STATUS_WORDS[self.match.status])

    def advance_to(self, position: Position[Any]) -> None:
        """Keep the position, open a turn for each seat that is newly asked, and close the rest."""
        self.match.position = codec.dump_position(self.referee.game, position)
        waiting = () if self.match.staging_id else self.referee.waiting(position)
        for player in self.players:
            if player.seat not in waiting:
                self.close_turn(player)
            elif player.asked_at is None:
                player.asked_at = self.now
                if self.match.turn_seconds:
                    start = max(self.now, self.match.reading_until or self.now)
                    player.deadline = start + timedelta(seconds=self.match.turn_seconds)

    def close_turn(self, player: Player) -> None:
        player.asked_at = player.deadline = player.claimed_by_id = player.likely_seconds = None
        player.excused_until = None

    def excuse(self, span: timedelta) -> None:
        """Time in which nobody could move is not thinking time."""
        for player in self.players:
            if player.thinking_since:
                player.excused_until = min(player.thinking_since + span, self.now)

    def close(self, status: Match.Status, ending: str) -> None:
        self.match.status, self.match.ending, self.match.finished_at = status, ending, self.now
        self.match.paused_at = None
        for player in self.players:
            self.close_turn(player)

    def renumber(self, players: list[Player]) -> None:
        """Seat these players in this order, and drop the others."""
        seats = self.match.players
        seats.exclude(pk__in=[player.pk for player in players]).delete()
        # Out of the way first: SQLite cannot defer the unique constraint.
        seats.update(seat=models.F("seat") + 100)
        for seat, player in enumerate(players):
            player.seat = seat
            self._loaded[player]["seat"] = None
        self.players = players

    def _changes(self, row: models.Model) -> dict[str, Any]:
        now = vars(row)
        return {name: now[name] for name, value in self._loaded[row].items() if now[name] != value}

    def _keep_closed(self) -> None:
        before = self._loaded[self.match]
        # An import is over before it is whole.
        if before["finished_at"] and not before["staging_id"]:
            names = {name for row in (self.match, *self.players) for name in self._changes(row)}
            if names - _OPEN_AFTERWARDS:
                raise Refused(_STATUS_WORDS[before["status"]])

    def _save(self) -> None:
        match = self.match
        changed = {player: changes for player in self.players if (changes := self._changes(player))}
        if not changed and not self._changes(match):
            return
        self._keep_closed()
        match.revision += 1
        match.changed_at = self.now
        match_changes = self._changes(match)
        statements.update({match: match_changes, **changed}, self.new_rows)
        if match.staging_id:
            return

        is_live = match.turn_seconds and match.imported_context is None
        if "status" in match_changes and is_live:
            transaction.on_commit(lambda: logger.info("%s is %s.", match, match.ending or match.status))
        announce.table_changed(snapshot.capture(match, self.players, self._moves_before, self.events))
        if match.is_public and ("status" in match_changes or any("kind" in changes for changes in changed.values())):
            announce.lobby_changed()
        if any(player.asked_at and player.is_played_by_server and not player.claimed_by_id for player in changed):
            announce.turn_for_runner()


_STATUS_WORDS: dict[str, str] = {
    Match.Status.WAITING: "This match has not started yet.",
    Match.Status.RUNNING: "This match is under way.",
    Match.Status.FINISHED: "This match is over.",
    Match.Status.CANCELLED: "This match was called off.",
}


@contextmanager
def locked(match_id: int) -> Iterator[Table]:
    with transaction.atomic(savepoint=_stands_alone.get()):
        table = Table(*statements.match_and_players("id", match_id, lock=True))
        yield table
        table._save()


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """A transaction in which one failed change undoes all the others, so that none needs a savepoint."""
    before = _stands_alone.set(False)
    try:
        with transaction.atomic():
            yield
    finally:
        _stands_alone.reset(before)


@contextmanager
def exclusively(name: str) -> Iterator[None]:
    """A transaction that runs alone among those of the same name. On SQLite, every transaction does."""
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [name])
        yield
