"""Starts the runner, the socket sweep and the chores inside daphne, which has no lifespan events."""

import asyncio
import gc
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from channels.db import database_sync_to_async
from django.conf import settings
from twisted.internet.defer import Deferred

from config.cli import OBJECTS_BETWEEN_COLLECTIONS
from games import members
from games.agents import recovery
from games.agents.runner import Runner
from games.live import seeking
from games.live.sweep import keep_sweeping
from games.live.waiting import keep_ticking
from games.play import announce
from games.play.erasure import scrubbing
from games.play.errors import surviving
from games.play.lobby import bot_tables, seating
from games.play.storage import staging
from games.research import measures, ratings
from games.research.benchmarks import reading
from games.research.coding import runs
from games.studies.classroom import hosting
from games.studies.seating import waiting_room
from games.studies.simulation.simulation import keep_simulating

_SHUTDOWN_SECONDS = 5
_RARE_SECONDS = 60
_FOR_RARE_CHORES = ThreadPoolExecutor(1)
# Each is safe to run in many processes at once.
_CHORES: list[tuple[Callable[[], object], float]] = [
    (seating.expire_abandoned, 60),
    (bot_tables.call_off_excess, 60),
    (hosting.expire_idle, 3600),
    (members.prune_visitors, 3600),
    (staging.discard_abandoned, 3600),
    (scrubbing.finish_scrubbing, 5),
    (ratings.count_all_new_matches, 2),
    (measures.measure_new_matches, 2),
    (reading.start_due, 5),
    (waiting_room.tend_all, 1),
    (seeking.seat_all, 0.5),
]


async def keep_doing(chore: Callable[[], object], seconds: float) -> None:
    # Neither the sockets nor a frequent chore must queue behind it.
    thread = _FOR_RARE_CHORES if seconds >= _RARE_SECONDS else ThreadPoolExecutor(1)
    on_its_thread = database_sync_to_async(chore, thread_sensitive=False, executor=thread)
    while True:
        with surviving(f"The chore {chore.__name__}"):
            await on_its_thread()
        await asyncio.sleep(seconds)


def start_with_daphne() -> None:
    # Imported late: the first import installs a reactor, and it has to be daphne's.
    from twisted.internet import reactor as installed

    reactor: Any = installed
    runner = Runner(plays=settings.WEB_PLAYS_AGENTS)
    tasks: list[asyncio.Task[None]] = []

    def start() -> None:
        # By default, the collector would walk every idle socket again and again while moves are being made.
        gc.freeze()
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        # A move gives up the interpreter at each query. At the usual 5 ms, a desk job would hold it up every time.
        sys.setswitchinterval(0.001)
        announce.use_loop(asyncio.get_running_loop())
        chores = (keep_doing(chore, seconds) for chore, seconds in _CHORES)
        work = (
            runner.run(),
            runs.keep_coding(runner),
            recovery.keep_rechecking(runner),
            keep_sweeping(),
            keep_ticking(),
            keep_simulating(),
            *chores,
        )
        tasks.extend(map(asyncio.create_task, work))
        reactor.addSystemEventTrigger("before", "shutdown", lambda: Deferred.fromFuture(asyncio.ensure_future(stop())))

    async def stop() -> None:
        await runner.drain()
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=_SHUTDOWN_SECONDS)

    # A task made at import time would belong to a loop that never runs.
    reactor.callLater(0, start)
