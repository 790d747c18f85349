"""Who is a dropout, and what is nobody's absence."""

from datetime import timedelta

import pytest
from django.utils import timezone

from games.models import Match, Participant, Player
from games.play import clock as game_clock
from games.play import control
from games.play.lobby import seating
from games.play.outages import Outages
from games.research import measures
from games.studies.analysis import funnel
from games.studies.design.cohort import Cohort
from games.studies.participation import progress
from games.studies.pay import payments
from games.studies.seating import capacity, presence, waiting_room
from tests.support import clock
from tests.support.matches import BOT, OPEN, auction, negotiation, play_out, submit
from tests.support.studies import PAIR, crowd, fresh, go_on, make_study, play_round, steps

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]

ONE_TURN = {"variant": "BlindAuction-v0", "options": {"conversation_rounds": 0}, "people": 3}


def bid_without(people, *absent):
    """The others bid, the clock ends the round, and those who are there read their results."""
    for each in fresh(people):
        if each not in absent:
            submit(each.player.match, each.user, bid_0="1")
    Player.objects.filter(kind="person").exclude(deadline=None).update(deadline=timezone.now())
    game_clock.expire_turns()
    for match in Match.objects.filter(status="running"):
        play_out(match)
    for each in fresh(people):
        progress.catch_up(each)


def finish_all(people):
    for each in fresh(people):
        progress.catch_up(each)
        progress.move_on(each, Participant.Step.DEBRIEF, Participant.Step.DONE)


def verdicts(study):
    """Who is a dropout, who is approved, and whether there is room for another."""
    cohort = Cohort.current(study)
    roll = list(payments.roll(cohort))
    assert funnel.losses(cohort)[0].fates["dropouts"] == sum(each.is_dropout for each in roll)
    return [each.is_dropout for each in roll], list(map(payments.is_approved, roll)), not capacity.obstacle(study)


@pytest.mark.parametrize("rounds", [1, 3])
def test_someone_who_clicks_through_and_misses_every_turn(rounds):
    study = make_study(ONE_TURN, rounds=rounds, target_size=3)
    people = crowd(study, 3)
    for _ in range(rounds):
        bid_without(people, people[0])
        go_on(people)
    finish_all(people)
    assert (steps(), verdicts(study)) == (["done"] * 3, ([True, False, False], [False, True, True], True))


def test_missed_turns_carry_over_to_the_next_round():
    study = make_study(ONE_TURN, rounds=5, target_size=3)
    people = crowd(study, 3)
    seen = []
    for is_missed in (False, True, False, True, True):
        bid_without(people, *people[:is_missed])
        seen.append(verdicts(study)[0][0])
        go_on(people)
    finish_all(people)
    assert (seen, verdicts(study)[1]) == ([False] * 4 + [True], [False, True, True])


def test_someone_who_walks_away_between_rounds_is_replaced_unless_they_come_back():
    study = make_study(ONE_TURN, rounds=3, target_size=3)
    leaver, *others = crowd(study, 3)
    bid_without([leaver, *others])
    go_on(others)
    assert verdicts(study) == ([False] * 3, [False] * 3, False)
    clock.advance(presence.ABOUT_FOR.total_seconds() + 1)
    go_on(others)
    assert verdicts(study) == ([True, False, False], [False] * 3, True)
    go_on([leaver])
    assert verdicts(study) == ([False] * 3, [False] * 3, False)


def test_a_whole_table_that_goes_quiet_is_replaced_after_the_longest_wait():
    study = make_study(ONE_TURN, rounds=2, target_size=3)
    people = crowd(study, 3)
    bid_without(people)
    clock.advance(study.wait_seconds + 1)
    presence.note_presence([people[0].pk], timezone.now(), presence.IN_A_ROUND)
    assert verdicts(study)[0] == [False, True, True]


@pytest.mark.parametrize("seconds", [39, 4000])
@pytest.mark.parametrize("has_beaten", [False, True], ids=["before the first heartbeat", "after it"])
@pytest.mark.slow
def test_an_outage_between_rounds_costs_no_pair_its_partner(seconds, has_beaten):
    study = make_study(PAIR, rounds=2)
    people = crowd(study, 12)
    play_round(people)
    go_on(people[::2])
    game_clock.heartbeat(None)
    clock.stall(seconds)
    if has_beaten:
        game_clock.heartbeat(None)
    waiting_room.tend_all()
    presence.note_presence([each.pk for each in people[::2]], timezone.now())
    waiting_room.tend_all()
    assert (steps(), verdicts(study)[0]) == (["waiting", "results"] * 6, [False] * 12)
    go_on(people[1::2])
    assert (steps(), Player.objects.filter(is_filler=True).count()) == (["match"] * 12, 0)


def test_the_longest_wait_and_a_waiting_table_outlast_an_outage(ann):
    study, table = make_study(PAIR, wait_seconds=60), auction(ann, OPEN, OPEN)
    (person,) = crowd(study, 1)
    worker = game_clock.heartbeat(None)
    clock.advance(20)
    clock.stall(3600)
    game_clock.heartbeat(worker)
    waiting_room.tend_all()
    seating.expire_abandoned()
    assert (steps(), presence.time_left(*fresh([person])), Match.objects.get(pk=table.pk).status) == (
        ["waiting"],
        "0:45",
        "waiting",
    )
    clock.advance(45)
    presence.note_presence([person.pk], timezone.now())
    waiting_room.tend_all()
    assert steps() == ["released"]


def test_outages_are_counted_once_in_both_directions():
    start = timezone.now()
    at = [start + timedelta(seconds=seconds) for seconds in range(100)]
    outages = Outages(((at[10], at[20]), (at[25], at[40])))
    assert [outages.after(at[begin], timedelta(seconds=span)) for begin, span in ((0, 9), (0, 16), (15, 4))] == [
        at[9],
        at[41],
        at[24],
    ]
    assert [outages.before(at[end], timedelta(seconds=span)) for end, span in ((41, 16), (30, 2))] == [at[0], at[23]]


@pytest.mark.parametrize("interruption", ["pause", "outage"])
def test_an_interruption_is_not_thinking_time(ann, interruption):
    match, worker = negotiation(ann, BOT, turns=2), game_clock.heartbeat(None)
    clock.advance(7)
    for _ in range(2):
        if interruption == "pause":
            control.pause(match.pk)
            clock.advance(600)
            control.resume(match.pk)
        else:
            clock.stall(600)
            worker = game_clock.heartbeat(worker)
        clock.advance(2)
    submit(match, ann, say_all="Hello")
    values = measures.of_matches(Match.objects.filter(pk=play_out(match).pk))[match.pk]
    assert [round(values[seat]["thinking_seconds"]) for seat in "01"] == [11, 0]
