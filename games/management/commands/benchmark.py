from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from games import amounts
from games.agents.benchmarks import ordering, playing, suites
from games.agents.contests import tournaments
from games.management import contests, labelling
from games.management.base import model_called
from games.models import Benchmark, Entrant
from games.research.archive.importing import import_file
from games.research.archive.reading import BadFile
from games.research.archive.text_files import read_text
from games.research.benchmarks import display, folders, reading, results, site
from games.research.coding import runs


def path(text: str) -> Path:
    return Path(text).expanduser()


class Command(contests.ContestCommand):
    help = "Rank bots and models on a suite of games, and write a site to share. It plays only what is new."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--out", type=path, metavar="DIR", help="The folder for the site.")
        parser.add_argument("--deals", type=amounts.integer, help="Of each game. By default, as the suite says.")
        parser.add_argument("--reader", metavar="MODEL", help="It reads the models' claims and promises.")
        source = parser.add_mutually_exclusive_group()
        source.add_argument("--suite", type=path, metavar="FILE", help="In place of the standard suite.")
        source.add_argument("--from", type=path, metavar="DIR", help="Verify and import a result, and go on from it.")
        parser.add_argument("--with-people", action="store_true", help="Share the matches behind the row of people.")

    def handle(self, *args: Any, out: Path | None, **given: Any) -> None:
        if out is None and not given["estimate"]:
            raise CommandError("Say where the result goes, with --out DIR.")
        try:
            benchmark, prompted = self._find(given)
            if out and not given["estimate"]:
                folders.check_room(out)
        except (ValueError, BadFile) as error:
            raise CommandError(error) from error
        forecast = ordering.forecast(benchmark, prompted)
        self.stdout.write(str(forecast))
        self.print_estimates(forecast.estimates, forecast.remarks)
        if given["estimate"] or out is None:
            self._forecast_reading(benchmark)
            self.stdout.write("Nothing was played.")
            return
        contests.save(benchmark, prompted, (*contests.LIMITS, "reader"))
        tournaments.resume(benchmark.pk, in_server=False)
        quiet = given["verbosity"] == 0
        contests.play(benchmark, forecast.to_play, lambda: forecast.to_play - len(playing.left(benchmark)), quiet=quiet)
        benchmark.refresh_from_db()
        self.print_setbacks(benchmark)
        if messages := self._forecast_reading(benchmark):
            self._read(benchmark, messages, quiet)
        self._share(benchmark, out, given["with_people"])

    def _find(self, given: dict[str, Any]) -> tuple[Benchmark, list[Entrant]]:
        names, prompted = contests.who_plays(given)
        if not (names or given["from"]):
            raise ValueError("Say who plays, with --agents, --prompt, --prompt-file or --from.")
        reader = None if given["reader"] is None else model_called(given["reader"])
        shared = given["from"] and folders.read(given["from"])
        text = shared.suite if shared else read_text(given["suite"], "suite") if given["suite"] else suites.STANDARD
        usual_deals = suites.read(text).deals
        if shared:
            usual_deals, (new, present) = shared.deals, import_file(shared.matches)
            self.stdout.write(f"Verified {new + present:,} matches, and imported the {new:,} that were new.")
            if new + present < shared.counted:
                raise ValueError(f"{shared.matches} is incomplete: its result rests on {shared.counted:,} matches.")
        deals = usual_deals if given["deals"] is None else given["deals"]
        benchmark = Benchmark(suite=text, deals=deals, is_run_by_server=False)
        ordering.prepare(benchmark, names, prompted, shared.agents if shared else ())
        benchmark = ordering.same_as(benchmark) or benchmark
        benchmark.reader = reader
        contests.set_limits(benchmark, given)
        ordering.check_limits(benchmark, prompted)
        return benchmark, prompted

    def _forecast_reading(self, benchmark: Benchmark) -> int:
        """Of the matches that are over. Returns how many messages are left to read."""
        if benchmark.reader is None:
            return 0
        forecast = runs.forecast(reading.run_for(benchmark, in_server=False), results.matches_of(benchmark))
        if forecast.messages:
            self.stdout.write(str(forecast))
        return forecast.messages

    def _read(self, benchmark: Benchmark, messages: int, quiet: bool) -> None:
        matches = results.matches_of(benchmark)
        run = runs.start(reading.run_for(benchmark, in_server=False), matches)
        labelling.work_through(run, messages, quiet=quiet)
        if setback := labelling.setback(run, runs.unlabelled(run, matches).count()):
            self.stdout.write(setback)

    def _share(self, benchmark: Benchmark, out: Path, with_people: bool) -> None:
        result = results.of_benchmark(benchmark)
        for grid in (display.overview(result), display.pairs(result)):
            if grid.rows:
                self.print_table(grid.as_text())
        self.stdout.write(" ".join(display.notes(result)))
        try:
            folders.write(out, site.files(benchmark, result, with_people=with_people))
        except OSError as error:
            raise CommandError(f"Cannot write to {out}: {error.strerror}. The matches are stored.") from error
        self.stdout.write(f"{benchmark} has spent {contests.spent(benchmark)}. Open {out / 'index.html'}")
