"""Outside agents, against a live server."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from accounts import tokens
from accounts.models import ApiToken
from games.client import ServerError, make
from games.models import Match, Move, Player
from games.play import occupants
from games.play.lobby import seating
from tests.support.http import Session
from tests.support.matches import AUCTION_DEAL, BOT, OPEN, client_of, known, negotiation, seat, submit
from tests.support.server import ROOT, eventually

OFFLINE, PETTINGZOO, ONLINE = re.findall(r"```python\n(.*?)```", (ROOT / "docs/agents.md").read_text(), re.DOTALL)


def api(server, user, name="helper"):
    session = Session(server)
    session.base_url = f"{server.url}/api/v1"
    session.headers["Authorization"] = f"Bearer {tokens.issue(user, name)}"
    return session


def test_the_offline_example_runs():
    printed = subprocess.run([sys.executable, "-c", OFFLINE], cwd=ROOT, capture_output=True, text=True).stdout
    assert printed == "{0: 1, 1: -1}\n"


def test_the_pettingzoo_example_runs():
    printed = subprocess.run([sys.executable, "-c", PETTINGZOO], cwd=ROOT, capture_output=True, text=True).stdout
    assert [line.split()[0] for line in printed.splitlines()] == ["player_0", "player_1", "player_2"]


def test_the_docs_example_plays_a_person_through_a_restart(server, ann, ben):
    env = os.environ | {"PARLEY_SERVER": server.url, "PARLEY_TOKEN": tokens.issue(ann, "haggler")}
    with subprocess.Popen(
        [sys.executable, "-c", ONLINE], cwd=ROOT, env=env, stdout=subprocess.PIPE, text=True
    ) as agent:
        try:
            Session(server, ben).post(agent.stdout.readline().split()[-1])
            match = Match.objects.get()
            eventually(lambda: known(match, 1).view.is_asked)
            server.kill()
            submit(match, ben, action="accept")
            server.start()
            eventually(lambda: known(match, 1).view.is_asked)
            submit(match, ben, action="accept")
            assert agent.communicate(timeout=60)[0] == "{0: 1, 1: -1}\n"
        finally:
            agent.kill()
    assert list(match.players.order_by("seat").values_list("kind", "name")) == [
        ("agent", "ann/haggler"),
        ("person", "ben"),
    ]
    assert set(match.moves.filter(player__seat=0).values_list("author", flat=True)) == {"agent"}


def test_a_token_is_shown_once_stored_hashed_and_revocable(server, ann, ben):
    browser = client_of(ann)
    secret = re.search(r"parley_[\w-]+", browser.post("/accounts/profile/", {"name": "helper"}).text)[0]
    assert secret not in browser.get("/accounts/profile/").text + str(list(ApiToken.objects.values()))
    env = make(env_id="Negotiation-v0", server=server.url, token=secret)
    env.reset()
    revoke = f"/accounts/tokens/{ApiToken.objects.get().pk}/revoke/"
    assert client_of(ben).post(revoke).status_code == 404
    browser.post(revoke)
    with pytest.raises(ServerError, match="Send a token") as refusal:
        env.reset()
    assert refusal.value.status == 401


def test_requests_can_be_repeated_and_tell_only_what_the_seat_knows(server, ann, ben):
    mine = api(server, ann)
    wish = {"variant": "BlindAuction-v0", "seats": ["me", "bot:greedy", "invite", "invite"], "request_id": "r1"}
    wish |= {"deal": AUCTION_DEAL, "options": {"base_item_values": [55555, 55556]}}
    state = mine.post("/matches", json=wish).json()
    assert mine.post("/matches", json=wish).json()["key"] == state["key"]
    path, theirs = f"/matches/{state['key']}", api(server, ben)
    assert theirs.get(path).status_code == api(server, ann, "another").get(path).status_code == 404
    assert [theirs.post(f"/invites/{state['invite_url'].split('/')[-2]}").json()["seat"] for _ in range(2)] == [2, 2]
    seating.join(Match.objects.get().pk, occupants.person(ann))

    slips = [mine.post(f"{path}/moves", json={"turn": 0, "text": "[Whisper 9: x]"}).json() for _ in range(2)]
    assert [(slip["result"], slip["state"]["turn"]) for slip in slips] == [("refused", 1)] * 2
    assert mine.post(f"{path}/moves", json={"turn": 0, "text": "other"}).status_code == 409
    assert mine.post(f"{path}/moves", json={"turn": 1, "text": "[Whisper 3: psst]"}).json()["invalid"] is None
    seen = theirs.get(path, params={"wait": 30})
    assert seen.json()["your_turn"]
    assert seen.json()["view"]["lots"][0]["my_value"] == 70301
    assert "Value to you: 70301 coins" in seen.json()["observation"]
    assert [secret for secret in ("70101", "70201", "70401", "psst", "55555") if secret in seen.text] == []
    assert Move.objects.filter(player__seat=0).count() == 2


def test_agents_who_queue_at_once_meet(server, django_user_model):
    sessions = [api(server, django_user_model.objects.create_user(f"u{number}")) for number in range(6)]
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda session: session.post("/queue", json={"variant": "Negotiation-v0"}), sessions))
    assert list(Match.objects.values_list("status", flat=True)) == ["running"] * 3
    assert len({sessions[0].post("/queue", json={"variant": "Negotiation-v0"}).json()["key"] for _ in range(2)}) == 2


def test_the_queue_joins_a_person_who_is_waiting_in_public(server, ann, ben):
    negotiation(ben, OPEN, is_public=True)
    gone, here = (seat("Negotiation-v0", ben, OPEN, is_public=True) for _ in range(2))
    seating.set_presence(here.pk, ben.pk, present=True)
    agent = api(server, ann)
    assert agent.post("/queue", json={"variant": "Negotiation-v0"}).json()["key"] == here.key != gone.key
    assert agent.post(f"/matches/{here.key}/leave").status_code == 204
    assert agent.get(f"/matches/{here.key}").json()["results"][1]["reward"] == -1


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs /proc to count threads")
def test_waiting_agents_hold_no_threads(server, ann, ben):
    agent = api(server, ann)
    matches = [negotiation(ben, occupants.agent(ApiToken.objects.get())) for _ in range(40)]
    with ThreadPoolExecutor(40) as threads:
        polls = [threads.submit(agent.get, f"/matches/{match.key}?wait=30") for match in matches]
        eventually(lambda: Player.objects.exclude(present_until=None).count() == 40)
        assert len(list(Path(f"/proc/{server.process.pid}/task").iterdir())) < 15
        assert not any(poll.done() for poll in polls)
        for match in matches:
            submit(match, ben)
        assert all(poll.result().json()["your_turn"] for poll in polls)


def test_bad_requests_name_their_cause(server, ann):
    agent = api(server, ann)
    good = {"variant": "Negotiation-v0", "seats": ["me", "bot:greedy"]}
    for change, cause in (
        ({"variant": "Go"}, "Unknown variant"),
        ({"seats": ["me", "me"]}, "Exactly one"),
        ({"seats": ["me", "GPT"]}, "not a bot or a model"),
        ({"seats": ["me"]}, "takes 2 players"),
        ({"options": {"max_turns": "many"}}, "max_turns must be"),
        ({"deal": {}}, "exactly these keys"),
        ({"seed": 2**64}, "seed must be"),
        ({"turn_seconds": 0}, "turn_seconds"),
        ({"colour": "red"}, "colour"),
    ):
        response = agent.post("/matches", json=good | change)
        assert (response.status_code, cause in response.json()["detail"]) == (422, True), response.text
    assert agent.post("/matches", content="{").status_code == 400
    assert not Match.objects.exists()


def test_an_oversized_request_is_refused_clearly(server, ann):
    match = negotiation(occupants.Occupant("agent", "ann/helper", ann.pk), BOT)
    response = api(server, ann).post(f"/matches/{match.key}/moves", json={"turn": 0, "text": "x" * 3_000_000})
    assert (response.status_code, response.json()) == (400, {"detail": "The request is over the limit of 2.5 MB."})
