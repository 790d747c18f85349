"""What the commands that play tournaments and benchmarks share."""

import asyncio
from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import Any

from channels.db import database_sync_to_async
from django.core.management.base import CommandError
from django.db import transaction
from tqdm import tqdm

from games import amounts
from games.agents import caps, ledger
from games.agents.contests import entrants, tournament_forecast, tournaments
from games.agents.contests.tournament_forecast import Estimate
from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks
from games.management.base import DatabaseCommand
from games.models import Entrant, LanguageModel, Tournament
from games.play import announce
from games.research import ratings
from games.research.archive.text_files import read_text

LIMITS = ("concurrency", "cap_dollars", "cap_tokens")


class ContestCommand(DatabaseCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--agents", nargs="+", default=[], metavar="NAME", help="bot:greedy, or a model's name.")
        parser.add_argument(
            "--prompt",
            nargs=3,
            action="append",
            default=[],
            metavar=("MODEL", "NAME", "TEXT"),
            help="Enter a model with this prompt as an agent of its own. May be repeated.",
        )
        parser.add_argument(
            "--prompt-file",
            nargs=3,
            action="append",
            default=[],
            metavar=("MODEL", "NAME", "FILE"),
            help="The same, with the prompt in a text file.",
        )
        parser.add_argument("--concurrency", type=int, help="Matches at once. The default is 8.")
        parser.add_argument("--cap-dollars", type=amounts.dollars)
        parser.add_argument("--cap-tokens", type=amounts.tokens)
        parser.add_argument("--estimate", action="store_true", help="Print the likely calls and cost; play nothing.")

    def print_estimates(self, found: list[Estimate], remarks: list[str]) -> None:
        if found:
            self.print_table([tournament_forecast.HEADINGS, *tournament_forecast.as_table(found)])
        for remark in remarks:
            self.stdout.write(remark)

    def print_setbacks(self, tournament: Tournament) -> None:
        """Raises CommandError if it is paused."""
        if tournament.status == Tournament.Status.PAUSED:
            way_on = "Mend that, then run the same command to resume."
            raise CommandError(" ".join((f"Paused. {tournament.pause_reason}", *_caps_of(tournament), way_on)))
        for model in tournaments.models_of(tournament).exclude(problem=""):
            self.stdout.write(f"{model} needs attention. {model.problem}")
        for kind, is_spoilt in (("Spoilt", True), ("Aborted", False)):
            if count := tournaments.spoilt_matches(tournament).filter(is_spoilt=is_spoilt).count():
                self.stdout.write(f"{kind} matches: {count}. Run the same command to play them again.")


def _caps_of(tournament: Tournament) -> list[str]:
    limits = {"--cap-dollars": tournament.cap_dollars, "--cap-tokens": tournament.cap_tokens}
    given = (f"{flag} {float(cap):.12g}" for flag, cap in limits.items() if cap is not None)
    return [f"It keeps {each} until you give another." for each in given]


def listed(words: list[str]) -> list[str]:
    return [name for word in words for name in word.split(",") if name.strip()]


def who_plays(given: dict[str, Any]) -> tuple[list[str], list[Entrant]]:
    """Every agent's name, and those of them that have a prompt. Raises ValueError."""
    files = [(model, name, read_text(Path(path).expanduser(), "prompt")) for model, name, path in given["prompt_file"]]
    found = [Entrant(model=_model(model), name=name, prompt=text) for model, name, text in given["prompt"] + files]
    entrants.check(found)
    return listed(given["agents"]) + [each.title for each in found], found


def _model(name: str) -> LanguageModel:
    if model := LanguageModel.objects.called(name):
        return model
    known = ", ".join(LanguageModel.objects.playable().values_list("name", flat=True)) or "there are none"
    raise ValueError(f"Only a model can have a prompt, and “{name}” is not one. Models: {known}.")


def set_limits(tournament: Tournament, given: dict[str, Any]) -> None:
    for field in LIMITS:
        if given[field] is not None:
            setattr(tournament, field, given[field])


@transaction.atomic
def save(tournament: Tournament, prompted: list[Entrant], changeable: tuple[str, ...] = LIMITS) -> None:
    is_new = tournament.pk is None
    tournament.save(update_fields=None if is_new else changeable)
    if is_new:
        tournament.entrants.add(*prompted, bulk=False)


def spent(tournament: Tournament) -> str:
    return ledger.spent_so_far(caps.calls_of(tournament))


def play(tournament: Tournament, total: int, done: Callable[[], int], *, quiet: bool) -> None:
    """Until it is finished or paused, with a bar. Raises CommandError after an interrupt."""

    @database_sync_to_async
    def progress() -> tuple[int, str, bool]:
        tournament.refresh_from_db(fields=["status", "pause_reason"])
        # After a pause, calls in flight are being paid for, so their answers are awaited.
        is_calling = caps.calls_of(tournament).exclude(worker=None).exclude(player=None).exists
        return done(), spent(tournament), tournament.status == Tournament.Status.RUNNING or is_calling()

    async def follow() -> None:
        announce.use_loop(asyncio.get_running_loop())
        runner = Runner(runs_clock=False, tournament_id=tournament.pk)
        running = asyncio.create_task(runner.run())
        try:
            count, cost, is_busy = await progress()
            with tqdm(total=total, initial=count, unit="match", disable=quiet) as bar:
                while is_busy:
                    await asyncio.sleep(0.25)
                    count, cost, is_busy = await progress()
                    bar.set_postfix_str(cost, refresh=False)
                    bar.update(count - bar.n)
        finally:
            await runner.drain()
            running.cancel()
            await asyncio.wait([running], timeout=5)
            await stop_other_tasks()
            announce.use_loop(None)

    try:
        asyncio.run(follow())
    except KeyboardInterrupt:
        tournaments.pause(tournament.pk, "Interrupted.")
        raise CommandError("Interrupted. Run the same command to resume.", returncode=130) from None
    ratings.count_all_new_matches()
