import pytest
from django.test import Client

from accounts.models import User
from games.models import Match
from tests.support.matches import client_of

pytestmark = pytest.mark.django_db


def sign_in(client, name, password):
    return client.post("/accounts/login/", {"username": name, "password": password})


def test_a_guest_who_signs_in_brings_their_matches(client, ann):
    client.post("/play/negotiation/")
    sign_in(client, "ann", "a fine password")
    assert (Match.objects.get().host, ann.seats.get().name) == (ann, "ann")
    assert list(User.objects.all()) == [ann]


@pytest.mark.parametrize("name", ["ANN", "Guest-7", "admin", "bot:greedy", "<b>", "Player1"])
def test_misleading_names_are_refused(client, ann, name):
    password = "a fine password"
    response = client.post("/accounts/signup/", {"username": name, "password1": password, "password2": password})
    assert list(response.context["form"].errors) == ["username"]


def test_guessing_a_password_locks_only_that_name(client, ann, ben):
    statuses = [sign_in(client, "ann", "wrong").status_code for _ in range(8)]
    assert statuses == [200] * 7 + [429]
    assert sign_in(client, "ann", "a fine password").status_code == 429
    assert sign_in(client, "ben", "a fine password").status_code == 302


@pytest.mark.slow
def test_a_class_of_200_behind_one_address_meets_no_limit():
    assert {Client().post("/play/conclave/").status_code for _ in range(200)} == {302}


@pytest.mark.parametrize("limit", ["accounts_per_address", "matches_per_address", "matches_per_account"])
def test_floods_are_limited(settings, ann, limit):
    settings.RATE_LIMITS = settings.RATE_LIMITS | {limit: "2/1000d"}
    user = ann if limit == "matches_per_account" else None
    assert [client_of(user).post("/play/conclave/").status_code for _ in range(3)] == [302, 302, 429]
    assert Match.objects.count() == 2


def test_deleting_needs_the_password(ann):
    assert "not your password" in client_of(ann).post("/accounts/delete/", {"password": "x"}).text
    assert User.objects.exists()


def test_the_lobby_still_works_after_going_back_to_it_as_a_new_guest():
    client = Client(enforce_csrf_checks=True)
    form = {"csrfmiddlewaretoken": str(client.get("/").context["csrf_token"])}
    assert [client.post("/play/conclave/", form).status_code for _ in range(2)] == [302, 302]
