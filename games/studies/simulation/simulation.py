"""Has a design played by bots in a process and a database of their own, so that nothing reaches the data."""

import asyncio
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from channels.db import database_sync_to_async
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from games.models import Simulation, Study
from games.play.errors import Refused, surviving
from games.studies.design import design_file

MOST_PARTICIPANTS = 2000
USUAL_GAP, LONGEST_GAP = 10, 86_400
ORDER, SUMMARY, REPORT, EXPORT = "order.json", "summary.txt", "report.html", "export.zip"

_START = "import django; django.setup(); from games.studies.simulation.rehearsal import main; main()"
_PACKAGES = Path(__file__).parents[3]
_LOOK_SECONDS = 2
_ABANDONED_AFTER = timedelta(seconds=30)


@dataclass(frozen=True)
class Result:
    summary: str
    report: str
    export: bytes


@dataclass(frozen=True)
class Run:
    process: "subprocess.Popen[bytes]"
    folder: Path

    def result(self) -> Result:
        """Waits for it. Raises Refused with the cause if it failed."""
        if self.process.wait():
            said = (self.folder / "log").read_text("utf-8", "replace").strip().rpartition("\n")[2]
            raise Refused(f"The simulation failed: {said or 'it was stopped.'}")
        summary, report = ((self.folder / name).read_text("utf-8") for name in (SUMMARY, REPORT))
        return Result(summary, report, (self.folder / EXPORT).read_bytes())


def order_for(study: Study, participants: int, gap_seconds: int) -> dict[str, Any]:
    return {"design": design_file.as_value(study), "participants": participants, "gap_seconds": gap_seconds}


@contextmanager
def started(order: dict[str, Any]) -> Iterator[Run]:
    with TemporaryDirectory(prefix="parley-simulation-") as name:
        folder = Path(name)
        (folder / ORDER).write_text(json.dumps(order, cls=DjangoJSONEncoder), "utf-8")
        apart = {"DJANGO_SETTINGS_MODULE": "config.settings", "PARLEY_DATA_DIR": name, "PARLEY_LOG_LEVEL": "ERROR"}
        env = os.environ | apart | dict.fromkeys(("DATABASE_URL", "REDIS_URL", "PARLEY_AGENTS", "PARLEY_DEBUG"), "")
        with (folder / "log").open("wb") as log:
            process = subprocess.Popen([sys.executable, "-c", _START], cwd=_PACKAGES, env=env, stderr=log)
        try:
            yield Run(process, folder)
        finally:
            process.kill()
            process.wait()


@transaction.atomic
def request(study: Study, participants: int, gap_seconds: int) -> None:
    """For a web process to run. It replaces the study's last one, which stops if it is still running."""
    Study.objects.select_for_update(no_key=True).get(pk=study.pk)
    Simulation.objects.filter(study=study).delete()
    Simulation.objects.create(study=study, participants=participants, gap_seconds=gap_seconds)


async def keep_simulating() -> None:
    while True:
        await asyncio.sleep(_LOOK_SECONDS)
        with surviving("A study's simulation"):
            if claimed := await database_sync_to_async(_claim)():
                await _run(*claimed)


def _claim() -> tuple[int, dict[str, Any]] | None:
    now = timezone.now()
    free = Simulation.objects.filter(Q(seen_at=None) | Q(seen_at__lt=now - _ABANDONED_AFTER), finished_at=None)
    wanted = free.order_by("pk").first()
    if wanted is None or not free.filter(pk=wanted.pk).update(seen_at=now):
        return None
    return wanted.pk, order_for(wanted.study, wanted.participants, wanted.gap_seconds)


async def _run(pk: int, order: dict[str, Any]) -> None:
    note = database_sync_to_async(Simulation.objects.filter(pk=pk).update)
    with started(order) as run:
        while run.process.poll() is None:
            if not await note(seen_at=timezone.now()):
                return
            await asyncio.sleep(_LOOK_SECONDS)
        try:
            result = run.result()
        except Refused as refusal:
            await note(finished_at=timezone.now(), error=str(refusal))
        else:
            await note(finished_at=timezone.now(), report=result.report, export=result.export)
