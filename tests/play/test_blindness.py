"""Until they have guessed, a player is sent the same whoever their rivals are."""

import re
from contextlib import ExitStack
from itertools import pairwise

import pytest
from django.contrib.auth.models import Permission
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from accounts import tokens
from accounts.models import ApiToken, User
from accounts.services import delete_account
from games.live import fragments
from games.live.feed import Feed
from games.models import Match, Participant, Rating
from games.play import knowledge, moves, occupants
from games.play.afterwards import guessing
from games.play.lobby import seating, setup
from games.play.storage import snapshot
from games.research import forks, ratings
from games.studies.participation import withdrawal
from games.studies.seating import waiting_room
from tests.support.http import Session
from tests.support.matches import BOT, OPEN, TRADE_DEAL, client_of, known, negotiation, play_out, say, seat, submit
from tests.support.sockets import open_table, read_until
from tests.support.studies import make_study, queued

pytestmark = pytest.mark.django_db

# For each turn of a rival: what a person fills in, and what an agent writes to the same effect.
GAMES = {
    "Negotiation-v0": (
        2,
        {"max_turns": 4},
        [
            (
                {"say_all": "Try this.", "give_Wheat": "1", "give_Ore": "1", "get_Wood": "2"},
                "Try this. [Offer: 1 Ore, 1 Wheat -> 2 Wood]",
            ),
            ({}, "<think>No more.</think>"),
        ],
        [{}, {"action": "deny"}],
    ),
    "BlindAuction-v0": (
        3,
        {"num_items": 2, "conversation_rounds": 1},
        [
            ({"say_all": "Hello.", "say_0": "Psst."}, "An aside. [Broadcast: Hello.] [Whisper to 0: Psst.]"),
            ({"bid_0": "5", "bid_1": "7"}, "[Bid on Item 1: 7] [Bid on Item 0: 5]"),
        ],
        [{}, {"bid_0": "9"}],
    ),
    "CharacterConclave-v0": (
        3,
        {"character_budget": 20},
        [({"say_all": "x" * 30}, "x" * 30), ({"vote": "0"}, "I like them. [Vote: 0]")],
        [{"action": "done"}, {"vote": "1"}],
    ),
}
# A time, a length that follows from the page, and a policy in no fixed order.
UNSTEADY_HEADERS = ("Expires", "Content-Length", "Content-Security-Policy")
SLIP = "[Offer: 1 Gold -> 1 Ore]"


@pytest.fixture(autouse=True)
def _seats_as_given(monkeypatch):
    monkeypatch.setattr(setup.secrets.SystemRandom, "sample", lambda self, players, count: list(players))


def anonymous(match, text):
    text = text.replace(match.key, "KEY").replace(match.invite, "INVITE")
    return re.sub(
        r'[A-Za-z0-9]{64}|Guest \d+|data-deadline="\d+"|"deadline": "[^"]+"|(?<=class="hint">)(now|[^<]* ago)', "", text
    )


class Witness:
    """Looks at all that a player can reach, signed in and signed out, and keeps their sockets' frames."""

    def __init__(self, match, user, extra_paths=()):
        self.match, self.seen = match, []
        self.clients = {"in": client_of(user), "out": client_of(None)}
        table = match.get_absolute_url()
        self.paths = ["/", "/accounts/profile/", f"/ratings/{match.game}/", f"/join/{match.invite}/", *extra_paths]
        self.paths += [table + page for page in ("", "guess/", "results/", "replay/", "replay/?move=2&seat=1")]
        first = snapshot.load(pk=match.pk)
        viewers = [user.pk, None] if match.is_public else [user.pk]
        self.feeds = [Feed(each, fragments.stage(knowledge.of_user(first, each)), "", 0) for each in viewers]

    def listen(self, when):
        for feed in self.feeds:
            frames = feed.frames(snapshot.load(feed.move_count, pk=self.match.pk))
            self.seen.append((when, "frames", anonymous(self.match, "".join(frames))))

    def look(self, when):
        self.listen(when)
        for name, client in self.clients.items():
            for path in self.paths:
                page = client.get(path)
                headers = {key: value for key, value in page.items() if key not in UNSTEADY_HEADERS}
                self.seen.append(
                    (when, name, anonymous(self.match, f"{path} {page.status_code} {headers} {page.text}"))
                )


