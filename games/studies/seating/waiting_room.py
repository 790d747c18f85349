"""Seats those who are present and ready, and sees that nobody waits past the limit."""

from datetime import datetime, timedelta
from functools import partial

from django.db.models import Q
from django.utils import timezone

from games.models import Participant, Study
from games.play.errors import each_surviving
from games.play.locking import exclusively
from games.play.outages import Outages
from games.play.storage.pacing import Pace
from games.studies.design.cohort import Cohort
from games.studies.seating import capacity, draws, later_rounds, live_rounds, seats
from games.studies.seating.presence import give_up_on, is_held, is_present, last_here, limit_of

Step = Participant.Step
Reason = Participant.Reason

_DRAWS_AT_ONCE = 10
# Outside a live session every wait has a limit, so none of these is looked at for long.
_TO_TEND = Participant.objects.filter(Q(session=None) | live_rounds.DUE, step=Step.WAITING)


def lock_name(study: Study) -> str:
    return f"study {study.pk}"


def tend_all() -> None:
    studies = Study.objects.filter(pk__in=_TO_TEND.values("study"))
    each_surviving("Seating the study", studies, _seat_all)


def _seat_all(study: Study) -> None:
    for _ in Pace()(iter(partial(tend, study), False)):
        pass


def tend(study: Study, now: datetime | None = None) -> bool:
    """Make a few draws, and one seating or release, in one transaction. Returns whether there was any to make."""
    with exclusively(lock_name(study)):
        study.refresh_from_db()
        waiting = list(_TO_TEND.filter(study=study).order_by("queued_at", "pk"))
        for each in waiting:
            each.study = study
        cohort, now = Cohort.current(study), now or timezone.now()
        if live_rounds.tend(cohort, [each for each in waiting if each.session_id], now):
            return True
        waiting = [each for each in waiting if not each.session_id]
        outages = Outages.lately()
        if later_rounds.tend(cohort, [each for each in waiting if each.round > 1], now, outages):
            return True
        room = _Room(cohort, [each for each in waiting if each.round == 1], now, outages)
        seat = room.seat_a_group if study.assignment == Study.Assignment.GROUP else room.seat_a_queue
        return bool(room.waiting) and (room.turn_away() or seat() or room.end_a_long_wait())


class _Room:
    """Those who wait for their first round. Each of its public methods returns whether it changed anything."""

    def __init__(self, cohort: Cohort, waiting: list[Participant], now: datetime, outages: Outages) -> None:
        self.cohort, self.study, self.waiting, self.now = cohort, cohort.study, waiting, now
        self.outages = outages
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
            order = draws.next_order(self.study)
            draws.give(each, order, self.now)
            assert each.queued_at
            delay = draws.delay(self.cohort, order[0], draws.chance(self.study))
            each.held_until = min(each.queued_at + delay, limit_of(each, self.outages))
            each.save()
        free = [each for each in self.present if not is_held(each, self.now)]
        for condition in self.study.conditions.all():
            queue = [each for each in free if each.condition_id == condition.pk]
            for first in queue:
                group = [each for each in queue if each.order[1:] == first.order[1:]][: condition.people]
                if len(group) == condition.people or self._may_be_filled(group):
                    seats.seat(self.cohort, condition, group, self.now)
                    return True
        return bool(undrawn)

    def seat_a_group(self) -> bool:
        size = max(condition.people for condition in self.study.conditions.all())
        group = self.present[:size]
        if len(group) < size and not self._may_be_filled(group):
            return False
        order = draws.next_order(self.study)
        condition = order[0]
        # Whoever is left over waits for the next group, and that must not depend on who came last.
        draws.chance(self.study).shuffle(group)
        for start in range(0, len(group), condition.people):
            table = group[start : start + condition.people]
            if len(table) == condition.people or self._may_be_filled(table):
                for each in table:
                    draws.give(each, order, self.now)
                seats.seat(self.cohort, condition, table, self.now)
        return True

    def end_a_long_wait(self) -> bool:
        for each in self.waiting:
            if limit_of(each, self.outages) > self.now:
                continue
            assert each.queued_at
            halfway = self.outages.after(each.queued_at, timedelta(seconds=self.study.wait_seconds / 2))
            if each in self.present or (each.seen_at and each.seen_at >= halfway):
                self._release(each, Reason.NO_TABLE)
            else:
                give_up_on(each, self.now)
            return True
        return False

    def _may_be_filled(self, group: list[Participant]) -> bool:
        return bool(self.study.filler) and any(limit_of(each, self.outages) <= self.now for each in group)

    def _release(self, participant: Participant, reason: Reason) -> None:
        participant.leave(Step.RELEASED, last_here(participant, self.now))
        participant.release_reason = reason
        participant.save()
