"""A match at one revision, as plain data. It holds every secret: `knowledge` filters it for a seat."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from games.models import Match, Player
from games.play.help_terms import HelpTerms
from games.play.storage import codec, positions, statements
from games.rules.core import Event
from games.rules.referee import Position, Referee


@dataclass(frozen=True)
class Chair:
    seat: int
    kind: str
    name: str
    user_id: int | None
    is_seated: bool
    is_present: bool
    has_stand_in: bool
    has_guessed: bool
    deadline: datetime | None
    replies: str = ""
    fault: str = ""
    likely_seconds: int | None = None
    help: str = ""
    delegation: str = ""


@dataclass(frozen=True)
class Snapshot:
    match_id: int
    key: str
    invite: str
    revision: int
    variant: str
    options: dict[str, Any]
    prompt_version: int
    status: str
    ending: str
    turn_seconds: int | None
    host_id: int | None
    is_public: bool
    is_blind: bool
    reveal_afterwards: bool
    seed_was_chosen: bool
    has_rematch: bool
    is_paused: bool
    continue_url: str
    leaving_resigns: bool
    finished_at: datetime | None
    stored_position: str
    chairs: tuple[Chair, ...]
    # The events of the moves after `after`, up to and including `move_count`.
    after: int
    move_count: int
    events: list[Event]
    erasures: int = 0
    stays_blind: bool = False
    is_fork: bool = False
    seed: int = 0
    is_spoilt: bool = False
    help: HelpTerms | None = None
    has_reviews: bool = False

    @cached_property
    def referee(self) -> Referee:
        return Referee.of_stored(self.variant, self.options, self.prompt_version)

    @cached_property
    def position(self) -> Position[Any] | None:
        return codec.load_position(self.referee.game, self.stored_position) if self.stored_position else None

    def seat_of(self, user_id: int | None) -> int | None:
        """The seat that this user holds in person."""
        for chair in self.chairs:
            if user_id is not None and chair.user_id == user_id and chair.kind == Player.Kind.PERSON:
                return chair.seat
        return None


def capture(match: Match, players: Sequence[Player], after: int, events: list[Event]) -> Snapshot:
    chairs = tuple(
        Chair(
            seat=player.seat,
            kind=player.kind,
            name=player.name,
            user_id=player.user_id,
            is_seated=player.is_seated,
            is_present=player.is_present,
            has_stand_in=player.has_stand_in,
            has_guessed=player.has_guessed,
            deadline=player.deadline,
            replies=player.replies,
            fault=player.fault,
            likely_seconds=player.likely_seconds,
            help=player.help,
            delegation=player.delegation,
        )
        for player in players
    )
    return Snapshot(
        match_id=match.pk,
        key=match.key,
        invite=match.invite,
        revision=match.revision,
        variant=match.variant,
        options=match.options,
        prompt_version=match.prompt_version,
        status=match.status,
        ending=match.ending,
        turn_seconds=match.turn_seconds,
        host_id=match.host_id,
        is_public=match.is_public,
        is_blind=match.is_blind,
        reveal_afterwards=match.reveal_afterwards,
        seed_was_chosen=match.seed_was_chosen,
        has_rematch=match.rematch_id is not None,
        is_paused=match.paused_at is not None,
        continue_url=match.continue_url,
        leaving_resigns=match.leaving_resigns,
        finished_at=match.finished_at,
        stored_position=match.position,
        chairs=chairs,
        after=after,
        move_count=match.move_count,
        events=events,
        erasures=match.erasures,
        stays_blind=match.stays_blind,
        is_fork=match.purpose == Match.Purpose.FORK,
        seed=match.seed,
        is_spoilt=match.is_spoilt,
        help=HelpTerms.of(match.help),
        has_reviews=match.has_reviews,
    )


def load(after: int = 0, **lookup: Any) -> Snapshot:
    """Read a match, by its pk, key or invite, with its events after a move. Raises Match.DoesNotExist."""
    ((field, value),) = lookup.items()
    return with_events(*statements.match_and_players("id" if field == "pk" else field, value), after)


def with_events(match: Match, players: Sequence[Player], after: int = 0) -> Snapshot:
    positions.bring_up_to_date(match, len(players))
    stored = statements.events_between(match.pk, after, match.move_count)
    return capture(match, players, after, [event for each in stored for event in codec.read_events(each)])
