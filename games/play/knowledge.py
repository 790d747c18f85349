"""The one filter: what a seat, or a spectator, may know of a match. Pages, frames and prompts start here."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise

from django.utils import timezone

from games.models import Match, Player
from games.play import help_terms, model_faults
from games.play.help_terms import HelpTerms
from games.play.occupants import LEVELS, parted
from games.play.storage.snapshot import Chair, Snapshot
from games.rules.cast import Level, cast
from games.rules.core import AnyGame, Event
from games.rules.observation import observation
from games.rules.options import GOAL, Options
from games.rules.referee import SeatView
from games.rules.scenarios.casting import Part, casting_of

# How long onlookers wait for a blind match's guesses before they are told who was who.
GUESSING_TIME = timedelta(hours=1)
_NEXT_LEVEL: dict[Level | None, Level] = dict(pairwise(Level))


@dataclass(frozen=True)
class Neighbour:
    """A seat as others see it. While a match is blind, only its first three fields and its role are filled."""

    seat: int
    is_me: bool
    is_asked: bool
    kind: str = ""
    name: str = ""
    is_seated: bool = True
    is_present: bool = False
    has_stand_in: bool = False
    # Of a bot with a level. It has a character once the seats are settled, and a temperament once the match is over.
    level: Level | None = None
    character: str = ""
    temperament: str = ""
    # Of a model: why it lost its last turn, in plain words, and how long it is likely to take over this one.
    fault: str = ""
    likely_seconds: int | None = None
    # Of a bot: the model that listens and speaks for it.
    voice: str = ""
    # The kind of assistant that it has, where that is no secret.
    help: str = ""
    # In a scenario. A blind table shows it too.
    role: str = ""

    @property
    def label(self) -> str:
        """What people read. `name` is for ratings, exports and agents."""
        if self.level:
            voiced = self.voice and f"voiced by {self.voice}"
            return " · ".join(filter(None, (self.character, f"{self.level} bot", self.temperament, voiced)))
        return f"{self.name} ({self.kind})" if self.kind in (Player.Kind.MODEL, Player.Kind.AGENT) else self.name

    @property
    def can_be_away(self) -> bool:
        return self.kind in (Player.Kind.PERSON, Player.Kind.AGENT)


@dataclass(frozen=True)
class Knowledge:
    key: str
    variant: str
    game: AnyGame
    options: Options
    status: str
    ending: str
    seat: int | None
    is_host: bool
    is_blind: bool
    knows_who_is_who: bool
    has_rematch: bool
    is_fork: bool
    is_paused: bool
    continue_url: str
    leaving_resigns: bool
    # The link that fills the free seats; for the host and those already seated.
    invite: str
    seats: tuple[Neighbour, ...]
    view: SeatView | None
    events: list[Event]
    deadline: datetime | None
    has_stand_in: bool
    is_spoilt: bool
    # The seats of the user's own outside agents, once the match is over.
    own_agents: tuple[int, ...] = ()
    # Once the seats are settled.
    part: Part | None = None
    # If this seat may have an assistant.
    help: HelpTerms | None = None
    delegation: str = ""
    # What every seat is told of assistants.
    notice: str = ""
    has_reviews: bool = False

    @cached_property
    def names(self) -> tuple[str, ...]:
        """By seat, what people call it. One that has no name of its own here goes by its number."""
        given = [self._name_of(each) for each in self.seats]
        times = Counter(name.casefold() for name in ("You", *given))
        return tuple(name if times[name.casefold()] == 1 else f"{name} ({seat})" for seat, name in enumerate(given))

    def _name_of(self, other: Neighbour) -> str:
        is_participant = other.kind == Player.Kind.PERSON and self.continue_url
        return other.character or other.name if other.name and not is_participant else f"Player {other.seat}"

    @property
    def failed_models(self) -> list[Neighbour]:
        return [each for each in self.seats if each.fault]

    @property
    def awaited_model(self) -> Neighbour | None:
        """Unless this seat has a move of its own to make."""
        asked = (each for each in self.seats if each.kind == Player.Kind.MODEL and each.is_asked)
        return None if self.is_asked else next((each for each in asked if not each.has_stand_in), None)

    @property
    def may_call_off(self) -> bool:
        """A spoilt match, by a person who has nobody else to play it with."""
        is_alone = all(each.is_me != (each.kind in (Player.Kind.BOT, Player.Kind.MODEL)) for each in self.seats)
        return self.is_spoilt and is_alone and self.status == Match.Status.RUNNING and not self.continue_url

    @property
    def is_asked(self) -> bool:
        return self.seat is not None and self.seats[self.seat].is_asked

    @property
    def has_whispers(self) -> bool:
        return self.game.has_whispers and self.options.get("whispers", True)

    @property
    def has_review(self) -> bool:
        """In a study only if its design says so, since it would coach the participants."""
        has_played = self.seat is not None or bool(self.own_agents)
        return has_played and self.game.engine is not None and (self.has_reviews or not self.continue_url)

    @property
    def is_contest(self) -> bool:
        """Players who were told to mind their own score are not then told that they won or lost."""
        return self.options.get(GOAL.name) != "score"

    @property
    def next_level(self) -> Level | None:
        """After a win against bots that all have one level."""
        outcome = self.view.outcome if self.view else None
        if outcome is None or self.seat is None or outcome.rewards[self.seat] <= 0 or not self.is_contest:
            return None
        levels = {other.level for other in self.seats if not other.is_me}
        return _NEXT_LEVEL.get(levels.pop()) if len(levels) == 1 else None

    @property
    def phase(self) -> str:
        """The rules' phase while play goes on; else waiting, over or cancelled."""
        if self.status == Match.Status.RUNNING and self.view:
            return self.view.phase
        return "over" if self.status == Match.Status.FINISHED else self.status


