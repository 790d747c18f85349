"""Recruiters' links, shared computers, and forms that are sent back."""

import pytest
from django.test import Client
from django.utils import timezone

from games.models import Answer, Participant
from games.studies.seating import presence, waiting_room
from tests.support.matches import client_of, play_out
from tests.support.studies import SOLO, finish, make_study, steps

pytestmark = pytest.mark.django_db
PLAIN = "/s/trial/"
FIRST, SECOND = (f"{PLAIN}?PROLIFIC_PID=pid{number}&SESSION_ID=secret{number}" for number in (1, 2))
SONA = "https://uni.sona-systems.com/webstudy_credit.aspx?experiment_id=1&credit_token=a&survey_code="
CONNECT = "https://connect.cloudresearch.com/participant/project/AB12/complete"


def to_the_table(client, link):
    client.post(link, {"action": "agree"})
    client.post(PLAIN, {"step": "instructions"})
    participant = Participant.objects.latest("pk")
    presence.note_presence([participant.pk], timezone.now())
    client.post(PLAIN, {"step": "ready"})
    waiting_room.tend_all()
    participant.refresh_from_db()
    return participant


@pytest.mark.parametrize(
    ("query", "url", "stored", "way_back"),
    [
        ("participantId=C1&assignmentId=A&projectId=J", CONNECT, ("connect", "C1", "J", "A"), CONNECT),
        ("survey_code=12345", SONA + "XXXX", ("sona", "12345", "", ""), SONA + "12345"),
        ("workerId=12345", SONA + "${e://Field/id}", ("other", "12345", "", ""), SONA + "12345"),
        ("WORKERID=+a@b.org+", "https://x.org/{id}/", ("other", "a@b.org", "", ""), "https://x.org/a%40b.org/"),
        ("PROLIFIC_PID=p&STUDY_ID=s", SONA + "XXXX", ("prolific", "p", "s", ""), None),
        ("PROLIFIC_PID=p", SONA.replace("sona-systems.com", "edu"), ("prolific", "p", "", ""), None),
        ("utm_source=mail", SONA + "XXXX", ("", "", "", ""), None),
    ],
)
def test_each_recruiters_id_comes_in_and_goes_back(client, query, url, stored, way_back):
    make_study(SOLO, id_parameter="workerId", completion_url=url)
    each = to_the_table(client, f"{PLAIN}?{query}")
    finish(each)
    assert (each.recruiter, each.recruiter_id, each.recruiter_study, each.recruiter_session) == stored
    page = client.get(PLAIN).text.replace("&amp;", "&")
    assert f'href="{way_back}"' in page if way_back else "Return to the recruiter" not in page


@pytest.mark.parametrize(
    "query", ["survey_code=%SURVEY_CODE%", "participantId==1%2B1", "workerId=a,b", "workerId=%00", "workerId=THEIR_ID"]
)
def test_a_placeholder_or_a_formula_is_no_id(client, query):
    make_study(SOLO, id_parameter="workerId")
    assert "is not a real ID" in client.post(f"{PLAIN}?{query}", {"action": "agree"}).text
    assert not Participant.objects.exists()


@pytest.mark.parametrize("hand_over", [lambda client: client.post(f"{PLAIN}next/"), lambda client: client.get(SECOND)])
def test_the_next_person_can_neither_see_nor_erase_the_last(client, hand_over):
    study = make_study(SOLO)
    first = to_the_table(client, FIRST)
    finish(first)
    assert "Finish, and hand over to the next person" in client.get(PLAIN).text
    hand_over(client)
    for link in (PLAIN, FIRST):
        assert study.completion_code not in client.get(link, follow=True).text
        client.post(f"{PLAIN}withdraw/")
    assert client.get(first.player.match.get_absolute_url()).status_code == 403

    client.post(SECOND, {"action": "agree"})
    assert "already taken part" in client.get(FIRST).text
    client.post(f"{PLAIN}withdraw/", {"who": str(first)})
    assert list(Participant.objects.order_by("pk").values_list("recruiter_id", "step")) == [
        ("pid1", "done"),
        ("pid2", "instructions"),
    ]


def test_someone_who_left_half_way_is_not_inherited_and_can_come_back(client):
    make_study(SOLO)
    first = to_the_table(client, FIRST)
    assert "I agree" in client.get(SECOND, follow=True).text
    assert Client().get(FIRST, follow=True).request["PATH_INFO"] == first.player.match.get_absolute_url()


