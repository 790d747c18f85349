"""Seats the second and later rounds. Nobody is released from these: an empty place gets a bot or a model."""

from collections import defaultdict
from datetime import datetime, timedelta

from django.db.models import Q

from games.models import Participant, Wait
from games.play.outages import Outages
from games.studies.design.cohort import Cohort
from games.studies.seating import capacity, seats
from games.studies.seating.presence import ABOUT_FOR, IN_A_ROUND, give_up_on, is_held, is_present, last_here, limit_of

Step = Participant.Step


def tend(cohort: Cohort, waiting: list[Participant], now: datetime, outages: Outages) -> bool:
    """Make one change, under the study's lock. Returns whether there was one to make."""
    is_stopped = bool(waiting and capacity.fault(cohort.study))
    rooms: defaultdict[tuple[int, int], list[Participant]] = defaultdict(list)
    for each in waiting:
        if is_stopped or each.is_pilot != cohort.is_pilot or each.condition_id is None:
            cut_short(each, now)
            each.save()
            return True
        if not is_present(each, now) and limit_of(each, outages) <= now:
            give_up_on(each, now)
            return True
        if is_present(each, now) and not is_held(each, now):
            rooms[each.group or -each.pk, each.round].append(each)
    return any(_seat(cohort, present, now, outages) for present in rooms.values())


def cut_short(participant: Participant, now: datetime) -> None:
    """They go on to the survey and the code, with what they have earned. For the caller to save."""
    if participant.step == Step.WAITING:
        participant.end_wait(Wait.Ending.STOPPED, last_here(participant, now))
    participant.step, participant.round = Step.SURVEY, max(each.round for each in participant.sittings.all())


def _seat(cohort: Cohort, present: list[Participant], now: datetime, outages: Outages) -> bool:
    first, condition = present[0], present[0].condition
    assert condition
    if condition.people > 1 and limit_of(first, outages) > now and _is_anyone_coming(cohort, present, now, outages):
        return False
    seats.seat_a_group(cohort, condition, present, now)
    return True


def _is_anyone_coming(cohort: Cohort, present: list[Participant], now: datetime, outages: Outages) -> bool:
    """Not someone who has a stand-in, has closed their page, or has dawdled for the longest wait since their match."""
    round_, lately = present[0].round, outages.before(now, timedelta(seconds=cohort.study.wait_seconds))
    just_now = outages.before(now, ABOUT_FOR)
    is_about = Q(seen_at__gt=just_now) | Q(player__match__finished_at__gt=just_now)
    return (
        cohort.people.filter(group=present[0].group or 0, user__isnull=False, player__has_stand_in=False)
        .filter(Q(round=round_ - 1, step__in=IN_A_ROUND) | Q(round=round_, step=Step.WAITING))
        .filter(Q(player__match__finished_at=None) | (is_about & Q(player__match__finished_at__gt=lately)))
        .exclude(pk__in=[each.pk for each in present])
        .exists()
    )