def assert_alike(histories):
    for one, other in pairwise(histories):
        assert len(one) == len(other)
        for mine, theirs in zip(one, other, strict=True):
            # Line by line, so that a failure shows where.
            assert str(mine).split("\\n") == str(theirs).split("\\n")


def forget_matches():
    Match.objects.update(rematch=None)
    Match.objects.all().delete()
    Rating.objects.all().delete()


@pytest.mark.parametrize("variant", GAMES)
@pytest.mark.parametrize("is_public", [True, False], ids=["public", "private"])
@pytest.mark.slow
def test_a_player_is_sent_the_same_for_a_person_a_bot_and_a_model(variant, is_public, ann, ben, cat, model):
    count, options, theirs, mine = GAMES[variant]
    ann.is_staff = True
    ann.save()
    ann.user_permissions.set(Permission.objects.filter(codename__startswith="view_"))
    desk = [f"/admin/games/{name}/" for name in ("match", "player", "move", "guess", "modelcall", "match/compare")]
    histories = []
    for rivals in ([ben, cat], [BOT, BOT], [model, model]):
        rivals, people = rivals[: count - 1], rivals[: count - 1] if rivals[0] == ben else []
        settings = {"is_blind": True, "is_public": is_public, "reveal_afterwards": is_public, "seed": 1}
        host = people[0] if people else User.objects.get_or_create(username="host")[0]
        match = seat(variant, ann, *rivals, options=options, host=host, **settings)
        # Rated, as if the seed had been drawn.
        Match.objects.update(seed_was_chosen=False)
        witness = Witness(match, ann, desk)
        for person in people:
            seating.set_presence(match.pk, person.pk, present=True)
        witness.look("at the start")
        for turn, (fields, text) in enumerate(theirs):
            submit(match, ann, **mine[turn])
            for place, rival in enumerate(rivals, start=1):
                if rival == model and variant == "Negotiation-v0":
                    assert say(match, place, SLIP).result == "refused"
                submit(match, rival, **fields) if people else say(match, place, text)
                witness.listen("after a move")
            if turn == 0:
                for person in people:
                    client_of(person).post(f"{match.get_absolute_url()}leave/")
                witness.look("after the rivals have left")
        assert known(match, None).status == "finished"

        for person in people:
            guessing.record_guesses(match.pk, person, {0: (True, 60)})
        ratings.count_all_new_matches()
        if people:
            client_of(ben).post(f"{match.get_absolute_url()}rematch/")
        witness.look("after their guesses and a rematch")
        if people:
            seating.start_now(Match.objects.get(rematch_of=match).pk, ben)
            forks.fork(Match.objects.get(pk=match.pk), 2, [BOT] * count, 1)
        witness.look("after the rematch has started without them")
        histories.append(witness.seen)
        Match.objects.filter(purpose="fork").delete()
        match.forks.all().delete()
        forget_matches()
    assert_alike(histories)


def test_a_host_who_deletes_their_account_does_not_show(ann, ben, cat):
    histories = []
    for rival, host in ((ben, ben), (BOT, cat)):
        match = negotiation(ann, rival, is_blind=True, host=host)
        witness = Witness(match, ann)
        witness.look("before")
        if rival == ben:
            delete_account(ben)
        witness.look("after")
        histories.append(witness.seen)
        forget_matches()
    assert_alike(histories)


