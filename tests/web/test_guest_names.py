"""A guest's chosen name: where it shows, and where it must not."""

import io
import zipfile

import pytest
from django.apps import apps
from django.core.management import call_command

from accounts.models import User
from games.models import Match
from games.research import ratings
from games.studies.seating import waiting_room
from tests.support.matches import BOT, OPEN, auction, client_of, play_out, seat
from tests.support.studies import make_study, queued

pytestmark = pytest.mark.django_db


def named(client, name):
    return client.post("/accounts/name/", {"name": name})


def tables_that_hold(word):
    return [each.__name__ for each in apps.get_models() if word in str(list(each._base_manager.values_list()))]


@pytest.fixture
def guest(client):
    """With a name, and a rated match."""
    named(client, "Zuleika")
    guest = User.objects.get(is_guest=True)
    play_out(seat("Negotiation-v0", guest, BOT, options={"max_turns": 2}))
    ratings.count_all_new_matches()
    return guest


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("  Mary   O'Neil ", "Mary O&#x27;Neil"), ("שרה", "שרה"), ("प्रिया", "प्रिया"), ("Ｍａｙａ", "Maya")],
)
def test_others_see_the_name_after_the_word_guest(client, ben, typed, shown):
    named(client, typed)
    match = auction(User.objects.get(is_guest=True), ben, BOT)
    assert f">Guest {shown}\n" in client_of(ben).get(match.get_absolute_url()).text


@pytest.mark.parametrize(
    "name",
    ["ANN", "ａｎｎ", "sage", "bot:easy", "Bot 2", "admin", "Player 1", "7", "Greta · easy bot", "Al (model)",
     "<b>x</b>", "a\u202eb", "a\0", "x" * 21, "ﷺﷺ"],
)  # fmt: skip
def test_a_misleading_name_is_refused_and_makes_no_guest(client, ann, model, name):
    assert list(named(client, name).context["form"].errors) == ["name"]
    assert not User.objects.filter(is_guest=True).exists()


def test_an_account_has_no_second_name(ann):
    named(client_of(ann), "Zuleika")
    assert tables_that_hold("Zuleika") == []


def test_a_new_name_keeps_the_seat_at_a_waiting_table(client, guest):
    match = auction(guest, OPEN, OPEN)
    named(client, "Maya")
    client.post(f"/join/{match.invite}/")
    assert list(match.players.order_by("seat").values_list("name", flat=True)) == ["Guest Maya", "", ""]


@pytest.mark.parametrize(
    ("path", "form"),
    [
        ("name", {"name": ""}),
        ("name", {"name": "Maya"}),
        ("delete", {"sure": "yes"}),
        ("logout", {}),
        ("login", {"username": "ann", "password": "a fine password"}),
        ("signup", {"username": "zed", "password1": "a fine password", "password2": "a fine password"}),
    ],
)
def test_the_name_goes_with_the_guest(client, ann, guest, path, form):
    assert sorted(tables_that_hold("Zuleika")) == ["Player", "Rating", "User"]
    client.post(f"/accounts/{path}/", form)
    assert tables_that_hold("Zuleika") == []


def test_a_study_and_an_export_never_get_the_name(client, guest, ben, tmp_path):
    study = make_study({"people": 2})
    for user in (guest, ben):
        queued(study, user)
    waiting_room.tend_all()
    named(client, "Zuleika Two")
    match = play_out(Match.objects.get(purpose="study"))
    assert {player.name for player in match.players.all()} == {"Participant"}
    call_command("export", "--out", tmp_path / "all.jsonl", stdout=io.StringIO())
    call_command("export", "--format", "csv", "--out", tmp_path / "all.zip", stdout=io.StringIO())
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        exports = [(tmp_path / "all.jsonl").read_bytes(), b"".join(map(archive.read, archive.namelist()))]
    assert [(b"person-" in each, b"Zuleika" in each) for each in exports] == [(True, False)] * 2
