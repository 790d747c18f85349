from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from games import amounts
from games.agents.contests import entrants, tournament_forecast, tournaments
from games.management import contests
from games.models import Entrant, Tournament
from games.models.agents import folded
from games.play.lobby import shelf
from games.research import standings
from games.research.archive.text_files import read_text
from games.rules import VARIANTS, game_of
from games.rules.scenarios import files
from games.rules.scenarios.option import SCENARIO
from games.rules.typed_options import read_options, read_pairs

_DESIGN = ("variant", "options", "agents", "panel", "meetings", "players", "deals", "seed", "rounds", "has_memory")


def option(text: str) -> dict[str, Any]:
    try:
        return read_pairs(text)
    except ValueError as error:
        raise ArgumentTypeError(f"“{text}” is not NAME=VALUE. {error}") from None


def _scenario(given: str) -> Any:
    """Unchecked."""
    if given.lstrip().startswith("{"):
        return given
    for each in (*shelf.saved(), *shelf.ready()):
        if folded(given) in (each.key, folded(each.scenario["title"])):
            return each.scenario
    path = Path(given).expanduser()
    return files.read(read_text(path, "scenario")) if path.suffix or path.exists() else given


class Command(contests.ContestCommand):
    help = "Play bots and models against each other on rotated deals. Run the same command again to resume."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("variant", metavar="VARIANT")
        super().add_arguments(parser)
        parser.add_argument("--deals", type=amounts.integer, required=True)
        parser.add_argument("--panel", nargs="+", default=[], metavar="BOT", help="Bots that each agent meets.")
        parser.add_argument(
            "--meetings",
            type=str.lower,
            choices=Tournament.Meetings.values,
            help="Of the agents with each other. The default is all, or ring beside a panel.",
        )
        parser.add_argument("--rounds", type=amounts.integer, default=1, help="Matches in each seating's series.")
        parser.add_argument(
            "--memory", dest="has_memory", action="store_true", help="Show models their earlier rounds and notes."
        )
        parser.add_argument("--players", type=int, help="Seats in each match. By default, as near one each as can be.")
        parser.add_argument("--seed", type=amounts.integer, default=0)
        parser.add_argument("--option", type=option, action="append", default=[], metavar="NAME=VALUE")
        parser.add_argument("--scenario", metavar="FILE", help="Or the title of a ready or a saved scenario.")
        parser.add_argument("--again", action="store_true", help="Start anew, though the same one was run before.")

    def handle(self, *args: Any, **given: Any) -> None:
        try:
            given["agents"], prompted = contests.who_plays(given)
            tournament = self._find(given, prompted)
        except ValueError as error:
            raise CommandError(error) from error
        if given["estimate"]:
            self._print_estimate(tournament, prompted)
            return
        self._start(tournament, prompted)
        done = partial(tournaments.matches_done, tournament)
        contests.play(tournament, tournaments.size(tournament), done, quiet=given["verbosity"] == 0)
        # A model may have been renamed meanwhile.
        tournament.refresh_from_db()
        self._print_standings(tournament)
        self.print_setbacks(tournament)

    def _find(self, given: dict[str, Any], prompted: list[Entrant]) -> Tournament:
        given["variant"] = next(
            (each for each in VARIANTS if folded(each) == folded(given["variant"])), given["variant"]
        )
        if not given["agents"]:
            raise ValueError("Say who plays, with --agents, --prompt or --prompt-file.")
        game = game_of(given["variant"])
        given["panel"] = contests.listed(given["panel"])
        given["meetings"] = given["meetings"] or tournaments.usual_meetings(given["agents"], given["panel"])
        options = {name: value for pairs in given["option"] for name, value in pairs.items()}
        if scenario := given["scenario"] or options.get(SCENARIO):
            options[SCENARIO] = _scenario(scenario) if isinstance(scenario, str) else scenario
        given["options"] = read_options(game, options)
        tournament = Tournament(**{field: given[field] for field in _DESIGN}, is_run_by_server=False)
        if given["players"] is None:
            tournament.players = tournaments.usual_players(tournament)
        tournaments.check(tournament, prompted)
        if not given["again"]:
            alike = tournaments.alike(tournament, _DESIGN)
            same = (each for each in alike if entrants.are_the_same(entrants.of_tournament(each), prompted))
            tournament = next(same, tournament)
        contests.set_limits(tournament, given)
        tournaments.check(tournament, prompted)
        return tournament

    def _start(self, tournament: Tournament, prompted: list[Entrant]) -> None:
        is_new = tournament.pk is None
        contests.save(tournament, prompted)
        if replaced := tournaments.resume(tournament.pk, in_server=False):
            self.stdout.write(f"Resuming {tournament}. Matches to play again: {replaced}.")
        elif tournament.status == Tournament.Status.FINISHED:
            self.stdout.write(f"{tournament} was played already; see --again.")
        elif not is_new:
            self.stdout.write(f"Resuming {tournament}.")

    def _print_estimate(self, tournament: Tournament, prompted: list[Entrant]) -> None:
        left = sum(tournament_forecast.matches_left(tournament))
        self.stdout.write(f"Matches to play: {left:,} of {tournaments.size(tournament):,}. Nothing was played.")
        found = tournament_forecast.of_tournament(tournament, left, prompted)
        self.print_estimates(found, tournament_forecast.remarks(found))

    def _print_standings(self, tournament: Tournament) -> None:
        result = standings.standings(tournament)
        self.print_table([standings.HEADINGS, *standings.as_table(result)])
        for table in filter(None, (standings.by_round(result), standings.by_role(result), standings.of_talk(result))):
            self.print_table(table)
        self.stdout.write(
            f"{standings.footnote(result)} Its number is {tournament.pk}. Spent: {contests.spent(tournament)}."
        )
