"""What the host of a live session can do."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from functools import partial
from random import Random

from django.db.models import QuerySet
from django.utils import timezone

from games.models import LiveSession, Match, Participant, Player, Study
from games.models.live_sessions import idle_until, new_session_code
from games.play import control
from games.play.errors import Refused, each_surviving
from games.play.locking import exclusively
from games.play.storage.pacing import Pace, chunks
from games.studies.seating import capacity, draws, groups
from games.studies.seating.presence import is_present
from games.studies.seating.waiting_room import lock_name

EXTRA_TIME = timedelta(minutes=1)


def open_session(study: Study) -> LiveSession:
    with exclusively(lock_name(study)):
        study.refresh_from_db()
        if fault := capacity.fault(study):
            raise Refused(fault)
        while LiveSession.objects.filter(code=(code := new_session_code())).exists():
            pass
        return study.sessions.create(code=code, is_pilot=not study.is_frozen)


def matches_of(session: LiveSession) -> QuerySet[Match]:
    return Match.objects.filter(pk__in=Player.objects.filter(sitting__participant__session=session).values("match"))


@contextmanager
def _changing(session: LiveSession) -> Iterator[None]:
    with exclusively(lock_name(session.study)):
        session.refresh_from_db()
        yield
        session.save()


def start_round(session: LiveSession, number: int) -> None:
    """Calls everyone who is at the waiting page. It takes the round's number, so a second click starts no other."""
    with _changing(session):
        now = timezone.now()
        _check_start(session, number)
        waiting = list(session.people.filter(step=Participant.Step.WAITING).select_related("study").order_by("pk"))
        present = [each for each in waiting if is_present(each, now)]
        if not present:
            raise Refused("Nobody is at the waiting page.")
        session.round, session.shows_results = number, session.study.is_class
        _draw(session, [each for each in present if not each.order], now)
        conditions = session.study.conditions.in_bulk()
        for each in waiting:
            each.round = number if each in present else number + 1
            if each in present:
                each.condition = conditions.get(each.condition_in(number))
        Participant.objects.bulk_update(waiting, ["round", "order", "condition", "drawn_at"])
        if session.study.total_rounds > 1:
            _group(present)


def _check_start(session: LiveSession, number: int) -> None:
    if session.is_over:
        raise Refused("This session is over.")
    if number <= session.round:
        raise Refused(f"Round {number} has been started already.")
    if number != session.round + 1 or not session.has_next_round:
        raise Refused(f"Round {number} is not the next.")
    if session.is_paused:
        raise Refused("Resume the tables first.")
    if fault := capacity.fault(session.study):
        raise Refused(fault)


def _draw(session: LiveSession, newcomers: list[Participant], now: datetime) -> None:
    """In a random order, since those who join together often sit together."""
    study = session.study
    Random(f"{study.seed}/session/{session.pk}/{session.round}").shuffle(newcomers)
    is_by_group = study.assignment == Study.Assignment.GROUP
    for together in chunks(newcomers, max(each.people for each in study.conditions.all()) if is_by_group else 1):
        order = draws.next_order(study)
        for each in together:
            draws.give(each, order, now)


def _group(present: list[Participant]) -> None:
    by_order: defaultdict[tuple[int, ...], list[Participant]] = defaultdict(list)
    for each in Random(f"{present[0].study.seed}/groups/{present[0].pk}").sample(present, len(present)):
        by_order[tuple(each.order)].append(each)
    for alike in by_order.values():
        if newcomers := [each for each in alike if each.group is None]:
            groups.divide(newcomers, [each for each in alike if each.group])


def set_paused(session: LiveSession, is_paused: bool) -> None:
    with _changing(session):
        if is_paused and session.is_over:
            raise Refused("This session is over.")
        session.is_paused = is_paused
    _at_each_table(session, control.pause if is_paused else control.resume)


def add_time(session: LiveSession) -> None:
    _at_each_table(session, partial(control.add_time, extra=EXTRA_TIME))


def _at_each_table(session: LiveSession, act: Callable[[int], None]) -> None:
    for match_id in Pace()(list(matches_of(session).filter(status=Match.Status.RUNNING).values_list("pk", flat=True))):
        # It may have ended just now.
        with suppress(Refused):
            act(match_id)


def show(session: LiveSession, **choices: bool) -> None:
    with _changing(session):
        for name, is_shown in choices.items():
            setattr(session, name, is_shown)


def end(session: LiveSession) -> None:
    """Running tables play on."""
    with _changing(session):
        session.ended_at = session.ended_at or timezone.now()
    set_paused(session, False)


def expire_idle() -> None:
    """End the sessions that their hosts have forgotten."""

    def forgotten() -> QuerySet[LiveSession]:
        return idle_until(timezone.now()).filter(ended_at=None)

    def expire(session: LiveSession) -> None:
        with exclusively(lock_name(session.study)):
            # Asked again: someone may have joined just now.
            if forgotten().filter(pk=session.pk).exists():
                end(session)

    each_surviving("Expiring", Pace()(forgotten().select_related("study")), expire)
