"""Works through a run of reading or coding in a command's own process."""

import asyncio
from typing import Any

from django.core.management.base import CommandError
from tqdm import tqdm

from games.agents.background_db import in_turn
from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks
from games.models import CodingRun
from games.play import announce
from games.research.coding import runs

_WAIT_SECONDS = 0.5


def work_through(run: CodingRun, messages: int, *, quiet: bool) -> None:
    """Until it is finished or stopped, with a bar. Raises CommandError after an interrupt."""
    try:
        with tqdm(total=messages, unit="message", disable=quiet) as bar:
            asyncio.run(_work(run, bar))
    except KeyboardInterrupt:
        runs.stop(CodingRun.objects.filter(pk=run.pk), "Interrupted.")
        raise CommandError("Interrupted. Run the same command to resume.", returncode=130) from None


def setback(run: CodingRun, left: int) -> str:
    """Empty if every message was labelled. Raises CommandError if the run was stopped."""
    run.refresh_from_db()
    if run.status == CodingRun.Status.STOPPED:
        raise CommandError(f"Stopped. {run.stop_reason} Run the same command to resume.")
    return f"It gave no usable answer for {left:,}. Run the same command to try those again." if left else ""


async def _work(run: CodingRun, bar: "tqdm[Any]") -> None:
    announce.use_loop(asyncio.get_running_loop())
    # It plays no turns, and only reports that this process is alive.
    runner = Runner(runs_clock=False, plays=False)
    await runner.step()
    reporting = asyncio.create_task(runner.run())
    running = CodingRun.objects.filter(pk=run.pk, status=CodingRun.Status.RUNNING)
    try:
        while await in_turn(running.exists)():
            if not await runs.code_next(runner.worker_id or 0, run.pk, bar.update):
                # Another process may be at work with the same model.
                await asyncio.sleep(_WAIT_SECONDS)
    finally:
        reporting.cancel()
        await asyncio.wait([reporting], timeout=5)
        await stop_other_tasks()
        announce.use_loop(None)
