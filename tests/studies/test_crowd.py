"""Sixty people, most at once, through the real HTTP and socket routes of two processes."""

import json
import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.core.management import call_command
from websockets.exceptions import InvalidHandshake
from websockets.sync.client import connect

from games.models import Match, Participant, Player, Wait
from games.research.study_records import flags_of
from tests.support.http import Session
from tests.support.server import eventually
from tests.support.sockets import move
from tests.support.studies import make_study, rows_of

WAIT_SECONDS = 20
# For a busy machine. test_assignment.py checks the limit itself, with no clock involved.
SLACK_SECONDS = 5
EXITS = ["consent", "instructions", "ready", "waiting", "match", "guesses", "survey", "debrief", "no socket"]
WITHDRAWALS = {20: "instructions", 21: "waiting", 22: "match", 23: "survey", 24: "done"}
# The last few come one at a time, after the crowd has been seated.
STRAGGLERS = range(55, 60)


class Person:
    def __init__(self, number, servers):
        self.leaves_at = EXITS[number % len(EXITS)] if number < 2 * len(EXITS) else None
        self.withdraws_at = WITHDRAWALS.get(number)
        self.link = f"/s/trial/?PROLIFIC_PID=pid{number}&SESSION_ID=session{number}"
        self.tabs = [Session(server) for server in (servers if number % 5 == 0 else [servers[number % 2]])]
        if self.withdraws_at or self.leaves_at == "no socket":
            del self.tabs[1:]

    def take_part(self):
        self.tabs[0].get(self.link)
        for tab in self.tabs[1:]:
            tab.cookies = self.tabs[0].cookies
        with ThreadPoolExecutor(2) as threads:
            return set(threads.map(self.follow, self.tabs))

    def follow(self, tab):
        tab.headers["X-CSRFToken"] = tab.cookies["csrftoken"]
        page = tab.get(self.link)
        for _ in range(300):
            assert page.status_code == 200, page.text
            step = self.step_of(page)
            if step == self.withdraws_at:
                return tab.post("/s/trial/withdraw/").raise_for_status() and "withdrew"
            if code := re.search(r'aria-label="Completion code" value="(\w+)"', page.text):
                return code[1]
            if step == self.leaves_at:
                return None
            if step == "waiting":
                self.stand_by(tab, page, until=lambda step: step != "waiting")
            elif step == "match":
                # Like the page, it tries again if a busy server drops the handshake.
                with suppress(InvalidHandshake):
                    self.play(tab, page)
            else:
                if step == "ready" and self.leaves_at != "no socket":
                    self.stand_by(tab, page, until=bool)
                answers = dict(re.findall(r'type="radio" name="([\w-]+)" value="(\w+)"', page.text))
                sureness = dict.fromkeys(re.findall(r'name="(sure-\d+)"', page.text), 70)
                tab.post(page.url, {"step": step, "action": "agree", **answers, **sureness})
            page = tab.get(self.link)
        raise AssertionError("went round in circles")

    def step_of(self, page):
        if page.url.path.startswith("/m/"):
            return "guesses" if "Human or AI?</h1>" in page.text else "match"
        return re.search(r'name="step" value="(\w*)"', page.text)[1] or "consent"

    def socket(self, tab, page, path):
        return connect(
            f"ws://127.0.0.1:{page.url.port}/ws{path}",
            origin=f"http://127.0.0.1:{page.url.port}",
            additional_headers={"Cookie": f"sessionid={tab.cookies['sessionid']}"},
            proxy=None,
            open_timeout=60,
        )

    def stand_by(self, tab, page, until):
        while True:
            with suppress(InvalidHandshake), self.socket(tab, page, "/s/trial/") as socket:
                while not until(json.loads(socket.recv(timeout=120))["step"]):
                    socket.send("here")
                return

    def play(self, tab, page):
        if not (stage := re.search(r'data-stage="([\w-]+)"', page.text)):
            return
        with self.socket(tab, page, f"{page.url.path}?stage={stage[1]}") as socket:
            while 'data-status="finished"' not in (frame := socket.recv(timeout=120)):
                if asked := re.search(r'data-turn="(\d+)" data-asked', frame):
                    socket.send(move(int(asked[1]), {"action": "deny", "say-all": "No, thanks."}))


def run_the_crowd(people):
    with ThreadPoolExecutor(len(people)) as threads:
        coming = [threads.submit(person.take_part) for person in people[: STRAGGLERS.start]]
        eventually(lambda: Wait.objects.count() >= 40, 120)
        for person in people[STRAGGLERS.start :]:
            time.sleep(WAIT_SECONDS / 4)
            coming.append(threads.submit(person.take_part))
        return [each.result() for each in coming]


@pytest.mark.services
@pytest.mark.parametrize("assignment", ["arrival", "group"])
def test_sixty_participants(start_server, model, admin_user, assignment):
    clock = {"turn_seconds": 8, "options": {"max_turns": 6}}
    study = make_study(
        {"people": 2, "is_blind": True} | clock,
        {"people": 1, "agents": ["Sage"], "is_blind": True} | clock,
        {"people": 2} | clock,
        wait_seconds=WAIT_SECONDS,
        assignment=assignment,
    )
    study.questions.create(kind="scale", text="Fun?")
    servers = [start_server(), start_server()]
    people = [Person(number, servers) for number in range(60)]
    codes = run_the_crowd(people)
    eventually(lambda: not Match.objects.filter(status="running").exists(), 120)
    eventually(lambda: not Participant.objects.filter(step="waiting").exists(), 120)

    staff = Session(servers[0], admin_user)
    key, rows = (rows_of(staff.get(f"/admin/games/study/{study.pk}/{page}/").content) for page in ("key", "people"))
    assert sorted(row["participant"] for row in rows) == sorted(map(str, Participant.objects.all()))
    assert [row["participant"] for row in key] == [row["participant"] for row in rows]
    consented = [number for number, person in enumerate(people) if person.leaves_at != "consent"]
    ids = ["" if codes[number] == {"withdrew"} else f"pid{number}" for number in consented]
    assert (sorted(row["recruiter_id"] for row in key), len(ids)) == (sorted(ids), 58)
    by_id = {entry["recruiter_id"]: row for entry, row in zip(key, rows, strict=True)}
    for number, person in enumerate(people):
        if person.leaves_at is None and not person.withdraws_at:
            status = by_id[f"pid{number}"]["status"]
            assert codes[number] == {{"finished": study.completion_code, "released": study.release_code}[status]}
        elif person.leaves_at == "no socket":
            assert codes[number] == {study.release_code}
            assert (by_id[f"pid{number}"]["release_reason"], by_id[f"pid{number}"]["match"]) == ("no_socket", "")

    assert sum(row["status"] == "finished" for row in rows) >= 30
    assert set(Counter(Player.objects.exclude(user=None).values_list("user", flat=True)).values()) == {1}
    drawn = Counter(row["condition"] for row in rows)
    per_block = {"c0": 2, "c1": 1 if assignment == "arrival" else 2, "c2": 2}
    blocks = [drawn[name] / places for name, places in per_block.items()]
    assert max(blocks) - min(blocks) <= 1
    assert max(wait.seconds for wait in Wait.objects.all()) <= WAIT_SECONDS + SLACK_SECONDS
    assert any("dropout" in flags for flags in flags_of(Match.objects.all()).values())
    call_command("verify")
