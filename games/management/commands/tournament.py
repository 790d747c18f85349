import asyncio
import json
from argparse import ArgumentParser
from decimal import Decimal
from typing import Any

from channels.db import database_sync_to_async
from django.core.management.base import CommandError
from tqdm import tqdm

from games.agents import ledger, tournaments
from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks
from games.management.base import DatabaseCommand
from games.models import Match, Tournament
from games.play import announce
from games.research import ratings, standings
from games.rules import game_of

_DESIGN = ("variant", "options", "agents", "players", "deals", "seed")
_LIMITS = ("concurrency", "cap_dollars", "cap_tokens")


def option(text: str) -> tuple[str, Any]:
    name, value = text.split("=", 1)
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def amount(text: str) -> Decimal:
    return Decimal(str(round(float(text), 4)))


class Command(DatabaseCommand):
    help = "Play bots and models against each other on rotated deals. Run the same command again to resume."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("variant", metavar="VARIANT")
        parser.add_argument("--agents", nargs="+", required=True, metavar="NAME", help="bot:greedy, or a model's name.")
        parser.add_argument("--deals", type=int, required=True)
        parser.add_argument("--players", type=int, help="Seats in each match. By default, as near one each as can be.")
        parser.add_argument("--seed", type=int, default=0)
        parser.add_argument("--concurrency", type=int, help="Matches at once. The default is 8.")
        parser.add_argument("--option", type=option, action="append", default=[], metavar="NAME=VALUE")
        parser.add_argument("--cap-dollars", type=amount)
        parser.add_argument("--cap-tokens", type=int)
        parser.add_argument("--again", action="store_true", help="Start anew, though the same one was run before.")

    def handle(self, *args: Any, **given: Any) -> None:
        try:
            tournament = self._find_or_create(given)
        except ValueError as error:
            raise CommandError(error) from error
        try:
            asyncio.run(self._play(tournament, quiet=given["verbosity"] == 0))
        except KeyboardInterrupt:
            tournaments.pause(tournament.pk, "Interrupted.")
            raise CommandError("Interrupted. Run the same command to resume.", returncode=130) from None
        ratings.count_all_new_matches()
        self._print_standings(tournament)
        if tournament.status == Tournament.Status.PAUSED:
            raise CommandError(f"Paused. {tournament.pause_reason} Mend that, then run the same command to resume.")

    def _find_or_create(self, given: dict[str, Any]) -> Tournament:
        seats = game_of(given["variant"]).seats
        if given["players"] is None:
            given["players"] = min(max(len(given["agents"]), seats[0]), seats[-1])
        given["options"] = dict(given["option"])
        design = {field: given[field] for field in _DESIGN}
        tournament = Tournament(**design, is_run_by_server=False)
        tournaments.check(tournament)
        if not given["again"] and (earlier := Tournament.objects.filter(**design).last()):
            tournament = earlier
            is_over = earlier.status == Tournament.Status.FINISHED
            self.stdout.write(f"{earlier} was played already; see --again." if is_over else f"Resuming {earlier}.")
        for field in _LIMITS:
            if given[field] is not None:
                setattr(tournament, field, given[field])
        tournaments.check(tournament)
        tournament.save()
        tournaments.resume(tournament.pk, in_server=False)
        return tournament

    async def _play(self, tournament: Tournament, *, quiet: bool) -> None:
        announce.use_loop(asyncio.get_running_loop())
        runner = asyncio.create_task(Runner(runs_clock=False, tournament_id=tournament.pk).run())
        try:
            done, cost, is_busy = await database_sync_to_async(_progress)(tournament)
            with tqdm(total=tournaments.size(tournament), initial=done, unit="match", disable=quiet) as bar:
                while is_busy:
                    await asyncio.sleep(0.25)
                    done, cost, is_busy = await database_sync_to_async(_progress)(tournament)
                    bar.set_postfix_str(cost, refresh=False)
                    bar.update(done - bar.n)
        finally:
            runner.cancel()
            await asyncio.wait([runner], timeout=5)
            await stop_other_tasks()
            announce.use_loop(None)

    def _print_standings(self, tournament: Tournament) -> None:
        result = standings.standings(tournament)
        rows = [standings.HEADINGS, *standings.as_table(result)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.stdout.write("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
        self.stdout.write(f"{standings.footnote(result)} Spent: {_progress(tournament)[1]}.")


def _progress(tournament: Tournament) -> tuple[int, str, bool]:
    tournament.refresh_from_db()
    calls = ledger.calls_of(tournament)
    # After a pause, calls in flight are being paid for, so their answers are awaited.
    is_busy = tournament.status == Tournament.Status.RUNNING or calls.exclude(worker=None).exists()
    return tournament.matches.exclude(status=Match.Status.RUNNING).count(), ledger.spent_so_far(calls), is_busy
