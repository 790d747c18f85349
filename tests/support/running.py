"""Runs the runner, or any coroutine, inside the test's process."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from asgiref.sync import sync_to_async
from django.db import connections

from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks


def run(coroutine, seconds=120):
    async def then_disconnect():
        try:
            return await asyncio.wait_for(coroutine, seconds)
        finally:
            await stop_other_tasks()
            await sync_to_async(connections.close_all)()

    # On a thread of its own, since Playwright may hold this one's loop.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, then_disconnect()).result()


def run_until(is_done, runners=1, seconds=120):
    async def wait():
        tasks = [asyncio.create_task(Runner().run()) for _ in range(runners)]
        try:
            while not await sync_to_async(is_done)():
                await asyncio.sleep(0.02)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks, timeout=5)

    run(wait(), seconds)
