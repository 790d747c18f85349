"""Plays at tables over real sockets, timing each move from its sending until the last seat has it."""

import asyncio
import json
import time
from itertools import count
from statistics import quantiles

from websockets.asyncio.client import connect

_markers = count()


def open_socket(url, **options):
    return connect(url, proxy=None, compression=None, ping_interval=None, open_timeout=60, max_queue=None, **options)


def seat_socket(port, table, seat, query=""):
    return open_socket(
        f"ws://127.0.0.1:{port}/ws/m/{table['key']}/?stage=table-{seat}{query}",
        origin=f"http://127.0.0.1:{port}",
        additional_headers={"Cookie": f"sessionid={table['sessions'][seat]}"},
    )


def parley_move(turn, text):
    return json.dumps({"type": "move", "turn": turn, "fields": {"say-all": text}})


class Table:
    """Seats speak in rotation. `frame` makes a move from the seat's turn number and a text."""

    def __init__(self, sockets, frame=parley_move):
        self.sockets, self.frame, self.moves = sockets, frame, 0

    async def move(self, length=40):
        """Returns the seconds that it took, and the bytes that the seats were sent."""
        turn, seat = divmod(self.moves, len(self.sockets))
        self.moves += 1
        marker, sent = f"m{next(_markers):09}", 0
        started = time.perf_counter()
        await self.sockets[seat].send(self.frame(turn, marker.ljust(length, "x")))
        for socket in self.sockets:
            while True:
                frame = await socket.recv()
                sent += len(frame)
                if 'data-result="refused"' in frame:
                    raise RuntimeError(frame)
                if marker in frame:
                    break
        return time.perf_counter() - started, sent

    async def close(self):
        await asyncio.gather(*(socket.close() for socket in self.sockets))


async def sit_down(ports, tables):
    """Seats are spread over the processes, so that most moves cross from one to another."""
    seated = []
    for number, table in enumerate(tables):
        seats = range(len(table["sessions"]))
        seated.append(Table([await seat_socket(ports[(number + seat) % len(ports)], table, seat) for seat in seats]))
    return seated


async def throughput(tables, seconds):
    """Moves a second, with every table moving as fast as it is answered."""
    done, stop = [], time.perf_counter() + 1 + seconds

    async def play(table):
        while time.perf_counter() < stop:
            await table.move()
            done.append(time.perf_counter())

    await asyncio.wait_for(asyncio.gather(*map(play, tables)), seconds + 120)
    return sum(stop - seconds <= moment < stop for moment in done) / seconds


async def p95_ms(tables, rate, seconds):
    """Moves are due on a fixed schedule. One whose table is still busy waits, and that counts in its time."""
    moves, begun, busy = [], time.perf_counter(), {table: asyncio.Lock() for table in tables}

    async def timed(table):
        due = time.perf_counter()
        async with busy[table]:
            await table.move()
        return time.perf_counter() - due

    for number in range(int(rate * seconds)):
        await asyncio.sleep(begun + number / rate - time.perf_counter())
        moves.append(asyncio.create_task(timed(tables[number % len(tables)])))
    return 1000 * quantiles(await asyncio.gather(*moves), n=20)[-1]
