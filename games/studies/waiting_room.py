"""Seats those who are present and ready, and sees that nobody waits past the limit."""

from collections.abc import Collection
from datetime import datetime, timedelta
from functools import partial

from django.db import transaction
from django.utils import timezone

from games.models import Participant, Study, Wait
from games.play.errors import each_surviving
from games.play.pacing import Pace
from games.play.table import exclusively
from games.studies import capacity, draws, seats
from games.studies.cohort import Cohort

Step = Participant.Step
Reason = Participant.Reason

PRESENT_FOR = timedelta(seconds=6)
# The room is looked at once a second, so it acts a little early rather than late.
_EARLY = timedelta(seconds=2)
_DRAWS_AT_ONCE = 10


def lock_name(study: Study) -> str:
    return f"study {study.pk}"


def note_presence(participant_ids: Collection[int], seen_at: datetime) -> None:
    with transaction.atomic():
        people = Participant.objects.filter(pk__in=participant_ids, step__in=(Step.PRACTICE, Step.READY, Step.WAITING))
        # Waiting for rows that are being seated could deadlock.
        free = list(people.select_for_update(skip_locked=True, no_key=True).values_list("pk", flat=True))
        Participant.objects.filter(pk__in=free).update(seen_at=seen_at)


def is_present(participant: Participant, now: datetime) -> bool:
    return bool(participant.user_id and participant.seen_at and participant.seen_at > now - PRESENT_FOR)


def limit_of(participant: Participant) -> datetime:
    assert participant.queued_at
    return participant.queued_at + timedelta(seconds=participant.study.wait_seconds) - _EARLY


def time_left(participant: Participant) -> str:
    left = limit_of(participant) + _EARLY - timezone.now()
    minutes, seconds = divmod(max(0, round(left.total_seconds())), 60)
    return f"{minutes}:{seconds:02}"


def tend_all() -> None:
    studies = Study.objects.filter(pk__in=Participant.objects.filter(step=Step.WAITING).values("study"))
    each_surviving("Seating the study", studies, _seat_all)


def _seat_all(study: Study) -> None:
    for _ in Pace()(iter(partial(tend, study), False)):
        pass


def tend(study: Study, now: datetime | None = None) -> bool:
    """Make a few draws, and one seating or release, in one transaction. Returns whether there was any to make."""
    with exclusively(lock_name(study)):
        study.refresh_from_db()
        waiting = list(study.participants.filter(step=Step.WAITING).order_by("queued_at", "pk"))
        if not waiting:
            return False
        room = _Room(Cohort.current(study), waiting, now or timezone.now())
        seat = room.seat_a_group if study.assignment == Study.Assignment.GROUP else room.seat_a_queue
        return room.turn_away() or seat() or room.end_a_long_wait()


class _Room:
    """Each of its public methods returns whether it changed anything."""

    def __init__(self, cohort: Cohort, waiting: list[Participant], now: datetime) -> None:
        self.cohort, self.study, self.waiting, self.now = cohort, cohort.study, waiting, now
        self.present = [each for each in waiting if is_present(each, now)]

    def turn_away(self) -> bool:
        obstacle = capacity.obstacle(self.study)
        for each in self.waiting:
            if obstacle or each.is_pilot != self.cohort.is_pilot:
                self._release(each, Reason.FULL if obstacle == capacity.FULL else Reason.STOPPED)
                return True
        return False

    def seat_a_queue(self) -> bool:
        undrawn = [each for each in self.waiting if each.condition_id is None]
        for each in undrawn[:_DRAWS_AT_ONCE]:
            each.condition, each.drawn_at = draws.next_condition(self.study), self.now
            assert each.queued_at
            each.held_until = min(each.queued_at + draws.delay(self.cohort, each.condition), limit_of(each))
            each.save()
        free = [each for each in self.present if not each.held_until or each.held_until <= self.now]
        for condition in self.study.conditions.all():
            group = [each for each in free if each.condition_id == condition.pk][: condition.people]
            if len(group) == condition.people or self._may_be_filled(group):
                seats.seat(self.cohort, condition, group, self.now)
                return True
        return bool(undrawn)

    def seat_a_group(self) -> bool:
        size = max(condition.people for condition in self.study.conditions.all())
        group = self.present[:size]
        if len(group) < size and not self._may_be_filled(group):
            return False
        condition = draws.next_condition(self.study)
        # Whoever is left over waits for the next group, and that must not depend on who came last.
        draws.chance(self.study).shuffle(group)
        for start in range(0, len(group), condition.people):
            table = group[start : start + condition.people]
            if len(table) == condition.people or self._may_be_filled(table):
                for each in table:
                    each.condition, each.drawn_at = condition, self.now
                seats.seat(self.cohort, condition, table, self.now)
        return True

    def end_a_long_wait(self) -> bool:
        for each in self.waiting:
            if limit_of(each) > self.now:
                continue
            assert each.queued_at
            halfway = each.queued_at + timedelta(seconds=self.study.wait_seconds / 2)
            if each in self.present or (each.seen_at and each.seen_at >= halfway):
                self._release(each, Reason.NO_TABLE)
            else:
                # They wandered off early, and can queue again, in the same condition.
                each.end_wait(Wait.Ending.AWAY, self._last_here(each))
                each.step = Step.READY
                each.save()
            return True
        return False

    def _may_be_filled(self, group: list[Participant]) -> bool:
        return bool(self.study.filler) and any(limit_of(each) <= self.now for each in group)

    def _last_here(self, participant: Participant) -> datetime:
        """People are paid for their waits, which end when they leave the page."""
        assert participant.queued_at
        gone_at = participant.seen_at + PRESENT_FOR if participant.seen_at else participant.queued_at
        return min(self.now, max(gone_at, participant.queued_at))

    def _release(self, participant: Participant, reason: Reason) -> None:
        participant.leave(Step.RELEASED, self._last_here(participant))
        participant.release_reason = reason
        participant.save()
