"""“Human or AI?” in one click. The clock is the tests' own, so nothing here sleeps."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from accounts.models import User
from games.live import seeking
from games.models import LanguageModel, Match, ModelCall, Player, Seeker
from games.play.afterwards import guessing
from games.play.lobby import allowance, setup
from games.rules import GAMES
from tests.play.test_blindness import UNSTEADY_HEADERS, Witness, assert_alike, forget_matches
from tests.support.matches import client_of, play_out

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]

# On a tick. Someone who clicks now is due at 20, and is shown the table at 22.
START = datetime.now(UTC).replace(hour=12, minute=0, second=0, microsecond=0)


class Lobby:
    """People with open pages, and the chore, on a clock that moves when it is told to."""

    def __init__(self):
        self.second, self.pages, self.arrived = 0, {}, {}

    def now(self):
        return START + timedelta(seconds=self.second)

    def click(self, user, slug="negotiation"):
        self.pages[user] = client_of(user)
        self.pages[user].post(f"/human-or-ai/{slug}/")

    def step(self, chore=True):
        self.second += 1
        if chore:
            seeking.seat_all()
        for user, page in self.pages.items():
            reply = page.post("/waiting/here/")
            if reply.status_code == 200 and reply.json()["table_url"]:
                self.arrived.setdefault(user.username, self.second)

    def run_until(self, second, **options):
        while self.second < second:
            self.step(**options)


@pytest.fixture
def lobby(monkeypatch):
    lobby = Lobby()
    monkeypatch.setattr(timezone, "now", lobby.now)
    return lobby


def tables():
    return sorted(sorted(player.name for player in match.players.all()) for match in Match.objects.all())


@pytest.mark.slow
def test_the_wait_tells_nothing(lobby, monkeypatch, ann, ben, model):
    monkeypatch.setattr(setup.secrets.SystemRandom, "sample", lambda self, players, count: list(players))
    monkeypatch.setattr(setup.secrets, "randbelow", lambda limit: 5)
    monkeypatch.setattr(seeking, "_table_for", _in_order_of_name(seeking._table_for))
    # Enough for one table, so that a refusal gives the figure that is left.
    need = allowance.need_of(model, setup.usual_referee(GAMES["negotiation"]), 2, 1)
    LanguageModel.objects.update(allowance_tokens=need.input + need.output)
    histories, rivals = [], []
    for company in ("a person", "one who leaves", "nobody"):
        lobby.second, lobby.pages, seen = 0, {}, []
        client = client_of(ann)
        seen.append(client.post("/human-or-ai/negotiation/").url)
        for second in (3, 10, 17, 19, 20, 21, 22):
            lobby.second = second
            if company != "nobody" and second == 10:
                lobby.click(ben)
            if second == 20 and company == "one who leaves":
                lobby.pages.pop(ben).post("/waiting/here/", {"gone": "yes"})
            for page in lobby.pages.values():
                page.post("/waiting/here/")
            # A table with a model takes longer to make.
            lobby.second += 0.1 if company == "a person" else 0.4
            seeking.seat_all()
            lobby.second = second + 0.5
            replies = [client.post("/waiting/here/"), *map(client.get, ("/waiting/", "/", "/accounts/profile/"))]
            seen += map(_as_text, replies)
        match = Match.objects.get()
        rivals.append(match.players.get(seat=1).name)
        assert [match.key in text for text in seen].index(True) == len(seen) - 4
        if company != "a person":
            ModelCall.objects.create(model=model, match=match, player=match.players.get(seat=1), request={},
                                     input_tokens=need.input, created_at=lobby.now())  # fmt: skip
        refusal = client.post("/play/negotiation/", {"model": "Sage"}, follow=True)
        assert "of your daily allowance are left" in refusal.text
        witness = Witness(match, ann)
        witness.look("at the table")
        deadline = re.findall(r'data-deadline="\d+"', client.get(match.get_absolute_url()).text)
        assert deadline
        histories.append([text.replace(match.key, "KEY") for text in (*seen, _as_text(refusal))])
        histories[-1] += [*witness.seen, deadline]
        forget_matches()
        Seeker.objects.all().delete()
    assert rivals == ["ben", "Sage", "Sage"]
    assert_alike(histories)


@pytest.mark.parametrize("game", GAMES.values(), ids=list(GAMES))
def test_the_seats_and_the_terms_tell_nothing(lobby, monkeypatch, ann, ben, cat, model, game):
    # The lot reverses the seats, so a table that skipped it would have its people first.
    monkeypatch.setattr(setup.secrets.SystemRandom, "sample", lambda self, players, count: players[::-1])
    monkeypatch.setattr(setup.secrets, "randbelow", lambda limit: 5)
    terms = []
    for people in ([ann, ben, cat][: game.seats[0]], [ann]):
        match = seeking._table_for(people, game, START)
        assert match.players.get(user=ann).seat == game.seats[0] - 1
        terms.append((match.variant, match.options, match.turn_seconds, match.host, match.players.count()))
    assert terms[0] == terms[1]


def test_a_rival_who_takes_a_name_does_not_show(lobby, ann):
    guest = User.objects.create_user("guest-1", is_guest=True)
    witness = Witness(seeking._table_for([ann, guest], GAMES["negotiation"], START), ann)
    witness.listen("at the start")
    histories = []
    for name in ("", "Zuleika"):
        client_of(guest).post("/accounts/name/", {"name": name})
        witness.seen = []
        witness.look("at the table")
        histories.append(witness.seen)
    assert Player.objects.get(user=guest).name == "Guest Zuleika"
    assert_alike(histories)


def _in_order_of_name(table_for):
    return lambda people, *rest: table_for(sorted(people, key=str), *rest)


def _as_text(reply):
    headers = {key: value for key, value in reply.items() if key not in UNSTEADY_HEADERS}
    return re.sub(r"[A-Za-z0-9]{64}", "", f"{reply.status_code} {headers} {reply.text}")


@pytest.mark.parametrize(("slug", "expected"), [
    ("negotiation", [["Sage", "p"], ["p", "p"], ["p", "p"]]),
    ("auction", [["Sage", "p", "p"], ["p", "p", "p"]]),
])  # fmt: skip
def test_those_who_wait_share_tables_and_a_model_takes_what_is_left(lobby, model, ann, slug, expected):
    lobby.click(ann, "conclave")
    for number in range(5):
        lobby.click(User.objects.create_user(f"p{number}"), slug)
        lobby.run_until(3 * number + 3)
    lobby.run_until(22)
    assert [[name.rstrip("01234") for name in table] for table in tables()] == [["Sage", "Sage", "ann"], *expected]
    assert list(lobby.arrived.values()) == [22] * 6
    for match in Match.objects.all():
        assert (match.is_blind, match.is_public, match.host, match.status) == (True, False, None, "running")
        assert match.players.get(seat=0).asked_at == lobby.now()
        if match.players.filter(kind="model").exists():
            assert match.players.filter(user=match.sponsor_id).exists()


@pytest.mark.parametrize(
    "obstacle", [{"access": "staff"}, {"is_down": True}, {"allowance_tokens": 9}, {"daily_cap_tokens": 9}]
)
def test_with_no_model_to_be_had_the_page_says_so_and_a_bot_plays(lobby, model, ann, obstacle):
    lobby.click(ann)
    assert "you play a language model" in lobby.pages[ann].get("/waiting/").text
    LanguageModel.objects.update(**obstacle)
    assert "No language model is open to you" in lobby.pages[ann].get("/waiting/").text
    lobby.run_until(22)
    assert tables() == [["ann", "bot:medium"]]


def test_the_waiting_page_promises_no_free_talk_where_a_topic_will_be_drawn(lobby, ann):
    lobby.click(ann, "conclave")
    assert "Players speak in turn." in lobby.pages[ann].get("/waiting/").text
    lobby.run_until(22)
    assert Match.objects.get().options["topic"]


def test_a_guest_who_signs_in_brings_the_tables_cost_along(lobby, model, ann):
    lobby.click(guest := User.objects.create_user("guest-1", is_guest=True))
    lobby.run_until(22)
    lobby.pages[guest].post("/accounts/login/", {"username": "ann", "password": "a fine password"})
    assert (Match.objects.get().sponsor_id, Match.objects.get().host) == (ann.pk, None)


def test_clicks_and_tabs_share_one_place(lobby, ann):
    for second in (0, 0, 18, 20, 21):
        lobby.run_until(second)
        lobby.click(ann, "auction" if second == 21 else "negotiation")
    lobby.run_until(45)
    assert (tables(), lobby.arrived) == ([["ann", "bot:medium"]], {"ann": 22})


@pytest.mark.parametrize("how", ["cancels", "closes the page", "loses the network", "never gets the page"])
def test_someone_who_has_gone_is_never_seated(lobby, ann, ben, how):
    lobby.click(ann)
    lobby.click(ben)
    lobby.run_until({"loses the network": 15, "never gets the page": 0}.get(how, 19))
    page = lobby.pages.pop(ben)
    if how == "cancels":
        assert page.post("/waiting/cancel/").url == page.get("/waiting/").url == "/"
    elif how == "closes the page":
        page.post("/waiting/here/", {"gone": "yes"})
    lobby.run_until(45)
    assert tables() == [["ann", "bot:medium"]]


def test_someone_who_reports_only_after_the_tick_waits_for_the_next(lobby, ann):
    lobby.click(ann)
    lobby.second = 20
    lobby.run_until(45)
    assert lobby.arrived == {"ann": 42}


def test_it_is_too_late_to_cancel_once_the_table_is_made(lobby, ann):
    lobby.click(ann)
    lobby.run_until(21)
    assert "already been made" in lobby.pages[ann].post("/waiting/cancel/", follow=True).text


def test_after_a_restart_across_the_tick_only_those_still_there_are_seated(lobby, ann, ben, cat):
    for user in (ann, ben, cat):
        lobby.click(user)
    lobby.run_until(19)
    del lobby.pages[cat]
    lobby.second = 30
    lobby.run_until(45)
    assert (tables(), lobby.arrived) == ([["ann", "ben"]], {"ann": 42, "ben": 42})


def test_after_the_guess_the_allowance_is_whole_again_and_another_table_is_offered(lobby, model, ann, ben):
    need = allowance.need_of(model, setup.usual_referee(GAMES["negotiation"]), 2, 1)
    LanguageModel.objects.update(allowance_tokens=need.input + need.output)
    lobby.click(ann)
    lobby.click(ben)
    lobby.run_until(22)
    match = play_out(Match.objects.get())
    assert seeking.model_for(ann, GAMES["negotiation"]) is None
    guessing.record_guesses(match.pk, ann, {})
    assert seeking.model_for(ann, GAMES["negotiation"]) == model
    assert "/human-or-ai/negotiation/" in lobby.pages[ann].get(f"{match.get_absolute_url()}results/").text


def test_chores_that_run_at_once_seat_everyone_once(transactional_db, lobby):
    for number in range(12):
        seeking.enter(User.objects.create_user(f"p{number}"), GAMES["negotiation"])
    Seeker.objects.update(seen_at=START + timedelta(seconds=19))
    lobby.second, together = 20, Barrier(3)

    def chore(_):
        together.wait()
        seeking.seat_all()
        connection.close()

    with ThreadPoolExecutor(3) as threads:
        list(threads.map(chore, range(3)))
    assert sorted(Player.objects.values_list("name", flat=True)) == sorted(f"p{number}" for number in range(12))
