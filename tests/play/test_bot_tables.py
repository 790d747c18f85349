"""Tables with only bots and models playing: their host can stop them, and can have only so many."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.utils import timezone

from accounts import tokens
from accounts.models import ApiToken, User
from games.agents.turns import take_turn
from games.models import Match, Rating
from games.play import clock, moves, occupants
from games.play.errors import Refused
from games.play.lobby import bot_tables, seating
from games.play.lobby.bot_tables import MOST_FOR_ALL_GUESTS, MOST_PER_ACCOUNT, MOST_PER_GUEST
from games.research import ratings
from tests.support.matches import BOT, OPEN, auction, client_of, negotiation, play_out, say, seat
from tests.support.model_server import error
from tests.support.running import run

pytestmark = pytest.mark.django_db

FORM = {"variant": "Negotiation-v0", "turn_seconds": 180, "seats": 2, "seat-0": "bot:greedy", "seat-1": "bot:random"}
AT_THE_LIMIT = "A guest can have 3 tables running with only bots or models playing, and you have that many. Press Stop"


@pytest.fixture
def guest():
    return User.objects.create_user("guest-1", is_guest=True)


def fill_up(host, count=MOST_PER_GUEST):
    return [negotiation(BOT, BOT, host=host) for _ in range(count)]


def running():
    return Match.objects.filter(status="running").count()


def stop(user, match, **data):
    return client_of(user).post(f"/m/{match.key}/call-off/", data, follow=True)


def walk_away(match):
    while not match.players.get(seat=0).has_stand_in:
        asked = match.players.exclude(asked_at=None).earliest("seat")
        match.players.filter(pk=asked.pk).update(deadline=timezone.now())
        moves.time_out(match.pk, asked.seat)
    return match


def test_a_host_stops_their_table_and_may_press_twice(guest, tmp_path):
    match = seat("Negotiation-v0", BOT, occupants.Occupant("bot", "bot:random"), host=guest)
    say(match, 0, "Hello")
    pages = ("/", "/accounts/profile/", match.get_absolute_url())
    assert all(f"/m/{match.key}/call-off/" in client_of(guest).get(page).text for page in pages)
    for _ in range(2):
        page = stop(guest, match)
        assert ("Match called off" in page.text, "Its host stopped it" in page.text) == (True, True)
        assert list(page.context["messages"]) == []
    assert not any("call-off" in client_of(guest).get(page).text for page in pages)
    ratings.count_all_new_matches()
    assert (Match.objects.get().ending, Rating.objects.count(), clock.open_turns().count()) == ("cancelled", 0, 0)
    call_command("verify")
    call_command("export", "--out", tmp_path / "stopped.jsonl")
    Match.objects.all().delete()
    call_command("import_matches", tmp_path / "stopped.jsonl")
    assert Match.objects.values_list("ending", "move_count").get() == ("cancelled", 1)


@pytest.mark.parametrize(("listed_at", "path"), [("lobby", "/"), ("profile", "/accounts/profile/"), ("logout", None)])
def test_stopping_from_a_list_leads_back_to_it(ann, listed_at, path):
    (match,) = fill_up(ann, 1)
    assert stop(ann, match, listed_at=listed_at).request["PATH_INFO"] == (path or match.get_absolute_url())


def test_nobody_else_can_stop_it(ann, ben, researcher):
    match = negotiation(BOT, BOT, host=ann, is_public=True)
    for user in (None, ben, researcher):
        assert "call-off" not in client_of(user).get(match.get_absolute_url()).text
        assert stop(user, match).status_code == 403
    with pytest.raises(Refused):
        seating.call_off(match.pk, ben)
    assert running() == 1


def test_a_table_with_a_person_or_an_agent_cannot_be_stopped_even_once_they_have_left(ann, ben):
    tokens.issue(ann, "agent")
    for who in (ann, ben, occupants.agent(ApiToken.objects.get())):
        match = auction(who, BOT, BOT, host=ann)
        for has_stand_in in (False, True):
            match.players.filter(seat=0).update(has_stand_in=has_stand_in)
            page = stop(ann, match)
            assert (len(page.context["messages"]), "call-off" in page.text) == (1, False)
    assert running() == 3


def test_a_match_that_has_just_finished_keeps_its_result(ann):
    match = play_out(negotiation(BOT, BOT, host=ann))
    assert ("This match is over." in stop(ann, match).text, Match.objects.get().ending) == (True, "completed")


@pytest.mark.django_db(transaction=True)
def test_a_model_is_not_asked_again_once_its_table_is_stopped(ann, model, model_server):
    match = negotiation(model, model, host=ann)

    def stop_and_fail(body):
        seating.call_off(match.pk, ann)
        connection.close()
        return error(500, "A fault that is usually tried again")

    model_server.usual = stop_and_fail
    run(take_turn(match.pk, match.players.get(seat=0).pk, clock.heartbeat(None)))
    assert (len(model_server.requests), match.calls.count(), match.moves.count()) == (1, 1, 0)


def test_a_guest_at_the_limit_is_told_so_and_can_stop_one_to_make_room(client):
    pages = [client.post("/new/negotiation/", FORM, follow=True).text for _ in range(MOST_PER_GUEST + 1)]
    assert [AT_THE_LIMIT in page for page in pages] == [False, False, False, True]
    assert Match.objects.count() == 3
    client.post("/play/auction/")
    client.post(f"/m/{Match.objects.first().key}/call-off/")
    client.post("/new/negotiation/", FORM)
    assert running() == 4


@pytest.mark.parametrize("last", ["fill", "start"])
@pytest.mark.parametrize("origin", ["new", "rematch"])
def test_a_host_cannot_get_round_it_by_giving_up_their_seat_before_the_start(guest, ben, origin, last):
    client = client_of(guest)
    if origin == "new":
        url = negotiation(guest, OPEN).get_absolute_url()
    else:
        url = client.post(f"/m/{play_out(negotiation(guest, ben)).key}/rematch/").url
    fill_up(guest)
    for each in (0, 1):
        client.post(f"{url}remove/{each}/")
    assert AT_THE_LIMIT in client.post(f"{url}{last}/", {"agent": "bot:greedy", "every": ""}, follow=True).text
    assert (running(), Match.objects.get(status="waiting").players.filter(kind="open").count()) == (3, 2)


def test_a_table_that_its_host_leaves_to_bots_counts_until_they_are_back(guest, ben):
    *left, last = (auction(guest, BOT, BOT) for _ in range(MOST_PER_GUEST + 1))
    client, shared = client_of(guest), auction(guest, ben, BOT)
    for match in (*left, left[0], shared):
        assert client.post(f"/m/{match.key}/leave/").url == "/"
    assert AT_THE_LIMIT in client.post(f"/m/{last.key}/leave/", follow=True).text
    assert AT_THE_LIMIT in client.post("/new/negotiation/", FORM).text
    assert not last.players.get(seat=0).has_stand_in
    seating.come_back(left[0].pk, guest.pk)
    assert client.post(f"/m/{last.key}/leave/").url == "/"


def test_tables_that_a_host_walks_away_from_are_called_off_past_the_limit(guest, ben):
    first, second = (walk_away(negotiation(guest, BOT, turns=20, host=guest)) for _ in range(2))
    third, attended = negotiation(guest, BOT, turns=20), negotiation(guest, BOT)
    fill_up(guest, 1)
    walk_away(third), walk_away(negotiation(ben, BOT, turns=20, host=guest))
    for _ in range(2):
        bot_tables.call_off_excess()
    assert list(Match.objects.exclude(status="running")) == [third]
    assert "too many such tables" in client_of(guest).get(third.get_absolute_url()).text
    assert {first, second, attended} < set(Match.objects.filter(status="running"))


@pytest.mark.slow
def test_new_guests_share_a_limit_even_if_they_delete_themselves(ann):
    for number in range(MOST_FOR_ALL_GUESTS):
        client = Client()
        assert client.post("/new/negotiation/", FORM).status_code == 302
        if number % 2:
            client.post("/accounts/delete/", {"confirm": "on"})
    assert Match.objects.filter(host=None).count() == MOST_FOR_ALL_GUESTS // 2
    client = Client()
    assert "All guests together can have 50 tables" in client.post("/new/negotiation/", FORM).text
    client.post("/play/auction/")
    walk_away(Match.objects.latest("pk"))
    bot_tables.call_off_excess()
    assert running() == MOST_FOR_ALL_GUESTS
    assert client_of(ann).post("/new/negotiation/", FORM).status_code == 302


def test_a_program_is_never_refused_and_keeps_its_tables_through_a_crash(ann, client):
    options = {"content_type": "application/json", "headers": {"Authorization": f"Bearer {tokens.issue(ann, 'a')}"}}
    wish = {"variant": "BlindAuction-v0", "seats": ["me", "bot:greedy", "bot:greedy"]}
    fill_up(ann, MOST_PER_ACCOUNT - 1)
    keys = [client.post("/api/v1/matches", wish, **options).json()["key"] for _ in range(3)]
    for key in keys[:2]:
        assert client.post(f"/api/v1/matches/{key}/leave", **options).status_code == 204
    walk_away(Match.objects.get(key=keys[2]))
    assert client.post(f"/api/v1/matches/{keys[0]}/leave", **options).status_code == 204
    bot_tables.call_off_excess()
    assert [Match.objects.get(key=key).status for key in keys] == ["running", "cancelled", "running"]
    assert client.post("/api/v1/matches", wish, **options).status_code == 200
    assert "An account can have 20 tables" in client_of(ann).post("/new/negotiation/", FORM).text


def test_staff_studies_tournaments_and_forks_are_not_capped(guest, researcher):
    fill_up(researcher, MOST_PER_ACCOUNT + 1)
    for purpose in ("study", "tournament", "fork", "play", "play", "play", "study", "tournament", "fork"):
        negotiation(BOT, BOT, host=guest, purpose=purpose)
    bot_tables.call_off_excess()
    assert running() == MOST_PER_ACCOUNT + 10


def test_the_list_and_the_chore_take_few_queries_beside_a_thousand_tables(researcher, django_assert_max_num_queries):
    common = {"game": "negotiation", "variant": "Negotiation-v0", "options": {}, "seed": 1, "status": "running"}
    Match.objects.bulk_create(Match(**common, host=researcher) for _ in range(1001))
    client = client_of(researcher)
    with django_assert_max_num_queries(12):
        assert client.get("/").text.count(">Stop<") == 100
        bot_tables.call_off_excess()


@pytest.mark.django_db(transaction=True)
def test_requests_that_race_cannot_pass_the_limit(guest):
    clients = [client_of(guest) for _ in range(8)]
    together = Barrier(len(clients))

    def create(client):
        together.wait()
        try:
            return client.post("/new/negotiation/", FORM).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(clients)) as threads:
        assert sorted(threads.map(create, clients)) == [200] * 5 + [302] * 3
    assert Match.objects.count() == MOST_PER_GUEST
