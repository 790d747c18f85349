"""A person at a table, as unruly as a real network: it reconnects, repeats moves and races them."""

import asyncio
import json
import re
from collections import defaultdict
from contextlib import suppress
from random import Random

from websockets.exceptions import WebSocketException

from tests.load.driver import seat_socket

_APPENDED = re.compile(
    r'<div hx-swap-oob="beforeend:#thread-(\w+)">(.*?)</div>(?=<div hx-swap-oob|<div id="cursor")', re.S
)
_GONE = (OSError, TimeoutError, WebSocketException)


def whisper(sender, recipient):
    return f"secret-{sender}-to-{recipient}-"


def bid(seat):
    return 60_001 + 100 * seat


class Player:
    def __init__(self, ports, table, seat):
        self.ports, self.table, self.seat, self.rng = ports, table, seat, Random(f"{table['key']}/{seat}")
        self.threads, self.frames = defaultdict(str), []
        # Turn and fields of each move that the server said it had played.
        self.acknowledged = []
        self.seen, self.form, self.pending, self.last_turn = 0, "", None, -1
        self.rivals = []

    async def play(self):
        while True:
            with suppress(*_GONE):
                async with seat_socket(
                    self.rng.choice(self.ports), self.table, self.seat, f"&seen={self.seen}"
                ) as socket:
                    if await self._follow(socket):
                        await asyncio.gather(*self.rivals)
                        return
            await asyncio.sleep(self.rng.uniform(0.1, 0.4))

    async def _follow(self, socket):
        """True at the end of the match; False to drop the connection."""
        status, replies_due = "", 0
        if self.pending:
            await socket.send(json.dumps(self.pending))
            replies_due = 1
        while True:
            frame = await asyncio.wait_for(socket.recv(), 15)
            self.frames.append(frame)
            if frame.startswith('<div id="reply"'):
                replies_due -= 1
                self._note_reply(self.pending, frame)
                if not replies_due:
                    self.last_turn, self.pending = self.pending["turn"], None
            else:
                status = self._read(frame) or status
            if self.pending:
                continue
            if 'data-status="finished"' in status:
                return True
            if (asked := re.search(r'data-turn="(\d+)" data-asked', status)) and int(asked[1]) > self.last_turn:
                await asyncio.sleep(self.rng.uniform(0, 0.4))
                self.pending, luck = self._move(int(asked[1]), "a"), self.rng.random()
                if luck < 0.15:
                    self.rivals.append(asyncio.create_task(self._race(self._move(int(asked[1]), "b"))))
                replies_due = 2 if luck > 0.7 else 1
                for _ in range(replies_due):
                    await socket.send(json.dumps(self.pending))
                if self.rng.random() < 0.1:
                    socket.transport.abort()
                    return False

    def _read(self, frame):
        for thread, html in _APPENDED.findall(frame):
            self.threads[thread] += html
        if cursor := re.search(r'id="cursor" data-seen="(\d+)"', frame):
            self.seen = int(cursor[1])
        if form := re.search(r'<form id="move" data-key="(\w+)"', frame):
            self.form = form[1]
        status = re.search(r'<div id="status"[^>]*>', frame)
        return status and status[0]

    def _note_reply(self, move, frame):
        if 'data-result="played"' in frame:
            self.acknowledged.append((move["turn"], move["fields"]))

    async def _race(self, move):
        """A second tab answers the same turn differently."""
        with suppress(*_GONE):
            async with seat_socket(self.rng.choice(self.ports), self.table, self.seat) as socket:
                await socket.send(json.dumps(move))
                while not (frame := await asyncio.wait_for(socket.recv(), 15)).startswith('<div id="reply"'):
                    pass
                self._note_reply(move, frame)

    def _move(self, turn, tab):
        other = (self.seat + 1) % self.table["seats"]
        fields = {"say-all": f"Seat {self.seat} on turn {turn}, from tab {tab}."}
        if self.form == "conversation":
            fields[f"say-{other}"] = whisper(self.seat, other) + str(turn)
        elif self.form == "bidding":
            fields[f"bid-{self.seat % 2}"] = str(bid(self.seat))
        elif self.form == "voting":
            fields["vote"] = str(other)
        elif self.form == "bargaining":
            fields |= {"action": "counter", "accept-first": "on", "give-Wheat": "1", "get-Wood": "1"}
        return {"type": "move", "turn": turn, "fields": fields}
