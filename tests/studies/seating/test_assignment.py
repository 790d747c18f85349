"""Both methods of assignment, on a clock that the test moves."""

from collections import Counter
from datetime import timedelta
from random import Random
from statistics import fmean

import pytest
from django.utils import timezone

from accounts.models import User
from games.models import Match, Participant, Wait
from games.play import control
from games.play.lobby import seating
from games.studies.analysis import funnel
from games.studies.design.cohort import Cohort
from games.studies.participation import progress, withdrawal
from games.studies.seating import capacity, presence, waiting_room
from tests.support.matches import play_out
from tests.support.studies import PAIR, SOLO, crowd, make_study, queued, steps

pytestmark = pytest.mark.django_db


def arrive(study, gaps):
    """People arrive these seconds apart, and stay until they are seated or released."""
    now, waiting = timezone.now(), study.participants.filter(step="waiting")

    def pass_time(until):
        nonlocal now
        while True:
            waiting.update(seen_at=now)
            while waiting_room.tend(study, now):
                pass
            due = [at for each in waiting.all() for at in (each.held_until, presence.limit_of(each)) if at]
            now = min([until, *(at for at in due if at > now)])
            if now == until:
                return

    for gap in gaps:
        pass_time(now + timedelta(seconds=gap))
        queued(study, User.objects.create_user(f"u{User.objects.count()}"), now=now)
    pass_time(now + timedelta(days=1))


def fates(study):
    return Counter(study.participants.values_list("condition__name", "step"))


def test_a_queue_that_cannot_fill_holds_up_no_other():
    study = make_study(PAIR, SOLO, wait_seconds=60)
    arrive(study, [100] * 12)
    assert fates(study) == {("c0", "released"): 8, ("c1", "match"): 4}
    losses = funnel.losses(Cohort.current(study))
    assert [(row.people, row.seated, row.fates["released"]) for row in losses] == [(8, 0, 8), (4, 4, 0)]


def test_the_condition_does_not_depend_on_who_is_waiting():
    drawn = []
    for gap in (0, 20, 500):
        study = make_study(PAIR, SOLO, {"people": 3, "variant": "BlindAuction-v0", "options": {}}, seed=3, slug=gap)
        arrive(study, [gap] * 12)
        drawn.append(list(study.participants.order_by("pk").values_list("condition__name", flat=True)))
        assert not study.participants.filter(drawn_at=None).exists()
    assert drawn[0] == drawn[1] == drawn[2]


@pytest.mark.parametrize("assignment", ["arrival", "group"])
@pytest.mark.slow
def test_the_wait_tells_nothing_of_the_condition(assignment):
    study, rng = make_study(PAIR, SOLO, assignment=assignment, wait_seconds=600, seed=1), Random(1)
    arrive(study, [rng.expovariate(1 / 60) for _ in range(150)])
    waits = [[wait.seconds for wait in Wait.objects.filter(condition__name=name)] for name in ("c0", "c1")]
    # Half of a pair waits a minute on average, and the other half not at all.
    assert [fmean(own) for own in waits] == pytest.approx([30, 30], abs=14)
    assert [fmean(seconds < 1 for seconds in own) for own in waits] == pytest.approx([0.5, 0.5], abs=0.15)


def test_a_group_is_drawn_only_once_it_has_formed():
    study = make_study(PAIR, SOLO, assignment="group", wait_seconds=60)
    arrive(study, [100, 100, 10, 100, 10, 100])
    assert fates(study) == {("c0", "match"): 2, ("c1", "match"): 2, (None, "released"): 2}
    assert Counter(study.tables.values_list("condition__name", flat=True)) == {"c0": 1, "c1": 2}


def test_whoever_is_left_over_from_a_group_goes_into_the_next():
    auction = {"variant": "BlindAuction-v0", "options": {}}
    study = make_study(auction | {"people": 3}, auction | PAIR | {"agents": ["bot:greedy"]}, assignment="group")
    arrive(study, [1] * 21)
    assert fates(study) == {("c0", "match"): 12, ("c1", "match"): 8, (None, "released"): 1}


@pytest.mark.parametrize("assignment", ["arrival", "group"])
def test_with_a_filler_everyone_is_seated_within_the_limit(assignment):
    study = make_study(PAIR, SOLO, assignment=assignment, wait_seconds=60, filler="bot:random")
    arrive(study, [100, 5, 100, 100, 30, 100, 100, 1, 1, 100])
    assert set(steps()) == {"match"}
    assert max(wait.seconds for wait in Wait.objects.all()) <= 60


@pytest.mark.parametrize("assignment", ["arrival", "group"])
@pytest.mark.slow
def test_in_a_crowd_without_a_filler_nobody_waits_past_the_limit(assignment):
    study, rng = make_study(PAIR, SOLO, PAIR, assignment=assignment, wait_seconds=20, seed=1), Random(1)
    arrive(study, [*(rng.uniform(0, 0.2) for _ in range(50)), 5, 15, *[25] * 8])
    assert set(steps()) == {"match", "released"}
    assert Wait.objects.count() == 60
    assert max(wait.seconds for wait in Wait.objects.all()) <= 20


def test_someone_who_wandered_off_keeps_their_condition(ann):
    study, now = make_study(PAIR, PAIR, wait_seconds=60), timezone.now()
    participant = queued(study, ann, now=now)
    for later in (0, 60, 60):
        waiting_room.tend(study, now + timedelta(seconds=later))
    participant.refresh_from_db()
    drawn = (participant.condition, participant.drawn_at)
    progress.queue(participant)
    waiting_room.tend_all()
    participant.refresh_from_db()
    assert (participant.step, participant.condition, participant.drawn_at) == ("waiting", *drawn)
    # Their wait ends when they stop counting as present, not when the room gives up on them.
    assert [(wait.ending, wait.seconds) for wait in participant.waits.all()] == [("away", 6)]


def leave_the_survey(each):
    play_out(each.player.match)
    Match.objects.update(finished_at=timezone.now() - capacity.TIME_TO_FINISH)


@pytest.mark.parametrize(
    "lose",
    [
        lambda each: seating.leave(each.player.match_id, each.user),
        lambda each: control.abort(each.player.match_id),
        withdrawal.withdraw,
        leave_the_survey,
    ],
)
def test_whoever_is_lost_frees_their_place(client, lose):
    study = make_study(SOLO, target_size=1)
    (first,) = crowd(study, 1)
    page = client.get("/s/trial/?PROLIFIC_PID=late").text
    assert ("This study is full" in page, "return your submission on Prolific" in page) == (True, True)
    lose(first)
    assert crowd(study, 1)[0].step == Participant.Step.MATCH
