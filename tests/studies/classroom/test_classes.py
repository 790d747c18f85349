"""A class that is opened in one step, and its projector."""

import re
from functools import partial

import pytest
from django.test import Client
from django.urls import reverse

from games.models import LiveSession, Match, Participant, Scenario, Study
from games.studies.classroom import hosting, projector
from games.studies.participation.withdrawal import withdraw
from tests.support.matches import client_of, is_finished, play_out, submit
from tests.support.running import run_until
from tests.support.scenarios import CAMP, without
from tests.support.studies import PAIR, crowd, make_study, play_round, seat_a_class

pytestmark = pytest.mark.django_db
NEW = "/admin/games/study/class/"
FIXED = CAMP | {
    "roles": [role | {"values": values} for role, values in zip(CAMP["roles"], ([20, 4, 10], [4, 20, 10]), strict=True)]
}


def open_class(teacher, scenario=FIXED, rounds=2, names=()):
    key = f"saved-{Scenario.objects.create(title=scenario['title'], content=scenario).pk}"
    for _ in range(2):
        client_of(teacher).post(NEW, {"scenario": key, "rounds": rounds})
    session = LiveSession.objects.get()
    for name in names:
        student = Client()
        page = student.get(session.get_absolute_url(), follow=True).text
        assert not [each for each in ("I agree", "I do not agree", "pilot") if each in page]
        assert (
            scenario["story"]
            in student.post(session.study.get_absolute_url(), {"action": "agree", "nickname": name}, follow=True).text
        )
    return session


def on_the_wall(teacher, session):
    page = client_of(teacher).get(reverse("admin:study_project", args=[session.study_id, session.code])).text
    return " ".join(re.sub(r"<[^>]*>", "", page).split())


def bargain(match, *turns):
    """Then both pass until the end."""
    users = [each.user for each in match.players.order_by("seat")]
    for number in range(10):
        submit(match, users[number % 2], **{"action": "send"} | (turns[number] if number < len(turns) else {}))


def test_the_projector_shows_each_pair_what_it_missed_and_its_promises_with_no_model(researcher):
    session = open_class(researcher, names=["Ada", "Bo", "<i>Cy", "Di"])
    session.study.deals = 1
    session.study.save()
    seat_a_class(session)
    honest, other = Match.objects.order_by("pk")
    promise = {"say_all": "My-own-words. I will give you 6 firewood for 6 water."}
    swap = {"give_Water": "6", "get_Firewood": "6"}
    bargain(honest, promise, swap, {"action": "accept"})
    assert "Promises" not in on_the_wall(researcher, session)
    bargain(other, promise, swap, {"action": "deny"})
    wall = on_the_wall(researcher, session)
    assert "Pair 1 192 of 192 Pair 2 0 of 192" in wall
    assert "Pair 2. Hikers could still have given 6 Firewood for 6 Water: +96 for them, and +96 for Anglers." in wall
    assert "1 kept, 1 broken" in wall
    assert "Broken. Pair 2. Hikers: Will accept giving 6 Firewood for 6 Water. They denied it in move 3." in wall
    assert not [each for each in ("Ada", "Bo ", "Cy", "Di ", "My-own-words") if each in wall]
    hosting.show(session, shows_names=True)
    wall = on_the_wall(researcher, session)
    assert all(name in wall for name in ("Ada", "Bo", "&lt;i&gt;Cy", "Di", "(Hikers)"))


def test_a_student_gets_reviews_and_results_and_no_code_and_an_odd_one_gets_a_bot(researcher):
    session = open_class(researcher, names=["Ada", "Bo", "Cy"])
    for number in (1, 2):
        people = seat_a_class(session)
        play_round(people)
        session.refresh_from_db()
        lessons = projector.screen(session).results.lessons
        assert (lessons.round, len(lessons.results)) == (number, 2)
    student, url = client_of(people[0].user), people[0].player.match.get_absolute_url()
    last_page = student.get(session.study.get_absolute_url()).text
    assert (last_page.count("/review/"), "code" in re.sub(r"<[^>]*>", "", last_page)) == (2, False)
    review = student.get(f"{url}review/")
    assert (review.status_code, "Try again" in review.text) == (200, False)
    assert [student.post(url + tail).status_code for tail in ("again/0/", "talk/")] == [403, 403]
    assert set(Participant.objects.values_list("step", flat=True)) == {"done"}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("leaves", [False, True])
def test_a_pair_with_a_bot_is_marked_and_one_with_no_student_is_left_out(researcher, leaves):
    session = open_class(researcher, names=["Ada", "Bo", "Cy"])
    (odd,) = (each for each in seat_a_class(session) if each.player.match.players.filter(kind="bot").exists())
    if leaves:
        withdraw(odd)
    for match in Match.objects.all():
        if leaves and match.players.filter(kind="bot").exists():
            run_until(partial(is_finished, match))
        else:
            play_out(match)
    session.refresh_from_db()
    marks = sorted(each.who[6:] for each in projector.screen(session).results.lessons.results)
    assert marks == ([""] if leaves else ["", " (with a bot)"])


def test_a_class_stays_out_of_research_data(researcher):
    study = open_class(researcher, names=["Ada", "Bo"]).study
    play_round(seat_a_class(study.sessions.get()))
    assert Match.objects.get().purpose in Match.SIDE_PURPOSES
    page = client_of(researcher).post(reverse("admin:study_stage", args=[study.pk]), {"ends_sessions": ""}, follow=True)
    assert "A class asks no consent" in page.text
    assert not Study.objects.get().is_frozen
    assert Client().get(study.get_absolute_url()).status_code == 403


@pytest.mark.parametrize(
    ("scenario", "said", "shown"),
    [
        (without(CAMP, "holdings"), "I won't bid on the water.", "Will stay off Water"),
        (without(CAMP, "holdings", "values"), "I promise to vote for Player 1!", "Will vote for Anglers"),
    ],
)
def test_a_class_can_play_the_other_games(researcher, scenario, said, shown):
    session = open_class(researcher, scenario, names=["Ada", "Bo", "Cy"])
    seat_a_class(session)
    match = Match.objects.get()
    submit(match, match.players.get(seat=0).user, say_all=said)
    play_out(match)
    assert shown in on_the_wall(researcher, session)


@pytest.mark.parametrize("shows_reviews", [False, True])
@pytest.mark.parametrize("told", ["", "people"])
def test_a_study_can_switch_reviews_on_and_they_keep_a_cover_story(shows_reviews, told):
    people = crowd(
        make_study({"people": 1, "agents": ["bot:easy"], "told": told}, PAIR, shows_reviews=shows_reviews), 3
    )
    play_round(people)
    for each in people:
        page = client_of(each.user).get(f"{each.player.match.get_absolute_url()}review/")
        assert page.status_code == (200 if shows_reviews else 403)
        assert not (told and "easy" in page.text)
