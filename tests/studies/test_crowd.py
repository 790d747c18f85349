"""Sixty people at once, through the real HTTP and socket routes of two processes."""

import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.core.management import call_command
from websockets.exceptions import InvalidHandshake
from websockets.sync.client import connect

from games.models import Match, Participant, Player, StudyTable
from games.studies.data import flags_of
from tests.support.http import Session
from tests.support.server import eventually
from tests.support.sockets import move
from tests.support.studies import make_study

WAIT_SECONDS = 20
# For a busy machine. test_studies.py checks the limit itself, with no clock involved.
SLACK_SECONDS = 5
EXITS = ["consent", "instructions", "ready", "waiting", "match", "guesses", "survey", "debrief"]


class Person:
    def __init__(self, number, servers):
        self.leaves_at = EXITS[number % len(EXITS)] if number < 2 * len(EXITS) else None
        self.link = f"/s/trial/?PROLIFIC_PID=pid{number}&SESSION_ID=session{number}"
        self.tabs = [Session(server) for server in (servers if number % 5 == 0 else [servers[number % 2]])]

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
            if code := re.search(r'aria-label="Completion code" value="(\w+)"', page.text):
                return code[1]
            step = self.step_of(page)
            if step == self.leaves_at:
                return None
            if step == "waiting":
                while "HX-Redirect" not in tab.post("/s/trial/waiting/").raise_for_status().headers:
                    time.sleep(2)
            elif step == "match":
                # Like the page, it tries again if a busy server drops the handshake.
                with suppress(InvalidHandshake):
                    self.play(tab, page)
            else:
                answers = dict(re.findall(r'type="radio" name="([\w-]+)" value="(\w+)"', page.text))
                sureness = dict.fromkeys(re.findall(r'name="(sure-\d+)"', page.text), 70)
                tab.post(page.url, {"step": step, "action": "agree", **answers, **sureness})
            page = tab.get(self.link)
        raise AssertionError("went round in circles")

    def step_of(self, page):
        if page.url.path.startswith("/m/"):
            return "guesses" if "Human or AI?</h1>" in page.text else "match"
        return re.search(r'name="step" value="(\w*)"', page.text)[1] or "consent"

    def play(self, tab, page):
        if not (stage := re.search(r'data-stage="([\w-]+)"', page.text)):
            return
        with connect(
            f"ws://127.0.0.1:{page.url.port}/ws{page.url.path}?stage={stage[1]}",
            origin=f"http://127.0.0.1:{page.url.port}",
            additional_headers={"Cookie": f"sessionid={tab.cookies['sessionid']}"},
            proxy=None,
            open_timeout=60,
        ) as socket:
            while 'data-status="finished"' not in (frame := socket.recv(timeout=120)):
                if asked := re.search(r'data-turn="(\d+)" data-asked', frame):
                    socket.send(move(int(asked[1]), {"action": "deny", "say-all": "No, thanks."}))


@pytest.mark.services
def test_sixty_participants_at_once(start_server, model):
    clock = {"turn_seconds": 8, "options": {"max_turns": 6}}
    study = make_study(
        {"people": 2, "is_blind": True} | clock,
        {"people": 1, "agents": ["Sage"], "is_blind": True} | clock,
        {"people": 2} | clock,
        wait_seconds=WAIT_SECONDS,
    )
    study.questions.create(kind="scale", text="Fun?")
    servers = [start_server(), start_server()]
    people = [Person(number, servers) for number in range(60)]
    with ThreadPoolExecutor(60) as threads:
        codes = list(threads.map(Person.take_part, people))
    eventually(lambda: not Match.objects.filter(status="running").exists(), 120)

    for number, person in enumerate(people):
        if person.leaves_at is None:
            step = Participant.objects.get(recruiter_id=f"pid{number}").step
            assert codes[number] == {{"done": study.completion_code, "released": study.release_code}[step]}
    assert Participant.objects.count() == 58
    assert Participant.objects.filter(step="done").count() >= 40
    assert set(Counter(Player.objects.filter(kind="person").values_list("user", flat=True)).values()) == {1}
    tables = Counter(StudyTable.objects.values_list("condition", flat=True)).values()
    assert (len(tables), max(tables) - min(tables) <= 1) == (3, True)
    waits = Participant.objects.exclude(left_queue_at=None).values_list("queued_at", "left_queue_at")
    assert max((end - start).total_seconds() for start, end in waits) <= WAIT_SECONDS + SLACK_SECONDS
    assert any("dropout" in flags for flags in flags_of(Match.objects.all()).values())
    call_command("verify")
