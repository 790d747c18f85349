import os
from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from games.management.base import DatabaseCommand, study_called
from games.models import Match, Study
from games.research.archive.formats import FORMATS
from games.research.archive.records import exportable
from games.studies.analysis import data
from games.studies.design.cohort import Cohort


class Command(DatabaseCommand):
    help = "Write the matches that are over as JSON Lines, or as a zip of CSV tables."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", type=str.lower, choices=list(FORMATS), default="jsonl")
        parser.add_argument("--out", type=Path, required=True, metavar="PATH")
        parser.add_argument("--real-names", action="store_true", help="Give account names, not pseudonyms.")
        parser.add_argument("--all", action="store_true", help="Also forks, pilots, practice and previews.")
        parser.add_argument("--study", metavar="SLUG", help="Only this study.")

    def handle(self, *args: Any, out: Path, real_names: bool, **options: Any) -> None:
        matches = Match.objects.all() if options["all"] else Match.objects.exclude(purpose__in=Match.SIDE_PURPOSES)
        studies = list(Study.objects.order_by("pk"))
        if options["study"] is not None:
            studies = [study_called(options["study"])]
            matches = matches.filter(study_table__study=studies[0])
            if not (studies[0].is_frozen or options["all"]):
                raise CommandError(f"{studies[0].slug} has not been launched. For its pilot's data, add --all.")
        cohorts = [Cohort(study, is_pilot=False) for study in studies if study.is_frozen]
        cohorts += [Cohort(study, is_pilot=True) for study in studies if options["all"]]
        chosen = FORMATS[options["format"]]
        write = partial(data.study_zip, cohorts) if options["format"] == "csv" else chosen.write
        if out.is_dir():
            out /= chosen.file_name
        # Written beside the target first, so that a failure leaves an earlier export whole.
        draft = out if out.exists() and not out.is_file() else out.with_name(f".{out.name}.{os.getpid()}")
        try:
            with draft.open("wb") as file:
                file.writelines(write(matches, real_names=real_names))
            if draft != out:
                draft.replace(out)
        except OSError as error:
            raise CommandError(f"Cannot write {out}: {error.strerror}.") from error
        finally:
            if draft != out:
                draft.unlink(missing_ok=True)
        self.stderr.write(f"Wrote {exportable(matches).count()} matches to {out}.", style_func=str)
        if out.suffix.lower() in (".csv", ".zip", ".jsonl") and not chosen.file_name.endswith(out.suffix.lower()):
            kinds = "--format jsonl writes JSON Lines, and --format csv a zip of CSV tables"
            self.stderr.write(f"Its name ends in {out.suffix}, but it is in the format {options['format']}: {kinds}.")
