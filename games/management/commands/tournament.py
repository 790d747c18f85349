import asyncio
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from channels.db import database_sync_to_async
from django.core.management.base import CommandError
from django.db import transaction
from tqdm import tqdm

from games import amounts
from games.agents import caps, entrants, ledger, tournament_forecast, tournaments
from games.agents.runner import Runner
from games.agents.stopping import stop_other_tasks
from games.management.base import DatabaseCommand
from games.management.prompt_files import read_prompt
from games.models import Entrant, LanguageModel, Tournament
from games.models.agents import folded
from games.play import announce
from games.research import ratings, standings
from games.rules import VARIANTS, game_of
from games.rules.typed_options import read_options, read_pairs

_DESIGN = ("variant", "options", "agents", "players", "deals", "seed", "rounds", "has_memory")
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
        parser.add_argument("--deals", type=amounts.integer, required=True)
        parser.add_argument("--rounds", type=amounts.integer, default=1, help="Matches in each seating's series.")
        parser.add_argument(
            "--memory", dest="has_memory", action="store_true", help="Show models their earlier rounds and notes."
        )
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
            prompted = _entrants(given)
            tournament = self._find(given, prompted)
        except ValueError as error:
            raise CommandError(error) from error
        if given["estimate"]:
            self._print_estimate(tournament, prompted)
            return
        self._start(tournament, prompted)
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
        for kind, is_spoilt in (("Spoilt", True), ("Aborted", False)):
            if count := tournaments.spoilt_matches(tournament).filter(is_spoilt=is_spoilt).count():
                self.stdout.write(f"{kind} matches: {count}. Run the same command to play them again.")

    def _find(self, given: dict[str, Any], prompted: list[Entrant]) -> Tournament:
        given["variant"] = next(
            (each for each in VARIANTS if folded(each) == folded(given["variant"])), given["variant"]
        )
        given["agents"] = [name for word in given["agents"] for name in word.split(",") if name.strip()]
        given["agents"] += [each.title for each in prompted]
        if not given["agents"]:
            raise ValueError("Say who plays, with --agents, --prompt or --prompt-file.")
        game = game_of(given["variant"])
        if given["players"] is None:
            given["players"] = tournaments.usual_players(given["variant"], len(given["agents"]))
        given["options"] = read_options(
            game, {name: value for pairs in given["option"] for name, value in pairs.items()}
        )
        tournament = Tournament(**{field: given[field] for field in _DESIGN}, is_run_by_server=False)
        tournaments.check(tournament, prompted)
        if not given["again"]:
            alike = Tournament.objects.filter(**{field: getattr(tournament, field) for field in _DESIGN})
            same = (
                each for each in alike.order_by("-pk") if entrants.are_the_same(entrants.of_tournament(each), prompted)
            )
            tournament = next(same, tournament)
        for field in _LIMITS:
            if given[field] is not None:
                setattr(tournament, field, given[field])
        tournaments.check(tournament, prompted)
        return tournament

    def _start(self, tournament: Tournament, prompted: list[Entrant]) -> None:
        is_new = tournament.pk is None
        with transaction.atomic():
            tournament.save(update_fields=None if is_new else _LIMITS)
            if is_new:
                tournament.entrants.add(*prompted, bulk=False)
        if replaced := tournaments.resume(tournament.pk, in_server=False):
            self.stdout.write(f"Resuming {tournament}. Matches to play again: {replaced}.")
        elif tournament.status == Tournament.Status.FINISHED:
            self.stdout.write(f"{tournament} was played already; see --again.")
        elif not is_new:
            self.stdout.write(f"Resuming {tournament}.")

    def _print_estimate(self, tournament: Tournament, prompted: list[Entrant]) -> None:
        left = sum(tournament_forecast.matches_left(tournament))
        self.stdout.write(f"Matches to play: {left:,} of {tournaments.size(tournament):,}. Nothing was played.")
        if found := tournament_forecast.of_tournament(tournament, left, prompted):
            self.print_table([tournament_forecast.HEADINGS, *tournament_forecast.as_table(found)])
        for remark in tournament_forecast.remarks(found):
            self.stdout.write(remark)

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
        self.print_table([standings.HEADINGS, *standings.as_table(result)])
        for table in filter(None, (standings.by_round(result), standings.of_talk(result))):
            self.print_table(table)
        self.stdout.write(f"{standings.footnote(result)} Spent: {_progress(tournament)[1]}.")


def _entrants(given: dict[str, Any]) -> list[Entrant]:
    from_files = [(model, name, read_prompt(Path(path).expanduser())) for model, name, path in given["prompt_file"]]
    found = [Entrant(model=_model(model), name=name, prompt=text) for model, name, text in given["prompt"] + from_files]
    entrants.check(found)
    return found


def _model(name: str) -> LanguageModel:
    if model := LanguageModel.objects.called(name):
        return model
    known = ", ".join(LanguageModel.objects.playable().values_list("name", flat=True)) or "there are none"
    raise ValueError(f"Only a model can have a prompt, and “{name}” is not one. Models: {known}.")


def _progress(tournament: Tournament) -> tuple[int, str, bool]:
    tournament.refresh_from_db()
    calls = caps.calls_of(tournament)
    # After a pause, calls in flight are being paid for, so their answers are awaited.
    is_busy = tournament.status == Tournament.Status.RUNNING or calls.exclude(worker=None).exists()
    return tournaments.matches_done(tournament), ledger.spent_so_far(calls), is_busy
