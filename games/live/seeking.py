"""“Human or AI?” in one click: a blind table with whoever else is waiting, or else with an AI.

What a seeker is told follows from the clock and their own requests alone. Tables are made on fixed ticks, by a chore
and not by anyone's request, and each is shown a fixed time after its tick.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from accounts.models import User
from games.agents import availability
from games.models import LanguageModel, Match, Seeker
from games.play import occupants
from games.play.errors import Refused, each_surviving
from games.play.lobby.setup import create_casual_match, usual_referee
from games.play.locking import exclusively, locked
from games.play.storage.pacing import Pace
from games.rules import GAMES
from games.rules.core import AnyGame

TICK = timedelta(seconds=20)
# A page that has not reported for this long before its tick has been closed. It reports each second by then.
PRESENCE = timedelta(seconds=4)
SHOWN_AFTER = timedelta(seconds=2)
# A tick that was missed by this much, as in a restart, no longer says who is there.
MISSED_AFTER = timedelta(seconds=6)
_KEPT = timedelta(hours=1)
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_LOCK = "seekers"


@dataclass(frozen=True)
class Standing:
    """All that a waiting page is told."""

    # Empty until the table is shown.
    table_url: str
    seconds_left: float
    report_in: float


def enter(user: User, game: AnyGame) -> None:
    """A second click keeps the place, or the table that it has just led to."""
    with exclusively(_LOCK):
        now = timezone.now()
        Seeker.objects.filter(due_at__lt=now - _KEPT).delete()
        held = Seeker.objects.filter(user=user, due_at__gt=now - MISSED_AFTER).first()
        if held is None or (held.game != game.slug and held.due_at > now):
            Seeker(user=user, game=game.slug, due_at=_next_tick(now)).save()


def cancel(user_id: int) -> bool:
    """False if it is too late."""
    with exclusively(_LOCK):
        mine = Seeker.objects.filter(user=user_id)
        mine.filter(match=None).delete()
        return not mine.exists()


def step_away(user_id: int) -> None:
    """A page has closed. If the person has another, its next report brings them back."""
    Seeker.objects.filter(user=user_id, match=None).update(seen_at=None)


def report(user_id: int) -> Standing | None:
    """Note that the person's page is open. None if they are not waiting."""
    now, mine = timezone.now(), Seeker.objects.filter(user=user_id)
    mine.filter(match=None, due_at__lte=now - MISSED_AFTER).update(due_at=_next_tick(now))
    # Never after the tick: whoever came late on purpose would know that they sat alone.
    mine.filter(match=None, due_at__gt=now).update(seen_at=now)
    seeker = mine.select_related("match").first()
    if seeker is None:
        return None
    left = seeker.due_at + SHOWN_AFTER - now
    return Standing(
        table_url=seeker.match.get_absolute_url() if seeker.match and left <= timedelta(0) else "",
        seconds_left=max(0, left.total_seconds()),
        report_in=max(1, (seeker.due_at - PRESENCE - now).total_seconds()),
    )


def model_for(user: User, game: AnyGame, people: int = 1) -> LanguageModel | None:
    """To hold the other seats, on this user's allowance."""
    return availability.any_model(user, usual_referee(game), seats=game.seats[0], held=game.seats[0] - people)


def seat_all() -> None:
    pace = Pace()

    def seat_game(slug: str) -> None:
        for _ in pace(iter(lambda: _seat_one_table(GAMES[slug]), False)):
            pass

    each_surviving("Seating those who wait for", set(_ready().values_list("game", flat=True)), seat_game)


def _next_tick(now: datetime) -> datetime:
    """Far enough off for a page to load and report."""
    return _EPOCH + ((now + PRESENCE - _EPOCH) // TICK + 1) * TICK


def _ready() -> QuerySet[Seeker]:
    now = timezone.now()
    return Seeker.objects.filter(
        match=None, due_at__lte=now, due_at__gt=now - MISSED_AFTER, seen_at__gte=F("due_at") - PRESENCE
    )


def _seat_one_table(game: AnyGame) -> bool:
    with exclusively(_LOCK):
        ready = _ready().filter(game=game.slug).select_related("user").select_for_update(of=["self"])
        group = list(ready.order_by("?")[: game.seats[0]])
        if not group:
            return False
        shown_at = group[0].due_at + SHOWN_AFTER
        match = _table_for([seeker.user for seeker in group], game, shown_at)
        with locked(match.pk) as table:
            for player in table.players:
                # An AI's pace counts from here, and it must not answer before a person could have looked.
                player.asked_at = player.asked_at and max(player.asked_at, shown_at)
        Seeker.objects.filter(pk__in=[seeker.pk for seeker in group]).update(match=match)
        return True


def _table_for(people: Sequence[User], game: AnyGame, shown_at: datetime) -> Match:
    """It has no host. Its clock starts when it is shown, so no deadline says how long it took to make."""
    seats, free = [occupants.person(user) for user in people], game.seats[0] - len(people)
    settings = {"is_blind": True, "reading_until": shown_at}
    for sponsor in people if free else ():
        if model := model_for(sponsor, game, len(people)):
            # Another table of theirs may have taken the allowance just now.
            with suppress(Refused):
                models = [occupants.of_model(model)] * free
                return create_casual_match(game, [*seats, *models], sponsor=sponsor, **settings)
    return create_casual_match(game, [*seats, *[occupants.casual_bot(game)] * free], **settings)
