"""Seats a live session's people once its host has started their round. No wait there has a limit."""

from collections import defaultdict
from datetime import datetime

from django.db.models import Case, Count, F, OuterRef, Q, Subquery, When
from django.db.models.functions import Coalesce

from games.models import Condition, Participant
from games.studies.design.cohort import Cohort
from games.studies.seating import later_rounds, seats
from games.studies.seating.presence import last_here


def _due() -> Q:
    conditions = Condition.objects.filter(study=OuterRef("study")).order_by().values("study").annotate(all=Count("pk"))
    passes = Case(When(study__is_within=True, then=Coalesce(Subquery(conditions.values("all")), 1)), default=1)
    is_last = Q(session__round__gte=F("study__rounds") * passes)
    is_launched = Q(study__launched_at__isnull=False)
    is_over = Q(session__ended_at__isnull=False) | (Q(session__is_pilot=True) & is_launched)
    is_over |= Q(session__is_pilot=False) & ~is_launched
    is_called = Q(round__lte=F("session__round")) & (Q(session__is_paused=False) | Q(condition=None))
    return is_over | is_called | (Q(round__gt=F("session__round")) & is_last)


# Of a session's waiting people, those to seat or to send on. The rest wait for the host, maybe for weeks, so the
# database leaves them out. This restates `LiveSession.is_over` and `has_next_round` for it.
DUE = _due()


def tend(cohort: Cohort, due: list[Participant], now: datetime) -> bool:
    """Make one change, under the study's lock. Returns whether there was one to make."""
    sessions = cohort.study.sessions.in_bulk({each.session_id for each in due})
    called: defaultdict[tuple[object, ...], list[Participant]] = defaultdict(list)
    for each in due:
        session = sessions[each.session_id]
        # A pilot's condition can be removed.
        if session.is_over or each.round > session.round or each.condition_id is None:
            _dismiss(each, now)
            return True
        called[session.pk, each.group, each.condition_id].append(each)
    if present := next(iter(called.values()), None):
        assert present[0].condition
        seats.seat_a_group(cohort, present[0].condition, present, now)
    return bool(present)


def _dismiss(participant: Participant, now: datetime) -> None:
    if participant.player_id:
        later_rounds.cut_short(participant, now)
    else:
        participant.leave(Participant.Step.RELEASED, last_here(participant, now))
        participant.release_reason = Participant.Reason.STOPPED
    participant.save()
