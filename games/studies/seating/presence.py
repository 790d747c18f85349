"""Who is at the waiting page, and how long they may be kept there."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from games.models import Participant, Wait
from games.play.outages import Outages

Step = Participant.Step

PRESENT_FOR = timedelta(seconds=6)
# Between rounds there is no socket, and a page reports every 10 seconds.
ABOUT_FOR = timedelta(seconds=30)
IN_A_ROUND = (Step.BRIEFING, Step.MATCH, Step.GUESSES, Step.AFTER, Step.RESULTS)
_AT_THE_SOCKET = (Step.PRACTICE, Step.READY, Step.WAITING)
# The room is looked at once a second, so it acts a little early rather than late.
_EARLY = timedelta(seconds=2)


def note_presence(participant_ids: Collection[int], seen_at: datetime, steps: Collection[str] = _AT_THE_SOCKET) -> None:
    with transaction.atomic():
        people = Participant.objects.filter(pk__in=participant_ids, step__in=steps)
        # Waiting for rows that are being seated could deadlock.
        free = list(people.select_for_update(skip_locked=True, no_key=True).values_list("pk", flat=True))
        Participant.objects.filter(pk__in=free).update(seen_at=seen_at)


def is_present(participant: Participant, now: datetime) -> bool:
    return bool(participant.user_id and participant.seen_at and participant.seen_at > now - PRESENT_FOR)


def limit_of(participant: Participant, outages: Outages | None = None) -> datetime:
    assert participant.queued_at
    longest = timedelta(seconds=participant.study.wait_seconds)
    return (outages or Outages.lately()).after(participant.queued_at, longest - _EARLY)


def time_left(participant: Participant, outages: Outages | None = None) -> str:
    if participant.session_id:
        return ""
    left = limit_of(participant, outages) + _EARLY - timezone.now()
    minutes, seconds = divmod(max(0, round(left.total_seconds())), 60)
    return f"{minutes}:{seconds:02}"


def is_held(participant: Participant, now: datetime) -> bool:
    return bool(participant.held_until and participant.held_until > now)


def last_here(participant: Participant, now: datetime) -> datetime:
    """People are paid for their waits, which end when they leave the page."""
    assert participant.queued_at
    gone_at = participant.seen_at + PRESENT_FOR if participant.seen_at else participant.queued_at
    return min(now, max(gone_at, participant.queued_at))


def give_up_on(participant: Participant, now: datetime) -> None:
    """They wandered off, and can queue again, in the same condition."""
    participant.end_wait(Wait.Ending.AWAY, last_here(participant, now))
    participant.step = Step.READY
    participant.save()
