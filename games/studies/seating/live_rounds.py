"""Seats a live session's people once its host has started their round. No wait there has a limit."""

from collections import defaultdict
from datetime import datetime

from games.models import LiveSession, Participant
from games.studies.design.cohort import Cohort
from games.studies.seating import later_rounds, seats
from games.studies.seating.presence import last_here


def tend(cohort: Cohort, waiting: list[Participant], now: datetime) -> bool:
    """Make one change, under the study's lock. Returns whether there was one to make."""
    sessions = cohort.study.sessions.in_bulk({each.session_id for each in waiting})
    is_going_on = {pk: session.has_next_round for pk, session in sessions.items()}
    called: defaultdict[tuple[object, ...], list[Participant]] = defaultdict(list)
    for each in waiting:
        session = sessions[each.session_id]
        if _has_no_round_left(each, session, is_going_on[session.pk]):
            _dismiss(each, now)
            return True
        if each.round <= session.round and not session.is_paused:
            called[session.pk, each.group, each.condition_id].append(each)
    if present := next(iter(called.values()), None):
        assert present[0].condition
        seats.seat_a_group(cohort, present[0].condition, present, now)
    return bool(present)


def _has_no_round_left(participant: Participant, session: LiveSession, is_going_on: bool) -> bool:
    if participant.round > session.round:
        return not is_going_on
    # A pilot's condition can be removed.
    return session.is_over or participant.condition_id is None


def _dismiss(participant: Participant, now: datetime) -> None:
    if participant.player_id:
        later_rounds.cut_short(participant, now)
    else:
        participant.leave(Participant.Step.RELEASED, last_here(participant, now))
        participant.release_reason = Participant.Reason.STOPPED
    participant.save()