def may_watch(snapshot: Snapshot, user_id: int | None) -> bool:
    if snapshot.is_public or secrets_are_revealed(snapshot):
        return True
    return user_id is not None and user_id in (snapshot.host_id, *(chair.user_id for chair in snapshot.chairs))


def secrets_are_revealed(snapshot: Snapshot) -> bool:
    return snapshot.reveal_afterwards and snapshot.status == Match.Status.FINISHED


def of_user(snapshot: Snapshot, user_id: int | None) -> Knowledge:
    known = of_seat(snapshot, snapshot.seat_of(user_id), is_host=user_id is not None and user_id == snapshot.host_id)
    if user_id is None or snapshot.status != Match.Status.FINISHED:
        return known
    agents = (chair.seat for chair in snapshot.chairs if (chair.kind, chair.user_id) == (Player.Kind.AGENT, user_id))
    return replace(known, own_agents=tuple(agents))


def of_seat(snapshot: Snapshot, seat: int | None, *, is_host: bool = False) -> Knowledge:
    view = snapshot.referee.view(snapshot.position, seat) if snapshot.position else None
    waiting = view.waiting if view and snapshot.status == Match.Status.RUNNING and not snapshot.is_paused else ()
    mine = None if seat is None else snapshot.chairs[seat]
    knows = _knows_who_is_who(snapshot, mine, is_host)
    timed = mine if mine and seat in waiting else snapshot.chairs[waiting[0]] if waiting else None
    casting = casting_of(snapshot.referee.options, len(snapshot.chairs)) if view else None
    seats = tuple(_neighbour(snapshot, chair, seat, waiting, knows) for chair in snapshot.chairs)
    terms = snapshot.help
    return Knowledge(
        key=snapshot.key,
        variant=snapshot.variant,
        game=snapshot.referee.game,
        options=snapshot.referee.public_options,
        status=snapshot.status,
        ending=snapshot.ending,
        seat=seat,
        is_host=is_host,
        is_blind=snapshot.is_blind,
        knows_who_is_who=knows,
        has_rematch=snapshot.has_rematch and knows,
        is_fork=snapshot.is_fork,
        is_paused=snapshot.is_paused,
        continue_url=snapshot.continue_url,
        leaving_resigns=snapshot.leaving_resigns,
        invite=snapshot.invite if is_host or mine or snapshot.is_public else "",
        seats=tuple(replace(each, role=casting.roles[each.seat]) for each in seats) if casting else seats,
        view=view,
        events=_told([event for event in snapshot.events if event.is_known_to(seat)], snapshot, seat),
        deadline=timed.deadline if timed else None,
        has_stand_in=bool(mine and mine.has_stand_in),
        is_spoilt=snapshot.is_spoilt and knows and not _is_sealed(snapshot),
        part=casting.part_of(seat) if casting else None,
        help=terms if terms and mine and terms.covers(mine.seat, mine.kind) else None,
        delegation=mine.delegation if mine and not mine.has_stand_in else "",
        notice=help_terms.NOTICE if terms and not terms.is_secret else "",
        has_reviews=snapshot.has_reviews,
    )


