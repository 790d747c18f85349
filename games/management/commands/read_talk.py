import asyncio
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.db.models import Max, QuerySet
from tqdm import tqdm

from games import amounts
from games.agents import ledger
from games.agents.background_db import in_turn
from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks
from games.management.base import DatabaseCommand, model_called, study_called
from games.models import Codebook, CodingRun, Match, Tournament
from games.play import announce
from games.research.coding import runs

_WAIT_SECONDS = 0.5


class Command(DatabaseCommand):
    help = "Have a model read claims and promises, or apply a codebook. Run the same command again to resume."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("model", metavar="MODEL", help="A model's name.")
        parser.add_argument("--codebook", metavar="NAME", help="Apply these codes, in place of reading claims.")
        parser.add_argument("--study", metavar="SLUG", help="Only this study's matches.")
        parser.add_argument("--tournament", type=amounts.integer, metavar="NUMBER", help="Only this tournament's.")
        parser.add_argument("--all", action="store_true", help="Also forks, pilots, practice and previews.")
        parser.add_argument("--concurrency", type=amounts.integer, help="Calls at once. By default, the model's limit.")
        parser.add_argument("--estimate", action="store_true", help="Print the likely cost, and call nothing.")

    def handle(self, *args: Any, **given: Any) -> None:
        model, matches = model_called(given["model"]), _matches(given)
        concurrency = model.concurrency if given["concurrency"] is None else given["concurrency"]
        if concurrency < 1:
            raise CommandError("--concurrency must be at least 1.")
        run = CodingRun(model=model, codebook=_codebook(given["codebook"]), is_run_by_server=False)
        run.concurrency = min(concurrency, model.concurrency, runs.MOST_AT_ONCE)
        forecast = runs.forecast(run, matches)
        self.stdout.write(str(forecast) if forecast.messages else f"No message of these matches is left for {model}.")
        if given["estimate"] or not forecast.messages:
            return
        earlier, run = model.calls.aggregate(last=Max("pk"))["last"] or 0, runs.start(run, matches)
        try:
            with tqdm(total=forecast.messages, unit="message", disable=given["verbosity"] == 0) as bar:
                asyncio.run(_work(run, bar))
        except KeyboardInterrupt:
            runs.stop(CodingRun.objects.filter(pk=run.pk), "Interrupted.")
            raise CommandError("Interrupted. Run the same command to resume.", returncode=130) from None
        left, spent = runs.unlabelled(run, matches).count(), model.calls.filter(pk__gt=earlier, player=None)
        self.stdout.write(f"Model-labelled {forecast.messages - left:,} messages. Spent: {ledger.spent_so_far(spent)}.")
        run.refresh_from_db()
        if run.status == CodingRun.Status.STOPPED:
            raise CommandError(f"Stopped. {run.stop_reason} Run the same command to resume.")
        if left:
            self.stdout.write(f"It gave no usable answer for {left:,}. Run the same command to try those again.")


def _matches(given: dict[str, Any]) -> QuerySet[Match]:
    matches = Match.objects.filter(status=Match.Status.FINISHED)
    if given["study"] is not None:
        study = study_called(given["study"])
        if not (study.is_frozen or given["all"]):
            raise CommandError(f"{study.slug} has not been launched. For its pilot's matches, add --all.")
        matches = matches.filter(study_table__study=study)
    if given["tournament"] is not None:
        numbers = list(Tournament.objects.order_by("pk").values_list("pk", flat=True))
        if given["tournament"] not in numbers:
            known = ", ".join(map(str, numbers)) or "there are none"
            raise CommandError(f"There is no tournament {given['tournament']}. Tournaments: {known}.")
        matches = matches.filter(tournament=given["tournament"])
    return matches if given["all"] else matches.exclude(purpose__in=Match.SIDE_PURPOSES)


def _codebook(name: str | None) -> Codebook | None:
    if name is None:
        return None
    if (
        found := Codebook.objects.filter(name=name).first()
        or Codebook.objects.filter(name__iexact=name.strip()).first()
    ):
        return found
    known = ", ".join(Codebook.objects.order_by("name").values_list("name", flat=True)) or "there are none"
    raise CommandError(f"No codebook is called “{name}”. Codebooks: {known}.")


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
