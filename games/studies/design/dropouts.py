"""Who has dropped out. It is read from what happened, so someone who comes back and plays on may be no dropout."""

from datetime import timedelta
from typing import Any

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, When
from django.utils import timezone

from games.models import Match, Move, Participant, Player, Study
from games.play.outages import Outages
from games.studies.design.cohort import Cohort

Step = Participant.Step

# Someone who has not gone on this long after their match has left, even if their page is open.
TIME_TO_FINISH = timedelta(minutes=30)
_AT_THE_TABLE = (Step.BRIEFING, Step.MATCH)
_BEFORE_THE_NEXT_QUEUE = (*_AT_THE_TABLE, Step.GUESSES, Step.AFTER, Step.RESULTS, Step.READY)
_MOVES = Move.objects.filter(player__sitting__participant=OuterRef("pk"))


def marked(cohort: Cohort) -> QuerySet[Any]:
    """Everyone who consented, with `is_dropout`, `has_moved`, and the `last_author` of a move in their seats."""
    people = cohort.people.annotate(
        has_moved=Exists(_MOVES.filter(author=Move.Author.PERSON)),
        last_author=Subquery(_MOVES.order_by("-pk").values("author")[:1]),
    )
    seats = Player.objects.filter(sitting__participant=OuterRef("pk"))
    had_stand_in = Exists(seats.filter(has_stand_in=True)) | Exists(_MOVES.filter(author=Move.Author.STAND_IN))
    # A match can end before anyone has missed the two turns that bring a stand-in.
    let_it_end = Q(player__match__status=Match.Status.FINISHED, last_author=Move.Author.CLOCK)
    missed_it = let_it_end & (Q(has_moved=False) | Q(step__in=_AT_THE_TABLE))
    is_dropout = had_stand_in | missed_it | _stopped_between_rounds(cohort.study)
    return people.annotate(is_dropout=Case(When(is_dropout, then=True), default=False))


def _stopped_between_rounds(study: Study) -> Q:
    now, outages = timezone.now(), Outages.lately()
    lately = outages.before(now, timedelta(seconds=study.wait_seconds))
    played_on = study.tables.filter(
        group=OuterRef("group"),
        round__gt=OuterRef("player__sitting__round"),
        match__created_at__gte=OuterRef("player__match__finished_at"),
    )
    is_gone = Q(player__match__finished_at__lt=lately) & (Q(seen_at=None) | Q(seen_at__lt=lately))
    is_gone |= Q(player__match__finished_at__lt=outages.before(now, TIME_TO_FINISH))
    online = Q(session=None, step__in=_BEFORE_THE_NEXT_QUEUE, player__sitting__round__lt=study.total_rounds)
    # A class may wait for weeks, so only a round that was started without them counts.
    in_class = Q(step__in=(*_BEFORE_THE_NEXT_QUEUE, Step.WAITING, Step.SURVEY))
    in_class &= Q(player__sitting__round__lt=F("session__round"), player__match__finished_at__isnull=False)
    return (online & (is_gone | Exists(played_on))) | in_class
