"""Starts the runner and the socket sweep inside daphne, which has no lifespan events."""

import asyncio
from typing import Any

from twisted.internet import defer

from games.agents.runner import Runner
from games.live.sweep import keep_sweeping
from games.play import announce

_SHUTDOWN_SECONDS = 5


def start_with_daphne() -> None:
    # Imported late: the first import installs a reactor, and it has to be daphne's.
    from twisted.internet import reactor as installed

    reactor: Any = installed
    tasks: list[asyncio.Task[None]] = []

    def start() -> None:
        announce.use_loop(asyncio.get_running_loop())
        tasks.extend(map(asyncio.create_task, (Runner().run(), keep_sweeping())))
        reactor.addSystemEventTrigger("before", "shutdown", stop)

    def stop() -> defer.Deferred[Any]:
        for task in tasks:
            task.cancel()
        return defer.Deferred.fromFuture(asyncio.ensure_future(asyncio.wait(tasks, timeout=_SHUTDOWN_SECONDS)))

    # A task made at import time would belong to a loop that never runs.
    reactor.callLater(0, start)
