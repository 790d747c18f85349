from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.core.management.base import CommandError
from django.template.loader import render_to_string

from games import amounts
from games.management.base import DatabaseCommand, study_called
from games.play.errors import Refused
from games.studies.simulation import simulation

_STYLES = ("admin/css/base.css", "css/desk.css", "css/studies.css", "css/plots.css")


class Command(DatabaseCommand):
    help = "Have bots go through a study in its people's places, and write a sample report and a sample export."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug")
        parser.add_argument("--participants", type=amounts.integer, metavar="N", help="By default, its target size.")
        parser.add_argument(
            "--gap", type=amounts.integer, default=simulation.USUAL_GAP, help="The mean seconds between arrivals."
        )
        parser.add_argument("--out", type=Path, metavar="FOLDER", help="By default, SLUG-simulated.")

    def handle(self, *args: Any, slug: str, participants: int | None, gap: int, **options: Any) -> None:
        study = study_called(slug)
        participants = study.target_size if participants is None else participants
        if not 1 <= participants <= simulation.MOST_PARTICIPANTS:
            raise CommandError(f"--participants must be from 1 to {simulation.MOST_PARTICIPANTS:,}.")
        if not 0 <= gap <= simulation.LONGEST_GAP:
            raise CommandError(f"--gap must be from 0 to {simulation.LONGEST_GAP:,} seconds.")
        out = Path(options["out"] or f"{study.slug}-simulated")
        try:
            out.mkdir(parents=True, exist_ok=True)
            with simulation.started(simulation.order_for(study, participants, gap)) as run:
                result = run.result()
            styles = "\n".join(Path(str(finders.find(name))).read_text("utf-8") for name in _STYLES)
            page = render_to_string(
                "admin/desk/studies/simulated_file.html", {"study": study, "styles": styles, "result": result}
            )
            (out / simulation.REPORT).write_text(page, "utf-8")
            (out / simulation.EXPORT).write_bytes(result.export)
        except OSError as error:
            raise CommandError(f"Cannot write in {out}: {error.strerror}.") from error
        except Refused as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(result.summary.strip())
        self.stdout.write(f"Wrote {out / simulation.REPORT} and {out / simulation.EXPORT}.")