@pytest.mark.slow
def test_a_withdrawal_shows_only_by_the_words_that_go(ann, ben, model):
    histories = []
    for condition in ({"people": 2}, {"agents": ["bot:greedy"]}, {"agents": ["Sage"]}):
        study = make_study(condition | {"is_blind": True}, seed=1)
        people = [queued(study, user) for user in (ann, ben)[: condition.get("people", 1)]]
        waiting_room.tend_all()
        match = Match.objects.get()
        witness = Witness(match, ann, ["/s/trial/"])
        witness.look("at the start")
        submit(match, ann, say_all="Hello there, whoever you are.")
        for rival in people[1:]:
            withdrawal.withdraw(rival)
        witness.look("after the withdrawal")
        moves.play_text(match.pk, 1, 0, "stand_in" if people[1:] else match.players.get(seat=1).kind, "Hello.")
        witness.look("at the end")
        histories.append(witness.seen)
        Participant.objects.all().delete()
        forget_matches()
        study.delete()
    assert_alike(histories)


def test_an_agent_is_sent_the_same_too(ann, ben, model):
    client, bearer = client_of(None), {"Authorization": f"Bearer {tokens.issue(ann, 'helper')}"}
    (fields, text), histories = GAMES["Negotiation-v0"][2][0], []
    for rival in (ben, BOT, model):
        match = negotiation(occupants.agent(ApiToken.objects.get()), rival, is_blind=True)
        say(match, 0, "")
        if rival != ben:
            say(match, 1, SLIP)
        submit(match, ben, **fields) if rival == ben else say(match, 1, text)
        if rival == ben:
            seating.leave(match.pk, ben)
        replies = [client.get(f"/api/v1/matches{path}", headers=bearer) for path in ("", f"/{match.key}")]
        assert replies[1].json()["your_turn"]
        histories.append([anonymous(match, reply.text) for reply in replies])
        forget_matches()
    assert_alike(histories)


def test_a_rematch_appears_with_the_guess(server, ann, ben):
    match = play_out(seat("Negotiation-v0", ann, ben, deal=TRADE_DEAL, is_blind=True))
    guessing.record_guesses(match.pk, ben, {0: (True, 60)})
    rematch, client = setup.rematch(match.pk, ben), client_of(ann)
    for path in (rematch.get_absolute_url(), f"/join/{rematch.invite}/"):
        assert client.get(path).url == client.post(path).url == f"{match.get_absolute_url()}guess/"
    with pytest.raises(InvalidStatus), open_table(server, rematch, ann):
        pass
    guessing.record_guesses(match.pk, ann, {1: (True, 60)})
    assert "A rematch is waiting for you" in client.get("/").text
    assert client.post(f"/join/{rematch.invite}/").url == rematch.get_absolute_url()


def test_the_lobbys_socket_is_silent_about_a_hidden_rematch(server, ann, ben, cat):
    match = play_out(negotiation(ann, ben, is_blind=True, is_public=True))
    guessing.record_guesses(match.pk, ben, {0: (True, 60)})
    with ExitStack() as stack:
        lobby = stack.enter_context(connect(f"ws://127.0.0.1:{server.port}/ws/lobby/", origin=server.url, proxy=None))
        read_until(lobby, "Nobody is waiting")
        rival, stranger = stack.enter_context(Session(server, ben)), stack.enter_context(Session(server, cat))
        rematch = rival.post(f"{match.get_absolute_url()}rematch/").url
        rival.post(f"{rematch}start/")
        other = negotiation(cat, OPEN, is_public=True)
        stranger.post(f"{other.get_absolute_url()}start/")
        frame = lobby.recv(timeout=30)
        # With Redis, the server also hears of that table before it starts.
        assert other.key in frame or other.invite in frame
        assert rematch.path not in frame
        stack.enter_context(Session(server, ann)).post(
            f"{match.get_absolute_url()}guess/", {"is-1": "human", "sure-1": 50}
        )
        read_until(lobby, rematch.path)