@pytest.mark.parametrize(("action", "is_back"), [("look", True), ("decline", True), ("agree", False)])
def test_another_link_displaces_someone_for_good_only_once_it_is_agreed_to(client, action, is_back):
    make_study(SOLO)
    mine, theirs = f"{PLAIN}?survey_code=1", f"{PLAIN}?survey_code=2"
    first = to_the_table(client, mine)
    client.get(theirs, follow=True)
    client.post(theirs, {"action": action})
    assert client.get(first.player.match.get_absolute_url()).status_code == 403
    assert "write to the researchers" in Client().get(mine).text
    assert (client.get(mine, follow=True).request["PATH_INFO"] == first.player.match.get_absolute_url()) == is_back


@pytest.mark.parametrize(("parameter", "people"), [("PROLIFIC_PID", 1), ("participantId", 1), ("workerId", 2)])
def test_a_recruiters_id_is_one_person_in_any_case(client, parameter, people):
    make_study(SOLO, id_parameter="workerId")
    client.post(f"{PLAIN}?{parameter}=5f00ee", {"action": "agree"})
    assert ("Instructions" in client.get(f"{PLAIN}?{parameter}=5F00EE", follow=True).text) == (people == 1)
    Client().post(f"{PLAIN}?{parameter}=5F00EE", {"action": "agree"})
    assert Participant.objects.count() == people


def test_nobody_agrees_to_a_text_that_they_were_not_shown(client):
    study = make_study(SOLO, launched_at=None)
    form = {"action": "agree", "read": study.consent_digest}
    assert f'name="read" value="{study.consent_digest}"' in client.get(PLAIN).text
    study.consent = "May we, and keep it for ever?"
    study.save()
    assert "This text has changed" in client.post(PLAIN, form, follow=True).text
    assert not Participant.objects.exists()
    assert "Instructions" in client.post(PLAIN, form | {"read": study.consent_digest}, follow=True).text


def test_handing_over_too_early_loses_nothing(client):
    make_study(SOLO)
    client.post(PLAIN, {"action": "agree"})
    assert "Instructions" in client.post(f"{PLAIN}next/", follow=True).text


def test_a_withdrawal_does_not_shut_the_computer(client):
    make_study(SOLO)
    client.post(FIRST, {"action": "agree"})
    client.post(f"{PLAIN}withdraw/")
    assert ["You have withdrawn" in client.get(link).text for link in (FIRST, PLAIN)] == [True, True]
    client.post(f"{PLAIN}next/")
    client.post(PLAIN, {"action": "agree"})
    assert steps() == ["withdrawn", "instructions"]


def test_an_account_is_signed_out_by_handing_over_and_keeps_its_code(ann):
    study, client = make_study(SOLO), client_of(ann)
    finish(to_the_table(client, PLAIN))
    assert "I agree" in client.post(f"{PLAIN}next/", follow=True).text
    assert study.completion_code in client_of(ann).get(PLAIN).text


def test_without_a_socket_nobody_queues(client):
    study = make_study(SOLO)
    client.post(FIRST, {"action": "agree"})
    client.post(PLAIN, {"step": "instructions"})
    page = client.post(PLAIN, {"step": "ready"}, follow=True).text
    waiting_room.tend_all()
    assert ("WebSocket" in page, study.release_code in page, study.tables.count()) == (True, True, 0)
    assert "Ready to play?" in client.post(PLAIN, {"step": "released"}, follow=True).text


def test_a_form_that_is_sent_back_is_a_redirect_and_keeps_what_was_typed(client):
    study = make_study(SOLO)
    each = to_the_table(client, PLAIN)
    why, fun = (study.questions.create(kind=kind, text=kind) for kind in ("text", "scale"))
    play_out(each.player.match)
    text = "a\r\n" * 2499 + "<b"
    assert client.post(PLAIN, {"step": "survey", f"q{why.pk}": text}).status_code == 302
    page = client.get(PLAIN).text
    assert ("Choose one." in page, "a\n&lt;b" in page, "at most 5000" in page) == (True, True, False)
    assert "at most 5000" in client.post(PLAIN, {"step": "survey", f"q{why.pk}": text + "!"}, follow=True).text
    client.post(PLAIN, {"step": "survey", f"q{why.pk}": text, f"q{fun.pk}": "3"})
    assert (len(Answer.objects.get(question=why).value), Participant.objects.get().draft) == (5000, {})