def revealed_events(snapshot: Snapshot) -> list[Event]:
    """Every seat's events in one list. Slips in the text format are left out: they would mark a blind seat as AI."""
    events = (event for event in snapshot.events if event.kind not in ("note", "refused"))
    once = (event for event in events if event.kind != "safe_move" or event.is_known_to(event.actor))
    return _told(list(once), snapshot, None)


def as_text(snapshot: Snapshot, seat: int) -> str:
    """The seat's observation, for a snapshot that holds the whole log."""
    known, referee = of_seat(snapshot, seat), snapshot.referee.for_replies(snapshot.chairs[seat].replies)
    return observation(referee, known.view, known.events, known.notice) if known.view else ""


def _knows_who_is_who(snapshot: Snapshot, mine: Chair | None, is_host: bool) -> bool:
    if not snapshot.is_blind:
        return True
    if snapshot.stays_blind:
        return False
    if snapshot.status == Match.Status.CANCELLED:
        # A study's survey is still to come.
        return not snapshot.continue_url
    if snapshot.status == Match.Status.WAITING:
        # The host fills the seats; they are shuffled at the start.
        return is_host
    if snapshot.finished_at is None:
        return False
    if mine and mine.kind == Player.Kind.PERSON:
        return mine.has_guessed
    people = (chair for chair in snapshot.chairs if chair.kind == Player.Kind.PERSON and chair.user_id)
    return all(chair.has_guessed for chair in people) or timezone.now() > snapshot.finished_at + GUESSING_TIME


def _is_sealed(snapshot: Snapshot) -> bool:
    """While it is, word of a lost turn would tell that a seat has bid nothing."""
    position, is_running = snapshot.position, snapshot.status == Match.Status.RUNNING
    return is_running and position is not None and position.state.phase in snapshot.referee.game.sealed_phases


def _neighbour(snapshot: Snapshot, chair: Chair, seat: int | None, waiting: tuple[int, ...], knows: bool) -> Neighbour:
    is_me, is_asked = chair.seat == seat, chair.seat in waiting
    if not knows:
        return Neighbour(chair.seat, is_me, is_asked)
    bot, voice = parted(chair.name) if chair.kind == Player.Kind.BOT else ("", "")
    level = LEVELS.get(bot)
    character = cast(snapshot.seed)[chair.seat] if level and snapshot.stored_position else None
    has_just_missed = snapshot.position is not None and chair.seat in dict(snapshot.position.unannounced)
    return Neighbour(
        chair.seat,
        is_me,
        is_asked,
        chair.kind,
        chair.name,
        chair.is_seated,
        chair.is_present,
        chair.has_stand_in and (is_me or not has_just_missed),
        level,
        character.name if character else "",
        character.temperament.name if character and snapshot.finished_at else "",
        "" if _is_sealed(snapshot) else model_faults.in_plain_words(chair.fault),
        chair.likely_seconds,
        voice,
        chair.help if snapshot.help and (is_me or not snapshot.help.is_secret) else "",
    )


def _told(events: list[Event], snapshot: Snapshot, seat: int | None) -> list[Event]:
    return as_told_blind(events, seat) if snapshot.is_blind else events


def as_told_blind(events: list[Event], seat: int | None) -> list[Event]:
    told = (event if event.actor == seat else disguised(event) for event in events)
    return [event for event in told if event]


def disguised(event: Event) -> Event | None:
    """Without what only an agent does: making invalid moves, and writing commands."""
    if event.kind == "safe_move":
        return replace(event, data={"why": "unsaid"})
    if (prose := event.data.get("prose")) is not None:
        return replace(event, data=event.data | {"text": prose}) if prose else None
    return event
