import asyncio
from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from channels.db import database_sync_to_async
from django.core.management.base import CommandError
from tqdm import tqdm

from games import amounts
from games.agents import caps, estimates, ledger, tournaments
from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks
from games.management.base import DatabaseCommand
from games.models import Tournament
from games.models.agents import folded
from games.play import announce, forecast
from games.research import ratings, standings
from games.rules import VARIANTS, game_of
from games.rules.typed_options import read_options, read_pairs

_DESIGN = ("variant", "options", "agents", "players", "deals", "seed")
_LIMITS = ("concurrency", "cap_dollars", "cap_tokens")


def option(text: str) -> dict[str, Any]:
    try:
        return read_pairs(text)
    except ValueError as error:
        raise ArgumentTypeError(f"“{text}” is not NAME=VALUE. {error}") from None


class Command(DatabaseCommand):
    help = "Play bots and models against each other on rotated deals. Run the same command again to resume."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("variant", metavar="VARIANT")
        parser.add_argument("--agents", nargs="+", required=True, metavar="NAME", help="bot:greedy, or a model's name.")
        parser.add_argument("--deals", type=amounts.integer, required=True)
        parser.add_argument("--players", type=int, help="Seats in each match. By default, as near one each as can be.")
        parser.add_argument("--seed", type=amounts.integer, default=0)
        parser.add_argument("--concurrency", type=int, help="Matches at once. The default is 8.")
        parser.add_argument("--option", type=option, action="append", default=[], metavar="NAME=VALUE")
        parser.add_argument("--cap-dollars", type=amounts.dollars)
        parser.add_argument("--cap-tokens", type=amounts.tokens)
        parser.add_argument("--again", action="store_true", help="Start anew, though the same one was run before.")
        parser.add_argument("--estimate", action="store_true", help="Print the likely calls and cost; play nothing.")

    def handle(self, *args: Any, **given: Any) -> None:
        try:
            tournament = self._find(given)
        except ValueError as error:
            raise CommandError(error) from error
        if given["estimate"]:
            self._print_estimate(tournament)
            return
        self._start(tournament)
        try:
            asyncio.run(self._play(tournament, quiet=given["verbosity"] == 0))
        except KeyboardInterrupt:
            tournaments.pause(tournament.pk, "Interrupted.")
            raise CommandError("Interrupted. Run the same command to resume.", returncode=130) from None
        ratings.count_all_new_matches()
        self._print_standings(tournament)
        if tournament.status == Tournament.Status.PAUSED:
            raise CommandError(f"Paused. {tournament.pause_reason} Mend that, then run the same command to resume.")
        for model in tournaments.models_of(tournament).exclude(problem=""):
            self.stdout.write(f"{model} needs attention. {model.problem}")
        if spoilt := tournaments.spoilt_matches(tournament).count():
            self.stdout.write(f"Spoilt matches: {spoilt}. Run the same command to play them again.")

    def _find(self, given: dict[str, Any]) -> Tournament:
        given["variant"] = next(
            (each for each in VARIANTS if folded(each) == folded(given["variant"])), given["variant"]
        )
        given["agents"] = [name for word in given["agents"] for name in word.split(",") if name.strip()]
        game = game_of(given["variant"])
        seats = game.seats
        if given["players"] is None:
            given["players"] = min(max(len(given["agents"]), seats[0]), seats[-1])
        given["options"] = read_options(
            game, {name: value for pairs in given["option"] for name, value in pairs.items()}
        )
        tournament = Tournament(**{field: given[field] for field in _DESIGN}, is_run_by_server=False)
        tournaments.check(tournament)
        design = {field: getattr(tournament, field) for field in _DESIGN}
        if not given["again"] and (earlier := Tournament.objects.filter(**design).last()):
            tournament = earlier
        for field in _LIMITS:
            if given[field] is not None:
                setattr(tournament, field, given[field])
        tournaments.check(tournament)
        return tournament

    def _start(self, tournament: Tournament) -> None:
        is_new = tournament.pk is None
        tournament.save(update_fields=None if is_new else _LIMITS)
        if replaced := tournaments.resume(tournament.pk, in_server=False):
            self.stdout.write(f"Resuming {tournament}. Spoilt matches to play again: {replaced}.")
        elif tournament.status == Tournament.Status.FINISHED:
            self.stdout.write(f"{tournament} was played already; see --again.")
        elif not is_new:
            self.stdout.write(f"Resuming {tournament}.")

    def _print_estimate(self, tournament: Tournament) -> None:
        size = left = tournaments.size(tournament)
        if tournament.pk:
            spoilt = tournaments.spoilt_matches(tournament).exclude(finished_at=None)
            left += spoilt.count() - tournaments.matches_done(tournament)
        self.stdout.write(f"Matches to play: {left:,} of {size:,}. Nothing was played.")
        found = estimates.of_tournament(tournament, left)
        if not found:
            self.stdout.write("Bots make no calls, and cost nothing.")
            return
        rows = [
            (
                each.model.name,
                *(f"{count:,}" for count in (each.calls, each.usage.input, each.usage.output)),
                "no prices" if each.cost is None else f"${each.cost:,.2f}",
                f"{forecast.USUAL_REPLY_TOKENS}, assumed" if each.reply_tokens is None else f"{each.reply_tokens:,}",
            )
            for each in found
        ]
        self._print_table([("Model", "Calls", "Input tokens", "Output tokens", "Cost", "Tokens a reply"), *rows])
        costs = [each.cost for each in found if each.cost is not None]
        if costs:
            self.stdout.write(f"Likely cost: ${sum(costs):,.2f}, before retries and any saving from a cache.")
        for model in (each.model for each in found if each.passes_daily_cap):
            self.stdout.write(f"That is over the daily cap of {model}, which would pause the tournament.")
        if any(each.reply_tokens is None for each in found):
            self.stdout.write("A reasoning model can use ten times the assumed reply. Play one deal to find out.")

    async def _play(self, tournament: Tournament, *, quiet: bool) -> None:
        announce.use_loop(asyncio.get_running_loop())
        runner = Runner(runs_clock=False, tournament_id=tournament.pk)
        running = asyncio.create_task(runner.run())
        try:
            done, cost, is_busy = await database_sync_to_async(_progress)(tournament)
            with tqdm(total=tournaments.size(tournament), initial=done, unit="match", disable=quiet) as bar:
                while is_busy:
                    await asyncio.sleep(0.25)
                    done, cost, is_busy = await database_sync_to_async(_progress)(tournament)
                    bar.set_postfix_str(cost, refresh=False)
                    bar.update(done - bar.n)
        finally:
            await runner.drain()
            running.cancel()
            await asyncio.wait([running], timeout=5)
            await stop_other_tasks()
            announce.use_loop(None)

    def _print_standings(self, tournament: Tournament) -> None:
        result = standings.standings(tournament)
        self._print_table([standings.HEADINGS, *standings.as_table(result)])
        self.stdout.write(f"{standings.footnote(result)} Spent: {_progress(tournament)[1]}.")

    def _print_table(self, rows: list[tuple[str, ...]]) -> None:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.stdout.write("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _progress(tournament: Tournament) -> tuple[int, str, bool]:
    tournament.refresh_from_db()
    calls = caps.calls_of(tournament)
    # After a pause, calls in flight are being paid for, so their answers are awaited.
    is_busy = tournament.status == Tournament.Status.RUNNING or calls.exclude(worker=None).exists()
    return tournaments.matches_done(tournament), ledger.spent_so_far(calls), is_busy
