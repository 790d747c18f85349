"""Seats the second and later rounds. Nobody is released from these: an empty place gets a bot or a model."""

from collections import defaultdict
from datetime import datetime, timedelta

from django.db.models import Q

from games.models import Condition, Participant, Sitting, Study, Wait
from games.studies import capacity, groups, seats
from games.studies.cohort import Cohort
from games.studies.presence import give_up_on, is_held, is_present, last_here, limit_of

Step = Participant.Step

_IN_A_ROUND = (Step.BRIEFING, Step.MATCH, Step.GUESSES, Step.AFTER, Step.RESULTS)


def tend(cohort: Cohort, waiting: list[Participant], now: datetime) -> bool:
    """Make one change, under the study's lock. Returns whether there was one to make."""
    is_stopped = bool(waiting and capacity.fault(cohort.study))
    rooms: defaultdict[tuple[int, int], list[Participant]] = defaultdict(list)
    for each in waiting:
        if is_stopped or each.is_pilot != cohort.is_pilot or each.condition_id is None:
            cut_short(each, now)
            each.save()
            return True
        if not is_present(each, now) and limit_of(each) <= now:
            give_up_on(each, now)
            return True
        if is_present(each, now) and not is_held(each, now):
            rooms[each.group or -each.pk, each.round].append(each)
    return any(_seat(cohort, present, now) for present in rooms.values())


def cut_short(participant: Participant, now: datetime) -> None:
    """They go on to the survey and the code, with what they have earned. For the caller to save."""
    if participant.step == Step.WAITING:
        participant.end_wait(Wait.Ending.STOPPED, last_here(participant, now))
    participant.step, participant.round = Step.SURVEY, participant.round - 1


def _seat(cohort: Cohort, present: list[Participant], now: datetime) -> bool:
    first, condition = present[0], present[0].condition
    assert condition
    if condition.people > 1 and limit_of(first) > now and _is_anyone_coming(cohort, present, now):
        return False
    if cohort.study.partners == Study.Partners.SAME:
        _seat_as_at_first(cohort, condition, present, now)
    else:
        seats.seat(cohort, condition, groups.next_table(present, condition.people), now)
    return True


def _is_anyone_coming(cohort: Cohort, present: list[Participant], now: datetime) -> bool:
    """Not someone with a stand-in, nor someone whose last match ended longer ago than the longest wait."""
    round_, lately = present[0].round, now - timedelta(seconds=cohort.study.wait_seconds)
    return (
        cohort.people.filter(group=present[0].group or 0, user__isnull=False, player__has_stand_in=False)
        .filter(Q(round=round_ - 1, step__in=_IN_A_ROUND) | Q(round=round_, step=Step.WAITING))
        .filter(Q(player__match__finished_at=None) | Q(player__match__finished_at__gt=lately))
        .exclude(pk__in=[each.pk for each in present])
        .exists()
    )


def _seat_as_at_first(cohort: Cohort, condition: Condition, present: list[Participant], now: datetime) -> None:
    """Everyone keeps their seat's number, by which the others know them."""
    firsts = Sitting.objects.filter(participant__in=present, round=1).select_related("player__match__study_table")
    seat_of = {sitting.participant_id: sitting.player.seat for sitting in firsts}
    match = firsts[0].player.match
    table, size = match.study_table, match.players.count()
    by_place = {(seat_of[each.pk] - table.rotation) % size: each for each in present}
    is_unchanged = len(by_place) == len(present) and max(by_place) < condition.people
    # A pilot's design can change between rounds.
    places = [by_place.get(place) for place in range(condition.people)] if is_unchanged else present[: condition.people]
    seats.seat(cohort, condition, places, now, table)
