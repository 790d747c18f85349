"""Someone who goes through the study `trial` over real HTTP and sockets, in one tab or several."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from websockets.exceptions import InvalidHandshake
from websockets.sync.client import connect

from tests.support.sockets import move


class Person:
    withdraws_at, has_sockets = None, True

    def __init__(self, link, tabs):
        self.link, self.tabs = link, tabs

    def leaves(self, step, page):
        return False

    def typed(self):
        return {}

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
            if self.leaves(step, page):
                return None
            if step == "waiting":
                self.stand_by(tab, page, until=lambda step: step != "waiting")
            elif step == "match":
                # Like the page, it tries again if a busy server drops the handshake.
                with suppress(InvalidHandshake):
                    self.play(tab, page)
            else:
                if step == "ready" and self.has_sockets:
                    self.stand_by(tab, page, until=bool)
                answers = dict(re.findall(r'type="radio" name="([\w-]+)" value="(\w+)"', page.text))
                sureness = dict.fromkeys(re.findall(r'name="(sure-\d+)"', page.text), 70)
                tab.post(page.url, {"step": step, "action": "agree", **answers, **sureness, **self.typed()})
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
                while not until(json.loads(socket.recv(timeout=240))["step"]):
                    socket.send("here")
                return

    def play(self, tab, page):
        if not (stage := re.search(r'data-stage="([\w-]+)"', page.text)):
            return
        with self.socket(tab, page, f"{page.url.path}?stage={stage[1]}") as socket:
            while 'data-status="finished"' not in (frame := socket.recv(timeout=240)):
                if asked := re.search(r'data-turn="(\d+)" data-asked', frame):
                    socket.send(move(int(asked[1]), {"action": "deny", "say-all": "No, thanks."}))
