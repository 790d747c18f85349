import asyncio
import signal
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from config import database, open_files
from games.agents.recovery import keep_rechecking
from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks
from games.play import announce
from games.research.coding.runs import keep_coding


class Command(BaseCommand):
    help = "Play the turns of bots and models, beside any number of web processes."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.HAS_REDIS:
            raise CommandError(
                "A worker needs REDIS_URL: without it, moves are announced inside one process only. "
                "The web process plays bots and models by itself."
            )
        database.require_writable()
        open_files.raise_limit()
        asyncio.run(self._work())

    async def _work(self) -> None:
        loop, stopping = asyncio.get_running_loop(), asyncio.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            # Windows has no loop.add_signal_handler.
            signal.signal(number, lambda *_: loop.is_closed() or loop.call_soon_threadsafe(stopping.set))
        self.stdout.write("Playing turns. Stop with Ctrl+C.")
        self.stdout.flush()
        announce.use_loop(loop)
        runner = Runner(runs_clock=False)
        work = (runner.run(), keep_coding(runner), keep_rechecking(runner), open_files.keep_watching())
        tasks = list(map(asyncio.create_task, work))
        await stopping.wait()
        await runner.drain()
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=5)
        await stop_other_tasks()
