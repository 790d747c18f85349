"""Live sessions that nobody ended: they cost nothing, wake up at once, and expire."""

from datetime import timedelta
from itertools import product

import pytest
from django.db import connection
from django.db.models import F
from django.db.models.signals import post_init
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from config import background
from games.models import LiveSession, Match, Participant, Wait
from games.models.live_sessions import EXPIRES_AFTER
from games.studies.classroom import hosting
from games.studies.design.cohort import Cohort
from games.studies.pay import payments
from games.studies.seating import live_rounds, waiting_room
from tests.studies.classroom.test_live_sessions import LINK, Room
from tests.support.classes import forgotten_session
from tests.support.matches import client_of
from tests.support.studies import PAIR, SOLO, fresh, make_study, queued, steps

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]

HOUR = timedelta(hours=1)
TOO_LONG = EXPIRES_AFTER + HOUR
EXPIRED = "It expired after 21 days in which nobody joined or played."


def cost_of(work):
    """Its queries, and the people that it reads."""
    read = []

    def note(instance, **_):
        read.append(instance)

    post_init.connect(note, Participant)
    with CaptureQueriesContext(connection) as queries:
        work()
    post_init.disconnect(note, Participant)
    return len(queries), len(read)


def every_chore():
    for chore, _ in background._CHORES:
        chore()


def let_pass(time):
    for model, names in (
        (LiveSession, "opened_at ended_at"),
        (Participant, "joined_at queued_at seen_at"),
        (Wait, "began_at ended_at"),
        (Match, "created_at finished_at"),
    ):
        model.objects.update(**{name: F(name) - time for name in names.split()})


def test_no_chore_does_more_for_forgotten_sessions_open_studies_and_people_who_left():
    empty = cost_of(every_chore)
    for number in range(50):
        study = make_study(PAIR, PAIR, slug=f"s{number}", rounds=2, is_within=number % 2)
        forgotten_session(study, 21, HOUR, round=number % 2 * 3, is_paused=number % 3 == 0)
    link_only = make_study(PAIR)
    Participant.objects.bulk_create(Participant(study=link_only, step=step) for step in ["ready", "results"] * 501)
    assert cost_of(every_chore) == empty
    assert steps().count("waiting") == 1050


def test_someone_who_left_a_waiting_room_is_looked_at_only_until_the_limit(ann):
    empty = cost_of(waiting_room.tend_all)
    queued(make_study(PAIR), ann, now=timezone.now() - HOUR)
    waiting_room.tend_all()
    assert (steps(), cost_of(waiting_room.tend_all)) == (["ready"], empty)


def test_a_session_that_wakes_up_is_seated_by_the_next_tick_without_reading_the_others(researcher):
    room = Room(researcher, PAIR, rounds=2)
    people = room.join(4)
    let_pass(EXPIRES_AFTER - HOUR)
    forgotten_session(room.study, 1001, HOUR)
    every_chore()
    room.session.people.update(seen_at=timezone.now() + HOUR)
    hosting.start_round(room.session, 1)
    _, read = cost_of(waiting_room.tend_all)
    assert ([each.step for each in fresh(people)], read) == (["match"] * 4, 4 + 2)


@pytest.mark.parametrize(("is_within", "is_launched"), list(product((False, True), repeat=2)))
def test_the_database_and_the_session_agree_on_who_has_a_round_to_wait_for(is_within, is_launched):
    study = make_study(PAIR, PAIR, rounds=2, is_within=is_within, launched_at=timezone.now() if is_launched else None)
    for number, is_pilot, is_paused, ended_at in product(
        range(5), (False, True), (False, True), (None, timezone.now())
    ):
        forgotten_session(study, 1, HOUR, round=number, is_pilot=is_pilot, is_paused=is_paused, ended_at=ended_at)
    staying = {each for each in Participant.objects.all() if each.session.has_next_round}
    assert set(Participant.objects.all()) - set(Participant.objects.filter(live_rounds.DUE)) == staying != set()


def test_those_called_to_a_round_wait_out_a_pause_at_no_cost(researcher):
    empty = cost_of(waiting_room.tend_all)
    room = Room(researcher, PAIR)
    room.join(2)
    Participant.objects.update(seen_at=timezone.now() + HOUR)
    hosting.start_round(room.session, 1)
    room.act("pause")
    assert (steps(), cost_of(waiting_room.tend_all)) == (["waiting"] * 2, empty)
    room.act("resume")
    assert steps() == ["match"] * 2


def test_an_expired_session_pays_what_was_earned_and_says_why_it_is_over(researcher, client):
    room = Room(researcher, SOLO, rounds=2, bonus_floor=2, bonus_cap=2)
    (played,) = room.join(1)
    room.start()
    room.play()
    (never_seated,) = room.join(1)
    let_pass(TOO_LONG)
    for _ in range(2):
        every_chore()
    assert steps() == ["survey", "released"]
    assert all(payments.seconds_waited(each) < HOUR.seconds for each in payments.roll(Cohort.current(room.study)))
    assert (EXPIRED in room.host.get(room.page).text, Match.objects.get().status) == (True, "finished")
    assert EXPIRED in client.get(room.session.get_absolute_url(), follow=True).text
    assert room.study.release_code in client_of(never_seated.user).get(LINK).text
    back = client_of(played.user)
    back.get(LINK)
    assert room.study.completion_code in back.post(LINK, {"step": "debrief"}, follow=True).text
    assert payments.owed_to(played) == 2


def test_expiry_lets_paused_tables_play_on(researcher):
    room = Room(researcher, PAIR, rounds=2)
    room.join(2)
    room.start()
    room.act("pause")
    let_pass(TOO_LONG)
    hosting.expire_idle()
    assert Match.objects.values_list("status", "paused_at").get() == ("running", None)
    room.play()
    assert EXPIRED in room.host.get(room.page).text


@pytest.mark.parametrize("sign", ["joins", "starts", "finishes", "only has the page open"])
def test_the_period_runs_from_the_last_sign_of_life(researcher, sign):
    room = Room(researcher, SOLO, rounds=2)
    room.join(1)
    if sign == "finishes":
        room.start()
    let_pass(EXPIRES_AFTER - HOUR)
    {"joins": lambda: room.join(1), "starts": room.start, "finishes": room.play}.get(sign, lambda: None)()
    let_pass(2 * HOUR)
    Participant.objects.update(seen_at=timezone.now())
    hosting.expire_idle()
    assert LiveSession.objects.get().is_over == (sign == "only has the page open")


def test_a_session_that_its_host_ended_is_never_said_to_have_expired(researcher):
    room = Room(researcher, PAIR)
    room.join(1)
    room.act("end")
    let_pass(TOO_LONG)
    ended_at = LiveSession.objects.get().ended_at
    hosting.expire_idle()
    assert ("expired" in room.host.get(room.page).text, LiveSession.objects.get().ended_at) == (False, ended_at)
