"""A browser that has been in a study before, and presses that would end a class."""

import re

import pytest
from django.test import Client

from accounts import services
from games.models import LiveSession, Participant, Study
from games.studies.authoring import stages
from games.studies.classroom import hosting
from games.studies.participation import progress
from tests.support.matches import client_of
from tests.support.studies import PAIR, SOLO, crowd, finish, make_study, play_round, seat_a_class, steps

pytestmark = pytest.mark.django_db

LINK = "/s/trial/"


def joined(session, phone=None):
    phone = phone or Client()
    assert "I agree" in phone.get(session.get_absolute_url(), follow=True).text
    for _ in range(2):
        phone.post(LINK, {"action": "agree"})
    return phone


@pytest.mark.parametrize("left_at", ["done", "match", "withdrawn"])
def test_a_phone_from_an_earlier_session_joins_the_next(left_at):
    study = make_study(SOLO)
    phone = joined(earlier := hosting.open_session(study))
    (first,) = seat_a_class(earlier)
    finish(first) if left_at == "done" else play_round([first])
    if left_at == "withdrawn":
        phone.post(f"{LINK}withdraw/")
    hosting.end(earlier)
    joined(later := hosting.open_session(study), phone)
    assert list(Participant.objects.order_by("pk").values_list("session", flat=True)) == [earlier.pk, later.pk]
    (second,) = seat_a_class(later)
    assert phone.get(LINK).url == second.player.match.get_absolute_url()
    services.delete_account(second.user)
    assert steps() == ["withdrawn"] * 2


def test_the_earlier_page_stays_until_they_agree_and_while_its_session_goes_on():
    study = make_study(SOLO, rounds=2)
    phone = joined(earlier := hosting.open_session(study))
    (first,) = seat_a_class(earlier)
    play_round([first])
    later = hosting.open_session(study)
    assert "You are still playing" in phone.get(later.get_absolute_url(), follow=True).text
    hosting.end(earlier)
    assert "I agree" not in phone.get(LINK).text
    assert f"has taken part before, as {first}" in phone.get(later.get_absolute_url(), follow=True).text
    assert "I agree" not in phone.post(LINK, {"action": "go_back"}, follow=True).text
    assert Participant.objects.get().user


def test_someone_whom_staff_withdrew_is_told_so_in_each_browser_and_owed_the_truth(admin_client):
    study = make_study(SOLO | {"told": "people"})
    (person,) = crowd(study, 1)
    browsers = [client_of(person.user) for _ in range(2)]
    admin_client.post(f"/admin/games/study/{study.pk}/withdraw/", {"who": str(person)})
    for browser in browsers:
        page = browser.post(LINK, {"action": "agree"}, follow=True).text
        assert ("I agree" in page, "a program with fixed rules" in page) == (False, True)
    assert steps() == ["withdrawn"]


def test_a_launch_or_its_undoing_asks_before_it_ends_a_session(admin_client):
    study = make_study(SOLO, launched_at=None)
    page = f"/admin/games/study/{study.pk}/stage/"
    for stage in ("launched", "pilot"):
        session = hosting.open_session(study)
        assert session.code in admin_client.post(page, {"to": stage}).text
        assert not LiveSession.objects.get(pk=session.pk).is_over
        admin_client.post(page, {"to": stage, "ends_sessions": "yes"})
        assert Study.objects.get().is_frozen == (stage == "launched")
        assert LiveSession.objects.get(pk=session.pk).is_over
    stages.launch(study)


def test_staff_who_take_part_read_no_list_of_people_before_their_debrief(admin_user):
    study = make_study(PAIR | {"told": "ais", "name": "secret arm"})
    other, me = crowd(study, 2)
    Participant.objects.filter(pk=me.pk).update(user=admin_user)
    me.player.match.players.filter(pk=me.player_id).update(user=admin_user)
    client, pages = client_of(admin_user), f"/admin/games/study/{study.pk}/"
    lists = [pages + page for page in ("people/", "export/csv/", "key/", "pay/", "payments/")]
    for page in ("live/", "report/"):
        assert not re.search('secret arm, deal|"row">secret arm', client.get(pages + page).text)
    assert {client.get(page).status_code for page in lists} == {403}
    finish(other)
    assert {client.get(page).status_code for page in lists} == {403}
    progress.catch_up(Participant.objects.get(pk=me.pk))
    assert {client.get(page).status_code for page in lists} == {200}
